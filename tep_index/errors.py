"""What can go wrong: faults in users' input, and fits that give nothing."""

import errno
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from tep_index.locale import Language, Text, join, say

SETTINGS = Text("settings")  # the place of a fault that is in no file
_FEW_MESSAGES = 3  # up to this many different values in one column are each shown
_FEW_ROWS = 5  # up to this many rows are each named
_SYSTEM_CAUSES = {
    errno.ENOENT: Text("no such file or folder"),
    errno.EACCES: Text("permission denied"),
    errno.EEXIST: Text("a file of that name exists"),
    errno.ENOTDIR: Text("a part of the path is not a folder"),
    errno.EISDIR: Text("it is a folder"),
    errno.ENOSPC: Text("the disk is full"),
    errno.EROFS: Text("the disk is read-only"),
}


@dataclass(frozen=True)
class Fault:
    """One thing wrong: where it is, and a message that gives the cause and the remedy."""

    file: str
    message: Text | str
    row: int | None = None
    column: str | None = None
    rule: str = "bad_input"

    def __str__(self) -> str:
        return str(_described([self]))


def _rows_named(rows: list[int]) -> Text:
    if len(rows) == 1:
        return Text("row {row}").format(row=rows[0])
    if len(rows) <= _FEW_ROWS:
        return Text("rows {rows}").format(rows=join(rows))
    return Text("{n:,} rows, from row {row}").format(n=len(rows), row=rows[0])


def _described(alike: list[Fault]) -> Text:
    """Faults of one kind in one column, as the first of them with the rows of all."""
    first = alike[0]
    place = [first.file]
    if rows := sorted({fault.row for fault in alike if fault.row}):
        place.append(_rows_named(rows))
    if first.column:
        place.append(Text("column {name}").format(name=first.column))
    line = Text("{place}: {message}").format(place=join(place), message=first.message)
    if any(fault.message != first.message for fault in alike):
        return Text("{line} (The first is shown.)").format(line=line)
    return line


def summarised(faults: Iterable[Fault]) -> list[Text]:
    """A line for each fault. One that repeats is said once, with its rows."""
    kinds: dict[tuple, dict[str, list[Fault]]] = {}
    for fault in faults:
        in_a_cell = isinstance(fault.message, Text) and fault.row and fault.column
        kind = getattr(fault.message, "template", "") if in_a_cell else fault.message
        by_message = kinds.setdefault((fault.file, fault.column, kind), {})
        by_message.setdefault(fault.message, []).append(fault)
    lines: list[Text] = []
    for by_message in kinds.values():
        groups = list(by_message.values())
        if len(groups) > _FEW_MESSAGES:
            groups = [[fault for group in groups for fault in group]]
        lines += map(_described, groups)
    return lines


class InputError(ValueError):
    """Input or settings that cannot be used. ``faults`` holds everything that was found wrong."""

    language: Language = "en"

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    @property
    def message(self) -> Text:
        return join(summarised(self.faults), "\n")

    def __str__(self) -> str:
        return say(self.message, self.language)


class FitError(RuntimeError):
    """A model did not converge, and nothing can be computed from it."""

    language: Language = "en"

    @property
    def message(self) -> Text:
        return join(self.args)

    def __str__(self) -> str:
        return say(self.message, self.language)


def refusal(file: object, message: Text, row: int | None = None, column: str | None = None) -> InputError:
    """An error for a single fault."""
    return InputError([Fault(file if isinstance(file, str) else str(file), message, row, column)])


def system_cause(error: OSError) -> Text:
    """Why the operating system refused, which it says in one language only."""
    code = error.errno or 0
    return _SYSTEM_CAUSES.get(code, Text("system error {code}").format(code=errno.errorcode.get(code, code)))


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Errors raised inside are worded in this language."""
    try:
        yield
    except (InputError, FitError) as error:
        error.language = language
        raise
