"""The unit of one column of a file: from the settings, or else from all that the file says of it."""

from typing import NamedTuple, get_args

from tep_index.errors import SETTINGS, InputError, refusal
from tep_index.locale import Text
from tep_index.records.formats.headers import Stated, unit_in_name, units_in_brackets, units_in_header
from tep_index.records.formats.names import header_key
from tep_index.records.formats.sheet import Sheet
from tep_index.records.formats.units import (
    TIMES_A_NUMBER,
    factor_for,
    known_units,
    own_unit,
    quantity_of,
    tidied,
)
from tep_index.records.layouts import wording
from tep_index.records.layouts.columns import Column
from tep_index.records.layouts.matching import is_its_own_name, unit_name
from tep_index.records.log import Log
from tep_index.settings.reading import TableName


class Unit(NamedTuple):
    """``source`` is a key of ``UNIT_SOURCES``, and ``factor`` brings the values to the column's own unit."""

    name: str
    source: str
    factor: float = 1.0


def unit_of(
    sheet: Sheet,
    position: int,
    column: Column,
    layout_table: str,
    in_settings: str | None,
    is_named: bool,
    log: Log,
) -> Unit:
    """The settings' unit wins over the file's, and any conversion is noted. ``is_named`` is by read.columns."""
    name, header = unit_name(column.name, layout_table), sheet.header[position]
    if not quantity_of(name) and in_settings is None:
        return Unit("", "")
    stated = _stated_in(sheet, position, column, name, is_named)
    if in_settings:
        unit = _from_the_settings(in_settings, column, layout_table)
        for other in stated:
            if other.factor != unit.factor:
                note = wording.UNIT_OVERRULED
                log.notes.append(
                    note.format(file=sheet.name, column=name, unit=other.unit[:40], setting=in_settings)
                )
    elif stated:
        _refuse_unless_one(stated, sheet.name, header, column, layout_table)
        source = "unit_row" if position in sheet.units else "header"
        unit = Unit(stated[-1].unit, source, stated[-1].factor or 1.0)
    elif column.factor != 1 and header_key(header) != header_key(column.name):
        log.notes.append(wording.DFO_UNIT.format(file=sheet.name, column=header, factor=column.factor))
        return Unit({"mm": "m", "g": "kg"}[own_unit(name)], "layout", column.factor)
    else:
        return Unit(own_unit(name), "name" if is_its_own_name(header, column) else "assumed")
    if unit.factor != 1:
        log.notes.append(
            wording.CONVERTED.format(file=sheet.name, column=name, unit=unit.name, factor=unit.factor)
        )
    return unit


def _stated_in(sheet: Sheet, position: int, column: Column, name: str, is_named: bool) -> list[Stated]:
    """In the header, and then in a row of units."""
    header = sheet.header[position]
    if position in sheet.spread_from:  # whose header is the name of a taxon, with its author in brackets
        stated = units_in_header(sheet.spread_from[position], name)
        stated += [] if is_its_own_name(header, column) else unit_in_name(header, name)
    elif is_its_own_name(header, column):
        stated = []
    elif not is_named and units_in_brackets(header, name):  # what stands before them is the column's own name
        stated = units_in_brackets(header, name)
    else:
        stated = units_in_header(header, name)
        # Its own name, whose unit gives way to another, as under a row of units.
        if header.startswith(column.name):
            stated = units_in_header(header.removeprefix(column.name), name)
    if position in sheet.units:
        stated.append(Stated(sheet.units[position], factor_for(name, sheet.units[position])))
    # As data servers have it: percent_sorted, in %/100.
    if stated and tidied(stated[-1].unit).endswith("/100"):
        return stated[-1:]
    return stated


def _from_the_settings(unit: str, column: Column, table: str) -> Unit:
    name = unit_name(column.name, table)
    if (factor := factor_for(name, unit)) is None:
        choices = known_units(name) or wording.NO_OTHER_UNIT
        raise refusal(
            SETTINGS, wording.UNKNOWN_UNIT.format(table=table, column=column.name, unit=unit, choices=choices)
        )
    return Unit(unit, "settings", factor)


def _refuse_unless_one(stated: list[Stated], file: str, header: str, column: Column, table: str) -> None:
    for each in stated:
        if each.factor is None:
            choices = known_units(unit_name(column.name, table))
            words = (
                wording.UNIT_USED_BOTH_WAYS
                if TIMES_A_NUMBER.search(each.unit)
                else wording.UNIT_NOT_UNDERSTOOD
            )
            cause = words.format(unit=each.unit[:40], choices=choices)
            raise unit_refusal(file, header, cause, column, table)
    for each in stated:
        if each.factor != stated[0].factor:
            cause = wording.TWO_UNITS.format(first=stated[0].unit[:40], second=each.unit[:40])
            raise unit_refusal(file, header, cause, column, table)


def unit_refusal(file: str, header: str, cause: Text, column: Column, table: str) -> InputError:
    """The ``cause``, with the setting that settles it if the table has one."""
    words = wording.SAY_THE_UNIT if table in get_args(TableName) else wording.CONVERT_THE_COLUMN
    return refusal(file, words.format(cause=cause, table=table, column=column.name), column=header)
