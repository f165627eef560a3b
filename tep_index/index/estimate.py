"""The point estimate: TEP = mean DEP × area / S(median survey day)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from spatial.geometry import local_crs, project_km
from tep_index.errors import SETTINGS, refusal
from tep_index.index import wording
from tep_index.index.filling import SpatialFit, spatial_model
from tep_index.index.spawning import Season, fish_rules, fit_season
from tep_index.index.tows import Survey, prepare_survey
from tep_index.parallel import later
from tep_index.records.log import Log
from tep_index.records.survey import GULF_AREA_M2, GULF_CRS, Records
from tep_index.result import Progress, quiet
from tep_index.settings import Settings


@dataclass(frozen=True)
class Estimate:
    """``dep`` and ``proportion`` are years × stations, with the gaps filled; ``table`` has a row per year."""

    records: Records
    settings: Settings
    log: Log
    survey: Survey
    season: Season
    spatial: SpatialFit
    predicted: pd.DataFrame
    proportion: np.ndarray

    @cached_property
    def dep(self) -> pd.DataFrame:
        return (
            self.predicted
            if self.settings.index.predicted_grid
            else self.spatial.observed.fillna(self.predicted)
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        observed, day = self.spatial.observed, self.survey.median_day
        return pd.DataFrame(
            {
                "n_observed": observed.count(axis=1),
                "n_filled": observed.isna().sum(axis=1),
                "mean_dep": self.dep @ self.weights,
                "median_day": day,
                "spawned_proportion": self.season.spawned_on(day),
                "tep": (self.dep / self.proportion) @ self.weights * self.area_m2,
            }
        )

    @property
    def weights(self) -> np.ndarray:
        """Each station's share of the area."""
        areas = self.records.grid.area_m2.fillna(1).to_numpy()
        return areas / areas.sum()

    @property
    def area_m2(self) -> float:
        return self.settings.survey.area_m2 or self.records.grid.area_m2.sum() or GULF_AREA_M2

    @property
    def converged(self) -> bool:
        return self.spatial.converged and self.season.converged

    @property
    def area_is_assumed(self) -> bool:
        is_given = self.settings.survey.area_m2 or self.records.grid.area_m2.any()
        return not (self.records.on_gulf_grid or is_given)

    def found_eggs(self, year: int) -> bool:
        return bool((self.spatial.observed.loc[year] > 0).any())


def places_km(places: pd.DataFrame, crs: str | None) -> np.ndarray:
    try:
        return project_km(places.longitude, places.latitude, crs)
    except ValueError as error:
        raise refusal(SETTINGS, wording.BAD_CRS.format(crs=crs)) from error


def station_crs(records: Records, settings: Settings) -> str:
    grid = records.grid
    return settings.survey.crs or (
        GULF_CRS if records.on_gulf_grid else local_crs(grid.longitude, grid.latitude)
    )


def station_km(records: Records, settings: Settings) -> np.ndarray:
    return places_km(records.grid, station_crs(records, settings))


def estimate(
    records: Records, settings: Settings, progress: Progress = quiet, earlier: Estimate | None = None
) -> Estimate:
    """The index under ``settings``. The fits of an ``earlier`` estimate are reused if nothing in them changes."""
    return begin_estimate(records, settings, progress, earlier)()


def begin_estimate(
    records: Records, settings: Settings, progress: Progress = quiet, earlier: Estimate | None = None
) -> Callable[[], Estimate]:
    """All but the spatial fit, for which the returned function waits."""
    log = records.log.branch()
    survey = prepare_survey(records, settings, log)
    day = survey.median_day

    def by_station(values: pd.Series) -> pd.DataFrame:
        wide = survey.tows.assign(value=values).pivot(index="year", columns="station", values="value")
        return wide.reindex(index=day.index, columns=records.grid.index)

    observed = by_station(survey.tows.dep)
    fitting = _begin_spatial(observed, records, settings, earlier)
    progress(wording.STEP_CURVES)
    if (
        earlier is not None
        and fish_rules(earlier.settings) == fish_rules(settings)
        and earlier.settings.fish == settings.fish
        and earlier.table.index.equals(day.index)
    ):
        season = earlier.season
    else:
        season = fit_season(records, settings, day.index, log)
    days = pd.DataFrame(dict.fromkeys(records.grid.index, day))
    if settings.index.station_dates:
        days = by_station(survey.tows.date.dt.day_of_year).fillna(days)
    proportion = season.spawned_on(days)

    def finish() -> Estimate:
        progress(wording.STEP_SPATIAL)
        fit = fitting()
        return Estimate(records, settings, log, survey, season, fit, fit.predict(), proportion)

    return finish


def _begin_spatial(
    observed: pd.DataFrame, records: Records, settings: Settings, earlier: Estimate | None
) -> Callable[[], SpatialFit]:
    """Another core can make this fit while the curves are being fitted."""
    start: Any = None
    if earlier is not None and (earlier.settings.spatial, earlier.settings.survey) == (
        settings.spatial,
        settings.survey,
    ):
        if earlier.spatial.observed.equals(observed):
            return lambda: earlier.spatial
        start = earlier.spatial.start
    xy_km = station_km(records, settings)
    model = spatial_model(settings.spatial, start=start)
    return later(partial(model.fit, observed, xy_km), settings.cores)
