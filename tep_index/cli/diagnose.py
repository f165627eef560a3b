"""The command that tests the index, and sets each year against the stock."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tep_index.cli import summaries
from tep_index.cli.command import Command, app
from tep_index.cli.console import running
from tep_index.cli.options import Config, Ctd, Curves, Document, Fish, Lang, Out, Seed, Stations, Tows
from tep_index.cli.shell import Run, conclude
from tep_index.cli.survey import records_from, refuse_other_surveys
from tep_index.errors import FitError, refusal
from tep_index.locale import Text
from tep_index.parallel import FOR_THE_INDEX

if TYPE_CHECKING:
    import pandas as pd

    from tep_index.assessment.inputs import Inputs
    from tep_index.index.diagnostics.diagnose import Diagnosis
    from tep_index.result import Progress


def _stock_of(folder: Path, run: Run) -> "Path | Inputs":
    """The refits that an assessment already holds; else its inputs, under its own settings, from which to make them."""
    from tep_index.assessment.inputs import load_inputs
    from tep_index.records.results import earlier_runs, has_table, is_stale
    from tep_index.settings import validated

    for place in (folder / "assess", folder):
        if (found := earlier_runs(place).get("assess")) is None:
            continue
        record = found[1]
        if is_stale(place, record) or "ices/cn.dat" not in record["outputs"]:
            raise refusal(
                place, Text("this assessment is out of date. Run it again, or give the folder of its inputs.")
            )
        if has_table(record, "index_influence"):
            return place / "index_influence.csv"
        # Its ICES files already hold its M, and its index without the years that were left out.
        settled: dict[str, object] = {
            "natural_mortality": None,
            "tables": {},
            "smooth_maturity": False,
            "drop_index_years": [],
        }
        stored = validated(record["settings"], str(place / found[0]))
        index = place / "index_used.csv" if has_table(record, "index_used") else None
        if stored.assessment.use_index_cv and index is None:
            words = Text(
                "this assessment used the yearly CVs of the index, but did not save them. Run it again."
            )
            raise refusal(place, words)
        changes = {"assessment": settled, "read": dict(type(stored.read)()), "index": {"stages": "young"}}
        return load_inputs(place / "ices", index, stored.changed(changes))
    return load_inputs(folder, run.path("index", None), run.settings, run.changes)


def _influence(inputs: "Inputs", result: "Diagnosis", progress: "Progress") -> "pd.DataFrame":
    from tep_index.assessment.refits import Refits, index_influence
    from tep_index.assessment.tables import summary

    fit, n_notes = inputs.fit(inputs.settings.assessment, progress), len(inputs.log.notes)
    if not fit.converged:
        raise FitError(Text("The stock model did not converge. Run `tep assess` to see why."))
    table = index_influence(Refits(inputs, fit, progress), summary(fit, inputs.settings.reference))
    result.log.notes += inputs.log.notes[n_notes:]
    result.log.checksums.update(inputs.log.checksums)
    return table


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
        from tep_index.index.diagnostics.diagnose import diagnosis_of

        refuse_other_surveys(run, "diagnose")
        run.set("diagnose.egg_mortality_per_day", egg_mortality)
        records = records_from(run, tows=tows, fish=fish, ctd=ctd, curves=curves, stations=stations)
        stock = None if assessment is None else _stock_of(assessment, run)
        result = diagnosis_of(records, progress)
        if stock is not None:
            result = result.with_stock(
                stock if isinstance(stock, Path) else _influence(stock, result, progress)
            )
        folder = run.write(result, out, progress)
    conclude(
        result,
        folder,
        [
            *summaries.diagnosis_lines(result),
            Text("One year at a time: {path}").format(path=folder / "years.html"),
        ],
    )
