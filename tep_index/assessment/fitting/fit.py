"""A fitted stock model: an optimum, and the joint covariance of its parameters and states."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from threadpoolctl import threadpool_limits

from tep_index.assessment import dynamics, wording
from tep_index.assessment.fitting.laplace import Mode, NoModeError, state_slopes
from tep_index.assessment.fitting.optimise import (
    TOLERANCE_SD,
    covariance_at,
    first_guess,
    off_the_plateaus,
    polished,
    sd_away,
)
from tep_index.assessment.fitting.propagation import propagate
from tep_index.assessment.fitting.search import Found, descent_from, first_descent, search
from tep_index.assessment.model import Model
from tep_index.assessment.parameters import Values
from tep_index.assessment.stock import Stock
from tep_index.errors import SETTINGS, FitError, refusal
from tep_index.result import Progress, quiet

_NUDGE = 1e-6
_SAME_RESULT = 0.01  # optima whose last SSB and mean recruitment are both this close count as one


@dataclass(frozen=True)
class Fit:
    """``optima`` holds those that give different results, best first, and ``mode`` is the one that is ``chosen``.

    ``covariance`` is NaN if that is no maximum. ``found`` is what a Laplace refit can start from.
    """

    model: Model
    optima: list[Mode]
    covariance: np.ndarray
    chosen: int = 0
    settled: bool = True
    found: Found | None = None

    @property
    def stock(self) -> Stock:
        return self.model.stock

    @property
    def mode(self) -> Mode:
        return self.optima[self.chosen]

    @property
    def max_gradient(self) -> float:
        return float(np.abs(self.mode.gradient).max())

    @property
    def converged(self) -> bool:
        return self.settled and sd_away(self.mode, self.covariance) < TOLERANCE_SD

    @cached_property
    def values(self) -> Values:
        return self.model.parameters.unpack(self.mode.theta)

    @cached_property
    def _slopes(self) -> np.ndarray:
        return state_slopes(self.model, self.mode)

    @property
    def is_rival(self) -> list[bool]:
        """For each optimum, whether it is another than the chosen one, and comes close to the best."""
        worst = self.optima[0].nll + self.stock.options.rival_gap
        return [number != self.chosen and bool(mode.nll <= worst) for number, mode in enumerate(self.optima)]

    def at_optimum(self, number: int) -> "Fit":
        if number == self.chosen:
            return self
        if number >= len(self.optima):
            raise refusal(SETTINGS, wording.NO_SUCH_OPTIMUM.format(number=number, last=len(self.optima) - 1))
        optima = list(self.optima)
        optima[number], covariance = polished(self.model, optima[number])
        return replace(self, optima=optima, chosen=number, covariance=covariance)

    def rivals(self) -> list["Fit"]:
        """The fits at the other optima that come close."""
        return [self.at_optimum(number) for number, is_rival in enumerate(self.is_rival) if is_rival]

    def estimate(self, quantity: Callable[[np.ndarray, Values], np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """A vector that depends on states and parameters, and its standard errors by the delta method::

            Cov(u) = H⁻¹ + (dû/dθ) Cov(θ) (dû/dθ)ᵀ

        ``quantity`` is given many nudged copies of the states at once, along a leading axis.
        """
        states, theta, unpack = self.mode.states, self.mode.theta, self.model.parameters.unpack
        value = quantity(states[None], self.values)[0]
        nudges = _NUDGE * np.eye(states.size).reshape(-1, *states.shape)
        by_states = (
            np.vstack(
                [
                    quantity(states + some, self.values) - value
                    for some in np.array_split(nudges, len(states) // 4 + 1)
                ]
            )
            / _NUDGE
        )
        by_theta = (
            np.array(
                [
                    quantity((states + self._slopes @ nudge)[None], unpack(theta + nudge))[0] - value
                    for nudge in _NUDGE * np.eye(len(theta))
                ]
            )
            / _NUDGE
        )
        variance = (by_states * self.mode.hessian.solve(by_states)).sum(0) + (
            by_theta * (self.covariance @ by_theta)
        ).sum(0)
        return value, np.sqrt(variance)

    def draw(self, n: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Joint normal draws of the parameters, (n, parameter), and the last two years' states, (n, 2, state)."""
        within, between = self.mode.hessian.inverse_blocks()
        given_theta = np.block([[within[-2], between[-2].T], [between[-2], within[-1]]])
        states = rng.multivariate_normal(self.mode.states[-2:].ravel(), given_theta, n, method="cholesky")
        shift = rng.multivariate_normal(0 * self.mode.theta, self.covariance, n, method="cholesky")
        moved = np.einsum("tsp,np->nts", self._slopes[-2:], shift)
        return self.mode.theta + shift, states.reshape(n, 2, -1) + moved


