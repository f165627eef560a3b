"""Tows from any of their layouts, told by content, as one table."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.locale import Text, years_of
from tep_index.records.formats.names import plain
from tep_index.records.formats.sheet import Sheet
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import columns, wording
from tep_index.records.layouts.biochem import biochem_tows, is_biochem
from tep_index.records.layouts.catches import has_no_tow, has_part_of_an_egg
from tep_index.records.layouts.columns import BIOCHEM, TOWS, Layout
from tep_index.records.layouts.laboratory import find_pair, workbook_tows
from tep_index.records.layouts.long import is_long, long_tows, spread
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.settings import Settings
from tep_index.settings.decisions import EventDecision

KEY = ["year", "pass", "station"]


def read_tow_source(source: Source, label: str, reader: TableReader, settings: Settings) -> pd.DataFrame:
    log, sheets = reader.log, reader.sheets(source, TOWS, BIOCHEM, label=label)
    from_biochem = is_biochem(sheets)
    pair = None if from_biochem else find_pair(sheets, reader)
    if from_biochem:
        tows = biochem_tows(sheets, reader, settings)
    elif pair:
        reader.note_unread(sheets, list(pair))
        tows = workbook_tows(*pair, reader)
    else:
        tows = tow_tables(sheets, columns.tows(settings), reader)
    kept = [column.name for column in TOWS.columns if not column.is_part_of_a_date]
    tows = tows.reindex(columns=["file", "row", *kept, "places", "has_part_of_an_egg"])
    tows = completed(tows, settings, log)
    if settings.read.off_grid == "set_aside":
        off_grid = tows.station.notna() & ~tows.station.isin(reader.stations)
        log.notice(tows[off_grid], "station_off_grid", wording.OFF_GRID)
        tows = log.drop(tows, off_grid, "off_grid", wording.OFF_GRID)
    # DFO's tables for analysis have a column consec too, but their tow 22 is not BioChem's consec22.
    has_other_numbers = not pair and any(
        log.headers[file].get("event") == "consec" for file in tows.file.unique()
    )
    tows = _one_net(_event_decisions(tows, plain if has_other_numbers else _event_name, settings, log), log)
    if from_biochem and settings.read.repeats != "mean":
        tows = first_tows(tows.sort_values(["date", "time", "event", "volume_m3"]), log)
    return tows


def first_tows(in_time: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Of tows in order of time, the first at each station of each pass."""
    repeat = in_time.duplicated(KEY) & in_time[KEY].notna().all(axis=1)
    log.notice(in_time[repeat], "station_repeated", wording.REPEATED_TOW)
    return log.drop(in_time, repeat, "repeat", wording.REPEATED_TOW)


def tow_tables(sheets: list[Sheet], layout: Layout, reader: TableReader) -> pd.DataFrame:
    """The tows of every sheet that has them, in a row each or in several."""
    long = reader.options.long.get("tows")
    if long is None:
        return reader.tables(sheets, layout)
    spreads = {sheet.name: spread(sheet, long, reader, layout) for sheet in sheets if is_long(sheet, long)}
    sheets = [spreads[sheet.name].sheet if sheet.name in spreads else sheet for sheet in sheets]
    tables = []
    for sheet in reader.usable(sheets, layout):
        if sheet.spread_from:
            tables.append(long_tows(spreads[sheet.name], long.values_fill, reader, layout))
        else:
            tables.append(reader.typed(sheet, layout))
    return pd.concat(tables, ignore_index=True)


