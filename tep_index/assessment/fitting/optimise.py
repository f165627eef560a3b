"""Maximum likelihood: starting values, a descent to the nearest optimum, and the covariance there."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.optimize import minimize

from tep_index.assessment import dynamics
from tep_index.assessment.fitting.laplace import FLAT, Mode, NoModeError, laplace, state_slopes
from tep_index.assessment.model import Model

TOLERANCE_SD = 0.03  # a fit has converged if it is this near its optimum
_STEP, _WIDER_STEP = 1e-4, 3e-3
_NEGLIGIBLE_LOG_SD = -4.5
_LONGEST_STEP = 3.0  # a longer one can leap over the optimum, onto a plateau
LIMIT = 40.0  # no parameter, all on a log or logit scale, makes sense beyond this


def first_guess(model: Model) -> tuple[np.ndarray, np.ndarray]:
    """Parameters and states from the data alone: the numbers that give the catch at an F of 0.3."""
    stock, names = model.stock, model.parameters.names
    theta = np.where(model.parameters.is_sd, -0.5, 0.0)
    f = 0.3 * model.parameters.unpack(theta).selectivity
    shares = stock.catch_at_age / stock.catch_at_age.sum(1, keepdims=True)
    shares = np.nan_to_num(shares) + np.nanmean(shares, 0)
    catch = (
        shares * (np.sqrt(stock.lower_t * stock.upper_t) / (shares * stock.biology.catch_kg).sum(1))[:, None]
    )
    n = catch / dynamics.catch_at_age(1.0, f, stock.biology.m)
    ssb = np.median(dynamics.ssb_t(n, f, stock.biology, stock.options))
    eggs = dynamics.log_tep_trillions(n, f, stock.biology, 0.0)
    theta[names.index("log_q")] = np.nanmean(np.log(stock.tep_trillions) - eggs)
    if "log_beta" in names:
        theta[names.index("log_beta")] = -np.log(ssb)
    at_alpha_1 = dynamics.log_recruits(ssb, 0.0, -np.log(ssb), stock.options.recruitment)
    theta[names.index("log_alpha")] = np.log(n[:, 0]).mean() - at_alpha_1
    return theta, np.log(np.column_stack([n, np.full(len(n), 0.3)]))


def off_the_plateaus(model: Model, theta: np.ndarray) -> np.ndarray:
    """Near a selectivity of 1 or a variance of 0 the likelihood is so level that a descent can stop at no optimum."""
    is_logit = np.char.startswith(model.parameters.names, "logit_sel")
    theta = np.where(is_logit, np.minimum(theta, 3), theta)
    return np.where(model.parameters.is_sd, np.maximum(theta, -3), theta)


def usual_covariance(model: Model) -> np.ndarray:
    """A guess from which a first descent can start."""
    return np.diag(np.where(model.parameters.is_sd, 0.01, 0.05))


def sd_away(mode: Mode, covariance: np.ndarray) -> float:
    """How far the optimum still is, in standard errors: the length of Newton's step."""
    return float(np.sqrt(mode.gradient @ covariance @ mode.gradient))


def descend(
    model: Model,
    theta: np.ndarray,
    states: np.ndarray,
    covariance: np.ndarray,
    tolerance: float,
    enough: Callable[[Mode], bool] = lambda _: False,
) -> tuple[Mode, np.ndarray]:
    """BFGS to within ``tolerance`` sd of an optimum, from a guess of the covariance, which it also improves."""
    best = laplace(model, theta, states)
    anchor, slopes = best, state_slopes(model, best)

    def objective(point: np.ndarray) -> tuple[float, np.ndarray]:
        nonlocal best, anchor, slopes
        if np.array_equal(point, best.theta):
            return best.nll, best.gradient
        if anchor.nll > best.nll + 2:
            anchor, slopes = best, state_slopes(model, best)
        try:
            if np.abs(point).max() > LIMIT or np.abs(point - best.theta).max() > _LONGEST_STEP:
                raise NoModeError
            mode = laplace(model, point.copy(), best.states, best.states + slopes @ (point - best.theta))
        except NoModeError:  # a steep bowl sends the line search back
            return best.nll + 1e3 * np.square(point - best.theta).sum(), 2e3 * (point - best.theta)
        best = mode if mode.nll <= best.nll else best
        return mode.nll, mode.gradient

    def done() -> bool:
        return sd_away(best, covariance) < tolerance or enough(best)

    def stop_if_near(_: np.ndarray) -> None:
        if done():
            raise StopIteration

    for _ in range(3):  # a line search can stall on a wall, and then starts afresh
        before = best.nll
        options = {"hess_inv0": covariance, "maxiter": 150}
        result = minimize(
            objective, best.theta, jac=True, method="BFGS", options=options, callback=stop_if_near
        )
        if done() or best.nll > before - 1e-6:
            break
    learnt = (result.hess_inv + result.hess_inv.T) / 2
    return best, learnt if np.linalg.eigvalsh(learnt)[0] > 1e-8 else covariance


def covariance_at(model: Model, mode: Mode) -> np.ndarray:
    """The inverse of the Hessian, from central differences of the exact gradient; NaN if this is no optimum.

    Where the likelihood is flat, as when recruits show no fall at low SSB, the standard error is very large but finite.
    Where a standard deviation has gone to nothing, rounding in the gradient swamps a small step, and can make the
    curvature look negative. A wider step is then tried.
    """
    covariance = _by_differences(model, mode, _STEP)
    if np.isnan(covariance).any() and (mode.theta[model.parameters.is_sd] < _NEGLIGIBLE_LOG_SD).any():
        return _by_differences(model, mode, _WIDER_STEP)
    return covariance


def _by_differences(model: Model, mode: Mode, size: float) -> np.ndarray:
    steps = size * np.eye(len(mode.theta))
    try:
        up = np.array([laplace(model, mode.theta + step, mode.states).gradient for step in steps])
        down = np.array([laplace(model, mode.theta - step, mode.states).gradient for step in steps])
    except NoModeError:
        return steps * np.nan
    hessian = (up - down) / (2 * size)
    curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
    if curvatures[0] < -FLAT:
        return steps * np.nan
    root = directions / np.sqrt(np.maximum(curvatures, FLAT))
    return root @ root.T


def polished(model: Model, mode: Mode) -> tuple[Mode, np.ndarray]:
    """The optimum and its covariance. A descent stops by a guess of that covariance, and so can stop a little early."""
    covariance = covariance_at(model, mode)
    if not sd_away(mode, covariance) < TOLERANCE_SD:
        guess = covariance if np.isfinite(covariance).all() else usual_covariance(model)
        mode, _ = descend(model, mode.theta, mode.states, guess, TOLERANCE_SD / 10)
        covariance = covariance_at(model, mode)
    if np.isnan(covariance).any():
        with suppress(NoModeError):
            start = off_the_plateaus(model, mode.theta), mode.states
            again, _ = descend(model, *start, usual_covariance(model), TOLERANCE_SD / 30)
            if again.nll < mode.nll:
                return again, covariance_at(model, again)
    return mode, covariance
