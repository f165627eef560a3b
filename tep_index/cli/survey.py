"""The commands on survey records."""

from pathlib import Path
from typing import Annotated

import typer

from tep_index.cli import summaries
from tep_index.cli.command import Command, app
from tep_index.cli.console import running
from tep_index.cli.options import (
    Cells,
    Config,
    Ctd,
    Curves,
    Document,
    Fish,
    Lang,
    Out,
    Periods,
    Seed,
    Stations,
    Tows,
)
from tep_index.cli.shell import Run, conclude
from tep_index.errors import refusal
from tep_index.locale import Text
from tep_index.parallel import FOR_THE_FITS, FOR_THE_INDEX


def refuse_other_surveys(run: Run, command: str) -> None:
    if run.path("cells", None) or run.path("periods", None):
        words = Text(
            "`tep {command}` is for one cruise a year at fixed stations, but the settings name cells or periods."
        )
        raise refusal("--config", words.format(command=command))


@app.command(cls=Command)
def check(
    out: Out,
    tows: Tows = None,
    ctd: Ctd = None,
    year: Annotated[int | None, typer.Option(metavar="YEAR", help="Check this year only.")] = None,
    stations: Stations = None,
    cells: Cells = None,
    periods: Periods = None,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
) -> None:
    """Look for faults in a cruise. Needs no fish and no model."""
    with running() as progress:
        run = Run(config, lang, document=document)
        work = run.work(
            "check",
            needed="tows",
            tows=tows,
            ctd=ctd,
            stations=stations,
            cells=cells,
            periods=periods,
            year=year,
        )
        result = work.start(progress)
        folder = run.write(result, out, progress)
    conclude(result, folder, summaries.check_lines(result), result.ok)


@app.command(cls=Command)
def index(
    out: Out,
    tows: Tows = None,
    fish: Fish = None,
    ctd: Ctd = None,
    curves: Curves = None,
    stations: Stations = None,
    cells: Cells = None,
    periods: Periods = None,
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Write the tables alone, which is quicker in a loop.")
    ] = False,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Compute total egg production by year, with intervals and flags."""
    with running() as progress:
        run = Run(config, lang, seed, document)
        if no_report and run.with_flags().document.write:
            raise refusal(
                "--no-report", Text("a report for Word was asked for too. Leave out one of the two.")
            )
        run.start_workers(*(FOR_THE_FITS if no_report else FOR_THE_INDEX))
        work = run.work(
            "index",
            needed="tows",
            tows=tows,
            fish=fish,
            ctd=ctd,
            curves=curves,
            stations=stations,
            cells=cells,
            periods=periods,
        )
        result = work.start(progress)
        folder = run.write(result, out, progress, report=not no_report)
    conclude(result, folder, summaries.index_lines(result), has_report=not no_report)


@app.command(cls=Command)
def plan(
    out: Out,
    tows: Tows = None,
    fish: Fish = None,
    ctd: Ctd = None,
    curves: Curves = None,
    stations: Stations = None,
    made: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The stations towed so far, with or without their counts."),
    ] = None,
    year: Annotated[
        int | None,
        typer.Option(
            min=1800,
            max=2200,
            metavar="YEAR",
            help="The year to plan; without it, that after the last survey.",
        ),
    ] = None,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Plan a cruise: the order of the stations, the best dates, and the worth of more effort."""
    with running() as progress:
        run = Run(config, lang, seed, document)
        run.start_workers(*FOR_THE_FITS, "tep_index.plan.stations", "tep_index.report.drawing")
        refuse_other_surveys(run, "plan")
        work = run.work(
            "plan",
            needed="tows",
            tows=tows,
            fish=fish,
            ctd=ctd,
            curves=curves,
            stations=stations,
            made=made,
            year=year,
        )
        result = work.start(progress)
        folder = run.write(result, out, progress)
    conclude(result, folder, [Text("List to take to sea: {path}").format(path=folder / "station_list.html")])
