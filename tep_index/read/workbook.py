"""The laboratory workbook: one sheet of tows and one of counts, joined."""

import pandas as pd

from tep_index.read.columns import TOWS
from tep_index.read.sheets import Sheet
from tep_index.read.table import TableReader
from tep_index.text import Text

_NO_TOW = Text(
    "these counts match no tow in {sheet} on {keys}. Make the two sheets agree.",
    "ces comptes ne correspondent à aucun trait de {sheet} selon {keys}. Accordez les deux feuilles.",
)
_DIFFERS = Text(
    "this differs from row {row} of {sheet}. Make the two sheets agree.",
    "cette valeur diffère de la ligne {row} de {sheet}. Accordez les deux feuilles.",
)


def find_pair(sheets: list[Sheet], reader: TableReader) -> tuple[Sheet, Sheet] | None:
    """The sheet of tows and the sheet of counts, if the workbook has one of each."""
    efforts: list[Sheet] = []
    counts: list[Sheet] = []
    for sheet in sheets:
        found = set(reader.match(sheet, TOWS))
        has_effort, has_counts = (
            {"volume_m3", "tow_depth_m"} & found,
            {"eggs_stage1", "eggs_stage1_5"} & found,
        )
        if "station" in found and bool(has_effort) != bool(has_counts):
            (efforts if has_effort else counts).append(sheet)
    return (efforts[0], counts[0]) if len(efforts) == len(counts) == 1 else None


def workbook_tows(tow_sheet: Sheet, count_sheet: Sheet, reader: TableReader) -> pd.DataFrame:
    """A row per tow. A tow with no counts keeps them empty, which is then a fault and never a zero."""
    log = reader.log
    tows, counts = reader.typed(tow_sheet, TOWS), reader.typed(count_sheet, TOWS)
    in_tows, in_counts = log.headers[tow_sheet.name], log.headers[count_sheet.name]
    keys = [key for key in ("year", "pass", "station", "event", "net") if key in in_tows and key in in_counts]
    own = [name for name in in_counts if name not in keys]
    both = tows.astype(dict.fromkeys(keys, object)).merge(
        counts[["row", *keys, *own]].astype(dict.fromkeys(keys, object)),
        "left",
        keys,
        suffixes=("", "_count"),
    )
    orphan = _NO_TOW.format(sheet=tow_sheet.name, keys=", ".join(in_counts[key] for key in keys))
    for record in counts[~counts.row.isin(both.row_count)].to_dict("records"):
        log.fault(record, "station", "conflict", orphan)
    for name in own:
        theirs = both.pop(f"{name}_count")
        for record in both[both[name].notna() & theirs.notna() & (both[name] != theirs)].to_dict("records"):
            if name != "time":  # laboratories note the start or the end of the tow
                message = _DIFFERS.format(row=record["row"], sheet=tow_sheet.name)
                log.fault({"file": count_sheet.name, "row": record["row_count"]}, name, "conflict", message)
        both[name] = both[name].where(both[name].notna(), theirs)
    elsewhere = [name for name in own if name not in in_tows]
    count_rows = both.pop("row_count")
    return both.assign(
        places=[
            {} if pd.isna(row) else dict.fromkeys(elsewhere, (count_sheet.name, int(row)))
            for row in count_rows
        ]
    )
