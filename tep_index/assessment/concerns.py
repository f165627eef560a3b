"""What could change the state of the stock. Each concern is sized here, and ``standing.py`` has it judged.

The size of a refit is the ratio of two fits by expectation propagation, with and without the change. That method is
quick and has one optimum, whereas a refit by Laplace's method mostly shows a leap from one optimum to another.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from tep_index.assessment import concern_wording as words
from tep_index.assessment import tables, what_if, wording
from tep_index.assessment.inherited import is_the_shipped_stock
from tep_index.assessment.names import MORTALITY, run_name
from tep_index.assessment.refits import Refit, Refits, last_years, mohn_rho
from tep_index.assessment.scenarios import scenario_stocks
from tep_index.assessment.stock import stock_for
from tep_index.errors import FitError, InputError
from tep_index.locale import Text, years_of
from tep_index.records.doubts import open_doubts
from tep_index.records.stock import StockTables
from tep_index.settings import Settings

_LAST_YEARS = 3  # of the index
_OTHER_M = (0.8, 1.25)  # times its own, for a stock to which the Gulf's values say nothing
_OF_THE_GULF = {"natural_mortality", "drop_index_years", "selectivity_blocks"}  # in the published runs


@dataclass(frozen=True)
class Alternative:
    """``supposing`` begins a sentence. ``times`` is the last SSB / LRP over that of the main fit, or NaN if unknown."""

    kind: str
    supposing: Text
    times: float


@dataclass(frozen=True)
class Sized:
    """``not_made`` says what each check needs that could not be made. ``without`` has ``times`` for the last years."""

    alternatives: list[Alternative]
    not_made: dict[str, Text]
    without: dict[int, float]


@dataclass(frozen=True)
class _Trial:
    kind: str
    supposing: Text
    refit: Refit


def sized_concerns(main: Refits) -> Sized:
    """Every alternative to the main fit. The refits are made in one batch, so that the cores stay busy."""
    sizing = _for_sizing(main)
    stock = sizing.fit.stock
    last_index = stock.index_years[-_LAST_YEARS:].tolist()
    trials = [
        *(
            _Trial("last_index_years", words.WITHOUT.format(years=year), sizing.without([year]))
            for year in last_index
        ),
        *_doubted_years(sizing),
        *_doubtful_values(sizing),
        *_better_estimators(sizing),
    ]
    not_made = {}
    try:
        trials += list(_sensitivity_runs(sizing, main.inputs.settings))
    except InputError as error:  # a slip in a run of the user's must not cost the assessment
        not_made["sensitivity_runs"] = words.NO_RUNS.format(why=error.message)
    peels = sizing.peels()
    sizing.make(words.STEP_SIZING, [*(trial.refit for trial in trials), *peels.values()])

    base = tables.point_series(sizing.fit.model, sizing.fit.mode, sizing.inputs.settings.reference)
    ends = last_years(sizing.table({number: trial.refit for number, trial in enumerate(trials)}, "trial"))
    times = ends.ssb_over_lrp.where(ends.converged.astype(bool)) / base.ssb_over_lrp.iloc[-1]
    found = [Alternative(trial.kind, trial.supposing, own) for trial, own in zip(trials, times, strict=True)]
    without = dict(zip(last_index, times, strict=False))
    if list(sizing.inputs.doubted_years()) == last_index[-1:]:  # or two concerns would say the same
        del found[len(last_index) - 1]
    sized = Sized(found, not_made, without)
    _add_the_retrospective(sized, sizing.table(peels, "peel"), base, f"ssb_{stock.options.ssb_time}_t")
    _add_the_other_solutions(sized, main)
    return sized


def _for_sizing(main: Refits) -> Refits:
    """By expectation propagation; if that fails, by Laplace's method, staying near the main fit's optimum."""
    with suppress(FitError):
        by_ep = main.by_method("ep")
        if by_ep.fit.converged:
            return replace(by_ep, is_rough=True)
    unsearched = main.inputs.settings.changed({"assessment": {"search_starts": 0}})
    return replace(main, inputs=main.inputs.under(unsearched))


def _with_tables(sizing: Refits, kind: str, supposing: Text, other: StockTables) -> _Trial:
    try:
        return _Trial(kind, supposing, Refit(supposing, stock_for(other, sizing.inputs.settings.assessment)))
    except InputError as error:
        return _Trial(kind, supposing, Refit(supposing, error.message))


def _doubted_years(sizing: Refits) -> Iterator[_Trial]:
    if doubted := sizing.inputs.doubted_years():
        supposing = words.WITHOUT_DOUBTED.format(n=len(doubted), years=years_of(doubted))
        yield _Trial("doubted_index_years", supposing, sizing.without(list(doubted)))


def _doubtful_values(sizing: Refits) -> Iterator[_Trial]:
    """Those of each table on their own, since two slips can cancel. Doubts about the index are doubted years."""
    inputs = sizing.inputs
    own = inputs.tables_under(inputs.settings.assessment)
    doubts = [doubt for doubt in open_doubts(inputs.log.doubts, inputs.settings) if doubt.table == "stock"]
    doubts = [doubt for doubt in doubts if doubt.part != "tep"]
    for file in dict.fromkeys(doubt.file for doubt in doubts):
        of_file = [doubt for doubt in doubts if doubt.file == file]
        years = years_of(doubt.year for doubt in of_file if doubt.year) or words.ALL_YEARS
        supposing = words.USUAL_VALUES.format(years=years, file=file)
        if all(map(what_if.can_be_put_right, of_file)):
            yield _with_tables(sizing, "doubtful_values", supposing, what_if.with_usual_values(own, of_file))
        else:
            yield _Trial("doubtful_values", supposing, Refit(supposing, supposing))


def _better_estimators(sizing: Refits) -> Iterator[_Trial]:
    own = sizing.inputs.tables_under(sizing.inputs.settings.assessment)
    others = {
        "all_egg_stages": (words.BY_ALL_STAGES, what_if.with_index_by("all_stages", own)),
        "calibrated_index": (words.BY_CALIBRATED, what_if.with_index_by("calibrated", own)),
        "usual_landings": (words.BY_USUAL, what_if.with_usual_landings(own, sizing.inputs.estimators)),
    }
    for kind, (supposing, other) in others.items():
        if other is not None:
            yield _with_tables(sizing, kind, supposing, other)


def _sensitivity_runs(sizing: Refits, settings: Settings) -> Iterator[_Trial]:
    """Another stock is spared the published runs that name the Gulf's years or its M, and tries two M near its own."""
    trial, runs = partial(_Trial, "sensitivity_runs"), settings.sensitivity
    has_the_gulfs = runs.published == Settings().sensitivity.published
    is_another_stock = has_the_gulfs and not is_the_shipped_stock(sizing.inputs.tables)
    stocks = scenario_stocks(sizing.inputs, method=sizing.inputs.settings.assessment.method)
    for name, stock in stocks.items():
        is_spared = (
            is_another_stock and name not in runs.scenarios and _OF_THE_GULF & runs.published[name].keys()
        )
        if not is_spared and stock.years[-1] == sizing.fit.stock.years[-1]:  # or it is about another year
            yield trial(words.IN_THE_RUN.format(name=run_name(name, settings)), Refit(name, stock))
    for times in _OTHER_M if is_another_stock else ():
        own = sizing.fit.stock
        m = times * own.biology.m
        stock = replace(own, biology=replace(own.biology, m=m), tables=own.tables | {"natural_mortality": m})
        name = MORTALITY.format(m=round(m.mean(), 2))
        yield trial(words.IN_THE_RUN.format(name=name), Refit(name, stock))


