"""What `tep update` needs from a folder that `tep mse` wrote."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from tep_index.errors import refusal
from tep_index.records import wording
from tep_index.records.files import checksum_of_file
from tep_index.records.log import Log
from tep_index.records.results import RunRecord, earlier_runs, has_table, stored_columns, table_path
from tep_index.records.validation.rules import Rules
from tep_index.settings import Settings, validated


@dataclass(frozen=True)
class RuleTests:
    """``past`` is the index that was fitted, in ``unit`` eggs. ``ranges`` has the simulated one, by rule and year."""

    settings: Settings
    past: pd.Series
    unit: float
    ranges: pd.DataFrame
    flags: str
    doubted: dict[int, str]  # the flags of the past years that were in doubt

    @property
    def first_year(self) -> int:
        return int(self.ranges.year.min())


def _table(folder: Path, run: RunRecord, name: str, numbers: list[str], log: Log) -> pd.DataFrame:
    table = stored_columns(folder, run, name, ["year", *numbers], ["rule", "decisive_flags"], log)
    Rules(table, log).filled("year", *numbers)
    log.raise_faults()
    return table.astype({"year": int}).assign(rule=table.rule.fillna("").str.removeprefix("'"))


def _record_of(folder: Path) -> tuple[str, RunRecord]:
    name, run = earlier_runs(folder).get("mse", ("", {}))
    if not run:
        raise refusal(folder, wording.NO_RULE_TESTS)
    if not has_table(run, "simulated_index"):
        raise refusal(folder, wording.RULE_TESTS_TOO_OLD)
    return name, run


def refuse_unless_whole(folder: Path) -> None:
    """For the document, which takes the tables as they were written."""
    _, run = _record_of(folder)
    for name in ("performance", "rule_scores", "operating_models", "trajectories"):
        path = table_path(folder, run, name)
        if checksum_of_file(path) != run["table_sha256"].get(path.name, "") or not run["converged"]:
            raise refusal(path, wording.RULE_TESTS_CHANGED)


def read_rule_tests(folder: Path, log: Log) -> RuleTests:
    name, run = _record_of(folder)
    log.record(folder / name)
    past = _table(folder, run, "past_index", ["tep", "unit"], log).set_index("year")
    return RuleTests(
        settings=validated(run["settings"], str(folder / name)),
        past=past.tep / past.unit,
        unit=float(past.unit.iloc[0]),
        ranges=_table(folder, run, "simulated_index", ["lower", "upper"], log),
        flags=run.get("flags", ""),
        doubted=past.decisive_flags.dropna().to_dict(),
    )
