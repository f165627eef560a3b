"""Laplace approximation for a latent table f[year, station] = shared[station] + field[year, station].

The prior covariance C has one block per year, tied by the shared effects. Woodbury's identity keeps
every step linear in the number of years. Notation follows Rasmussen and Williams (2006), chapters 3 and 5:
W holds the likelihood's curvature, R = (C + W⁻¹)⁻¹, and f = C a.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from spatial.likelihoods import Terms

# Of a latent value. After a larger one, the weights are no longer near those of the curvature.
_SMALL_STEP = 0.3


class Curvature:
    """The Gaussian approximation for given covariances and likelihood weights."""

    def __init__(self, field: np.ndarray, shared: np.ndarray, weight: np.ndarray) -> None:
        self.field, self.shared, self.weight = field, shared, weight
        identity = np.eye(len(field))
        self.blocks = np.empty((len(weight), *field.shape))  # (field + W⁻¹)⁻¹ of each year
        self.log_determinant = 0.0
        for year, root in enumerate(np.sqrt(weight)):
            lower, failed = dpotrf(identity + root[:, None] * field * root, lower=True)
            if failed:
                raise np.linalg.LinAlgError("the field covariance is not positive definite")
            self.log_determinant += 2 * np.log(lower.diagonal()).sum()
            half = dtrtri(lower, lower=True)[0] * root
            self.blocks[year] = half.T @ half
        self.total = self.blocks.sum(0)
        tie = identity + shared @ self.total
        self.shared_posterior = np.linalg.solve(tie, shared)
        self.log_determinant += np.linalg.slogdet(tie)[1]

    def times_c(self, x: np.ndarray) -> np.ndarray:
        return x @ self.field + x.sum(0) @ self.shared

    def shrink(self, x: np.ndarray) -> np.ndarray:
        """(I − R C) x."""
        by_year = (self.blocks @ self.times_c(x)[..., None])[..., 0]
        return x - by_year + self.blocks @ (self.shared_posterior @ by_year.sum(0))

    def _covariance_factors(self) -> tuple[np.ndarray, np.ndarray]:
        carried = np.eye(len(self.field)) - self.field @ self.blocks
        return carried, self.field + carried @ self.shared_posterior.T

    def covariance(self) -> np.ndarray:
        """Posterior covariance between the stations of each year."""
        left, right = self._covariance_factors()
        return left @ right.swapaxes(1, 2)

    def variance(self) -> np.ndarray:
        """The diagonal of the covariance."""
        return np.einsum("yij,yij->yi", *self._covariance_factors())


@dataclass(frozen=True)
class Mode:
    """The posterior mode, the approximation around it and the log marginal likelihood."""

    a: np.ndarray
    f: np.ndarray
    terms: Terms
    curvature: Curvature
    converged: bool

    @property
    def log_evidence(self) -> float:
        return self.terms.log_likelihood - 0.5 * ((self.a * self.f).sum() + self.curvature.log_determinant)

    def _skewness(self) -> tuple[np.ndarray, np.ndarray]:
        """The posterior variance of f, and the pull of the likelihood's third derivative on ``a``."""
        variance = self.curvature.variance()
        return variance, self.curvature.shrink(0.5 * variance * self.terms.third)

    def mean(self) -> np.ndarray:
        """The posterior mean of f: the mode, moved by the first-order effect of the likelihood's skewness."""
        _, pull = self._skewness()
        return self.f + self.curvature.times_c(pull)

    def gradients(self) -> tuple[np.ndarray, np.ndarray, float]:
        """Exact derivatives of the evidence in the field covariance, the shared covariance and log shape."""
        c, a = self.curvature, self.a
        variance, through_mode = self._skewness()
        left = 0.5 * a + through_mode
        r_within = c.total - (c.blocks @ c.shared_posterior @ c.blocks).sum(0)
        r_overall = c.total - c.total @ c.shared_posterior @ c.total
        by_shape = (
            self.terms.by_log_shape + (through_mode * self.f - 0.5 * variance * self.terms.weight).sum()
        )
        return left.T @ a - 0.5 * r_within, np.outer(left.sum(0), a.sum(0)) - 0.5 * r_overall, by_shape


def find_mode(
    likelihood: Callable[[np.ndarray], Terms], field: np.ndarray, shared: np.ndarray, start: np.ndarray
) -> Mode:
    """Newton's method with step halving, from the latent table ``start``.

    A curvature costs as much as ten steps, so it is kept for as long as its steps shrink quickly.
    """
    f, a, terms, best, moved = start, np.zeros_like(start), likelihood(start), -np.inf, np.inf
    curvature, is_fresh = Curvature(field, shared, terms.weight), True
    for _ in range(400):
        # Solved for the step, not the new point, so that rounding errors shrink as the mode nears.
        step_a = curvature.shrink(curvature.weight * (f - curvature.times_c(a)) + terms.score - a)
        step_f = curvature.times_c(a + step_a) - f
        moved_before, moved = moved, np.abs(step_f).max()
        for size in 0.5 ** np.arange(30):
            trial_a, trial_f = a + size * step_a, f + size * step_f
            terms = likelihood(trial_f)
            value = terms.log_likelihood - 0.5 * (trial_a * trial_f).sum()
            if value >= best - 1e-7:
                break
        a, f, best = trial_a, trial_f, value

        # A fresh curvature squares the error, so either test leaves one near 1e-8.
        if moved < (1e-4 if is_fresh else 1e-8):
            return Mode(a, f, terms, Curvature(field, shared, terms.weight), True)
        is_fresh = moved > _SMALL_STEP or moved > moved_before / 4
        if is_fresh:
            curvature = Curvature(field, shared, terms.weight)
    return Mode(a, f, terms, Curvature(field, shared, terms.weight), False)
