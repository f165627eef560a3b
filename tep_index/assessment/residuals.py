"""Residuals: at the estimated states, and one step ahead, as SAM gives them.

Those at the estimated states are too small, and not independent, because the states were fitted to the same data.
One-step-ahead residuals compare each observation with what the earlier ones predicted. They are independent and
standard normal if the model holds. So are the process errors of one random draw of the states.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from tep_index.assessment.fitting.expansion import Expansion
from tep_index.assessment.fitting.fit import Fit

_FLAT_VARIANCE = 1e4  # stands for the flat prior of the first year's states
_UNINFORMED = 30.0  # a prediction with a larger variance still rests on that prior, and gives no residual


def _one_step_ahead(fit: Fit) -> np.ndarray:
    """A Kalman filter on the model, linearised at its estimates. The result is by year and prediction.

    Within a year come the catch bounds, the index, and then the ages from the youngest.
    """
    at = Expansion(fit.model, fit.mode.states, fit.mode.theta)
    sums, bounds, size = at.sums, fit.model.bounds, at.sums.n_states
    residuals = np.full(at.error.shape, np.nan)
    # The mean and covariance are of the true states minus the estimated ones.
    mean, covariance = (
        np.zeros(size),
        _FLAT_VARIANCE * np.eye(size),
    )
    for year, slopes in enumerate(at.error_slopes):
        this_year = replace(bounds, middle=bounds.middle[year], half_width=bounds.half_width[year])
        for which in [sums.catch, *(size + np.flatnonzero(at.is_normal[year, size:]))]:
            shared = covariance @ slopes[which]
            variance = slopes[which] @ shared
            if which == sums.catch:
                predicted = at.log_catch[year] + slopes[which] @ mean
                _, new_mean, new_variance = this_year.updating(predicted, variance)
                mean = mean + shared * (new_mean - predicted) / variance
                covariance = covariance - np.outer(shared, shared) * (variance - new_variance) / variance**2
            else:
                surprise = -(at.error[year, which] + slopes[which] @ mean)
                total = variance + 1 / at.precision[year, which]
                mean = mean + shared * surprise / total
                covariance = covariance - np.outer(shared, shared) / total
                residuals[year, which] = surprise / np.sqrt(total) if variance < _UNINFORMED else np.nan
        mean = at.error[year, :size] + slopes[:size] @ mean
        covariance = slopes[:size] @ covariance @ slopes[:size].T + np.diag(at.values.state_sd**2)
    return residuals


def _process_errors(fit: Fit, states: np.ndarray) -> np.ndarray:
    return (states[1:] - fit.model.expected(states, fit.values)["next_state"][:-1]) / fit.values.state_sd


def residuals(fit: Fit, seed: int) -> pd.DataFrame:
    """On the log or logit scale that the model uses: ``residual`` is at the estimated states, ``one_step`` is not."""
    model, stock, values, states = fit.model, fit.stock, fit.values, fit.mode.states
    expected, ahead = model.expected(states, values), _one_step_ahead(fit)
    drawn = _process_errors(fit, states + fit.mode.hessian.draw(np.random.default_rng(seed)))
    years, later, next_state = stock.years, stock.years[1:], expected["next_state"][:-1]

    def table(
        name: str,
        when: np.ndarray,
        ages: list | np.ndarray,
        observed: np.ndarray,
        mean: np.ndarray,
        sd: np.ndarray,
        one_step: np.ndarray,
    ) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "series": name,
                "year": np.repeat(when, len(ages)),
                "age": pd.array(np.tile(ages, len(when)), "Int64"),
                "observed": observed.ravel(),
                "expected": mean.ravel(),
                "residual": ((observed - mean) / sd).ravel(),
                "one_step": one_step.ravel(),
            }
        )

    tables = [
        table(
            "index",
            years,
            [None],
            model.log_tep,
            expected["log_tep"],
            model.index_sd(values),
            ahead[:, model.sums.index],
        ),
        table(
            "catch_at_age",
            years,
            stock.ages[:-1],
            model.logits,
            expected["logits"],
            values.catch_sd,
            ahead[:, model.sums.logits],
        ),
        table(
            "numbers",
            later,
            stock.ages,
            states[1:, :-1],
            next_state[:, :-1],
            values.state_sd[:-1],
            drawn[:, :-1],
        ),
        table("f", later, [None], states[1:, -1], next_state[:, -1], values.state_sd[-1], drawn[:, -1]),
    ]
    return pd.concat(tables).dropna(subset="observed", ignore_index=True)
