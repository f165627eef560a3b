"""What the commands share: their common options, progress, messages and exit status."""

import hashlib
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tep_index.errors import FitError, InputError, refusal

if TYPE_CHECKING:
    from tep_index.provenance import Progress, Result


class Language(StrEnum):
    en = "en"
    fr = "fr"


Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")]
Config = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Settings (TOML), or the shipped ones: gulf, rebuilding-2018."),
]
Lang = Annotated[Language | None, typer.Option(help="Language of the report.")]
Seed = Annotated[int | None, typer.Option(min=0, help="Seed of the random draws.")]


def tell(text: str, err: bool = False) -> None:
    """Print users' text as text, on a console of any encoding."""
    encoding = (sys.stderr if err else sys.stdout).encoding or "utf-8"
    text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)
    typer.echo(text.encode(encoding, "replace").decode(encoding), err=err)


@contextmanager
def running() -> Iterator["Progress"]:
    """Show the steps of a command, and turn its errors into messages and an exit status."""
    from rich.console import Console
    from rich.text import Text

    console = Console(stderr=True)
    try:
        if console.is_terminal:
            with console.status("Reading", spinner="line") as status:
                yield lambda step: status.update(Text(step))
        else:
            yield lambda step: tell(f"{step}...", err=True)
    except InputError as error:
        n = len(error.faults)
        tell(f"The input cannot be used ({n} fault{'s' * (n > 1)}); nothing was written:", err=True)
        for fault in error.faults:
            tell(f"  {fault}", err=True)
        raise typer.Exit(2) from None
    except FitError as error:
        tell(f"{error} Nothing was written.", err=True)
        raise typer.Exit(1) from None


class Run:
    """The settings of one command: its file, if any, and the flags that change them."""

    def __init__(self, config: Path | None, lang: Language | None, seed: int | None = None) -> None:
        from tep_index.settings import Settings, load_settings

        self.config = config
        self.settings: Settings | None = None if config is None else load_settings(config)
        flags = {"language": lang and lang.value, "seed": seed}
        self.changes: dict[str, Any] = {name: value for name, value in flags.items() if value is not None}
        self._inputs = (self.settings or Settings()).inputs

    def path(self, name: str, flag: Any, needed: bool = False) -> Any:
        """An input from its flag, else from the settings."""
        if flag:
            self.changes.setdefault("inputs", {})[name] = flag
        elif needed and not getattr(self._inputs, name):
            raise refusal(
                f"--{name}", f"this input is needed. Give it, or set inputs.{name} in the --config file."
            )
        return flag or getattr(self._inputs, name) or None

    def write(self, result: "Result", out: Path, progress: "Progress") -> Path:
        from tep_index.write import write_results

        progress("Writing the results")
        if self.config is not None and self.config.is_file():
            result._log.checksums[str(self.config)] = hashlib.sha256(self.config.read_bytes()).hexdigest()
        return write_results(result, out)


def conclude(result: "Result", folder: Path, lines: list[str], ok: bool = True) -> None:
    for note in result.notes:
        tell(f"Note: {note}")
    if result.settings.simulated:
        tell("SIMULATED DATA: these are not the results of a real survey.")
    for line in lines:
        tell(line)
    tell(f"Report: {folder / 'report.html'}")
    if not result.converged:
        tell(f"A model did not converge; the results in {folder} are marked so.", err=True)
    if not (ok and result.converged):
        raise typer.Exit(1)
