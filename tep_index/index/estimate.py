"""The point estimate: TEP = mean DEP × area / S(median survey day)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gsi_model import daily_proportion
from spatial import project_km
from tep_index.errors import SETTINGS, refusal
from tep_index.index import wording
from tep_index.index.spawning import Season, fit_season
from tep_index.index.tows import Survey, prepare_survey
from tep_index.records.log import Log
from tep_index.records.survey import GULF_AREA_M2, GULF_CRS, Records
from tep_index.result import Progress, quiet
from tep_index.settings import Settings

if TYPE_CHECKING:
    from spatial import HurdleFit


@dataclass(frozen=True)
class Estimate:
    """``dep`` is years × stations with the gaps filled; ``table`` has a row per year."""

    records: Records
    settings: Settings
    log: Log
    survey: Survey
    season: Season
    spatial: "HurdleFit"
    dep: pd.DataFrame
    table: pd.DataFrame

    @property
    def area_m2(self) -> float:
        return _area_m2(self.settings)

    @property
    def converged(self) -> bool:
        return self.spatial.converged and (self.season.fit is None or self.season.fit.converged)

    @property
    def area_is_assumed(self) -> bool:
        return not self.records.on_gulf_grid and self.settings.survey.area_m2 is None

    def found_eggs(self, year: int) -> bool:
        return bool((self.spatial.observed.loc[year] > 0).any())


def _area_m2(settings: Settings) -> float:
    return settings.survey.area_m2 or GULF_AREA_M2


def station_km(records: Records, settings: Settings) -> np.ndarray:
    crs = settings.survey.crs or (GULF_CRS if records.on_gulf_grid else None)
    try:
        return project_km(records.grid.longitude, records.grid.latitude, crs)
    except ValueError as error:
        raise refusal(SETTINGS, wording.BAD_CRS.format(crs=crs)) from error


def fit_spatial(observed: pd.DataFrame, records: Records, settings: Settings) -> "HurdleFit":
    from spatial import HurdleGP

    xy_km = station_km(records, settings)
    try:
        return HurdleGP(**settings.spatial.model_dump()).fit(xy_km, observed)
    except ValueError as error:
        raise refusal("--tows", wording.NO_SPATIAL_FIT) from error


def estimate(
    records: Records, settings: Settings, progress: Progress = quiet, earlier: Estimate | None = None
) -> Estimate:
    """The index under ``settings``. The spatial fit of an ``earlier`` estimate is reused if nothing in it changes."""
    log = records.log.branch()
    survey = prepare_survey(records, settings, log)
    day = survey.median_day

    def by_station(values: pd.Series) -> pd.DataFrame:
        wide = survey.tows.assign(value=values).pivot(index="year", columns="station", values="value")
        return wide.reindex(index=day.index, columns=records.grid.index)

    progress(wording.STEP_CURVES)
    season = fit_season(records, settings, day.index, log)
    progress(wording.STEP_SPATIAL)
    observed = by_station(survey.tows.dep)
    if (
        earlier is not None
        and (earlier.settings.spatial, earlier.settings.survey) == (settings.spatial, settings.survey)
        and earlier.spatial.observed.equals(observed)
    ):
        spatial = earlier.spatial
    else:
        spatial = fit_spatial(observed, records, settings)
    dep = spatial.predict() if settings.index.predicted_grid else observed.fillna(spatial.predict())

    xmid, scal = (season.curves.loc[day.index, [name]].to_numpy() for name in ("xmid", "scal"))
    on_median_day = daily_proportion(day.to_numpy()[:, None], xmid, scal)
    proportion = on_median_day
    if settings.index.station_dates:
        own_day = by_station(survey.tows.date.dt.day_of_year).to_numpy(float)
        proportion = np.where(np.isnan(own_day), on_median_day, daily_proportion(own_day, xmid, scal))
    if not (proportion > 1e-100).all():
        years = ", ".join(map(str, day.index[~(proportion > 1e-100).all(axis=1)]))
        raise refusal("--fish", wording.NO_EGGS_ON_DAY.format(years=years))
    table = pd.DataFrame(
        {
            "n_observed": observed.count(axis=1),
            "n_filled": observed.isna().sum(axis=1),
            "mean_dep": dep.mean(axis=1),
            "median_day": day,
            "spawned_proportion": on_median_day[:, 0],
            "tep": (dep / proportion).mean(axis=1) * _area_m2(settings),
        }
    )
    return Estimate(records, settings, log, survey, season, spatial, dep, table)
