"""ICES (Lowestoft) files: a title, some header lines, then a row of numbers per year. A negative value is a gap."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.locale import Text, join
from tep_index.records import files
from tep_index.records.formats import wording
from tep_index.records.formats.names import plain
from tep_index.records.formats.numbers import CellError, parse_number
from tep_index.records.log import Log

_MAX_SPAN, _MAX_LINES = 1000, 20_000
_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?|NA|NAN", re.I | re.A)


class Line(NamedTuple):
    number: int
    cells: list[str]

    @property
    def values(self) -> list[str]:
        """The cells before any trailing remark."""
        return list(takewhile(_NUMERIC.fullmatch, self.cells))


@dataclass(frozen=True)
class Fleet:
    """One series of a survey file. ``timing`` is when it starts and ends, as shares of the year."""

    name: str
    years: range
    timing: tuple[float, float] | None
    ages: list[str]
    body: list[Line]

    @property
    def is_by_age(self) -> bool:
        return all(len(line.values) > 2 for line in self.body)

    @property
    def is_named_as_eggs(self) -> bool:
        words = re.findall("[A-Z]+(?![a-z])|[A-Z]?[a-z]+", self.name.replace("œ", "oe").replace("Œ", "Oe"))
        return bool({word.lower() for word in words} & {"egg", "eggs", "oeuf", "oeufs", "tep", "pto"})

    @property
    def is_of_no_age(self) -> bool:
        """As an index of the spawners is, which ICES files mark with an age of −1."""
        return any(age.startswith("-") for age in self.ages)


def _lines(path: Path, log: Log, encoding: str | None) -> tuple[str, list[Line]]:
    """The title, and each later line that is not blank."""
    title, *rest = files.split_lines(files.decode(log.open(path), str(path), encoding))
    if len(rest) > _MAX_LINES:
        raise files.over_limit(path, _MAX_LINES, "rows")
    texts = [line.split("#")[0].replace("\u2212", "-") for line in rest]
    # A comma between the two years shows that commas separate values, and are no decimal marks.
    has_commas = any(re.match(r'\W*\d{4}"? *, *"?\d{4}', text) for text in texts[:8])
    cell = re.compile(r'[^\s;",]+' if has_commas else r'[^\s;"]*[^\s;",]')
    lines = [Line(number, cell.findall(text)) for number, text in enumerate(texts, 2)]
    lines = [line for line in lines if line.cells]
    return title, [_split_at_commas(line) for line in lines]


def _split_at_commas(line: Line) -> Line:
    """A lone cell such as 0.1,0.2,0.3 can only be several values."""
    first = line.cells[0]
    if len(line.cells) == 1 and first.count(",") > 1 and first.count(".") > 1:
        return Line(line.number, first.split(","))
    return line


def _span(path: Path, lines: list[Line], at: int, what: Text) -> range:
    number, cells = lines[at] if at < len(lines) else (None, [])
    if len(cells) >= 2 and all(re.fullmatch(r"[0-9]{1,4}", cell) for cell in cells[:2]):
        span = range(int(cells[0]), int(cells[1]) + 1)
        if 0 < len(span) <= _MAX_SPAN:
            return span
    raise refusal(path, what, number)


_YEARS = wording.ICES_YEARS
_AGES = wording.ICES_AGES


def _without_remarks(path: Path, body: list[Line], log: Log) -> list[Line]:
    """The rows of numbers. Lines of words among or under them are set aside."""
    remarks = [line for line in body if not line.values]
    for line in remarks:
        log.skip_row(str(path), line.number, "comment", wording.COMMENT_LINE)
    if remarks:
        log.notes.append(wording.ICES_REMARKS.format(file=path, rows=join(line.number for line in remarks)))
    skipped = {line.number for line in remarks}
    return [line for line in body if line.number not in skipped]


def _table(path: Path, body: list[Line], years: range, names: list[str], log: Log) -> pd.DataFrame:
    if len(body) != len(years):
        raise refusal(path, wording.ICES_ROW_COUNT.format(first=years[0], last=years[-1], count=len(body)))
    # Only what every row has too many can be an extra column; in a single row, a value may have been split.
    width = max(min(len(line.values) for line in body), len(names))
    starts_with_year = width > len(names) and [line.cells[0] for line in body] == list(map(str, years))
    rows = []
    for line in body:
        if len(line.values) != width:
            raise refusal(
                path, wording.ICES_VALUE_COUNT.format(needed=width, count=len(line.values)), line.number
            )
        try:
            rows.append([_number(cell) for cell in line.values[starts_with_year:][: len(names)]])
        except CellError as error:
            raise refusal(path, error.message, line.number) from error
    if width > len(names) + starts_with_year or any(len(line.cells) > width for line in body):
        log.notes.append(wording.ICES_EXTRA_COLUMNS.format(file=path, count=len(names)))
    log.rows_read[str(path)] = log.rows_read.get(str(path), 0) + len({line.number for line in body})
    table = pd.DataFrame(rows, columns=names, dtype=float)
    return table.assign(year=years, file=str(path), row=[line.number for line in body])


def _number(cell: str) -> float | None:
    if cell.upper() in ("NA", "NAN"):
        return None
    value = parse_number(cell, {".": True})  # so 1,234 could be read two ways, and is refused
    return value if value >= 0 else None


def read_by_age(path: Path, log: Log, encoding: str | None = None) -> pd.DataFrame:
    """A table with columns age1, age2, ... Format 1 is a row per year, 2 one row for all, 3 one value for all."""
    title, lines = _lines(path, log, encoding)
    years, ages = _span(path, lines, 1, _YEARS), _span(path, lines, 2, _AGES)
    form = lines[3].cells[0] if len(lines) > 3 else ""
    if form not in ("1", "2", "3", "5"):
        raise refusal(path, wording.ICES_FORMAT)
    body = _without_remarks(path, lines[4:], log)
    if form in ("3", "5") and all(len(line.values) == 1 for line in body):
        body = [Line(line.number, line.values * len(ages)) for line in body]
    if form in ("2", "3") and len(body) == 1:
        body *= len(years)
    table = _table(path, body, years, [f"age{age}" for age in ages], log)
    return table.assign(simulated="yes" if "SIMULATED" in title else None)


def read_catch(path: Path, log: Log, encoding: str | None = None) -> pd.DataFrame:
    """A total catch as ``lower``, and its ``upper`` bound, which is empty where the file has none."""
    _, lines = _lines(path, log, encoding)
    body = _without_remarks(path, lines[4:], log)
    if all(len(line.values) == 1 for line in body):
        body = [Line(line.number, [*line.values, "NA"]) for line in body]
    return _table(path, body, _span(path, lines, 1, _YEARS), ["lower", "upper"], log)


def _fleets(path: Path, lines: list[Line]) -> list[Fleet]:
    """Each fleet has a name, its years, a line that ends with its timing, its ages, and then its rows."""
    _span(path, lines, 2, _YEARS)
    starts = [1]
    for at in range(5, len(lines) - 3):
        next_is_years = [len(cell) for cell in lines[at + 1].values] == [4, 4]
        if next_is_years and not lines[at].values:
            starts.append(at)
    fleets = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        timing = None
        with suppress(ValueError, IndexError):
            begins, ends = (float(cell.replace(",", ".")) for cell in lines[start + 2].values[2:4])
            timing = begins, ends
        years = _span(path, lines, start + 1, _YEARS)
        ages = lines[start + 3].values if start + 3 < len(lines) else []
        fleets.append(Fleet(" ".join(lines[start].cells), years, timing, ages, lines[start + 4 : end]))
    return fleets


def _egg_fleet(path: Path, fleets: list[Fleet], wanted: str | None) -> Fleet:
    if wanted is not None:
        fitting = [fleet for fleet in fleets if plain(fleet.name) == plain(wanted)]
    else:
        fitting = [fleet for fleet in fleets if not fleet.is_by_age]
        is_alone = len(fitting) == 1
        fitting = [fleet for fleet in fitting if fleet.is_named_as_eggs or (is_alone and fleet.is_of_no_age)]
    is_recruits = wanted is None and not fitting and fleets[0].ages == ["0", "0"]
    if ((len(fleets) > 1 or wanted is not None) and len(fitting) != 1) or is_recruits:
        raise refusal(path, wording.WHICH_FLEET.format(names=join(fleet.name for fleet in fleets)))
    return (fitting or fleets)[0]


def read_survey(path: Path, log: Log, encoding: str | None = None, fleet: str | None = None) -> pd.DataFrame:
    """The egg index of a survey file, per unit of effort, as ``tep_trillions``, with its timing."""
    title, lines = _lines(path, log, encoding)
    fleets = _fleets(path, lines)
    eggs = _egg_fleet(path, fleets, fleet)
    if eggs.body and eggs.is_by_age:
        raise refusal(path, wording.FLEET_BY_AGE.format(name=eggs.name))
    for other in fleets:
        if other is not eggs:
            log.notes.append(wording.FLEET_SET_ASIDE.format(file=path, used=eggs.name, name=other.name))
            for line in other.body:
                log.skip_row(str(path), line.number, "other_fleet", wording.OTHER_FLEET)
    table = _table(path, _without_remarks(path, eggs.body, log), eggs.years, ["effort", "value"], log)
    for row in table.row[(table.effort == 0) & (table.value > 0)]:
        raise refusal(path, wording.ICES_EFFORT, row)
    begins, ends = eggs.timing or (np.nan, np.nan)
    in_doubt = "".join(re.findall(r"\(IN DOUBT:([^)]*)\)", title))  # as the toolkit writes it
    return table.assign(
        status=["uncertain" if f"{year:.0f}" in in_doubt.split() else None for year in table.year],
        tep_trillions=table.value / table.effort,
        survey_begins=begins,
        survey_ends=ends,
        simulated="yes" if "SIMULATED" in title else None,
        flags="not_converged" if "NOT CONVERGED" in title else None,
    )
