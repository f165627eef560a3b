"""The states u integrated out by Laplace's method, with the exact gradient in the parameters θ::

−ln L(θ) = f(û, θ) + ½ ln|H| − (n / 2) ln 2π,      û minimises f, and H = ∂²f/∂u² there
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from tep_index.assessment.fitting.banded import BlockBanded
from tep_index.assessment.fitting.expansion import Expansion
from tep_index.assessment.model import Model

_MAX_STEPS = 100
_LENGTHS = np.array([1, 0.7, 0.45, 0.25, 0.12, 0.05, 0.01, 1e-3])
_NUDGE = 1e-6
_LEAST_LOG_SD = -6.0
FLAT = 0.01  # a curvature that gives a standard error of 10


class NoModeError(ArithmeticError):
    """Newton's method found no minimum over the states."""


@dataclass(frozen=True)
class Mode:
    theta: np.ndarray
    states: np.ndarray
    hessian: BlockBanded
    nll: float
    gradient: np.ndarray


def _factor(at: Expansion) -> tuple[BlockBanded, float]:
    """H, with as much added to its diagonal as makes it positive definite."""
    for damping in (0, 0.01, 0.1, 1, 10, 100, 1e3, 1e4, 1e6, 1e8):
        with suppress(np.linalg.LinAlgError):
            within = at.within + damping * np.eye(at.within.shape[1]) if damping else at.within
            return BlockBanded(within, at.between), damping
    raise NoModeError


def _lowest(model: Model, theta: np.ndarray, trials: np.ndarray) -> np.ndarray:
    nll = model.nll(trials, model.parameters.unpack(theta))
    return trials[np.where(np.isfinite(nll), nll, np.inf).argmin()]


@np.errstate(all="ignore")
def mode_of_states(model: Model, theta: np.ndarray, states: np.ndarray) -> tuple[Expansion, BlockBanded]:
    """Newton's method. When a full step fails, as at the walls of the catch bounds, shorter ones are tried at once."""
    at = Expansion(model, states, theta)
    for _ in range(_MAX_STEPS):
        if not np.isfinite(at.nll + at.within.sum()):
            break
        hessian, damping = _factor(at)
        step = -hessian.solve(at.slope)
        fall = -np.vdot(step, at.slope)
        if fall < 1e-10 and not damping:
            return at, hessian
        step /= max(1, np.abs(step).max() / 3)
        trial = Expansion(model, at.states + step, theta)
        if not (trial.nll < at.nll or fall < 1e-6):  # so small a fall is lost in rounding
            trial = Expansion(
                model, _lowest(model, theta, at.states + _LENGTHS[1:, None, None] * step), theta
            )
            if not trial.nll < at.nll:
                break
        at = trial
    raise NoModeError


@np.errstate(all="ignore")
def laplace(model: Model, theta: np.ndarray, *starts: np.ndarray) -> Mode:
    """−ln L and its gradient at ``theta``, from the best of the guesses of the states in ``starts``."""
    start = _lowest(model, theta, np.array(starts)) if len(starts) > 1 else starts[0]
    at, hessian = mode_of_states(model, theta, start)
    nll = at.nll + 0.5 * (hessian.log_determinant - start.size * np.log(2 * np.pi))
    # A standard deviation of 0.0025 is as good as none. Far below it, H is too ill conditioned to give a gradient, so a
    # slope too slight to move any result keeps the search from drifting there.
    below = np.minimum(theta - _LEAST_LOG_SD, 0) * model.parameters.is_sd
    gradient = at.laplace_gradient(hessian) + FLAT * below
    return Mode(theta, at.states, hessian, nll + FLAT * (below @ below) / 2, gradient)


def state_slopes(model: Model, mode: Mode) -> np.ndarray:
    """dû/dθ = −H⁻¹ ∂²f/∂u∂θ, as (year, state, parameter)."""
    here = Expansion(model, mode.states, mode.theta)
    nudged = [here.slope_at(mode.theta + nudge) for nudge in _NUDGE * np.eye(len(mode.theta))]
    return -mode.hessian.solve((np.stack(nudged, -1) - here.slope[..., None]) / _NUDGE)
