"""The search for the best optimum of Laplace's approximation.

Each year whose catch touches a bound adds to ln|H|, so the likelihood has a basin for each set of such years.
Starts come in rounds of a fixed size, so that the cores that share a round change nothing.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from tep_index.assessment import wording
from tep_index.assessment.fitting.laplace import Mode, NoModeError
from tep_index.assessment.fitting.optimise import (
    LIMIT,
    TOLERANCE_SD,
    covariance_at,
    descend,
    sd_away,
    usual_covariance,
)
from tep_index.assessment.model import Model
from tep_index.parallel import spread
from tep_index.result import Progress, counted

_MIDPOINT_SD = 0.1
_SOFTER = (8, 3.5, 1.5)  # times bound_sd
_ROUND = 4
_FROM_EARLIER = 3  # optima of an earlier fit, from which a refit starts
_SAME_SD = 0.7  # a descent this near a known optimum, and no better, is on its way there
_BETTER = 0.01  # in −ln L
_ROUGH = 2 * TOLERANCE_SD


class Start(NamedTuple):
    """``softer`` asks first for the optimum under bounds that many times softer."""

    theta: np.ndarray
    states: np.ndarray
    softer: float = 1.0


@dataclass(frozen=True)
class Found:
    """The optima, best first. ``wide`` is the covariance of a smooth fit, and ``local`` that within one basin."""

    optima: list[Mode]
    wide: np.ndarray
    local: np.ndarray

    def is_known(self, mode: Mode) -> bool:
        for known in self.optima:
            gap = mode.theta - known.theta
            if mode.nll > known.nll - 0.005 and gap @ np.linalg.solve(self.local, gap) < _SAME_SD**2:
                return True
        return False

    def with_optima(self, modes: Iterable[Mode | None]) -> "Found":
        found = self
        for mode in sorted(filter(None, modes), key=lambda mode: mode.nll):
            if not found.is_known(mode):
                found = replace(found, optima=sorted([*found.optima, mode], key=lambda mode: mode.nll))
        return found


def first_descent(model: Model, theta: np.ndarray, states: np.ndarray) -> tuple[Found, list[Start]]:
    """As the authors do it, by way of a fit to the middle of the bounds; and the starts that this fit suggests.

    That fit is smooth and has one optimum, so nothing after it depends on the starting values.
    """
    middle = replace(model.bounds, half_width=np.full(len(states), 1e-4), sd=_MIDPOINT_SD)
    smooth = model.with_catch_term(middle)
    soft, learnt = descend(smooth, theta, states, usual_covariance(model), 0.01)
    wide = covariance_at(smooth, soft)
    wide = wide if wide.diagonal().max() < LIMIT else learnt
    first, local = descend(model, soft.theta, soft.states, wide, 0.1)
    first, local = descend(model, first.theta, first.states, local, TOLERANCE_SD / 10)
    return Found([first], wide, local), [Start(soft.theta, soft.states, softer) for softer in _SOFTER]


def descent_from(model: Model, earlier: Found) -> tuple[Found, list[Start]]:
    """For a refit with the same parameters and the same first year; and the other starts that it suggests."""
    best, *others = [Start(mode.theta, mode.states[: len(model.stock.years)]) for mode in earlier.optima]
    first, local = descend(model, best.theta, best.states, earlier.wide, TOLERANCE_SD / 10)
    return Found([first], earlier.wide, local), [
        *others[: _FROM_EARLIER - 1],
        best._replace(softer=_SOFTER[1]),
    ]


def _optimum_from(model: Model, found: Found, start: Start) -> Mode | None:
    """None if it is known already or does not converge, as is usual."""
    theta, states, guess = start.theta, start.states, found.wide
    with suppress(NoModeError):
        if start.softer > 1:
            softer = model.with_catch_term(replace(model.bounds, sd=start.softer * model.bounds.sd))
            soft, _ = descend(softer, theta, states, guess, 0.1)
            theta, states = soft.theta, soft.states
        mode, guess = descend(model, theta, states, guess, _ROUGH, found.is_known)
        if not found.is_known(mode):
            mode, guess = descend(model, mode.theta, mode.states, guess, TOLERANCE_SD / 6, found.is_known)
        if not found.is_known(mode) and sd_away(mode, guess) < TOLERANCE_SD:
            return mode
    return None


def search(
    model: Model,
    found: Found,
    suggested: list[Start],
    rng: np.random.Generator,
    cores: int | None,
    progress: Progress,
) -> Found:
    """After the suggested starts, pairs of opposite random points one standard error from the best optimum so far."""
    patience, fruitless = model.options.search_starts, 0
    starts = suggested[:patience]
    while fruitless < patience:
        progress(counted(wording.STEP_SEARCHING, fruitless, patience))
        best = found.optima[0]
        size = min(_ROUND, patience - fruitless)
        shifts = np.clip(
            rng.multivariate_normal(0 * best.theta, found.wide, _ROUND // 2, method="cholesky"), -1.5, 1.5
        )
        starts += [Start(best.theta + sign * shift, best.states) for shift in shifts for sign in (1, -1)][
            :size
        ]
        found = found.with_optima(spread(partial(_optimum_from, model, found), starts, cores))
        fruitless = 0 if found.optima[0].nll < best.nll - _BETTER else fruitless + size
        starts = []
    return found
