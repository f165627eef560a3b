"""Tables as the bytes of CSV, ICES and GeoPackage files."""

import re
import tempfile
from pathlib import Path

import pandas as pd

from tep_index.report.workbook import workbook

# The start of a cell, also as a spreadsheet sees it that splits on semicolons or tabs, as French ones do.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@])""")


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run.

    >>> as_text("=1+1"), as_text(-1.5)
    ("'=1+1", -1.5)
    """
    return _FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8, with a byte-order mark only where Excel needs one to show accents."""
    table = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        changed = {cell: safe for cell in table[name].unique() if (safe := as_text(cell)) is not cell}
        if changed:
            table[name] = table[name].astype(object).map(lambda cell, c=changed: c.get(cell, cell))
    text = table.rename(columns=as_text).to_csv(index=False, lineterminator="\n", float_format="%.10g")
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def csv_files(tables: dict[str, pd.DataFrame], set_aside: pd.DataFrame) -> dict[str, bytes]:
    return {f"{name}.csv": csv_bytes(table) for name, table in (tables | {"set_aside": set_aside}).items()}


def table_files(tables: dict[str, pd.DataFrame], set_aside: pd.DataFrame, with_map: bool) -> dict[str, bytes]:
    """A CSV file for each table, the workbook of all but the rows set aside, and perhaps a map layer of the places."""
    files = csv_files(tables, set_aside)
    files["results.xlsx"] = workbook(tables)
    if with_map:
        for name in tables.keys() & {"stations", "cells"}:
            files[f"{name}.gpkg"] = geopackage(tables[name], name)
    return files


def geopackage(places: pd.DataFrame, name: str) -> bytes:
    """One layer of points in WGS 84, a feature per year and place."""
    import geopandas

    points = geopandas.points_from_xy(places.longitude, places.latitude, crs="EPSG:4326")
    layer = geopandas.GeoDataFrame(places, geometry=points)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.gpkg")
        layer.to_file(path, layer=name)
        return path.read_bytes()
