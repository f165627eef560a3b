"""Files into a folder, all or none, without losing anything that was there."""

import datetime as dt
import json
import tempfile
from contextlib import suppress
from pathlib import Path, PurePosixPath

from tep_index import __version__
from tep_index.errors import Fault, InputError, refusal, system_cause
from tep_index.locale import join
from tep_index.records.files import checksum
from tep_index.records.log import Log
from tep_index.records.results import RUN_FORMAT_VERSION, RunRecord, earlier_runs
from tep_index.report import wording
from tep_index.report.swap import exchange_folder, roll_back, swap_files
from tep_index.settings import Settings


def publish(
    files: dict[str, bytes], out: Path, command: str, inputs: list[Path], as_one: bool = False
) -> None:
    """Put ``files`` in ``out``, in the place of the earlier results of ``command``.

    A file in the way is kept under another name: ``report.index.html`` if `tep index` wrote it, and
    ``tows.kept.csv`` if no command did. With ``as_one``, the folder itself is exchanged if the system allows it.
    """
    try:
        roll_back(out)
        changes = _plan(files, out, command)
        for name in list(changes):
            if (out / name).exists() and any(path.exists() and path.samefile(out / name) for path in inputs):
                if changes[name] is not None:
                    raise refusal(out / name, wording.INPUT_IN_THE_WAY)
                del changes[name]
        try:
            if not (as_one and exchange_folder(changes, out)):
                swap_files(changes, out)
        finally:
            roll_back(out)
    except OSError as error:
        message = wording.UNWRITABLE.format(cause=system_cause(error))
        if command not in ("init", "simulate", "run") and (spare := _put_aside(files, out)):
            message = join([message, wording.PUT_ASIDE.format(folder=spare)], " ")
        raise InputError([Fault(str(error.filename or out), message, rule="unwritable")]) from error


def _put_aside(files: dict[str, bytes], out: Path) -> Path | None:
    """So that no computation is lost: in a new folder beside ``out``, or else among the temporary files."""
    for parent in (out.resolve().parent, None):
        with suppress(OSError):
            spare = Path(tempfile.mkdtemp(prefix=f"{out.resolve().name}-unsaved-", dir=parent))
            for name, content in files.items():
                (spare / name).parent.mkdir(parents=True, exist_ok=True)
                (spare / name).write_bytes(content)
            return spare
    return None


def _plan(files: dict[str, bytes], out: Path, command: str) -> dict[str, bytes | None]:
    """The new content of every file that changes; ``None`` removes one."""
    runs = earlier_runs(out)
    own = (
        _files_of(*runs[command]) - _edited_documents(out, runs.pop(command)[1]) if command in runs else set()
    )
    of_other_commands = set().union(*(_files_of(record, run) for record, run in runs.values()))
    replaceable = own - of_other_commands
    changes: dict[str, bytes | None] = dict.fromkeys(sorted(replaceable))

    in_the_way = {}
    for name, content in files.items():
        if (
            name not in replaceable
            and (out / name).exists()
            and (old := (out / name).read_bytes()) != content
        ):
            in_the_way[name] = old
    for other, (record, run) in runs.items():
        moved = {name: _tagged(name, other) for name in run["outputs"] if name in in_the_way}
        changes |= {new: in_the_way[name] for name, new in moved.items()}
        if moved or record in in_the_way:
            run["outputs"] = [moved.get(name, name) for name in run["outputs"]]
            changes[f"run.{other}.json"] = json.dumps(run, indent=2).encode()
    for name in in_the_way.keys() - of_other_commands:
        changes[_free_name(name, out)] = in_the_way[name]
    return changes | files


def _edited_documents(out: Path, run: RunRecord) -> set[str]:
    """A draft that someone has worked on is theirs."""
    written = {name: digest for name, digest in run.get("table_sha256", {}).items() if name.endswith(".docx")}
    there = [name for name in written if (out / name).is_file()]
    return {name for name in there if checksum((out / name).read_bytes()) != written[name]}


def _files_of(record: str, run: RunRecord) -> set[str]:
    return {record, *run["outputs"]}


def _free_name(name: str, out: Path) -> str:
    """tows.kept.csv, or else tows.kept2.csv, and so on."""
    free, number = _tagged(name, "kept"), 1
    while (out / free).exists():
        number += 1
        free = _tagged(name, f"kept{number}")
    return free


def _tagged(name: str, tag: str) -> str:
    path = PurePosixPath(name)
    return str(path.with_suffix(f".{tag}{path.suffix}"))


def run_record(
    command: str, settings: Settings, converged: bool, log: Log, notes: list[str], files: dict[str, bytes]
) -> RunRecord:
    """What run.json holds."""
    return {
        "format_version": RUN_FORMAT_VERSION,
        "command": command,
        "version": __version__,
        "written": dt.datetime.now(dt.UTC).isoformat(timespec="seconds"),
        "seed": settings.seed,
        "simulated": settings.simulated,
        "converged": bool(converged),
        "inputs": [{"file": file, "sha256": digest} for file, digest in log.checksums.items()],
        "rows": log.account().to_dict("records"),
        "notes": notes,
        "outputs": sorted(files),
        "table_sha256": {
            name: checksum(files[name]) for name in sorted(files) if name.endswith((".csv", ".docx"))
        },
        "settings": settings.model_dump(mode="json", by_alias=True),
    }
