"""Finding a minimum, in a few steps if that of nearly the same data is known."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

Objective = Callable[[np.ndarray], tuple[float, np.ndarray]]
_MOST_STEPS = 15
_NEAR = 1.0  # data that move a log hyperparameter farther are not nearly the same, and may have other minima
_ROUNDING = 1e-4  # the objective's value is no more exact than this


@dataclass(frozen=True)
class Minimum:
    """Where a search ended, the gradient there, and the inverse of the curvature that it had learnt on the way."""

    point: np.ndarray
    gradient: np.ndarray
    inverse_curvature: np.ndarray


def search(
    objective: Objective, usual: np.ndarray, reach: float, scale: np.ndarray, options: dict[str, float]
) -> tuple[Minimum, bool]:
    """L-BFGS-B from ``usual`` and within ``reach`` of it, on coordinates multiplied by ``scale``; and its success."""

    def scaled(x: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = objective(x / scale)
        return value, gradient / scale

    bounds = np.column_stack([(usual - reach) * scale, (usual + reach) * scale])
    found = minimize(scaled, usual * scale, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    inverse_curvature = found.hess_inv.todense() / np.outer(scale, scale)
    return Minimum(found.x / scale, found.jac * scale, inverse_curvature), bool(found.success)


def step_from(
    earlier: Minimum, objective: Objective, usual: np.ndarray, reach: float, tolerance: float | np.ndarray
) -> Minimum | None:
    """BFGS steps of full length. scipy's line search would stall here, on the rounding errors of the value.

    One step is always taken, so that the result rests on these data, not on the earlier ones. ``None`` if the
    steps do not end at a minimum near the earlier one, and within ``reach`` of ``usual``.
    """
    if earlier.point.shape != usual.shape:
        return None
    point, inverse = earlier.point, earlier.inverse_curvature
    least, gradient = objective(point)
    for _ in range(_MOST_STEPS):
        step = -inverse @ gradient
        point = point + step
        if not ((np.abs(point - usual) <= reach) & (np.abs(point - earlier.point) <= _NEAR)).all():
            return None
        value, new_gradient = objective(point)
        if (np.abs(new_gradient) <= tolerance).all():
            return Minimum(point, new_gradient, inverse) if value <= least + _ROUNDING else None

        change = new_gradient - gradient
        bend = step @ change
        if bend > 0:  # else the next step would lead uphill
            across = np.eye(len(point)) - np.outer(step, change) / bend
            inverse = across @ inverse @ across.T + np.outer(step, step) / bend
        least, gradient = min(least, value), new_gradient
    return None
