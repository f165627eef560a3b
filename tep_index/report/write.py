"""Results to a folder: tables, the report, its figures and the record of the run."""

import json
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from tep_index import __version__
from tep_index.errors import speaking
from tep_index.report.folder import RUN_FORMAT_VERSION, earlier_runs, publish
from tep_index.report.formats import csv_bytes, geopackage
from tep_index.report.ices_files import ices_folder, ices_survey
from tep_index.report.render import render
from tep_index.result import Result


def write_results(result: Result, out: str | Path) -> Path:
    """Write a result as its command does, and return the folder that holds it.

    All of the files are written or none, and no input is replaced. If a model did not converge and ``out``
    holds an earlier result of the same kind, the new one goes to ``out/not-converged``.
    """
    with speaking(result.settings.language):
        out = Path(out)
        if not result.converged and result.command in earlier_runs(out):
            out /= "not-converged"
        files = _table_files(result) | render(result)
        files["run.json"] = json.dumps(_run(result, sorted(files)), indent=2).encode()
        publish(files, out, result.command, list(map(Path, result.log.checksums)))
    return out


def _table_files(result: Result) -> dict[str, bytes]:
    tables = result.tables | {"set_aside": result.set_aside}
    if result.settings.simulated:
        tables = {name: table.assign(simulated="yes") for name, table in tables.items()}
    files = {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}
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


def _run(result: Result, outputs: list[str]) -> dict[str, Any]:
    return {
        "format_version": RUN_FORMAT_VERSION,
        "command": result.command,
        "version": __version__,
        "written": datetime.now(UTC).isoformat(timespec="seconds"),
        "seed": result.settings.seed,
        "simulated": result.settings.simulated,
        "converged": bool(result.converged),
        "inputs": [{"file": file, "sha256": digest} for file, digest in result.log.checksums.items()],
        "rows": result.log.account().to_dict("records"),
        "notes": result.notes,
        "outputs": outputs,
        "settings": result.settings.model_dump(mode="json", by_alias=True),
    }
