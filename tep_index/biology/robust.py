"""MM regression with Yohai and Zamar's optimal weights, as R's lmRob does it. statsmodels lacks these weights."""

import numpy as np

_S_TUNING, _M_TUNING = 0.4047, 0.944  # for a breakdown point of one half, and an efficiency of 90%
_SUBSETS, _REFINED = 500, 10


def _loss(x: np.ndarray) -> np.ndarray:
    """From 0 to 1. It is a parabola up to 2, and flat from 3."""
    square = np.minimum(x**2, 9)
    return np.where(square <= 4, square / 2, np.polyval([0.002, -0.052, 0.432, -0.972, 1.792], square)) / 3.25


def _weight(x: np.ndarray) -> np.ndarray:
    square = np.minimum(x**2, 9)
    return np.where(square <= 4, 1, np.polyval([0.016, -0.312, 1.728, -1.944], square)).clip(0)


def _scale(residuals: np.ndarray, freedom: int) -> float:
    """The one at which the mean loss is one half."""
    scale = np.median(np.abs(residuals)) / 0.6745 + 1e-12
    for _ in range(40):
        scale *= np.sqrt(_loss(residuals / (_S_TUNING * scale)).sum() / freedom / 0.5) + 1e-12
    return float(scale)


def _reweighted(
    design: np.ndarray, response: np.ndarray, coefficients: np.ndarray, width: float
) -> np.ndarray:
    root = np.sqrt(_weight((response - design @ coefficients) / width))
    return np.linalg.lstsq(design * root[:, None], response * root)[0]


def mm_regression(
    design: np.ndarray, response: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, float]:
    """The coefficients and the scale: first the fit with the least robust scale, then an efficient one from there."""
    n, size = design.shape
    subsets = [rng.choice(n, size + 1, replace=False) for _ in range(_SUBSETS)]
    trials = [np.linalg.lstsq(design[rows], response[rows])[0] for rows in subsets]
    trials.sort(key=lambda trial: np.median(np.abs(response - design @ trial)))
    refined = []
    for coefficients in trials[:_REFINED]:
        for _ in range(20):
            scale = _scale(response - design @ coefficients, n - size)
            coefficients = _reweighted(design, response, coefficients, _S_TUNING * scale)
        refined.append((scale, coefficients))
    scale, coefficients = min(refined, key=lambda fit: fit[0])
    for _ in range(100):
        coefficients = _reweighted(design, response, coefficients, _M_TUNING * scale)
    return coefficients, scale
