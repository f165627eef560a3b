"""The predicted field around a grid of stations, for the map of the latest year."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from tep_index.index.estimate import Estimate, places_km, station_crs

if TYPE_CHECKING:
    from spatial import CalibratedFit

_ACROSS = 48  # points


def predicted_field(base: Estimate, fit: "CalibratedFit") -> pd.DataFrame:
    """At sea, and no farther from a station than stations are from each other."""
    grid, crs = base.records.grid, station_crs(base.records, base.settings)
    stations = KDTree(places_km(grid, crs))
    reach_km = 1.2 * np.median(stations.query(stations.data, 2)[0][:, 1])
    east = (grid.longitude - grid.longitude.iloc[0] + 180) % 360 - 180 + grid.longitude.iloc[0]
    margin = reach_km / 111 * np.array([1 / np.cos(np.radians(grid.latitude.mean())), 1])
    longitude, latitude = np.meshgrid(
        np.linspace(east.min() - margin[0], east.max() + margin[0], _ACROSS),
        np.linspace(grid.latitude.min() - margin[1], grid.latitude.max() + margin[1], _ACROSS).clip(
            -89.9, 89.9
        ),
    )
    points = pd.DataFrame({"longitude": longitude.ravel(), "latitude": latitude.ravel()})
    xy_km = places_km(points, crs)
    near = stations.query(xy_km)[0] <= reach_km
    found = fit.surface.predict(base.table.index[-1], xy_km[near])
    return points[near].assign(dep=found["mean"].to_numpy(), dep_cv=found.cv.to_numpy())
