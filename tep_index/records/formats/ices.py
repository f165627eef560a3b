"""ICES (Lowestoft) files: a title, four header lines, then a row of numbers per year."""

import re
from pathlib import Path

import pandas as pd

from tep_index.errors import refusal
from tep_index.records import files
from tep_index.records.formats.numbers import CellError, parse_number
from tep_index.records.log import Log

_MAX_SPAN = 1000
Line = tuple[int, list[str]]


def _lines(path: Path, log: Log, encoding: str | None) -> tuple[str, list[Line]]:
    """The title, and the number and cells of each later line that is not blank."""
    title, *rest = files.split_lines(files.decode(log.open(path), str(path), encoding))
    lines = [(n, re.findall(r'[^\s;"]+', line.split("#")[0])) for n, line in enumerate(rest, 2)]
    return title, [(n, cells) for n, cells in lines if cells]


def _span(path: Path, lines: list[Line], at: int, what: str) -> range:
    number, cells = lines[at] if at < len(lines) else (None, [])
    if len(cells) < 2 or not all(re.fullmatch(r"[0-9]{1,4}", cell) for cell in cells[:2]):
        raise refusal(path, f"the first and last {what} should be here. Mend the header.", number)
    span = range(int(cells[0]), int(cells[1]) + 1)
    if not 0 < len(span) <= _MAX_SPAN:
        raise refusal(path, f"{cells[0]} to {cells[1]} is not a span of {what}s. Mend the header.", number)
    return span


def _table(path: Path, body: list[Line], years: range, names: list[str], log: Log) -> pd.DataFrame:
    if len(body) != len(years):
        raise refusal(
            path,
            f"the header says {years[0]} to {years[-1]}, but {len(body)} rows follow. Mend one or the other.",
        )
    rows = []
    for number, cells in body:
        if len(cells) != len(names):
            raise refusal(
                path, f"{len(names)} values are needed, not {len(cells)}. Write NA for a gap.", number
            )
        try:
            rows.append([None if c.upper() in ("NA", "NAN") else _number(c) for c in cells])
        except CellError as error:
            raise refusal(path, error.message, number) from error
    log.rows_read[str(path)] = len({number for number, _ in body})
    table = pd.DataFrame(rows, columns=names, dtype=float)
    return table.assign(year=years, file=str(path), row=[number for number, _ in body])


def _number(cell: str) -> float:
    return parse_number(cell, {".": True})  # so 1,234 could be read two ways, and is refused


def read_by_age(path: Path, log: Log, encoding: str | None = None) -> pd.DataFrame:
    """A table with columns age1, age2, ... Format 1 is a row per year, 2 one row for all, 3 one value for all."""
    _, lines = _lines(path, log, encoding)
    years, ages = _span(path, lines, 1, "year"), _span(path, lines, 2, "age")
    form, body = lines[3][1][0] if len(lines) > 3 else "", lines[4:]
    if form not in ("1", "2", "3", "5"):
        raise refusal(path, "the fifth line should give the format: 1, 2, 3 or 5. Mend the header.")
    if form in ("3", "5"):
        body = [(number, cells * len(ages) if len(cells) == 1 else cells) for number, cells in body]
    if form in ("2", "3") and len(body) == 1:
        body *= len(years)
    return _table(path, body, years, [f"age{age}" for age in ages], log)


def read_catch(path: Path, names: list[str], log: Log, encoding: str | None = None) -> pd.DataFrame:
    """Total catch: one or two columns, such as a lower and an upper bound. A single one stands for both."""
    _, lines = _lines(path, log, encoding)
    body = lines[4:]
    if all(len(cells) == 1 for _, cells in body):
        body = [(number, cells * 2) for number, cells in body]
    return _table(path, body, _span(path, lines, 1, "year"), names, log)


def read_survey(path: Path, log: Log, encoding: str | None = None) -> pd.DataFrame:
    """The one series of a survey file, per unit of effort, as ``tep_trillions``. NA, -1, -9 and -99 are gaps."""
    title, lines = _lines(path, log, encoding)
    table = _table(path, lines[5:], _span(path, lines, 2, "year"), ["effort", "value"], log)
    for row in table.row[~(table.effort > 0) & (table.value >= 0)]:
        raise refusal(path, "the effort, in the first column, must be above 0. Write 1.", row)
    return table.assign(
        tep_trillions=(table.value / table.effort).where(~table.value.isin([-1, -9, -99])),
        simulated="yes" if "SIMULATED" in title else None,
        flags="not_converged" if "NOT CONVERGED" in title else None,
    )
