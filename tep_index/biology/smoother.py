"""The year, age and cohort smoother of weight and fecundity (Cadigan's, as 2025/054 uses it)::

    ln x(year, age) = μ(age) + u(year) + v(cohort) + w(year, age) + error

u and v are AR(1), and w is AR(1) in both year and age. The sd of each error is given. The three other sds and the four
correlations maximise the marginal likelihood. Every cell becomes the exponential of its conditional mean.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.special import expit

from tep_index.biology import wording
from tep_index.biology.table import AgeTable
from tep_index.errors import refusal
from tep_index.locale import Text, join
from tep_index.records.log import Log

# The starting sd and logit of the correlations. From some starts the variances collapse to zero.
_STARTS = [(0.03, 1.5), (0.05, 0.0)]
_LEAST_SD = 1e-4
_COLLAPSED_SD = 1e-3
_LEAST_CV = 0.005


@dataclass(frozen=True)
class Smoothed:
    values: pd.DataFrame
    sds: np.ndarray
    converged: bool

    @property
    def collapsed(self) -> bool:
        """Nothing varies over the years."""
        return bool(self.sds.max() < _COLLAPSED_SD)


def _lags(here: pd.DataFrame, there: pd.DataFrame) -> list[np.ndarray]:
    """Between each pair of cells, for each of the four correlations: years, cohorts, years again, and ages."""
    years, ages = (
        np.subtract.outer(here[name].to_numpy(int), there[name].to_numpy(int)) for name in ("year", "age")
    )
    return [np.abs(years), np.abs(years - ages), np.abs(years), np.abs(ages)]


def _covariances(parameters: np.ndarray, lags: list[np.ndarray]) -> list[np.ndarray]:
    """Of u, v and w, from three log sds and four logits."""
    year, cohort, along_years, along_ages = (
        (rho ** np.arange(lag.max() + 1))[lag] for rho, lag in zip(expit(parameters[3:]), lags, strict=True)
    )
    variances = np.exp(2 * parameters[:3])
    return [variances[0] * year, variances[1] * cohort, variances[2] * along_years * along_ages]


class _Likelihood:
    """Of the observed cells, with μ at its generalised least-squares estimate."""

    def __init__(self, cells: pd.DataFrame, error_sd: np.ndarray) -> None:
        self.lags = _lags(cells, cells)
        self.log_value = np.log(cells.value.to_numpy())
        self.noise = np.diag(error_sd**2)
        self.ages, position = np.unique(cells.age, return_inverse=True)
        self.design = np.eye(len(self.ages))[position]

    def __call__(self, parameters: np.ndarray) -> tuple[float, np.ndarray]:
        """Minus its logarithm and the gradient. ``means`` and ``weights`` are left as they are at these parameters."""
        parts = _covariances(parameters, self.lags)
        factor = cho_factor(sum(parts) + self.noise, lower=True, check_finite=False)
        precision = cho_solve(factor, np.eye(len(self.noise)), check_finite=False)
        weighted = precision @ self.design
        self.means = np.linalg.solve(self.design.T @ weighted, self.log_value @ weighted)
        residuals = self.log_value - self.design @ self.means
        self.weights = precision @ residuals
        by_covariance = (precision - np.outer(self.weights, self.weights)) / 2
        year, cohort, both = (by_covariance * part for part in parts)
        by_logit = [
            np.vdot(part, lag) for part, lag in zip((year, cohort, both, both), self.lags, strict=True)
        ] * expit(-parameters[3:])
        value = np.log(factor[0].diagonal()).sum() + residuals @ self.weights / 2
        return value, np.array([2 * year.sum(), 2 * cohort.sum(), 2 * both.sum(), *by_logit])


def smooth(cells: pd.DataFrame, shrinkage: float, years: pd.Index) -> Smoothed:
    """A value for each of the ``years`` and each age, by the model above, from ``cells`` of year, age, value and cv::

    sd of a cell's error = (1 − shrinkage) × its cv + shrinkage × the mean cv of its age
    """
    error_sd = (1 - shrinkage) * cells.cv + shrinkage * cells.groupby("age").cv.transform("mean")
    likelihood = _Likelihood(cells, error_sd.clip(lower=_LEAST_CV).to_numpy())
    bounds = [(np.log(_LEAST_SD), 1)] * 3 + [(-8, 8)] * 4
    fits = [
        minimize(likelihood, [np.log(sd)] * 3 + [logit_rho] * 4, jac=True, method="L-BFGS-B", bounds=bounds)
        for sd, logit_rho in _STARTS
    ]
    best = min(fits, key=lambda fit: fit.fun)
    likelihood(best.x)
    every = pd.MultiIndex.from_product([years, likelihood.ages], names=["year", "age"]).to_frame()
    deviations = sum(_covariances(best.x, _lags(every, cells))) @ likelihood.weights
    values = pd.DataFrame(
        np.exp(likelihood.means + np.reshape(deviations, (len(years), -1))), years, likelihood.ages
    )
    return Smoothed(values, np.exp(best.x[:3]), bool(best.success))


def smoothed_table(
    name: Text, cells: pd.DataFrame, shrinkage: float, years: pd.Index, ages: range, log: Log
) -> AgeTable:
    """The smoothed table of ``cells`` that also have ``n_fish``. An age that no year sampled cannot be filled."""
    if lacking := sorted(set(ages) - set(cells.age)):
        raise refusal("--fish", wording.AGES_NEVER_SAMPLED.format(table=name, ages=join(lacking)))
    found = smooth(cells, shrinkage, years)
    if found.collapsed:
        log.notes.append(wording.SMOOTHER_COLLAPSED.format(table=name))
    if not found.converged:
        log.notes.append(wording.SMOOTHER_FAILED.format(table=name))
    raw, n_fish = (cells.pivot(index="year", columns="age", values=column) for column in ("value", "n_fish"))
    return AgeTable(found.values, raw, n_fish, found.converged)


def cell_means(fish: pd.DataFrame, column: str) -> pd.DataFrame:
    """By year and age: the mean as ``value``, the spread among fish as ``cv``, and ``n_fish``."""
    cells = (
        fish.groupby(["year", "age_group"])[column].agg(value="mean", sd="std", n_fish="size").reset_index()
    )
    return cells.assign(age=cells.age_group.astype(int), cv=cells.sd / cells.value)
