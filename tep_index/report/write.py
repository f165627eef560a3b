"""Results to a folder: tables, the report, its figures and the record of the run."""

import json
from pathlib import Path
from typing import Any

from tep_index.errors import speaking
from tep_index.records.results import earlier_runs
from tep_index.report.folder import publish, run_record
from tep_index.report.formats import csv_bytes, geopackage
from tep_index.report.ices_files import ices_folder, ices_survey
from tep_index.report.render import render
from tep_index.report.workbook import workbook
from tep_index.result import Result


def write_results(result: Result, out: str | Path) -> Path:
    """Write a result as its command does, and return the folder that holds it.

    All of the files are written or none, and no input is replaced. If a model did not converge and ``out``
    holds an earlier result of the same kind, the new one goes to ``out/not-converged``.
    """
    return write_with_record(result, Path(out), {})


def _table_files(result: Result) -> dict[str, bytes]:
    tables = result.tables | {"set_aside": result.set_aside}
    if result.settings.simulated:
        tables = {name: table.assign(simulated="yes") for name, table in tables.items()}
    files = {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}
    files["results.xlsx"] = workbook({name: table for name, table in tables.items() if name != "set_aside"})
    if "tep" in tables and result.command == "index":
        files["tep.dat"] = ices_survey(tables["tep"], result.settings, result.converged)
    if result.command == "biology":
        files |= {
            f"ices/{name}": text
            for name, text in ices_folder(tables, result.settings, result.converged).items()
        }
    for name in tables.keys() & {"stations", "cells"}:
        files[f"{name}.gpkg"] = geopackage(tables[name], name)
    return files


def write_with_record(result: Result, out: Path, more: dict[str, Any]) -> Path:
    """``more`` is added to run.json."""
    with speaking(result.settings.language):
        if not result.converged and result.command in earlier_runs(out):
            out /= "not-converged"
        files = _table_files(result) | render(result)
        record = run_record(
            result.command, result.settings, result.converged, result.log, result.notes, files
        )
        publish(
            files | {"run.json": json.dumps(record | more, indent=2).encode()},
            out,
            result.command,
            list(map(Path, result.log.checksums)),
        )
    return out
