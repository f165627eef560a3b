"""A fitted stock model: the best optimum, and the joint covariance of its parameters and states."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
import torch
from threadpoolctl import threadpool_limits
from torch import Tensor

from tep_index.assessment import wording
from tep_index.assessment.fitting.laplace import Mode, NoModeError, state_slopes
from tep_index.assessment.fitting.optimise import TOLERANCE_SD, covariance_at, first_guess, sd_away, search
from tep_index.assessment.model import Model
from tep_index.assessment.parameters import Values
from tep_index.assessment.stock import Stock
from tep_index.errors import FitError
from tep_index.result import Progress, quiet


@contextmanager
def _one_thread() -> Iterator[None]:
    """The arrays are small, so threads only get in each other's way."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with threadpool_limits(1):
            yield
    finally:
        torch.set_num_threads(threads)


@dataclass(frozen=True)
class Fit:
    """``optima`` holds all that the search found, best first. ``covariance`` is NaN if the best is no maximum."""

    model: Model
    optima: list[Mode]
    covariance: np.ndarray

    @property
    def stock(self) -> Stock:
        return self.model.stock

    @property
    def mode(self) -> Mode:
        return self.optima[0]

    @property
    def max_gradient(self) -> float:
        return float(np.abs(self.mode.gradient).max())

    @property
    def converged(self) -> bool:
        return sd_away(self.mode, self.covariance) < TOLERANCE_SD

    @cached_property
    def values(self) -> Values:
        return self.model.parameters.unpack(torch.tensor(self.mode.theta))

    @cached_property
    def _slopes(self) -> np.ndarray:
        return state_slopes(self.model, self.mode)

    @property
    def is_rival(self) -> list[bool]:
        """For each optimum, whether it is another than the best and comes close to it."""
        gap = self.stock.options.rival_gap
        return [False, *(bool(mode.nll - self.mode.nll <= gap) for mode in self.optima[1:])]

    def rivals(self) -> list["Fit"]:
        """The fits at the other optima that come close."""
        close = compress(self.optima, self.is_rival)
        with _one_thread():
            return [Fit(self.model, [mode], covariance_at(self.model, mode)) for mode in close]

    def estimate(self, quantity: Callable[[Tensor, Values], Tensor]) -> tuple[np.ndarray, np.ndarray]:
        """A vector that depends on states and parameters, and its standard errors by the delta method::

        Cov(u) = H⁻¹ + (dû/dθ) Cov(θ) (dû/dθ)ᵀ
        """

        def of(u: Tensor, theta: Tensor) -> Tensor:
            return quantity(u, self.model.parameters.unpack(theta))

        at = torch.tensor(self.mode.states), torch.tensor(self.mode.theta)
        by_u, by_theta = (part.numpy() for part in torch.autograd.functional.jacobian(of, at, vectorize=True))
        by_theta = by_theta + np.einsum("kts,tsp->kp", by_u, self._slopes)
        variance = np.einsum("kts,tsk->k", by_u, self.mode.hessian.solve(by_u.transpose(1, 2, 0)))
        return of(*at).numpy(), np.sqrt(
            variance + np.einsum("kp,pq,kq->k", by_theta, self.covariance, by_theta)
        )

    def draw(self, n: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Joint normal draws of the parameters, (n, parameter), and the last two years' states, (n, 2, state)."""
        within, between = self.mode.hessian.inverse_blocks()
        given_theta = np.block([[within[-2], between[-2].T], [between[-2], within[-1]]])
        states = rng.multivariate_normal(self.mode.states[-2:].ravel(), given_theta, n, method="cholesky")
        shift = rng.multivariate_normal(0 * self.mode.theta, self.covariance, n, method="cholesky")
        return self.mode.theta + shift, states.reshape(n, 2, -1) + np.einsum(
            "tsp,np->nts", self._slopes[-2:], shift
        )


def fit_stock(stock: Stock, seed: int, progress: Progress = quiet, jitter_sd: float = 0.0) -> Fit:
    """Fit, search and take standard errors. ``jitter_sd`` moves every starting value at random."""
    model, rng = Model(stock), np.random.default_rng(seed)
    theta, states = first_guess(model)
    theta, states = (rng.normal(start, jitter_sd) for start in (theta, states))
    progress(wording.STEP_FITTING)
    try:
        with _one_thread():
            optima = search(model, theta, states, rng, progress)
            return Fit(model, optima, covariance_at(model, optima[0]))
    except NoModeError:
        raise FitError(wording.NO_FIT) from None
