"""Tables as one Excel workbook, which opens rightly in any language, as a CSV file with commas does not."""

import datetime as dt
import io
import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

_LONGEST_CELL = 32_767


def workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table. Text is written as text, so none of it is run as a formula."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        # So that the same tables give the same bytes.
        book.set_properties({"created": dt.datetime(2000, 1, 1)})
        bold, date = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        for name, table in tables.items():
            sheet = book.add_worksheet(name[:31])
            sheet.freeze_panes(1, 0)
            for column, (header, values) in enumerate(table.items()):
                sheet.write_string(0, column, str(header), bold)
                sheet.set_column(
                    column, column, max(len(str(header)) + 2, 16 if values.dtype.kind in "MO" else 10)
                )
                for row, (value, is_known) in enumerate(
                    zip(values.tolist(), values.notna().tolist(), strict=True), 1
                ):
                    if not is_known or value == "":
                        continue
                    if isinstance(value, bool | np.bool_):
                        sheet.write_boolean(row, column, bool(value))
                    elif isinstance(value, int | float | np.number) and math.isfinite(value):
                        sheet.write_number(row, column, value)
                    elif isinstance(value, dt.datetime):
                        sheet.write_datetime(row, column, value, date)
                    else:
                        sheet.write_string(row, column, _inert(str(value))[:_LONGEST_CELL])
    return content.getvalue()


def _inert(text: str) -> str:
    """The library would take text between <r> and </r> as the workbook's own markup."""
    return f" {text}" if text.startswith("<r>") else text
