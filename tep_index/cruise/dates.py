"""The dates of a cruise's tows against its period, and against each other."""

import pandas as pd

from tep_index.cruise import wording
from tep_index.records.log import Log
from tep_index.records.plausible.judge import Judge
from tep_index.settings import Settings

LONGEST_CRUISE_DAYS = 31  # beyond which one day cannot stand for it
_FAR_FROM_MIDDLE_DAYS = 45  # where the period's own dates are not given


def is_long(dates: pd.Series) -> bool:
    return (
        bool((dates.max() - dates.min()) / pd.Timedelta(days=1) > LONGEST_CRUISE_DAYS)
        if dates.notna().any()
        else False
    )


def doubt_dates(tows: pd.DataFrame, periods: pd.DataFrame | None, settings: Settings, log: Log) -> None:
    """Of tows that have a ``period``."""
    day, cruise = tows.date.dt.normalize(), ["year", "period"]
    if periods is None:
        start = end = day.groupby([tows[name] for name in cruise]).transform("median")
        most_days: float = _FAR_FROM_MIDDLE_DAYS
    else:
        own = tows[cruise].join(periods.set_index(cruise)[["start", "end"]], on=cruise)
        start, end, most_days = own.start, own.end, settings.check.period_days
    days_off = pd.concat([start - day, day - end], axis=1).max(axis=1).dt.days
    for (year, period), astray in tows[days_off > most_days].groupby(cruise):
        message = wording.FAR_FROM_PERIOD.format(
            n=len(astray), period=period, year=year, days=days_off[astray.index].max()
        )
        Judge(tows, "tows", log).doubt(astray.index, "date", "date_outside_period", message)
