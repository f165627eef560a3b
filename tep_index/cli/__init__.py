"""The `tep` command. Heavy libraries are imported inside the commands, so that help comes at once."""

import gc
from typing import Annotated

import typer

from tep_index import __version__
from tep_index.cli import start, stock, survey

app = typer.Typer(
    help="From a fish egg survey to the egg production index, the stock assessment and the advice.",
    epilog="Exit status: 0 done; 1 the check found errors, or a model did not converge; "
    "2 unusable input or usage.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (start.demo, start.init, survey.check, survey.index, survey.diagnose):
    app.command(rich_help_panel="The survey")(command)
for command in (stock.assess, stock.advise, stock.mse, stock.limits):  # type: ignore[assignment]
    app.command(rich_help_panel="The stock")(command)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"tep-index {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    gc.set_threshold(200_000)  # the libraries hold millions of objects, which frequent collections would walk
    app(prog_name="tep")
