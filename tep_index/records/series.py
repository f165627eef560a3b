"""A yearly series of biomass or index, such as tep.csv or summary.csv."""

import re
from dataclasses import dataclass

import pandas as pd

from tep_index.errors import SETTINGS, refusal
from tep_index.flags import in_doubt
from tep_index.locale import join, urgent, years_of
from tep_index.records import wording
from tep_index.records.formats.names import plain
from tep_index.records.formats.sheet import Sheet
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts.columns import INDEX_LABELS, Column, Layout, yearly
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.validation.catches import catch_bounds_t
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.yearly import by_year, check_index_labels, with_years_excluded
from tep_index.settings import Settings
from tep_index.settings.advice import Limits
from tep_index.settings.stock import Assessment

_BIOMASS = ["ssb_june_t", "tep", "tep_trillions", "biomass", "biomasse", "ssb", "bsr"]
_BIOMASS += ["index", "indice", "value", "valeur"]
_RECRUITS = ["recruits_thousands", "recruits", "recruitment", "recrues", "recrutement"]
_ROLES = ["biomass", "recruits", "catch"]
_MIN_YEARS = 5


_CATCH = re.compile("(total)?(catch(es)?|captures?|prises?)(totale?s?)?(1000)?(t|kt|mt|kg|tons|tonnes)?")
_LANDINGS = ["canada_t", "us_t", "canada_max_unaccounted_t"]


@dataclass(frozen=True)
class Series:
    """``table`` has ``biomass`` and ``recruits`` by year; ``column`` is the file's own name for the biomass."""

    table: pd.DataFrame
    column: str
    catch: pd.Series | None
    simulated: bool


def read_series(source: Source, landings: Source | None, settings: Settings, log: Log) -> Series:
    """The usable years of a series. Its catches are those of ``landings`` if given, and else its own, if it has any."""
    options, reader = settings.limits, TableReader(settings.read, log)
    sheets, headers = _sheets_and_headers(source, reader, settings, has_landings=landings is not None)
    layout = _layout({role: [headers.get(role, role)] for role in _ROLES})
    table = reader.tables(sheets, layout, note_unused=False)
    is_from_a_model = plain(headers["biomass"]).startswith(("ssb", "bsr"))
    if not is_from_a_model:  # whose biomass needs no survey in its year
        table = with_years_excluded(table, settings, log)
    table = check_index_labels(table, log)
    Rules(table, log).not_negative(*_ROLES)
    table = by_year(table, source, log)
    log.forgive(table[table.status == "excluded"])
    if options.years:
        log.forgive(table[~table.index.to_series().between(*options.years)])
    catch = table.catch if "catch" in headers else None
    if landings is not None:
        catch = _read_landings(landings, reader, options.catch_column, settings.assessment)
    log.raise_faults()

    table = _usable_years(table, _ROLES, options, log)
    _refuse_unless_enough(table, sheets[0].name, headers["biomass"], options, log)
    doubted = table.decisive_flags[(table.decisive_flags != "") & table.biomass.notna()]
    if len(doubted):
        note = in_doubt(doubted.to_dict())
        log.notes.append(urgent(note) if table.biomass.last_valid_index() in doubted.index else note)
    _note_the_columns(headers, sheets[0], options, catch is not None, log)
    if catch is not None and options.years:
        catch = catch.loc[slice(*options.years)]
    values = table[["biomass", "recruits"]].dropna(how="all")
    return Series(values, headers["biomass"], catch, bool(table.simulated.any()))


def _sheets_and_headers(
    source: Source, reader: TableReader, settings: Settings, has_landings: bool
) -> tuple[list[Sheet], dict[str, str]]:
    """The sheets of the file, and the header that plays each role."""
    options, mapped = settings.limits, settings.read.columns.get("series", {})
    names = {"biomass": _BIOMASS, "recruits": _RECRUITS, "catch": ["catch"]}
    for role, named in (("biomass", options.column), ("recruits", options.recruits_column)):
        if chosen := mapped.get(role, named):
            names[role] = [chosen]
    sheets = reader.sheets(source, _layout(names))
    names["catch"] = [] if has_landings else _catch_header(sheets, mapped.get("catch", options.catch_column))
    headers = _choose_columns(sheets, names, options)
    # Columns that merely share a role's plain name must not be read in the place of those chosen.
    for sheet in sheets:
        for position, header in enumerate(sheet.header):
            if plain(header) in _ROLES and header not in headers.values():
                sheet.header[position] = ""
    return sheets, headers


