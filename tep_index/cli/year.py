"""The commands on the year's work as a whole: doing it, seeing what changed, and the page for technicians."""

from pathlib import Path
from typing import Annotated

import typer

from tep_index.cli import summaries
from tep_index.cli.command import Command, app
from tep_index.cli.console import running, tell
from tep_index.cli.options import Config, Document, Lang, Out, Seed
from tep_index.cli.shell import Run, conclude
from tep_index.locale import SIMULATED, Text


@app.command(cls=Command)
def run(
    config: Annotated[Path, typer.Option(metavar="FILE", help="Settings (TOML) that name the inputs.")],
    out: Out,
    lang: Lang = None,
    seed: Seed = None,
    diagnose: Annotated[
        bool, typer.Option("--diagnose", help="Add the diagnostics of the index, with its page of years.")
    ] = False,
    document: Annotated[
        bool,
        typer.Option(
            "--document", help="Add all the diagnostics, and write the results for Word in both languages."
        ),
    ] = False,
) -> None:
    """Do every stage that the settings give inputs for, and keep those that have not changed."""
    lines: list[str] = []
    with running() as progress:
        from tep_index.year.run import year_of

        shell = Run(config, lang, seed, document)
        shell.set("diagnose.in_run", diagnose or None)
        year = year_of(
            shell.with_flags(), out, progress, lambda *stage: lines.extend(summaries.stage_lines(*stage))
        )
    if year.simulated:
        tell(SIMULATED)
    for line in [*year.opening, "", *lines, *year.notes]:
        tell(line)
    if "document" in year.stages:
        tell(Text("Documents: {path}").format(path=out / "document"))
    tell(Text("Report: {path}").format(path=year.report))
    if year.stopped is not None:
        tell(year.stopped, err=True)
        raise typer.Exit(1)


@app.command(cls=Command)
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier folder of results.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later folder of results.")],
    out: Out,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
) -> None:
    """Show what changed between two results of the index or the assessment."""
    with running() as progress:
        from tep_index import compare_results

        shell = Run(config, lang, document=document)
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
