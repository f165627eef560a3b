"""The tows of a cruise that is under way, for `tep plan`."""

import pandas as pd

from tep_index.errors import refusal
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts.columns import MADE
from tep_index.records.layouts.laboratory import find_pair, workbook_tows
from tep_index.records.layouts.table import TableReader
from tep_index.records.layouts.tows import tow_tables
from tep_index.records.log import Log
from tep_index.records.survey import Records
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.wording import (
    NOT_THE_YEAR_PLANNED,
    SAME_AS_EARLIER_CRUISE,
    STATION_OFF_GRID,
)

_FEWEST_ALIKE = 4  # tows; fewer could share their volumes by chance


def read_tows_made(source: Source, year: int, records: Records, log: Log) -> pd.DataFrame:
    """The tows of a cruise under way. They need only their stations."""
    reader = TableReader(records.settings.read, log, records.grid.index)
    sheets = reader.sheets(source, MADE, label="made")
    pair = find_pair(sheets, reader)
    made = workbook_tows(*pair, reader) if pair else tow_tables(sheets, MADE, reader)
    Rules(made, log).filled("station")
    Rules(made, log).forbid(
        made.station.notna() & ~made.station.isin(records.grid.index),
        "station",
        "station_off_grid",
        STATION_OFF_GRID,
    )
    Rules(made, log).not_negative("eggs_stage1", "eggs_stage5", "eggs_stage1_5", "tow_depth_m")
    for name in ("volume_m3", "egg_fraction"):
        Rules(made, log).positive(name)
    made["year"] = made.date.dt.year.where(made.year.isna() | (made.year == year), made.year)
    Rules(made, log).forbid(
        made.year.notna() & (made.year != year), "year", "other_year", NOT_THE_YEAR_PLANNED, planned=year
    )
    log.raise_faults()
    # A sheet without dates can still be told by its tows.
    alike = (
        made[["station", "volume_m3"]]
        .dropna()
        .merge(records.tows[records.tows.year < year])
        .year.value_counts()
    )
    if len(alike) and alike.max() >= max(len(made) / 2, _FEWEST_ALIKE):
        raise refusal(made.file.iloc[0], SAME_AS_EARLIER_CRUISE.format(year=alike.idxmax()))
    return made
