"""The one table reader: raw sheets to typed columns under their plain names."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import get_args

import numpy as np
import pandas as pd

from tep_index.errors import SETTINGS, Fault, InputError, refusal
from tep_index.locale import join
from tep_index.records.files import over_limit
from tep_index.records.formats.dates import is_hhmm, parse_time
from tep_index.records.formats.names import header_key, plain
from tep_index.records.formats.numbers import CellError, evidence, meaning_of_marks, tidy
from tep_index.records.formats.sheet import Sheet, UnsavedFormula
from tep_index.records.formats.sheets import Source, read_sheets
from tep_index.records.layouts import cells, wording
from tep_index.records.layouts.columns import Column, Layout
from tep_index.records.log import Log
from tep_index.settings.reading import Read, TableName

_DTYPES: dict[str, type | str] = {"number": float, "integer": float, "time": float, "date": "datetime64[s]"}
_YEARS_TRACKED = {"tows": "tows", "biochem": "tows", "fish": "fish"}


def _distinct_cells(sheet: Sheet, position: int | None) -> tuple[np.ndarray, list]:
    """A code for each row, −1 if it is empty, and the cell of each code."""
    if position is None:
        return np.full(len(sheet.rows), -1), []
    try:
        codes, distinct = pd.factorize(sheet.column(position))
    except TypeError as error:
        raise refusal(sheet.name, wording.CELLS_HOLD_LISTS, column=sheet.header[position]) from error
    return codes, [tidy(cell) for cell in distinct]


class TableReader:
    """Reads tables under the ``[read]`` settings; faults in cells go to the log and leave the value empty."""

    def __init__(
        self,
        options: Read,
        log: Log,
        stations: Sequence[str] = (),
        preset_columns: dict[str, dict[str, str]] | None = None,
    ) -> None:
        self.options, self.log, self.stations = options, log, list(stations)
        self.preset_columns = preset_columns or {}

    def read(self, source: Source, layout: Layout, label: str | None = None) -> pd.DataFrame:
        return self.tables(self.sheets(source, layout, label=label), layout)

    def sheets(self, source: Source, *layouts: Layout, label: str | None = None) -> list[Sheet]:
        known = {plain(header) for layout in layouts for _, header in self._names(layout)}
        table = layouts[0].table
        chosen = self.options.objects.get(table, [])  # type: ignore[call-overload]
        most_rows = layouts[0].most_rows
        return read_sheets(
            source, label or table, known.__contains__, self.options, self.log, chosen, most_rows
        )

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
        if len(usable) > 1 and usable[0].is_r_frame:  # one is often a copy or a part of another
            table = "tows" if layout.table == "biochem" else layout.table
            message = wording.WHICH_FRAME.format(
                titles=join(sheet.title for sheet in usable), table=table, first=usable[0].title
            )
            raise refusal(usable[0].name.removesuffix(f" [{usable[0].title}]"), message)
        self.note_unread(sheets, usable)
        return usable

    def note_unread(self, sheets: list[Sheet], read: list[Sheet]) -> None:
        names = {sheet.name for sheet in read}
        self.log.notes += [
            wording.UNUSED_SHEET.format(file=sheet.name) for sheet in sheets if sheet.name not in names
        ]

    def match(self, sheet: Sheet, layout: Layout) -> dict[str, int]:
        """Position in the sheet of each of the layout's columns that it has.

        Of two headers that could be one column, the one named in read.columns wins, then the column's own name.
        """
        found: dict[str, int] = {}
        keys = [header_key(header) for header in sheet.header]
        for names in self._names_by_rank(layout):
            for name, wanted in names.items():
                wanted_keys = set(map(header_key, wanted))
                alike = [at for at, key in enumerate(keys) if key in wanted_keys and at not in found.values()]
                if len(wanted) == 1:  # "age" is the column age, even beside "Age"
                    alike = [at for at in alike if sheet.header[at] == wanted[0]] or alike
                if name in found or not alike:
                    continue
                if len(alike) > 1:
                    first, second = sheet.header[alike[0]], sheet.header[alike[1]]
                    raise refusal(
                        sheet.name,
                        wording.TWO_COLUMNS.format(first=first, second=second, name=name),
                        column=second,
                    )
                found[name] = alike[0]
        return dict(sorted(found.items(), key=lambda pair: pair[1]))

    def missing(self, sheet: Sheet, layout: Layout) -> list[str]:
        found = self.match(sheet, layout)
        nearest = max(
            layout.required, key=lambda need: (set(need) <= set(found), len(set(need) & set(found)))
        )
        return [name for name in nearest if name not in found]

    def typed(self, sheet: Sheet, layout: Layout, note_unused: bool = True) -> pd.DataFrame:
        """Every column of the layout (empty where the sheet lacks it), with ``file`` and ``row``."""
        if len(sheet.rows) > layout.most_rows:
            raise over_limit(sheet.name, layout.most_rows, "rows")
        found, log = self.match(sheet, layout), self.log
        log.rows_read[sheet.name] = log.rows_read.get(sheet.name, 0) + len(sheet.rows)
        log.headers[sheet.name] = {name: sheet.header[position] for name, position in found.items()}
        unused = [header for i, header in enumerate(sheet.header) if header and i not in found.values()]
        unused = [header for header in unused if header != "simulated"]  # our own mark
        if unused and note_unused:
            log.notes.append(wording.UNUSED_COLUMNS.format(file=sheet.name, names=", ".join(unused)))

        if note_unused:
            self._note_idle_settings(sheet, layout, found)
        # Each distinct cell is read once; its code puts it back in every row that has it.
        distinct = {column.name: _distinct_cells(sheet, found.get(column.name)) for column in layout.columns}
        marks = {
            c.name: evidence(distinct[c.name][1]) for c in layout.columns if c.kind in ("number", "integer")
        }
        in_table = set().union(*marks.values())
        table: dict[str, object] = {"file": sheet.name, "row": sheet.rows}
        for column in layout.columns:
            codes, raw = distinct[column.name]
            if column.name in marks:
                is_decimal = meaning_of_marks(
                    marks[column.name], in_table, self.options.decimal, sheet.delimiter
                )
                in_settings = self.options.units.get(layout.table, {}).get(column.name)  # type: ignore[call-overload]
                in_file = sheet.units.get(found.get(column.name, -1))
                factor = 1.0
                if column.name in found:
                    factor = cells.unit_factor(column, layout.table, in_settings, in_file, sheet.name, log)
                parse: Callable[[object], object] = cells.number_parser(column, factor, is_decimal)
            else:
                parse = self._parser(column, raw, sheet)
            values = self._parsed(raw, codes, parse, sheet, column)
            table[column.name] = np.array([*values, None], _DTYPES.get(column.kind, object))[codes]
        typed = pd.DataFrame(table)
        if kind := _YEARS_TRACKED.get(layout.table):
            year = typed.date.dt.year.fillna(typed.get("year", np.nan))
            log.years_read.setdefault(kind, []).append(typed[["file", "row"]].assign(year=year))
        return typed

    def _note_idle_settings(self, sheet: Sheet, layout: Layout, found: dict[str, int]) -> None:
        named = self.options.columns.get(layout.table, {})  # type: ignore[call-overload]
        units = self.options.units.get(layout.table, {})  # type: ignore[call-overload]
        keys = set(map(header_key, sheet.header))
        absent = [name for name, header in named.items() if header_key(header) not in keys]
        # Shipped settings name headers in case a file has them. Nobody asked for those.
        offered = self.preset_columns.get(layout.table, {})
        idle = [f"columns.{layout.table}.{name}" for name in absent if named[name] != offered.get(name)]
        idle += [f"units.{layout.table}.{name}" for name in units if name not in found]
        if idle:
            settings = join(f"read.{setting}" for setting in idle)
            self.log.notes.append(wording.NAMED_COLUMN_ABSENT.format(file=sheet.name, settings=settings))

    def station(self, cell: object) -> str:
        return cells.station_name(cell, self.stations)

    def _parser(self, column: Column, raw: list, sheet: Sheet) -> Callable[[object], object]:
        if column.kind == "date":
            return cells.date_parser(raw, self.options.date_order, sheet.counts_days_from_1904)
        if column.kind == "time":
            return partial(parse_time, hhmm=any(map(is_hhmm, raw)))
        return self.station if column.kind == "station" else cells.TEXT_PARSERS[column.kind]

    def _parsed(self, raw: list, codes: np.ndarray, parse: Callable, sheet: Sheet, column: Column) -> list:
        values = []
        for code, cell in enumerate(raw):
            try:
                if isinstance(cell, UnsavedFormula):
                    raise CellError(wording.FORMULA_UNSAVED, cell)
                values.append(None if cell is None else parse(cell))
            except CellError as error:
                values.append(None)
                for row in sheet.rows[codes == code]:
                    self.log.fault({"file": sheet.name, "row": row}, column.name, "unreadable", error.message)
        return values

    def _names_by_rank(self, layout: Layout) -> list[dict[str, tuple[str, ...]]]:
        """The headers of each column: the user's, then its own name, then its other names."""
        users = self.options.columns.get(layout.table, {})  # type: ignore[call-overload]
        valid = [column.name for column in layout.columns]
        for name in [*users, *self.options.units.get(layout.table, {})]:  # type: ignore[call-overload]
            if name not in valid:
                raise refusal(
                    SETTINGS,
                    wording.NO_SUCH_COLUMN.format(name=name, table=layout.table, choices=", ".join(valid)),
                )
        own: dict[str, tuple[str, ...]] = {name: (name,) for name in valid}
        others = {column.name: column.aliases for column in layout.columns if column.aliases}
        ranks = [others, own] if layout.other_names_first else [own, others]
        return [{name: (header,) for name, header in users.items()}, *ranks]

    def _names(self, layout: Layout) -> list[tuple[str, str]]:
        ranks = self._names_by_rank(layout)
        return [(name, header) for rank in ranks for name, headers in rank.items() for header in headers]

    def _absent(self, sheet: Sheet, layout: Layout, name: str) -> Fault:
        if layout.table == "biochem":
            alias = next(column.aliases[0] for column in layout.columns if column.name == name)
            return Fault(sheet.name, wording.BIOCHEM_COLUMN_MISSING, None, alias)
        message = (
            wording.COLUMN_MISSING_OR_RENAMED
            if layout.table in get_args(TableName)
            else wording.COLUMN_MISSING
        )
        header = ", ".join(filter(None, sheet.header))[:300]
        return Fault(sheet.name, message.format(table=layout.table, header=header), None, name)
