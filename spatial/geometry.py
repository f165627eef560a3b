"""Positions in degrees to positions and distances in kilometres."""

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import CRSError


def local_crs(longitude: ArrayLike, latitude: ArrayLike) -> str:
    """An equidistant projection centred on the positions, also across the date line."""
    centre = np.angle(np.exp(1j * np.radians(np.asarray(longitude, float))).mean(), deg=True)
    return f"+proj=aeqd +lat_0={np.asarray(latitude, float).mean():.3f} +lon_0={centre:.3f} +datum=WGS84"


def project_km(longitude: ArrayLike, latitude: ArrayLike, crs: str | None = None) -> np.ndarray:
    """Easting and northing in km, one row per position.

    Args:
        longitude: In degrees east, on WGS 84.
        latitude: In degrees north.
        crs: Any projected system that pyproj knows; the default is centred on the positions.

    >>> xy = project_km([-62.0, -62.0], [47.0, 48.0], "EPSG:32198")
    >>> round(float(np.hypot(*(xy[1] - xy[0]))))
    111
    """
    try:
        target = CRS(crs or local_crs(longitude, latitude))
    except CRSError as error:
        raise ValueError(f"{crs!r} is not a known projection") from error
    if not target.is_projected:
        raise ValueError(f"{crs!r} is in degrees; a projected system is needed")
    transformer = Transformer.from_crs("EPSG:4326", target, always_xy=True)
    xy = transformer.transform(np.ravel(longitude).tolist(), np.ravel(latitude).tolist())
    xy_km = np.column_stack(xy) * target.axis_info[0].unit_conversion_factor / 1000
    if not np.isfinite(xy_km).all():
        raise ValueError(f"some positions lie outside the projection {crs!r}")
    return xy_km


def distance_km(lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike) -> np.ndarray:
    """Geodesic distance between pairs of positions; NaN where a position is missing."""
    x1, y1, x2, y2 = (np.ravel(v).astype(float).tolist() for v in (lon1, lat1, lon2, lat2))
    return np.asarray(Geod(ellps="WGS84").inv(x1, y1, x2, y2)[2]) / 1000
