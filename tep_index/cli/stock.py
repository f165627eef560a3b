"""The commands on the stock."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tep_index.cli.shell import Config, Lang, Out, Run, Seed, conclude, running

if TYPE_CHECKING:
    from tep_index.assessment.inputs import Inputs
    from tep_index.assessment.status import StockAssessment

Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Folder of CSV tables or ICES files; without it, the 2024 inputs."),
]
Index = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A tep.csv that replaces the index in its years.")
]


def _inputs(run: Run, data: Data, index: Index) -> "Inputs":
    from tep_index.assessment.inputs import load_inputs

    return load_inputs(run.path("data", data), run.path("index", index), run.settings, run.changes)


def assessment_lines(result: "StockAssessment") -> list[str]:
    last = result.summary.iloc[-1]
    return [
        *result.fit_checks.message,
        f"SSB in {last.year}: {last.ssb_over_lrp * last.lrp_t:,.0f} t, {last.ssb_over_lrp:.2f} of the LRP "
        f"({last.lrp_t:,.0f} t), in the {last.zone} zone; "
        f"chance of being above the LRP {last.p_above_lrp:.0%}.",
    ]


def assess(
    out: Out,
    data: Data = None,
    index: Index = None,
    diagnostics: Annotated[
        bool,
        typer.Option(
            "--diagnostics", help="Add peels, jitter, M profile and runs without flagged years (minutes)."
        ),
    ] = False,
    index_cv: Annotated[
        bool, typer.Option("--index-cv", help="Add each year's own CV to the index error.")
    ] = False,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Fit the stock model and compare the stock with its reference points."""
    with running() as progress:
        from tep_index.assessment.status import assessment_of

        run = Run(config, lang, seed)
        if index_cv:
            run.changes["assessment"] = {"use_index_cv": True}
        result = assessment_of(_inputs(run, data, index), diagnostics, progress)
        folder = run.write(result, out, progress)
    refits = (result.without_flagged, result.retrospective, result.jitter, result.profile_m)
    conclude(result, folder, assessment_lines(result), all(t is None or t.converged.all() for t in refits))


def advise(
    out: Out,
    data: Data = None,
    index: Index = None,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Make the decision table and estimate the time to rebuild."""
    with running() as progress:
        from tep_index.assessment.advice import advice_of

        run = Run(config, lang, seed)
        result = advice_of(_inputs(run, data, index), progress)
        folder = run.write(result, out, progress)
    times = result.rebuilding.assign(years=result.rebuilding.years.astype("string").fillna("not reached"))
    lines = [
        f"  {name}: " + ", ".join(t.years + " at " + t.scenario)
        for name, t in times.groupby("operating_model", sort=False)
    ]
    conclude(result, folder, ["Years to rebuild:", *lines])


def mse(
    out: Out,
    data: Data = None,
    index: Index = None,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Test harvest rules in a closed loop with several operating models."""
    with running() as progress:
        from tep_index.assessment.mse import evaluation_of

        run = Run(config, lang, seed)
        result = evaluation_of(_inputs(run, data, index), {}, progress)
        folder = run.write(result, out, progress)
    first = result.performance.operating_model.iloc[0]
    base = result.performance[result.performance.operating_model == first]
    lines = [
        f"  in {years} years: {', '.join(at.rule[at.meets_lrp]) or 'none'}"
        for years, at in base.groupby("years")
    ]
    conclude(result, folder, [f"Rules that meet the rebuilding objective under {first}:", *lines])


def limits(
    out: Out,
    series: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A yearly series, such as tep.csv or summary.csv.")
    ] = None,
    column: Annotated[str | None, typer.Option(help="The column of biomass or index.")] = None,
    config: Config = None,
    lang: Lang = None,
) -> None:
    """Compare candidate limit reference points for a series."""
    with running() as progress:
        from tep_index.assessment.limits import limit_points
        from tep_index.settings import Settings

        run = Run(config, lang)
        if column:
            run.changes["limits"] = {"column": column}
        source = run.path("series", series, needed=True)
        result = limit_points(source, settings=(run.settings or Settings()).changed(run.changes))
        folder = run.write(result, out, progress)
    rows = result.limits.itertuples()
    conclude(
        result, folder, [f"  {r.method}: {f'{r.value:,.6g}'.replace('nan', 'none')}. {r.basis}" for r in rows]
    )
