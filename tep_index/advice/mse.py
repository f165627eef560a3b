"""Management strategy evaluation: each harvest rule in a closed loop with each operating model."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.advice import wording
from tep_index.advice.harvest_rules import Known, RuleFunction, tac_t
from tep_index.advice.operating import World, autocorrelation, describe, worlds
from tep_index.advice.projection import Paths, chance_pct, project
from tep_index.assessment.assess import StockAssessment
from tep_index.assessment.inputs import Inputs
from tep_index.assessment.stock import Stock
from tep_index.assessment.tables import stacked
from tep_index.errors import SETTINGS, refusal
from tep_index.locale import join, years_of
from tep_index.parallel import spread
from tep_index.result import Progress, Result, counting, in_language_of, quiet
from tep_index.settings import Settings
from tep_index.settings.advice import Mse


@dataclass(frozen=True, repr=False)
class RuleEvaluation(Result):
    """The tables of `tep mse`; see docs/outputs.md."""

    command: ClassVar[str] = "mse"
    performance: pd.DataFrame
    trajectories: pd.DataFrame
    operating_models: pd.DataFrame


def evaluate_rules(
    assessment: StockAssessment,
    rules: Mapping[str, RuleFunction] | None = None,
    *,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> RuleEvaluation:
    """Test the harvest rules of the settings, and your own ``rules``, on the result of :func:`assess`.

    A rule is a function of what is :class:`~tep_index.advice.harvest_rules.Known`, and returns the TAC in tonnes:
    one number, or one per run.
    """
    with in_language_of(settings or assessment.settings, progress) as progress:
        return evaluation_of(assessment.inputs.under(settings), rules or {}, progress)


def evaluation_of(inputs: Inputs, own: Mapping[str, RuleFunction], progress: Progress) -> RuleEvaluation:
    options, stock = inputs.settings.mse, inputs.stock(inputs.settings.assessment)
    rules: dict[str, RuleFunction | None] = {
        rule.name: None if rule.kind == "no_fishing" else partial(tac_t, rule) for rule in options.rules
    }
    for name in rules.keys() & own.keys():
        raise refusal("rules", wording.RULE_NAME_TAKEN.format(name=name))
    levels = _index_levels(inputs, stock, needed=any(rule.kind == "index_target" for rule in options.rules))
    usual = Mse()
    if stock.years[-1] != 2018 and (options.last_tac_t, options.canada_missing_t) == (
        usual.last_tac_t,
        usual.canada_missing_t,
    ):
        inputs.log.notes.append(wording.CATCHES_OF_2018.format(year=stock.years[-1]))
    if own:
        inputs.log.notes.append(wording.PYTHON_RULES.format(names=join(own)))
    all_worlds = worlds(inputs, options.operating_models, progress)
    inputs.log.notes.extend(all_worlds[0].notes(options.biology_years))
    cores = 1 if own else inputs.settings.cores  # a user's function may rely on anything in this process
    step = counting(progress, wording.STEP_TESTING_RULES)
    trials = spread(partial(_trial, rules | dict(own), levels), all_worlds, cores, step)
    names = [world.model.name for world in all_worlds]
    performance = stacked(
        {name: scores for name, (scores, _) in zip(names, trials, strict=True)}, "operating_model"
    )
    trajectories = stacked(
        {name: tracks for name, (_, tracks) in zip(names, trials, strict=True)}, "operating_model"
    )
    return RuleEvaluation(inputs.settings, inputs.log, True, performance, trajectories, describe(all_worlds))


def _trial(
    rules: dict[str, RuleFunction | None], levels: tuple[float, float], world: World
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The scores and the yearly tracks of every rule under one operating model."""
    options, scores, tracks = world.settings.mse, {}, {}
    futures = world.futures(options.runs, options.years + 1, options.biology_years)
    others = OtherCatch(world)
    for name, rule in rules.items():
        loop = ClosedLoop(world, others, name, rule, levels)
        paths = project(futures, loop)
        canada_t = paths.catch_t[1:] * loop.canada_share
        scores[name] = _performance(paths.ssb_t[1:] / world.lrp_t, canada_t, options)
        medians = {"tac_t": np.median(loop.tac_t[1:], 1), "canada_catch_t": np.median(canada_t, 1)}
        tracks[name] = world.standing(paths)[1:].assign(**medians)
    return stacked(scores, "rule"), stacked(tracks, "rule")


def _index_levels(inputs: Inputs, stock: Stock, needed: bool) -> tuple[float, float]:
    index, levels = pd.Series(stock.tep_trillions, stock.years), []
    for setting in ("low_index_years", "high_index_years"):
        values = index.reindex(getattr(inputs.settings.mse, setting))
        if needed and values.isna().all():
            raise refusal(SETTINGS, wording.INDEX_LEVEL_EMPTY.format(setting=setting))
        if needed and values.isna().any():
            inputs.log.notes.append(
                wording.INDEX_LEVEL_GAPS.format(setting=setting, years=years_of(values.index[values.isna()]))
            )
        levels.append(float(np.exp(np.log(values).mean())))
    if needed and levels[0] >= levels[1]:
        raise refusal(
            SETTINGS,
            wording.INDEX_LEVELS_CROSSED,
        )
    return levels[0], levels[1]


