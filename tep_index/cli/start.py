"""The commands for a first try: the demo, and a new project folder."""

from pathlib import Path
from typing import Annotated

import typer

from tep_index.cli.shell import Config, Lang, Out, Run, Seed, conclude, running, tell
from tep_index.cli.stock import assessment_lines
from tep_index.cli.survey import index_lines


def demo(out: Out = Path("tep-demo"), config: Config = None, lang: Lang = None, seed: Seed = None) -> None:
    """Compute the index of a simulated survey, and assess the stock with it."""
    with running() as progress:
        from tep_index import Settings, assess, compute_index, simulate_survey
        from tep_index.write.starter import write_simulated

        run = Run(config, lang, seed)
        settings = (run.settings or Settings()).changed(run.changes | {"simulated": True})
        progress("Simulating a survey")
        tows, fish = write_simulated(simulate_survey(settings.seed), out / "simulated-inputs")
        index = compute_index(tows, fish, settings=settings, progress=progress)
        folder = run.write(index, out, progress)
    conclude(index, folder, index_lines(index))
    with running() as progress:
        assessment = assess(index=folder / "tep.csv", settings=settings, progress=progress)
        folder = run.write(assessment, out / "assessment", progress)
    conclude(assessment, folder, assessment_lines(assessment))


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Folder of the new project.")],
    gulf: Annotated[
        bool, typer.Option("--gulf", help="Start from the Gulf survey's settings and decisions.")
    ] = False,
    config: Config = None,
    lang: Lang = None,
) -> None:
    """Write a settings file and empty input templates."""
    with running():
        from tep_index.settings import Settings, load_settings
        from tep_index.write.starter import write_project

        run = Run(config, lang)
        settings = run.settings or (load_settings("gulf") if gulf else Settings())
        path = write_project(settings.changed(run.changes), folder)
    tell(f"Wrote {path} and the templates beside it. Fill in tows.csv and fish.csv, then run:")
    tell(f'  tep index --config "{path}" --out "{folder / "results"}"')
    if not gulf and config is None:
        tell("The settings hold no decision about any year or tow; --gulf starts from the Gulf survey's.")
