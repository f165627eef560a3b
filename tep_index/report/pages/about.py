"""The end of every report: the rows read, and the settings that differ from the defaults."""

import json
from pathlib import Path

import pandas as pd

from tep_index.locale import Importance, translated
from tep_index.records.unused import unused_decisions, what_it_names
from tep_index.report.page import YEAR, Column, Page
from tep_index.report.pages.understood import checks_not_made, columns_read
from tep_index.result import Result, notes_of
from tep_index.settings import Settings
from tep_index.settings.commands import SECTIONS


def about(page: Page, result: Result, set_aside: pd.DataFrame) -> None:
    page.heading("Inputs and settings")
    page.points((note, None) for note in notes_of(result, Importance.ROUTINE))
    page.table(
        result.log.account(),
        {
            "file": Column("File"),
            "read": Column("Rows read", ",d"),
            "used": Column("Used", ",d"),
            "set_aside": Column("Set aside", ",d"),
        },
        page("The rows of each input. Every row that was read is either used or set aside."),
    )
    columns_read(page, result.columns_read)
    page.table(
        set_aside.groupby(["file", "reason"]).size().reset_index(name="n"),
        {"file": Column("File"), "reason": Column("Reason"), "n": Column("Rows", ",d")},
        page(
            "The reasons for which rows were set aside. The file set_aside.csv lists every such row.",
        ),
        folded=True,
    )
    _doubts(page, result)
    if (not_made := result.tables.get("checks_not_made")) is not None:
        checks_not_made(page, not_made)
    rows = _decisions(result) + _changed(result.settings, SECTIONS[result.command])
    page.table(
        pd.DataFrame(rows, columns=["setting", "value", "reason"]),
        {
            "setting": Column("Setting"),
            "value": Column("Value"),
            "reason": Column("Reason"),
        },
        page(
            "The decisions that were applied, and the settings that differ from the defaults.",
        ),
    )


def _doubts(page: Page, result: Result) -> None:
    if result.log.doubts:
        columns = {
            "year": YEAR,
            "file": Column("File"),
            "first_row": Column("Row", "d"),
            "message": Column("What was seen"),
            "kept_because": Column("Kept because"),
        }
        page.table(result.doubts, columns, page("Values that were used, but may be wrong."), folded=True)


def _changed(settings: Settings, sections: list[str]) -> list[tuple[str, str, str]]:
    used, defaults = (
        each.model_dump(mode="json", by_alias=True)
        for each in (settings.with_paths(lambda path: Path(path.name)), Settings())
    )
    rows = []
    for section in sections:
        for name, value in used[section].items():
            if value != defaults[section][name]:
                rows.append((f"{section}.{name}", f"`{json.dumps(value, ensure_ascii=False)}`", ""))
    return rows


def _decisions(result: Result) -> list[tuple[str, str, str]]:
    """Those that were applied. The notes name the others."""
    settings, rows = result.settings, []
    unused = unused_decisions(settings, result.log)
    for kind, decisions in settings.decisions:
        for decision in decisions:
            if decision not in unused.get(kind, []):
                reason = translated(decision.reason, settings.language)
                rows.append((f"decisions.{kind}", f"`{what_it_names(decision)}`", reason))
    return rows
