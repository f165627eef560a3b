"""A visit's work as an ordinary project folder: copies of the uploads, a settings file, and the results.

Every result comes from that settings file, so the command line gives the same numbers from it.
"""

import io
import re
import shutil
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import tep_index
from tep_index.app import wording
from tep_index.app.jobs import Job
from tep_index.locale import say
from tep_index.records import files
from tep_index.report.html import without_folders
from tep_index.report.settings_template import settings_file
from tep_index.settings import Settings
from tep_index.shipped import shipped

if TYPE_CHECKING:
    from shiny.types import FileInfo

    from tep_index.cruise.check import CruiseCheck

Dropped = dict[str, int | str]  # one of decisions.drop_tows
KINDS = ("tows", "ctd", "fish")
MAX_UPLOAD_BYTES = 1_000_000_000  # of one kind of input, all its files together
_OPTION = re.compile(r"(?<![\w-])--(tows|ctd|fish|curves|stations|periods)\b")
_NOT_IN_A_NAME = re.compile(
    r'[<>:"/\\|?*\x00-\x1f]|^[. ]+|[. ]+$|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))', re.I
)


class Project:
    def __init__(self, base: Settings) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="visit-", ignore_cleanup_errors=True)
        self.folder, self.base = Path(self._folder.name), base.with_paths(Path.resolve)
        self.jobs: dict[str, Job] = {}

    def close(self) -> None:
        self.forget(*self.jobs)
        self._folder.cleanup()

    def receive(self, kind: str, uploads: Sequence["FileInfo"]) -> None:
        """These files take the place of the earlier ones of their kind. Each gets a name that any system can hold."""
        folder = self.folder / "inputs" / kind
        shutil.rmtree(folder, ignore_errors=True)
        if sum(Path(upload["datapath"]).stat().st_size for upload in uploads) > MAX_UPLOAD_BYTES:
            raise files.over_limit(f"--{kind}", MAX_UPLOAD_BYTES, "bytes")
        for number, upload in enumerate(uploads, 1):
            folder.mkdir(parents=True, exist_ok=True)
            path = folder / (_NOT_IN_A_NAME.sub("_", upload["name"][-60:]) or "_")
            shutil.copyfile(
                upload["datapath"], path.with_name(f"{number}_{path.name}") if path.exists() else path
            )

    def uploaded(self, kind: str) -> list[Path]:
        return sorted((self.folder / "inputs" / kind).glob("*"))

    def settings(self, dropped: Sequence[Dropped], newer: Sequence[str] = ()) -> Settings:
        """Write the settings file, and read it back as the command line would."""
        given = self.base.inputs
        own = {kind: [path.relative_to(self.folder) for path in self.uploaded(kind)] for kind in KINDS}
        own["ctd"] = [Path("inputs/ctd")] if own["ctd"] else []  # a folder, in which other files do no harm
        inputs: dict[str, list[Path] | Path] = {
            "tows": given.tows + own["tows"],
            "ctd": given.ctd + own["ctd"],
            "fish": own["fish"] or given.fish,
        }
        if not inputs["fish"] and not given.curves and not given.stations:
            curves = inputs["curves"] = Path("inputs/published_curves.csv")
            (self.folder / "inputs").mkdir(exist_ok=True)
            shutil.copyfile(shipped("published/spawning_curves.csv"), self.folder / curves)
        read = {"newer_files": [*self.base.read.newer_files, *newer]}
        # The file spells the decisions out, so it must not add the shipped ones again.
        whole = self.base.changed(
            {"extends": None, "inputs": inputs, "read": read, "decisions": {"drop_tows": list(dropped)}}
        )
        (self.folder / "settings.toml").write_text(settings_file(whole, every=False), encoding="utf-8")
        return tep_index.load_settings(self.folder / "settings.toml")

    def check(self, dropped: Sequence[Dropped], newer: Sequence[str] = ()) -> "CruiseCheck":
        settings = self.settings(dropped, newer)
        inputs = settings.inputs
        return tep_index.check_cruise(
            inputs.tows, ctd=inputs.ctd, stations=inputs.stations, settings=settings
        )

    def start(self, command: str, *flags: str) -> Job:
        """Run a command on the settings of the last check."""
        self.forget(command)
        self.jobs[command] = Job(command, self.folder, self.base.language, *flags)
        return self.jobs[command]

    def forget(self, *commands: str) -> None:
        """Stop these jobs, and remove their results."""
        for job in [self.jobs.pop(command) for command in commands if command in self.jobs]:
            job.stop()
            shutil.rmtree(job.out, ignore_errors=True)

    def archive(self) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(self.folder.rglob("*")):
                archive.write(path, path.relative_to(self.folder))
        return content.getvalue()

    def shown(self, text: str) -> str:
        """With files under their own names, and the page's boxes in the place of the command's options."""
        paths = [*self.folder.glob("inputs/*"), *self.folder.glob("inputs/*/*"), *self.base.paths()]
        relative = [path.relative_to(self.folder) for path in paths if self.folder in path.parents]
        text = without_folders(map(str, relative))(without_folders(map(str, paths))(text))
        return _OPTION.sub(self._in_the_place_of, text).replace("`", "")

    def _in_the_place_of(self, option: re.Match[str]) -> str:
        words = wording.FOR_OPTIONS.get(option[1], wording.IN_SETTINGS.format(name=option[1]))
        return say(words, self.base.language)
