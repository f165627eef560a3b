"""Maximum likelihood by the alternating algorithm of Lindstrom and Bates (1990), as in R's nlme.

Each year's curve is population + L u, with u ~ N(0, σ² I): L L' is the full covariance of the random
effects relative to the innovation variance σ². Nothing inverts L, so a singular covariance is allowed.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares, minimize

from gsi_model.moments import Days, whitened
from gsi_model.season import gsi_curve

_LOWER = np.tril_indices(3)
_MAX_FACTOR = 1e4  # keeps a line search from stepping to where the algebra breaks down
_TOLERANCE = 1e-4  # largest move of a curve parameter between rounds, in % or days


@dataclass(frozen=True)
class FittedValues:
    population: np.ndarray
    factor: np.ndarray
    effects: np.ndarray
    rho: float
    variance: float = np.nan
    log_likelihood: float = np.nan
    converged: bool = False

    @property
    def curves(self) -> np.ndarray:
        return self.population + self.effects @ self.factor.T


class LinearFit:
    """The linear mixed model on whitened cross-products, with the population profiled out."""

    def __init__(self, products: np.ndarray, factor: np.ndarray) -> None:
        self.information = products[:, :3, :3]
        inner = np.eye(3) + factor.T @ self.information @ factor
        self.log_determinant = np.linalg.slogdet(inner)[1].sum()
        to_effects = np.linalg.inv(inner) @ factor.T
        self.posterior = factor @ to_effects
        self.marginal = products - products[:, :, :3] @ self.posterior @ products[:, :3, :]
        total = self.marginal.sum(0)
        self.population = np.linalg.solve(total[:3, :3], total[:3, 3])
        self.contrast = np.append(-self.population, 1.0)
        self.squares = self.contrast @ total @ self.contrast
        self.effects = (to_effects @ (products[:, :3] @ self.contrast)[..., None])[..., 0]


def _working(moments: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Cross-products with the residual replaced by the working response, residual + slopes · offsets."""
    change = np.tile(np.eye(4), (len(offsets), 1, 1))
    change[:, :3, 3] = offsets
    return change.swapaxes(1, 2) @ moments @ change


def _update_curves(days: Days, state: FittedValues) -> FittedValues:
    """Penalised nonlinear least squares at fixed variances: Gauss–Newton with step halving."""

    def penalised(trial: FittedValues) -> tuple[np.ndarray, float]:
        products = whitened(days.moments(trial.curves), trial.rho)
        return products, products[:, 3, 3].sum() + (trial.effects**2).sum()

    products, best = penalised(state)
    for _ in range(50):
        fit = LinearFit(_working(products, state.curves - state.population), state.factor)
        for size in 0.5 ** np.arange(12):
            trial = replace(
                state,
                population=state.population + size * fit.population,
                effects=state.effects + size * (fit.effects - state.effects),
            )
            products, value = penalised(trial)
            if value <= best:
                break
        else:
            return state
        moved, state, best = np.abs(trial.curves - state.curves).max(), trial, value
        if moved < _TOLERANCE / 10:
            break
    return state


def _update_variances(days: Days, state: FittedValues, autocorrelated: bool) -> FittedValues:
    """Maximise the likelihood of the model linearised around the current curves, with exact gradients."""
    offsets = state.curves - state.population
    moments, n, n_years = _working(days.moments(state.curves), offsets), days.n_fish, len(offsets)
    scale = np.append(np.full(6, np.sqrt(n_years)), np.sqrt(n))  # brings the curvatures near 1

    def unpack(x: np.ndarray) -> tuple[np.ndarray, float]:
        factor = np.zeros((3, 3))
        factor[_LOWER] = (x / scale)[:6]
        return factor, x[6] / scale[6]

    def deviance(x: np.ndarray) -> tuple[float, np.ndarray]:
        factor, rho = unpack(x)
        fit = LinearFit(whitened(moments, rho), factor)
        precision = n / fit.squares
        scores = fit.marginal[:, :3] @ fit.contrast
        by_factor = 2 * (fit.marginal[:, :3, :3].sum(0) - precision * scores.T @ scores) @ factor
        slope = moments[1] + 2 * rho * moments[2]
        contrasts = np.column_stack([-fit.population - fit.effects @ factor.T, np.ones(n_years)])
        by_rho = precision * np.einsum("yi,yij,yj->", contrasts, slope, contrasts)
        by_rho += (fit.posterior * slope[:, :3, :3]).sum() + 2 * n_years * rho / (1 - rho**2)
        value = n * np.log(fit.squares / n) + fit.log_determinant - n_years * np.log(1 - rho**2)
        return value, np.append(by_factor[_LOWER], by_rho) / scale

    reach = 0.99 * scale[6] * autocorrelated
    start = np.append(state.factor[_LOWER], state.rho) * scale
    bounds = [(-_MAX_FACTOR * scale[0], _MAX_FACTOR * scale[0])] * 6 + [(-reach, reach)]
    options = {"ftol": 1e-15, "gtol": 1e-5}
    result = minimize(deviance, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    factor, rho = unpack(result.x)
    fit = LinearFit(whitened(moments, rho), factor)
    stationary = np.abs(result.jac[: 7 if autocorrelated else 6]).max() < 0.01
    # The curves stay where they are, as far as the new covariance can reach them.
    effects = offsets @ np.linalg.pinv(factor, rcond=1e-6).T
    log_likelihood = -0.5 * (result.fun + n * (np.log(2 * np.pi) + 1))
    return FittedValues(
        state.population, factor, effects, rho, fit.squares / n, log_likelihood, bool(stationary)
    )


def _pooled_start(days: Days) -> FittedValues:
    """One curve through all years, from the best of a few midpoints."""

    def residuals(parameters: np.ndarray) -> np.ndarray:
        return np.sqrt(days.count) * (gsi_curve(days.day, *parameters) - days.mean)

    starts = [
        (np.quantile(days.mean, 0.9), day, -10.0) for day in np.quantile(days.day, np.linspace(0, 1, 9))
    ]
    population = least_squares(residuals, min(starts, key=lambda s: (residuals(np.array(s)) ** 2).sum())).x
    return FittedValues(population, 0.5 * np.eye(3), np.zeros((len(days.year_starts), 3)), 0.0)


def _part_way(old: FittedValues, new: FittedValues, share: float) -> FittedValues:
    """The new variances mixed with the old ones, at the same curves."""
    spread = (1 - share) * old.factor @ old.factor.T + share * new.factor @ new.factor.T
    factor = np.linalg.cholesky(spread + 1e-12 * np.trace(spread) * np.eye(3))
    return replace(new, factor=factor, effects=np.linalg.solve(factor, (old.curves - old.population).T).T)


def estimate(days: Days, autocorrelated: bool, start: FittedValues | None = None) -> FittedValues:
    """Alternate between the curves and the variances until neither moves.

    The two steps can chase each other in a cycle; shorter steps in the variances then break it.
    """
    state = _update_curves(days, start or _pooled_start(days))
    for share in np.repeat([1, 0.5, 0.2], [30, 60, 150]):
        previous, new = state, _update_variances(days, state, autocorrelated)
        state = _update_curves(days, new if share == 1 else _part_way(previous, new, share))
        if np.abs(state.curves - previous.curves).max() < _TOLERANCE:
            return state
    return replace(state, converged=False)
