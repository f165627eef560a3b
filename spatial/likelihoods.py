"""The two observation models of the hurdle, with their derivatives in the latent value f."""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, expit, gammaln


@dataclass(frozen=True)
class Terms:
    """A log-likelihood; per cell its first, minus its second, and its third derivative (0 if unobserved)."""

    log_likelihood: float
    score: np.ndarray
    weight: np.ndarray
    third: np.ndarray
    by_log_shape: float = 0.0


def presence(values: np.ndarray, f: np.ndarray, shape: float) -> Terms:
    """Bernoulli: logit P(value > 0) = f. ``shape`` plays no part."""
    seen, present, p = ~np.isnan(values), values > 0, expit(f)
    weight = seen * p * (1 - p)
    total = (seen * (present * f - np.logaddexp(0, f))).sum()
    return Terms(total, seen * (present - p), weight, -weight * (1 - 2 * p))


def positive(values: np.ndarray, f: np.ndarray, shape: float) -> Terms:
    """Gamma with mean exp(f), on the values above zero."""
    seen = values > 0
    log_value = np.log(np.where(seen, values, 1.0))
    log_ratio = np.minimum(log_value - f, 300.0)
    ratio = np.exp(log_ratio)
    core = np.log(shape) + log_ratio - ratio
    total = (seen * (shape * core - log_value - gammaln(shape))).sum()
    by_log_shape = (seen * shape * (core + 1 - digamma(shape))).sum()
    weight = seen * shape * ratio
    return Terms(total, weight - seen * shape, weight, weight, by_log_shape)
