"""The data frames of an R file as sheets, whose columns are converted only if they are used."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

import numpy as np
import pandas as pd

from tep_index.errors import InputError, refusal
from tep_index.records.files import MAX_ROWS, over_limit
from tep_index.records.formats import wording
from tep_index.records.formats.r import classes
from tep_index.records.formats.r.objects import LIST, TEXT, Node, saved_objects
from tep_index.records.formats.sheet import Sheet

_DEEPEST_LIST = 4


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # rdata has no error type of its own
        raise refusal(file, wording.R_UNREADABLE) from error


def r_sheets(content: bytes, file: str, timezone: str | None) -> list[Sheet]:
    with _reading(file):
        frames = dict(_frames_in(saved_objects(content).items(), "", 0))
        sheets = [
            _sheet(file if len(frames) == 1 else f"{file} [{title}]", title, frame, timezone)
            for title, frame in frames.items()
        ]
    if not sheets:
        raise refusal(file, wording.R_NO_FRAME)
    return sheets


def _frames_in(objects: Iterable[tuple[str, Node]], prefix: str, depth: int) -> Iterator[tuple[str, Node]]:
    """Data frames, also those inside plain lists, which are named as R does: list$frame."""
    for name, node in objects:
        if node.kind == LIST and "data.frame" in node.words("class"):
            yield prefix + name, node
        elif node.kind == LIST and depth < _DEEPEST_LIST and node.words("class") in ([], ["list"]):
            yield from _frames_in(node.items(), f"{prefix}{name}$", depth + 1)


def _count_rows(frame: Node) -> int:
    """R saves the row names 1 to n as (NA, −n)."""
    row_names = frame.attributes["row.names"]
    names = row_names.values()
    if row_names.kind != TEXT and len(names) == 2 and np.isnan(names[0]):
        return int(abs(names[1]))
    return len(names)


def _sheet(name: str, title: str, frame: Node, timezone: str | None) -> Sheet:
    columns, n_rows = frame.items(), _count_rows(frame)
    if n_rows > MAX_ROWS:
        raise over_limit(name, MAX_ROWS, "rows")

    def converted(position: int) -> np.ndarray:
        header, column = columns[position]
        with _reading(name):
            try:
                values = classes.cells(column, timezone)
            except classes.UnusableColumn as error:
                raise refusal(name, error.args[0], column=header) from None
            return values.reshape(n_rows)

    # Rows that are empty throughout are no rows, as in any other table. The first column usually settles it.
    empty = np.ones(n_rows, bool)
    for position in range(len(columns)):
        with suppress(InputError):
            if empty.any():
                empty &= pd.isna(converted(position))
    rows = np.flatnonzero(~empty)
    units = {position: classes.unit_of(column) for position, (_, column) in enumerate(columns)}
    return Sheet(
        name=name,
        header=[header for header, _ in columns],
        column=lambda position: converted(position)[rows],
        rows=rows + 1,
        title=title,
        units={position: unit for position, unit in units.items() if unit},
        is_r_frame=True,
    )
