"""The commands on the stock."""

from pathlib import Path
from typing import Annotated

import typer

from tep_index.cli import summaries
from tep_index.cli.command import Command, app
from tep_index.cli.console import running
from tep_index.cli.options import Config, Data, Document, Index, Lang, Method, Out, Seed
from tep_index.cli.shell import Run, conclude


def _run_on_the_stock(config: Config, lang: Lang, seed: Seed, document: Document, method: Method) -> Run:
    run = Run(config, lang, seed, document)
    run.start_workers("tep_index.assessment.refits", "tep_index.report.drawing")
    run.set("assessment.method", method and method.value)
    return run


@app.command(cls=Command)
def assess(
    out: Out,
    data: Data = None,
    index: Index = None,
    method: Method = None,
    diagnostics: Annotated[
        bool,
        typer.Option(
            "--diagnostics",
            help="Add refits without the last years, from other starts, over M, and without the flagged years.",
        ),
    ] = False,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Add the published sensitivity runs, and your own.")
    ] = False,
    missed_eggs: Annotated[
        bool, typer.Option("--missed-eggs", help="Add the test of eggs spawned outside the survey.")
    ] = False,
    influence: Annotated[
        bool, typer.Option("--influence", help="Add a refit without each year of the index.")
    ] = False,
    index_cv: Annotated[
        bool, typer.Option("--index-cv", help="Add each year's own CV to the index error.")
    ] = False,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Fit the stock model and compare the stock with its reference points."""
    with running() as progress:
        run = _run_on_the_stock(config, lang, seed, document, method)
        run.set("assessment.use_index_cv", index_cv or None)
        work = run.work(
            "assess",
            data=data,
            index=index,
            diagnostics=diagnostics,
            sensitivity=sensitivity,
            missed_eggs=missed_eggs,
            influence=influence,
        )
        result = work.start(progress)
        folder = run.write(result, out, progress)
    refits = (result.without_flagged, result.retrospective, result.jitter, result.profile_m, result.scenarios)
    refits_converged = all(table is None or table.converged.all() for table in refits)
    conclude(result, folder, summaries.assessment_lines(result), refits_converged)


@app.command(cls=Command)
def advise(
    out: Out,
    data: Data = None,
    index: Index = None,
    method: Method = None,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Make the decision table and estimate the time to rebuild."""
    with running() as progress:
        run = _run_on_the_stock(config, lang, seed, document, method)
        result = run.work("advise", data=data, index=index).start(progress)
        folder = run.write(result, out, progress)
    conclude(result, folder, summaries.advice_lines(result))


@app.command(cls=Command)
def mse(
    out: Out,
    data: Data = None,
    index: Index = None,
    method: Method = None,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Test harvest rules in a closed loop with several operating models."""
    with running() as progress:
        run = _run_on_the_stock(config, lang, seed, document, method)
        result = run.work("mse", data=data, index=index).start(progress)
        folder = run.write(result, out, progress)
    conclude(result, folder, summaries.rule_test_lines(result))


@app.command(cls=Command)
def update(
    out: Out,
    index: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A tep.csv with the latest surveys.")
    ] = None,
    mse: Annotated[Path | None, typer.Option(metavar="DIR", help="The results of `tep mse`.")] = None,
    rule: Annotated[str | None, typer.Option(metavar="NAME", help="The rule that has been followed.")] = None,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
) -> None:
    """Between assessments: give each rule's TAC, and check the index against the rule tests."""
    with running() as progress:
        from tep_index import update_advice

        run = Run(config, lang, document=document)
        run.set("update.rule", rule)
        paths = run.path("index", index, needed=True), run.path("mse", mse, needed=True)
        result = update_advice(*paths, settings=run.with_flags())
        folder = run.write(result, out, progress)
    conclude(result, folder, summaries.update_lines(result))


@app.command(cls=Command)
def limits(
    out: Out,
    series: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A yearly series, such as tep.csv or summary.csv.")
    ] = None,
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of biomass or index.")
    ] = None,
    landings: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Yearly catches, or the assessment's landings.csv, for the surplus-production model.",
        ),
    ] = None,
    predator: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A predator's yearly biomass and catch, for a limit from its needs."
        ),
    ] = None,
    document: Document = False,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Compare candidate limit reference points for a series."""
    with running() as progress:
        from tep_index import limit_points

        run = Run(config, lang, seed, document)
        run.set("limits.column", column or None)
        source = run.path("series", series, needed=True)
        result = limit_points(
            source,
            landings=run.path("catches", landings),
            predator=run.path("predator", predator),
            settings=run.with_flags(),
        )
        folder = run.write(result, out, progress)
    conclude(result, folder, summaries.limit_lines(result))
