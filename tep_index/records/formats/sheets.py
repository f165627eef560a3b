"""Any file of tables, told by its content, as sheets of raw cells under a header."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.locale import join
from tep_index.records import files
from tep_index.records.formats import wording
from tep_index.records.formats.delimited import delimited_sheet
from tep_index.records.formats.r.frames import r_sheets
from tep_index.records.formats.r.objects import is_r_file
from tep_index.records.formats.sheet import IsKnown, Sheet
from tep_index.records.formats.workbooks import XLS_START, XLSX_START, workbook_sheets
from tep_index.records.log import Log
from tep_index.settings.reading import Read

Source: TypeAlias = str | Path | pd.DataFrame
YES = ["yes", "oui", "true", "vrai", "1"]


def read_sheets(
    source: Source,
    label: str,
    is_known: IsKnown,
    options: Read,
    log: Log,
    chosen: Sequence[str] = (),
    most_rows: int = files.MAX_ROWS,
) -> list[Sheet]:
    """The sheets of a file or DataFrame. The header is the row with the most names that ``is_known``.

    If the file has any of the sheets or R objects named in ``chosen``, it gives only those.
    """
    if isinstance(source, pd.DataFrame):
        return [_from_frame(label, source, most_rows)]
    name, content = str(source), log.open(Path(source))
    if content.startswith((XLSX_START, XLS_START)):
        sheets = workbook_sheets(name, content, is_known, chosen, log, most_rows)
    elif is_r_file(content):
        sheets = r_sheets(content, name, options.timezone)
    else:
        return [
            delimited_sheet(name, files.decode(content, name, options.encoding), is_known, log, most_rows)
        ]
    named = [replace(sheet, is_r_frame=False) for sheet in sheets if sheet.title in chosen]
    if chosen and not named and len(sheets) > 1:
        raise refusal(
            name,
            wording.NO_SUCH_OBJECT.format(chosen=join(chosen), titles=join(sheet.title for sheet in sheets)),
        )
    return named or sheets


def _from_frame(name: str, frame: pd.DataFrame, most_rows: int) -> Sheet:
    if len(frame) > most_rows:
        raise files.over_limit(name, most_rows, "rows")
    if any(level is not None and level not in frame for level in frame.index.names):
        frame = frame.reset_index()
    rows = np.flatnonzero(frame.notna().any(axis=1))
    header = [str(header) for header in frame.columns]
    return Sheet(name, header, lambda position: frame.iloc[rows, position].to_numpy(object), rows + 1)
