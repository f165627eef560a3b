"""A quick fit by expectation propagation, to data or settings near those of an earlier fit.

It serves to size a change, so it stops sooner than a full fit and has no standard errors.
"""

import numpy as np

from tep_index.assessment.catch_term import Parabolas
from tep_index.assessment.fitting.fit import Fit, can_use_states_of
from tep_index.assessment.fitting.laplace import Mode, NoModeError, laplace
from tep_index.assessment.fitting.optimise import descend, first_guess, sd_away, usual_covariance
from tep_index.assessment.fitting.propagation import settled
from tep_index.assessment.model import Model
from tep_index.assessment.stock import Stock

_NEAR_SD = 0.03  # of the optimum, and of each year's ln catch
_MAX_ROUNDS = 8
_WIDEST_SD = 1.0  # a first step along a parameter that is hardly determined would go too far


def nearby_optimum(stock: Stock, earlier: Fit) -> tuple[Model, Mode] | None:
    """None if the ``earlier`` fit is no guide to this one, which then needs a full fit."""
    parabolas, n_years = earlier.model.catch_term, len(stock.years)
    if not (isinstance(parabolas, Parabolas) and can_use_states_of(stock, earlier.stock)):
        return None
    model = Model(stock)
    theta, covariance = _carried_over(earlier, model)
    shape = (values[:n_years] for values in (parabolas.precision, parabolas.pull, parabolas.offset))
    model, states = (
        model.with_catch_term(Parabolas(model.bounds.middle, *shape)),
        earlier.mode.states[:n_years],
    )
    try:
        for _ in range(_MAX_ROUNDS):
            mode, covariance = descend(model, theta, states, covariance, _NEAR_SD)
            model, states, has_settled = settled(model, mode.theta, mode.states, _NEAR_SD)
            theta, mode = mode.theta, laplace(model, mode.theta, states)
            if has_settled and sd_away(mode, covariance) < 2 * _NEAR_SD:
                return model, mode
    except NoModeError:
        pass
    return None


def _carried_over(earlier: Fit, model: Model) -> tuple[np.ndarray, np.ndarray]:
    """The earlier estimates and their covariance, for the parameters that both models have."""
    theta, covariance = first_guess(model)[0], usual_covariance(model)
    old_names, old_sd = earlier.model.parameters.names, np.sqrt(earlier.covariance.diagonal())
    new = [at for at, name in enumerate(model.parameters.names) if name in old_names]
    old = [old_names.index(model.parameters.names[at]) for at in new]
    narrowed = np.minimum(_WIDEST_SD / old_sd[old], 1)
    theta[new] = earlier.mode.theta[old]
    covariance[np.ix_(new, new)] = earlier.covariance[np.ix_(old, old)] * np.outer(narrowed, narrowed)
    return theta, (covariance + covariance.T) / 2
