"""Which header of a sheet is which column of a layout. Nothing is taken on a likeness alone."""

import re
from typing import get_args

from tep_index.errors import SETTINGS, Fault, refusal
from tep_index.locale import join
from tep_index.records.formats.headers import has_only_a_format, units_in_brackets, without_brackets, words_of
from tep_index.records.formats.names import header_key, plain
from tep_index.records.formats.sheet import Sheet
from tep_index.records.formats.units import factor_for, quantity_of
from tep_index.records.layouts import wording
from tep_index.records.layouts.cells import distinct_cells
from tep_index.records.layouts.columns import DATE_PARTS, Column, Layout
from tep_index.settings.reading import Read, TableName

# The tables that `tep init --from` knows.
PROPOSED_FOR = ("tows", "fish", "casts", "stations", "cells", "periods")
_UNIT_ENDINGS = ("_per_m2", "_m2", "_m3", "_mm", "_m", "_g", "_t", "_s", "_c")


def unit_name(column: str, table: str) -> str:
    """The name that gives a column its unit: its own, or that of its table by age, which has one unit."""
    return table if column.startswith("age") and column[3:].isdigit() else column


def is_its_own_name(header: str, column: Column) -> bool:
    return header_key(header) in map(header_key, (column.name, *column.aliases))


def _stems(column: Column) -> set[str]:
    """The column's names, with and without their units."""
    names = [column.name, *map(without_brackets, column.aliases)]
    names += [name.removesuffix(ending) for name in names for ending in _UNIT_ENDINGS]
    return set(map(header_key, names))


def _with_a_unit(header: str, column: Column, table: str, must_be_understood: bool) -> bool:
    """Whether the header is one of the column's names with a unit, as are "weight (kg)" and "tow_depth_ft"."""
    name, stems = unit_name(column.name, table), _stems(column)
    if (stem := without_brackets(header)) != header and header_key(stem) in stems:
        if not quantity_of(name):
            return has_only_a_format(header)
        units = units_in_brackets(header, name)
        return bool(units) and (all(unit.factor for unit in units) or not must_be_understood)
    if quantity_of(name) in ("", "latitude", "longitude"):  # LatDeg often has its minutes in another column
        return False
    words = words_of(header)
    for at in range(1, len(words)):
        unit = " ".join(words[at:])
        if header_key("".join(words[:at])) in stems and not unit.isdigit() and factor_for(name, unit):
            return True
    return False


