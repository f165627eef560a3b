"""Dates and times of day as people and spreadsheets write them, in English or French."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import lru_cache
from numbers import Real

from tep_index.records.formats import wording
from tep_index.records.formats.names import plain
from tep_index.records.formats.numbers import CellError

ORDERS = ("ymd", "dmy", "mdy")
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
)
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday lundi mardi mercredi jeudi vendredi "
    "samedi dimanche"
)
_FILLERS = {"le", "of", *_WEEKDAYS.split(), *(day[:3] for day in _WEEKDAYS.split())} - {"mar"}
_CLOCK = r"(\d{1,2}) ?(?:[:h] ?(\d{2})(?::(\d{2})(?:[.,]\d+)?)?|h) ?(?:([ap])\.? ?m\.?)? ?(?:z|utc|\+00:?00)?"
_TIME = re.compile(_CLOCK, re.I | re.A)
_ENDS_IN_TIME = re.compile(rf"(?:[ ,]+(?:à |at )?|(?<=\d)T)(?P<time>{_CLOCK})$", re.I | re.A)
_EXCEL_EPOCH = dt.datetime(1899, 12, 30)


@lru_cache(maxsize=256)
def _month(word: str) -> int | None:
    months = {i for names in _MONTH_NAMES for i, name in enumerate(names.split(), 1) if name.startswith(word)}
    return months.pop() if len(word) >= 3 and len(months) == 1 else None


def _date(year: str, month: str, day: str) -> dt.datetime | None:
    if not (year.isdigit() and day.isdigit()) or len(year) not in (2, 4) or len(day) > 2:
        return None
    full_year = int(year) if len(year) == 4 else int(year) + (1900 if int(year) >= 60 else 2000)
    number = (int(month) if len(month) <= 2 else None) if month.isdigit() else _month(month)
    try:
        return dt.datetime(full_year, number or 0, int(day)) if 1800 <= full_year <= 2200 else None
    except ValueError:
        return None


def _parts_of_a_date(text: str) -> list[str]:
    """Its numbers and its words, without weekdays and the like; none if it has marks that no date has."""
    if re.fullmatch(r"\d{8}", text, re.A):
        return [text[:4], text[4:6], text[6:]]
    text = re.sub(r"(?<=\d)(er|st|nd|rd|th)\b", "", text.lower())
    if not re.fullmatch(r"(?:[0-9]|[^\W\d_]|[ ,./\-\u0300-\u036f])+", text):
        return []
    parts = [plain(part) for part in re.findall(r"[0-9]+|[^0-9 ,./-]+", text)]
    return [part for part in parts if part not in _FILLERS]


def readings(cell: object) -> dict[str, dt.datetime]:
    """What the cell means under each order in which it is a date; an unmistakable one is so under all."""
    if isinstance(cell, dt.date):
        time = cell.time() if isinstance(cell, dt.datetime) else dt.time()
        return dict.fromkeys(ORDERS, dt.datetime.combine(cell, time)) if 1800 <= cell.year <= 2200 else {}
    text = re.sub(r"\s+", " ", f"{cell:.12g}" if isinstance(cell, Real) else str(cell))
    is_day_count = re.fullmatch(r"[2-5]\d{4}([.,]\d+)?", text, re.A) and int(text[:5]) > 25_000
    if is_day_count:  # as a spreadsheet stores a date
        return dict.fromkeys(ORDERS, _EXCEL_EPOCH + dt.timedelta(float(text.replace(",", "."))))
    clock = dt.timedelta()
    if tail := _ENDS_IN_TIME.search(text):
        try:
            text, clock = text[: tail.start()], dt.timedelta(hours=parse_time(tail["time"], False))
        except CellError:
            return {}
    parts = _parts_of_a_date(text)
    if len(parts) != 3:
        return {}
    dates = {order: _date(*(parts[order.index(key)] for key in "ymd")) for order in ORDERS}
    found = {order: date + clock for order, date in dates.items() if date}
    named = not all(part.isdigit() for part in parts)
    if len(found) == 1 and (len(parts[0]) == 4 or named and len(parts[2]) == 4):
        return dict.fromkeys(ORDERS, *found.values())
    return found


class DateColumn:
    """Reads the dates of one column, all in the one order that fits the most of them."""

    def __init__(self, cells: Iterable[object], order: str | None) -> None:
        self.readings = {cell: readings(cell) for cell in cells if cell is not None}
        fits = {name: sum(name in found for found in self.readings.values()) for name in ORDERS}
        self.orders = [order] if order else [name for name in ORDERS if fits[name] == max(fits.values())]

    def __call__(self, cell: object) -> dt.datetime:
        found = self.readings[cell]
        dates = {found.get(order) for order in self.orders}
        if len(dates) > 1:
            raise CellError(wording.AMBIGUOUS_DATE, cell)
        date = dates.pop()
        if date is None:
            raise CellError(wording.NOT_A_DATE, cell)
        return date


def is_hhmm(cell: object) -> bool:
    return bool(re.fullmatch(r"\d{3,4}(\.0)?", str(cell), re.A))


def parse_time(cell: object, hhmm: bool) -> float:
    """Hours since midnight. With ``hhmm``, the column holds times like 1405, so 47 is 00:47.

    >>> parse_time("2:30 PM", False), parse_time("14 h 30", False), parse_time("1430", True)
    (14.5, 14.5, 14.5)
    """
    if isinstance(cell, dt.datetime | dt.time):
        return cell.hour + cell.minute / 60 + cell.second / 3600
    if isinstance(cell, dt.timedelta) and cell.days == 0:
        return cell.total_seconds() / 3600
    text = re.sub(r"\s+", " ", str(cell))
    hour = minute = second = 99
    if hhmm and re.fullmatch(r"\d{1,4}(\.0)?", text, re.A):
        (hour, minute), second = divmod(int(float(text)), 100), 0
    elif re.fullmatch(r"0([.,]\d+)?", text, re.A):  # a spreadsheet's fraction of a day
        return round(float(text.replace(",", ".")) * 86400) / 3600
    elif clock := _TIME.fullmatch(text):
        hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
        if clock[4]:
            hour = hour % 12 + 12 * (clock[4].lower() == "p") if 1 <= hour <= 12 else 99
    if minute > 59 or second > 59 or hour * 3600 + minute * 60 + second > 86400:
        raise CellError(wording.NOT_A_TIME, cell)
    return hour + minute / 60 + second / 3600
