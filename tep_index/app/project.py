"""A visit's work as an ordinary project folder: copies of the uploads, a settings file, and the results.

Every result comes from that settings file, so the command line gives the same numbers from it.
"""

import io
import re
import shutil
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tep_index
from tep_index.records import files
from tep_index.report.html import without_folders
from tep_index.report.settings_template import settings_file
from tep_index.settings import Settings
from tep_index.shipped import shipped

KINDS = ("tows", "ctd", "fish")
MAX_UPLOAD_BYTES = 1_000_000_000  # of one kind of input, all its files together
_NOT_IN_A_NAME = re.compile(
    r'[<>:"/\\|?*\x00-\x1f]|^[. ]+|[. ]+$|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))', re.I
)


class Project:
    def __init__(self, base: Settings) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="tep-app-", ignore_cleanup_errors=True)
        self.folder, self.base = Path(self._folder.name), base.with_paths(Path.resolve)

    def close(self) -> None:
        self._folder.cleanup()

    def receive(self, kind: str, uploads: Sequence[Mapping[str, Any]]) -> None:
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

    def settings(self, dropped: Sequence[dict[str, Any]]) -> Settings:
        """Write the settings file, and read it back as the command line would."""
        given = self.base.inputs
        own = {kind: [path.relative_to(self.folder) for path in self.uploaded(kind)] for kind in KINDS}
        own["ctd"] = [Path("inputs/ctd")] * bool(own["ctd"])  # as a folder, in which other files do no harm
        inputs: dict[str, Any] = {
            "tows": given.tows + own["tows"],
            "ctd": given.ctd + own["ctd"],
            "fish": own["fish"] or given.fish,
        }
        if not inputs["fish"] and not given.curves and not given.stations:
            inputs["curves"] = Path("inputs/published_curves.csv")
            (self.folder / "inputs").mkdir(exist_ok=True)
            shutil.copyfile(shipped("published/spawning_curves.csv"), self.folder / inputs["curves"])
        # The file spells the decisions out, so it must not add the shipped ones again.
        whole = self.base.changed(
            {"extends": None, "inputs": inputs, "decisions": {"drop_tows": list(dropped)}}
        )
        (self.folder / "settings.toml").write_text(settings_file(whole, every=False), encoding="utf-8")
        return tep_index.load_settings(self.folder / "settings.toml")

    def check(self, dropped: Sequence[dict[str, Any]]) -> Any:
        settings = self.settings(dropped)
        inputs = settings.inputs
        return tep_index.check_cruise(
            inputs.tows, ctd=inputs.ctd, stations=inputs.stations, settings=settings
        )

    def index(self, dropped: Sequence[dict[str, Any]]) -> Any:
        """Compute it, and write its results."""
        settings = self.settings(dropped)
        inputs = settings.inputs
        result = tep_index.compute_index(
            inputs.tows,
            inputs.fish,
            ctd=inputs.ctd,
            curves=inputs.curves,
            stations=inputs.stations,
            settings=settings,
        )
        shutil.rmtree(self.folder / "results", ignore_errors=True)
        tep_index.write_results(result, self.folder / "results")
        return result

    def archive(self) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(self.folder.rglob("*")):
                archive.write(path, path.relative_to(self.folder))
        return content.getvalue()

    def shown(self, text: str) -> str:
        """With files under their own names, not those of their copies."""
        paths = [*self.folder.glob("inputs/*"), *self.folder.glob("inputs/*/*"), *self.base.paths()]
        return without_folders(map(str, paths))(text).replace("`", "")
