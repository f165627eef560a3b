"""Stocks simulated from the stock model itself, to test the fit against a known truth."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from tep_index.assessment.model import Model
from tep_index.assessment.stock import Stock

_PLAUSIBLE_F = 0.02, 3.0


def simulate_stock(
    model: Model, theta: np.ndarray, first_state: np.ndarray, rng: np.random.Generator
) -> tuple[Stock, np.ndarray]:
    """New data in the place of the model's, and the true states.

    The bounds keep their widths, with the true catch anywhere between them. A walk of F that leaves the plausible
    range is drawn again.
    """
    values, stock = model.parameters.unpack(theta), model.stock
    while True:
        noise = rng.normal(0, values.state_sd, (len(stock.years) - 1, len(first_state)))
        f = np.exp(first_state[-1] + noise[:, -1].cumsum())
        if _PLAUSIBLE_F[0] < f.min() and f.max() < _PLAUSIBLE_F[1]:
            break
    states = np.tile(first_state, (len(stock.years), 1))
    for year, error in enumerate(noise):
        states[year + 1] = model.expected(states, values)["next_state"][year] + error

    expected, width = model.expected(states, values), 2 * model.bounds.half_width
    logits = rng.normal(expected["logits"], values.catch_sd)
    older = np.cumprod(np.column_stack([np.ones(len(logits)), expit(-logits)]), 1)
    lower_t = np.exp(expected["log_catch"] - rng.uniform(0, width))
    tep = np.exp(rng.normal(expected["log_tep"], model.index_sd(values)))
    simulated = replace(
        stock,
        catch_at_age=-np.diff(older, append=0),
        lower_t=lower_t,
        upper_t=lower_t * np.exp(width),
        tep_trillions=np.where(np.isnan(stock.tep_trillions), np.nan, tep),
    )
    return simulated, states
