"""What every result has, and how a long calculation tells of its progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, ClassVar

import pandas as pd

from tep_index.errors import speaking
from tep_index.locale import Importance, Text, say
from tep_index.records.columns_read import columns_read_table
from tep_index.records.doubts import doubts_table, open_doubts
from tep_index.records.log import Log
from tep_index.records.unused import notes_on_unused
from tep_index.settings import Settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOUBTS_SHOWN = 5
Progress = Callable[[str], None]
# Marks a field that the reports and later stages use. It is neither written to a file nor part of the public API.
WORKINGS = {"workings": True}


def quiet(step: str) -> None:
    """Progress that goes nowhere."""


def counted(step: Text, done: int, total: int) -> Text:
    """A step of many tasks. The console draws a bar for words that have the fields ``done`` and ``total``."""
    return Text("{step} ({done} of {total} done)").format(step=step, done=done, total=total)


def counting(progress: Progress, step: Text) -> Callable[[int, int], None]:
    return lambda done, total: progress(counted(step, done, total))


@contextmanager
def in_language_of(settings: Settings | None, progress: Progress = quiet) -> Iterator[Progress]:
    """For the public functions: word errors, and the steps given to the yielded ``progress``, as the settings ask."""
    language = settings.language if settings else "en"
    with speaking(language):
        yield lambda step: progress(say(step, language))


@dataclass(frozen=True, repr=False)
class Result:
    """The settings used, the account of the inputs, and whether all the fits converged."""

    command: ClassVar[str]
    page: ClassVar[str] = ""  # the module of report/pages, if it is not named after the command
    settings: Settings
    log: Log
    converged: bool

    @property
    def notes(self) -> list[str]:
        """What the user should know about this run, in plain words, the most important first."""
        return [note for importance in Importance for note in notes_of(self, importance)]

    @property
    def doubt_notes(self) -> list[str]:
        """A sentence for each of the latest doubts that no decision keeps."""
        doubts = open_doubts(self.log.doubts, self.settings)
        notes = [Text("Doubtful: {doubt}").format(doubt=doubt.line) for doubt in doubts[:_DOUBTS_SHOWN]]
        if doubts:
            words = Text(
                "doubts.csv lists every doubtful value ({count} in all). Correct each, or keep it with a "
                "reason in `decisions.keep_values`."
            )
            notes.append(words.format(count=len(doubts)))
        return [say(note, self.settings.language) for note in notes]

    @property
    def failed_checks(self) -> list[str]:
        """What is wrong with its fits."""
        return []

    @property
    def cautions(self) -> list[str]:
        """What could change a decision, in short: for the front page of `tep run`."""
        urgent = [note for note in notes_of(self, Importance.URGENT) if note not in self.doubt_notes]
        if doubts := open_doubts(self.log.doubts, self.settings):
            words = Text("Doubtful: {doubt}")
            if len(doubts) > 1:
                words = Text("Of {count} doubtful values, this is the latest: {doubt}")
            urgent.append(say(words.format(doubt=doubts[0].line, count=len(doubts)), self.settings.language))
        return self.failed_checks + urgent

    @property
    def doubts(self) -> pd.DataFrame:
        """Every value that was used but may be wrong: its year, its place, and why."""
        return doubts_table(self.log.doubts, self.settings)

    @property
    def columns_read(self) -> pd.DataFrame:
        """Each header of each input: the column that it was taken for, its unit, and the range of its values."""
        return columns_read_table(self.log.columns_read)

    @property
    def set_aside(self) -> pd.DataFrame:
        """Every input row that was not used: file, row, rule and reason."""
        return self.log.set_aside_table(self.settings.language)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that are written as the CSV files of the same names."""
        values = {
            field.name: getattr(self, field.name) for field in fields(self) if field.metadata != WORKINGS
        }
        tables = {name: value for name, value in values.items() if isinstance(value, pd.DataFrame)}
        return tables | ({"doubts": self.doubts} if self.log.doubts else {})

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(['settings', 'converged', *self.tables])})"

    def _repr_html_(self) -> str:
        from tep_index.report.notebook import as_html

        return as_html(self)

    def plot(self, name: str | None = None) -> "Figure":
        """A figure of the report, by the name of its file, such as ``"tep"``; without a name, the main one."""
        from tep_index.report.notebook import figure_of

        return figure_of(self, name)


def notes_of(result: Result, importance: Importance) -> list[str]:
    """The doubts follow the urgent notes."""
    every = result.log.notes + notes_on_unused(result.command, result.settings, result.log)
    own = [note for note in every if getattr(note, "importance", Importance.USUAL) == importance]
    said = list(dict.fromkeys(say(note, result.settings.language) for note in own))
    return said + result.doubt_notes if importance == Importance.URGENT else said
