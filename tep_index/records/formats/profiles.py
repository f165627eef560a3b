"""CTD profiles in Sea-Bird .cnv and DFO .ODF files."""

import datetime as dt
import math
import re
from dataclasses import dataclass

import numpy as np

from tep_index.errors import refusal
from tep_index.records.files import MAX_ROWS, over_limit, split_lines

_METRES_PER_DBAR = 0.992  # sea water near the surface; within 1% at any latitude and salinity
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?", re.A)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CNV_WIDTH = 11
_GOOD_FLAGS = (0, 1, 2, 5)  # not checked, correct, inconsistent, corrected; 3 is doubtful, 4 wrong, 9 missing


@dataclass(frozen=True)
class Profile:
    """The good scans of a cast, and what its header says of it."""

    depth_m: np.ndarray
    temperature_c: np.ndarray
    when: dt.datetime | None
    latitude: float
    longitude: float
    station: str | None

    def layer_mean(self, layer_m: int) -> tuple[float, int]:
        """Mean of the 1 m bin means, so that a soak at one depth has no extra weight; and the number of bins."""
        inside = (self.depth_m >= 0) & (self.depth_m <= layer_m)
        bins = np.minimum(self.depth_m[inside].astype(int), layer_m - 1)
        count = np.bincount(bins)
        means = np.bincount(bins, self.temperature_c[inside])[count > 0] / count[count > 0]
        return (float(means.mean()) if len(means) else math.nan), len(means)


def profile_format(text: str) -> str | None:
    if re.match(r"\s*ODF_HEADER", text):
        return "odf"
    return "cnv" if re.match(r"\s*[*#]", text) and re.search(r"#\s*name \d+ *=", text) else None


def read_profile(text: str, file: str) -> Profile:
    lines = split_lines(text)
    if len(lines) > MAX_ROWS:
        raise over_limit(file, MAX_ROWS, "rows")
    kind = profile_format(text)
    if kind is None:
        raise refusal(
            file, "this is neither a Sea-Bird .cnv nor an .ODF profile. Check that its header is whole."
        )
    marker = "*END*" if kind == "cnv" else "-- DATA --"
    end = next((i for i, line in enumerate(lines) if line.strip().upper() == marker), None)
    if end is None:
        raise refusal(file, f"the line {marker} that ends the header is missing. Copy the file again.")
    scans = {number: line for number, line in enumerate(lines[end + 1 :], end + 2) if line.strip()}
    return (_cnv if kind == "cnv" else _odf)("\n".join(lines[:end]), scans, file)


def _first(pattern: str, text: str) -> str | None:
    found = re.search(pattern, text, re.I | re.M)
    return found[1].strip() or None if found else None


def _value(word: str, file: str, row: int | None = None, column: str | None = None) -> float:
    if word.lower() == "nan":
        return math.nan
    value = float(word.lower().replace("d", "e")) if _NUMBER.fullmatch(word) else math.inf
    if math.isinf(value):
        raise refusal(file, f"“{word[:40]}” is not a number. Convert the cast again.", row, column)
    return value


def _columns(
    cells: dict[int, list[str]], names: list[str], wanted: list[int], declared: str | None, file: str
) -> dict[int, np.ndarray]:
    for row, words in cells.items():
        if len(words) != len(names):
            message = f"the scan has {len(words)} values and the header {len(names)}. Convert the cast again."
            raise refusal(file, message, row)
    if declared and len(cells) < _value(declared, file):
        raise refusal(
            file, f"it has {len(cells)} scans and its header {declared}: it was cut short. Copy it again."
        )
    return {
        i: np.array([_value(words[i], file, row, names[i]) for row, words in cells.items()]) for i in wanted
    }


def _moment(text: str | None, pattern: str, file: str) -> dt.datetime | None:
    if text is None:
        return None
    found = re.match(pattern + r" +(\d\d):(\d\d):(\d\d)", text, re.A)
    try:
        if found:
            month = _MONTHS.index(found["month"].lower()) + 1
            return dt.datetime(int(found["year"]), month, int(found["day"]), *map(int, found.groups()[-3:]))  # type: ignore[arg-type]
    except ValueError:
        pass
    raise refusal(file, f"the start time “{text[:40]}” cannot be read. Correct the header.")


def _degrees(text: str | None, hemispheres: str, file: str) -> float:
    """Degrees from "47 30.25 N", "N 47 30.25" or "-61.5"."""
    if text is None:
        return math.nan
    found = re.fullmatch(
        rf"([{hemispheres}]?) *(-?\d+(?:[.,]\d+)?)(?:[° ]+([0-5]?\d(?:[.,]\d+)?)'?)?°? *([{hemispheres}]?)",
        text.upper(),
        re.A,
    )
    if not found:
        raise refusal(file, f"the position “{text[:40]}” cannot be read. Write it as 47 30.25 N.")
    size = abs(float(found[2].replace(",", "."))) + float((found[3] or "0").replace(",", ".")) / 60
    return -size if found[2].startswith("-") or set(found[1] + found[4]) & set("SWO") else size


