"""How far each year's curve may be from the truth, given that fish come in samples.

The fitted model treats fish as nearly independent, with one variance. They are neither, so its own
standard errors are far too small. Here the same estimator is given a sandwich covariance, under a
model of the residuals that is learnt from all years together::

    variance between samples   = a + b GSI² + c (dGSI/dday)²      a floor, a shift in level, a shift in time
    variance within a sample   = a + b GSI² + c (dGSI/dday)²      with its own a, b and c

Pooling matters: a year has only a handful of samples on the falling part of its curve, too few
to measure their scatter, which is why resampling a year's own samples gives intervals that are too short.
"""

import numpy as np
from scipy.optimize import nnls

from gsi_model.estimation import FittedValues, LinearFit
from gsi_model.moments import Days, run_starts, whitened
from gsi_model.season import curve_and_slopes


def _variance_curve(
    basis: np.ndarray, squares: np.ndarray, weight: np.ndarray, known: np.ndarray
) -> np.ndarray:
    """Fit E(squares) = known + basis · coefficients by reweighted non-negative least squares."""
    if not (weight > 0).any():
        return np.zeros(len(basis))
    floor = 1e-3 * np.average(squares, weights=weight) + 1e-12
    fitted = np.full(len(basis), floor)
    for _ in range(6):
        root = np.sqrt(weight) / np.maximum(fitted + known, floor)
        fitted = basis @ nnls(basis * root[:, None], (squares - known) * root)[0]
    return fitted


def curve_covariances(
    year: np.ndarray, day: np.ndarray, sample: np.ndarray, gsi: np.ndarray, state: FittedValues
) -> tuple[np.ndarray, np.ndarray]:
    """Error covariance of each year's (asym, xmid, scal), and of the population curve; fish are sorted."""
    fit = LinearFit(whitened(Days(year, day, gsi).moments(state.curves), state.rho), state.factor)
    fitted, slopes = curve_and_slopes(day, state.curves[year])

    # The weight of each fish's residual in its year's estimating equations: the AR(1) precision times slopes.
    follows = np.append(False, year[1:] == year[:-1])[:, None]
    precedes = np.roll(follows, -1)
    neighbours = follows * np.roll(slopes, 1, axis=0) + precedes * np.roll(slopes, -1, axis=0)
    pull = (1 + state.rho**2 * (follows.astype(float) + precedes - 1)) * slopes - state.rho * neighbours

    starts = run_starts(year, day, sample)
    count = np.diff(np.append(starts, len(gsi)))
    residual = gsi - fitted
    mean = np.add.reduceat(residual, starts) / count
    scatter = np.add.reduceat((residual - np.repeat(mean, count)) ** 2, starts) / np.maximum(count - 1, 1)
    basis = np.column_stack([np.ones(len(starts)), fitted[starts] ** 2, slopes[starts, 1] ** 2])
    within = _variance_curve(basis, scatter, count - 1.0, np.zeros(len(starts)))

    carried = np.eye(3) - fit.posterior @ fit.information  # the share of a year that the population supplies
    to_population = np.linalg.inv(fit.marginal[:, :3, :3].sum(0))
    response = fit.posterior + carried @ to_population @ carried.swapaxes(1, 2)
    sample_pull = np.add.reduceat(pull, starts)
    leverage = np.einsum("si,sij,sj->s", slopes[starts], response[year[starts]], sample_pull)
    # A curve bends towards its own samples, which hides part of their scatter.
    squares = mean**2 / (1 - np.clip(leverage, 0, 0.9))
    between = _variance_curve(basis, squares, np.ones(len(starts)), within / count)

    meat = np.zeros_like(fit.posterior)
    np.add.at(meat, year[starts], np.einsum("s,si,sj->sij", between, sample_pull, sample_pull))
    meat += np.add.reduceat(np.einsum("f,fi,fj->fij", np.repeat(within, count), pull, pull), run_starts(year))

    spread = state.variance * state.factor @ state.factor.T
    marginal = fit.marginal[:, :3, :3]
    scores = carried.swapaxes(1, 2) @ meat @ carried + marginal @ spread @ marginal
    population = to_population @ scores.sum(0) @ to_population
    years = fit.posterior @ meat @ fit.posterior + carried @ (spread + population) @ carried.swapaxes(1, 2)
    return years, population
