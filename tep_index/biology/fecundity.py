"""Fecundity at age: a regression of egg counts on GSI and age, applied to each year's ripe females, and smoothed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from tep_index.biology import wording
from tep_index.biology.robust import mm_regression
from tep_index.biology.selection import Sieve, in_full_cells
from tep_index.biology.smoother import cell_means, smoothed_table
from tep_index.biology.table import AgeTable
from tep_index.errors import refusal
from tep_index.records.log import Log
from tep_index.settings import Settings
from tep_index.settings.biology import Biology

_SHRINKAGE = 0.5
_FEWEST_COUNTS = 20


class Regression(NamedTuple):
    """ln eggs = intercept + gsi_power ln GSI + age_power ln age. ``age_alone_power`` is from a fit without GSI."""

    intercept: float
    gsi_power: float
    age_power: float
    age_alone_power: float
    scale: float = np.nan
    n_females: int | None = None


def regression_of(counts: pd.DataFrame | None, settings: Settings, log: Log) -> Regression:
    """The regression of the settings; or, with egg ``counts``, its robust refit to them (2025/054, section 2.7)::

    ln eggs = intercept + gsi_power × ln GSI (%) + age_power × ln age
    """
    options, rng = settings.biology, np.random.default_rng(settings.seed)
    if counts is None:
        if not settings.extends_the_gulf and options.fecundity == Biology().fecundity:
            log.notes.append(wording.FECUNDITY_OF_THE_GULF)
        return Regression(*options.fecundity, options.fecundity_age_power)
    counts = log.drop(counts, counts.isna().any(axis=1), "not_measured", wording.COUNT_INCOMPLETE)
    extreme = (counts.age > options.counts_max_age) | (counts.gonad_weight_g >= options.counts_gonad_under_g)
    counts = log.drop(counts, extreme, "extreme", wording.COUNT_EXTREME)
    log_gsi = np.log(100 * counts.gonad_weight_g / counts.weight_g)
    log_age = np.log(counts.age.clip(upper=options.plus_age))
    if len(counts) < _FEWEST_COUNTS or min(log_age.nunique(), log_gsi.nunique()) < 3:
        raise refusal("--fecundity", wording.FEW_COUNTS.format(least=_FEWEST_COUNTS))
    design = np.column_stack([np.ones(len(counts)), log_gsi, log_age])
    log_eggs = np.log(counts.fecundity.to_numpy())
    (intercept, gsi_power, age_power), scale = mm_regression(design, log_eggs, rng)
    age_alone_power = np.polyfit(np.log(counts.age), log_eggs, 1)[0]  # by least squares
    return Regression(intercept, gsi_power, age_power, age_alone_power, scale, len(counts))


def ripe_females(sieve: Sieve, options: Biology) -> Sieve:
    """The ripe females, with their ``gsi`` in % of body weight, but for those whose weight is odd for their length."""
    sieve = replace(sieve, fish=sieve.fish.assign(gsi=100 * sieve.fish.gonad_weight_g / sieve.fish.weight_g))
    sieve = sieve.keep(
        "not_ripe_female", (sieve.fish.sex == "F") & (sieve.fish.maturity_stage == options.ripe_stage)
    )
    sieve = sieve.keep("month", sieve.fish.month <= options.ripe_last_month)
    sieve = sieve.keep("gsi", sieve.fish.gsi.between(*options.ripe_gsi))
    log_length, log_weight = np.log(sieve.fish.length_mm), np.log(sieve.fish.weight_g)
    if log_length.nunique() > 2:
        residuals = log_weight - np.polyval(np.polyfit(log_length, log_weight, 1), log_length)
        sieve = sieve.keep(
            "odd_condition", residuals.abs() <= options.ripe_weight_sd * residuals.std() + 1e-9
        )
    return in_full_cells(sieve.keep("young", sieve.fish.age >= 2), options.fecundity_min_fish)


def fecundity_at_age(
    fish: pd.DataFrame, regression: Regression, years: pd.Index, options: Biology, log: Log
) -> AgeTable:
    """Eggs per female by year and age: the regression at each cell's mean GSI, then smoothed (2025/054, section 2.7)::

        eggs = exp(intercept) × mean GSI ^ gsi_power × age ^ age_power

    Too few females are ripe at age 1, so it is age 2 / 2 ^ age_alone_power.
    """
    gsi = cell_means(fish, "gsi")
    eggs = np.exp(regression.intercept) * gsi.value**regression.gsi_power * gsi.age**regression.age_power
    cells = gsi.assign(value=eggs, cv=gsi.cv ** abs(regression.gsi_power))
    table = smoothed_table(wording.FECUNDITY, cells, _SHRINKAGE, years, range(2, options.plus_age + 1), log)
    table.values.insert(0, 1, table.values[2] / 2**regression.age_alone_power)
    return table
