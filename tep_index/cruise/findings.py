"""One thing that the check found, and the table of them all."""

from typing import NamedTuple

import pandas as pd

from tep_index.locale import Language, Text, say
from tep_index.records.log import Record, place

SEVERITIES = ["error", "warning", "info"]
COLUMNS = ["file", "row", "year", "station", "severity", "rule", "message", "pass"]


class Finding(NamedTuple):
    file: str
    row: int | None
    year: float | None
    station: str | None
    severity: str
    rule: str
    message: Text | str
    survey_pass: float | None


def finding(record: Record, column: str, severity: str, rule: str, message: Text) -> Finding:
    """A finding about one column of a tow or a cast."""
    file, row = place(record, column)
    return Finding(
        file, row, record.get("year"), record.get("station"), severity, rule, message, record.get("pass")
    )


def findings_table(findings: list[Finding], language: Language) -> pd.DataFrame:
    """The gravest first, then in the order of the years and of the rows."""
    table = pd.DataFrame(findings, columns=COLUMNS).astype(dict.fromkeys(["row", "year", "pass"], "Int64"))
    table["message"] = [say(found.message, language) for found in findings]
    table["gravity"] = table.severity.map(SEVERITIES.index)
    return table.sort_values(["gravity", "year", "pass", "file", "row"], ignore_index=True)[COLUMNS]
