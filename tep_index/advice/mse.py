"""Management strategy evaluation: each harvest rule in a closed loop with each operating model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.advice import scores, wording
from tep_index.advice.assumptions import Borrowed, borrowed_catches
from tep_index.advice.closed_loop import ClosedLoop, OtherCatch
from tep_index.advice.deadlines import deadlines, generation_times
from tep_index.advice.harvest_rules import RuleFunction, index_levels, tac_t
from tep_index.advice.operating import World, describe, worlds
from tep_index.advice.projection import project
from tep_index.assessment.assess import StockAssessment
from tep_index.assessment.inherited import inherited
from tep_index.assessment.inputs import Inputs
from tep_index.assessment.tables import stacked
from tep_index.errors import refusal
from tep_index.flags import in_doubt
from tep_index.locale import join, urgent
from tep_index.parallel import spread
from tep_index.result import WORKINGS, Progress, Result, counting, in_language_of, quiet
from tep_index.settings import Settings
from tep_index.settings.advice import Mse

_RUNS_FOR_THE_RANGE = 2000  # of each model and rule
_OF_THE_GULF = [
    f"mse.{name}"
    for name in (
        "rules",
        "low_index_years",
        "high_index_years",
        "us_ssb_share",
        "us_max_t",
        "operating_models",
    )
]


@dataclass(frozen=True, repr=False)
class RuleEvaluation(Result):
    """The tables of `tep mse`; see docs/outputs.md."""

    command: ClassVar[str] = "mse"
    performance: pd.DataFrame
    trajectories: pd.DataFrame
    operating_models: pd.DataFrame
    rule_scores: pd.DataFrame
    long_term: pd.DataFrame
    generation_time: pd.DataFrame
    deadlines: pd.DataFrame
    past_index: pd.DataFrame
    simulated_index: pd.DataFrame
    levels: tuple[float, float] = field(metadata=WORKINGS)
    borrowed: Borrowed | None = field(metadata=WORKINGS)


@dataclass(frozen=True)
class Trial:
    """Every rule under one operating model. ``index`` has each rule's simulated surveys, as (year, run)."""

    performance: pd.DataFrame
    long_term: pd.DataFrame
    trajectories: pd.DataFrame
    index: dict[str, np.ndarray]


