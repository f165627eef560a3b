"""The cells of one column as values of its kind."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from numbers import Real
from typing import get_args

from tep_index.errors import SETTINGS, refusal
from tep_index.records.formats.dates import DateColumn, parse_time
from tep_index.records.formats.numbers import CellError, parse_number
from tep_index.records.formats.units import factor_for, has_a_unit, known_units
from tep_index.records.layouts import wording
from tep_index.records.layouts.columns import SIDES, Column
from tep_index.records.log import Log
from tep_index.settings.reading import TableName

_DAYS_1900_TO_1904 = 1462
_LARGEST_DAY_COUNT = 100_000  # a larger number is a date written as 20190612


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


def unit_factor(
    column: Column, table: str, in_settings: str | None, in_file: str | None, file: str, log: Log
) -> float:
    """What brings a column to its own unit. The settings' unit wins over the file's, and any conversion is noted."""
    name = table if re.fullmatch(r"age\d+", column.name) else column.name  # a table by age has one unit
    choices, unit = known_units(name) or wording.NO_OTHER_UNIT, in_settings or in_file
    if unit is None or (in_settings is None and not has_a_unit(name)):
        if column.factor != 1:
            log.notes.append(
                wording.DFO_UNIT.format(file=file, column=column.aliases[0], factor=column.factor)
            )
        return column.factor
    factor = factor_for(name, unit)
    if factor is None and in_settings:
        message = wording.UNKNOWN_UNIT.format(table=table, column=column.name, unit=unit, choices=choices)
        raise refusal(SETTINGS, message)
    if factor is None:
        words = wording.UNIT_UNKNOWN_OR_SET if table in get_args(TableName) else wording.UNIT_IN_FILE_UNKNOWN
        message = words.format(unit=unit[:40], choices=choices, table=table, column=column.name)
        raise refusal(file, message, column=log.headers[file][column.name])
    if in_settings and in_file and factor_for(name, in_file) != factor:
        log.notes.append(
            wording.UNIT_OVERRULED.format(file=file, column=name, unit=in_file[:40], setting=in_settings)
        )
    if factor != 1:
        log.notes.append(wording.CONVERTED.format(file=file, column=name, unit=unit, factor=factor))
    return factor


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
