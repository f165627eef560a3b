"""Changes to a folder that can be undone if they are interrupted, even by a later run."""

import json
import os
import shutil
import stat
import time
from contextlib import suppress
from pathlib import Path

Changes = dict[str, bytes | None]  # the new content of each file; None removes it
_WORK = ".tep-writing"
_WAITS_S = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2)


def _move(source: Path, target: Path) -> None:
    """On Windows, an antivirus or OneDrive holds a new file for a moment, and nothing can then rename it."""
    for wait_s in _WAITS_S:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait_s)
    source.replace(target)


def swap_files(changes: Changes, out: Path) -> None:
    """While the journal exists, the swap is unfinished. Old and new files are never in the folder together."""
    work, number = out / _WORK, 1
    while work.exists():  # an earlier one that the system would not let go of
        number += 1
        work = out / f"{_WORK}-{number}"
    work.mkdir(parents=True)
    for number, content in enumerate(changes.values()):
        if content is not None:
            (work / f"{number}.new").write_bytes(content)
    (work / "draft").write_text(json.dumps([(name, (out / name).exists()) for name in changes]))
    _move(work / "draft", work / "journal")
    for number, name in enumerate(changes):
        if (out / name).is_file():
            _move(out / name, work / f"{number}.old")
    for number, (name, content) in enumerate(changes.items()):
        if content is not None:
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            _move(work / f"{number}.new", out / name)
    (work / "journal").unlink()


def exchange_folder(changes: Changes, out: Path) -> bool:
    """Build the changed folder beside the old one, and exchange them, so that none is ever seen in part.

    False if that cannot be done, as on Windows while a program has the folder open.
    """
    new, old = _beside(out, "new"), _beside(out, "old")
    if new.exists() or old.exists() or any(path.is_symlink() for path in [out, *out.rglob("*")]):
        return False

    def changing(folder: str, names: list[str]) -> list[str]:
        return [name for name in names if Path(folder, name).relative_to(out).as_posix() in changes]

    try:
        if out.exists():
            shutil.copytree(out, new, ignore=changing, copy_function=_link_or_copy)
        for name, content in changes.items():
            if content is not None:
                (new / name).parent.mkdir(parents=True, exist_ok=True)
                (new / name).write_bytes(content)
        if out.exists():
            _move(out, old)
        _move(new, out)
    except OSError:
        roll_back(out)
        return False
    return True


def _beside(out: Path, age: str) -> Path:
    return out.parent / f".{out.name}{_WORK}-{age}"


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def roll_back(out: Path) -> None:
    """Undo any change that was left unfinished, and clear away what is no longer needed."""
    if _beside(out, "new").exists() and _beside(out, "old").exists() and not out.exists():
        _move(_beside(out, "old"), out)
    for work in [*sorted(out.glob(f"{_WORK}*")), _beside(out, "new"), _beside(out, "old")]:
        if work.parent == out and (work / "journal").exists():
            _undo(work, out)
        shutil.rmtree(work, ignore_errors=True)
        # Windows renames a read-only file but will not delete it. What still cannot go harms nothing.
        for path in work.rglob("*"):
            with suppress(OSError):
                if not path.is_symlink():
                    path.chmod(path.stat().st_mode | stat.S_IWRITE)
        shutil.rmtree(work, ignore_errors=True)


def _undo(work: Path, out: Path) -> None:
    for number, (name, existed) in enumerate(json.loads((work / "journal").read_text())):
        if out.resolve() not in (out / name).resolve().parents:
            continue
        if (work / f"{number}.old").exists():
            _move(work / f"{number}.old", out / name)
        elif not existed and (out / name).exists():
            (out / name).unlink()
    (work / "journal").unlink()
