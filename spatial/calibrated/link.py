"""From the root back to the scale of the tows, in a way that makes predictions add up to the tows.

The link is learnt from how each tow was predicted by all the others::

    expected tow = c × softplus(mean root + shift) ^ (3/2)

The softplus bends over a width in proportion to the root's sd, so an uncertain prediction is a little higher. The shift
and the width give the least Tweedie deviance, and c makes the sums equal. Its tail is shorter than an exponential's.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize
from scipy.special import gammaincinv, ndtr

from spatial.calibrated.posterior import Belief

POWER = 2 / 3
_USUAL = np.array([-0.5, 0.0])  # ln width and shift, towards which a survey of few tows is drawn
_TOWS_PER_BIN, _MOST_BINS = 100, 8
_LEAST_LOG_VARIANCE, _MOST_LOG_VARIANCE = 1e-8, 3.0  # CVs of 0.0001 and 4.4
# Bounds on its correction, or a year with one rich tow would set the scatter of all.
_HIDDEN_ERROR = (0.5, 2.0)
_MOST_SHAPE = 20  # of a tow's gamma, so that no tow is taken as exact
_TINY = 1e-9  # keeps a divisor or a logarithm finite
_NODES = np.linspace(-4.5, 4.5, 37)


class Link:
    """``tows`` are relative to their year's mean, and ``left_out`` is the belief about each from all the others."""

    def __init__(
        self, tows: np.ndarray, left_out: Belief, noise_variance: float, year_totals: np.ndarray
    ) -> None:
        self._noise_variance = noise_variance

        def penalised_deviance(shape: np.ndarray) -> float:
            curve = self._curve(shape, left_out)
            root = np.sqrt(curve * tows.sum() / curve.sum())
            return (tows / root + root).sum() + np.square(shape - _USUAL).sum()

        self._shape = minimize(penalised_deviance, _USUAL).x
        self._factor = tows.sum() / self._curve(self._shape, left_out).sum()
        self._learn_scatter(tows, left_out, year_totals)

    def _curve(self, shape: np.ndarray, belief: Belief) -> np.ndarray:
        width = np.exp(shape[0]) * np.sqrt(belief.variance + self._noise_variance)
        return (width * np.logaddexp(0, (belief.mean + shape[1]) / width)) ** (1 / POWER) + _TINY

    def mean(self, belief: Belief) -> np.ndarray:
        return self._factor * self._curve(self._shape, belief)

    def _learn_scatter(self, tows: np.ndarray, left_out: Belief, year_totals: np.ndarray) -> None:
        """At each level of the prediction: the share of empty tows, and ln(1 + CV²) per unit of the root's variance."""
        mean, variance = self.mean(left_out), left_out.variance + self._noise_variance
        # A rich tow raises its own year's mean, which hides part of its error. Had it been missed, it would not have.
        if_missed = (year_totals - mean) / np.maximum(year_totals - tows, _TINY)
        errors = (tows - mean) * np.clip(if_missed, *_HIDDEN_ERROR)
        n_bins = np.clip(len(mean) // _TOWS_PER_BIN, 1, _MOST_BINS)
        bins = np.array_split(np.argsort(mean, kind="stable"), n_bins)
        self._log_means = np.array([np.log(mean[rows].mean()) for rows in bins])
        self._empty = np.array([(tows[rows] == 0).sum() / (len(rows) + 1) for rows in bins])
        squared_cv = [np.square(errors[rows]).sum() / np.square(mean[rows]).sum() for rows in bins]
        self._log_variance = np.log1p(squared_cv) / [variance[rows].mean() for rows in bins]

    def _at(self, learnt: np.ndarray, mean: np.ndarray) -> np.ndarray:
        return np.interp(np.log(mean), self._log_means, learnt)

    def cv(self, belief: Belief) -> np.ndarray:
        """Of the true mean, which is gamma around the prediction."""
        log_variance = self._at(self._log_variance, self.mean(belief)) * belief.variance
        return np.sqrt(np.expm1(np.clip(log_variance, _LEAST_LOG_VARIANCE, _MOST_LOG_VARIANCE)))

    def quantiles(self, belief: Belief, chances: ArrayLike) -> np.ndarray:
        """Of the true mean, as (chance, place)."""
        shape = self.cv(belief) ** -2
        return self.mean(belief) * gammaincinv(shape, np.asarray(chances)[:, None]) / shape

    def true_means(self, belief: Belief, standard_errors: np.ndarray) -> np.ndarray:
        """Correlated standard normal draws, (draw, place), as draws of the true mean."""
        table = self.quantiles(belief, ndtr(_NODES))
        return np.column_stack(
            [np.interp(errors, _NODES, own) for errors, own in zip(standard_errors.T, table.T, strict=True)]
        )

    def tows(self, belief: Belief, true_means: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """A tow is empty, or else gamma, with the true mean as its mean."""
        mean = self.mean(belief)
        filled = 1 - self._at(self._empty, mean)
        log_variance = self._at(self._log_variance, mean) * self._noise_variance
        second_moment = np.exp(np.minimum(log_variance, _MOST_LOG_VARIANCE))
        shape = 1 / np.maximum(second_moment * filled - 1, 1 / _MOST_SHAPE)
        has_eggs = rng.random(true_means.shape) < filled
        scatter = rng.gamma(shape, 1 / shape, true_means.shape)
        return has_eggs * true_means / filled * scatter