class Matcher:
    """Finds the columns of a layout under the ``[read]`` settings."""

    def __init__(self, options: Read) -> None:
        self.options = options

    def users_names(self, layout: Layout) -> dict[str, str]:
        """Those of read.columns."""
        names = self.options.columns.get(layout.table, {})  # type: ignore[call-overload]
        valid = [column.name for column in layout.columns]
        for name in [*names, *self.users_units(layout)]:
            if name not in valid:
                message = wording.NO_SUCH_COLUMN.format(
                    name=name, table=layout.table, choices=", ".join(valid)
                )
                raise refusal(SETTINGS, message)
        return names

    def users_units(self, layout: Layout) -> dict[str, str]:
        return self.options.units.get(layout.table, {})  # type: ignore[call-overload]

    def known_names(self, layout: Layout) -> set[str]:
        """By which the row of the header is told, in ``plain`` form."""
        names = {plain(header) for header in self.users_names(layout).values()}
        for column in layout.columns:
            names |= {*map(plain, (column.name, *column.aliases)), *_stems(column)}
        if long := self.options.long.get(layout.table):  # type: ignore[call-overload]
            names |= set(map(plain, [*long.names_from, long.values_from]))
        return names

    def match(self, sheet: Sheet, layout: Layout) -> dict[str, int]:
        """Position in the sheet of each of the layout's columns that it has.

        Of two headers that could be one column, the one named in read.columns wins, then the column's own name, then
        its other names, and last a name with a unit.
        """
        users: dict[str, tuple[str, ...]] = {
            name: (header,) for name, header in self.users_names(layout).items()
        }
        own: dict[str, tuple[str, ...]] = {column.name: (column.name,) for column in layout.columns}
        others = {column.name: column.aliases for column in layout.columns if column.aliases}
        found: dict[str, int] = {}
        for names in [users, others, own] if layout.other_names_first else [users, own, others]:
            _add_by_name(found, sheet, names)
        for must_be_understood in (True, False):
            _add_by_name_and_unit(found, sheet, layout, must_be_understood)

        if not _needs_its_date_parts(sheet, found):
            for column in layout.columns:
                if column.is_part_of_a_date and column.name in found and column.name not in users:
                    del found[column.name]
        return dict(sorted(found.items(), key=lambda pair: pair[1]))

    def missing(self, sheet: Sheet, layout: Layout) -> list[str]:
        """The columns that the sheet lacks, of the layout's set of needs that it comes nearest to."""
        found = set(self.match(sheet, layout))
        if found >= set(DATE_PARTS):
            found.add("date")
        nearest = max(layout.required, key=lambda need: (set(need) <= found, len(set(need) & found)))
        return [name for name in nearest if name not in found]

    def faults_of_missing(self, sheet: Sheet, layout: Layout) -> list[Fault]:
        """One for each missing column. The last shows the header, and the way out."""
        names = self.missing(sheet, layout)
        if layout.table == "biochem":
            headers = [column.aliases[0] for column in layout.columns if column.name in names]
            return [Fault(sheet.name, wording.BIOCHEM_COLUMN_MISSING, None, header) for header in headers]
        can_be_named = layout.table in get_args(TableName)
        message = (wording.COLUMN_MISSING_OR_RENAMED if can_be_named else wording.COLUMN_MISSING).format(
            table=layout.table
        )
        way_out = [wording.TRY_INIT] if layout.table in PROPOSED_FOR else []
        way_out.append(wording.HEADER_HAS.format(header=", ".join(filter(None, sheet.header))[:600]))
        messages = [message] * (len(names) - 1) + [join([message, *way_out], " ")]
        return [Fault(sheet.name, each, None, name) for each, name in zip(messages, names, strict=True)]


def _needs_its_date_parts(sheet: Sheet, found: dict[str, int]) -> bool:
    """A "day" is one of the month only beside a month and a year. Beside a date, the three can only fill its gaps."""
    if not found.keys() >= set(DATE_PARTS):
        return False
    if "date" not in found:
        return True
    codes, dates = distinct_cells(sheet, found["date"])
    months = distinct_cells(sheet, found["month_of_year"])[1]
    has_gaps = (codes < 0).any() or None in dates
    return has_gaps and not any(re.search("[a-z]", str(month), re.I) for month in months if month is not None)


def _add_by_name(found: dict[str, int], sheet: Sheet, names: dict[str, tuple[str, ...]]) -> None:
    keys = [header_key(header) for header in sheet.header]
    for name, wanted in names.items():
        wanted_keys = set(map(header_key, wanted))
        alike = [at for at, key in enumerate(keys) if key in wanted_keys and at not in found.values()]
        if len(wanted) == 1:  # "age" is the column age, even beside "Age"
            alike = [at for at in alike if sheet.header[at] == wanted[0]] or alike
        if name in found or not alike:
            continue
        if len(alike) > 1:
            first, second = sheet.header[alike[0]], sheet.header[alike[1]]
            message = wording.TWO_COLUMNS.format(first=first, second=second, name=name)
            raise refusal(sheet.name, message, column=second)
        found[name] = alike[0]


def _add_by_name_and_unit(
    found: dict[str, int], sheet: Sheet, layout: Layout, must_be_understood: bool
) -> None:
    """A column that several headers could be, as "Lat (deg)" and "Lat (min)", takes none of them."""
    keys = [header_key(without_brackets(header)) for header in sheet.header]
    for column in layout.columns:
        if column.name in found:
            continue
        stems = tuple(_stems(column))
        near = [at for at, key in enumerate(keys) if key.startswith(stems) and at not in found.values()]
        fitting = [
            at for at in near if _with_a_unit(sheet.header[at], column, layout.table, must_be_understood)
        ]
        rivals = [at for at in near if _with_a_unit(sheet.header[at], column, layout.table, False)]
        is_an_angle = quantity_of(column.name) in ("latitude", "longitude")
        if len(fitting) == 1 and not (is_an_angle and len(rivals) > 1):
            found[column.name] = fitting[0]
