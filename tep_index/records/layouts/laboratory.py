"""The laboratory workbook: one sheet of tows and one of counts, joined."""

import pandas as pd

from tep_index.locale import join
from tep_index.records.formats.sheet import Sheet
from tep_index.records.layouts import wording
from tep_index.records.layouts.columns import TOWS
from tep_index.records.layouts.table import TableReader


def find_pair(sheets: list[Sheet], reader: TableReader) -> tuple[Sheet, Sheet] | None:
    """The sheet of tows and the sheet of counts, if the workbook has one of each."""
    efforts, counts = [], []
    for sheet in sheets:
        found = reader.match(sheet, TOWS)
        has_effort = "volume_m3" in found or "tow_depth_m" in found
        has_counts = "eggs_stage1" in found or "eggs_stage1_5" in found
        if "station" in found and has_effort and not has_counts:
            efforts.append(sheet)
        if "station" in found and has_counts and not has_effort:
            counts.append(sheet)
    return (efforts[0], counts[0]) if len(efforts) == len(counts) == 1 else None


def workbook_tows(tow_sheet: Sheet, count_sheet: Sheet, reader: TableReader) -> pd.DataFrame:
    """A row per tow. A tow with no counts keeps them empty, which is then a fault and never a zero."""
    log = reader.log
    tows, counts = reader.typed(tow_sheet, TOWS), reader.typed(count_sheet, TOWS)
    in_tows, in_counts = log.headers[tow_sheet.name], log.headers[count_sheet.name]
    keys = [key for key in ("year", "pass", "station", "event", "net") if key in in_tows and key in in_counts]
    counted = [name for name in in_counts if name in counts and name not in keys]
    as_objects = dict.fromkeys(keys, object)
    counted_values = counts[["row", *keys, *counted]].astype(as_objects)
    both = tows.astype(as_objects).merge(counted_values, how="left", on=keys, suffixes=("", "_count"))
    count_rows = both.pop("row_count")

    orphan = wording.COUNTS_WITHOUT_TOW.format(
        sheet=tow_sheet.name, keys=join(in_counts[key] for key in keys)
    )
    for record in counts[~counts.row.isin(count_rows)].to_dict("records"):
        log.fault(record, "station", "conflict", orphan)
    for name in counted:
        with_counts = both.pop(f"{name}_count")
        differs = both[name].notna() & with_counts.notna() & (both[name] != with_counts)
        if name != "time":  # laboratories note the start or the end of the tow
            for tow_row, count_row in zip(both.row[differs], count_rows[differs], strict=True):
                message = wording.SHEETS_DIFFER.format(row=tow_row, sheet=tow_sheet.name)
                log.fault({"file": count_sheet.name, "row": count_row}, name, "conflict", message)
        both[name] = both[name].where(both[name].notna(), with_counts)

    only_with_counts = [name for name in counted if name not in in_tows]

    def places_of(count_row: float) -> dict[str, tuple[str, int]]:
        return (
            {} if pd.isna(count_row) else dict.fromkeys(only_with_counts, (count_sheet.name, int(count_row)))
        )

    return both.assign(places=[places_of(row) for row in count_rows])
