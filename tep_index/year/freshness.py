"""Whether a stage of `tep run` must be done again: only if its inputs, its settings or the version changed."""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from tep_index import __version__
from tep_index.records.files import files_beside
from tep_index.records.results import earlier_runs
from tep_index.report.swap import roll_back
from tep_index.settings import Settings
from tep_index.settings.commands import settings_used


def _digests(path: Path) -> list[tuple[str, str]]:
    """Of a file, or of every file in a folder. One that cannot be read is for its stage to report."""
    digests = []
    for file in sorted(path.rglob("*")) if path.is_dir() else [path, *files_beside(path)]:
        with suppress(OSError):
            if file.is_file() and not file.name.startswith((".", "~$")):
                with file.open("rb") as stream:
                    digests.append(
                        (
                            file.relative_to(path.parent).as_posix(),
                            hashlib.file_digest(stream, "sha256").hexdigest(),
                        )
                    )
    return digests


def fingerprint(command: str, settings: Settings, inputs: Iterable[Path | None]) -> str:
    values = settings.model_dump(mode="json", by_alias=True)
    shared = [values[name] for name in ("extends", "title", "simulated", "language")] + [
        settings.document.write
    ]
    # The ICES files hold these two.
    constants = [
        values["assessment"][name]
        for name in ("spawning_time", "female_share")
        if command in ("index", "biology")
    ]
    constants += [settings.diagnose.in_run] if command == "assess" else []  # which adds its refits
    contents = [path and _digests(path) for path in inputs]
    whole = [__version__, command, shared, constants, settings_used(command, values), contents]
    return hashlib.sha256(json.dumps(whole, sort_keys=True).encode()).hexdigest()


def is_fresh(folder: Path, command: str, wanted: str) -> bool:
    """The folder has that very run, with all its files, and nobody has edited its tables."""
    with suppress(OSError):
        roll_back(folder)  # after an interruption
    _, run = earlier_runs(folder).get(command, ("", {}))
    if (
        run.get("fingerprint") != wanted
        or not run["converged"]
        or not all((folder / name).is_file() for name in run["outputs"])
    ):
        return False
    tables = {name: digest for name, digest in run["table_sha256"].items() if name.endswith(".csv")}
    return all(_digests(folder / name)[0][1] == digest for name, digest in tables.items())
