"""A sheet: raw cells under a header, whatever file they came from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from tep_index.records.formats import wording
from tep_index.records.formats.headers import without_brackets
from tep_index.records.formats.names import plain
from tep_index.records.formats.units import units_in_row
from tep_index.records.log import Log

IsKnown = Callable[[str], bool]
HEADER_WITHIN = 50  # rows


@dataclass(frozen=True)
class Sheet:
    """``column`` gives the cells under the header at a position; ``rows`` has their numbers as the user sees them."""

    name: str
    header: list[str]
    column: Callable[[int], np.ndarray]
    rows: np.ndarray
    delimiter: str | None = None
    title: str = ""  # of the sheet in its workbook, or of the object in its R file
    units: dict[int, str] = field(default_factory=dict)  # those that the file states, by position
    counts_days_from_1904: bool = False
    is_r_frame: bool = False
    # Of a long table: the positions of the columns made from its rows, with the header that held their values.
    spread_from: dict[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class UnsavedFormula:
    """A cell whose formula was never calculated, as when a program wrote the workbook."""

    def __str__(self) -> str:
        return "="


def find_header(rows: Iterable[Sequence[object]], is_known: IsKnown) -> tuple[int, int]:
    """Position of the likeliest header among the first rows, and how many names it has that are known."""

    def known_names(row: Sequence[object]) -> set[str]:
        return {
            plain(cell)
            for cell in row
            if is_known(plain(cell)) or is_known(plain(without_brackets(str(cell))))
        }

    scores = [len(known_names(row)) for row in islice(rows, HEADER_WITHIN)]
    return (int(np.argmax(scores)), max(scores)) if scores else (0, 0)


def sheet_of_rows(
    name: str, header: Sequence[object], rows: list[Any], numbers: list[int], log: Log, **about: Any
) -> Sheet:
    """A first row that holds units instead of values is taken as such."""
    names = ["" if cell is None else str(cell).strip() for cell in header]
    units = units_in_row(rows[0], names) if rows else {}
    if units:
        log.skip_row(name, numbers[0], "units", wording.ROW_OF_UNITS)
        rows, numbers = rows[1:], numbers[1:]
    cells = np.empty((len(rows), len(header)), object)
    if rows:
        cells[:] = rows
    return Sheet(
        name, names, lambda position: cells[:, position], np.array(numbers, int), units=units, **about
    )
