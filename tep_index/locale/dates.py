"""Days and runs of years, in words."""

import datetime as dt
from collections.abc import Iterable

from tep_index.locale.text import Text, join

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


def years_of(years: Iterable[float]) -> Text:
    """In order, with three or more in a row as a range.

    >>> str(years_of([2001, 1975, 1973, 1974, 2002]))
    '1973–1975, 2001, 2002'
    """
    runs: list[list[int]] = []
    for year in sorted({int(year) for year in years}):
        if runs and runs[-1][-1] == year - 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
