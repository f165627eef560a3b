"""Fish from a plain table or from DFO's `bio` frame."""

from dataclasses import replace

import pandas as pd

from tep_index.errors import Fault
from tep_index.records.formats.names import plain
from tep_index.records.formats.sheet import Sheet
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import wording
from tep_index.records.layouts.columns import DFO_FISH, FISH, LATER_DFO_FISH, Layout
from tep_index.records.layouts.table import TableReader
from tep_index.settings import Settings

_NEEDED_BY_SETTING = {"nafo": "stages", "maturity_stage": "stages", "sex": "sexes"}


def layout_of_fish(sheets: list[Sheet]) -> Layout:
    for sheet in sheets:
        headers = set(map(plain, sheet.header))
        if {"wgonad", "lengthfrozen"} <= headers:
            return DFO_FISH
        if {"length", "mass", "massgonad"} <= headers:
            return LATER_DFO_FISH
    return FISH


def read_fish_source(
    source: Source, label: str, reader: TableReader, settings: Settings, measures_needed: bool = True
) -> pd.DataFrame:
    """The tables by age each need only some of the measures, and say so themselves if one is missing."""
    sheets = reader.sheets(source, FISH, DFO_FISH, LATER_DFO_FISH, label=label)
    layout = layout_of_fish(sheets)
    if not measures_needed:
        layout = replace(layout, required=(("date", "length_mm"), ("date", "weight_g")))
    fish = reader.tables(sheets, layout)
    for file in fish.file.unique():
        for column, setting in _NEEDED_BY_SETTING.items():
            if getattr(settings.fish, setting) and column not in reader.log.headers[file]:
                message = wording.FISH_COLUMN_MISSING.format(setting=setting)
                reader.log.faults.append(Fault(file, message, None, column))
    return fish