class OtherCatch:
    """The random parts of the catch that the TAC does not control, as (year, run)."""

    def __init__(self, world: World) -> None:
        options, stock = world.settings.mse, world.fit.stock
        shape = options.years + 1, options.runs
        mean_t = np.array(options.canada_missing_t)[
            np.minimum(np.arange(shape[0]), len(options.canada_missing_t) - 1)
        ]
        self.canada_t = mean_t[:, None] * np.maximum(
            world.rng(6).normal(1, options.canada_missing_cv, shape), 0
        )

        # US landings are AR(1), with the mean, variance and autocorrelation of their history.
        self.us_mean_t, self.us_rho = stock.us_t.mean(), autocorrelation(stock.us_t)
        self.us_shock_t = world.rng(4).normal(0, stock.us_t.std() * np.sqrt(1 - self.us_rho**2), shape)

        rng, bounds = world.rng(5), stock.options.us_share
        self.us_share = np.empty(shape)
        self.us_share[0] = rng.uniform(*bounds, options.runs)
        for year in range(1, shape[0]):
            self.us_share[year] = np.clip(rng.normal(self.us_share[year - 1], options.us_share_step), *bounds)


class ClosedLoop:
    """Each year: the rule sets a TAC from the index so far, and the missing catches add to it. No rule, no catch."""

    def __init__(
        self,
        world: World,
        others: OtherCatch,
        name: str,
        rule: RuleFunction | None,
        levels: tuple[float, float],
    ) -> None:
        self.world, self.others, self.name, self.rule, self.levels = world, others, name, rule, levels
        options, stock = world.settings.mse, world.fit.stock
        self.history = np.tile(stock.tep_trillions[np.isfinite(stock.tep_trillions)], (options.runs, 1))
        self.tac_t = np.zeros((len(others.canada_t) + 1, options.runs))
        self.tac_t[0] = options.last_tac_t
        self.us_t = np.full(options.runs, stock.us_t[-1])
        self.canada_share = np.zeros_like(others.canada_t)  # if F is capped, all fleets fall short alike

    def __call__(self, year: int, paths: Paths, ssb_t: np.ndarray) -> np.ndarray | float:
        if self.rule is None:
            return 0.0
        options, others = self.world.settings.mse, self.others
        index = np.hstack([self.history, paths.tep_trillions[1:year].T])
        known = Known(
            int(self.world.fit.stock.years[-1]) + year, index, self.tac_t[year - 1].copy(), *self.levels
        )
        self.tac_t[year] = self._checked(self.rule(known), known)
        if self.world.model.us_follows_tac:
            self.us_t = self.tac_t[year]
        else:
            free_t = (
                others.us_mean_t
                + others.us_rho * (self.us_t - others.us_mean_t)
                + others.us_shock_t[year - 1]
            )
            ceiling_t = np.minimum(options.us_max_rise * self.us_t, options.us_max_t)
            self.us_t = np.minimum(np.clip(free_t, *np.outer(options.us_ssb_share, ssb_t)), ceiling_t)
        canada_t = self.tac_t[year] + others.canada_t[year - 1]
        total_t = canada_t + others.us_share[year - 1] * self.us_t
        np.divide(canada_t, total_t, self.canada_share[year - 1], where=total_t > 0)
        return total_t

    def _checked(self, answer: object, known: Known) -> np.ndarray:
        try:
            tac = np.broadcast_to(np.asarray(answer, float), known.last_tac_t.shape)
        except (TypeError, ValueError):
            raise refusal(wording.RULE.format(name=self.name), wording.TAC_SHAPE) from None
        if not (np.isfinite(tac) & (tac >= 0)).all():
            raise refusal(
                wording.RULE.format(name=self.name),
                wording.TAC_IMPOSSIBLE.format(year=known.year),
            )
        return tac


def _performance(ssb_over_lrp: np.ndarray, canada_t: np.ndarray, options: Mse) -> pd.DataFrame:
    """After so many years under the rule: above the LRP the next year; declines and median catch along the way.

    Row 0 of both arrays is the rule's first year.
    """
    rows = []
    for years in sorted(set(options.horizons)):
        above, above_se = chance_pct(ssb_over_lrp[years] > 1)
        decline, decline_se = chance_pct((np.diff(ssb_over_lrp[: years + 1], axis=0) < 0).mean(0))
        least, most = options.milestone_pct if years <= options.milestone_years else options.objective_pct
        catch_kt = np.median(canada_t[:years]) / 1000
        rows.append((years, above, decline, catch_kt, above_se, decline_se, above >= least, decline <= most))
    scores = ["pct_above_lrp", "pct_decline", "catch_kt", "pct_above_lrp_se", "pct_decline_se"]
    return pd.DataFrame(rows, columns=["years", *scores, "meets_lrp", "meets_decline"])