def _refuse_unless_enough(table: pd.DataFrame, file: str, header: str, options: Limits, log: Log) -> None:
    if not options.zeros_are_real:
        Rules(table, log).forbid(table.biomass == 0, "biomass", "zero", wording.ZERO_IN_SERIES)
        log.raise_faults()
    if table.biomass.count() < _MIN_YEARS:
        raise refusal(file, wording.SERIES_TOO_SHORT.format(column=header, least=_MIN_YEARS))
    if options.productive_years and table.biomass.loc[slice(*options.productive_years)].isna().all():
        raise refusal(SETTINGS, wording.NO_PRODUCTIVE_YEAR)


def _note_the_columns(
    headers: dict[str, str], sheet: Sheet, options: Limits, has_catch: bool, log: Log
) -> None:
    log.notes.append(wording.SERIES_COLUMN.format(name=headers["biomass"]))
    if "recruits" in headers:
        log.notes.append(wording.RECRUITS_COLUMN.format(name=headers["recruits"], n=options.recruit_age))
    else:
        log.notes.append(wording.NO_RECRUITS)
    like_a_catch = [name for name in sheet.header if re.match("catch|capture|prise", plain(name))]
    if "catch" in headers:
        log.notes.append(wording.CATCH_COLUMN.format(name=headers["catch"]))
    elif like_a_catch and not has_catch:
        log.notes.append(wording.CATCH_NOT_TAKEN.format(names=join(like_a_catch)))


def _catch_header(sheets: list[Sheet], named: str | None) -> list[str]:
    """The one header of catches, if there is any."""
    headers = list(dict.fromkeys(header for sheet in sheets for header in sheet.header))
    fitting = [h for h in headers if (plain(h) == plain(named) if named else _CATCH.fullmatch(plain(h)))]
    if len(fitting) > 1 or (named and not fitting):
        raise refusal(
            sheets[0].name, wording.SERIES_COLUMN_UNKNOWN.format(setting="catch_column", header=join(headers))
        )
    return fitting


def _read_landings(source: Source, reader: TableReader, named: str | None, options: Assessment) -> pd.Series:
    """A column of catches; or else the assessment's landings, as the middle of its catch bounds."""
    layout = yearly("landings", *map(Column, _LANDINGS), required=(tuple(_LANDINGS),))
    sheets = reader.sheets(source, layout)
    if header := _catch_header(sheets, named):
        layout = yearly("landings", Column("catch", aliases=tuple(header)), required=(("catch",),))
    table = reader.tables(sheets, layout, note_unused=False)
    Rules(table, reader.log).not_negative(*layout.required[0][1:])
    table = by_year(table, source, reader.log)
    if header:
        return table.catch
    reader.log.notes.append(wording.CATCH_IS_MIDDLE)
    lower_t, upper_t = catch_bounds_t(table, options)
    return (lower_t + upper_t) / 2


def _layout(names: dict[str, list[str]]) -> Layout:
    columns = [Column(role, aliases=tuple(aliases)) for role, aliases in names.items()]
    return yearly("series", *columns, *INDEX_LABELS, required=(("biomass",),))


def _choose_columns(sheets: list[Sheet], names: dict[str, list[str]], options: Limits) -> dict[str, str]:
    """For each role, the header of the first of its names that the file has. A lone other column is the biomass."""
    headers = {plain(header): header for sheet in sheets for header in sheet.header if header}
    chosen = {}
    for role, choices in names.items():
        present = [headers[plain(name)] for name in choices if plain(name) in headers]
        if present:
            chosen[role] = present[0]
    others = [
        header
        for key, header in headers.items()
        if key not in ("year", "annee", "an") and header not in chosen.values()
    ]
    if "biomass" not in chosen and not options.column and len(others) == 1:
        chosen["biomass"] = others[0]
    for role, setting, needed in (
        ("biomass", "column", True),
        ("recruits", "recruits_column", options.recruits_column),
    ):
        if needed and role not in chosen:
            raise refusal(
                sheets[0].name,
                wording.SERIES_COLUMN_UNKNOWN.format(setting=setting, header=join(headers.values())),
            )
    return chosen


def _usable_years(table: pd.DataFrame, values: list[str], options: Limits, log: Log) -> pd.DataFrame:
    if options.years:
        outside = (table.index < options.years[0]) | (table.index > options.years[1])
        table = log.drop(table, outside, "outside_years", wording.OUTSIDE_LIMIT_YEARS)
    if (excluded := table.status == "excluded").any():
        log.notes.append(wording.YEARS_EXCLUDED.format(years=years_of(table.index[excluded])))
    table = log.drop(table, table.status == "excluded", "excluded", wording.STATUS_EXCLUDED)
    return log.drop(table, table[values].isna().all(axis=1), "no_value", wording.YEAR_WITHOUT_VALUE)
