"""A survey's outline, from a GeoPackage, a shapefile or GeoJSON."""

import io
import json
import warnings
from pathlib import Path

import numpy as np
import shapely

from tep_index.errors import InputError, refusal
from tep_index.locale import join
from tep_index.records.files import decode
from tep_index.records.formats import wording
from tep_index.records.log import Log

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
    for sidecar in (path.with_suffix(".prj"), path.with_suffix(".shx")) if suffix == ".shp" else ():
        if sidecar.exists():
            log.record(sidecar)
    try:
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
            shapes = shapes if shapes.crs is None else shapes.to_crs("EPSG:4326")
    except InputError:
        raise
    except Exception as error:  # GDAL and PROJ have errors of many types
        raise unreadable from error
    if shapes.empty or not shapes.geom_type.isin(["Polygon", "MultiPolygon"]).all():
        raise refusal(path, wording.NOT_POLYGONS)
    if not (np.abs(shapes.total_bounds) <= [360, 90, 360, 90]).all():
        raise refusal(path, wording.NO_PROJECTION)
    log.rows_read[str(path)] = len(shapes)
    return shapes.make_valid().union_all()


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