def completed(tows: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
    """With what a file may leave unsaid: the year can come from the date, and a file without passes is of pass 1."""
    for file in tows.file.unique():
        given, rows = log.headers[file], tows.file == file
        if "year" not in given and "date" not in given:
            raise refusal(file, wording.YEAR_COLUMN_MISSING, column="year")
        if "pass" not in given:
            tows.loc[rows, "pass"] = 1.0
        if settings.read.counts_are_raised and "egg_fraction" in given:
            if (tows.egg_fraction[rows] < 1).any():
                log.notes.append(wording.RAISED_AND_DIVIDED.format(file=file, header=given["egg_fraction"]))
        elif settings.read.counts_are_raised and "volume_m3" in given:
            tows.loc[rows, "egg_fraction"] = 1.0
            if "larvae" in given and "larvae_fraction" not in given:
                tows.loc[rows, "larvae_fraction"] = 1.0
    tows = _without_missed_stations(tows.assign(year=tows.year.fillna(tows.date.dt.year)), log)
    # A long table's, before any scaling.
    as_counted = tows.get("has_part_of_an_egg", pd.Series(np.nan, tows.index))
    tows = tows.assign(
        has_part_of_an_egg=as_counted.where(as_counted.notna(), has_part_of_an_egg(tows)).astype(bool)
    )
    if settings.eggs.stage_1_alone:
        unused = ["eggs_stage1_5", "eggs_stage1_5_per_m2"]
        tows = tows.assign(
            eggs_stage5=0 * tows.eggs_stage1,
            eggs_stage5_per_m2=0 * tows.eggs_stage1_per_m2,
            **dict.fromkeys(unused, np.nan),
        )
    fallback = tows.temperature_0_10m.isna() & tows.temperature_fallback_c.notna()
    if fallback.any():
        log.notes.append(wording.FALLBACK_TEMPERATURE.format(n=fallback.sum()))
    return tows.assign(temperature_0_10m=tows.temperature_0_10m.fillna(tows.temperature_fallback_c))


def _without_missed_stations(tows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """A row whose cells could not be read is not empty, and stays."""
    is_missed = pd.Series(False, tows.index)
    for file, own in tows.groupby("file"):
        unreadable = [fault.row for fault in log.faults if fault.file == file]
        is_missed[own.index] = has_no_tow(own, log.headers[file]) & ~own.row.isin(unreadable)
        if len(missed := own[is_missed[own.index]]):
            years = years_of(missed.year.dropna())
            log.notes.append(wording.ROWS_WITHOUT_TOWS.format(n=len(missed), file=file, years=years))
    return log.drop(tows, is_missed, "no_tow", wording.NO_TOW_IN_ROW)


def _event_name(name: object) -> str:
    return re.sub("^consec", "", plain(name))


def _event_decisions(
    tows: pd.DataFrame, name_of: Callable[[object], str], settings: Settings, log: Log
) -> pd.DataFrame:
    def is_named(decision: EventDecision) -> pd.Series:
        return (tows.year == decision.year) & (event[tows.index] == name_of(decision.event))

    event = tows.event.map(name_of)
    for change in settings.decisions.event_passes:
        log.applies(change, is_named(change))
        tows.loc[is_named(change), "pass"] = change.survey_pass
    for drop in settings.decisions.drop_events:
        log.applies(drop, is_named(drop))
        tows = log.drop(
            tows, is_named(drop), "dropped_tow", wording.DROPPED_TOW.format(reason=Text(drop.reason))
        )
    return tows


def _one_net(tows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Of the two nets of one tow keep the port one, unless only the starboard one was sorted."""
    port, starboard = 2, 1  # bâbord and tribord
    sides = dict.fromkeys(["b", "bab", "babord", "p", "port"], port)
    sides |= dict.fromkeys(["t", "trib", "tribord", "s", "stbd", "starboard"], starboard)
    side = tows.net.map(plain).astype(str).map(sides)
    eggs = tows[["eggs_stage1", "eggs_stage1_5", "eggs_stage1_per_m2", "eggs_stage1_5_per_m2"]]
    rank = side + np.where(eggs.notna().any(axis=1), 2, 0)
    same_tow = [tows[name] for name in [*KEY, "event", "date"]]
    best = rank.groupby(same_tow, dropna=False).transform("max")
    return log.drop(tows, rank < best, "other_net", wording.OTHER_NET)
