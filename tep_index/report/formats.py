"""Tables as the bytes of CSV, ICES and GeoPackage files."""

import re
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

from tep_index.settings import Settings

# The start of a cell, also as a spreadsheet sees it that splits on semicolons or tabs, as French ones do.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@])""")


def as_text(cell: Any) -> Any:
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


def ices_survey(tep: pd.DataFrame, settings: Settings, converged: bool) -> bytes:
    """The index in trillions of eggs, as a Lowestoft survey file with NA for missing and excluded years."""
    years = range(tep.year.min(), tep.year.max() + 1)
    values = tep[tep.status != "excluded"].set_index("year").tep.reindex(years) / 1e12
    title = "Total Egg Production"
    if settings.simulated:
        title += " (SIMULATED DATA)"
    if not converged:
        title += " (NOT CONVERGED)"
    time = f"{settings.assessment.spawning_time:g}"
    lines = [title, "101", "TEP", f"{years[0]}\t{years[-1]}", f"1\t1\t{time}\t{time}", "-1\t-1"]
    lines += ["1\tNA" if pd.isna(value) else f"1\t{value:.6g}" for value in values]
    return "\n".join([*lines, ""]).encode()


def geopackage(places: pd.DataFrame, name: str) -> bytes:
    """One layer of points in WGS 84, a feature per year and place."""
    import geopandas

    points = geopandas.points_from_xy(places.longitude, places.latitude, crs="EPSG:4326")
    layer = geopandas.GeoDataFrame(places, geometry=points)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.gpkg")
        layer.to_file(path, layer=name)
        return path.read_bytes()
