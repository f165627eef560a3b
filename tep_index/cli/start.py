"""The commands for a first try: the demo, and a new project folder."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tep_index.cli import summaries
from tep_index.cli.command import Command, app
from tep_index.cli.console import indented, running, tell
from tep_index.cli.options import Config, Lang, Out, Seed
from tep_index.cli.shell import Run, conclude
from tep_index.errors import refusal
from tep_index.locale import SIMULATED, Text, join

if TYPE_CHECKING:
    from tep_index.settings import Settings

_TAKEN_AS = {
    "tows": Text("{file} seems to hold tows."),
    "fish": Text("{file} seems to hold fish."),
    "casts": Text("{file} seems to hold casts."),
    "stations": Text("{file} seems to hold stations."),
    "cells": Text("{file} seems to hold cells."),
    "periods": Text("{file} seems to hold periods."),
}


@app.command(cls=Command)
def demo(
    out: Out = Path("tep-demo"),
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
    ices: Annotated[
        bool, typer.Option("--ices", help="Simulate a survey of several cruises a year instead.")
    ] = False,
    practice: Annotated[
        bool,
        typer.Option("--practice", help="Only write small simulated files, for the manual's walk-throughs."),
    ] = False,
) -> None:
    """Take a simulated stock from its tows and fish to the advice, and show the results beside the truth."""
    if practice:
        return _write_practice(out, ices, config, lang, seed)
    if ices:
        return _demo_of_periods(out, config, lang, seed)
    with running(lists_steps=False) as progress:
        from tep_index.year.demo import run_demo

        year = run_demo(Run(config, lang, seed).with_flags(), out, progress)
    for line in [SIMULATED, *year.opening, *year.notes, *filter(None, [year.stopped])]:
        tell(line)
    tell(Text("To see these results beside the truth, open: {path}").format(path=year.report))
    if year.stopped is not None:
        raise typer.Exit(1)


def _write_practice(out: Path, ices: bool, config: Config, lang: Lang, seed: Seed) -> None:
    with running():
        from tep_index.report.starter import write_simulated
        from tep_index.simulate import simulate_periods
        from tep_index.simulate.practice import practice_tables

        seed = Run(config, lang, seed).with_flags().seed
        paths = write_simulated(vars(simulate_periods(seed)) if ices else practice_tables(seed), out)
    if config is not None:
        tell(Text("Of the settings, only the seed and the language are used for these files."))
    tell(SIMULATED)
    tell(
        Text("These files were written in {folder}: {names}.").format(
            folder=out, names=join(path.name for path in paths.values())
        )
    )


def _demo_of_periods(out: Path, config: Config, lang: Lang, seed: Seed) -> None:
    with running() as progress:
        from tep_index import compute_index, simulate_periods
        from tep_index.report.starter import write_simulated

        run = Run(config or Path("ices"), lang, seed)
        run.set("simulated", True)
        settings = run.with_flags()
        progress(Text("Simulating a survey"))
        paths = write_simulated(vars(simulate_periods(settings.seed)), out / "simulated-inputs")
        index = compute_index(
            paths["tows"],
            cells=paths["rectangles"],
            periods=paths["periods"],
            settings=settings,
            progress=progress,
        )
        folder = run.write(index, out, progress)
    conclude(index, folder, summaries.index_lines(index))


@app.command(cls=Command)
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Folder of the new project.")],
    gulf: Annotated[
        bool, typer.Option("--gulf", help="Start from the Gulf survey's settings and decisions.")
    ] = False,
    ices: Annotated[
        bool,
        typer.Option(
            "--ices", help="Start from the choices of the ICES surveys, with several cruises a year."
        ),
    ] = False,
    every: Annotated[
        bool, typer.Option("--all", help="List every setting, not only the usual ones.")
    ] = False,
    files: Annotated[
        list[Path] | None,
        typer.Option(
            "--from", metavar="FILE", help="Propose settings for this file of yours. Can be repeated."
        ),
    ] = None,
    config: Config = None,
    lang: Lang = None,
) -> None:
    """Write a settings file: for your own files, or with empty input templates."""
    with running():
        from tep_index.report.starter import write_project

        if bool(config) + gulf + ices > 1:
            raise refusal(
                "--config",
                Text("a project starts from one set of settings. Give --config, --gulf or --ices."),
            )
        run = Run(config or (Path("gulf") if gulf else Path("ices") if ices else None), lang)
        if files:
            return _init_from(files, run.with_flags(), folder, every)
        path = write_project(run.with_flags(), folder, every)
    tell(
        Text(
            "Wrote {path} and the templates beside it. Fill them in, or name your own files in it; then run:"
        ).format(path=path)
    )
    tell(f'  tep run --config "{path}" --out "{folder / "results"}"')
    if not (gulf or ices) and config is None:
        tell(
            Text("The settings hold no decision about any year or tow; --gulf starts from the Gulf survey's.")
        )


def _init_from(files: list[Path], settings: "Settings", folder: Path, every_setting: bool) -> None:
    """Each proposal is shown, as well as written."""
    from tep_index.records.proposal.propose import propose
    from tep_index.report.proposed_settings import write_proposed

    settings, proposals = propose(files, settings)
    path = write_proposed(settings, proposals, folder, every_setting)
    for proposal in proposals:
        tell(_TAKEN_AS[proposal.table].format(file=proposal.path))
        for name, remark in proposal.remarks.items():
            tell(indented(Text("Proposed for {column}: {remark}.").format(column=name, remark=remark)))
        if proposal.long:
            words = Text("Proposed: a long table, with its names in {names} and its values in {values}.")
            tell(
                indented(words.format(names=join(proposal.long.names_from), values=proposal.long.values_from))
            )
        for question in proposal.questions:
            tell(indented(question.words))
    tell(
        Text("Wrote {path}. Check what it proposes, and answer any question in it; then run:").format(
            path=path
        )
    )
    tell(f'  tep index --config "{path}" --out "{folder / "results"}"')
