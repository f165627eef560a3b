"""Values that can be used but may be wrong. Each flags its year, unless a decision keeps it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tep_index.errors import Fault, summarised
from tep_index.locale import Text, say, translated
from tep_index.settings import Settings
from tep_index.settings.decisions import Decision, Decisions

COLUMNS = [
    "year",
    "table",
    "station",
    "file",
    "first_row",
    "last_row",
    "column",
    "rule",
    "message",
    "kept_because",
    "effect_pct",
]


@dataclass(frozen=True)
class Doubt:
    """About some ``rows`` of a file. It has a station if it is about one tow, and no year if it is about all.

    ``records`` are the same rows as the table in memory has them, and ``to_usual`` is what their eggs would be
    multiplied by if the value were usual. ``effect_pct`` is how far that would move the year's result, once it is
    known. One about the assessment's inputs names their ``part``, and the ``cells`` that ``to_usual`` multiplies.
    """

    table: str
    year: int | None
    file: str
    rows: tuple[int, ...]
    column: str
    rule: str
    message: Text
    station: str | None = None
    survey_pass: int | None = None
    records: tuple[int, ...] = ()
    to_usual: float = np.nan
    effect_pct: float = np.nan
    part: str = ""
    cells: tuple[str, ...] = ()

    @property
    def line(self) -> Text:
        """The place and the message."""
        return summarised(Fault(self.file, self.message, row, self.column) for row in self.rows)[0]

    def kept_by(self, decisions: Decisions) -> Decision | None:
        for kept in decisions.keep_values:
            if kept.table == self.table and kept.year in (None, self.year):
                return kept
        for tow in decisions.keep_tows:
            if (tow.year, tow.survey_pass, tow.station) == (self.year, self.survey_pass, self.station):
                return tow
        return None

    def kept_because(self, settings: Settings) -> str:
        """The reason of the decision that keeps it, if there is one."""
        decision = self.kept_by(settings.decisions)
        return decision.reason if decision else ""


def open_doubts(doubts: list[Doubt], settings: Settings) -> list[Doubt]:
    """Those that no decision keeps, the latest years first."""
    found = [doubt for doubt in doubts if not doubt.kept_because(settings)]
    return sorted(found, key=lambda doubt: -(doubt.year or 9999))


def doubted_tables(doubts: list[Doubt], year: int, settings: Settings) -> list[str]:
    return [doubt.table for doubt in open_doubts(doubts, settings) if doubt.year in (None, year)]


def doubts_table(doubts: list[Doubt], settings: Settings) -> pd.DataFrame:
    rows = [
        {
            **vars(doubt),
            "first_row": min(doubt.rows),
            "last_row": max(doubt.rows),
            "message": say(doubt.message, settings.language),
            "kept_because": translated(doubt.kept_because(settings), settings.language),
        }
        for doubt in doubts
    ]
    table = pd.DataFrame(rows, columns=COLUMNS).astype({"year": "Int64"})
    return table.sort_values(["year", "table", "first_row"], ignore_index=True)
