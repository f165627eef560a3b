"""Finding a minimum, in a few steps if that of nearly the same data is known."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.optimize import OptimizeResult, minimize

Objective = Callable[[np.ndarray], tuple[float, np.ndarray]]
_MOST_STEPS = 15


@dataclass(frozen=True)
class Start:
    """Where an earlier search ended, and the inverse of the curvature that it had learnt on the way."""

    point: np.ndarray
    inverse_curvature: np.ndarray


def find_minimum(
    objective: Objective,
    usual: np.ndarray,
    reach: float,
    scale: np.ndarray,
    options: dict[str, float],
    earlier: Start | None,
) -> tuple[Start, OptimizeResult]:
    """Search within ``reach`` of ``usual``, on coordinates multiplied by ``scale``.

    The search from an ``earlier`` minimum must meet the same ``gtol``; if it does not, it is made again from ``usual``.
    """
    lower, upper = (usual - reach) * scale, (usual + reach) * scale

    def scaled(x: np.ndarray) -> tuple[float, np.ndarray]:
        if (x < lower - 1e-9).any() or (x > upper + 1e-9).any():
            raise _OutOfReach
        value, gradient = objective(x / scale)
        return value, gradient / scale

    scales = np.outer(scale, scale)
    if earlier is not None and len(earlier.point) == len(usual):
        with suppress(_OutOfReach, ValueError):  # the second, if the curvature is not positive
            inverse = earlier.inverse_curvature * scales
            inverse, x = (inverse + inverse.T) / 2, earlier.point * scale
            # One step is always taken, so that the result rests on these data, not on the earlier ones.
            x = x - inverse @ scaled(x)[1]
            steps = {"gtol": options["gtol"], "maxiter": _MOST_STEPS, "hess_inv0": inverse}
            found = minimize(scaled, x, jac=True, method="BFGS", options=steps)
            if found.success:
                return Start(found.x / scale, found.hess_inv / scales), found
    bounds = np.column_stack([lower, upper])
    found = minimize(scaled, usual * scale, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return Start(found.x / scale, found.hess_inv.todense() / scales), found


class _OutOfReach(Exception):
    pass
