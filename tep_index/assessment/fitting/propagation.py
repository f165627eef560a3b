"""Expectation propagation (EP) for the catch bounds.

Laplace's method sees no curvature from a catch that lies between its bounds, and a great deal from one that touches
them. EP replaces each year's bounds by the parabola in ln catch that gives the same mean and variance as they do,
given everything else. The parabolas and the parameters are fitted in turn until neither moves.
"""

import numpy as np

from tep_index.assessment.catch_term import Bounds, Parabolas
from tep_index.assessment.fitting.banded import BlockBanded
from tep_index.assessment.fitting.expansion import Expansion
from tep_index.assessment.fitting.laplace import Mode, laplace, mode_of_states
from tep_index.assessment.fitting.optimise import TOLERANCE_SD, descend, usual_covariance
from tep_index.assessment.model import Model

_MAX_ROUNDS, _MAX_SWEEPS = 60, 30
_SETTLED_SD = 1e-3  # of a year's ln catch
_SETTLED_GAIN = 2e-6  # in ln L, from refitting the parameters: a step of 0.002 standard errors
_DAMPING = 0.75  # all years are updated at once, so each goes only this share of the way


def _uniform(bounds: Bounds) -> Parabolas:
    """To start with: the mean and variance of a catch that could be anywhere between its bounds."""
    zero = np.zeros_like(bounds.middle)
    return Parabolas(bounds.middle, 1 / (bounds.half_width**2 / 3 + bounds.sd**2), zero, zero)


def _matched(bounds: Bounds, old: Parabolas, at: Expansion, hessian: BlockBanded) -> tuple[Parabolas, float]:
    """The new parabolas, and how far the old ones were from matching, in standard deviations."""
    slopes = at.error_slopes[:, at.sums.catch]
    variance = np.einsum("ts,tsr,tr->t", slopes, hessian.inverse_blocks()[0], slopes)
    mean = at.log_catch - bounds.middle
    # What the rest of the model says of each catch, without that year's parabola.
    rest_variance = 1 / np.maximum(1 / variance - old.precision, 1e-4)
    rest_mean = rest_variance * (mean / variance - old.pull)
    bounds_nll, wanted_mean, wanted_variance = bounds.updating(bounds.middle + rest_mean, rest_variance)
    wanted_mean = wanted_mean - bounds.middle
    mismatch = np.abs(wanted_mean - mean) / np.sqrt(variance) + np.abs(np.log(wanted_variance / variance)) / 2

    precision = old.precision + _DAMPING * (
        np.maximum(1 / wanted_variance - 1 / rest_variance, 0) - old.precision
    )
    pull = old.pull + _DAMPING * (wanted_mean / wanted_variance - rest_mean / rest_variance - old.pull)
    # The offset makes the parabola as likely as the bounds, so that −ln L can be compared between models.
    widening = 1 + precision * rest_variance
    exponent = (2 * pull * rest_mean + pull**2 * rest_variance - precision * rest_mean**2) / (2 * widening)
    offset = bounds_nll + exponent - np.log(widening) / 2
    return Parabolas(bounds.middle, precision, pull, offset), float(mismatch.max())


def settled(
    model: Model, theta: np.ndarray, states: np.ndarray, within_sd: float = _SETTLED_SD
) -> tuple[Model, np.ndarray, bool]:
    """The model whose parabolas match at ``theta``, its states, and whether they did settle."""
    for _ in range(_MAX_SWEEPS):
        assert isinstance(model.catch_term, Parabolas)
        at, hessian = mode_of_states(model, theta, states)
        parabolas, mismatch = _matched(model.bounds, model.catch_term, at, hessian)
        model, states = model.with_catch_term(parabolas), at.states
        if mismatch < within_sd:
            return model, states, True
    return model, states, False


def propagate(model: Model, theta: np.ndarray, states: np.ndarray) -> tuple[Model, Mode, bool]:
    """The model with its final parabolas, its optimum, and whether the rounds settled."""
    model = model.with_catch_term(_uniform(model.bounds))
    mode, covariance = descend(model, theta, states, usual_covariance(model), 0.1)
    for _ in range(_MAX_ROUNDS):
        model, states, matched = settled(model, mode.theta, mode.states)
        before = laplace(model, mode.theta, states)
        mode, covariance = descend(model, before.theta, before.states, covariance, TOLERANCE_SD / 30)
        if matched and before.nll - mode.nll < _SETTLED_GAIN:
            return model, mode, True
    return model, mode, False
