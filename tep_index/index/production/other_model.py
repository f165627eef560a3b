"""What the spatial model that was not chosen says, and the field of the latest year for its map."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from spatial.hurdle import HurdleFit
from tep_index.index.production.cruises import places_km
from tep_index.index.production.filling import MODELS, OtherModel, spatial_model
from tep_index.index.production.stations import FilledStations

_ACROSS = 48  # points of the map
_REACH = 1.2  # how far the map goes from a station, in distances between stations
_KM_PER_DEGREE = 111


def other_model(filled: FilledStations) -> OtherModel:
    """The model that was not chosen, ready to be fitted to the same tows."""
    options = filled.survey.settings.spatial
    (name,) = set(MODELS) - {options.model}
    return OtherModel(
        model=spatial_model(options, name),
        observed=filled.spatial.observed,
        xy_km=filled.stations.xy_km,
        map_points=_map_points(filled),
        calibrated=None if isinstance(filled.spatial, HurdleFit) else filled.spatial,
    )


def _map_points(filled: FilledStations) -> pd.DataFrame:
    """No farther from a station than stations are from each other."""
    grid, crs = filled.survey.records.grid, filled.stations.crs
    stations = KDTree(filled.stations.xy_km)
    reach_km = _REACH * np.median(stations.query(stations.data, 2)[0][:, 1])
    east = (grid.longitude - grid.longitude.iloc[0] + 180) % 360 - 180 + grid.longitude.iloc[0]
    margin = reach_km / _KM_PER_DEGREE * np.array([1 / np.cos(np.radians(grid.latitude.mean())), 1])
    across = np.linspace(east.min() - margin[0], east.max() + margin[0], _ACROSS)
    up = np.linspace(grid.latitude.min() - margin[1], grid.latitude.max() + margin[1], _ACROSS)
    longitude, latitude = np.meshgrid(across, up.clip(-89.9, 89.9))
    points = pd.DataFrame({"longitude": longitude.ravel(), "latitude": latitude.ravel()})
    xy_km = places_km(points, crs)
    return points.assign(x_km=xy_km[:, 0], y_km=xy_km[:, 1])[stations.query(xy_km)[0] <= reach_km]
