"""What was understood of each header of each file, for its user to judge at a glance."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tep_index.locale import Text

UNIT_SOURCES = {
    "settings": Text("the settings"),
    "header": Text("the header"),
    "unit_row": Text("the file's own units"),
    "name": Text("the usual name"),
    "layout": Text("DFO's layout"),
    "assumed": Text("assumed"),
}
DATE_UNIT = "yyyymmdd"  # so that the range of the dates is numbers, like the others


class ColumnRead(NamedTuple):
    """A row of columns_read.csv. ``column`` is empty if the header is not used. The range is after conversion."""

    file: str
    header: str
    column: str = ""
    unit: str = ""
    unit_from: str = ""
    factor: float = np.nan
    lowest: float = np.nan
    median: float = np.nan
    highest: float = np.nan


def range_of(values: np.ndarray) -> tuple[float, ...]:
    """The lowest, median and highest of numbers or dates; nothing of text, or of an empty column."""
    known = pd.Series(values).dropna()
    if known.empty or values.dtype.kind not in "fM":
        return ()
    found = known.min(), known.median(), known.max()
    if values.dtype.kind == "M":
        return tuple(float(day.year * 10_000 + day.month * 100 + day.day) for day in found)
    return found


def columns_read_table(columns: list[ColumnRead]) -> pd.DataFrame:
    """In the order of the files and of their headers. A file that was read twice is listed once."""
    table = pd.DataFrame(columns, columns=list(ColumnRead._fields))
    is_used_elsewhere = table.column.ne("").groupby([table.file, table.header]).transform("any")
    table = table[table.column.ne("") | ~is_used_elsewhere.astype(bool)]
    return table.drop_duplicates(["file", "header", "column"], ignore_index=True)
