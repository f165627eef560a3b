"""What a fit says, as tables. Intervals are 95% and normal on the log scale."""

from typing import Any

import numpy as np
import pandas as pd
import torch
from scipy.special import ndtr
from torch import Tensor

from tep_index.assessment import dynamics
from tep_index.assessment.fitting.fit import Fit
from tep_index.assessment.fitting.laplace import Mode
from tep_index.assessment.model import Model
from tep_index.assessment.parameters import Values
from tep_index.assessment.reference import reference_points
from tep_index.settings.stock import Reference

Z95 = 1.959964
PUBLISHED = ["lrp_t", "ssb_january_t", "ssb_june_t", "recruits_thousands", "f", "ssb_over_lrp"]


def _series(model: Model, states: Tensor, p: Values, options: Reference) -> dict[str, Tensor]:
    n, f = model.numbers_and_f(states, p)
    lrp = reference_points(model, states, p, options)["lrp_t"].expand(len(n))
    return {
        "lrp_t": lrp,
        "ssb_january_t": dynamics.ssb_t(n, f, model.biology, model.options, "january"),
        "ssb_june_t": dynamics.ssb_t(n, f, model.biology, model.options, "june"),
        "recruits_thousands": n[:, 0],
        "f": states[:, -1].exp(),
        "ssb_over_lrp": dynamics.ssb_t(n, f, model.biology, model.options) / lrp,
        "catch_t": model.expected(states, p)["log_catch"].exp(),
    }


def point_series(model: Model, mode: Mode, options: Reference) -> pd.DataFrame:
    """The yearly series at one optimum, without intervals."""
    series = _series(
        model, torch.tensor(mode.states), model.parameters.unpack(torch.tensor(mode.theta)), options
    )
    return pd.DataFrame(
        {"year": model.stock.years} | {name: values.numpy() for name, values in series.items()}
    )


def summary(fit: Fit, options: Reference) -> pd.DataFrame:
    """The yearly series with intervals and log standard errors, the zone, and the chance of being above the LRP."""
    table = point_series(fit.model, fit.mode, options)
    names = table.columns[1:]
    _, se = fit.estimate(lambda u, p: torch.cat(list(_series(fit.model, u, p, options).values())).log())
    for name, log_se in zip(names, se.reshape(len(names), -1), strict=True):
        table[f"{name}_lower"], table[f"{name}_upper"] = (
            table[name] * np.exp(z * log_se) for z in (-Z95, Z95)
        )
        table[f"{name}_log_se"] = log_se
    ratio, upper = table.ssb_over_lrp, options.upper_fraction / options.lrp_fraction
    return table.assign(
        p_above_lrp=ndtr(np.log(ratio) / table.ssb_over_lrp_log_se),
        zone=np.select([ratio < 1, ratio < upper], ["critical", "cautious"], "healthy"),
    )


def references(fit: Fit, options: Reference, last: pd.Series) -> pd.DataFrame:
    """The reference points, then the last year's standing."""

    def points(states: Tensor, p: Values) -> dict[str, Tensor]:
        return reference_points(fit.model, states, p, options)

    log_value, se = fit.estimate(lambda u, p: torch.stack(list(points(u, p).values())).log())
    names = points(torch.tensor(fit.mode.states), fit.values)
    rows = list(zip(names, *(np.exp(log_value + z * se) for z in (0, -Z95, Z95)), strict=True))
    rows += [("ssb_over_lrp", last.ssb_over_lrp, last.ssb_over_lrp_lower, last.ssb_over_lrp_upper)]
    rows += [("p_above_lrp", last.p_above_lrp, np.nan, np.nan)]
    return pd.DataFrame(rows, columns=["name", "value", "lower", "upper"])


def parameters(fit: Fit) -> pd.DataFrame:
    sd = np.sqrt(fit.covariance.diagonal())
    return pd.DataFrame({"parameter": fit.model.parameters.names, "estimate": fit.mode.theta, "sd": sd})


def at_age(fit: Fit) -> pd.DataFrame:
    n, f = fit.model.numbers_and_f(torch.tensor(fit.mode.states), fit.values)
    rows = pd.MultiIndex.from_product([fit.stock.years, fit.stock.ages], names=["year", "age"])
    return pd.DataFrame({"numbers_thousands": n.numpy().ravel(), "f": f.numpy().ravel()}, rows).reset_index()


def residuals(fit: Fit) -> pd.DataFrame:
    """(observed − expected) / sd at the estimated states, on the log or logit scale that the model uses."""
    model, stock, p, states = fit.model, fit.stock, fit.values, torch.tensor(fit.mode.states)
    expected, years, no_age = model.expected(states, p), stock.years, [None]
    parts: dict[str, tuple] = {
        "index": (years, no_age, model.log_tep, expected["log_tep"], model.index_sd(p)),
        "catch_at_age": (years, stock.ages[:-1], model.logits, expected["logits"], p.catch_sd),
        "numbers": (
            years[1:],
            stock.ages,
            states[1:, :-1],
            expected["next_state"][:-1, :-1],
            p.state_sd[:-1],
        ),
        "f": (years[1:], no_age, states[1:, -1], states[:-1, -1], p.state_sd[-1]),
    }
    tables = [
        pd.DataFrame(
            {
                "series": name,
                "year": np.repeat(when, len(ages)),
                "age": pd.array(np.tile(ages, len(when)), "Int64"),
                "observed": observed.numpy().ravel(),
                "expected": mean.numpy().ravel(),
                "residual": ((observed - mean) / sd).numpy().ravel(),
            }
        )
        for name, (when, ages, observed, mean, sd) in parts.items()
    ]
    return pd.concat(tables).dropna(subset="observed", ignore_index=True)


def optima(fit: Fit, options: Reference) -> pd.DataFrame:
    """Each optimum found, with its last year. A rival is one whose −ln L is close to the best."""
    last = [point_series(fit.model, mode, options).iloc[-1][PUBLISHED] for mode in fit.optima]
    table = pd.DataFrame(last).reset_index(drop=True)
    table.insert(0, "nll", [mode.nll for mode in fit.optima])
    return table.assign(rival=fit.is_rival)


def stacked(tables: dict[Any, pd.DataFrame], *keys: str) -> pd.DataFrame:
    """The tables one under another, with their keys as the first columns."""
    return pd.concat(tables, names=[*keys, None]).reset_index(list(keys)).reset_index(drop=True)
