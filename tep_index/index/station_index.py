"""The TEP of one cruise a year at fixed stations, without its errors (2024/037, section 2.7)::

    TEP (eggs) = mean DEP (eggs/m²/day) × area (m²) / S(median survey day)

The index, its second passes, its sensitivity runs and the plan of a cruise all take their TEP from here.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tep_index.index.egg_stages.all_stages import AllEggStages
from tep_index.index.egg_stages.classes import classes_of
from tep_index.index.estimated import Estimated
from tep_index.index.production.at_stations import YearlyStations
from tep_index.index.production.stations import FilledStations, by_station
from tep_index.index.season.curves import SpawningCurves, fit_curves
from tep_index.index.tows import Survey, prepare_survey
from tep_index.result import quiet
from tep_index.settings import Settings


@dataclass(frozen=True)
class StationIndex:
    """The two fits behind the index. ``shares`` has the S of each year and station."""

    filled: FilledStations
    spawning: SpawningCurves
    shares: np.ndarray

    @classmethod
    def of(cls, filled: FilledStations, spawning: SpawningCurves) -> "StationIndex":
        """Every station has the S of the median day; or with ``index.station_dates``, that of its tow's own day."""
        survey = filled.survey
        days = pd.DataFrame(dict.fromkeys(survey.records.grid.index, survey.median_day))
        if survey.settings.index.station_dates:
            own_days = by_station(survey.tows, survey.tows.date.dt.day_of_year, survey.years, days.columns)
            days = own_days.fillna(days)
        return cls(filled, spawning, spawning.spawned_on(days))

    def under(self, settings: Settings) -> "StationIndex":
        """The index of the same records under other ``settings``. A fit that they do not change is kept."""
        survey = prepare_survey(self.survey.records.under(settings), YearlyStations, needs_days=True)
        stations = YearlyStations(survey, quiet, earlier=self.filled)
        if self.spawning.are_those_of(settings) and survey.years.equals(self.survey.years):
            spawning = self.spawning
        else:
            spawning = fit_curves(survey)
        return StationIndex.of(stations.filled, spawning)

    @property
    def survey(self) -> Survey:
        return self.filled.survey

    @property
    def settings(self) -> Settings:
        return self.survey.settings

    @property
    def converged(self) -> bool:
        """Whether both fits did."""
        return self.filled.spatial.converged and self.spawning.converged

    @cached_property
    def table(self) -> pd.DataFrame:
        """For each year: the TEP of the young eggs, and the numbers behind it."""
        observed, stations, day = self.filled.spatial.observed, self.filled.stations, self.survey.median_day
        whole_season_per_m2 = self.filled.dep / self.shares
        return pd.DataFrame(
            {
                "n_observed": observed.count(axis=1),
                "n_filled": observed.isna().sum(axis=1),
                "mean_dep": self.filled.mean_dep,
                "median_day": day,
                "spawned_proportion": self.spawning.spawned_on(day),
                "tep": whole_season_per_m2 @ stations.weights * stations.area_m2,
            }
        )

    def young_eggs(self, year: int, eggs: Estimated, share: Estimated) -> Estimated:
        """A year's TEP of the young eggs, with the errors of its daily ``eggs`` and of its ``share``."""
        return eggs.with_errors_of_ratio(self.table.tep[year], share)

    @cached_property
    def egg_stages(self) -> AllEggStages:
        """The older eggs and the larvae of the same tows."""
        stations, table, cruises = self.filled.stations, self.table, {}
        weights = pd.Series(stations.weights, self.survey.records.grid.index)
        for year, tows in self.survey.tows.groupby("year"):
            cruises[year] = classes_of(
                tows,
                weights=weights[tows.station].to_numpy(),
                mean_dep=table.mean_dep[year],
                day=table.median_day[year],
                eggs=self.settings.eggs,
            )
        excluded = [decision.year for decision in self.settings.decisions.exclude_years]
        excluded += self.spawning.implausible_years
        trusted = [year for year in cruises if year not in excluded and self.filled.found_eggs(year)]
        return AllEggStages(
            cruises=cruises,
            young=table.tep,
            area_m2=stations.area_m2,
            spawning=self.spawning,
            learnt_from=pd.Index(trusted, dtype=int),
        )

    @property
    def tep(self) -> pd.Series:
        """Each year's TEP, from the stages that the settings choose."""
        if self.settings.index.stages == "young":
            return self.table.tep
        return self.egg_stages.table.tep_all_stages.reindex(self.table.index).fillna(self.table.tep)
