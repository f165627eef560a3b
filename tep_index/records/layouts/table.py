"""The one table reader: raw sheets to typed columns under their plain names."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from tep_index.errors import Fault, InputError, refusal
from tep_index.locale import join
from tep_index.records.columns_read import DATE_UNIT, ColumnRead, range_of
from tep_index.records.files import over_limit
from tep_index.records.formats.dates import is_hhmm, parse_time
from tep_index.records.formats.names import header_key
from tep_index.records.formats.numbers import CellError, evidence, meaning_of_marks
from tep_index.records.formats.sheet import Sheet, UnsavedFormula
from tep_index.records.formats.sheets import Source, read_sheets
from tep_index.records.formats.units import quantity_of
from tep_index.records.layouts import cells, wording
from tep_index.records.layouts.column_units import Unit, unit_of, unit_refusal
from tep_index.records.layouts.columns import DATE_PARTS, Column, Layout
from tep_index.records.layouts.matching import Matcher
from tep_index.records.log import Log
from tep_index.settings.reading import Read

_NUMBERS = ("number", "integer", "pass")
_DTYPES: dict[str, type | str] = {**dict.fromkeys([*_NUMBERS, "time"], float), "date": "datetime64[s]"}
_YEARS_TRACKED = {"tows": "tows", "biochem": "tows", "fish": "fish"}


class TableReader(Matcher):
    """Reads tables under the ``[read]`` settings; faults in cells go to the log and leave the value empty."""

    def __init__(
        self,
        options: Read,
        log: Log,
        stations: Sequence[str] = (),
        preset_columns: dict[str, dict[str, str]] | None = None,
    ) -> None:
        super().__init__(options)
        self.log, self.stations = log, list(stations)
        self.preset_columns = preset_columns or {}

    def read(self, source: Source, layout: Layout, label: str | None = None) -> pd.DataFrame:
        return self.tables(self.sheets(source, layout, label=label), layout)

    def sheets(self, source: Source, *layouts: Layout, label: str | None = None) -> list[Sheet]:
        known = set().union(*map(self.known_names, layouts))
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
            raise InputError(self.faults_of_missing(sheet, layout))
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

    def typed(self, sheet: Sheet, layout: Layout, note_unused: bool = True) -> pd.DataFrame:
        """Every column of the layout (empty where the sheet lacks it), with ``file`` and ``row``."""
        return self.with_every_column(self.columns_found(sheet, layout, note_unused), layout)

    def with_every_column(self, table: pd.DataFrame, layout: Layout) -> pd.DataFrame:
        """The columns that were found, among all those of the layout."""
        kept = [column for column in layout.columns if not column.is_part_of_a_date]
        for column in kept:
            if column.name not in table:
                table[column.name] = np.full(len(table), None).astype(_DTYPES.get(column.kind, object))
        table = table[["file", "row", *(column.name for column in kept)]]
        if kind := _YEARS_TRACKED.get(layout.table):
            year = table.date.dt.year.fillna(table.get("year", np.nan))
            self.log.years_read.setdefault(kind, []).append(table[["file", "row"]].assign(year=year))
        return table

    def columns_found(self, sheet: Sheet, layout: Layout, note_unused: bool = True) -> pd.DataFrame:
        """Those of the layout's columns that the sheet has, in their own units, with ``file`` and ``row``."""
        if len(sheet.rows) > layout.most_rows:
            raise over_limit(sheet.name, layout.most_rows, "rows")
        found, log = self.match(sheet, layout), self.log
        log.rows_read[sheet.name] = log.rows_read.get(sheet.name, 0) + len(sheet.rows)
        log.headers[sheet.name] = {name: sheet.header[position] for name, position in found.items()}
        if note_unused:
            self._note_what_is_idle(sheet, layout, found)
        columns = [column for column in layout.columns if column.name in found]
        units = self._units(sheet, layout, columns, found)

        # Each distinct cell is read once; its code puts it back in every row that has it.
        distinct = {column.name: cells.distinct_cells(sheet, found[column.name]) for column in columns}
        marks = {each.name: evidence(distinct[each.name][1]) for each in columns if each.kind in _NUMBERS}
        in_table = set().union(*marks.values())
        table: dict[str, object] = {"file": sheet.name, "row": sheet.rows}
        read = {at: ColumnRead(sheet.name, header) for at, header in enumerate(sheet.header) if header}
        for column in columns:
            (codes, raw), unit, position = distinct[column.name], units[column.name], found[column.name]
            own_marks = marks.get(column.name, set())
            is_decimal = meaning_of_marks(own_marks, in_table, self.options.decimal, sheet.delimiter)
            parse = self._parser(column, raw, sheet, unit.factor, is_decimal)
            parsed = self._parsed(raw, codes, parse, sheet, column)
            values = table[column.name] = np.array([*parsed, None], _DTYPES.get(column.kind, object))[codes]
            _refuse_shares_called_percent(values, unit, sheet.name, sheet.header[position], column, layout)
            factor = unit.factor if unit.source else np.nan
            read[position] = ColumnRead(
                sheet.name,
                sheet.header[position],
                column.name,
                unit.name,
                unit.source,
                factor,
                *range_of(values),
            )
        log.columns_read += [each for _, each in sorted(read.items()) if each.column or note_unused]
        return self._with_dates_in_parts(pd.DataFrame(table), sheet.name)

    def _units(
        self, sheet: Sheet, layout: Layout, columns: list[Column], found: dict[str, int]
    ) -> dict[str, Unit]:
        """That of each column. All those that cannot be told are refused at once."""
        units, named = {}, self.users_names(layout)
        faults: list[Fault] = []
        for column in columns:
            units[column.name] = Unit({"date": DATE_UNIT, "time": "h"}.get(column.kind, ""), "")
            if column.kind in ("number", "integer"):
                position, in_settings = found[column.name], self.users_units(layout).get(column.name)
                is_named = header_key(named.get(column.name, "")) == header_key(sheet.header[position])
                try:
                    units[column.name] = unit_of(
                        sheet, position, column, layout.table, in_settings, is_named, self.log
                    )
                except InputError as error:
                    faults += error.faults
        if faults:
            raise InputError(faults)
        return units

    def _with_dates_in_parts(self, table: pd.DataFrame, file: str) -> pd.DataFrame:
        """A row that has no date takes that of its year, month and day."""
        if not set(DATE_PARTS) <= set(table):
            return table
        headers = self.log.headers[file]
        headers.setdefault("date", headers["day_of_month"])
        given = table.get("date", pd.Series(pd.NaT, table.index, _DTYPES["date"]))
        parts = table.loc[given.isna(), list(DATE_PARTS)].dropna().set_axis(["year", "month", "day"], axis=1)
        if parts.empty:
            return table.assign(date=given)
        dates = pd.to_datetime(parts, errors="coerce").where(parts.month.le(12) & parts.day.between(1, 31))
        for record in table.loc[dates.index[dates.isna()]].to_dict("records"):
            self.log.fault(record, "day_of_month", "unreadable", wording.NO_SUCH_DAY.format(**record))
        return table.assign(date=given.fillna(dates).astype(_DTYPES["date"]))

    def _note_what_is_idle(self, sheet: Sheet, layout: Layout, found: dict[str, int]) -> None:
        """The headers that are not used, and the settings that name no header."""
        unused = [header for at, header in enumerate(sheet.header) if at not in found.values()]
        if unused := [header for header in unused if header not in ("", "simulated")]:  # our own mark
            self.log.notes.append(wording.UNUSED_COLUMNS.format(file=sheet.name, names=", ".join(unused)))

        named, keys = self.users_names(layout), set(map(header_key, sheet.header))
        absent = [name for name, header in named.items() if header_key(header) not in keys]
        # Shipped settings name headers in case a file has them. Nobody asked for those.
        offered = self.preset_columns.get(layout.table, {})
        idle = [f"columns.{layout.table}.{name}" for name in absent if named[name] != offered.get(name)]
        idle += [f"units.{layout.table}.{name}" for name in self.users_units(layout) if name not in found]
        if layout.table in self.options.long and not sheet.spread_from:
            idle.append(f"long.{layout.table}")
        if idle:
            settings = join(f"read.{setting}" for setting in idle)
            self.log.notes.append(wording.NAMED_COLUMN_ABSENT.format(file=sheet.name, settings=settings))

    def station(self, cell: object) -> str:
        return cells.station_name(cell, self.stations)

    def _parser(
        self, column: Column, raw: list, sheet: Sheet, factor: float, is_decimal: dict[str, bool]
    ) -> Callable[[object], object]:
        if column.kind == "pass":
            return cells.pass_parser(self.options.passes, is_decimal)
        if column.kind in _NUMBERS:
            return cells.number_parser(column, factor, is_decimal)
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


def _refuse_shares_called_percent(
    values: np.ndarray, unit: Unit, file: str, header: str, column: Column, layout: Layout
) -> None:
    """Columns named "percent" often hold shares from 0 to 1."""
    is_percent = quantity_of(column.name) == "share" and unit.factor == 0.01
    if is_percent and unit.source != "settings" and 0 < np.fmax.reduce(values, initial=0) <= 0.01:
        raise unit_refusal(file, header, wording.PERCENT_UNDER_ONE, column, layout.table)
