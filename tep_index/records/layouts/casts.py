"""Casts from tables, profile files and folders of them, as one table."""

from pathlib import Path

import pandas as pd

from tep_index.errors import refusal, system_cause
from tep_index.records.files import decode, over_limit
from tep_index.records.formats.profiles import profile_format, read_profile
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import wording
from tep_index.records.layouts.columns import CASTS
from tep_index.records.layouts.table import TableReader
from tep_index.settings import Settings
from tep_index.settings.survey import Temperature

MAX_FILES = 20_000
_PROFILES, _TABLES = (".cnv", ".odf"), (".csv", ".tsv", ".xlsx", ".rds", ".rdata", ".gz")


def read_cast_source(
    source: Source, label: str, reader: TableReader, settings: Settings
) -> pd.DataFrame | None:
    tables = _tables(source, label, reader, settings.temperature)
    return pd.concat(tables, ignore_index=True) if tables else None


def _tables(source: Source, label: str, reader: TableReader, options: Temperature) -> list[pd.DataFrame]:
    """Tables of casts. A profile file counts as one row."""
    if isinstance(source, pd.DataFrame):
        return [reader.read(source, CASTS, label)]
    path, log = Path(source), reader.log
    if not path.is_dir():
        return _file(path, reader, options)
    paths = []
    for file in path.rglob("*"):
        if file.is_file() and not file.name.startswith((".", "~$")):
            paths.append(file)
        if len(paths) > MAX_FILES:
            raise over_limit(path, MAX_FILES, "files")
    tables, others = [], []
    for file in sorted(paths):
        with log.collecting():
            if file.suffix.lower() in _PROFILES + _TABLES or _starts_as_profile(file):
                tables += _file(file, reader, options)
            else:
                others.append(str(file))
    if len(others) == len(paths):
        raise refusal(path, wording.NO_CAST_IN_FOLDER)
    log.rows_read |= dict.fromkeys(others, 1)
    log.set_aside += [(file, 1, "not_a_cast", wording.NOT_A_CAST) for file in others]
    return tables


def _starts_as_profile(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return profile_format(stream.read(200_000).decode("latin-1")) is not None
    except OSError as error:
        raise refusal(path, wording.UNREADABLE.format(cause=system_cause(error))) from error


def _file(path: Path, reader: TableReader, options: Temperature) -> list[pd.DataFrame]:
    log, name = reader.log, str(path)
    content = log.open(path)
    opening = content[:200_000].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    if not profile_format(opening) and path.suffix.lower() not in _PROFILES:
        return [reader.read(path, CASTS)]
    # Only numbers and plain words matter here, and Latin-1 decodes any byte.
    profile = read_profile(decode(content, name, "latin-1"), name)
    temperature, bins = profile.layer_mean(options.layer_m)
    log.rows_read[name] = 1
    if bins < min(options.min_bins, options.layer_m):
        reason = wording.PROFILE_TOO_THIN.format(n=bins, depth=options.layer_m)
        log.notice(pd.DataFrame({"file": [name], "row": 1}), "cast_unusable", reason)
        log.set_aside.append((name, 1, "thin_profile", reason))
        return []
    when = pd.Series([profile.when], dtype="datetime64[s]")
    cast = {
        "file": name,
        "row": 1,
        "date": when,
        "time": (when - when.dt.normalize()).dt.total_seconds() / 3600,
        "latitude": profile.latitude,
        "longitude": profile.longitude,
        "station": pd.Series([profile.station and reader.station(profile.station)], dtype=object),
        "temperature_0_10m": temperature,
    }
    return [pd.DataFrame(cast)]
