"""The commands on the year's work as a whole: doing it, seeing what changed, and the page for technicians."""

import json
from pathlib import Path
from typing import Annotated

import typer

from tep_index.cli import summaries
from tep_index.cli.command import Command, app
from tep_index.cli.console import running, tell
from tep_index.cli.options import Config, Lang, Out, Seed
from tep_index.cli.shell import Run, conclude
from tep_index.errors import FitError, InputError
from tep_index.locale import Text


@app.command(cls=Command)
def run(
    config: Annotated[Path, typer.Option(metavar="FILE", help="Settings (TOML) that name the inputs.")],
    out: Out,
    lang: Lang = None,
    seed: Seed = None,
    diagnose: Annotated[
        bool, typer.Option("--diagnose", help="Add the diagnostics of the index, with its page of years.")
    ] = False,
) -> None:
    """Do every stage that the settings give inputs for, and keep those that have not changed."""
    with running() as progress:
        from tep_index.cli.stages import Stages, Stopped
        from tep_index.report.front import write_front_page

        shell = Run(config, lang, seed)
        shell.set("diagnose.in_run", diagnose or None)
        stages, stop, failure = Stages(shell, out, progress), None, None
        try:
            stages.all()
        except Stopped as stopped:
            stop = stopped.args[0]
        except (InputError, FitError) as error:
            words = Text("The run stopped: {why} Any later results in this folder are from an earlier run.")
            stop, failure = words.format(why=error.message), error
        if stages.done or failure is None or (out / "run.json").exists():
            more = {"skipped": stages.skipped}
            for sentence in [
                *write_front_page(out, stages.done, stages.notes, stop, stages.settings, more),
                "",
            ]:
                tell(sentence)
        for line in [*stages.lines, *stages.notes]:
            tell(line)
        if failure is not None:
            raise failure
    if json.loads((out / "run.json").read_bytes())["simulated"]:
        tell(Text("SIMULATED DATA: these are not the results of a real survey."))
    tell(Text("Report: {path}").format(path=out / "report.html"))
    if stop is not None:
        tell(stop, err=True)
        raise typer.Exit(1)


@app.command(cls=Command)
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier folder of results.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later one.")],
    out: Out,
    config: Config = None,
    lang: Lang = None,
) -> None:
    """Show what changed between two results of the index or the assessment."""
    with running() as progress:
        from tep_index import compare_results

        shell = Run(config, lang)
        result = compare_results(old, new, settings=shell.with_flags())
        folder = shell.write(result, out, progress)
    conclude(result, folder, summaries.comparison_lines(result))


@app.command("app", cls=Command)
def page(
    port: Annotated[
        int,
        typer.Option(min=0, max=65535, metavar="N", help="Port on this computer; without it, any free one."),
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the browser.")] = False,
    config: Config = None,
    lang: Lang = None,
) -> None:
    """Open a local page on which to check a cruise and get its index."""
    with running():
        from tep_index.app.serve import listen, serve

        settings = Run(config or Path("gulf"), lang).with_flags()
        listener, address = listen(port)
    tell(Text("The page is at {address} (press Ctrl+C here to stop it).").format(address=address))
    serve(listener, settings, None if no_browser else address)
