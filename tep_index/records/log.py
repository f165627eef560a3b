"""The account of a reading: which files, how many rows, which were set aside and why, and what is wrong."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tep_index.errors import Fault, InputError, refusal
from tep_index.locale import Language, Text, say
from tep_index.records import wording
from tep_index.records.columns_read import ColumnRead
from tep_index.records.doubts import Doubt
from tep_index.records.files import checksum, read_bytes, unpack
from tep_index.settings.decisions import Decision, Decisions

Record = dict[str, Any]  # a row of a table, by column
SET_ASIDE = ["file", "row", "rule", "reason"]


@dataclass
class Log:
    checksums: dict[str, str] = field(default_factory=dict)
    rows_read: dict[str, int] = field(default_factory=dict)
    headers: dict[str, dict[str, str]] = field(default_factory=dict)
    columns_read: list[ColumnRead] = field(default_factory=list)
    set_aside: list[tuple[str, int, str, Text]] = field(default_factory=list)
    # Tows and casts that were set aside, and that the cruise check should mention.
    noticed: list[tuple[Record, str, Text]] = field(default_factory=list)
    # For "tows" and "fish": the file, row and year of every row read, before any is set aside.
    years_read: dict[str, list[pd.DataFrame]] = field(default_factory=dict)
    # Pairs that hold one cruise, of which neither was chosen.
    rival_files: list[list[str]] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    # By the name of the check, and year.
    checks_made: dict[tuple[str, int], bool] = field(default_factory=dict)
    decisions: Decisions = field(default_factory=Decisions)  # which can keep a value that would be refused
    applied: list[Decision] = field(default_factory=list)  # shared by all branches
    unusable: bool = False  # a whole file could not be read

    def record(self, path: Path) -> bytes:
        """The bytes of an input, whose checksum is recorded."""
        content = read_bytes(path)
        self.checksums[str(path)] = checksum(content)
        return content

    def open(self, path: Path) -> bytes:
        """The decompressed content of an input."""
        content = unpack(self.record(path), str(path))
        if not content.strip():
            raise refusal(path, wording.EMPTY_FILE)
        return content

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keep a file's refusal for later, so that the faults of all files come at once."""
        try:
            yield
        except InputError as error:
            self.faults += error.faults
            self.unusable = True

    def fault_in(self, record: Record, column: str, rule: str, message: Text | str) -> Fault:
        """A fault in one column of a record, under the file's own name for that column."""
        file, row = place(record, column)
        return Fault(file, message, row, self.headers.get(file, {}).get(column, column), rule)

    def fault(self, record: Record, column: str, rule: str, message: Text | str) -> None:
        self.faults.append(self.fault_in(record, column, rule, message))

    def applies(self, decision: Decision, to: pd.Series | bool = True) -> None:
        """Note that a decision was applied, if it found anything ``to`` apply to."""
        if np.any(to) and decision not in self.applied:
            self.applied.append(decision)

    def tried(self, check: str, year: int, was_made: bool) -> None:
        """Note whether one of ``not_made.CHECKS`` could be made on any part of a year."""
        self.checks_made[check, year] = bool(was_made) or self.checks_made.get((check, year), False)

    def refuse_unless_kept(self, doubt: Doubt, faults: list[Fault]) -> None:
        """For a value that is beyond belief, but not impossible: a decision with a reason makes it a doubt."""
        if doubt.kept_by(self.decisions):
            self.doubts.append(doubt)
        else:
            self.faults += faults

    def forgive(self, unused: pd.DataFrame) -> set[tuple[str, int]]:
        """Forget the faults in rows that nothing will use. Returns the rows that had any."""
        places = {(fault.file, fault.row) for fault in self.faults}
        faulty = {row for row in rows_of(unused) if row in places} if places else set()
        self.faults = [fault for fault in self.faults if (fault.file, fault.row) not in faulty]
        return faulty

    def raise_faults(self) -> None:
        """Raise every fault, in the order of the rows, with only the first found in any one cell."""
        first: dict[object, Fault] = {}
        for fault in self.faults:
            cell = (fault.file, fault.row, fault.column) if fault.row and fault.column else fault
            first.setdefault(cell, fault)
        if first:
            raise InputError(sorted(first.values(), key=lambda fault: (fault.file, fault.row or 0)))

    def drop(self, records: pd.DataFrame, which: pd.Series, rule: str, reason: Text) -> pd.DataFrame:
        """The records without ``which``, whose rows are set aside."""
        self.set_aside += [(file, row, rule, reason) for file, row in rows_of(records[which])]
        return records[~which]

    def skip_row(self, file: str, row: int, rule: str, reason: Text) -> None:
        """Count a row that never enters a table, and set it aside."""
        self.rows_read[file] = self.rows_read.get(file, 0) + 1
        self.set_aside.append((file, row, rule, reason))

    def notice(self, records: pd.DataFrame, rule: str, reason: Text) -> None:
        """Keep tows or casts that are being set aside for the cruise check to mention."""
        named = records.reindex(columns=["file", "row", "year", "pass", "station"]).astype(object)
        self.noticed += [
            (record, rule, reason) for record in named.where(named.notna(), None).to_dict("records")
        ]

    def branch(self) -> "Log":
        """A copy to which one calculation adds its own entries."""
        return replace(
            self,
            set_aside=list(self.set_aside),
            notes=list(self.notes),
            doubts=list(self.doubts),
            checks_made=dict(self.checks_made),
            faults=[],
        )

    def set_aside_table(self, language: Language) -> pd.DataFrame:
        reasons = {reason: say(reason, language) for reason in {entry[3] for entry in self.set_aside}}
        rows = [(file, row, rule, reasons[reason]) for file, row, rule, reason in self.set_aside]
        return pd.DataFrame(rows, columns=SET_ASIDE).sort_values(["file", "row"], ignore_index=True)

    def account(self) -> pd.DataFrame:
        """Rows read, used and set aside in each file."""
        table = pd.DataFrame({"file": list(self.rows_read), "read": list(self.rows_read.values())})
        counts = pd.Series([entry[0] for entry in self.set_aside], dtype=object).value_counts()
        aside = table.file.map(counts).fillna(0).astype(int)
        return table.assign(used=table.read - aside, set_aside=aside)


def place(record: Record, column: str) -> tuple[str, int]:
    """File and row of a value. A record put together from several rows lists the others in ``places``."""
    file, row, places = record["file"], record["row"], record.get("places")
    if isinstance(places, dict) and column in places:
        file, row = places[column]
    return file, int(row)


def rows_of(records: pd.DataFrame) -> Iterable[tuple[str, int]]:
    """Every row behind the records."""
    rows = list(zip(records.file.tolist(), records.row.tolist(), strict=True))
    for places in records.get("places", ()):
        if isinstance(places, dict):
            rows += places.values()
    return dict.fromkeys(rows)
