"""Whether a stage of `tep run` must be done again: only if its inputs, options, settings or the version changed."""

import json
from contextlib import suppress
from pathlib import Path

from tep_index import __version__
from tep_index.records.files import checksum, checksum_of_file, files_beside
from tep_index.records.results import earlier_runs
from tep_index.records.stock import BY_AGE
from tep_index.report.swap import roll_back
from tep_index.settings import Settings
from tep_index.settings.commands import SECTIONS, settings_behind
from tep_index.year.work import Work


def _files_of(path: Path) -> list[Path]:
    """The file with those that go with it, or all that an input folder holds."""
    if not path.is_dir():
        return [path, *files_beside(path)]
    if "biology" in earlier_runs(path):  # its report and its record change every time
        return [path / f"{name}.csv" for name in [*BY_AGE, "landings", "tep"]]
    return [file for file in sorted(path.rglob("*")) if not file.name.startswith((".", "~$"))]


def _content_of(path: Path) -> dict[str, str | None]:
    """A file counts by its name and its content, so that a project can be moved."""
    return {file.relative_to(path.parent).as_posix(): checksum_of_file(file) for file in _files_of(path)}


def fingerprint(work: Work) -> str:
    """A checksum of everything that the result of the ``work`` depends on."""
    settings = work.settings or Settings()
    other_tables = []
    if "assessment" in SECTIONS[work.command]:  # whose settings can name tables in the place of the folder's
        without_inputs = {"inputs": dict(Settings().inputs), "document": {"template": None}}
        other_tables = settings.changed(without_inputs).paths()
    behind = settings_behind(work.command, settings.model_dump(mode="json", by_alias=True))
    whole = [__version__, work.command, work.inputs, work.options, work.changes, behind, other_tables]
    return checksum(json.dumps(whole, sort_keys=True, default=_content_of).encode())


def is_fresh(folder: Path, command: str, wanted: str) -> bool:
    """The folder has that very run with all its files, and nobody has edited its tables or a file that it read."""
    with suppress(OSError):
        roll_back(folder)  # after an interruption
    _, run = earlier_runs(folder).get(command, ("", {}))
    if run.get("fingerprint") != wanted or not run["converged"]:
        return False
    if not all((folder / name).is_file() for name in run["outputs"]):
        return False
    for name, written in run["table_sha256"].items():
        if name.endswith(".csv") and checksum_of_file(folder / name) != written:
            return False
    # An input that is no longer there has moved with its project, and the fingerprint has judged it.
    return all(checksum_of_file(Path(read["file"])) in (read["sha256"], None) for read in run["inputs"])
