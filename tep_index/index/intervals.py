"""CVs and 95% intervals, from Monte Carlo draws of four errors that add up on the log scale."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tep_index.index.estimate import Estimate
from tep_index.settings import Settings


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


def season_errors(sd: float, year: int, settings: Settings, stream: int = 0) -> np.ndarray:
    """The departure of the season from its logistic curve, on the day of one survey."""
    return sd * np.random.default_rng([settings.seed, year, 11 + stream]).standard_normal(
        settings.uncertainty.draws
    )


def draw_errors(estimate: Estimate, year: int, stream: int = 0) -> Errors:
    """Each draw takes a true field from the posterior and surveys it again with new tows.

    Years have their own random numbers. Estimates drawn with different ``stream`` have independent
    tows, and the same curves, as two passes of one year do. The season's departure is drawn apart.
    """
    settings, weights = estimate.settings, estimate.weights
    draws = estimate.spatial.draw(
        year, settings.uncertainty.draws, np.random.default_rng([settings.seed, year, 1 + stream])
    )
    seen = estimate.spatial.observed.loc[year].notna().to_numpy()
    filled_in = estimate.predicted.loc[year].to_numpy()[~seen] @ weights[~seen]
    truth = np.maximum(draws.expected @ weights, 1e-300)
    without_tow_noise = np.maximum(draws.expected[:, seen] @ weights[seen] + filled_in, 1e-300)
    # Where eggs are very rare a new survey can find none, which has no logarithm.
    surveyed = np.maximum(draws.tow[:, seen] @ weights[seen] + filled_in, without_tow_noise / 100)
    return Errors(
        curve=estimate.season.curve_errors(year, estimate.table.median_day[year]),
        filled=np.log(truth / without_tow_noise),
        tow=np.log(without_tow_noise / surveyed),
        true_dep=truth,
    )


def interval(name: str, value: float, log_error: np.ndarray) -> dict[str, float]:
    lower, upper = value * np.exp(np.quantile(log_error, [0.025, 0.975]))
    cv = np.sqrt(np.expm1(min(log_error.var(), 50)))
    return {f"{name}_cv": cv, f"{name}_lower": lower, f"{name}_upper": upper}


def intervals(estimate: Estimate, drawn: dict[int, Errors], season_sd: float) -> pd.DataFrame:
    """For each year: CV and interval of TEP, mean DEP and S, and each source's share of the variance of ln TEP."""
    rows = {}
    for year, point in estimate.table.iterrows():
        errors, season = drawn[year], season_errors(season_sd, year, estimate.settings)
        row = interval("tep", point.tep, errors.total + season)
        row |= interval("mean_dep", point.mean_dep, errors.filled + errors.tow)
        row |= interval("spawned_proportion", point.spawned_proportion, -errors.curve - season)
        if point.n_observed and not estimate.found_eggs(year):
            # No egg was caught, so errors relative to the estimate mean nothing; the posterior bounds the truth.
            per_dep = estimate.area_m2 / point.spawned_proportion * np.exp(errors.curve + season)
            row |= {"mean_dep_lower": 0.0, "mean_dep_upper": np.quantile(errors.true_dep, 0.975)}
            row |= {"tep_lower": 0.0, "tep_upper": np.quantile(errors.true_dep * per_dep, 0.975)}
        sources = {"curve": errors.curve, "filled": errors.filled, "tow": errors.tow, "season": season}
        variances = np.array([draws.var() for draws in sources.values()])
        for source, share in zip(sources, variances / variances.sum(), strict=True):
            row[f"variance_share_{source}"] = share
        rows[year] = row
    return pd.DataFrame.from_dict(rows, orient="index")
