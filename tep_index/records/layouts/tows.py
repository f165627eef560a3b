"""Tows from any of their layouts, told by content, as one table."""

import re

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.locale import Text
from tep_index.records.formats.names import plain
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import columns, wording
from tep_index.records.layouts.biochem import biochem_tows, is_biochem
from tep_index.records.layouts.columns import BIOCHEM, TOWS
from tep_index.records.layouts.laboratory import find_pair, workbook_tows
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.settings import Settings
from tep_index.settings.decisions import EventDecision

KEY = ["year", "pass", "station"]


def read_tow_source(source: Source, label: str, reader: TableReader, settings: Settings) -> pd.DataFrame:
    log, sheets = reader.log, reader.sheets(source, TOWS, BIOCHEM, label=label)
    from_biochem = is_biochem(sheets)
    if from_biochem:
        tows = biochem_tows(sheets, reader, settings)
    elif pair := find_pair(sheets, reader):
        reader.note_unread(sheets, list(pair))
        tows = workbook_tows(*pair, reader)
    else:
        tows = reader.tables(sheets, columns.tows(settings))
    tows = tows.reindex(columns=["file", "row", *(column.name for column in TOWS.columns), "places"])
    tows = completed(tows, settings, log)
    if settings.read.off_grid == "set_aside":
        off_grid = tows.station.notna() & ~tows.station.isin(reader.stations)
        log.notice(tows[off_grid], "station_off_grid", wording.OFF_GRID)
        tows = log.drop(tows, off_grid, "off_grid", wording.OFF_GRID)
    tows = _one_net(_event_decisions(tows, settings, log), log)
    if from_biochem:
        in_time = tows.sort_values(["date", "time", "event", "volume_m3"])
        repeat = in_time.duplicated(KEY) & in_time[KEY].notna().all(axis=1)
        log.notice(in_time[repeat], "station_repeated", wording.REPEATED_TOW)
        tows = log.drop(in_time, repeat, "repeat", wording.REPEATED_TOW)
    return tows


def completed(tows: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
    """With what a file may leave unsaid: the year can come from the date, and a file without passes is of pass 1."""
    for file in tows.file.unique():
        given, rows = log.headers[file], tows.file == file
        if "year" not in given and "date" not in given:
            raise refusal(file, wording.YEAR_COLUMN_MISSING, column="year")
        if "pass" not in given:
            tows.loc[rows, "pass"] = 1.0
        if settings.read.counts_are_raised and "egg_fraction" not in given and "volume_m3" in given:
            tows.loc[rows, "egg_fraction"] = 1.0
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
    return tows.assign(
        year=tows.year.fillna(tows.date.dt.year),
        date=_with_dates_in_parts(tows, log),
        temperature_0_10m=tows.temperature_0_10m.fillna(tows.temperature_fallback_c),
    )


def _with_dates_in_parts(tows: pd.DataFrame, log: Log) -> pd.Series:
    parts = pd.DataFrame({"year": tows.year, "month": tows.month_of_year, "day": tows.day_of_month})
    parts = parts[tows.date.isna()].dropna()
    if parts.empty:
        return tows.date
    dates = pd.to_datetime(parts.clip(0, 9999), errors="coerce")
    for record in tows.loc[dates.index[dates.isna()]].to_dict("records"):
        log.fault(record, "day_of_month", "unreadable", wording.NO_SUCH_DAY.format(**record))
    return tows.date.fillna(dates).astype(tows.date.dtype)


def _event_name(name: object) -> str:
    return re.sub("^consec", "", plain(name))


def _event_decisions(tows: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
    def is_named(decision: EventDecision) -> pd.Series:
        return (tows.year == decision.year) & (event[tows.index] == _event_name(decision.event))

    event = tows.event.map(_event_name)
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
