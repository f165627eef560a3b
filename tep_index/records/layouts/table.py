"""The one table reader: raw sheets to typed columns under their plain names."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from tep_index.errors import SETTINGS, Fault, InputError, refusal
from tep_index.records.formats.dates import DateColumn, is_hhmm, parse_time
from tep_index.records.formats.numbers import CellError, evidence, meaning_of_marks, parse_number, tidy
from tep_index.records.formats.sheets import Sheet, Source, plain, read_sheets
from tep_index.records.layouts import wording
from tep_index.records.layouts.columns import UNITS, Column, Layout
from tep_index.records.log import Log
from tep_index.settings.survey import Read


class TableReader:
    """Reads tables under the ``[read]`` settings; faults in cells go to the log and leave the value empty."""

    def __init__(self, options: Read, log: Log, stations: Sequence[str] = ()) -> None:
        self.options, self.log, self.stations = options, log, list(stations)

    def read(self, source: Source, layout: Layout, label: str | None = None) -> pd.DataFrame:
        return self.tables(self.sheets(source, layout, label=label), layout)

    def sheets(self, source: Source, *layouts: Layout, label: str | None = None) -> list[Sheet]:
        known = {key for layout in layouts for key in self._names(layout)}
        return read_sheets(source, label or layouts[0].table, known.__contains__, self.options, self.log)

    def tables(self, sheets: list[Sheet], layout: Layout, note_unused: bool = True) -> pd.DataFrame:
        """The rows of every sheet that has the layout's columns."""
        return pd.concat(
            [self.typed(sheet, layout, note_unused) for sheet in self.usable(sheets, layout)],
            ignore_index=True,
        )

    def usable(self, sheets: list[Sheet], layout: Layout) -> list[Sheet]:
        """The sheets that have the layout's columns; an error if there is none."""
        usable = [sheet for sheet in sheets if not self.missing(sheet, layout)]
        if not usable:
            sheet = min(sheets, key=lambda s: len(self.missing(s, layout)))
            if self.match(sheet, layout):
                self.typed(sheet, layout)  # so that the faults of the other columns come in the same run
            raise InputError(self._absent(sheet, layout, name) for name in self.missing(sheet, layout))
        self.note_unread(sheets, usable)
        return usable

    def note_unread(self, sheets: list[Sheet], read: list[Sheet]) -> None:
        names = {sheet.name for sheet in read}
        self.log.notes += [
            wording.UNUSED_SHEET.format(file=sheet.name) for sheet in sheets if sheet.name not in names
        ]

    def match(self, sheet: Sheet, layout: Layout) -> dict[str, int]:
        """Position in the sheet of each of the layout's columns that it has."""
        names, found = self._names(layout), dict[str, int]()
        for position, header in enumerate(sheet.header):
            name = names.get(plain(header))
            if name in found:
                message = wording.TWO_COLUMNS.format(
                    first=sheet.header[found[name]], second=header, name=name
                )
                raise refusal(sheet.name, message, column=header)
            if name:
                found[name] = position
        return found

    def missing(self, sheet: Sheet, layout: Layout) -> list[str]:
        found = self.match(sheet, layout)
        nearest = max(
            layout.required, key=lambda need: (set(need) <= set(found), len(set(need) & set(found)))
        )
        return [name for name in nearest if name not in found]

    def typed(self, sheet: Sheet, layout: Layout, note_unused: bool = True) -> pd.DataFrame:
        """Every column of the layout (empty where the sheet lacks it), with ``file`` and ``row``."""
        found, log = self.match(sheet, layout), self.log
        log.rows_read[sheet.name] = log.rows_read.get(sheet.name, 0) + len(sheet.rows)
        log.headers[sheet.name] = {name: sheet.header[position] for name, position in found.items()}
        unused = [header for i, header in enumerate(sheet.header) if header and i not in found.values()]
        if unused and note_unused:
            log.notes.append(wording.UNUSED_COLUMNS.format(file=sheet.name, names=", ".join(unused)))

        cells: dict[str, tuple[np.ndarray, list]] = {}
        for column in layout.columns:
            raw = (
                sheet.columns[found[column.name]] if column.name in found else np.full(len(sheet.rows), None)
            )
            try:
                codes, distinct = pd.factorize(raw)
            except TypeError as error:
                raise refusal(sheet.name, wording.CELLS_HOLD_LISTS, column=column.name) from error
            cells[column.name] = codes, [tidy(cell) for cell in distinct]
        marks = {
            c.name: evidence(cells[c.name][1]) for c in layout.columns if c.kind in ("number", "integer")
        }
        table: dict[str, Any] = {"file": sheet.name, "row": sheet.rows}
        for column in layout.columns:
            codes, distinct = cells[column.name]
            is_decimal = meaning_of_marks(
                marks.get(column.name, set()),
                set().union(*marks.values()),
                self.options.decimal,
                sheet.delimiter,
            )
            if column.name in ("latitude", "longitude"):  # never in the thousands
                is_decimal = {".": True, ",": True}
            parse, values = self._parser(column, distinct, is_decimal), []
            for code, cell in enumerate(distinct):
                try:
                    values.append(None if cell is None else parse(cell))
                except CellError as error:
                    values.append(None)
                    for row in sheet.rows[codes == code]:
                        log.fault({"file": sheet.name, "row": row}, column.name, "unreadable", error.message)
            table[column.name] = self._array(column, layout, [*values, None])[codes]
        return pd.DataFrame(table)

    def _array(self, column: Column, layout: Layout, values: list) -> np.ndarray:
        if column.kind == "date":
            return np.array(values, "datetime64[s]")
        if column.kind in ("text", "code", "id", "station"):
            return np.array(values, object)
        factor = column.factor
        if unit := self.options.units.get(layout.table, {}).get(column.name):  # type: ignore[call-overload]
            factors = UNITS.get(column.name.rpartition("_")[2], {})
            if unit not in factors:
                choice = ", ".join(factors) or wording.NO_OTHER_UNIT
                raise refusal(
                    SETTINGS,
                    wording.UNKNOWN_UNIT.format(
                        table=layout.table, column=column.name, unit=unit, choices=choice
                    ),
                )
            factor = factors[unit]
        # Rounding makes 0.2 m exactly 200 mm, which matters at a threshold.
        return np.array(values, float) if factor == 1 else np.round(np.array(values, float) * factor, 9)

    def _parser(self, column: Column, cells: list, is_decimal: dict[str, bool]) -> Callable[[Any], Any]:
        if column.kind == "date":
            return DateColumn(cells, self.options.date_order)
        if column.kind == "time":
            return partial(parse_time, hhmm=any(map(is_hhmm, cells)))
        if column.kind in ("number", "integer"):
            return partial(parse_number if column.kind == "number" else _whole, is_decimal=is_decimal)
        names = {"text": _text, "code": lambda cell: _text(cell).upper(), "id": _id, "station": self.station}
        return names[column.kind]

    def station(self, cell: Any) -> str:
        """A name is text, so 3.20 is not 3.2; but a stored number has lost its zeros and matches by value."""
        if not isinstance(cell, str | Real):
            raise CellError(wording.NOT_A_NAME, cell)
        name = _text(cell)
        if isinstance(cell, Real):
            same = [s for s in self.stations if re.fullmatch(r"\d+(\.\d+)?", s) and float(s) == float(name)]
            if len(same) > 1:
                raise CellError(wording.TWO_STATIONS, name, names=" / ".join(same))
            return same[0] if same else name
        name = re.sub(r"^(\d+),(\d+)", r"\1.\2", name)
        same = [s for s in self.stations if s.casefold() == name.casefold()]
        return same[0] if len(same) == 1 else name

    def _names(self, layout: Layout) -> dict[str, str]:
        own = self.options.columns.get(layout.table, {})  # type: ignore[call-overload]
        valid = [column.name for column in layout.columns]
        for name in [*own, *self.options.units.get(layout.table, {})]:  # type: ignore[call-overload]
            if name not in valid:
                raise refusal(
                    SETTINGS,
                    wording.NO_SUCH_COLUMN.format(name=name, table=layout.table, choices=", ".join(valid)),
                )
        names = {plain(alias): c.name for c in layout.columns for alias in (c.name, *c.aliases)}
        return names | {plain(header): name for name, header in own.items()}

    def _absent(self, sheet: Sheet, layout: Layout, name: str) -> Fault:
        if layout.table == "biochem":
            alias = next(column.aliases[0] for column in layout.columns if column.name == name)
            return Fault(sheet.name, wording.BIOCHEM_COLUMN_MISSING, None, alias)
        mappable = layout.table in ("tows", "fish", "casts", "curves", "stations")
        message = wording.COLUMN_MISSING
        if mappable:
            message = wording.COLUMN_MISSING_OR_RENAMED
        header = ", ".join(filter(None, sheet.header))[:300]
        return Fault(sheet.name, message.format(table=layout.table, header=header), None, name)


def _text(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, Real) else str(cell)


def _id(cell: Any) -> str:
    """A serial number without the formatting that a spreadsheet gave it; any other label as it is.

    >>> [_id(cell) for cell in ("63 765", "63,765", "63765.0", 63765.0, "A-1.0")]
    ['63765', '63765', '63765', '63765', 'A-1.0']
    """
    number = re.fullmatch(r"(\d{1,3}(?:[\s.,]\d{3})+|\d+)(?:[.,]0{1,2})?", _text(cell))
    return re.sub(r"\D", "", number[1]) if number else _text(cell)


def _whole(cell: Any, is_decimal: dict[str, bool]) -> float:
    value = parse_number(cell, is_decimal)
    if not value.is_integer() or abs(value) > 1e9:
        raise CellError(wording.NOT_WHOLE, cell)
    return value
