"""Casts from tables, profile files and folders of them, as one table.

A cast that cannot be used keeps its row, with its ``fault``: that stops the work only if a tow needs the cast.
"""

import datetime as dt
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from tep_index.errors import Fault, InputError, refusal
from tep_index.locale import Text, join
from tep_index.records.files import decode, over_limit, start_of
from tep_index.records.formats.ctd.cast_file import profile_format, read_cast_file
from tep_index.records.formats.ctd.facts import Facts
from tep_index.records.formats.ctd.profile import IMPOSSIBLE, KEPT, Profile
from tep_index.records.formats.dates import parse_time
from tep_index.records.formats.names import plain
from tep_index.records.formats.numbers import CellError
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import wording
from tep_index.records.layouts.columns import CASTS
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log, Record
from tep_index.settings import Settings
from tep_index.settings.cruise import Temperature

MAX_FILES = 20_000
_PROFILES = (".cnv", ".pcnv", ".odf")
_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".rds", ".rdata", ".gz", ".bz2", ".xz")
_FIRST_CTD_YEAR = 1960
_UNSAMPLED_END_M = 2  # an instrument's first good scan is often this deep
# What only a profile file has. Of two files of one cast, that with the lower rank is used.
_OF_A_PROFILE = {"profile": None, "fault": None, "remarks": None, "rank": 0, "n_bins": np.nan}


def read_cast_source(
    source: Source, label: str, reader: TableReader, settings: Settings
) -> pd.DataFrame | None:
    options = settings.temperature
    if isinstance(source, pd.DataFrame):
        return reader.read(source, CASTS, label).assign(**_OF_A_PROFILE)
    path, log = Path(source), reader.log
    paths, tables, profiles, is_cast = _files_in(path) if path.is_dir() else [path], [], [], False
    for file in paths:
        with log.collecting():
            if file.suffix.lower() in _PROFILES or _starts_as_profile(file):
                profiles += _from_profile(file, reader, options, named=file == path)
                is_cast = True
            elif file == path or _is_table_of_casts(file, reader):
                is_cast = True
                tables.append(reader.read(file, CASTS).assign(**_OF_A_PROFILE))
            else:
                log.skip_row(str(file), 1, "not_a_cast", wording.NOT_A_CAST)
    if path.is_dir() and not is_cast:
        raise refusal(path, wording.NO_CAST_IN_FOLDER)
    if profiles:
        tables.append(pd.DataFrame(profiles).astype({"date": "datetime64[s]", "station": object}))
    return pd.concat(tables, ignore_index=True) if tables else None


def _files_in(folder: Path) -> list[Path]:
    paths = []
    for file in folder.rglob("*"):
        if file.is_file() and not file.name.startswith((".", "~$")):
            paths.append(file)
        if len(paths) > MAX_FILES:
            raise over_limit(folder, MAX_FILES, "files")
    return sorted(paths)


