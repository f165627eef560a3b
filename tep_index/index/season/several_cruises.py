"""The season that several cruises trace, as in the ICES surveys."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from tep_index.index import wording
from tep_index.index.checks.periods import about_the_gaps
from tep_index.index.estimated import summed
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.production.way import ProductionWay, Tables
from tep_index.index.season.calendar import Calendar, calendar_of, gap_errors
from tep_index.index.season.way import SeasonWay
from tep_index.index.total import YearTotal
from tep_index.index.tows import Survey
from tep_index.locale import Text
from tep_index.records.survey import Records
from tep_index.result import Progress


class SeveralCruises(SeasonWay):
    """The annual egg production method of the ICES working group WGMEGS::

    TEP (eggs) = Σ over the periods and the gaps of daily production (eggs/day) × days
    """

    def __init__(self, survey: Survey, production: ProductionWay, progress: Progress) -> None:
        super().__init__(survey, production, progress)
        periods = survey.records.periods
        assert periods is not None
        self.calendars: dict[int, Calendar] = {}
        for year, towed in survey.tows.groupby("year").period:
            self.calendars[year] = calendar_of(periods[periods.year == year], towed.unique().tolist())

    @classmethod
    def suits(cls, records: Records) -> bool:
        return records.has_periods

    def in_order_of_time(self, cruises: list[MappedCruise]) -> list[MappedCruise]:
        by_period = {mapped.cruise.period: mapped for mapped in cruises}
        calendar = self.calendars[cruises[0].cruise.year]
        return [by_period[period] for period in calendar.periods.period]

    def cruise_days(self, year: int) -> np.ndarray:
        return self.calendars[year].knots

    def total(self, year: int, cruises: list[MappedCruise]) -> YearTotal:
        calendar = self.calendars[year]
        days = calendar.days_with_gaps
        tep = summed([mapped.production.eggs.times(n) for mapped, n in zip(cruises, days, strict=True)])
        of_the_gaps = gap_errors(_daily(cruises), calendar, year, self.settings)
        return YearTotal(
            year=year,
            tep=replace(tep, errors=tep.errors | {"gaps": of_the_gaps}),
            plain=np.array([mapped.production.plain for mapped in cruises]) @ days,
            details=_where_the_eggs_come_from(cruises, calendar),
            stands_for_days=days,
        )

    def concerns(self, total: YearTotal, cruises: list[MappedCruise]) -> Iterator[Concern]:
        yield from about_the_gaps(total.year, _daily(cruises), self.calendars[total.year])

    def notes(self, tables: Tables) -> list[Text]:
        return [wording.GONADS_NOT_NEEDED] if self.survey.records.has_gonads else []

    def tables(self, made: Tables) -> Tables:
        """The table of daily production with each period's days, and the table of every period and gap."""
        daily, with_days, seasons = made["daily_production"], [], {}
        for year, calendar in self.calendars.items():
            own = daily[daily.year == year].merge(calendar.periods[["period", "start", "end"]], how="right")
            with_days.append(
                own.assign(days=calendar.days.astype(int), days_with_gaps=calendar.days_with_gaps)
            )
            seasons[year] = calendar.table(own.daily_production.to_numpy())
        season = pd.concat(seasons, names=["year", None]).reset_index("year").reset_index(drop=True)
        return {"daily_production": pd.concat(with_days, ignore_index=True), "season": season}


def _daily(cruises: list[MappedCruise]) -> np.ndarray:
    return np.array([mapped.production.eggs.value for mapped in cruises])


def _where_the_eggs_come_from(cruises: list[MappedCruise], calendar: Calendar) -> dict[str, float | str]:
    """The shares of the year's eggs from tows, fills and gaps; and the working group's CV, where rectangles give it."""
    details = pd.DataFrame([mapped.details for mapped in cruises])
    fills = details.reindex(columns=["filled_share", "n_filled_cells"]).fillna(0)
    daily, in_fills = _daily(cruises), fills.filled_share.to_numpy()
    tep, in_periods = daily @ calendar.days_with_gaps or np.nan, daily * calendar.days
    columns: dict[str, float | str] = {
        "n_observed": sum(len(mapped.cruise.tows) for mapped in cruises),
        "n_filled": int(fills.n_filled_cells.sum()),
        "n_periods": len(cruises),
        "share_tows": in_periods @ (1 - in_fills) / tep,
        "share_fills": in_periods @ in_fills / tep,
        "share_gaps": 1 - in_periods.sum() / tep,
    }
    if "daily_production_cv_group" in details:  # the group leaves the gaps out of its variance
        sds = in_periods * details.daily_production_cv_group.to_numpy()
        columns["tep_cv_group"] = np.sqrt(np.sum(sds[daily > 0] ** 2)) / tep
    return columns
