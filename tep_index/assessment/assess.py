"""The assessment: the fit, the state of the stock, and whether they can be trusted."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

import pandas as pd

from tep_index.assessment import tables
from tep_index.assessment.fitting.fit import Fit
from tep_index.assessment.inputs import Inputs, load_inputs
from tep_index.assessment.refits import Refits, mohn_rho
from tep_index.locale import Text, join, say
from tep_index.records.formats.sheets import Source
from tep_index.result import WORKINGS, Progress, Result, in_language_of, quiet
from tep_index.settings import Settings

_MAX_SD = 3.0  # on a log or logit scale: a factor of 20


@dataclass(frozen=True, repr=False)
class StockAssessment(Result):
    """The tables of `tep assess`; see docs/outputs.md. The last five are ``None`` without ``diagnostics``."""

    command: ClassVar[str] = "assess"
    inputs: Inputs = field(metadata=WORKINGS)
    fit: Fit = field(metadata=WORKINGS)
    summary: pd.DataFrame
    reference_points: pd.DataFrame
    parameters: pd.DataFrame
    at_age: pd.DataFrame
    residuals: pd.DataFrame
    optima: pd.DataFrame
    fit_checks: pd.DataFrame
    without_flagged: pd.DataFrame | None
    retrospective: pd.DataFrame | None
    mohn_rho: pd.DataFrame | None
    jitter: pd.DataFrame | None
    profile_m: pd.DataFrame | None


def assess(
    data: str | Path | None = None,
    *,
    index: Source | None = None,
    settings: Settings | None = None,
    diagnostics: bool = False,
    progress: Progress = quiet,
) -> StockAssessment:
    """Fit the stock model to a folder of tables or ICES files, by default the shipped 2024 inputs.

    ``index`` is a tep.csv, or the ``tep`` table of :func:`tep_index.compute_index`; it replaces the index of the
    years it lists. ``diagnostics`` adds the refits, which take minutes: without the flagged index years,
    retrospective, from jittered starts, and over M.
    """
    with in_language_of(settings, progress) as progress:
        return assessment_of(load_inputs(data, index, settings), diagnostics, progress)


def assessment_of(inputs: Inputs, diagnostics: bool, progress: Progress) -> StockAssessment:
    settings = inputs.settings
    fit = inputs.fit(settings.assessment, progress)
    summary, optima = tables.summary(fit, settings.reference), tables.optima(fit, settings.reference)
    reported = inputs.under(None)
    refits = Refits(reported, fit, progress)
    peels = refits.retrospective() if diagnostics else None
    return StockAssessment(
        settings=settings,
        log=reported.log,
        converged=fit.converged,
        inputs=inputs,
        fit=fit,
        summary=summary,
        reference_points=tables.references(fit, settings.reference, summary.iloc[-1]),
        parameters=tables.parameters(fit),
        at_age=tables.at_age(fit),
        residuals=tables.residuals(fit),
        optima=optima,
        fit_checks=_checks(fit, optima, settings),
        without_flagged=refits.without_flagged() if diagnostics else None,
        retrospective=peels,
        mohn_rho=None if peels is None else mohn_rho(peels, summary),
        jitter=refits.jitter() if diagnostics else None,
        profile_m=refits.profile_m() if diagnostics else None,
    )


def _checks(fit: Fit, optima: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    vague = tables.parameters(fit).query(f"sd > {_MAX_SD}").parameter
    ssb = optima[f"ssb_{settings.assessment.ssb_time}_t"]
    change = (ssb / ssb[0] - 1)[optima.rival]
    rows = [
        (
            "converged",
            fit.converged,
            Text("The stock model converged."),
            Text(
                "The stock model did not converge (largest gradient {g:.2g}): do not use these results.",
            ).format(g=fit.max_gradient),
        ),
        (
            "determined",
            vague.empty and fit.converged,
            Text("The data determine every parameter."),
            Text("The data hardly determine {names}.").format(
                names=join(vague) if len(vague) else Text("some parameters")
            ),
        ),
        (
            "single_optimum",
            change.empty and settings.assessment.search_starts > 0,
            Text(
                "The search found no other optimum close to the best.",
            ),
            Text(
                "Another optimum fits almost as well, with a last SSB that differs by {changes}.",
            ).format(changes=join([Text("{c:+.0%}").format(c=c) for c in change], " / "))
            if len(change)
            else Text("No search for other optima was made."),
        ),
    ]
    table = [(name, bool(ok), say(good if ok else bad, settings.language)) for name, ok, good, bad in rows]
    return pd.DataFrame(table, columns=["check", "ok", "message"])
