"""CVs and 95% intervals, from Monte Carlo draws of three errors that add up on the log scale."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gsi_model import daily_proportion
from tep_index.index.estimate import Estimate


@dataclass(frozen=True)
class Errors:
    """Draws of ln(true TEP / estimate) for one year, by source. ``true_dep`` holds the mean DEPs behind them."""

    curve: np.ndarray
    filled: np.ndarray
    tow: np.ndarray
    true_dep: np.ndarray

    @property
    def total(self) -> np.ndarray:
        return self.curve + self.filled + self.tow


def draw_errors(estimate: Estimate, year: int, predicted: pd.DataFrame, stream: int = 0) -> Errors:
    """Each draw takes a true field from the posterior and surveys it again with new tows.

    Years have their own random numbers. Estimates drawn with different ``stream`` have independent
    tows and the same curves, as two passes of one year do.
    """
    settings, row = estimate.settings, estimate.table.loc[year]
    n = settings.uncertainty.draws
    xmid, scal = estimate.season.draw(year, n, np.random.default_rng([settings.seed, year]))
    proportion = np.maximum(daily_proportion(row.median_day, xmid, scal), 1e-100)

    draws = estimate.spatial.draw(year, n, np.random.default_rng([settings.seed, year, 1 + stream]))
    seen = estimate.spatial.observed.loc[year].notna().to_numpy()
    filled_in = predicted.loc[year].to_numpy()[~seen].sum()
    truth = draws.expected.sum(1)
    without_tow_noise = draws.expected[:, seen].sum(1) + filled_in
    # Where eggs are very rare a new survey can find none, which has no logarithm.
    surveyed = np.maximum(draws.tow[:, seen].sum(1) + filled_in, without_tow_noise / 100)
    return Errors(
        curve=np.log(row.spawned_proportion / proportion),
        filled=np.log(truth / without_tow_noise),
        tow=np.log(without_tow_noise / surveyed),
        true_dep=truth / len(seen),
    )


def _summary(name: str, value: float, log_error: np.ndarray) -> dict[str, float]:
    lower, upper = value * np.exp(np.quantile(log_error, [0.025, 0.975]))
    cv = np.sqrt(np.expm1(min(log_error.var(), 50)))
    return {f"{name}_cv": cv, f"{name}_lower": lower, f"{name}_upper": upper}


def intervals(estimate: Estimate) -> pd.DataFrame:
    """For each year: CV and interval of TEP, mean DEP and S, and each source's share of the variance of ln TEP."""
    rows, predicted = {}, estimate.spatial.predict()
    for year, point in estimate.table.iterrows():
        errors = draw_errors(estimate, year, predicted)
        variances = {name: getattr(errors, name).var() for name in ("curve", "filled", "tow")}
        row = _summary("tep", point.tep, errors.total)
        row |= _summary("mean_dep", point.mean_dep, errors.filled + errors.tow)
        row |= _summary("spawned_proportion", point.spawned_proportion, -errors.curve)
        if point.n_observed and not (estimate.spatial.observed.loc[year] > 0).any():
            # No egg was caught, so errors relative to the estimate mean nothing; the posterior bounds the truth.
            per_dep = estimate.area_m2 / point.spawned_proportion * np.exp(errors.curve)
            row |= {"mean_dep_lower": 0.0, "mean_dep_upper": np.quantile(errors.true_dep, 0.975)}
            row |= {"tep_lower": 0.0, "tep_upper": np.quantile(errors.true_dep * per_dep, 0.975)}
        rows[year] = row | {f"variance_share_{k}": v / sum(variances.values()) for k, v in variances.items()}
    return pd.DataFrame.from_dict(rows, orient="index")
