"""The checks of single columns that every table shares."""

from dataclasses import dataclass

import pandas as pd

from tep_index.locale import Text
from tep_index.records.doubts import Doubt
from tep_index.records.log import Log, Record
from tep_index.records.validation import wording


@dataclass(frozen=True)
class Rules:
    """Notes a fault for each row of a table that breaks a rule. Empty cells break only ``filled``.

    Rules of plausibility name the table ``kept_as``, so that decisions.keep_values can make their faults into doubts.
    """

    table: pd.DataFrame
    log: Log
    kept_as: str = ""

    def _fault(self, record: Record, column: str, rule: str, message: Text) -> None:
        fault = self.log.fault_in(record, column, rule, message)
        year = int(record["year"]) if pd.notna(record.get("year")) else None
        doubt = Doubt(self.kept_as, year, fault.file, (fault.row or 0,), fault.column or "", rule, message)
        self.log.refuse_unless_kept(doubt, [fault])

    def forbid(self, which: pd.Series, column: str, rule: str, message: Text, **fields: object) -> None:
        """The message can quote ``value``, any column of the row, and the ``fields``."""
        if not which.any():
            return
        for record in self.table[which].to_dict("records"):
            quoted = record | fields | {"value": record[column]}
            self._fault(record, column, rule, message.format(**quoted))

    def filled(self, *columns: str) -> None:
        for column in columns:
            self.forbid(self.table[column].isna(), column, "missing_value", wording.VALUE_MISSING)

    def positive(self, column: str, rule: str = "bad_value") -> None:
        self.forbid(self.table[column] <= 0, column, rule, wording.NOT_POSITIVE)

    def not_negative(self, *columns: str) -> None:
        for column in columns:
            self.forbid(self.table[column] < 0, column, "bad_value", wording.NEGATIVE)

    def within(self, column: str, low: float, high: float, rule: str = "bad_value") -> None:
        outside = (self.table[column] < low) | (self.table[column] > high)
        self.forbid(outside, column, rule, wording.OUT_OF_RANGE, low=low, high=high)

    def unique(self, key: list[str], rule: str = "repeated", message: Text = wording.VALUE_TWICE) -> None:
        """No two rows share the ``key``. The fault is put in its last column."""
        table, column = self.table.dropna(subset=key), key[-1]
        for _, same in table[table.duplicated(key, keep=False)].groupby(key):
            first, *others = same.to_dict("records")
            value = f"{first[column]:g}" if isinstance(first[column], float) else first[column]
            repeated = message.format(value=value, first=wording.FILE_AND_ROW.format(**first))
            for record in others:
                self.log.fault(record, column, rule, repeated)

    def no_copies(self, same: list[str], column: str, message: Text) -> None:
        """No row has all the values of an earlier one in the columns ``same``, empty cells included."""
        copies = self.table[self.table.duplicated(same, keep=False)]
        first = copies.groupby(same, dropna=False)[["file", "row"]].transform("first")
        later = copies.duplicated(same)
        for record, original in zip(
            copies[later].to_dict("records"), first[later].to_dict("records"), strict=True
        ):
            self._fault(
                record, column, "repeated", message.format(first=wording.FILE_AND_ROW.format(**original))
            )

    def position(self) -> None:
        self.within("latitude", -90, 90, "position_impossible")
        self.within("longitude", -180, 360, "position_impossible")

    def temperature(self) -> None:
        temperature_c = self.table.temperature_0_10m
        impossible = (temperature_c <= 0) | (temperature_c >= 40)
        self.forbid(impossible, "temperature_0_10m", "temperature_implausible", wording.BAD_TEMPERATURE)
