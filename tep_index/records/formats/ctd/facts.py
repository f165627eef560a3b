"""When and where a cast was made, from the several places in which a header can say so."""

import datetime as dt
import re
from dataclasses import dataclass, field

import numpy as np

from tep_index.locale import Text
from tep_index.records.formats import wording
from tep_index.records.formats.dates import readings

_SAME_TIME = dt.timedelta(hours=1)
_SAME_PLACE_DEGREES = 0.05  # about 5 km
_NOT_GIVEN = re.compile(r"[\W_x]*|n/?a|nan|none|null|unknown|inconnue?|s\.?o\.?|n\.?d\.?", re.I)
_DEGREES = re.compile(
    r"(?P<before>[NSEWO])?\s*(?P<minus>-)?\+?\s*(?P<parts>\d[\d\s.,°º:'’\"-]*?)\s*(?P<after>[NSEWO])?", re.A
)

SATELLITE = Text("the satellite")
TYPED = Text("the typed lines")
CLOCK = Text("the instrument's clock")
EVENT = Text("the event header")


@dataclass
class Facts:
    """Each list holds what the sources say, the most trustworthy first. A day without its time is a ``date``."""

    times: list[tuple[Text, dt.date]] = field(default_factory=list)
    positions: list[tuple[Text, float, float]] = field(default_factory=list)
    stations: list[str] = field(default_factory=list)
    remarks: list[Text] = field(default_factory=list)

    def add_station(self, name: str | None) -> None:
        if name and not _NOT_GIVEN.fullmatch(name.strip()):
            self.stations.append(name.strip())

    def add_degrees(self, source: Text, latitude: float, longitude: float) -> None:
        """Headers write 0 and 0, or −99, for none."""
        if abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude or longitude):
            self.positions.append((source, latitude, longitude))

    def add_position(self, source: Text, latitude: str | None, longitude: str | None) -> None:
        given = [
            text for text in (latitude, longitude) if text and not _NOT_GIVEN.fullmatch(text.strip("NSEW "))
        ]
        if not given:
            return
        north, east = degrees(latitude or "", "NS"), degrees(longitude or "", "EWO")
        if not (abs(north) <= 90 and abs(east) <= 180):
            self.remarks.append(wording.POSITION_UNREADABLE.format(text=" ".join(given)[:60]))
        elif east > 0 and not re.search("[E+]", str(longitude).upper()):
            if not self.positions:
                self.remarks.append(wording.NO_HEMISPHERE.format(text=longitude))
        else:
            self.add_degrees(source, north, east)

    @property
    def when(self) -> dt.date | None:
        """The first time; a day alone takes its time from the first source that agrees on the day."""
        if not self.times:
            return None
        first = self.times[0][1]
        timed = [
            time for _, time in self.times if isinstance(time, dt.datetime) and time.date() == day_of(first)
        ]
        return timed[0] if timed else first

    def disagreements(self) -> list[Text]:
        found = []
        message = wording.SOURCES_DISAGREE
        for source, time in self.times[1:]:
            used = self.times[0][1]
            both_timed = isinstance(time, dt.datetime) and isinstance(used, dt.datetime)
            if abs(time - used) > _SAME_TIME if both_timed else day_of(time) != day_of(used):
                found.append(
                    message.format(used=used, source=self.times[0][0], other=time, other_source=source)
                )
        for source, *place in self.positions[1:]:
            first_source, *first = self.positions[0]
            if np.abs(np.subtract(place, first)).max() > _SAME_PLACE_DEGREES:
                here, there = (f"{north:.3f}, {east:.3f}" for north, east in (first, place))
                found.append(message.format(used=here, source=first_source, other=there, other_source=source))
        return list(dict.fromkeys(found))


def day_of(when: dt.date) -> dt.date:
    return when.date() if isinstance(when, dt.datetime) else when


def degrees(text: str, hemispheres: str) -> float:
    """Signed degrees, or NaN.

    >>> [round(degrees(text, "EWO"), 3) for text in ("061 30.00 W", "W 61°30'36", "-61,5", "6130.00 W", "61 75 W")]
    [-61.5, -61.51, -61.5, -61.5, nan]
    """
    found = _DEGREES.fullmatch(
        re.sub(
            r"DEG\w*|MIN\w*|ORTH|OUTH|EST\b|AST|ORD|UEST|\.$", " ", text[:80].upper().replace("OUEST", "W")
        ).strip()
    )
    if not found or (found["before"] or found["after"] or hemispheres[0]) not in hemispheres:
        return np.nan
    parts = [float(part.replace(",", ".")) for part in re.findall(r"\d+(?:[.,]\d*)?", found["parts"])]
    if len(parts) == 1 and parts[0] > 360:  # degrees and minutes run together, as a GPS sends them
        parts = list(divmod(parts[0], 100))
    if len(parts) > 3 or any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return np.nan
    size = sum(part / 60**place for place, part in enumerate(parts))
    is_negative = found["minus"] or (found["before"] or found["after"]) in ("S", "W", "O")
    return -size if is_negative else size


def moments(text: str) -> list[dt.date]:
    """What a date, with or without its time, can mean: one reading, several, or none."""
    text = re.sub(r"\[.*|\(.*|\b(UTC|GMT|TU)\b", "", text[:100], flags=re.I).strip(" ,")
    # Old software counts years from 1900, so 2019 is 119.
    text = re.sub(r"(?<=[\d,] )(1[0-9]{2})(?= +\d\d?:)", lambda year: str(1900 + int(year[1])), text)
    found = sorted(set(readings(text).values())) if not re.fullmatch(r"[\d.,]{1,7}", text) else []
    has_time = re.search(r"\d ?[:h]", text)
    return [moment if has_time else moment.date() for moment in found]
