"""Daily production at fixed stations: the tows, and the spatial model's values at the stations that were missed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from tep_index.index.estimated import Estimated
from tep_index.index.production.daily import Production, checked_production
from tep_index.index.production.filling import SpatialFit
from tep_index.records.survey import GULF_AREA_M2, Records
from tep_index.settings import Settings

_LEAST = 1e-300  # so that every draw has a logarithm
_LEAST_SURVEYED = 0.01  # of the truth: where eggs are very rare, a new survey can find none


@dataclass(frozen=True)
class Stations:
    """Their places, each one's share of the area, and that area, which is assumed if nothing gives it."""

    xy_km: np.ndarray
    weights: np.ndarray
    area_m2: float
    area_is_assumed: bool

    @classmethod
    def of(cls, records: Records, settings: Settings, xy_km: np.ndarray) -> "Stations":
        given_m2, areas = (
            settings.survey.area_m2 or records.grid.area_m2.sum(),
            records.grid.area_m2.fillna(1),
        )
        return cls(
            xy_km,
            areas.to_numpy() / areas.sum(),
            given_m2 or GULF_AREA_M2,
            not (given_m2 or records.on_gulf_grid),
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
    raised = {"area_assumed": stations.area_is_assumed, "not_converged": not fit.converged}
    mean_dep = Estimated(
        value=dep.to_numpy() @ weights,
        errors={"filled": np.log(truth / without_tow_noise), "tow": np.log(without_tow_noise / surveyed)},
        flags=tuple(flag for flag, is_raised in raised.items() if is_raised),
        possible=truth if seen.any() and not observed[seen].any() else None,
    )
    eggs = mean_dep.times(stations.area_m2)
    if not seen.any():
        return Production(eggs.flagged("no_eggs"), stations.area_m2, np.nan, np.nan)
    nearest_tow = KDTree(stations.xy_km[seen]).query(stations.xy_km)[1]
    return checked_production(
        eggs, observed[seen], stations.area_m2 * np.bincount(nearest_tow, weights, seen.sum())
    )
