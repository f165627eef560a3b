"""Follow a walk-through of the manual as a reader would, in a folder of one's choice.

    python .ci/walkthroughs.py FOLDER    # all of them, with the `tep` that is on the path

A ``sh`` block holds commands. A ``toml`` block is added to the last settings file that the text has named.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

PAGES = sorted((Path(__file__).parents[1] / "docs" / "walkthroughs").glob("*.md"))
_BLOCK = re.compile(r"(?:<!-- exit status (\d) -->\n)?```(sh|toml)\n(.*?)```", re.DOTALL)
Runner = Callable[[list[str], Path], tuple[int, str]]


def in_a_process(words: list[str], folder: Path) -> tuple[int, str]:
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, encoding="utf-8")
    return done.returncode, done.stdout + done.stderr


def as_if_cloned(reference: Path, folder: Path) -> None:
    """Put the real records where a clone of DFO's repository has them."""
    (folder / "mackerel_eggsurvey/rdata").mkdir(parents=True, exist_ok=True)
    for own, public in {"analysis": "egg_index_stage15_1979-2022", "fish": "mackerel_bio_2022"}.items():
        shutil.copy(
            reference / f"as-saved/{own}_frame.RData", folder / f"mackerel_eggsurvey/rdata/{public}.Rdata"
        )


def follow(page: Path, folder: Path, run: Runner = in_a_process) -> None:
    text = page.read_text(encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    for block in _BLOCK.finditer(text):
        expected, kind, content = int(block[1] or 0), block[2], block[3]
        if kind == "toml":
            name = re.findall(r"`(\w+\.toml)`", text[: block.start()])[-1]
            with (folder / name).open("a", encoding="utf-8") as settings:
                settings.write(f"{content}\n")
            continue
        for line in content.splitlines():
            status, said = run(shlex.split(line), folder)
            if status != expected:
                raise RuntimeError(f"{page.name}: `{line}` ended with status {status}:\n{said}")
    if lacking := [name for name in re.findall(r"`(\w+/[\w./]*)`", text) if not (folder / name).exists()]:
        raise RuntimeError(f"{page.name} names files that were not written: {lacking}")


if __name__ == "__main__":
    reference = os.environ.get("TEP_REFERENCE_DATA", Path(__file__).parents[2] / "shared/reference")
    as_if_cloned(Path(reference), Path(sys.argv[1], "public-records"))
    for each in PAGES:
        follow(each, Path(sys.argv[1], each.stem))
        print(f"{each.name}: followed")
