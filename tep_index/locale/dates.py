"""Days and runs of years, in words."""

import datetime as dt
from collections.abc import Iterable

from tep_index.locale.text import Text, in_both, listed

_MONTHS = [
    Text("{day} January"),
    Text("{day} February"),
    Text("{day} March"),
    Text("{day} April"),
    Text("{day} May"),
    Text("{day} June"),
    Text("{day} July"),
    Text("{day} August"),
    Text("{day} September"),
    Text("{day} October"),
    Text("{day} November"),
    Text("{day} December"),
]


def day_of_year(year: int, day: float) -> Text:
    """
    >>> day_of_year(2019, 166).fr
    '15 juin'
    """
    date = dt.date(int(year), 1, 1) + dt.timedelta(days=round(day) - 1)
    return _MONTHS[date.month - 1].format(day=date.day)


def month_names(months: Iterable[int]) -> Text:
    """
    >>> month_names([6, 7]).fr
    'juin et juillet'
    """
    from babel.dates import get_month_names

    english, french = get_month_names(locale="en"), get_month_names(locale="fr")
    return listed(in_both(english[month], french[month]) for month in sorted(months))


def years_of(years: Iterable[float]) -> Text:
    """In order, with three or more in a row as a range.

    >>> str(years_of([2001, 1975, 1973, 1974, 2002]))
    '1973–1975, 2001 and 2002'
    """
    runs: list[list[int]] = []
    for year in sorted({int(year) for year in years}):
        if runs and runs[-1][-1] == year - 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return listed(
        part for run in runs for part in ([f"{run[0]}–{run[-1]}"] if len(run) > 2 else map(str, run))
    )