def _starts_as_profile(path: Path) -> bool:
    opening = start_of(path, 200_000)
    return (
        profile_format(opening.replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1"))
        is not None
    )


def _is_table_of_casts(path: Path, reader: TableReader) -> bool:
    """Of a file in a folder: it has a temperature and a date, and is no table of tows."""
    if path.suffix.lower() not in _TABLES:
        return False
    trial = TableReader(reader.options, Log(), reader.stations)
    try:
        sheets = trial.sheets(path, CASTS)
    except InputError:
        return False
    return any(
        not trial.missing(sheet, CASTS) and "volumem3" not in map(plain, sheet.header) for sheet in sheets
    )


def _set_aside(file: str, rule: str, reason: Text, log: Log) -> list[Record]:
    log.skip_row(file, 1, rule, reason)
    log.notice(pd.DataFrame({"file": [file], "row": 1}), "cast_unusable", reason)
    return []


def _from_profile(path: Path, reader: TableReader, options: Temperature, named: bool) -> list[Record]:
    """The file's row; or none, if it is set aside. A file that was ``named`` must at least exist."""
    log, name = reader.log, str(path)
    try:
        # Only numbers and plain words matter, and Latin-1 decodes any byte.
        text = decode(log.open(path), name, "latin-1")
    except InputError as error:
        if named and not path.is_file():
            raise
        return _set_aside(name, "bad_cast", unusable_because(error.faults[0]), log)
    read = read_cast_file(text, name, reader.options.date_order)
    facts, profile = read.facts, read.profile
    if read.fault and (read.fault.rule == "not_a_cast" or not (facts.times or facts.stations)):
        rule = "not_a_cast" if read.fault.rule == "not_a_cast" else "bad_cast"
        return _set_aside(name, rule, unusable_because(read.fault), log)
    _without_impossible_times(facts, name, log)
    cast = {
        "file": name,
        "row": 1,
        **_when_and_where(facts, reader),
        **_OF_A_PROFILE,
        "temperature_0_10m": np.nan,
    }
    cast |= {"fault": read.fault, "remarks": facts.remarks + facts.disagreements()}
    if profile is not None and options.depth_m:
        depths_m = [options.depth_m, options.fallback_depth_m or options.depth_m]
        usual_c, fallback_c = map(profile.at_depth, depths_m)
        if np.isnan(usual_c) and np.isnan(fallback_c):
            return _set_aside(
                name, "thin_profile", wording.NO_VALUE_AT_DEPTH.format(depth=options.depth_m), log
            )
        if np.isnan(usual_c):
            cast["remarks"].append(wording.NOT_AT_DEPTH.format(depth=depths_m[0], fallback=depths_m[1]))
        cast |= {
            "temperature_0_10m": fallback_c if np.isnan(usual_c) else usual_c,
            "n_bins": 1,
            "profile": profile.down_to(1.5 * options.depth_m),
            "rank": profile.is_upcast + 2 * profile.is_towed,
        }
    elif profile is not None:
        bins = profile.bin_means(options.layer_m)
        if len(bins) < min(options.min_bins, options.layer_m) and not _is_coarse(
            profile, bins, options.layer_m
        ):
            return _set_aside(
                name, "thin_profile", wording.PROFILE_TOO_THIN.format(n=len(bins), depth=options.layer_m), log
            )
        cast["remarks"] += _remarks_on(profile, bins, options.layer_m)
        cast |= {
            "temperature_0_10m": bins.mean(),
            "n_bins": len(bins),
            "profile": profile.down_to(1.5 * options.layer_m),
        }
        cast["rank"] = profile.is_upcast + 2 * profile.is_towed
    log.rows_read[name] = 1
    return [cast]


def unusable_because(fault: Fault) -> Text:
    if fault.row:
        return wording.CAST_UNUSABLE_AT.format(row=fault.row, why=fault.message)
    return wording.CAST_UNUSABLE.format(why=fault.message)


def _when_and_where(facts: Facts, reader: TableReader) -> Record:
    when = facts.when
    _, latitude, longitude = facts.positions[0] if facts.positions else (None, np.nan, np.nan)
    station = None
    with suppress(CellError):
        station = reader.station(facts.stations[0]) if facts.stations else None
    time = parse_time(when, False) if isinstance(when, dt.datetime) else np.nan
    return {
        "date": pd.Timestamp(when),
        "time": time,
        "latitude": latitude,
        "longitude": longitude,
        "station": station,
    }


def _is_coarse(profile: Profile, bins: pd.Series, layer_m: int) -> bool:
    """Averaged in bins so thick that only two fall in the layer, which they still span."""
    steps_m = np.diff(np.unique(profile.depth_m[profile.fate == KEPT]))
    return len(bins) >= 2 and layer_m / 3 <= np.median(steps_m) <= layer_m / 2


def _without_impossible_times(facts: Facts, file: str, log: Log) -> None:
    """A clock that lost its battery. The cast is then matched by its place or its station."""
    for source, when in list(facts.times):
        if not _FIRST_CTD_YEAR <= when.year <= dt.date.today().year + 1:
            facts.times.remove((source, when))
            remark = wording.DATE_IMPOSSIBLE.format(date=f"{when:%Y-%m-%d}")
            log.notice(pd.DataFrame({"file": [file], "row": 1}), "cast_doubtful", remark)
            log.notes.append(join([file, remark], ": "))


def _remarks_on(profile: Profile, bins: pd.Series, layer_m: int) -> list[Text]:
    remarks = []
    top_m, bottom_m = bins.index[0], bins.index[-1] + 1
    if top_m > _UNSAMPLED_END_M or bottom_m < layer_m - 1 or len(bins) < layer_m / 2:
        remarks.append(
            wording.PART_OF_LAYER.format(depth=layer_m, count=len(bins), top=top_m, bottom=bottom_m)
        )
    if profile.is_towed:
        remarks.append(wording.TOWED)
    if profile.is_upcast:
        remarks.append(wording.ONLY_UPCAST)
    if impossible := int((profile.fate == IMPOSSIBLE).sum()):
        remarks.append(wording.IMPOSSIBLE_SCANS.format(n=impossible))
    return remarks
