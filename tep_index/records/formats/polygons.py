"""A survey's outline, from a GeoPackage, a shapefile or GeoJSON."""

import io
import json
import sqlite3
import tempfile
import warnings
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from tep_index.errors import InputError, refusal
from tep_index.locale import join
from tep_index.records.files import decode, files_beside
from tep_index.records.formats import wording
from tep_index.records.log import Log

if TYPE_CHECKING:
    import geopandas

_CORNERS = 500  # along the longer side of an outline
SUFFIXES = (".gpkg", ".shp", ".geojson", ".json")
_STARTS = {".gpkg": b"SQLite format 3", ".shp": b"\x00\x00\x27\x0a", ".geojson": b"{", ".json": b"{"}


def read_outline(path: Path, log: Log) -> shapely.Geometry:
    """All the polygons of the file as one, in degrees of WGS 84."""
    import geopandas

    content, suffix = log.open(path), path.suffix.lower()
    unreadable = refusal(path, wording.NOT_A_MAP)
    if suffix in (".geojson", ".json"):
        content = decode(content, str(path)).lstrip().encode()
    # The library tells formats by their content, and some of them point to other files or to the network.
    if not content.startswith(_STARTS[suffix]) or (content[:1] == b"{" and not _is_geojson(content)):
        raise unreadable
    sidecars = {sidecar.suffix.lower(): log.record(sidecar) for sidecar in files_beside(path)}
    try:
        if sidecars.get(".gpkg-wal"):
            content = _with_pending_edits(content, sidecars[".gpkg-wal"])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the name of a file in memory
            layers = (
                geopandas.list_layers(path if suffix == ".shp" else io.BytesIO(content))
                .dropna(subset="geometry_type")
                .name
            )
            if len(layers) > 1:
                raise refusal(path, wording.SEVERAL_LAYERS.format(names=join(layers)))
            # That of a GeoJSON may have no lasting name.
            layer = layers.iloc[0] if suffix == ".gpkg" else None
            shapes = geopandas.read_file(
                path if suffix == ".shp" else io.BytesIO(content), layer=layer
            ).geometry.dropna()
            shapes = _in_degrees(shapes)
    except InputError:
        raise
    except Exception as error:  # GDAL and PROJ have errors of many types
        raise unreadable from error
    if shapes.empty or not shapes.geom_type.isin(["Polygon", "MultiPolygon"]).all():
        raise refusal(path, wording.NOT_POLYGONS)
    if not (np.abs(shapes.total_bounds) <= [360, 90, 360, 90]).all():
        raise refusal(path, wording.NO_PROJECTION)
    log.rows_read[str(path)] = len(shapes)
    return _on_one_side(shapes.to_numpy())


def _with_pending_edits(content: bytes, log_of_edits: bytes) -> bytes:
    """While a GIS has a GeoPackage open, its saved edits wait in a second file. Copies of the two are merged."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "outline.gpkg")
        copy.write_bytes(content)
        Path(folder, "outline.gpkg-wal").write_bytes(log_of_edits)
        with closing(sqlite3.connect(copy)) as database:
            database.execute("PRAGMA journal_mode = DELETE")
        return copy.read_bytes()


def _in_degrees(shapes: "geopandas.GeoSeries") -> "geopandas.GeoSeries":
    """An edge is straight in the file's own projection, so it gets more corners before it is bent."""
    if shapes.crs is None or shapes.empty:
        return shapes
    if shapes.crs.is_projected:
        west, south, east, north = shapes.total_bounds
        shapes = shapes.segmentize(max(east - west, north - south) / _CORNERS)
    return shapes.to_crs("EPSG:4326")


def _on_one_side(shapes: np.ndarray) -> shapely.Geometry:
    """All as one shape, whose longitudes do not jump at 180°, though they may pass it."""
    polygons = shapely.get_parts(shapes)
    meridian = shapely.get_coordinates(polygons[0])[0, 0]

    def unwrapped(ring: shapely.LinearRing) -> np.ndarray:
        longitude, latitude = shapely.get_coordinates(ring).T
        if not (np.abs(np.diff(longitude)) == 360).any():  # which is an edge around the world
            longitude = np.unwrap(longitude, period=360)
            longitude -= 360 * np.round((longitude.mean() - meridian) / 360)
        return np.column_stack([longitude, latitude])

    whole = [
        shapely.Polygon(unwrapped(each.exterior), list(map(unwrapped, each.interiors))) for each in polygons
    ]
    return shapely.union_all(shapely.make_valid(whole))


def _is_geojson(content: bytes) -> bool:
    try:
        whole = json.loads(content)
        named_projection = (whole.get("crs") or {"type": "name"})["type"] == "name"
        return named_projection and whole["type"] in (
            "FeatureCollection",
            "Feature",
            "Polygon",
            "MultiPolygon",
        )
    except (ValueError, KeyError, TypeError, RecursionError):
        return False