def _distinct(model: Model, optima: list[Mode]) -> list[Mode]:
    """The best of each set of optima that give the same results."""
    kept: list[tuple[Mode, np.ndarray]] = []
    for mode in optima:
        n, f = model.numbers_and_f(mode.states, model.parameters.unpack(mode.theta))
        results = np.log([dynamics.ssb_t(n, f, model.biology, model.options)[-1], n[:, 0].mean()])
        if all(np.abs(results - other).max() > _SAME_RESULT for _, other in kept):
            kept.append((mode, results))
    return [mode for mode, _ in kept]


def can_use_states_of(new: Stock, old: Stock) -> bool:
    """``new`` has the ages and the curve of ``old``, and all its years or the first of them."""
    same_shape = np.array_equal(old.ages, new.ages) and np.array_equal(old.years[: len(new.years)], new.years)
    return same_shape and old.options.recruitment == new.options.recruitment


def _can_start_from(earlier: Fit, model: Model) -> bool:
    return (
        can_use_states_of(model.stock, earlier.stock)
        and earlier.model.parameters.names == model.parameters.names
    )


def fit_stock(
    stock: Stock,
    seed: int,
    progress: Progress = quiet,
    jitter_sd: float = 0.0,
    earlier: Fit | None = None,
    cores: int | None = 1,
) -> Fit:
    """The best optimum by the stock's method, with standard errors.

    ``jitter_sd`` moves every starting value at random. A refit starts from the ``earlier`` fit where it can.
    """
    model, rng = Model(stock), np.random.default_rng(seed)
    progress(wording.STEP_FITTING)
    with threadpool_limits(1):  # the arrays are small, so threads only get in each other's way
        if earlier is not None and earlier.converged and _can_start_from(earlier, model):
            with suppress(NoModeError):
                start = earlier.mode.theta, earlier.mode.states[: len(stock.years)]
                fit = _fit(model, *start, earlier.found, rng, cores, progress)
                if fit.converged:
                    return fit
        theta, states = (rng.normal(start, jitter_sd) for start in first_guess(model))
        try:
            return _fit(model, theta, states, None, rng, cores, progress)
        except NoModeError:
            raise FitError(wording.NO_FIT) from None


def _propagated(model: Model, theta: np.ndarray, states: np.ndarray) -> Fit:
    model, mode, is_settled = propagate(model, theta, states)
    return Fit(model, [mode], covariance_at(model, mode), settled=is_settled)


def _fit(
    model: Model,
    theta: np.ndarray,
    states: np.ndarray,
    earlier: Found | None,
    rng: np.random.Generator,
    cores: int | None,
    progress: Progress,
) -> Fit:
    if model.options.method == "ep":
        fit = _propagated(model, theta, states)
        if not fit.converged:
            with suppress(NoModeError):
                return _propagated(model, off_the_plateaus(model, fit.mode.theta), fit.mode.states)
        return fit
    found, suggested = descent_from(model, earlier) if earlier else first_descent(model, theta, states)
    found = search(model, found, suggested, rng, cores, progress)
    best, covariance = polished(model, found.optima[0])
    return Fit(model, _distinct(model, [best, *found.optima[1:]]), covariance, found=found)
