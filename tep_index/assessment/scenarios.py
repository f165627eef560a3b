"""Sensitivity runs of the stock model (2025/054, section 2.9.2), and its test of eggs missed outside the survey."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from tep_index import streams
from tep_index.assessment import tables, wording
from tep_index.assessment.inputs import Inputs
from tep_index.assessment.names import run_name
from tep_index.assessment.parameters import Parameters
from tep_index.assessment.refits import COLUMNS, RIVALS, Refit, Refits, last_years, rivals_of
from tep_index.assessment.stock import Stock
from tep_index.errors import FitError, InputError, refusal
from tep_index.judge import room_of
from tep_index.locale import join
from tep_index.shipped import shipped

_BASE = "base"
_DATA = ["years", "ages", "catch_at_age", "lower_t", "upper_t", "tep_trillions"]
_LEAST_MISSED = 1e-4


def scenario_stocks(inputs: Inputs, method: str | None = None) -> dict[str, Stock]:
    """A published run that does not suit the data is noted and left out; a user's is an error.

    With a ``method``, every run is by that one, whichever it names.
    """
    options, stocks, unsuited = inputs.settings.sensitivity, {}, []
    for name, changes in (options.published | options.scenarios).items():
        source = f"sensitivity.scenarios.{name}"
        if name == _BASE:
            raise refusal(source, wording.BASE_NAME_TAKEN)
        changes = dict(changes.get("assessment", changes))  # as in an operating model, or without that level
        if method is not None:
            changes["method"] = method
        if isinstance(dropped := changes.get("drop_index_years"), list):
            changes["drop_index_years"] = [*inputs.settings.assessment.drop_index_years, *dropped]
        if isinstance(swapped := changes.get("tables"), dict):
            if name not in options.scenarios:
                swapped = {
                    table: shipped(f"assessment-2024-variants/{file}") for table, file in swapped.items()
                }
                if not all(_is_as_shipped(inputs, table) for table in swapped):
                    unsuited.append(name)
                    continue
            changes["tables"] = inputs.settings.assessment.tables | swapped
        try:
            stock = inputs.stock(inputs.options(changes, source))
            Parameters(stock)
            stocks[name] = stock
        except InputError as error:
            if name in options.scenarios:
                raise refusal(source, error.message) from error
            inputs.log.faults.clear()
            unsuited.append(name)
    if unsuited:
        names = join([run_name(name, inputs.settings) for name in unsuited], " / ")
        inputs.log.notes.append(wording.SCENARIOS_UNSUITED.format(names=names))
    return stocks


def _is_as_shipped(inputs: Inputs, name: str) -> bool:
    """A published variant of a table says something only beside the very table that it was made from."""
    tables = inputs.tables_under(inputs.settings.assessment)
    own = tables.landings if name == "landings" else tables.by_age[name]
    theirs = pd.read_csv(shipped(f"assessment-2024/{name}.csv"), index_col="year")
    own = own.reindex(columns=theirs.columns)
    return own.index.equals(theirs.index) and np.allclose(own, theirs, equal_nan=True)


def _comparable(stock: Stock, base: Stock) -> bool:
    """AIC compares models of the same observations, by the same method."""
    same_data = all(
        np.array_equal(getattr(stock, name), getattr(base, name), equal_nan=True) for name in _DATA
    )
    return same_data and (stock.options.method, stock.options.bound_sd) == (
        base.options.method,
        base.options.bound_sd,
    )


def run_scenarios(refits: Refits, stocks: dict[str, Stock], cv: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row per run, the best optimum of the main fit first; and the yearly series of each.

    ``cv`` is that of the main fit's last SSB / LRP.
    """
    fit, best = refits.fit, refits.fit.optima[0]
    series = refits.table(
        {name: Refit(run_name(name, refits.inputs.settings), stock) for name, stock in stocks.items()},
        "scenario",
    )
    base = tables.point_series(fit.model, best, refits.inputs.settings.reference)
    base = base.assign(scenario=_BASE, nll=best.nll, converged=fit.converged)[["scenario", *COLUMNS]]
    series = pd.concat([base, series], ignore_index=True) if stocks else base

    table, every = last_years(series), [fit.stock, *stocks.values()]
    table["n_parameters"] = [len(Parameters(stock).names) for stock in every]
    table["same_data"] = [_comparable(stock, fit.stock) for stock in every]
    table["aic"] = (2 * table.nll + 2 * table.n_parameters).where(table.same_data & table.converged)
    table["delta_aic"] = table.aic - table.aic[0]
    return table.join(_by_both_methods(refits, cv), on="scenario"), series


