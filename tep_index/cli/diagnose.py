"""The command that tests the index, and sets each year against the stock."""

from pathlib import Path
from typing import Annotated

import typer

from tep_index.cli import summaries
from tep_index.cli.command import Command, app
from tep_index.cli.console import running
from tep_index.cli.options import Config, Ctd, Curves, Document, Fish, Lang, Out, Seed, Stations, Tows
from tep_index.cli.shell import Run, conclude
from tep_index.cli.survey import refuse_other_surveys
from tep_index.locale import Text
from tep_index.parallel import FOR_THE_INDEX


@app.command(cls=Command)
def diagnose(
    out: Out,
    tows: Tows = None,
    fish: Fish = None,
    ctd: Ctd = None,
    curves: Curves = None,
    stations: Stations = None,
    egg_mortality: Annotated[
        str | None,
        typer.Option(
            metavar="RATE",
            help="The daily rate for the sensitivity run on egg mortality, or the word estimated.",
        ),
    ] = None,
    assessment: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The results of `tep assess`, or its inputs, to show whether each year matters.",
        ),
    ] = None,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Test the index, and write a page for each year: what is unusual, and whether it matters."""
    with running() as progress:
        run = Run(config, lang, seed, document)
        run.start_workers(*FOR_THE_INDEX)
        refuse_other_surveys(run, "diagnose")
        run.set("diagnose.egg_mortality_per_day", egg_mortality)
        work = run.work(
            "diagnose",
            needed="tows",
            tows=tows,
            fish=fish,
            ctd=ctd,
            curves=curves,
            stations=stations,
            assessment=assessment,
            index=run.path("index", None),
        )
        result = work.start(progress)
        folder = run.write(result, out, progress)
    conclude(
        result,
        folder,
        [
            *summaries.diagnosis_lines(result),
            Text("One year at a time: {path}").format(path=folder / "years.html"),
        ],
    )
