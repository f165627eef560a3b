"""A state-space surplus-production model, and draws from its posterior. With P = B / K::

    P' = [P + r P (1 − P) − catch / K] × lognormal error     Schaefer; Fox has −r P ln P
    index = q K P × lognormal error

The sampler (emcee) moves over the six parameters, with the states integrated out by an extended Kalman filter. A
particle filter then draws the states, and its weights remove the error of that linearisation.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, softmax

from tep_index.advice.sampling import WALKERS, run_chains
from tep_index.settings.advice import Limits

# As logarithms, then ln(q K), whose prior is flat.
PARAMETERS = [
    "r",
    "k",
    "first_depletion",
    "process_sd",
    "index_sd",
]
BMSY_OVER_K = {"schaefer": 0.5, "fox": 1 / np.e}
LEAST_DEPLETION = 0.001  # what is left when the catch would take everything
_PARTICLES = 40


@dataclass(frozen=True)
class Posterior:
    """Equally weighted draws: ``logs`` is (draw, parameter), and ``depletion`` is B / K as (draw, year)."""

    logs: np.ndarray
    depletion: np.ndarray
    converged: bool
    autocorrelation_times: float  # the length of the chains


@dataclass(frozen=True)
class ProductionModel:
    """``catch`` and ``log_index`` have a value per year; the index is NaN where there was no survey."""

    form: str
    catch: np.ndarray
    log_index: np.ndarray
    options: Limits

    @property
    def priors(self) -> tuple[np.ndarray, np.ndarray]:
        """Means and sds of the logarithms of ``PARAMETERS``."""
        medians, sds = np.array([getattr(self.options, f"prior_{name}") for name in PARAMETERS]).T
        medians[PARAMETERS.index("k")] *= np.nanmax(self.catch)
        return np.log(medians), sds

    def step(self, log_p: np.ndarray, r: np.ndarray, taken: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Next year's ln P before its error, and the slope of that in this year's."""
        p = np.exp(log_p)
        growth, crowding = (1 - p, p) if self.form == "schaefer" else (-log_p, 1)
        following = p * (1 + r * growth) - taken
        left = np.maximum(following, LEAST_DEPLETION)
        return np.log(left), np.where(
            following > LEAST_DEPLETION, p * (1 + r * (growth - crowding)) / left, 0
        )

    def kalman_likelihood(self, logs: np.ndarray) -> np.ndarray:
        r, k, _, process_sd, index_sd = np.exp(logs[:, :5].T)
        mean, variance, total = logs[:, 2], np.zeros(len(logs)), np.zeros(len(logs))
        for catch, observed in zip(self.catch, self.log_index, strict=True):
            if not np.isnan(observed):
                surprise, spread = observed - logs[:, 5] - mean, variance + index_sd**2
                total -= (np.log(spread) + surprise**2 / spread) / 2
                mean, variance = mean + variance / spread * surprise, variance * index_sd**2 / spread
            mean, slope = self.step(mean, r, catch / k)
            variance = np.minimum(slope**2 * variance, 9) + process_sd**2
        return total

    def log_posterior(self, logs: np.ndarray) -> np.ndarray:
        means, sds = self.priors
        total = self.kalman_likelihood(logs) - (((logs[:, :5] - means) / sds) ** 2).sum(1) / 2
        return np.where(np.isfinite(total), total, -np.inf)

    def particle_filter(self, logs: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """For each row of parameters: an unbiased likelihood, as its logarithm, and one path of ln P."""
        r, k, _, process_sd, index_sd = np.exp(logs[:, :5].T)[..., None]
        mean, variance = np.tile(logs[:, 2:3], _PARTICLES), 0 * process_sd
        total, rows, states, parents = np.zeros(len(logs)), np.arange(len(logs))[:, None], [], []
        for catch, observed in zip(self.catch, self.log_index, strict=True):
            chosen = np.tile(np.arange(_PARTICLES), (len(logs), 1))
            if not np.isnan(observed):
                surprise, spread = observed - logs[:, 5:] - mean, variance + index_sd**2
                log_weight = -(np.log(spread) + surprise**2 / spread) / 2
                total += logsumexp(log_weight, 1) - np.log(_PARTICLES)
                chosen = _resampled(softmax(log_weight, 1), rng)
                mean, variance = (
                    (mean + variance / spread * surprise)[rows, chosen],
                    variance * index_sd**2 / spread,
                )
            states.append(rng.normal(mean, np.sqrt(variance)))
            parents.append(chosen)
            mean, variance = self.step(states[-1], r, catch / k)[0], process_sd**2
        path, particle = [], rng.integers(_PARTICLES, size=rows.shape)
        for state, parent in zip(states[::-1], parents[::-1], strict=True):
            path.append(state[rows, particle])
            particle = parent[rows, particle]
        return total, np.hstack(path[::-1])


def _resampled(weights: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Systematic resampling within each row."""
    rows, size = weights.shape
    row = np.arange(rows)[:, None]
    points = row + (np.arange(size) + rng.random((rows, 1))) / size
    return np.clip(np.searchsorted((row + weights.cumsum(1)).ravel(), points) - row * size, 0, size - 1)


@np.errstate(all="ignore")
def sample(model: ProductionModel, seed: int) -> Posterior:
    rng, (means, sds) = np.random.default_rng(seed), model.priors
    candidates = rng.normal([*means, np.nanmean(model.log_index) + 0.5], [*sds, 0.7], (100 * WALKERS, 6))
    chains = run_chains(model.log_posterior, candidates, seed)
    logs = chains.draws
    exact, paths = model.particle_filter(logs, rng)
    weights = softmax(np.nan_to_num(exact - model.kalman_likelihood(logs), nan=-np.inf))
    kept = rng.choice(len(logs), len(logs), p=weights)
    converged = chains.converged and 1 / (weights**2).sum() > 100
    return Posterior(logs[kept], np.exp(paths[kept]), bool(converged), chains.autocorrelation_times)