def _by_both_methods(main: Refits, cv: float) -> pd.DataFrame:
    """Each run's last SSB / LRP by each method, and its change from that method's own main fit.

    The methods disagree if their zones differ, or if the gap between the two changes would be decisive as a concern.
    """
    reference, table = main.inputs.settings.reference, pd.DataFrame()
    for method in ("laplace", "ep"):
        ends = _ends_by(method, main)
        table[f"ssb_over_lrp_{method}"] = ends.ssb_over_lrp
        table[f"change_pct_{method}"] = 100 * (ends.ssb_over_lrp / ends.ssb_over_lrp[_BASE] - 1)
        if method == "laplace":
            rivals = ends[RIVALS].astype({"n_rivals": "Int64"})
    gap_pct = 100 * ((100 + table.change_pct_laplace) / (100 + table.change_pct_ep) - 1)
    zones = [tables.zone_of(table[f"ssb_over_lrp_{method}"], reference) for method in ("laplace", "ep")]
    disagree = ~gap_pct.map(room_of(cv).holds) | (zones[0] != zones[1])
    table["methods_disagree"] = disagree.astype("boolean").mask(gap_pct.isna())
    if len(names := table.index[table.methods_disagree.fillna(False)].drop(_BASE, errors="ignore")):
        named = join([run_name(name, main.inputs.settings) for name in names], " / ")
        main.inputs.log.notes.append(wording.RUNS_DISAGREE.format(names=named))
    return table.join(rivals)


def _ends_by(method: str, main: Refits) -> pd.DataFrame:
    """The last SSB / LRP of the main fit's best optimum and of each run, with its rivals. Empty where a fit failed."""
    settings, columns = main.inputs.settings, ["ssb_over_lrp", *RIVALS, "converged"]
    stocks = scenario_stocks(main.inputs.under(None), method)
    ends = pd.DataFrame(np.nan, [_BASE, *stocks], columns)
    with suppress(FitError):  # which the assessment has noted
        refits = main.by_method(method)
        runs = {name: Refit(name, stock) for name, stock in stocks.items()}
        best = tables.optima(refits.fit, settings.reference).ssb_over_lrp[0]
        base = {
            "ssb_over_lrp": best,
            **rivals_of(refits.fit, settings.reference),
            "converged": refits.fit.converged,
        }
        ends = last_years(refits.table(runs, "scenario", columns)).set_index("scenario")
        ends = pd.concat([pd.DataFrame(base, [_BASE]), ends]) if runs else pd.DataFrame(base, [_BASE])
    return ends.drop(columns="converged").where(ends.converged.eq(True), axis=0)


def missed_eggs(refits: Refits) -> pd.DataFrame:
    """Refits with ever more eggs added to the index, as if spawning had moved out of the survey area.

    The added eggs are a ratio r of the predicted production, with noise like the index's own. The logit of r is a
    rising random walk, so r tends to 1, at which half of all the eggs are missed. Each refit descends from the main
    fit, with no search.
    """
    fit, settings = refits.fit, refits.inputs.settings
    options, rng, n_years = (
        settings.sensitivity,
        np.random.default_rng([settings.seed, streams.MISSED_EGGS]),
        len(fit.stock.years),
    )
    predicted = np.exp(fit.model.expected(fit.mode.states, fit.values)["log_tep"])
    unsearched = fit.stock.options.model_copy(update={"search_starts": 0})
    runs, last_ratio = {}, []
    for run in range(1, options.missed_runs + 1):
        first = np.clip(rng.normal(*options.missed_start), _LEAST_MISSED, 1 - _LEAST_MISSED)
        ratio = expit(logit(first) + np.append(0, rng.normal(*options.missed_rise, n_years - 1).cumsum()))
        missed = ratio * predicted * rng.lognormal(0, fit.model.index_sd(fit.values))
        stock = replace(fit.stock, options=unsearched, tep_trillions=fit.stock.tep_trillions + missed)
        runs[run] = Refit(wording.RUN_MISSED.format(n=run), stock)
        last_ratio.append(ratio[-1])
    refits.make(wording.STEP_MISSED, runs.values())
    return last_years(refits.table(runs, "run")).assign(last_missed_share=[r / (1 + r) for r in last_ratio])
