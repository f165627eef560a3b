"""The cells of one column as values of its kind."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from numbers import Real

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.records.formats.dates import DateColumn, parse_time
from tep_index.records.formats.numbers import CellError, parse_number, tidy
from tep_index.records.formats.sheet import Sheet
from tep_index.records.layouts import wording
from tep_index.records.layouts.columns import SIDES, Column

_DAYS_1900_TO_1904 = 1462
_LARGEST_DAY_COUNT = 100_000  # a larger number is a date written as 20190612


def distinct_cells(sheet: Sheet, position: int) -> tuple[np.ndarray, list]:
    """A code for each row, −1 if it is empty, and the cell of each code."""
    try:
        codes, distinct = pd.factorize(sheet.column(position))
    except TypeError as error:
        raise refusal(sheet.name, wording.CELLS_HOLD_LISTS, column=sheet.header[position]) from error
    return codes, [tidy(cell) for cell in distinct]


def station_name(cell: object, stations: Sequence[str]) -> str:
    """A name is text, so 3.20 is not 3.2; but a stored number has lost its zeros and matches by value.

    >>> [station_name(cell, ["3.2", "8.7"]) for cell in ("3.20", 3.2, "3,2", "8.699999999999999")]
    ['3.20', '3.2', '3.2', '8.7']
    """
    if not isinstance(cell, str | Real):
        raise CellError(wording.NOT_A_NAME, cell)
    name = re.sub(r"^(\d+),(\d+)", r"\1.\2", _text(cell))
    has_rounding_error = re.fullmatch(r"\d+\.\d{6,}", name, re.A)
    if has_rounding_error:
        name = f"{float(name):.6g}"
    if isinstance(cell, Real) or has_rounding_error:
        same = [s for s in stations if re.fullmatch(r"\d+(\.\d+)?", s, re.A) and float(s) == float(name)]
        if len(same) > 1:
            raise CellError(wording.TWO_STATIONS, name, names=" / ".join(same))
    else:
        same = [station for station in stations if station.casefold() == name.casefold()]
    return same[0] if len(same) == 1 else name


def pass_parser(codes: dict[str, int], is_decimal: dict[str, bool]) -> Callable[[object], float]:
    """A pass is one of the ``codes``, or else a whole number."""
    by_code = {code.casefold(): number for code, number in codes.items()}
    as_a_number = number_parser(Column("pass", "integer"), 1, is_decimal)

    def parse(cell: object) -> float:
        if _text(cell).casefold() in by_code:
            return by_code[_text(cell).casefold()]
        if re.search("[a-z]", str(cell), re.I):
            raise CellError(wording.UNKNOWN_PASS, cell)
        return as_a_number(cell)

    return parse


def date_parser(
    cells: list, order: str | None, counts_days_from_1904: bool
) -> Callable[[object], dt.datetime]:
    def from_1900(cell: object) -> object:
        if counts_days_from_1904 and isinstance(cell, int | float) and cell < _LARGEST_DAY_COUNT:
            return cell + _DAYS_1900_TO_1904
        return cell

    dates = DateColumn(map(from_1900, cells), order)
    return lambda cell: dates(from_1900(cell))


def number_parser(column: Column, factor: float, is_decimal: dict[str, bool]) -> Callable[[object], float]:
    if column.name in ("latitude", "longitude", *SIDES):  # never in the thousands
        is_decimal = {".": True, ",": True}

    def parse(cell: object) -> float:
        if column.name == "duration_s" and isinstance(cell, dt.timedelta | dt.time):
            return round(3600 * parse_time(cell, False), 3)
        value = parse_number(cell, is_decimal)
        if column.kind == "integer" and (not value.is_integer() or abs(value) > 1e9):
            raise CellError(wording.NOT_WHOLE, cell)
        # Rounding makes 0.2 m exactly 200 mm, which matters at a threshold.
        return value if factor == 1 else float(f"{value * factor:.12g}")

    return parse


def _text(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _id(cell: object) -> str:
    """A serial number without the formatting that a spreadsheet gave it; any other label as it is.

    >>> [_id(cell) for cell in ("63 765", "63,765", "63765.0", 63765.0, "A-1.0")]
    ['63765', '63765', '63765', '63765', 'A-1.0']
    """
    number = re.fullmatch(r"(\d{1,3}(?:[\s.,]\d{3})+|\d+)(?:[.,]0{1,2})?", _text(cell))
    return re.sub(r"\D", "", number[1]) if number else _text(cell)


TEXT_PARSERS: dict[str, Callable[[object], str]] = {
    "text": _text,
    "code": lambda cell: _text(cell).upper(),
    "id": _id,
}
