"""Time and memory of whole commands, of this version and of the release. Linux only."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parents[1]
RELEASE = "e53249a"  # version 0.4.0


@dataclass(frozen=True)
class Cost:
    """``largest_mb`` is the peak of any one process, and ``total_mb`` the sum of the peaks of all."""

    seconds: float
    largest_mb: float
    total_mb: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s; {self.largest_mb:,.0f} MB, {self.total_mb:,.0f} with workers"


def typical(costs: list[Cost]) -> Cost:
    return Cost(*(median(values) for values in zip(*(vars(cost).values() for cost in costs), strict=True)))


def unpack_release(folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    folder.mkdir()
    subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
    (folder / "data").rename(folder / "tep_index" / "data")
    return folder


def _note_peaks(pid: str, peaks: dict[str, float]) -> None:
    with suppress(OSError, IndexError):  # it may have just ended
        peaks[pid] = int(Path("/proc", pid, "status").read_text().split("VmHWM:")[1].split()[0]) / 1024
        for thread in Path("/proc", pid, "task").iterdir():
            for child in (thread / "children").read_text().split():
                _note_peaks(child, peaks)


def python(*words: object, source: Path = ROOT) -> Cost:
    """Run Python on the package in ``source``, with its compiled modules kept, as in an installation."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment["PYTHONPATH"] = str(source)  # for its workers too
    peaks: dict[str, float] = {}
    with tempfile.TemporaryFile("w+") as said:
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, words)], cwd=source, env=environment, stdout=said, stderr=said
        )
        while process.poll() is None:
            _note_peaks(str(process.pid), peaks)
            time.sleep(0.05)
        seconds = time.perf_counter() - start
        if process.returncode:
            said.seek(0)
            sys.exit(f"failed: {words}\n{said.read()}")
    return Cost(seconds, max(peaks.values()), sum(peaks.values()))


def tep(*words: object, source: Path = ROOT) -> Cost:
    with tempfile.TemporaryDirectory() as out:
        return python("-m", "tep_index", *words, "--out", out, source=source)
