"""What every command does before and after its calculation."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import tep_index
from tep_index.cli.console import indented, tell
from tep_index.cli.options import LanguageFlag
from tep_index.errors import refusal
from tep_index.locale import SIMULATED, Importance, Text
from tep_index.year.work import INPUTS, Work

if TYPE_CHECKING:
    from tep_index.result import Progress, Result
    from tep_index.settings import Settings
    from tep_index.settings.base import Values

Given = Path | list[Path] | None  # by an option


class Run:
    """The settings of one command: its file, if any, and the flags that change them."""

    def __init__(
        self, config: Path | None, lang: LanguageFlag | None, seed: int | None = None, document: bool = False
    ) -> None:
        self.config = config
        self.settings: Settings | None = None if config is None else tep_index.load_settings(config)
        self.changes: Values = {}
        self.set("language", lang and lang.value)
        self.set("seed", seed)
        self.set("document.write", document or None)

    def set(self, setting: str, flag: object) -> None:
        """Let a flag, if it was given, take the place of a setting such as ``limits.column``."""
        if flag is not None:
            section, _, name = setting.rpartition(".")
            (self.changes.setdefault(section, {}) if section else self.changes)[name] = flag

    def path(self, name: str, flag: Given, needed: bool = False) -> Any:
        """An input from its flag, else from the settings."""
        self.set(f"inputs.{name}", flag or None)
        path = flag or (self.settings and getattr(self.settings.inputs, name)) or None
        if needed and path is None:
            raise refusal(
                f"--{name}",
                Text("this input is needed. Give it, or set inputs.{name} in the --config file.").format(
                    name=name
                ),
            )
        return path

    def work(self, command: str, needed: str = "", **flags: Any) -> Work:
        """The command's work under these settings. ``flags`` are its inputs and options, and one may be ``needed``."""
        for name in INPUTS[command]:
            self.path(name, flags.get(name), needed=name == needed)
        return Work.of(command, self.settings, self.changes, **flags)

    def with_flags(self) -> "Settings":
        """The settings, or the defaults, as the flags change them."""
        return (self.settings or tep_index.Settings()).changed(self.changes)

    def write(self, result: "Result", out: Path, progress: "Progress", report: bool = True) -> Path:
        progress(Text("Writing the results"))
        if self.config is not None and self.config.is_file():
            result.log.record(self.config)
        return tep_index.write_results(result, out, report=report)

    def start_workers(self, *modules: str) -> None:
        """They load these modules while this process reads the inputs."""
        from tep_index.parallel import prepare

        prepare(self.settings.cores if self.settings else None, *modules)


def conclude(
    result: "Result", folder: Path, lines: Sequence[str], ok: bool = True, has_report: bool = True
) -> None:
    from tep_index.report.openings import opening
    from tep_index.result import notes_of

    if result.settings.simulated:
        tell(SIMULATED)
    for sentence in opening(result):
        tell(sentence)
    tell("")
    for line in lines:
        tell(line)
    for note in notes_of(result, Importance.URGENT) + notes_of(result, Importance.USUAL):
        tell(Text("Note: {note}").format(note=note))
    if about_inputs := notes_of(result, Importance.ROUTINE):
        tell(Text("Inputs and settings:"))
        for note in about_inputs:
            tell(indented(note))
    if has_report:
        tell(Text("Report: {path}").format(path=folder / "report.html"))
    else:
        tell(Text("Tables: {path}").format(path=folder))
    if not result.converged:
        tell(
            Text("A model did not converge; the results in {folder} are marked so.").format(folder=folder),
            err=True,
        )
    if not (ok and result.converged):
        raise typer.Exit(1)
