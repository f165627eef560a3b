"""The shipped coastline: Natural Earth land around Atlantic Canada."""

from functools import cache

import numpy as np
import shapely
from numpy.typing import ArrayLike

from tep_index.shipped import shipped

_KM_PER_DEGREE = 111.2


@cache
def land() -> shapely.Geometry:
    """Land in degrees of longitude and latitude."""
    return shapely.from_geojson(shipped("coastline.geojson").read_text(encoding="utf-8"))


def inland_km(longitude: ArrayLike, latitude: ArrayLike) -> np.ndarray:
    """Distance from each position to the shore if it is on land; 0 at sea or beyond the coastline's extent."""
    x, y = np.asarray(longitude, float), np.asarray(latitude, float)
    distance = np.zeros(len(x))
    for i in np.flatnonzero(shapely.contains_xy(land(), x, y)):
        scale = _KM_PER_DEGREE * np.array([np.cos(np.radians(y[i])), 1])
        shore = shapely.transform(land().boundary, lambda xy, i=i, scale=scale: (xy - (x[i], y[i])) * scale)
        distance[i] = shore.distance(shapely.Point(0, 0))
    return distance
