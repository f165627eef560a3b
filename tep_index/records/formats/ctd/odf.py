"""The header and the scans of a DFO .ODF file."""

import datetime as dt
import re

import numpy as np

from tep_index.errors import Fault, InputError
from tep_index.records.formats import wording
from tep_index.records.formats.ctd.facts import EVENT, Facts, day_of, moments
from tep_index.records.formats.ctd.profile import Scans
from tep_index.records.formats.ctd.scans import (
    ScanTable,
    celsius,
    degrees_of,
    metres_per,
    not_a_cast,
    number_in,
)
from tep_index.records.formats.ctd.seabird_header import add_seabird_facts, first_match

_GOOD_FLAGS = (0, 1, 2, 5)  # not checked, correct, inconsistent, corrected; 3 is doubtful, 4 wrong, 9 missing
_PROFILERS = ("", "CTD", "TCTD", "XBT", "XCTD", "STD")
_NO_DATE = dt.date(1858, 11, 17)
_STATION_IN_COMMENT = (
    "COMMENTS *= *'[^'\\n]*?\\bSta?t?i?o?n\\b[ _]*(?:name|nom|no|number|id)?[ "
    ":=#]*\\[?([\\w.-]*\\d[\\w.-]*|(?<=\\[)[^\\]\\n]+)"
)


def _field(name: str, block: str) -> str | None:
    found = first_match(rf"^[ \t]*{name}[ \t]*=(.*)", block)
    return (found or "").strip("', \t") or None


def _blocks(header: str, name: str) -> list[str]:
    parts = re.split(r"^[ \t]*(\w+_HEADER)[ \t,]*$", header, flags=re.M)
    return [body for title, body in zip(parts[1::2], parts[2::2], strict=True) if title == name]


def add_odf_facts(facts: Facts, header: str, date_order: str | None) -> None:
    """The event header has been checked, so it comes before the instrument's, which the file may quote."""
    event = "".join(_blocks(header, "EVENT_HEADER"))
    for end in ("START", "END"):
        found = [
            time for time in moments(_field(f"{end}_DATE_TIME", event) or "") if day_of(time) != _NO_DATE
        ]
        if found and not facts.times:
            facts.times.append((EVENT, found[0]))
    for end in ("INITIAL", "END"):
        if not facts.positions:
            facts.add_degrees(
                EVENT, *(number_in(_field(f"{end}_{name}", event)) for name in ("LATITUDE", "LONGITUDE"))
            )
    for name in (
        _field("STATION_NAME", event),
        _field("EVENT_STATION", event),
        first_match(_STATION_IN_COMMENT, event),
    ):
        facts.add_station(name)
    quoted = re.findall(r"^[ \t]*PROCESS *= *'([*#][^\n]*?)'?[ ,]*$", header, re.M)
    add_seabird_facts(facts, "\n".join(quoted), date_order)


def _records(lines: dict[int, str], width: int) -> dict[int, list[str]]:
    """A long record is wrapped over several lines, but always starts a new one."""
    records: dict[int, list[str]] = {}
    record: list[str] = []
    for row, line in lines.items():
        if not 0 < len(record) < width:
            record = records[row] = []
        # A wide negative value touches the one before.
        record += re.findall(r"'[^']*'|-?(?:[eEdD]-|[^\s-])+", line)
    return records


def _kind_of_profiler(event: str, file: str) -> str:
    kind = (_field("DATA_TYPE", event) or "").upper()
    if kind not in _PROFILERS:
        message = wording.OTHER_DATA_TYPE.format(kind=kind[:20])
        raise InputError([Fault(file, message, rule="not_a_cast")])
    return kind


def odf_scans(header: str, lines: dict[int, str], file: str, facts: Facts) -> Scans:
    event, parameters = "".join(_blocks(header, "EVENT_HEADER")), _blocks(header, "PARAMETER_HEADER")
    kind = _kind_of_profiler(event, file)
    codes = [_field("CODE", block) or _field("WMO_CODE", block) or "" for block in parameters]
    units = [_field("UNITS", block) or "" for block in parameters]

    def coded(*starts: str) -> list[int]:
        return [at for start in starts for at, code in enumerate(codes) if code.startswith(start)]

    def metres(at: int) -> float | None:
        return metres_per(units[at] or ("m" if codes[at].startswith("DEPH") else "db"))

    thermometers = [at for at in coded("TE90", "TEMP") if degrees_of(units[at])]
    levels = [at for at in coded("DEPH", "PRES") if metres(at)]
    if not thermometers or not levels:
        raise not_a_cast(file)
    table = ScanTable(file, codes, _records(lines, len(codes)))
    facts.remarks += table.remarks_on_length(_field("NUM_CYCLE", header))

    def values(at: int) -> np.ndarray:
        """A flag column is named after its parameter (QTE90_01), or follows it (QQQQ_02)."""
        found = table.column(at, number_in(_field("NULL_VALUE", parameters[at]) or "-99"))
        for flag, code in enumerate(codes):
            if code == f"Q{codes[at]}" or (flag == at + 1 and code.startswith("QQQQ")):
                found[~np.isin(table.column(flag, np.nan), _GOOD_FLAGS)] = np.nan
        return found

    def first_with_values(sensors: list[int]) -> int:
        return next((at for at in sensors if not np.isnan(values(at)).all()), sensors[0])

    thermometer, level = first_with_values(thermometers), first_with_values(levels)
    depth = values(level) * (metres(level) or 1)
    for pressure in coded("PRES")[:1]:  # depth is derived from it, and has no flags of its own
        if not np.isnan(values(pressure)).all():
            depth[np.isnan(values(pressure))] = np.nan
    salt = coded("CNDC", "COND", "CRAT", "PSAL")
    return Scans(
        depth,
        celsius(values(thermometer), units[thermometer]),
        values(salt[0]) if salt else None,
        said_upcast=(_field("EVENT_QUALIFIER2", event) or "").upper() == "UP",
        said_towed=kind == "TCTD",
    )
