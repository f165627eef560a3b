"""Results to a folder: tables, the report, its figures and the record of the run."""

import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

import pandas as pd

from tep_index.errors import speaking
from tep_index.locale import say
from tep_index.parallel import side_by_side
from tep_index.records.results import RunRecord, earlier_runs
from tep_index.records.unused import unused_decisions
from tep_index.report.folder import publish, run_record
from tep_index.report.formats import csv_files, table_files
from tep_index.report.ices_files import assessed_folder, ices_folder, ices_survey
from tep_index.report.openings import headlines, opening
from tep_index.result import Result

if TYPE_CHECKING:
    from tep_index.assessment.assess import StockAssessment


def write_results(result: Result, out: str | Path, *, report: bool = True) -> Path:
    """Write a result as its command does, and return the folder that holds it.

    All of the files are written or none, and no input is replaced.

    Args:
        result: That of any of the other functions.
        out: The folder. If a model did not converge and it holds an earlier result of the same kind, the new one goes
            to ``out/not-converged``.
        report: Without it, only the CSV and ICES files and run.json are written, which is much quicker.
    """
    with speaking(result.settings.language):
        return _publish(result, _files(result, report, is_a_stage=False), Path(out), {})


def write_stage(result: Result, out: Path, fingerprint: str) -> Path:
    """For `tep run`, whose stages each have a folder to themselves."""
    with speaking(result.settings.language):
        return _publish(result, _files(result, True, is_a_stage=True), out, {"fingerprint": fingerprint})


def _marked(table: pd.DataFrame, result: Result) -> pd.DataFrame:
    return table.assign(simulated="yes") if result.settings.simulated else table


def _files(result: Result, with_report: bool, is_a_stage: bool) -> dict[str, bytes]:
    tables = {name: _marked(table, result) for name, table in result.tables.items()}
    if result.log.columns_read:
        tables["columns_read"] = _marked(result.columns_read, result)
    set_aside = result.set_aside
    if with_report:
        from tep_index.report.render import render

        report, files = side_by_side(
            partial(render, result, set_aside, is_a_stage),
            partial(table_files, tables, _marked(set_aside, result), with_map=result.command == "index"),
            result.settings.cores,
        )
    else:
        report, files = {}, csv_files(tables, _marked(set_aside, result))
    if "tep" in tables and result.command == "index":
        time = result.settings.assessment.spawning_time
        files["tep.dat"] = ices_survey(tables["tep"], result.settings, result.converged, time)
    ices = {}
    if result.command == "biology":
        ices = ices_folder(tables, result.settings, result.converged)
    elif result.command == "assess":
        ices = assessed_folder(cast("StockAssessment", result))
    return files | {f"ices/{name}": text for name, text in ices.items()} | report


def _publish(result: Result, files: dict[str, bytes], out: Path, of_a_stage: RunRecord) -> Path:
    if not result.converged and result.command in earlier_runs(out):
        out /= "not-converged"
    record = run_record(result.command, result.settings, result.converged, result.log, result.notes, files)
    record["unused_decisions"] = {
        kind: [decision.model_dump(by_alias=True) for decision in decisions]
        for kind, decisions in unused_decisions(result.settings, result.log).items()
    }
    if borrowed := getattr(result, "borrowed", None):
        record["flags"] = borrowed.flag
    record["opening"] = opening(result)
    record["headlines"] = headlines(result)
    record["cautions"] = result.cautions
    if standing := getattr(result, "standing", None):
        record["concerns"] = [
            (say(each.message, result.settings.language), each.decisive) for each in standing.largest
        ]
    files = files | {"run.json": json.dumps(record | of_a_stage, indent=2).encode()}
    publish(files, out, result.command, list(map(Path, result.log.checksums)), as_one=bool(of_a_stage))
    return out
