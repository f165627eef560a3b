"""What the spatial model that was not chosen says, and the field of the latest year for its map."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from tep_index.index.estimate import Estimate, places_km, station_crs, station_km
from tep_index.index.filling import MODELS, OtherModel, fit_other, spatial_model
from tep_index.parallel import later

_ACROSS = 48  # points of the map


def begin_other_model(base: Estimate) -> Callable[[], OtherModel]:
    """Another core can make the fit. It returns no model, which spares this process the import of torch."""
    options, xy_km = base.settings.spatial, station_km(base.records, base.settings)
    points = _map_points(base, KDTree(xy_km))
    chosen = base.spatial if options.model == "calibrated" else None
    (name,) = set(MODELS) - {options.model}
    work = partial(fit_other, spatial_model(options, name), base.spatial.observed, xy_km, chosen, points)
    return later(work, base.settings.cores, in_turn=True)


def _map_points(base: Estimate, stations: KDTree) -> pd.DataFrame:
    """No farther from a station than stations are from each other."""
    grid, crs = base.records.grid, station_crs(base.records, base.settings)
    reach_km = 1.2 * np.median(stations.query(stations.data, 2)[0][:, 1])
    east = (grid.longitude - grid.longitude.iloc[0] + 180) % 360 - 180 + grid.longitude.iloc[0]
    margin = reach_km / 111 * np.array([1 / np.cos(np.radians(grid.latitude.mean())), 1])
    across = np.linspace(east.min() - margin[0], east.max() + margin[0], _ACROSS)
    up = np.linspace(grid.latitude.min() - margin[1], grid.latitude.max() + margin[1], _ACROSS)
    longitude, latitude = np.meshgrid(across, up.clip(-89.9, 89.9))
    points = pd.DataFrame({"longitude": longitude.ravel(), "latitude": latitude.ravel()})
    xy_km = places_km(points, crs)
    return points.assign(x_km=xy_km[:, 0], y_km=xy_km[:, 1])[stations.query(xy_km)[0] <= reach_km]
