"""The periods of a survey of several cruises, and the period of each tow."""

import numpy as np
import pandas as pd

from tep_index.errors import Fault
from tep_index.locale import years_of
from tep_index.records.log import Log
from tep_index.records.validation import wording
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.survey import file_has

SEASON = 0  # the period that stands for the whole season
_LONGEST_DAYS = 366
_MOST_BEYOND = pd.Timedelta(days=60)  # that a period may reach out of its season


def validate_periods(periods: pd.DataFrame, tow_years: pd.Series, log: Log) -> pd.DataFrame:
    """The periods, each with its year, in order of time. One season without a year serves every year of the tows."""
    rules = Rules(periods, log)
    rules.filled("period", "start", "end", *(["year"] if periods.year.notna().any() else []))
    rules.not_negative("period")
    rules.forbid(periods.end < periods.start, "end", "bad_value", wording.ENDS_BEFORE_START)
    days = (periods.end - periods.start).dt.days + 1
    Rules(periods.assign(days=days), log).forbid(
        days > _LONGEST_DAYS, "end", "bad_value", wording.OVER_A_YEAR
    )
    in_another_year = (periods.year < periods.start.dt.year - 1) | (periods.year > periods.end.dt.year + 1)
    in_another_year |= (periods.period == SEASON) & (
        (periods.year < periods.start.dt.year) | (periods.year > periods.end.dt.year)
    )
    rules.forbid(in_another_year, "start", "date_implausible", wording.DATE_IN_OTHER_YEAR)
    periods = periods.dropna(subset=["period", "start", "end"])
    periods = periods.assign(start=periods.start.dt.normalize(), end=periods.end.dt.normalize())
    is_one_season = periods.year.isna().all() and (periods.period == SEASON).sum() == 1
    periods["year"] = periods.year.fillna(
        periods.start.min().year if is_one_season else periods.start.dt.year
    )
    Rules(periods, log).unique(["year", "period"])
    for year, own in periods.sort_values("start").groupby("year"):
        _validate_season(int(year), own, log)
    if is_one_season and periods.end.max().year == periods.year.iloc[0]:
        periods = _in_each_year(periods, sorted(set(tow_years.dropna().astype(int))), log)
    return periods.astype({"year": int, "period": int}).sort_values(["year", "start"], ignore_index=True)


def _validate_season(year: int, periods: pd.DataFrame, log: Log) -> None:
    season, cruises = periods[periods.period == SEASON], periods[periods.period != SEASON]
    rules = Rules(cruises.assign(earlier=cruises.period.shift()), log)
    rules.forbid(cruises.start <= cruises.end.cummax().shift(), "start", "overlap", wording.PERIODS_OVERLAP)
    if season.empty:
        log.faults.append(Fault(periods.file.iloc[0], wording.NO_SEASON.format(year=year), None, "period"))
        return
    first, last = season.start.min(), season.end.max()
    far_outside = (cruises.start < first - _MOST_BEYOND) | (cruises.end > last + _MOST_BEYOND)
    rules.forbid(
        far_outside,
        "start",
        "date_implausible",
        wording.FAR_FROM_SEASON,
        first=f"{first:%Y-%m-%d}",
        last=f"{last:%Y-%m-%d}",
    )
    for period in cruises.period[(cruises.start < first) | (cruises.end > last)]:
        log.notes.append(wording.BEYOND_SEASON.format(year=year, period=period))


def _in_each_year(periods: pd.DataFrame, years: list[int], log: Log) -> pd.DataFrame:
    own = int(periods.year.iloc[0])
    if years in ([own], []):
        return periods
    log.notes.append(wording.SAME_DATES_EACH_YEAR.format(year=own))
    moved = [
        periods.assign(
            year=year, **{end: periods[end] + pd.DateOffset(years=year - own) for end in ("start", "end")}
        )
        for year in years
    ]
    return pd.concat(moved)


def with_periods(tows: pd.DataFrame, periods: pd.DataFrame, log: Log, passes_first: bool) -> pd.DataFrame:
    """A tow's period is in its own column, or else follows from its date or its pass. One with none is set aside."""
    cruises = periods[periods.period != SEASON]
    by_date = pd.DataFrame(np.nan, tows.index, ["year", "period"])
    for cruise in cruises.itertuples():
        by_date[tows.date.dt.normalize().between(cruise.start, cruise.end)] = cruise.year, cruise.period
    by_pass = tows["pass"].where(file_has(tows, "pass", log) | (tows["pass"] != 1))
    period = tows.period.fillna(by_pass if passes_first else by_pass.where(tows.date.isna()))
    is_dated = period.isna() | (period == by_date.period)  # a season can run into the next year
    year = by_date.year.where(is_dated).fillna(tows.year)
    for season, own in tows.year[tows.year.notna() & (year != tows.year)].groupby(year):
        log.notes.append(wording.IN_OTHER_SEASON.format(n=len(own), own=years_of(own), season=season))
    tows = tows.assign(period=period.fillna(by_date.period), year=year)
    Rules(tows, log).forbid(
        tows.period.isna() & tows.date.isna(), "period", "missing_value", wording.NO_PERIOD_OR_DATE
    )

    listed = pd.MultiIndex.from_frame(tows[["year", "period"]]).isin(
        list(zip(cruises.year, cruises.period, strict=True))
    )
    outside = pd.Series(~listed, tows.index) & tows.year.notna()
    if outside.any():
        years = years_of(tows.year[outside])
        log.notes.append(wording.TOWS_OUTSIDE_PERIODS.format(n=outside.sum(), years=years))
        log.notice(tows[outside], "outside_periods", wording.OUTSIDE_PERIODS)
    return log.drop(tows, outside, "outside_periods", wording.OUTSIDE_PERIODS)
