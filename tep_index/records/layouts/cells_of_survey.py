"""The cells over which production is summed: from a table, or cut from the survey's outline."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from spatial.geometry import local_crs
from tep_index.errors import refusal
from tep_index.records.coastline import land_within
from tep_index.records.files import over_limit
from tep_index.records.formats import polygons
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import columns, wording
from tep_index.records.layouts.table import TableReader
from tep_index.settings import Settings
from tep_index.settings.index import Survey

MAX_CELLS = 100_000
_USUAL_COUNT = 2000
_SLIVER = 1e-4  # of a whole cell


def read_cells(source: Source, reader: TableReader, settings: Settings) -> pd.DataFrame:
    covariates = settings.spatial.covariates
    if isinstance(source, pd.DataFrame) or Path(source).suffix.lower() not in polygons.SUFFIXES:
        cells = reader.read(source, columns.cells(covariates))
    elif covariates:
        raise refusal(source, wording.POLYGON_COVARIATES)
    else:
        cells = cut_into_cells(polygons.read_outline(Path(source), reader.log), settings.survey, str(source))
        reader.log.notes.append(wording.CELLS_MADE.format(count=len(cells), km2=cells.area_m2.sum() / 1e6))
    name = "cells" if isinstance(source, pd.DataFrame) else source
    if cells.empty:
        raise refusal(name, wording.NO_CELLS)
    if len(cells) > MAX_CELLS:
        raise over_limit(name, MAX_CELLS, "cells")
    return cells


def cut_into_cells(outline: shapely.Geometry, options: Survey, file: str) -> pd.DataFrame:
    """Squares on an equal-area projection. Those on the edge or on the shore keep only their part of the sea."""
    if options.remove_land:
        outline = outline.difference(
            shapely.union_all(shapely.make_valid(land_within(*outline.buffer(0.1).bounds)))
        )
    if outline.is_empty:
        return pd.DataFrame({"area_m2": []})
    longitude, latitude = shapely.get_coordinates(outline).T
    plane = Transformer.from_crs(
        "EPSG:4326", local_crs(longitude, latitude).replace("aeqd", "laea"), always_xy=True
    )
    sea = shapely.make_valid(
        shapely.transform(outline.segmentize(0.1), lambda xy: np.column_stack(plane.transform(*xy.T)))
    )
    side_m = 1000 * options.cell_km if options.cell_km else np.sqrt(sea.area / _USUAL_COUNT)
    west, south, east, north = sea.bounds
    if sea.area / side_m**2 > MAX_CELLS or (east - west) * (north - south) / side_m**2 > 50 * MAX_CELLS:
        raise over_limit(file, MAX_CELLS, "cells")
    pieces = []
    for bottom in np.arange(south, north, side_m):  # a strip at a time, which has only a little of the coast
        strip, lefts = (
            sea.intersection(shapely.box(west, bottom, east, bottom + side_m)),
            np.arange(west, east, side_m),
        )
        row = shapely.intersection(shapely.box(lefts, bottom, lefts + side_m, bottom + side_m), strip)
        pieces += list(row[shapely.area(row) > _SLIVER * side_m**2])
    x, y = shapely.get_coordinates(shapely.centroid(pieces)).T
    longitude, latitude = plane.transform(x, y, direction="INVERSE")
    return pd.DataFrame(
        {
            "file": file,
            "row": 1,
            **dict.fromkeys(["year", "period", "sea_ratio", *columns.SIDES], np.nan),
            "latitude": latitude,
            "longitude": longitude,
            "area_m2": shapely.area(pieces),
        }
    )
