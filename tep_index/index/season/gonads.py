"""The season that the gonads trace: their weight falls as the eggs are spawned."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from tep_index.index import wording
from tep_index.index.checks.fish import about_doubted_curves, about_doubted_fish, curves_without_doubted_fish
from tep_index.index.checks.indicators import indicator_table, readings_of
from tep_index.index.checks.models import ModelCheck, checks_of
from tep_index.index.checks.season import about_the_season, season_indicators
from tep_index.index.estimated import Estimated, mean_of
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.production.way import ProductionWay, Tables
from tep_index.index.season.curves import fit_curves
from tep_index.index.season.departure import Departure
from tep_index.index.season.way import SeasonWay
from tep_index.index.total import YearTotal
from tep_index.index.tows import Survey, median_days
from tep_index.locale import Text, years_of
from tep_index.records.doubts import Doubt
from tep_index.records.log import Log
from tep_index.records.survey import Records
from tep_index.result import Progress


class GonadCurves(SeasonWay):
    """With S the share of the year's eggs that are spawned on the median day of the cruise::

        TEP (eggs) = daily production (eggs/day) / S (per day)

    Several cruises, each on its own day, give the mean of their productions over the mean of their S.
    Source: 2024/037, section 2.7.
    """

    needs_survey_days = True

    def __init__(self, survey: Survey, production: ProductionWay, progress: Progress) -> None:
        super().__init__(survey, production, progress)
        progress(wording.STEP_CURVES)
        self.spawning = fit_curves(survey)
        self.departure = Departure(pairs=[], settings=self.settings)

    @classmethod
    def suits(cls, records: Records) -> bool:
        return records.has_gonads

    def total(self, year: int, cruises: list[MappedCruise]) -> YearTotal:
        days = self._median_days(year, cruises)
        share = self._share(year, days)
        eggs = mean_of([mapped.production.eggs for mapped in cruises])
        return YearTotal(
            year=year,
            tep=eggs.divided_by(share),
            plain=float(np.mean([mapped.production.plain for mapped in cruises]) / share.value),
            details=self._details(year, cruises, days, share),
            stands_for_days=np.full(len(days), 1 / len(days) / share.value),
            median_days=days,
        )

    def _median_days(self, year: int, cruises: list[MappedCruise]) -> list[int]:
        if len(cruises) == 1:
            return [int(self.survey.median_day[year])]
        log = Log()
        days = [median_days(mapped.cruise.tows, self.settings, log).get(year) for mapped in cruises]
        log.raise_faults()
        return days

    def _share(self, year: int, days: list[int]) -> Estimated:
        """The mean S of these days. The season departs from its curve on each of them independently."""
        sd = self.departure.sd()
        return mean_of([self.spawning.share(year, day, sd, number) for number, day in enumerate(days)])

    def _details(
        self, year: int, cruises: list[MappedCruise], days: list[int], share: Estimated
    ) -> dict[str, float | str]:
        """The year's other columns of tep.csv."""
        return {
            **mean_of([mapped.production.mean_dep for mapped in cruises]).columns("mean_dep"),
            **share.columns("spawned_proportion"),
            "median_day": round(np.median(days)),
            "curve_source": self.spawning.curves.source[year],
            "richest_share": max(mapped.production.richest_share for mapped in cruises),
            "n_observed": sum(len(mapped.cruise.tows) for mapped in cruises),
            "n_filled": sum(int(mapped.details.get("n_filled_cells", 0)) for mapped in cruises),
        }

    def indicator_rules(self) -> list[pd.DataFrame]:
        """Its rows of the table of bias indicators."""
        return season_indicators(self.spawning, self.survey.median_day)

    @cached_property
    def indicators(self) -> pd.DataFrame:
        """The table of bias indicators, with those of the way of production."""
        return indicator_table(self.indicator_rules() + self.production.indicators())

    def concerns(self, total: YearTotal, cruises: list[MappedCruise]) -> Iterator[Concern]:
        yield from about_the_season(total, self.spawning, readings_of(total.year, self.indicators))

    def checks_not_made(self, year: int) -> list[str]:
        own = self.indicators[self.indicators.year == year]
        return own.indicator[own.value.isna() | (own.lower.isna() & own.upper.isna())].tolist()

    @cached_property
    def _without_doubted_fish(self) -> pd.DataFrame | None:
        return curves_without_doubted_fish(self.survey.log.doubts, self.spawning)

    def about_fish_and_curves(self, total: YearTotal, doubts: list[Doubt]) -> Iterator[Concern]:
        yield from about_doubted_fish(doubts, total, self.spawning, self._without_doubted_fish)
        yield from about_doubted_curves(doubts, total, self.spawning)

    def model_checks(self) -> list[ModelCheck]:
        if self.spawning.fit is None:
            return []
        return checks_of("gsi", self.spawning.fit.sanity(), years=years_of(self.spawning.implausible_years))

    def notes(self, tables: Tables) -> list[Text]:
        return [*self.spawning.notes(), self.departure.note()]

    def tables(self, made: Tables) -> Tables:
        return {"spawning": self.spawning.table(), "fish_selection": self.spawning.selection_table()}