def _cnv(header: str, scans: dict[int, str], file: str) -> Profile:
    if (_first(r"^#\s*file_type *=(.*)", header) or "ascii").lower() != "ascii":
        raise refusal(file, "its scans are binary. Convert the cast to ASCII.")
    described = re.findall(r"^#\s*name (\d+) *= *([^:\n]*):?(.*)", header, re.M | re.A)
    if [number for number, _, _ in described] != [str(i) for i in range(len(described))]:
        raise refusal(
            file, "the “# name” lines of its header are not numbered in order. Convert the cast again."
        )
    names = [name.strip() for _, name, _ in described]

    def find(pattern: str) -> int | None:
        return next(
            (i for i, (_, _, words) in enumerate(described) if re.match(pattern, words.strip())), None
        )

    heat = find(r"Temperature(, 2)? \[.*deg C")
    metres, pressure = find(r"Depth \[.*\bm\]"), find(r"Pressure.*\[db\]")
    level = pressure if metres is None else metres
    if heat is None or level is None:
        raise refusal(
            file, "it needs a temperature in deg C, and a depth in m or pressure in db. Convert it with both."
        )

    def split(line: str) -> list[str]:
        words, line = line.split(), line.rstrip()
        if len(words) != len(names) and len(line) == _CNV_WIDTH * len(names):  # wide values touch
            return [line[start : start + _CNV_WIDTH].strip() for start in range(0, len(line), _CNV_WIDTH)]
        return words

    wanted = [heat, level, *(i for i, name in enumerate(names) if name == "flag")]
    cells = {row: split(line) for row, line in scans.items()}
    values = _columns(cells, names, wanted, _first(r"^#\s*nvalues *=(.*)", header), file)
    bad = _value(_first(r"^#\s*bad_flag *=(.*)", header) or "-9.990e-29", file)
    good = np.all([~np.isnan(column) & (column != bad) for column in values.values()], axis=0)

    def place(name: str) -> str | None:
        return _first(rf"^\* NMEA {name} *=(.*)", header) or _first(rf"^\*\* *{name} *[:=](.*)", header)

    start = _first(r"^#\s*start_time *=(.*)", header) or _first(r"^\* NMEA UTC \(Time\) *=(.*\d.*)", header)
    return Profile(
        values[level][good] * (_METRES_PER_DBAR if metres is None else 1),
        values[heat][good] / (1.00024 if "68" in described[heat][2] else 1),
        _moment(start, r"(?P<month>\w{3}) +(?P<day>\d\d?) +(?P<year>\d{4})", file),
        _degrees(place("Latitude"), "NS", file),
        _degrees(place("Longitude"), "EWO", file),
        _first(r"^\*\* *(?:Station|Stn)(?:[ _]?(?:name|number|no|id))? *[:=](.*)", header),
    )


def _odf(header: str, scans: dict[int, str], file: str) -> Profile:
    def field(name: str, block: str) -> str | None:
        return _first(rf"^\s*{name} *= *'?([^'\n]*?)'?[ ,]*$", block)

    blocks = re.findall(r"^\s*(\w+_HEADER) *,? *$((?:\n(?!\s*\w+_HEADER *,? *$).*)*)", header, re.M)
    parameters = [body for name, body in blocks if name == "PARAMETER_HEADER"]
    event = "".join(body for name, body in blocks if name == "EVENT_HEADER")
    codes = [field("CODE", body) or field("WMO_CODE", body) or "" for body in parameters]

    def find(*starts: str) -> int | None:
        return next((i for start in starts for i, code in enumerate(codes) if code.startswith(start)), None)

    heat, metres, pressure = find("TE90", "TEMP"), find("DEPH"), find("PRES")
    level = pressure if metres is None else metres
    if heat is None or level is None:
        raise refusal(
            file, "it needs a temperature (TE90 or TEMP) and a depth (DEPH or PRES). Use the CTD's file."
        )
    measured = [i for i in (heat, metres, pressure) if i is not None]
    # A flag column is named after its parameter (QTE90_01), or follows it (QQQQ_02).
    flags = [
        j
        for i in measured
        for j, c in enumerate(codes)
        if c == f"Q{codes[i]}" or (j == i + 1 and c[:4] == "QQQQ")
    ]
    cells = {row: re.findall(r"'[^']*'|\S+", line) for row, line in scans.items()}
    values = _columns(cells, codes, measured + flags, field("NUM_CYCLE", header), file)
    good = np.ones(len(cells), bool)
    for i in (heat, level):
        good &= ~np.isnan(values[i]) & (
            values[i] != _value(field("NULL_VALUE", parameters[i]) or "-99", file)
        )
    for i in flags:
        good &= np.isin(values[i], _GOOD_FLAGS)

    latitude, longitude = (
        _value(field(f"INITIAL_{name}", event) or "nan", file) for name in ("LATITUDE", "LONGITUDE")
    )
    known = abs(latitude) <= 90 and abs(longitude) <= 180  # ODF writes -99 and -999 for none
    start = field("START_DATE_TIME", event)
    start = None if start and start.upper().startswith("17-NOV-1858") else start  # and this date for none
    return Profile(
        values[level][good] * (_METRES_PER_DBAR if metres is None else 1),
        values[heat][good],
        _moment(start, r"(?P<day>\d\d?)-(?P<month>\w{3})-(?P<year>\d{4})", file),
        latitude if known else math.nan,
        longitude if known else math.nan,
        field("STATION_NAME", event) or _first(r"EVENT_COMMENTS *= *'Station *:? *([^'\n]+)'", event),
    )
