"""The likelihood of the censored catch-at-age model. A year's state is log N at each age, then log F."""

import math

import numpy as np
import torch
from torch import Tensor
from torch.special import log_ndtr

from tep_index.assessment import dynamics
from tep_index.assessment.parameters import Parameters, Values
from tep_index.assessment.stock import Biology, Stock


def normal(x: Tensor, mean: Tensor, sd: Tensor) -> Tensor:
    """Minus the log density."""
    return 0.5 * ((x - mean) / sd).square() + (sd.log() + 0.5 * math.log(2 * math.pi))


def censored(x: Tensor, lower: Tensor, upper: Tensor, sd: float) -> Tensor:
    """−ln[Φ((upper − x) / sd) − Φ((lower − x) / sd)], in a form that keeps its digits far outside the bounds."""
    offset, half_width = (x - (lower + upper) / 2) / sd, ((upper - lower) / 2 / sd).clamp_min(1e-3)
    distance = offset * torch.where(offset < 0, -1.0, 1.0)
    near, far = log_ndtr(half_width - distance), log_ndtr(-half_width - distance)
    return -near - torch.log1p(-(far - near).exp())


def continuation_logits(catch: Tensor) -> Tensor:
    """ln(catch at an age / catch at all older ages), for each age but the last."""
    older = torch.ones(catch.shape[-1], catch.shape[-1], dtype=catch.dtype).tril(-1)[:, :-1]
    return (catch[..., :-1] / (catch @ older)).log()


class Model:
    """Minus the log density of data and states, a term per year. States may have leading axes."""

    def __init__(self, stock: Stock) -> None:
        self.stock, self.options, self.parameters = stock, stock.options, Parameters(stock)
        self.biology = Biology(**{name: torch.tensor(v) for name, v in vars(stock.biology).items()})  # type: ignore[arg-type]
        self.bounds = torch.tensor(stock.lower_t).log(), torch.tensor(stock.upper_t).log()
        self.logits = continuation_logits(torch.tensor(stock.catch_at_age))
        self.log_tep = torch.tensor(stock.tep_trillions).log()
        self.own_index_variance = torch.tensor(np.log1p(stock.tep_cv**2))
        self.has_next = torch.arange(len(stock.years)) < len(stock.years) - 1

    def numbers_and_f(self, state: Tensor, p: Values) -> tuple[Tensor, Tensor]:
        level = state.exp()
        return level[..., :-1], level[..., -1:] * p.selectivity

    def expected(self, state: Tensor, p: Values) -> dict[str, Tensor]:
        """What each year's state predicts."""
        biology, options = self.biology, self.options
        n, f = self.numbers_and_f(state, p)
        ssb = dynamics.ssb_t(n, f, biology, options)
        recruits = dynamics.log_recruits(ssb, p.log_alpha, p.log_beta, options.recruitment)
        catch = dynamics.catch_at_age(n, f, biology.m)
        return {
            "next_state": torch.cat(
                [recruits[..., None], dynamics.survivors(n, f, biology.m).log(), state[..., -1:]], -1
            ),
            "log_catch": (catch * biology.catch_kg).sum(-1).log(),
            "logits": continuation_logits(catch),
            "log_tep": dynamics.log_tep_trillions(n, f, biology, options, p.log_q),
        }

    def index_sd(self, p: Values) -> Tensor:
        return (p.index_sd**2 + self.own_index_variance).sqrt()

    def terms(self, state: Tensor, next_state: Tensor, theta: Tensor) -> Tensor:
        """The first year's state has a flat prior, and the last year has no next one."""
        p = self.parameters.unpack(theta)
        expected = self.expected(state, p)
        process = normal(next_state, expected["next_state"], p.state_sd).sum(-1) * self.has_next
        catch = censored(expected["log_catch"], *self.bounds, self.options.bound_sd)
        ages = (
            normal(self.logits.nan_to_num(), expected["logits"], p.catch_sd).sum(-1)
            * self.logits[:, 0].isfinite()
        )
        index = (
            normal(self.log_tep.nan_to_num(), expected["log_tep"], self.index_sd(p)) * self.log_tep.isfinite()
        )
        return process + catch + ages + index

    def process_precision(self, theta: Tensor) -> Tensor:
        """The second derivative of a term in its next state, which is diagonal and constant."""
        return self.parameters.unpack(theta).state_sd ** -2
