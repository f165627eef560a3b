"""The likelihood of the censored catch-at-age model. A year's state is log N at each age, then log F."""

from copy import copy

import numpy as np

from tep_index.assessment import dynamics
from tep_index.assessment.catch_term import Bounds, Parabolas
from tep_index.assessment.fitting.sums import Sums
from tep_index.assessment.parameters import Parameters, Values
from tep_index.assessment.stock import Stock


def normal(x: np.ndarray, mean: np.ndarray, sd: np.ndarray) -> np.ndarray:
    """Minus the log density; 0 where x is missing."""
    return np.where(np.isnan(x), 0, 0.5 * ((x - mean) / sd) ** 2 + np.log(sd * np.sqrt(2 * np.pi)))


def continuation_logits(catch: np.ndarray) -> np.ndarray:
    """ln(catch at an age / catch at all older ages), for each age but the last."""
    is_older = np.tri(catch.shape[-1], catch.shape[-1] - 1, -1)
    return np.log(catch[..., :-1] / (catch @ is_older))


class Model:
    """Minus the log density of the data and the states. States are (year, state), and may have leading axes.

    ``fitting/expansion.py`` differentiates this model: a change here needs one there, and a test compares the two.
    """

    def __init__(self, stock: Stock, catch_term: Bounds | Parabolas | None = None) -> None:
        self.stock, self.options, self.biology = stock, stock.options, stock.biology
        self.parameters = Parameters(stock)
        self.bounds = Bounds.between(stock.lower_t, stock.upper_t, stock.options.bound_sd)
        self.catch_term = catch_term or self.bounds
        self.logits = continuation_logits(stock.catch_at_age)
        self.log_tep = np.log(stock.tep_trillions)
        self.own_index_variance = np.log1p(stock.tep_cv**2)
        self.sums = Sums(stock)

    def with_catch_term(self, catch_term: Bounds | Parabolas) -> "Model":
        """The same model with another likelihood of the total catch, as expectation propagation needs."""
        changed = copy(self)
        changed.catch_term = catch_term
        return changed

    def numbers_and_f(self, states: np.ndarray, values: Values) -> tuple[np.ndarray, np.ndarray]:
        """N (thousands) and F (per year) at age, from the states: F at age = F × selectivity."""
        level = np.exp(states)
        return level[..., :-1], level[..., -1:] * values.selectivity

    def expected(self, states: np.ndarray, values: Values) -> dict[str, np.ndarray]:
        """What each year's state predicts: the next state, ln catch (t), the logits of the ages, and ln TEP."""
        biology, options = self.biology, self.options
        n, f = self.numbers_and_f(states, values)
        ssb = dynamics.ssb_t(n, f, biology, options)
        recruits = dynamics.log_recruits(ssb, values.log_alpha, values.log_beta, options.recruitment)
        older = np.log(dynamics.survivors(n, f, biology.m))
        catch = dynamics.catch_at_age(n, f, biology.m)
        return {
            "next_state": np.concatenate([recruits[..., None], older, states[..., -1:]], -1),
            "log_catch": np.log(np.vecdot(catch, biology.catch_kg)),
            "logits": continuation_logits(catch),
            "log_tep": dynamics.log_tep_trillions(n, f, biology, values.log_q),
        }

    def index_sd(self, values: Values) -> np.ndarray:
        """The sd of ln TEP in each year: the estimated one, with the year's own CV if that is used."""
        return np.sqrt(values.index_sd**2 + self.own_index_variance)

    def nll(self, states: np.ndarray, values: Values) -> np.ndarray:
        """Minus the log density of the states and the data (2025/054, section 2.9.1 and Table S6). Its four parts::

            process    ln N and ln F are normal around what the year before predicts
            catch      ln catch lies between its bounds
            ages       the continuation-ratio logits of the catch at age are normal
            index      ln TEP is normal

        The first year's state has a flat prior, and the last year has no next one.
        """
        expected = self.expected(states, values)
        process = normal(states[..., 1:, :], expected["next_state"][..., :-1, :], values.state_sd)
        catch = self.catch_term.nll(expected["log_catch"])
        ages = normal(self.logits, expected["logits"], values.catch_sd)
        index = normal(self.log_tep, expected["log_tep"], self.index_sd(values))
        return process.sum((-2, -1)) + catch.sum(-1) + ages.sum((-2, -1)) + index.sum(-1)
