"""Fish from a plain table or from DFO's `bio` frame."""

import pandas as pd

from tep_index.errors import Fault
from tep_index.records.formats.sheets import Source, plain
from tep_index.records.layouts import wording
from tep_index.records.layouts.columns import DFO_FISH, FISH
from tep_index.records.layouts.table import TableReader
from tep_index.settings import Settings

_NEEDED_BY_SETTING = {"nafo": "stages", "maturity_stage": "stages", "sex": "sexes"}


def read_fish_source(source: Source, label: str, reader: TableReader, settings: Settings) -> pd.DataFrame:
    sheets = reader.sheets(source, FISH, DFO_FISH, label=label)
    is_dfo = any({"wgonad", "lengthfrozen"} <= set(map(plain, sheet.header)) for sheet in sheets)
    fish = reader.tables(sheets, DFO_FISH if is_dfo else FISH)
    for file in fish.file.unique():
        for column, setting in _NEEDED_BY_SETTING.items():
            if getattr(settings.fish, setting) and column not in reader.log.headers[file]:
                message = wording.FISH_COLUMN_MISSING.format(setting=setting)
                reader.log.faults.append(Fault(file, message, None, column))
    return fish
