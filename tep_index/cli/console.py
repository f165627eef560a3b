"""Everything that reaches the console: lines, progress, and errors with their exit status."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

import typer

from tep_index.errors import FitError, InputError, summarised
from tep_index.locale import Language, Plural, Text, join, say

if TYPE_CHECKING:
    from tep_index.result import Progress

LANGUAGE: ContextVar[Language] = ContextVar("language", default="en")
_ASCII_MARKS = str.maketrans(
    {"\u202f": " ", "\u00a0": " ", "−": "-", "–": "-", "œ": "oe", "“": '"', "”": '"', "’": "'"}
)


def printable(words: Text | str, err: bool = False) -> str:
    """In the user's language, with users' text as text, for a console of any encoding."""
    encoding = (sys.stderr if err else sys.stdout).encoding or "utf-8"
    text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", say(words, LANGUAGE.get()))
    if not encoding.lower().startswith("utf"):
        text = text.translate(_ASCII_MARKS)
    return text.encode(encoding, "replace").decode(encoding)


def tell(words: Text | str, err: bool = False) -> None:
    typer.echo(printable(words, err), err=err)


def indented(words: Text | str) -> Text:
    return join(["  ", words], "")


@contextmanager
def _progress(lists_steps: bool) -> Iterator["Progress"]:
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bars

    console = Console(stderr=True)

    def count_of(step: str) -> tuple[int, int | None]:
        fields = getattr(step, "fields", None) or {}
        return fields.get("done", 0), fields.get("total")

    begun: set[object] = set()

    def print_start(step: str) -> None:
        """Each step once, without its count."""
        name = (getattr(step, "fields", None) or {}).get("step", step)
        if name not in begun and (lists_steps or not begun):
            begun.add(name)
            tell(join([name, "..."], ""), err=True)

    if not console.is_terminal:
        yield print_start
        return
    columns = TimeElapsedColumn(), BarColumn(20), TextColumn("{task.description}", markup=False)
    with Bars(*columns, console=console, transient=True) as bars:
        bar = bars.add_task(printable(Text("Reading"), err=True), total=None)

        def show(step: str) -> None:
            done, bars.tasks[0].total = count_of(step)
            bars.update(bar, description=printable(step, err=True), completed=done)

        yield show


@contextmanager
def running(lists_steps: bool = True) -> Iterator["Progress"]:
    """Show the steps of a command, and turn its errors into messages and an exit status.

    A terminal shows the current step on one line. Elsewhere each step is listed, or only the first.
    """
    try:
        with _progress(lists_steps) as progress:
            yield progress
    except InputError as error:
        heading = Plural(
            "The input cannot be used ({n:,} fault); nothing was written:",
            "The input cannot be used ({n:,} faults); nothing was written:",
        )
        if error.faults[0].rule != "unwritable":
            tell(heading.format(n=len(error.faults)), err=True)
        for line in summarised(error.faults):
            tell(indented(line), err=True)
        raise typer.Exit(2) from None
    except FitError as error:
        tell(Text("{why} Nothing was written.").format(why=error.message), err=True)
        raise typer.Exit(1) from None
