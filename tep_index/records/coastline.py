"""The shipped coastline: Natural Earth's land, for the whole world. Lakes count as land."""

from functools import cache, partial

import numpy as np
import shapely
from numpy.typing import ArrayLike

from tep_index.shipped import shipped

_KM_PER_DEGREE = 111.2


@cache
def _world() -> np.ndarray:
    """The file holds each point as its step from the one before, in thousandths of a degree."""
    with np.load(shipped("coastline.npz")) as file:
        points, offsets = (
            np.ascontiguousarray(file["steps"].cumsum(1).T) / 1000,
            (file["rings"], file["polygons"]),
        )
    return shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, offsets)


def land_within(west: float, south: float, east: float, north: float) -> np.ndarray:
    """Polygons in degrees, cut to a box, which may reach beyond ±180°."""
    parts = []
    for turn in (-360, 0, 360):
        box = west - turn, south, east - turn, north
        touching = _world()[shapely.intersects(shapely.envelope(_world()), shapely.box(*box))]
        parts += list(
            shapely.transform(
                shapely.get_parts(shapely.clip_by_rect(touching, *box)), partial(np.add, [turn, 0])
            )
        )
    return np.array([part for part in parts if isinstance(part, shapely.Polygon)], object)


def on_land(longitude: ArrayLike, latitude: ArrayLike) -> np.ndarray:
    x, y = (np.asarray(longitude, float) + 180) % 360 - 180, np.asarray(latitude, float)
    known = np.isfinite(x + y)
    if not known.any():
        return known
    land = land_within(x[known].min() - 1, y[known].min() - 1, x[known].max() + 1, y[known].max() + 1)
    return shapely.contains_xy(shapely.MultiPolygon(list(land)), x, y)


def inland_km(longitude: ArrayLike, latitude: ArrayLike) -> np.ndarray:
    """Distance from each position to the shore if it is on land, up to about 500 km; 0 at sea."""
    x, y = np.asarray(longitude, float), np.asarray(latitude, float)
    distance = np.zeros(len(x))
    for at in np.flatnonzero(on_land(x, y)):
        scale = _KM_PER_DEGREE * np.array([np.cos(np.radians(y[at])), 1])
        near = land_within(x[at] - 7, y[at] - 5, x[at] + 7, y[at] + 5)
        shores = shapely.transform(shapely.boundary(near), partial(np.multiply, scale))
        distance[at] = shapely.distance(shores, shapely.Point(scale * (x[at], y[at]))).min(initial=np.inf)
    return distance
