"""Faults in users' input."""

from collections.abc import Iterable
from dataclasses import dataclass

from tep_index.text import Text


@dataclass(frozen=True)
class Fault:
    """One thing wrong: where it is, and a message that gives the cause and the remedy."""

    file: str
    message: Text | str
    row: int | None = None
    column: str | None = None
    rule: str = "bad_input"

    def __str__(self) -> str:
        place = [self.file, f"row {self.row}" if self.row else "", self.column and f"column {self.column}"]
        return f"{', '.join(filter(None, place))}: {self.message}"


class InputError(ValueError):
    """Input or settings that cannot be used. ``faults`` holds everything that was found wrong."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def refusal(
    file: object, message: Text | str, row: int | None = None, column: str | None = None
) -> InputError:
    """An error for a single fault."""
    return InputError([Fault(str(file), message, row, column)])


class FitError(RuntimeError):
    """A model did not converge, and nothing can be computed from it."""
