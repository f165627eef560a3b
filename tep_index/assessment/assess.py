"""The assessment: the fit, the state of the stock, and whether they can be trusted."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.assessment import scenarios, tables, wording
from tep_index.assessment.checks import faults_of_the_fit, fit_checks
from tep_index.assessment.fitting.fit import Fit
from tep_index.assessment.inherited import inherited
from tep_index.assessment.inputs import Inputs, load_inputs
from tep_index.assessment.refits import COLUMNS, RIVALS, Refit, Refits, index_influence, last_years, mohn_rho
from tep_index.assessment.residuals import residuals
from tep_index.assessment.standing import UNSIZED, Standing, standing_of
from tep_index.errors import FitError
from tep_index.flags import is_doubted_by_its_data
from tep_index.records.doubts import doubted_tables
from tep_index.records.formats.sheets import Source
from tep_index.result import WORKINGS, Progress, Result, in_language_of, quiet
from tep_index.settings import Settings


@dataclass(frozen=True, repr=False)
class StockAssessment(Result):
    """The tables of `tep assess`; see docs/outputs.md. Those of refits are ``None`` unless they were asked for."""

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
    methods: pd.DataFrame
    without_flagged: pd.DataFrame | None = None
    retrospective: pd.DataFrame | None = None
    mohn_rho: pd.DataFrame | None = None
    jitter: pd.DataFrame | None = None
    profile_m: pd.DataFrame | None = None
    scenarios: pd.DataFrame | None = None
    scenario_series: pd.DataFrame | None = None
    missed_eggs: pd.DataFrame | None = None
    index_influence: pd.DataFrame | None = None
    index_used: pd.DataFrame | None = None
    standing: Standing = field(default=UNSIZED, metadata=WORKINGS)

    @property
    def stock_concerns(self) -> pd.DataFrame:
        """How far each kind of concern moves the last SSB / LRP, the largest first, and whether that is decisive."""
        return self.standing.table(self.settings.language)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return super().tables | {"stock_concerns": self.stock_concerns}

    @property
    def cautions(self) -> list[str]:
        """The concerns about the stock come first."""
        sized = set(self.failed_checks) - set(faults_of_the_fit(self.fit_checks))
        others = [caution for caution in super().cautions if caution not in sized]
        return self.standing.said_first(self.settings.language) + others

    @property
    def failed_checks(self) -> list[str]:
        return self.fit_checks.message[~self.fit_checks.ok].tolist()


def assess(
    data: str | Path | None = None,
    *,
    index: Source | None = None,
    settings: Settings | None = None,
    diagnostics: bool = False,
    sensitivity: bool = False,
    missed_eggs: bool = False,
    influence: bool = False,
    progress: Progress = quiet,
) -> StockAssessment:
    """The fit of the stock model, the state of the stock, and whether they can be trusted.

    Args:
        data: A folder of tables or ICES files; by default, the shipped inputs of 2024.
        index: A tep.csv, or the ``tep`` table of :func:`tep_index.compute_index`. It replaces the index of the years
            that it lists.
        settings: Without them, the shipped Gulf settings apply to the shipped inputs.
        diagnostics: Add refits without the flagged index years, retrospective, from jittered starts, and over M.
        sensitivity: Add the sensitivity runs.
        missed_eggs: Add the test of eggs spawned outside the survey.
        influence: Add a refit without each year of the index.
        progress: Called with the name of each long step.
    """
    with in_language_of(settings, progress) as progress:
        return assessment_of(
            load_inputs(data, index, settings), diagnostics, progress, sensitivity, missed_eggs, influence
        )


def assessment_of(
    inputs: Inputs,
    diagnostics: bool,
    progress: Progress,
    sensitivity: bool = False,
    missed_eggs: bool = False,
    influence: bool = False,
) -> StockAssessment:
    """The assessment of inputs that have been read. The other arguments are those of :func:`assess`."""
    settings, reported = inputs.settings, inputs.under(None)
    # First, so that a slip in a scenario is found at once.
    stocks = scenarios.scenario_stocks(reported) if sensitivity else None
    fit = inputs.fit(settings.assessment, progress)
    summary, optima = tables.summary(fit, settings.reference), tables.optima(fit, settings.reference)
    methods = _both_methods(reported, summary.assign(converged=fit.converged), progress)
    if fit.chosen:
        reported.log.notes.append(
            wording.OTHER_OPTIMUM.format(number=fit.chosen, gap=fit.mode.nll - fit.optima[0].nll)
        )

    refits, more = Refits(reported, fit, progress), {}
    standing = standing_of(refits, summary.iloc[-1])
    reported.log.notes += standing.notes
    if diagnostics:
        flagged, peels, jittered, other_m = (
            refits.without_flagged(),
            refits.peels(),
            refits.jittered(),
            refits.other_m(),
        )
        named = [Refit(name, stock) for name, stock in (stocks or {}).items()]
        refits.make(
            wording.STEP_REFITS,
            [*jittered.values(), *named, *flagged.values(), *other_m.values(), *peels.values()],
        )
        more["without_flagged"] = refits.table(flagged, "left_out", COLUMNS + RIVALS)
        more["retrospective"] = refits.table(peels, "peel")
        more["mohn_rho"] = mohn_rho(more["retrospective"], summary)
        more["jitter"] = last_years(refits.table(jittered, "start"))
        more["profile_m"] = last_years(refits.table(other_m, "m"))
    if stocks is not None:
        cv = summary.ssb_over_lrp_log_se.iloc[-1]
        more["scenarios"], more["scenario_series"] = scenarios.run_scenarios(refits, stocks, cv)
        reported.log.notes += inherited(["sensitivity.published"], inputs.tables, settings)
    if missed_eggs:
        more["missed_eggs"] = scenarios.missed_eggs(refits)
    if influence:
        more["index_influence"] = index_influence(refits, summary)
    return StockAssessment(
        settings=settings,
        log=reported.log,
        converged=fit.converged,
        inputs=inputs,
        fit=fit,
        summary=summary.assign(flags=_flags(summary.year, reported)),
        reference_points=tables.references(fit, settings.reference, summary.iloc[-1]),
        parameters=tables.parameters(fit),
        at_age=tables.at_age(fit),
        residuals=residuals(fit, settings.seed),
        optima=optima,
        fit_checks=fit_checks(fit, optima, methods, settings.language),
        methods=methods,
        index_used=_index_used(inputs, fit),
        standing=standing,
        **more,
    )


def _index_used(inputs: Inputs, fit: Fit) -> pd.DataFrame:
    """With the CVs, statuses and doubts, which an ICES file cannot hold, and the file that each year came from."""
    index = inputs.tables_under(fit.stock.options).index.loc[fit.stock.index_years]
    source = np.where(index.get("is_new", False), "index", "data")
    doubted = pd.Series(inputs.doubted_years(), dtype=object).reindex(index.index, fill_value="")
    used = index[["tep_trillions", "tep_cv", "status", "file"]]
    return used.assign(source=source, decisive_flags=doubted).reset_index()


def _flags(years: pd.Series, inputs: Inputs) -> list[str]:
    """The cells of the summary's column. A year that only the settings doubt has no flag."""
    doubted, cells = inputs.doubted_years(), []
    for year in years:
        flags = ["doubtful_stock"] if doubted_tables(inputs.log.doubts, year, inputs.settings) else []
        if is_doubted_by_its_data(doubted.get(year)):
            flags.append("doubted_index")
        cells.append(";".join(flags))
    return cells


def _both_methods(inputs: Inputs, summary: pd.DataFrame, progress: Progress) -> pd.DataFrame:
    """The summary of the main fit, then that of the other method."""
    options = inputs.settings.assessment
    other = "ep" if options.method == "laplace" else "laplace"
    summaries: dict[str, pd.DataFrame] = {options.method: summary}
    try:
        fit = inputs.fit(inputs.by_method(other), progress)
        summaries[other] = tables.summary(fit, inputs.settings.reference).assign(converged=fit.converged)
    except FitError as error:
        inputs.log.notes.append(
            wording.REFIT_IMPOSSIBLE.format(run=wording.METHODS[other], why=error.message)
        )
    return tables.stacked(summaries, "method")
