"""The states u integrated out by Laplace's method, with the exact gradient in the parameters θ::

−ln L(θ)    = f(û, θ) + ½ ln|H| − (n / 2) ln 2π,      û minimises f, and H = ∂²f/∂u² there
−d ln L/dθ  = ∂φ/∂θ − ∂²f/∂θ∂u H⁻¹ ∂φ/∂u,             φ = f + ½ tr(Σ H), with Σ = H⁻¹ held fixed
"""

from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor
from torch.autograd import grad

from tep_index.assessment.fitting.banded import BlockBanded
from tep_index.assessment.model import Model

_MAX_STEPS = 100


class NoModeError(ArithmeticError):
    """Newton's method found no minimum over the states."""


@dataclass(frozen=True)
class Mode:
    theta: np.ndarray
    states: np.ndarray
    hessian: BlockBanded
    nll: float
    gradient: np.ndarray


def joint(model: Model, u: Tensor, theta: Tensor) -> Tensor:
    return model.terms(u, u.roll(-1, 0), theta).sum()


def _derivatives(model: Model, u: Tensor, theta: Tensor, keep_graph: bool) -> tuple[Tensor, ...]:
    """f, its gradient and the blocks of H. With a copy of the states per row of a block, two passes give all."""
    size = u.shape[1]
    now, following = u.expand(size, -1, -1), u.roll(-1, 0).expand(size, -1, -1)
    total = model.terms(now, following, theta).sum()
    by_now, by_following = grad(total, (now, following), create_graph=True)
    rows = grad(by_now.diagonal(dim1=0, dim2=2).sum(), (now, following), create_graph=keep_graph)
    follows = model.has_next.roll(1)[:, None]
    within = rows[0].permute(1, 2, 0) + torch.diag_embed(follows * model.process_precision(theta))
    return total / size, by_now[0] + by_following[0].roll(1, 0), within, rows[1].permute(1, 2, 0)


def _factor(within: np.ndarray, between: np.ndarray) -> tuple[BlockBanded, float]:
    """H, with as much added to its diagonal as makes it positive definite."""
    for damping in (0.0, *10.0 ** np.arange(-2, 9)):
        try:
            return BlockBanded(within + damping * np.eye(within.shape[1]), between), damping
        except np.linalg.LinAlgError:
            continue
    raise NoModeError


def _lowest(model: Model, theta: np.ndarray, trials: np.ndarray) -> tuple[np.ndarray, float]:
    u = torch.tensor(trials)
    values = model.terms(u, u.roll(-1, 1), torch.tensor(theta)).sum(1).nan_to_num(np.inf)
    return trials[int(values.argmin())], values.min().item()


def _minimise_states(model: Model, theta: np.ndarray, states: np.ndarray) -> np.ndarray:
    """Newton's method. Steps of several lengths are tried at once, as the catch bounds are walls."""
    fixed, lengths = torch.tensor(theta), np.array([1, 0.7, 0.45, 0.25, 0.12, 0.05, 0.01, 1e-3])
    for _ in range(_MAX_STEPS):
        parts = _derivatives(model, torch.tensor(states, requires_grad=True), fixed, False)
        value, slope, within, between = (part.detach().numpy() for part in parts)
        if not np.isfinite(value + within.sum()):
            break
        hessian, damping = _factor(within, between)
        step = -hessian.solve(slope)
        fall = -(step * slope).sum()
        if fall < 1e-3 and not damping:
            states = states + step
            if fall < 1e-6:  # convergence is quadratic, so next to nothing is left
                return states
            continue
        step /= max(1, np.abs(step).max() / 3)
        states, lowest = _lowest(model, theta, states + lengths[:, None, None] * step)
        if not lowest < value:
            break
    raise NoModeError


def laplace(model: Model, theta: np.ndarray, *starts: np.ndarray) -> Mode:
    """−ln L and its gradient at ``theta``, from the best of the guesses of the states in ``starts``."""
    states = _minimise_states(
        model, theta, _lowest(model, theta, np.array(starts))[0] if starts[1:] else starts[0]
    )
    u, free = torch.tensor(states, requires_grad=True), torch.tensor(theta, requires_grad=True)
    value, slope, within, between = _derivatives(model, u, free, True)
    hessian, damping = _factor(within.detach().numpy(), between.detach().numpy())
    if damping:
        raise NoModeError
    sigma_within, sigma_between = map(torch.tensor, hessian.inverse_blocks())
    phi = value + 0.5 * (sigma_within * within).sum() + (sigma_between * between).sum()
    by_theta, by_u = grad(phi, (free, u), retain_graph=True)
    (through_mode,) = grad(slope, free, torch.tensor(hessian.solve(by_u.numpy())))
    nll = value.item() + 0.5 * (hessian.log_determinant - states.size * np.log(2 * np.pi))
    return Mode(theta, states, hessian, nll, (by_theta - through_mode).numpy())


def state_slopes(model: Model, mode: Mode) -> np.ndarray:
    """dû/dθ = −H⁻¹ ∂²f/∂u∂θ, as (year, state, parameter)."""
    u, free = torch.tensor(mode.states, requires_grad=True), torch.tensor(mode.theta, requires_grad=True)
    (by_theta,) = grad(joint(model, u, free), free, create_graph=True)
    mixed = torch.stack([grad(entry, u, retain_graph=True)[0] for entry in by_theta], -1)
    return -mode.hessian.solve(mixed.numpy())