def evaluate_rules(
    assessment: StockAssessment,
    rules: Mapping[str, RuleFunction] | None = None,
    *,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> RuleEvaluation:
    """The scores of the harvest rules of the settings, and of your own, in a closed loop with each operating model.

    Args:
        assessment: The result of :func:`assess`, whose fits are reused.
        rules: Your own, by name. Each is a function of what is :class:`~tep_index.advice.harvest_rules.Known`, and
            returns the TAC in tonnes: one number, or one per run.
        settings: Without them, those of the assessment.
        progress: Called with the name of each long step.
    """
    with in_language_of(settings or assessment.settings, progress) as progress:
        return evaluation_of(assessment.inputs.under(settings), rules or {}, progress)


def evaluation_of(inputs: Inputs, own: Mapping[str, RuleFunction], progress: Progress) -> RuleEvaluation:
    options, stock, notes = inputs.settings.mse, inputs.stock(inputs.settings.assessment), inputs.log.notes
    rules: dict[str, RuleFunction | None] = {
        rule.name: None if rule.kind == "no_fishing" else partial(tac_t, rule) for rule in options.rules
    }
    for name in rules.keys() & own.keys():
        raise refusal("rules", wording.RULE_NAME_TAKEN.format(name=name))
    if own:
        notes.append(wording.PYTHON_RULES.format(names=join(own)))
    past = pd.Series(stock.tep_trillions, stock.years).dropna()
    levels, doubted = index_levels(past, options, notes), inputs.doubted_years()
    if newest := inputs.newest_in_doubt():
        notes.append(urgent(in_doubt(newest)))
    borrowed = borrowed_catches(inputs, "mse", stock.years[-1])
    all_worlds = worlds(inputs, options.operating_models, progress)
    base = next(world for world in all_worlds if world.model.name == options.base_name)
    notes += base.notes(options.biology_years) + inherited(_OF_THE_GULF, inputs.tables, inputs.settings)

    cores = 1 if own else inputs.settings.cores  # a user's function may rely on anything in this process
    step = counting(progress, wording.STEP_TESTING_RULES)
    made = spread(partial(trial_of, rules | dict(own), levels), all_worlds, cores, step)
    trials = {world.model.name: trial for world, trial in zip(all_worlds, made, strict=True)}

    def of_all_models(table: str) -> pd.DataFrame:
        return stacked({name: getattr(trial, table) for name, trial in trials.items()}, "operating_model")

    performance, generations = of_all_models("performance"), generation_times(base.fit)
    flags, unit = borrowed.flag if borrowed else "", 1 if stock.index_is_biomass else 1e12
    return RuleEvaluation(
        settings=inputs.settings,
        log=inputs.log,
        converged=True,
        performance=performance.assign(flags=flags),
        trajectories=of_all_models("trajectories"),
        operating_models=_with_classes(describe(all_worlds), options),
        rule_scores=scores.over_models(performance, options).assign(flags=flags),
        long_term=of_all_models("long_term"),
        generation_time=generations,
        deadlines=_deadlines(generations, trials[options.base_name].trajectories, options),
        past_index=_past_index(past, unit, doubted),
        simulated_index=_index_ranges(trials, options, stock.years[-1] + 1, unit),
        levels=levels,
        borrowed=borrowed,
    )


def trial_of(rules: dict[str, RuleFunction | None], levels: tuple[float, float], world: World) -> Trial:
    options = world.settings.mse
    futures, others = world.futures(options.runs, options.years + 1, options.biology_years), OtherCatch(world)
    performance, long_term, tracks, index = {}, {}, {}, {}
    for name, rule in rules.items():
        loop = ClosedLoop(world, others, name, rule, levels)
        paths = project(futures, loop)
        outcome = scores.Outcome(
            ssb_over_lrp=paths.ssb_t[1:] / world.lrp_t,
            tac_t=loop.tac_t[1:],
            canada_t=paths.catch_t[1:] * loop.canada_share,
        )
        performance[name] = scores.performance(outcome, options)
        long_term[name] = scores.long_term(outcome, world.settings)
        tracks[name] = world.standing(paths)[1:].assign(
            tac_t=np.median(outcome.tac_t, 1),
            canada_catch_t=np.median(outcome.canada_t, 1),
            pct_decline=100 * (np.diff(paths.ssb_t, axis=0) < 0).mean(1),
        )
        index[name] = paths.tep_trillions[1:, :_RUNS_FOR_THE_RANGE].astype(np.float32)
    return Trial(stacked(performance, "rule"), stacked(long_term, "rule"), stacked(tracks, "rule"), index)


def _past_index(past: pd.Series, unit: float, doubted: dict[int, str]) -> pd.DataFrame:
    table = pd.DataFrame({"year": past.index, "tep": unit * past.to_numpy(), "unit": unit})
    return table.assign(decisive_flags=[doubted.get(year, "") for year in past.index])


def _with_classes(models: pd.DataFrame, options: Mse) -> pd.DataFrame:
    names = models.operating_model
    weights = names.map(scores.reference_weights(options)).fillna(0)
    return models.assign(**{"class": names.map(options.classes), "weight": weights})


def _deadlines(generations: pd.DataFrame, tracks: pd.DataFrame, options: Mse) -> pd.DataFrame:
    rebuilt = tracks.year.where(tracks.pct_above_lrp >= options.objective_pct[0])
    rebuilt_in = rebuilt.groupby(tracks.rule, sort=False).min() - generations.year.iloc[-1]
    no_catch = next((rule.name for rule in options.rules if rule.kind == "no_fishing"), None)
    return deadlines(generations, rebuilt_in, no_catch)


def _index_ranges(trials: dict[str, Trial], options: Mse, first_year: int, unit: float) -> pd.DataFrame:
    """The central range of each year's simulated index, over the base and core models by their weights.

    There is one for each rule, and one with no rule named, which is over all the rules that have catches.
    """
    weights, tail = scores.reference_weights(options), (1 - options.index_range) / 2
    names = list(trials[options.base_name].index)
    without_catch = [rule.name for rule in options.rules if rule.kind == "no_fishing"]
    pools = {"": [name for name in names if name not in without_catch] or names}
    tables = {}
    for label, pooled in (pools | {name: [name] for name in names}).items():
        surveys = np.hstack([trials[model].index[rule] for model in weights.index for rule in pooled])
        each = (
            np.repeat(weights.to_numpy(), surveys.shape[1] // len(weights)) if weights.nunique() > 1 else None
        )
        ends = np.quantile(surveys, [tail, 0.5, 1 - tail], 1, weights=each, method="inverted_cdf")
        table = pd.DataFrame(unit * ends.T.astype(float), columns=["lower", "median", "upper"])
        table.insert(0, "year", first_year + table.index)
        tables[label] = table
    return stacked(tables, "rule")
