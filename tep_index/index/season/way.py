"""What any way of finding the season brings. A new one fills in ``suits`` and ``total``."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.index import wording
from tep_index.index.checks.models import ModelCheck
from tep_index.index.checks.values import concern_of
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.production.way import ProductionWay, Tables
from tep_index.index.results import CellIndex, IndexResult
from tep_index.index.total import YearTotal
from tep_index.index.tows import Survey
from tep_index.locale import Text
from tep_index.records.doubts import Doubt
from tep_index.records.survey import Records
from tep_index.result import Progress


class SeasonWay(ABC):
    """How the days of a year's cruises stand to its whole season."""

    own_settings: ClassVar[tuple[str, ...]] = ()  # those that other ways do not use
    needs_survey_days: ClassVar[bool] = False  # then every year must have a median day
    result_class: ClassVar[type[IndexResult | CellIndex]] = CellIndex

    def __init__(self, survey: Survey, production: ProductionWay, progress: Progress) -> None:
        self.survey, self.settings = survey, survey.settings
        self.production, self.progress = production, progress

    @classmethod
    @abstractmethod
    def suits(cls, records: Records) -> bool:
        """Whether this is the way for these records and their settings."""

    # The cruises in time.

    def in_order_of_time(self, cruises: list[MappedCruise]) -> list[MappedCruise]:
        """The cruises of one year. Unless their dates say otherwise, their periods are numbered in order."""
        return cruises

    def cruise_days(self, year: int) -> np.ndarray:
        """When the season starts, each cruise is at its middle, and the season ends. Unless known, evenly spaced."""
        return np.arange(len(self.cruises_by_year[year]) + 2)

    @cached_property
    def cruises_by_year(self) -> dict[int, list[MappedCruise]]:
        """Each year's cruises, in order of time."""
        return self._by_year(self.production.cruises)

    def _by_year(self, cruises: list[MappedCruise]) -> dict[int, list[MappedCruise]]:
        by_year: dict[int, list[MappedCruise]] = {}
        for mapped in cruises:
            by_year.setdefault(mapped.cruise.year, []).append(mapped)
        return {year: self.in_order_of_time(of_year) for year, of_year in by_year.items()}

    # The estimate.

    @abstractmethod
    def total(self, year: int, cruises: list[MappedCruise]) -> YearTotal:
        """A year's TEP with draws of its error, from its cruises in order of time."""

    def totals(self) -> dict[int, YearTotal]:
        """The TEP of every year."""
        return {year: self.total(year, cruises) for year, cruises in self.cruises_by_year.items()}

    def tep_by_each_model(self, totals: dict[int, YearTotal]) -> dict[str, pd.Series]:
        """Each year's TEP by each model that the way of production shows; NaN where one did not converge."""
        by_model = {}
        for model, cruises in self.production.by_each_model().items():
            tep = pd.Series(np.nan, list(totals))
            for year, of_year in self._by_year(cruises).items():
                if all(mapped.converged for mapped in of_year):
                    total = totals[year] if cruises is self.production.cruises else self.total(year, of_year)
                    tep[year] = total.tep.value
            by_model[model] = tep
        return by_model

    # Its checks.

    def concerns(self, total: YearTotal, cruises: list[MappedCruise]) -> Iterator[Concern]:
        """What could make a year's TEP wrong, besides the daily production of its cruises."""
        yield from ()

    def checks_not_made(self, year: int) -> list[str]:
        """Those of its checks that the records of a year did not allow, by their names in ``not_made.CHECKS``."""
        return []

    def about_fish_and_curves(self, total: YearTotal, doubts: list[Doubt]) -> Iterator[Concern]:
        """How far the year's doubts about those could move it: not at all, unless the way uses them."""
        for doubt in doubts:
            if doubt.table in ("fish", "curves"):
                yield concern_of(doubt, 0.0)

    def model_checks(self) -> list[ModelCheck]:
        """What its model says of its own fit."""
        return []

    # What it adds to the result.

    def notes(self, tables: Tables) -> list[Text]:
        """What the user should know of how it went. ``tables`` are all those of the result."""
        return []

    def tables(self, made: Tables) -> Tables:
        """Its own tables, and any of those already ``made`` to which it adds columns."""
        return {}


class UnknownSeason(SeasonWay):
    """With neither periods nor gonads there is no TEP, only each cruise's daily production."""

    @classmethod
    def suits(cls, records: Records) -> bool:
        return True

    def total(self, year: int, cruises: list[MappedCruise]) -> YearTotal:
        raise LookupError(wording.NO_TEP)

    def totals(self) -> dict[int, YearTotal]:
        return {}

    def notes(self, tables: Tables) -> list[Text]:
        return [wording.NO_TEP]
