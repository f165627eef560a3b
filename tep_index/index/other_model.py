"""What the spatial model that was not chosen says, and the field of the latest year for its map."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from tep_index.index.estimate import MODELS, Estimate, fit_spatial, places_km, station_crs, station_km
from tep_index.parallel import later
from tep_index.settings.survey import Spatial

_ACROSS = 48  # points of the map


@dataclass(frozen=True)
class OtherModel:
    """``predicted`` is ``None`` if it did not converge. ``field`` is always the calibrated model's."""

    name: str
    predicted: pd.DataFrame | None
    field: pd.DataFrame | None


def begin_other_model(base: Estimate) -> Callable[[], OtherModel]:
    """Another core can make the fit. It returns tables only, which spares this process the import of torch."""
    options, points = base.settings.spatial, _map_points(base)
    chosen = base.spatial if options.model == "calibrated" else None
    xy_km = station_km(base.records, base.settings)
    return later(
        partial(_fit_other, base.spatial.observed, xy_km, options, chosen, points), base.settings.cores
    )


def _fit_other(
    observed: pd.DataFrame, xy_km: np.ndarray, options: Spatial, calibrated: Any, points: pd.DataFrame
) -> OtherModel:
    (name,) = set(MODELS) - {options.model}
    fit, field = fit_spatial(observed, xy_km, options, name), None
    if name == "calibrated" and fit.converged:
        calibrated = fit
    if calibrated is not None:
        found = calibrated.surface.predict(observed.index[-1], points[["x_km", "y_km"]].to_numpy())
        field = points[["longitude", "latitude"]].assign(
            dep=found["mean"].to_numpy(), dep_cv=found.cv.to_numpy()
        )
    return OtherModel(name, fit.predict() if fit.converged else None, field)


def _map_points(base: Estimate) -> pd.DataFrame:
    """No farther from a station than stations are from each other."""
    grid, crs = base.records.grid, station_crs(base.records, base.settings)
    stations = KDTree(places_km(grid, crs))
    reach_km = 1.2 * np.median(stations.query(stations.data, 2)[0][:, 1])
    east = (grid.longitude - grid.longitude.iloc[0] + 180) % 360 - 180 + grid.longitude.iloc[0]
    margin = reach_km / 111 * np.array([1 / np.cos(np.radians(grid.latitude.mean())), 1])
    across = np.linspace(east.min() - margin[0], east.max() + margin[0], _ACROSS)
    up = np.linspace(grid.latitude.min() - margin[1], grid.latitude.max() + margin[1], _ACROSS)
    longitude, latitude = np.meshgrid(across, up.clip(-89.9, 89.9))
    points = pd.DataFrame({"longitude": longitude.ravel(), "latitude": latitude.ravel()})
    xy_km = places_km(points, crs)
    return points.assign(x_km=xy_km[:, 0], y_km=xy_km[:, 1])[stations.query(xy_km)[0] <= reach_km]