def _add_the_retrospective(sized: Sized, peels: pd.DataFrame, base: pd.DataFrame, ssb_column: str) -> None:
    """The SSB is corrected to SSB / (1 + Mohn's ρ)."""
    peels = peels.astype({"converged": bool})
    if not peels.converged.any():
        sized.not_made["retrospective"] = words.NO_PEELS
        return
    found = mohn_rho(peels, base).set_index("quantity").loc[ssb_column]
    supposing = words.RETROSPECTIVE.format(rho=found.rho, n=int(found.n_peels))
    sized.alternatives.append(Alternative("retrospective", supposing, 1 / (1 + found.rho)))


def _add_the_other_solutions(sized: Sized, main: Refits) -> None:
    """The same model and data: at the other optima that come close, and by the other method."""
    options, reference = main.inputs.settings.assessment, main.inputs.settings.reference
    optima = tables.optima(main.fit, reference)
    chosen = optima.ssb_over_lrp[main.fit.chosen]
    for ratio in optima.ssb_over_lrp[optima.rival]:
        sized.alternatives.append(Alternative("other_optima", words.OTHER_OPTIMUM, ratio / chosen))
    if options.method == "laplace" and options.search_starts == 0:
        sized.not_made["other_optima"] = words.NO_SEARCH

    method = "ep" if options.method == "laplace" else "laplace"
    with suppress(FitError):
        other = main.inputs.fit(main.inputs.by_method(method), main.progress)
        if other.converged:
            ratio = tables.optima(other, reference).ssb_over_lrp[other.chosen]
            supposing = words.BY_METHOD.format(method=wording.METHODS[method])
            sized.alternatives.append(Alternative("other_method", supposing, ratio / chosen))
            return
    sized.not_made["other_method"] = wording.METHODS_NOT_COMPARED
