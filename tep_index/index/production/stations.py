"""Daily production at fixed stations: the tows, and the spatial model's values at the stations that were missed."""

import numpy as np
from scipy.spatial import KDTree

from tep_index.index.estimate import Estimate
from tep_index.index.estimated import Estimated
from tep_index.index.production.daily import Production, checked_production

_LEAST = 1e-300  # so that every draw has a logarithm
_LEAST_SURVEYED = 0.01  # of the truth: where eggs are very rare, a new survey can find none


def station_production(estimate: Estimate, year: int, stream: int = 0) -> Production:
    """Each draw takes a true field from the posterior, and surveys it again with new tows.

    Years have their own random numbers. Estimates with different ``stream`` have independent tows, as two passes do.
    """
    settings, weights, area_m2 = estimate.settings, estimate.weights, estimate.area_m2
    rng = np.random.default_rng([settings.seed, year, 1 + stream])
    draws = estimate.spatial.draw(year, settings.uncertainty.draws, rng)
    observed = estimate.spatial.observed.loc[year].to_numpy()
    seen = ~np.isnan(observed)

    filled_in = estimate.predicted.loc[year].to_numpy()[~seen] @ weights[~seen]
    truth = np.maximum(draws.expected @ weights, _LEAST)
    without_tow_noise = np.maximum(draws.expected[:, seen] @ weights[seen] + filled_in, _LEAST)
    surveyed = np.maximum(draws.tow[:, seen] @ weights[seen] + filled_in, _LEAST_SURVEYED * without_tow_noise)
    mean_dep = Estimated(
        value=estimate.table.mean_dep[year],
        errors={"filled": np.log(truth / without_tow_noise), "tow": np.log(without_tow_noise / surveyed)},
        flags=("area_assumed",) if estimate.area_is_assumed else (),
        possible=truth if seen.any() and not estimate.found_eggs(year) else None,
    )
    if not seen.any():
        return Production(mean_dep.times(area_m2).flagged("no_eggs"), area_m2, np.nan, np.nan)
    nearest_tow = KDTree(estimate.xy_km[seen]).query(estimate.xy_km)[1]
    nearest_area_m2 = area_m2 * np.bincount(nearest_tow, weights, seen.sum())
    return checked_production(mean_dep.times(area_m2), observed[seen], nearest_area_m2)
