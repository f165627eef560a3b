"""What any way of finding the daily production brings. A new one fills in ``suits`` and ``estimate``."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from tep_index.index import wording
from tep_index.index.checks.coverage import MissedGround, about_missed_ground
from tep_index.index.checks.cruise import about_the_total
from tep_index.index.checks.models import ModelCheck, tow_checks
from tep_index.index.judge import Concern, Verdict
from tep_index.index.production.cruises import CruiseKey, MappedCruise
from tep_index.index.tows import Survey
from tep_index.locale import Plural, Text, years_of
from tep_index.records.log import Log
from tep_index.records.survey import Records
from tep_index.result import Progress

Tables = dict[str, Any]  # by the names that a result gives them


class ProductionWay(ABC):
    """How many eggs a day were spawned while each cruise was at sea."""

    own_settings: ClassVar[tuple[str, ...]] = ()  # those that other ways do not use

    def __init__(self, survey: Survey, progress: Progress) -> None:
        self.survey, self.settings, self.progress = survey, survey.settings, progress

    # Before the tows have their DEP.

    @classmethod
    @abstractmethod
    def suits(cls, records: Records) -> bool:
        """Whether this is the way for these records and their settings."""

    @classmethod
    def tows_used(cls, archive: pd.DataFrame, records: Records, log: Log) -> pd.DataFrame:
        """Those of the first pass, or of any period. The others are set aside."""
        is_later = (archive["pass"] != 1) & archive.period.isna()
        if is_later.any():
            years = years_of(archive.year[is_later])
            log.notes.append(wording.LATER_PASSES.format(n=is_later.sum(), years=years))
        return log.drop(archive, is_later, "other_pass", wording.OTHER_PASS)

    @classmethod
    def without_refilled(
        cls, tows: pd.DataFrame, archive: pd.DataFrame, records: Records, log: Log
    ) -> pd.DataFrame:
        """The tows without those whose place a model's value should take."""
        return tows

    # The estimate.

    @abstractmethod
    def estimate(self) -> list[MappedCruise]:
        """Each cruise with its daily production, in order of year and period."""

    @cached_property
    def cruises(self) -> list[MappedCruise]:
        """The estimate, which is made once."""
        return self.estimate()

    def by_each_model(self) -> dict[str, list[MappedCruise]]:
        """The same cruises by each model, under its name, if the results should show several side by side."""
        return {}

    # Its checks.

    def concerns(self, mapped: MappedCruise, missed: MissedGround) -> Iterator[Concern]:
        """What could make one cruise's daily production wrong."""
        yield from about_the_total(mapped)
        yield from about_missed_ground(mapped, missed)

    def model_checks(self) -> list[ModelCheck]:
        """What its model says of its own fit."""
        return []

    def tow_checks(self, cruises: list[MappedCruise]) -> list[ModelCheck]:
        """Each cruise's total beside its tows."""
        return tow_checks(cruises)

    def indicators(self) -> list[pd.DataFrame]:
        """Its rows of the table of bias indicators."""
        return []

    # What it adds to the result.

    def notes(self) -> list[Text]:
        """What the user should know of how it went."""
        return []

    def rests_on(self, year: int) -> Text:
        """A sentence on the tows behind a year's figure."""
        n_tows = [len(mapped.cruise.tows) for mapped in self.cruises if mapped.cruise.year == year]
        words = Plural(
            "It rests on {tows:,} tows in {n} cruise.", "It rests on {tows:,} tows in {n} cruises."
        )
        return words.format(tows=sum(n_tows), n=len(n_tows))

    def tables(self, verdicts: dict[CruiseKey, Verdict]) -> Tables:
        """A row for each cruise, with the verdict on it; and a row for each of its cells."""
        cells = [pd.DataFrame(mapped.cruise.key | dict(mapped.cells)) for mapped in self.cruises]
        return {
            "tows": self.survey.tows,
            "daily_production": self._daily_table(verdicts),
            "cells": pd.concat(cells, ignore_index=True),
        }

    def _daily_table(self, verdicts: dict[CruiseKey, Verdict]) -> pd.DataFrame:
        rows: list[dict[str, float | str]] = []
        for mapped in self.cruises:
            cruise, production = mapped.cruise, mapped.production
            verdict = verdicts[cruise.year, cruise.period]
            rows.append(
                {
                    **cruise.key,
                    "n_tows": len(cruise.tows),
                    "mean_dep": production.mean_dep.value,
                    **production.eggs.columns("daily_production"),
                    **mapped.details,
                    "daily_production_plain": production.plain,
                    "richest_share": production.richest_share,
                    "status": verdict.status,
                    "flags": verdict.flags,
                }
            )
        table = pd.DataFrame(rows)
        for model, cruises in self.by_each_model().items():
            eggs = [mapped.production.eggs.value if mapped.converged else np.nan for mapped in cruises]
            table[f"daily_production_{model}"] = eggs
        return table
