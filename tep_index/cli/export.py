"""The command that hands results to other programs."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tep_index.cli.command import Command, app
from tep_index.cli.console import running
from tep_index.cli.options import Config, Document, Lang, Out
from tep_index.cli.shell import Run, conclude


class Program(StrEnum):
    ss3 = "ss3"
    asap = "asap"
    spict = "spict"
    fsar = "fsar"


@app.command(cls=Command)
def export(
    results: Annotated[
        Path, typer.Argument(metavar="DIR", help="The results of `tep index`, `tep assess` or `tep run`.")
    ],
    to: Annotated[
        Program,
        typer.Option(
            metavar="ss3|asap|spict|fsar",
            help="Stock Synthesis; ASAP and WHAM; SPiCT; or the four panels of an advisory report.",
        ),
    ],
    out: Out,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
) -> None:
    """Write the index or the state of the stock in the format of another program."""
    with running() as progress:
        from tep_index import export_results

        run = Run(config, lang, document=document)
        result = export_results(results, to.value, settings=run.with_flags())
        folder = run.write(result, out, progress)
    conclude(result, folder, [])
