"""`tep run`, from Python."""

from dataclasses import dataclass
from pathlib import Path

from tep_index.errors import FitError, InputError
from tep_index.locale import Text, say
from tep_index.records.results import earlier_runs
from tep_index.records.settings_file import load_settings
from tep_index.report.front import write_front_page
from tep_index.result import Progress, in_language_of, quiet
from tep_index.settings import Settings
from tep_index.year.stages import OnStage, RunStages, Stopped


@dataclass(frozen=True)
class YearRun:
    """What :func:`run_year` did. Each stage has its tables and its report in a folder of its name.

    ``stages`` lists those that are up to date, and ``kept`` those of them that had not changed. ``stopped`` says
    why the run went no further, and is ``None`` if it reached its end.
    """

    folder: Path
    opening: list[str]
    notes: list[str]
    stages: list[str]
    kept: list[str]
    stopped: str | None
    simulated: bool

    @property
    def report(self) -> Path:
        """The front page."""
        return self.folder / "report.html"


def run_year(settings: Settings | str | Path, out: str | Path, *, progress: Progress = quiet) -> YearRun:
    """Do every stage that the settings give inputs for, and write the results.

    Stages that have not changed since the last run are kept. Errors in the newest cruise, or a model that did not
    converge, end the run early: look at ``stopped``.

    Args:
        settings: The settings, or the path of their file.
        out: The folder, in which each stage has one of its name.
        progress: Called with the name of each long step.
    """
    settings = settings if isinstance(settings, Settings) else load_settings(settings)
    with in_language_of(settings, progress) as progress:
        return year_of(settings, Path(out), progress)


def year_of(settings: Settings, out: Path, progress: Progress, on_stage: OnStage | None = None) -> YearRun:
    """The front page is written even if an input is refused, so that it never shows an earlier run as this one."""
    stages, stop = RunStages(settings, out, progress, on_stage), None

    def front_page(stop: Text | None) -> list[str]:
        return write_front_page(
            out, stages.done, stages.notes, stop, stages.settings, {"skipped": stages.skipped}
        )

    try:
        stages.all()
    except Stopped as stopped:
        stop = stopped.args[0]
    except (InputError, FitError) as error:
        if stages.done or (out / "run.json").exists():
            words = Text("The run stopped: {why} Any later results in this folder are from an earlier run.")
            front_page(words.format(why=error.message))
        raise
    return YearRun(
        folder=out,
        opening=front_page(stop),
        notes=[say(note, settings.language) for note in stages.notes],
        stages=stages.done,
        kept=stages.kept,
        stopped=stop and say(stop, settings.language),
        simulated=earlier_runs(out)["run"][1]["simulated"],
    )
