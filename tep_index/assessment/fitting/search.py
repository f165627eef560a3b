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
from tep_index.assessment.catch_term import Bounds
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
_TOUCH_SD = 3.5  # a catch this near a bound, in bound_sd, adds to ln|H|
_FREED, _PINNED = 5, 3  # years
_REACH_SD = np.array([[0.5], [1.0]])  # of the random starts of a round, each with its opposite
_ROUND = 2 * len(_REACH_SD)
_FROM_EARLIER = 3  # optima of an earlier fit, from which a refit starts
_SAME_SD = 0.7  # a descent this near a known optimum, and no better, is on its way there
_BETTER = 0.01  # in −ln L
_ROUGH = 2 * TOLERANCE_SD


class Start(NamedTuple):
    """With ``first_under``, the descent goes by way of the optimum under those other bounds."""

    theta: np.ndarray
    states: np.ndarray
    first_under: Bounds | None = None
    is_near: bool = False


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


def _softer(model: Model, times: float) -> Bounds:
    return replace(model.bounds, sd=times * model.bounds.sd)


def _next_basins(model: Model, mode: Mode) -> list[Start]:
    """Neighbouring optima differ by one year. So free each catch that barely touches, and pin each that nearly does."""
    bounds, sd = model.bounds, model.options.bound_sd
    off_middle = model.expected(mode.states, model.parameters.unpack(mode.theta))["log_catch"] - bounds.middle
    inside_sd = (bounds.half_width - np.abs(off_middle)) / sd
    by_room = np.argsort(inside_sd, kind="stable")
    touching, free = by_room[inside_sd[by_room] < _TOUCH_SD], by_room[inside_sd[by_room] >= _TOUCH_SD]
    starts = []
    for year in [*touching[-_FREED:], *free[:_PINNED]]:
        middle, half_width = bounds.middle.copy(), bounds.half_width.copy()
        if year in touching:
            half_width[year] += 0.5
        else:
            middle[year] += np.sign(off_middle[year]) * (half_width[year] - 1.5 * sd)
            half_width[year] = 0.01 * sd
        starts.append(
            Start(mode.theta, mode.states, replace(bounds, middle=middle, half_width=half_width), True)
        )
    return starts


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
    return Found([first], wide, local), [
        Start(soft.theta, soft.states, _softer(model, times)) for times in _SOFTER
    ]


def descent_from(model: Model, earlier: Found) -> tuple[Found, list[Start]]:
    """For a refit with the same parameters and the same first year; and the other starts that it suggests."""
    best, *others = [Start(mode.theta, mode.states[: len(model.stock.years)]) for mode in earlier.optima]
    first, local = descend(model, best.theta, best.states, earlier.wide, TOLERANCE_SD / 10)
    return Found([first], earlier.wide, local), [
        *others[: _FROM_EARLIER - 1],
        best._replace(first_under=_softer(model, _SOFTER[1])),
    ]


def _optimum_from(model: Model, found: Found, start: Start) -> Mode | None:
    """None if it is known already or does not converge, as is usual."""
    theta, states, guess = start.theta, start.states, found.wide
    with suppress(NoModeError):
        if start.first_under is not None:
            other = model.with_catch_term(start.first_under)
            soft, _ = descend(other, theta, states, found.local if start.is_near else guess, 0.1)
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
    """After the suggested starts: the basins next to the best optimum so far, and random points around it."""
    patience, fruitless = model.options.search_starts, 0
    found = found.with_optima(spread(partial(_optimum_from, model, found), suggested[:patience], cores))
    while fruitless < patience:
        progress(counted(wording.STEP_SEARCHING, fruitless, patience))
        best, size = found.optima[0], min(_ROUND, patience - fruitless)
        draws = rng.multivariate_normal(0 * best.theta, found.wide, len(_REACH_SD), method="cholesky")
        shifts = _REACH_SD * np.clip(draws, -1.5, 1.5)
        starts = [Start(best.theta + sign * shift, best.states) for shift in shifts for sign in (1, -1)][
            :size
        ]
        if fruitless == 0:
            starts += _next_basins(model, best)
        found = found.with_optima(spread(partial(_optimum_from, model, found), starts, cores))
        fruitless = 0 if found.optima[0].nll < best.nll - _BETTER else fruitless + size
    return found
