"""Tows from any of their layouts, told by content, as one table."""

import re

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.read.biochem import OFF_GRID, biochem_tows, is_biochem
from tep_index.read.columns import BIOCHEM, TOWS
from tep_index.read.log import Log
from tep_index.read.sheets import Source, plain
from tep_index.read.table import TableReader
from tep_index.read.workbook import find_pair, workbook_tows
from tep_index.settings import Settings
from tep_index.text import Text

KEY = ["year", "pass", "station"]
DROPPED_TOW = Text("Tow dropped in the settings: {reason}", "Trait retiré dans les réglages : {reason}")
_OTHER_NET = Text("The other net of this tow is used.", "L'autre filet de ce trait est utilisé.")
_REPEAT = Text(
    "A later tow at a station already sampled in this pass.",
    "Trait ultérieur à une station déjà échantillonnée dans ce passage.",
)


def read_tow_source(source: Source, label: str, reader: TableReader, settings: Settings) -> pd.DataFrame:
    log, sheets = reader.log, reader.sheets(source, TOWS, BIOCHEM, label=label)
    from_biochem = is_biochem(sheets)
    if from_biochem:
        tows = biochem_tows(sheets, reader, settings)
    elif pair := find_pair(sheets, reader):
        reader.note_unread(sheets, list(pair))
        tows = workbook_tows(*pair, reader)
    else:
        tows = reader.tables(sheets, TOWS)
    tows = tows.reindex(columns=["file", "row", *(column.name for column in TOWS.columns), "places"])
    for file in tows.file.unique():
        given, here = log.headers[file], tows.file == file
        if "year" not in given and "date" not in given:
            raise refusal(file, "this column is missing. Add it, or a date column.", column="year")
        if "pass" not in given:
            tows.loc[here, "pass"] = 1.0
    tows["year"] = tows.year.fillna(tows.date.dt.year)
    if settings.read.off_grid == "set_aside":
        off_grid = tows.station.notna() & ~tows.station.isin(reader.stations)
        log.notice(tows[off_grid], "station_off_grid", OFF_GRID)
        tows = log.drop(tows, off_grid, "off_grid", OFF_GRID)
    tows = _one_net(_event_decisions(tows, settings, log), log)
    if from_biochem:
        in_time = tows.sort_values(["date", "time", "event", "volume_m3"])
        repeat = in_time.duplicated(KEY) & in_time[KEY].notna().all(axis=1)
        log.notice(in_time[repeat], "station_repeated", _REPEAT)
        tows = log.drop(in_time, repeat, "repeat", _REPEAT)
    return tows


def _event_name(name: object) -> str:
    return re.sub("^consec", "", plain(name))


def _event_decisions(tows: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
    event = tows.event.map(_event_name)
    for change in settings.decisions.event_passes:
        tows.loc[(tows.year == change.year) & (event == _event_name(change.event)), "pass"] = (
            change.survey_pass
        )
    for drop in settings.decisions.drop_events:
        named = (tows.year == drop.year) & (event[tows.index] == _event_name(drop.event))
        tows = log.drop(tows, named, "dropped_tow", DROPPED_TOW.format(reason=drop.reason))
    return tows


def _one_net(tows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Of the two nets of one tow keep the port one, unless only the starboard one was sorted."""
    side = tows.net.map(plain).astype(str).str[:1].map({"b": 2, "p": 2, "t": 1, "s": 1})
    counted = (
        tows[["eggs_stage1", "eggs_stage1_5", "eggs_stage1_per_m2", "eggs_stage1_5_per_m2"]]
        .notna()
        .any(axis=1)
    )
    rank = side + np.where(counted, 2, 0)
    best = rank.groupby([tows[name] for name in [*KEY, "event", "date"]], dropna=False).transform("max")
    return log.drop(tows, rank < best, "other_net", _OTHER_NET)
