"""Results to a folder: tables, the report, its figures and the record of the run."""

import json
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from tep_index import __version__
from tep_index.provenance import Result
from tep_index.write.folder import RUN_FORMAT_VERSION, earlier_runs, publish
from tep_index.write.formats import csv_bytes, geopackage, ices_survey


def write_results(result: Result, out: str | Path) -> Path:
    """Write a result as its command does, and return the folder that holds it.

    All of the files are written or none, and no input is replaced. If a model did not converge and ``out``
    holds an earlier result of the same kind, the new one goes to ``out/not-converged``.
    """
    from tep_index.report import render

    out, simulated = Path(out), result.settings.simulated
    if not result.converged and result._command in earlier_runs(out):
        out /= "not-converged"
    tables = {name: value for name, value in vars(result).items() if not name.startswith("_")}
    files = {
        f"{name}.csv": csv_bytes(table.assign(simulated="yes") if simulated else table)
        for name, table in (tables | {"set_aside": result.set_aside}).items()
        if isinstance(table, pd.DataFrame)
    }
    if result._command == "index":
        files["tep.dat"] = ices_survey(tables["tep"], result.settings, result.converged)
        files["stations.gpkg"] = geopackage(tables["stations"], simulated)
    files |= render(result)
    files["run.json"] = json.dumps(_run(result, sorted(files)), indent=2).encode()
    publish(files, out, result._command, list(map(Path, result._log.checksums)))
    return out


def _run(result: Result, outputs: list[str]) -> dict[str, Any]:
    return {
        "format_version": RUN_FORMAT_VERSION,
        "command": result._command,
        "version": __version__,
        "written": datetime.now(UTC).isoformat(timespec="seconds"),
        "seed": result.settings.seed,
        "simulated": result.settings.simulated,
        "converged": bool(result.converged),
        "inputs": [{"file": file, "sha256": digest} for file, digest in result._log.checksums.items()],
        "rows": result._log.account().to_dict("records"),
        "notes": result.notes,
        "outputs": outputs,
        "settings": result.settings.model_dump(mode="json", by_alias=True),
    }
