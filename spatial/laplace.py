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


class Curvature:
    """The Gaussian approximation for given covariances and likelihood weights."""

    def __init__(self, field: np.ndarray, shared: np.ndarray, weight: np.ndarray) -> None:
        self.field, self.shared = field, shared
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

    def covariance(self) -> np.ndarray:
        """Posterior covariance between the stations of each year."""
        carried = np.eye(len(self.field)) - self.field @ self.blocks
        return carried @ (self.field + self.shared_posterior @ carried.swapaxes(1, 2))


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
        variance = np.diagonal(self.curvature.covariance(), axis1=1, axis2=2)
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
    """Newton's method with step halving, from the latent table ``start``."""
    f, a, terms, best, moved = start, np.zeros_like(start), likelihood(start), -np.inf, np.inf
    for _ in range(200):
        curvature = Curvature(field, shared, terms.weight)
        if moved < 1e-4:  # convergence is quadratic, so the error left is near 1e-8
            return Mode(a, f, terms, curvature, True)
        # Solved for the step, not the new point, so that rounding errors shrink as the mode nears.
        step_a = curvature.shrink(terms.weight * (f - curvature.times_c(a)) + terms.score - a)
        step_f = curvature.times_c(a + step_a) - f
        moved = np.abs(step_f).max()
        for size in 0.5 ** np.arange(30):
            trial_a, trial_f = a + size * step_a, f + size * step_f
            terms = likelihood(trial_f)
            value = terms.log_likelihood - 0.5 * (trial_a * trial_f).sum()
            if value >= best - 1e-7:
                break
        a, f, best = trial_a, trial_f, value
    return Mode(a, f, terms, Curvature(field, shared, terms.weight), False)
