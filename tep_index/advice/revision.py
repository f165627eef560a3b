"""The index as `tep update` sees it. It may have been revised since the rule tests, and may lack their older years."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tep_index.advice import wording
from tep_index.advice.harvest_rules import index_levels
from tep_index.errors import refusal
from tep_index.locale import Text
from tep_index.records.rule_tests import RuleTests

_OTHER_UNIT = 100  # times the index of the rule tests
_SHARED_YEARS = 3  # the fewest that can show a change of scale, or that there is none
_SAME_SCALE = 0.01


@dataclass(frozen=True)
class Revised:
    """``series`` has every year, and ``levels`` are the rules' low and high level. ``scale`` is new over old.

    ``guessed`` are the years that come from the rule tests although the index may have been revised since.
    """

    series: pd.Series
    levels: tuple[float, float]
    scale: float
    level_years: set[int]
    guessed: set[int]


def revised(real: pd.Series, listed: pd.Index, tests: RuleTests, file: str, notes: list[Text]) -> Revised:
    """``real`` is the usable index of the ``file``, and ``listed`` are all the years that it has a row for."""
    ratios = (real / tests.past).dropna()
    usual = ratios.median() if len(ratios) else real.median() / tests.past.median()
    if max(usual, 1 / usual) > _OTHER_UNIT:
        raise refusal(file, wording.UPDATE_UNIT.format(ratio=usual))
    scale = float(np.exp(np.log(ratios).mean())) if len(ratios) >= _SHARED_YEARS else 1.0
    if abs(scale - 1) > _SAME_SCALE:
        notes.append(wording.INDEX_REVISED.format(n=len(ratios), scale=scale))
    else:
        scale = 1.0
    from_the_tests = scale * tests.past.drop(listed, errors="ignore")
    series = pd.concat([from_the_tests, real]).sort_index()
    is_unrevised = len(ratios) >= _SHARED_YEARS and (ratios - 1).abs().max() <= _SAME_SCALE

    # The levels are defined by the years that the rule tests used, and by no others.
    options = tests.settings.mse
    level_years = set(tests.past.index) & {*options.low_index_years, *options.high_index_years}
    levels = index_levels(series[series.index.isin(tests.past.index)], options, notes)
    times = np.divide(levels, index_levels(tests.past, options, []))
    if any(rule.kind == "index_target" for rule in options.rules) and np.abs(times - 1).max() > _SAME_SCALE:
        notes.append(wording.LEVELS_MOVED.format(low=times[0], high=times[1]))
    return Revised(series, levels, scale, level_years, set() if is_unrevised else set(from_the_tests.index))
