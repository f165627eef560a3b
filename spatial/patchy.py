"""The error of a total over patchy tows, from how badly each tow is predicted by the others::

    miss = the area that a tow stands for × its error / the total,        variance = Σ miss²

A few rich tows carry both the total and this sum. So the variance is itself uncertain, and the errors follow
Student's t with Satterthwaite's degrees of freedom. And a survey that misses such tows has both a low total and a low
variance, so the interval is shifted upwards by Johnson's term for the skewness of the misses, less the part
that the log scale already gives.
"""

import numpy as np
from scipy.special import ndtri, stdtrit

_NORMAL_KURTOSIS = 3  # a fourth power of an error overstates the square of its variance by this
_TAIL = 0.005  # beyond which Student's t, as an exponent, would give absurd totals
_Z = float(ndtri(0.975))


def patchy_errors(misses: np.ndarray, least_variance: float, n: int, rng: np.random.Generator) -> np.ndarray:
    """``n`` draws of ln(true total / estimate)."""
    variance, freedom, skewness = np.sum(misses**2), np.inf, 0.0
    if variance > 0:
        freedom = _NORMAL_KURTOSIS * variance**2 / np.sum(misses**4)
        skewness = max(np.sum(misses**3) / variance**1.5, 0)
    # Evenly spaced quantiles in random order, since the tails would otherwise need very many draws.
    deviates = stdtrit(freedom, np.clip((rng.permutation(n) + 0.5) / n, _TAIL, 1 - _TAIL))
    log_sd = np.sqrt(np.log1p(max(variance, least_variance)))
    shift = max(skewness * (2 * _Z**2 + 1) / 6 - log_sd * _Z**2 / 2, 0)
    return log_sd * (deviates + shift * np.minimum(deviates**2 / _Z**2, 1))
