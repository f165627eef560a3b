"""The season of DFO's survey: the gonads, with what second passes, older eggs and larvae add to them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from tep_index.index import wording
from tep_index.index.checks.egg_stages import about_the_egg_stages, egg_stage_indicators
from tep_index.index.checks.indicators import readings_of
from tep_index.index.egg_stages.all_stages import FEWEST_YEARS
from tep_index.index.egg_stages.mortality import egg_mortality
from tep_index.index.estimated import Estimated
from tep_index.index.judge import Concern
from tep_index.index.production.at_stations import YearlyStations
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.production.way import ProductionWay, Tables
from tep_index.index.results import IndexResult, models_differ
from tep_index.index.season.gonads import GonadCurves
from tep_index.index.season.second_pass import departures_of, other_pass_index
from tep_index.index.station_index import StationIndex
from tep_index.index.surveys import surveys_table
from tep_index.index.total import YearTotal
from tep_index.index.tows import Survey
from tep_index.locale import Text, years_of
from tep_index.records.survey import Records
from tep_index.result import Progress


class GonadsAndEggStages(GonadCurves):
    """For one cruise a year at fixed stations. ``station_index.py`` gives each TEP, and this way its errors.

    There are two indices: that of the young eggs, as published, and that of all stages. The settings choose one, and
    the results show both. The years with two passes tell how far a season departs from its curve.
    """

    own_settings = ("index.stages", "index.station_dates")
    result_class = IndexResult
    production: YearlyStations

    def __init__(self, survey: Survey, production: ProductionWay, progress: Progress) -> None:
        super().__init__(survey, production, progress)
        self.index = StationIndex.of(self.production.filled, self.spawning)
        progress(wording.STEP_INTERVALS)
        self.departures = departures_of(self.index, other_pass_index(self.index))
        self.departure = self.departures["young"]
        pairs = zip(self.departures["all"].pairs, self.departure.pairs, strict=True)
        between_passes = np.array([every.gap - young.gap for every, young in pairs])
        self.survival_sd = self.index.egg_stages.survival_sd(between_passes)

    @classmethod
    def suits(cls, records: Records) -> bool:
        return records.on_stations

    def total(self, year: int, cruises: list[MappedCruise]) -> YearTotal:
        (mapped,) = cruises
        days, eggs = self._median_days(year, cruises), mapped.production.eggs
        share = self._share(year, days)
        young = self.index.young_eggs(year, eggs, share)
        every = self._of_all_stages(year, young)
        chosen = every if self.settings.index.stages == "all" else young
        details = self._details(year, cruises, days, share) | {
            **young.columns("tep_young"),
            **every.columns("tep_all_stages"),
            "stages_counted": self.index.egg_stages.table.stages_counted.get(year, "young"),
        }
        return YearTotal(
            year=year,
            tep=chosen,
            plain=mapped.production.plain / share.value * chosen.value / (young.value or np.nan),
            details=details,
            stands_for_days=np.array([chosen.value / (eggs.value or np.nan)]),
            median_days=days,
        )

    def _of_all_stages(self, year: int, young: Estimated) -> Estimated:
        stages = self.index.egg_stages
        if not stages.has_older_classes(year):
            return young
        departure_sd = self.departures["all"].sd()
        return stages.with_yearly_errors(year, stages.estimated(year, young), departure_sd, self.survival_sd)

    def tep_by_each_model(self, totals: dict[int, YearTotal]) -> dict[str, pd.Series]:
        """By both ways of filling missed stations."""
        other, by_other = self.production.other, pd.Series(np.nan, list(totals))
        if other.predicted is not None:
            by_other = replace(self.index, filled=replace(self.index.filled, predicted=other.predicted)).tep
        return {self.settings.spatial.model: self.index.tep, other.name: by_other}

    def indicator_rules(self) -> list[pd.DataFrame]:
        return super().indicator_rules() + egg_stage_indicators(self.index)

    def concerns(self, total: YearTotal, cruises: list[MappedCruise]) -> Iterator[Concern]:
        yield from super().concerns(total, cruises)
        yield from about_the_egg_stages(total, readings_of(total.year, self.indicators))

    def notes(self, tables: Tables) -> list[Text]:
        notes, tep = self._notes_on_the_stages() + self.spawning.notes(), tables["tep"]
        notes.append(self.departures[self.settings.index.stages].note())
        if len(years := tep.year[models_differ(tep)]):
            model = wording.MODEL_NAMES[self.settings.spatial.model]
            notes.append(wording.MODELS_DIFFER.format(years=years_of(years), model=model))
        return notes

    def _notes_on_the_stages(self) -> list[Text]:
        notes, tows, stages = [], self.survey.tows, self.index.egg_stages
        most_larvae = tows.larvae_per_m2.fillna(tows.larvae).groupby(tows.year).max()
        if len(uncounted := most_larvae.index[most_larvae == 0]):
            notes.append(wording.NO_LARVAE.format(years=years_of(uncounted)))
        if self.settings.index.stages == "all":
            notes.append(wording.ALL_STAGES)
            counted = stages.table.stages_counted
            for name, words in wording.CLASS_LACKING.items():
                if len(years := counted.index[~counted.str.contains(name)]):
                    notes.append(words.format(years=years_of(years)))
            if len(stages.learnt_from) <= FEWEST_YEARS:
                notes.append(wording.SURVIVAL_OF_GULF)
        return notes

    def tables(self, made: Tables) -> Tables:
        departure_sd = self.departure.sd()
        return super().tables(made) | {
            "indicators": self.indicators,
            "surveys": surveys_table(self.index, made["tep"], departure_sd),
            "egg_mortality": egg_mortality(self.index.egg_stages, departure_sd),
            "estimate": self.index,
            "departure": self.departures[self.settings.index.stages],
        }
