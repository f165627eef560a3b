"""Daily production at fixed stations: the tows, and the spatial model's values at the stations that were missed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from spatial.geometry import local_crs
from tep_index.index.estimated import Estimated
from tep_index.index.production.cruises import Coverage, Cruise, MappedCruise, places_km
from tep_index.index.production.daily import Production, with_plain_total
from tep_index.index.production.filling import SpatialFit
from tep_index.records.survey import GULF_AREA_M2, GULF_CRS, Records
from tep_index.settings import Settings

_SAME_STATION_KM = 1e-3
_LEAST = 1e-300  # so that every draw has a logarithm
_LEAST_SURVEYED = 0.01  # of the truth: where eggs are very rare, a new survey can find none


@dataclass(frozen=True)
class Stations:
    """Their places, each one's share of the area, and that area, which is assumed if nothing gives it."""

    crs: str
    xy_km: np.ndarray
    weights: np.ndarray
    area_m2: float
    area_is_assumed: bool

    @classmethod
    def of(cls, records: Records, settings: Settings) -> "Stations":
        grid = records.grid
        crs = settings.survey.crs or (
            GULF_CRS if records.on_gulf_grid else local_crs(grid.longitude, grid.latitude)
        )
        given_m2, areas = settings.survey.area_m2 or grid.area_m2.sum(), grid.area_m2.fillna(1)
        return cls(
            crs=crs,
            xy_km=places_km(grid, crs),
            weights=areas.to_numpy() / areas.sum(),
            area_m2=given_m2 or GULF_AREA_M2,
            area_is_assumed=not (given_m2 or records.on_gulf_grid),
        )


def station_production(
    fit: SpatialFit, dep: pd.Series, stations: Stations, settings: Settings, stream: int = 0
) -> Production:
    """``dep`` is a row of the fit with its gaps filled. Each draw takes a true field, and surveys it with new tows.

    Rows have their own random numbers. Different ``stream`` give independent tows, as two passes have.
    """
    row, weights = dep.name, stations.weights
    draws = fit.draw(row, settings.uncertainty.draws, np.random.default_rng([settings.seed, row, 1 + stream]))
    observed = fit.observed.loc[row].to_numpy()
    seen = ~np.isnan(observed)

    filled_in = dep.to_numpy()[~seen] @ weights[~seen]
    truth = np.maximum(draws.expected @ weights, _LEAST)
    without_tow_noise = np.maximum(draws.expected[:, seen] @ weights[seen] + filled_in, _LEAST)
    surveyed = np.maximum(draws.tow[:, seen] @ weights[seen] + filled_in, _LEAST_SURVEYED * without_tow_noise)
    mean_dep = Estimated(
        value=dep.to_numpy() @ weights,
        errors={"filled": np.log(truth / without_tow_noise), "tow": np.log(without_tow_noise / surveyed)},
        possible=truth if seen.any() and not observed[seen].any() else None,
    )
    eggs = mean_dep.times(stations.area_m2)
    if not seen.any():
        return Production(eggs, stations.area_m2, np.nan, np.nan)
    nearest_tow = KDTree(stations.xy_km[seen]).query(stations.xy_km)[1]
    return with_plain_total(
        eggs, observed[seen], stations.area_m2 * np.bincount(nearest_tow, weights, seen.sum())
    )


def by_station(tows: pd.DataFrame, values: pd.Series, years: pd.Index, stations: pd.Index) -> pd.DataFrame:
    """A value of each tow as years × stations."""
    wide = tows.assign(value=values).pivot(index="year", columns="station", values="value")
    return wide.reindex(index=years, columns=stations)


def at_stations(
    cruise: Cruise, fit: SpatialFit, dep: pd.Series, stations: Stations, settings: Settings
) -> MappedCruise:
    """``dep`` is the cruise's row of the fit, with its gaps filled."""
    grid, seen = cruise.cells, fit.observed.loc[dep.name].notna().to_numpy()
    area_m2 = stations.area_m2 * stations.weights
    eggs = dep.to_numpy() * area_m2
    cells = {
        "latitude": grid.latitude.to_numpy(),
        "longitude": grid.longitude.to_numpy(),
        "dep": dep.to_numpy(),
        "area_m2": area_m2,
        "source": np.where(seen, "sampled", "filled"),
        "station": grid.index,
    }
    details = {
        "n_sampled_cells": seen.sum(),
        "n_filled_cells": (~seen).sum(),
        "filled_share": eggs[~seen].sum() / (eggs.sum() or np.nan),
    }
    return MappedCruise(
        cruise=cruise,
        production=station_production(fit, dep, stations, settings),
        cells=pd.DataFrame(cells),
        details=details,
        tow_area_m2=area_m2[grid.index.get_indexer(cruise.tows.station)],
        coverage=Coverage(stations.xy_km, np.full(len(grid), _SAME_STATION_KM), eggs, seen),
        converged=fit.converged,
    )
