"""The facts in a Sea-Bird header: * lines are the instrument's, ** lines are typed, # lines are the software's."""

import datetime as dt
import re

from tep_index.records.formats import wording
from tep_index.records.formats.ctd.facts import CLOCK, SATELLITE, TYPED, Facts, day_of, moments
from tep_index.records.formats.dates import readings
from tep_index.records.formats.names import plain

_TEMPLATE = re.compile(r"\([^)]*\)|\[[^\]]*\]|\bh+:m+(:s+)?\b|\b[xdmy]{2,}\b", re.I)
_TYPED_KEYS = {
    "station": r"(station|stn|sta)(name|nom|number|no|num|id)?|(nom|no|numero)(de)?(la)?station",
    "latitude": r"(start|initial)?lat(itude)?(debut|start)?[ns]?",
    "longitude": r"(start|initial)?lon(g|gitude)?(debut|start)?[ewo]?",
    "date": r"(start|cast|utc|gmt)?date(and|et)?(time|heure)?(debut|start)?(utc|gmt)?",
    "time": r"(start|cast|utc|gmt)?(time|heure)(debut|start)?(utc|gmt)?",
}


def first_match(pattern: str, text: str) -> str | None:
    found = re.search(pattern, text, re.I | re.M)
    return (found[1].strip() or None) if found else None


def _typed_values(header: str) -> dict[str, str]:
    """The first value typed for each fact. The label may hold a template, as in "LATITUDE XX XX.XX N: 47 30.00"."""
    values: dict[str, str] = {}
    for line in re.findall(r"^\*\*(.{1,300})", header, re.M):
        for part in re.split(r"(?i)(?<=[\dNS,;]) +(?=(?:long?(?:itude)?|time|heure) *[:=])", line):
            pair = re.match(r"((?:\([^)]*\)|\[[^\]]*\]|h+:m+(?::s+)?|[^:=\d])*)[:=]?(.*)", part, re.I)
            assert pair is not None
            label, value = _TEMPLATE.sub("", pair[1]).strip(), pair[2].strip()
            for key, pattern in _TYPED_KEYS.items():
                if value and re.fullmatch(pattern, plain(label)):
                    hemisphere = re.search(r"\b[NSEW]\b", pair[1])
                    if key in ("latitude", "longitude") and label.endswith("-"):
                        value = f"-{value}"
                    elif key in ("latitude", "longitude") and hemisphere and not re.search("[A-Za-z]", value):
                        value = f"{value} {hemisphere[0]}"
                    values.setdefault(key, value)
    return values


def _typed_time(
    typed: dict[str, str], others: list[dt.date], date_order: str | None, facts: Facts
) -> list[dt.date]:
    """A date such as 06/07/2019 is read as the setting or a clock decides."""
    text = typed.get("date", "")
    clock = re.sub(r"^([0-2]\d)([0-5]\d)\b", r"\1:\2", typed.get("time", ""))  # 1430 is 14:30
    with_time = f"{text} {clock}"
    found = moments(with_time) or moments(text) or moments(typed.get("time", ""))
    if len(found) > 1 and date_order:
        in_order = readings(text.split()[0]).get(date_order)
        found = [moment for moment in found if in_order and day_of(moment) == in_order.date()]
    if len(found) > 1:
        found = [
            one for one in found if any(abs((day_of(one) - day_of(other)).days) <= 1 for other in others)
        ]
    if len(found) != 1 and re.search(r"\d", text):
        facts.remarks.append(wording.TYPED_DATE_UNREADABLE.format(text=text[:60]))
    return found if len(found) == 1 else []


def add_seabird_facts(facts: Facts, header: str, date_order: str | None) -> None:
    """The satellite comes first, then what was typed, then clocks, which can be reset or keep local time."""

    def times(*patterns: str) -> list[dt.date]:
        return [moment for pattern in patterns for moment in moments(first_match(pattern, header) or "")[:1]]

    typed = _typed_values(header)
    satellite = times(r"^#\s*start_time *=(.*\[NMEA.*)", r"^\* NMEA UTC \(Time\) *=(.*)")[:1]
    clock = times(
        r"^#\s*start_time *=(.*)", r"^\* cast +\d+ +(\d\d? \w{3} \d{4} [\d:]+)", r"^\* System UTC *=(.*)"
    )[:1]
    facts.times += [(SATELLITE, time) for time in satellite]
    facts.times += [(TYPED, time) for time in _typed_time(typed, satellite + clock, date_order, facts)]
    facts.times += [(CLOCK, time) for time in clock]
    if not facts.times and (uploaded := times(r"^\* System UpLoad Time *=(.*)")):
        facts.times.append((CLOCK, uploaded[0]))
        facts.remarks.append(wording.UPLOAD_TIME)
    facts.add_position(
        SATELLITE, *(first_match(rf"^\* NMEA {name} *=(.*)", header) for name in ("Latitude", "Longitude"))
    )
    facts.add_position(TYPED, typed.get("latitude"), typed.get("longitude"))
    facts.add_station(typed.get("station"))
