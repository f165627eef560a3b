"""The command on the fish and the landings."""

from pathlib import Path
from typing import Annotated

import typer

from tep_index.cli.command import Command, app
from tep_index.cli.console import running
from tep_index.cli.options import Config, Document, Fish, Lang, Out, Seed
from tep_index.cli.shell import Run, conclude
from tep_index.errors import refusal
from tep_index.locale import Text


@app.command(cls=Command)
def biology(
    out: Out,
    fish: Fish = None,
    fecundity: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Females whose eggs were counted, to refit fecundity.")
    ] = None,
    lengths: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Length samples of the landings. Can be repeated."),
    ] = None,
    landings: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Landings by year, quarter, region and gear group.")
    ] = None,
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The assessment's folder, whose tables are copied and updated."),
    ] = None,
    all_years: Annotated[
        bool, typer.Option("--all-years", help="With --data, replace the old years too.")
    ] = False,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Make the assessment's tables of maturity, weight, fecundity and landings at age."""
    with running() as progress:
        run = Run(config, lang, seed, document)
        run.set("biology.update", "all_years" if all_years else None)
        if (existing := run.path("data", data)) and out.resolve() == existing.resolve():
            raise refusal(
                "--out", Text("this is the folder of --data, which is never changed. Give another.")
            )
        run.start_workers("tep_index.report.drawing")
        work = run.work(
            "biology",
            needed="fish",
            fish=fish,
            fecundity=fecundity,
            lengths=lengths,
            landings=landings,
            data=data,
        )
        result = work.start(progress)
        folder = run.write(result, out, progress)
    conclude(result, folder, [])
