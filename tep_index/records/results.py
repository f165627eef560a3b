"""The folders of results that this or an earlier version wrote."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from tep_index.errors import refusal
from tep_index.records import wording
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts.columns import Column, Layout, yearly
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.yearly import by_year, decisive_flags
from tep_index.settings import Settings

RUN_FORMAT_VERSION = 1
RunRecord = dict[str, Any]  # the content of a run.json


def earlier_runs(out: Path) -> dict[str, tuple[str, RunRecord]]:
    """For each command with results in the folder: the name of its run record, and the record."""
    runs = {}
    for path in sorted(out.glob("run*.json"), key=lambda path: path.name == "run.json"):
        try:
            run = json.loads(path.read_bytes())
            command, version = run["command"], run["format_version"]
            if version > RUN_FORMAT_VERSION:
                raise refusal(path, wording.LATER_RESULTS)
            inside = all(out.resolve() in (out / name).resolve().parents for name in run["outputs"])
        except (OSError, json.JSONDecodeError, UnicodeError, KeyError, TypeError):
            continue  # not a record of ours, so it is kept like any other file
        if inside and str(command).isalpha() and path.name in ("run.json", f"run.{command}.json"):
            runs[command] = path.name, run
    return runs


def is_stale(folder: Path, run: RunRecord) -> bool:
    """Whether it is a stage of `tep run` that the latest run of its project did not reach."""
    _, whole = earlier_runs(folder.resolve().parent).get("run", ("", None))
    return "fingerprint" in run and whole is not None and run["command"] not in whole.get("stages", [])


def has_table(run: RunRecord, name: str) -> bool:
    return bool({f"{name}.csv", f"{name}.{run['command']}.csv"} & set(run["outputs"]))


def table_path(folder: Path, run: RunRecord, name: str) -> Path:
    tagged = f"{name}.{run['command']}.csv"
    return folder / (tagged if tagged in run["outputs"] else f"{name}.csv")


def stored_table(folder: Path, run: RunRecord, name: str, columns: list[str], log: Log) -> pd.DataFrame:
    """A table by year, also if another command's file took its name, or a spreadsheet saved it again.

    It needs the first of the ``columns``. Where it has a row for each period, that first is spread over a column each.
    """
    path = table_path(folder, run, name)
    layout = yearly(
        name,
        *map(Column, columns),
        Column("period", "integer"),
        Column("status", "text"),
        required=((columns[0],),),
    )
    reader = TableReader(Settings().read, log)
    table = reader.tables(reader.sheets(path, layout), layout, note_unused=False)
    if table.period.notna().any():
        Rules(table, log).unique(["year", "period"])
        log.raise_faults()
        wide = table.astype({"year": int}).pivot(index="year", columns="period", values=columns[0])
        return wide.rename(columns=lambda period: f"{columns[0]}_period_{period:.0f}").assign(status=None)
    table = by_year(table, path, log)
    log.raise_faults()
    return table[[*columns, "status"]]


def stored_doubts(folder: Path, run: RunRecord) -> dict[int, str]:
    """The flags of each year of the index that is in doubt, in the results of the index or of the assessment."""
    name = "tep" if run["command"] == "index" else "index_used"
    log = Log()  # its rows are no input of their own
    if not has_table(run, name):
        return {}
    table = stored_columns(folder, run, name, ["year"], ["status", "flags", "decisive_flags"], log)
    table = table.assign(decisive_flags=decisive_flags(table, log)).query("status != 'excluded'")
    return {int(row.year): row.decisive_flags for row in table.itertuples() if row.decisive_flags}


def stored_columns(
    folder: Path,
    run: RunRecord,
    name: str,
    numbers: list[str],
    texts: list[str],
    log: Log,
    dates: Sequence[str] = (),
) -> pd.DataFrame:
    """Of a table that has no row for each year."""
    others = [Column(text, "text") for text in texts] + [Column(date, "date") for date in dates]
    layout = Layout(name, (*map(Column, numbers), *others), (tuple(numbers),))
    reader = TableReader(Settings().read, log)
    table = reader.tables(reader.sheets(table_path(folder, run, name), layout), layout, note_unused=False)
    log.raise_faults()
    return table


def _yearly_table(source: Source, table: str, names: list[str], needed: list[str], log: Log) -> pd.DataFrame:
    layout, reader = (
        yearly(table, *map(Column, names), required=(tuple(needed),)),
        TableReader(Settings().read, log),
    )
    found = by_year(reader.tables(reader.sheets(source, layout), layout, note_unused=False), source, log)
    log.raise_faults()
    return found[names]


def read_influence(source: Source, log: Log) -> pd.DataFrame:
    """The table index_influence.csv of an assessment, by year."""
    names = ["last_year", "ssb_over_lrp", "ssb_over_lrp_without"]
    return _yearly_table(source, "index_influence", names, names, log)


def read_estimators(folder: Path, log: Log) -> pd.DataFrame | None:
    """The landings at age by both estimators, if the folder is one that `tep biology` wrote with them."""
    _, run = earlier_runs(folder).get("biology", ("", None))
    if run is None or not has_table(run, "estimators") or not table_path(folder, run, "estimators").exists():
        return None
    log.record(table_path(folder, run, "estimators"))
    names = [f"{estimator}_{unit}" for estimator in ("published", "usual") for unit in ("thousands", "kg")]
    table = stored_columns(folder, run, "estimators", ["year", "age", *names], [], Log())
    return table.dropna(subset=["year", "age"]).astype({"year": int, "age": int})


def read_truth(source: Source, log: Log) -> pd.DataFrame:
    """Of simulated data, by year."""
    return _yearly_table(source, "truth", ["tep", "ssb_june_t"], ["tep"], log)
