"""Harvest rules: from the egg index to a TAC."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tep_index.advice import wording
from tep_index.errors import SETTINGS, refusal
from tep_index.locale import Text, years_of
from tep_index.settings.advice import Mse, Rule


@dataclass(frozen=True)
class Known:
    """What managers know when they set the TAC of ``year``. Arrays have a row per run.

    ``index`` has a column for every survey before that year, real then simulated, in trillions of eggs.
    """

    year: int
    index: np.ndarray
    last_tac_t: np.ndarray
    low_index: float
    high_index: float
    years_in_force: int = 0  # 0 in the rule's first year


RuleFunction = Callable[[Known], ArrayLike]


def _geometric_mean(values: np.ndarray) -> np.ndarray:
    return np.exp(np.log(values).mean(1))


def tac_t(rule: Rule, known: Known) -> ArrayLike:
    """The TAC (t) under a rule declared in the settings (2020/021). With G the geometric mean of three surveys::

    index_ratio     last TAC × the last index / G of the three before, within its limits
    index_target    a ramp in G of the last three, between the low and the high level;
                    under the low level, the floor, or the cube of G / that level
    """
    if known.years_in_force % rule.every_years:
        return known.last_tac_t
    if rule.kind == "index_ratio":
        change = known.index[:, -1] / _geometric_mean(known.index[:, -4:-1])
        return known.last_tac_t * np.clip(change, *rule.ratio_limits)
    if rule.kind == "index_target":
        level = _geometric_mean(known.index[:, -3:])
        cubic_t = rule.low_t * (level / known.low_index) ** 3 if rule.cubic else 0.0
        under = np.maximum(cubic_t, rule.floor_t)
        ramp = np.interp(
            level, [known.low_index, known.high_index], [max(rule.low_t, rule.floor_t), rule.high_t]
        )
        return np.where(level < known.low_index, under, ramp)
    return rule.tac_t if rule.kind == "constant" else 0.0


def years_read(rule: Rule, survey_years: pd.Index) -> set[int]:
    """Of the surveys so far, those that :func:`tac_t` reads when it sets a new TAC."""
    n_read = {"index_ratio": 4, "index_target": 3}.get(rule.kind)
    return set(survey_years[-n_read:]) if n_read else set()


def index_levels(index: pd.Series, options: Mse, notes: list[Text]) -> tuple[float, float]:
    """The low and the high level: each is the geometric mean of its years."""
    is_needed, levels = any(rule.kind == "index_target" for rule in options.rules), []
    for setting in ("low_index_years", "high_index_years"):
        values = index.reindex(getattr(options, setting))
        if is_needed and values.isna().all():
            raise refusal(SETTINGS, wording.INDEX_LEVEL_EMPTY.format(setting=setting))
        if is_needed and values.isna().any():
            lacking = years_of(values.index[values.isna()])
            notes.append(wording.INDEX_LEVEL_GAPS.format(setting=setting, years=lacking))
        levels.append(float(np.exp(np.log(values).mean())))
    if is_needed and levels[0] >= levels[1]:
        raise refusal(SETTINGS, wording.INDEX_LEVELS_CROSSED)
    return levels[0], levels[1]
