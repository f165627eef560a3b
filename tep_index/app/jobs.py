"""A long computation, run as the command itself in a process of its own, so that the page stays free for every tab."""

import os
import subprocess
import sys
import threading
from pathlib import Path

from tep_index.app import wording
from tep_index.locale import Language, say

_STEP_ENDING = "..."


class Job:
    """``steps`` grows as the command works. Once ``is_done``, ``problem`` is empty or says why there is no result."""

    def __init__(self, command: str, folder: Path, language: Language, *flags: str) -> None:
        self.command, self.out, self._language = (
            command,
            folder / ("results" if command == "index" else command),
            language,
        )
        self.steps, self.problem, self.is_done = [say(wording.STARTING, language)], "", False
        line = [
            sys.executable,
            "-P",
            "-m",
            "tep_index",
            command,
            "--config",
            "settings.toml",
            "--out",
            self.out.name,
        ]
        self._process = subprocess.Popen(
            [*line, *flags],
            cwd=folder,
            env=os.environ | {"PYTHONUTF8": "1", "PYTHONIOENCODING": "utf-8", "TTY_COMPATIBLE": "0"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self) -> None:
        assert self._process.stderr is not None
        said = []
        with self._process.stderr as lines:
            for line in map(str.rstrip, lines):
                if line.endswith(_STEP_ENDING) and not line.startswith(" "):
                    self.steps.append(line.removesuffix(_STEP_ENDING))
                else:
                    said.append(line)
        status = self._process.wait()
        if status == 2:  # unusable input: a heading, then a line for each fault
            self.problem = "\n".join(line.strip() for line in said[1:] or said)
        elif not (self.out / "run.json").exists():
            self.problem = say(wording.JOB_FAILED.format(details=" ".join(said[-1:])), self._language)
        self.is_done = True

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
