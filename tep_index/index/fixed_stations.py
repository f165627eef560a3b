"""The fits of one cruise a year at fixed stations, and their point estimate::

TEP = mean DEP × area / S(median survey day)
"""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from tep_index.index import wording
from tep_index.index.production.daily import Production
from tep_index.index.production.filling import SpatialFit, spatial_model
from tep_index.index.production.stations import Stations, by_station, station_production
from tep_index.index.season.curves import Season, fish_rules, fit_season
from tep_index.index.stages.all_stages import AllStages
from tep_index.index.stages.classes import classes_of
from tep_index.index.tows import Survey, doubt_tows, prepare_survey
from tep_index.parallel import side_by_side
from tep_index.records.log import Log
from tep_index.records.survey import Records
from tep_index.result import Progress, quiet
from tep_index.settings import Settings


@dataclass(frozen=True)
class Estimate:
    """``dep`` and ``proportion`` are years × stations, with the gaps filled; ``table`` is of the young eggs."""

    records: Records
    settings: Settings
    log: Log
    survey: Survey
    stations: Stations
    season: Season
    spatial: SpatialFit
    predicted: pd.DataFrame
    proportion: np.ndarray

    @cached_property
    def model_dep(self) -> pd.DataFrame:
        """The model's values. At the towed stations, one factor for all years makes them add up to the tows."""
        observed = self.spatial.observed
        at_tows = self.predicted.where(observed.notna())
        tows_by_year = observed.sum(axis=1)
        excess = (at_tows.sum(axis=1) / tows_by_year)[tows_by_year > 0].mean()
        return (at_tows / excess).fillna(self.predicted)

    @cached_property
    def dep(self) -> pd.DataFrame:
        if self.settings.index.predicted_grid:
            return self.model_dep
        return self.spatial.observed.fillna(self.predicted)

    @cached_property
    def table(self) -> pd.DataFrame:
        observed, day = self.spatial.observed, self.survey.median_day
        return pd.DataFrame(
            {
                "n_observed": observed.count(axis=1),
                "n_filled": observed.isna().sum(axis=1),
                "mean_dep": self.dep @ self.stations.weights,
                "median_day": day,
                "spawned_proportion": self.season.spawned_on(day),
                "tep": (self.dep / self.proportion) @ self.stations.weights * self.stations.area_m2,
            }
        )

    @cached_property
    def stages(self) -> AllStages:
        weights, cruises = pd.Series(self.stations.weights, self.records.grid.index), {}
        for year, tows in self.survey.tows.groupby("year"):
            mean_dep, day = self.table.mean_dep[year], self.table.median_day[year]
            cruises[year] = classes_of(
                tows, weights[tows.station].to_numpy(), mean_dep, day, self.settings.eggs
            )
        excluded = [decision.year for decision in self.settings.decisions.exclude_years]
        excluded += self.season.implausible_years
        trusted = [year for year in cruises if year not in excluded and self.found_eggs(year)]
        return AllStages(
            cruises, self.table.tep, self.stations.area_m2, self.season, pd.Index(trusted, dtype=int)
        )

    @property
    def tep(self) -> pd.Series:
        """Of the stages that the settings choose."""
        if self.settings.index.stages == "young":
            return self.table.tep
        return self.stages.table.tep_all_stages.reindex(self.table.index).fillna(self.table.tep)

    @property
    def converged(self) -> bool:
        return self.spatial.converged and self.season.converged

    def production(self, year: int, stream: int = 0) -> Production:
        return station_production(self.spatial, self.dep.loc[year], self.stations, self.settings, stream)

    def found_eggs(self, year: int) -> bool:
        return bool((self.spatial.observed.loc[year] > 0).any())


def estimate(
    records: Records, settings: Settings, progress: Progress = quiet, earlier: Estimate | None = None
) -> Estimate:
    """The index under ``settings``. The fits of an ``earlier`` estimate are reused if nothing in them changes."""
    log = records.log.branch()
    survey = prepare_survey(records, settings, log)
    if earlier is None:
        doubt_tows(survey, records, log)
    return fit_stations(survey, records, settings, log, progress, earlier)


def fit_stations(
    survey: Survey,
    records: Records,
    settings: Settings,
    log: Log,
    progress: Progress,
    earlier: Estimate | None = None,
) -> Estimate:
    """The season and the spatial model, side by side."""
    years, stations = survey.median_day.index, Stations.of(records, settings)
    observed = by_station(survey.tows, survey.tows.dep, years, records.grid.index)

    def curves() -> Season:
        progress(wording.STEP_CURVES)
        if earlier is not None and _has_same_curves(earlier, settings, years):
            season = earlier.season
        else:
            season = fit_season(records, settings, years, log)
        progress(wording.STEP_SPATIAL)
        return season

    alike = earlier.spatial if earlier is not None and _has_same_model(earlier, settings) else None
    if alike is not None and alike.observed.equals(observed):
        season, fit = curves(), alike
    else:
        model = spatial_model(settings.spatial, start=None if alike is None else alike.start)
        season, fit = side_by_side(curves, partial(model.fit, observed, stations.xy_km), settings.cores)

    days = pd.DataFrame(dict.fromkeys(records.grid.index, survey.median_day))
    if settings.index.station_dates:
        days = by_station(survey.tows, survey.tows.date.dt.day_of_year, years, days.columns).fillna(days)
    return Estimate(
        records,
        settings,
        log,
        survey,
        stations,
        season,
        fit,
        fit.predict(),
        season.spawned_on(days),
    )


def _has_same_curves(earlier: Estimate, settings: Settings, years: pd.Index) -> bool:
    same_fish = (
        fish_rules(earlier.settings) == fish_rules(settings) and earlier.settings.fish == settings.fish
    )
    return same_fish and earlier.table.index.equals(years)


def _has_same_model(earlier: Estimate, settings: Settings) -> bool:
    return earlier.settings.spatial == settings.spatial and earlier.settings.survey == settings.survey
