"""The scores of the harvest rules: under one operating model, and then over the base and core models together."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tep_index.advice.projection import chance_pct
from tep_index.settings import Settings
from tep_index.settings.advice import Mse

# For each score: whether more is better, and the decimals at which two rules tie.
SCORES = {"pct_above_lrp": (True, 0), "pct_decline": (False, 0), "catch_kt": (True, 1)}


@dataclass(frozen=True)
class Outcome:
    """What happened under a rule, as (year, run). Row 0 is the rule's first year."""

    ssb_over_lrp: np.ndarray
    tac_t: np.ndarray
    canada_t: np.ndarray

    @property
    def declined(self) -> np.ndarray:
        """From each year to the next."""
        return np.diff(self.ssb_over_lrp, axis=0) < 0


def _targets_pct(years: int, options: Mse) -> tuple[float, float]:
    """The least chance of being above the LRP, and the most declines."""
    return options.milestone_pct if years <= options.milestone_years else options.objective_pct


def performance(outcome: Outcome, options: Mse) -> pd.DataFrame:
    """After so many years under the rule: above the LRP the next year; declines and median catch along the way."""
    rows = []
    for years in sorted(set(options.horizons)):
        above, above_se = chance_pct(outcome.ssb_over_lrp[years] > 1)
        decline, decline_se = chance_pct(outcome.declined[:years].mean(0))
        least, most = _targets_pct(years, options)
        rows.append(
            {
                "years": years,
                "pct_above_lrp": above,
                "pct_decline": decline,
                "catch_kt": np.median(outcome.canada_t[:years]) / 1000,
                "pct_above_lrp_se": above_se,
                "pct_decline_se": decline_se,
                "meets_lrp": above >= least,
                "meets_decline": decline <= most,
            }
        )
    return pd.DataFrame(rows)


def long_term(outcome: Outcome, settings: Settings) -> pd.DataFrame:
    """The objectives of 2020/021, Table S3, at the end of the simulation."""
    options, reference = settings.mse, settings.reference
    at_end, tac_t = outcome.ssb_over_lrp[options.years], outcome.tac_t
    above_upper = 100 * np.mean(at_end > reference.upper_fraction / reference.lrp_fraction)
    above_lrp = 100 * np.mean(at_end > 1)
    change_t = np.abs(np.diff(tac_t, axis=0))
    is_stable = (change_t == 0) | (change_t < options.stable_tac_change * tac_t[:-1])
    row = {
        "years": options.years,
        "pct_above_usr": above_upper,
        "pct_above_lrp": above_lrp,
        "catch_kt": np.median(outcome.canada_t[: options.years]) / 1000,
        "pct_stable_tac": 100 * is_stable.mean(),
        "meets_usr": above_upper >= options.long_term_pct[0],
        "meets_lrp": above_lrp >= options.long_term_pct[1],
    }
    return pd.DataFrame([row])


def reference_weights(options: Mse) -> pd.Series:
    """Of the base and core models, by name. The stress models only show what could go wrong."""
    weights = pd.Series({model.name: model.weight for model in options.operating_models})
    is_reference = pd.Series(options.classes) != "stress"
    return weights[is_reference] / weights[is_reference].sum()


def over_models(scores: pd.DataFrame, options: Mse) -> pd.DataFrame:
    """For each rule and horizon: the base model's score, the worst and the weighted mean, and the rule's rank.

    As in 2020/021, Table 7, the ranks are under the base model, among the rules that allow a fishery.
    """
    weights = reference_weights(options)
    closed = [rule.name for rule in options.rules if not rule.allows_fishing]
    by_model = scores.set_index(["operating_model", "rule", "years"])
    table = pd.DataFrame(index=by_model.loc[options.base_name].index)
    for name, (more_is_better, decimals) in SCORES.items():
        wide = by_model[name].unstack("operating_model")[weights.index]
        table[f"base_{name}"] = wide[options.base_name]
        table[f"worst_{name}"] = wide.min(axis=1) if more_is_better else wide.max(axis=1)
        table[f"mean_{name}"] = wide @ weights
        ranked = table[f"base_{name}"].drop(closed, level="rule").round(decimals)
        table[f"rank_{name}"] = (
            ranked.groupby("years").rank("min", ascending=not more_is_better).astype("Int64")
        )
    table = table.reset_index()
    least, most = np.transpose([_targets_pct(years, options) for years in table.years])
    return table.assign(
        all_meet_lrp=table.worst_pct_above_lrp >= least, all_meet_decline=table.worst_pct_decline <= most
    )
