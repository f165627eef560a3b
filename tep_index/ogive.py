"""Logistic curves, logit(p) = α + β x, fitted to counts: of mature fish, or of larvae among eggs."""

import numpy as np
import pandas as pd
from scipy.special import expit

_STEPS = 50


def fit_ogives(
    x: np.ndarray, mature: np.ndarray, total: np.ndarray, start: np.ndarray | None = None
) -> np.ndarray:
    """(α, β) for each row of counts, by Newton's method. A bootstrap is too many fits for statsmodels.

    >>> fit_ogives(np.array([1.0, 2, 3]), np.array([[1, 2, 3]]), np.array([[4, 4, 4]])).round(2).tolist()
    [[-2.2, 1.1]]
    """
    design = np.column_stack([np.ones(len(x)), x])
    products = np.column_stack([design, x**2])
    coefficients = np.zeros((len(mature), 2)) + (0 if start is None else start)
    for _ in range(_STEPS):
        chance = expit(coefficients @ design.T)
        information = ((total * chance * (1 - chance)) @ products)[:, [[0, 1], [1, 2]]] + 1e-9 * np.eye(2)
        step = np.linalg.solve(information, ((mature - total * chance) @ design)[..., None])[..., 0]
        coefficients += step
        if np.abs(step @ design[[0, -1]].T).max() < 1e-3:
            break
    return coefficients


def counts_by(fish: pd.DataFrame, column: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each value of the column, with its mature fish and all its fish."""
    counts = fish.groupby(column).mature.agg(["sum", "size"])
    return counts.index.to_numpy(float), counts["sum"].to_numpy(float), counts["size"].to_numpy(float)


def is_separated(x: np.ndarray, mature: np.ndarray, total: np.ndarray) -> bool:
    """Mature and immature fish do not overlap in x, so the curve is a step with no finite slope."""
    ripe, unripe = x[mature > 0], x[mature < total]
    return not len(ripe) or not len(unripe) or unripe.max() <= ripe.min() or ripe.max() <= unripe.min()
