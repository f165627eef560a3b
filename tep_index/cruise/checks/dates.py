"""The dates of a cruise's tows, against its period, the survey's months and each other."""

import pandas as pd

from tep_index.cruise import wording
from tep_index.cruise.checks.rule import TowRule
from tep_index.records.plausible.judge import Judge
from tep_index.settings import Settings

LONGEST_CRUISE_DAYS = 31  # beyond which one day cannot stand for it
_FAR_FROM_MIDDLE_DAYS = 45  # where the period's own dates are not given


def is_long(dates: pd.Series) -> bool:
    """Whether a cruise is too long for its median day to stand for it."""
    return bool(dates.max() - dates.min() > pd.Timedelta(days=LONGEST_CRUISE_DAYS))


def rules(tows: pd.DataFrame, settings: Settings, has_periods: bool) -> list[TowRule]:
    """A date outside the survey's months or far from the rest of its pass, and a tow with no date."""
    limits, day = settings.check, tows.date.dt.day_of_year
    middle_of_pass = day.groupby([tows.year, tows["pass"]]).transform("median")
    out_of_season = tows.date.notna() & ~tows.date.dt.month.isin(limits.months or range(1, 13))
    astray = out_of_season | ((day - middle_of_pass).abs() > limits.max_days)
    astray &= not has_periods  # whose own dates then judge the tows
    day_is_given = tows.year.isin([decision.year for decision in settings.decisions.median_days])
    return [
        TowRule("date_implausible", "error", "date", wording.DATE_IMPLAUSIBLE, astray, limits.max_days),
        TowRule("no_date", "warning", "date", wording.NO_DATE, tows.date.isna() & ~day_is_given),
    ]


def judge_periods(judge: Judge, periods: pd.DataFrame | None, settings: Settings) -> None:
    """Doubt the tows that are far from the dates of their ``period``."""
    tows = judge.table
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
        judge.doubt(astray.index, "date", "date_outside_period", message, to_usual=0)
