"""What a fit says, as tables. Intervals are 95% and normal on the log scale."""

from collections.abc import Hashable, Mapping
from typing import TypeVar

import numpy as np
import pandas as pd
from scipy.special import ndtr

from tep_index.assessment import dynamics
from tep_index.assessment.fitting.fit import Fit
from tep_index.assessment.fitting.laplace import Mode
from tep_index.assessment.model import Model
from tep_index.assessment.parameters import Values
from tep_index.assessment.reference import reference_points
from tep_index.settings.stock import Reference

Key = TypeVar("Key", bound=Hashable)
Z95 = 1.959964
PUBLISHED = ["lrp_t", "ssb_january_t", "ssb_june_t", "recruits_thousands", "f", "ssb_over_lrp"]


def _series(model: Model, states: np.ndarray, values: Values, options: Reference) -> dict[str, np.ndarray]:
    n, f = model.numbers_and_f(states, values)
    ssb_t = {time: dynamics.ssb_t(n, f, model.biology, model.options, time) for time in ("january", "june")}
    lrp_t = reference_points(model, states, values, options)["lrp_t"][..., None]
    return {
        "lrp_t": lrp_t * np.ones(len(model.stock.years)),
        "ssb_january_t": ssb_t["january"],
        "ssb_june_t": ssb_t["june"],
        "recruits_thousands": n[..., 0],
        "f": np.exp(states[..., -1]),
        "ssb_over_lrp": ssb_t[model.options.ssb_time] / lrp_t,
        "catch_t": np.vecdot(dynamics.catch_at_age(n, f, model.biology.m), model.biology.catch_kg),
    }


def _logs(quantities: dict[str, np.ndarray]) -> np.ndarray:
    """Side by side, as the vector that ``Fit.estimate`` takes."""
    return np.log(np.column_stack(list(quantities.values())))


def point_series(model: Model, mode: Mode, options: Reference) -> pd.DataFrame:
    """The yearly series at one optimum, without intervals."""
    series = _series(model, mode.states, model.parameters.unpack(mode.theta), options)
    return pd.DataFrame({"year": model.stock.years, **series})


def zone_limits(options: Reference) -> dict[str, tuple[float, float]]:
    """The SSB / LRP at which each zone begins and ends."""
    upper = options.upper_fraction / options.lrp_fraction
    return {"critical": (-np.inf, 1), "cautious": (1, upper), "healthy": (upper, np.inf)}


def zone_of(ssb_over_lrp: pd.Series | float, options: Reference) -> np.ndarray:
    lower, upper = zone_limits(options)["cautious"]
    return np.select([ssb_over_lrp < lower, ssb_over_lrp < upper], ["critical", "cautious"], "healthy")


def summary(fit: Fit, options: Reference) -> pd.DataFrame:
    """The yearly series with intervals and log standard errors, the zone, and the chance of being above the LRP."""
    table = point_series(fit.model, fit.mode, options)
    names = table.columns[1:]
    _, errors = fit.estimate(lambda states, values: _logs(_series(fit.model, states, values, options)))
    for name, log_se in zip(names, errors.reshape(len(names), -1), strict=True):
        table[f"{name}_lower"] = table[name] * np.exp(-Z95 * log_se)
        table[f"{name}_upper"] = table[name] * np.exp(Z95 * log_se)
        table[f"{name}_log_se"] = log_se
    ratio = table.ssb_over_lrp
    return table.assign(
        p_above_lrp=ndtr(np.log(ratio) / table.ssb_over_lrp_log_se),
        zone=zone_of(ratio, options),
    )


def references(fit: Fit, options: Reference, last: pd.Series) -> pd.DataFrame:
    """The reference points, then the last year's standing."""
    points = reference_points(fit.model, fit.mode.states, fit.values, options)
    _, errors = fit.estimate(
        lambda states, values: _logs(reference_points(fit.model, states, values, options))
    )
    rows = []
    for (name, value), log_se in zip(points.items(), errors, strict=True):
        rows.append((name, float(value), value * np.exp(-Z95 * log_se), value * np.exp(Z95 * log_se)))
    rows.append(("ssb_over_lrp", last.ssb_over_lrp, last.ssb_over_lrp_lower, last.ssb_over_lrp_upper))
    rows.append(("p_above_lrp", last.p_above_lrp, np.nan, np.nan))
    return pd.DataFrame(rows, columns=["name", "value", "lower", "upper"])


def parameters(fit: Fit) -> pd.DataFrame:
    sd = np.sqrt(fit.covariance.diagonal())
    return pd.DataFrame({"parameter": fit.model.parameters.names, "estimate": fit.mode.theta, "sd": sd})


def at_age(fit: Fit) -> pd.DataFrame:
    n, f = fit.model.numbers_and_f(fit.mode.states, fit.values)
    rows = pd.MultiIndex.from_product([fit.stock.years, fit.stock.ages], names=["year", "age"])
    return pd.DataFrame({"numbers_thousands": n.ravel(), "f": f.ravel()}, rows).reset_index()


def optima(fit: Fit, options: Reference) -> pd.DataFrame:
    """Each optimum found, with its last year. A rival is one whose −ln L is close to the best."""
    last = [point_series(fit.model, mode, options).iloc[-1][PUBLISHED] for mode in fit.optima]
    table = pd.DataFrame(last).reset_index(drop=True)
    table.insert(0, "nll", [mode.nll for mode in fit.optima])
    return table.assign(rival=fit.is_rival, optimum=table.index, chosen=table.index == fit.chosen)


def stacked(tables: Mapping[Key, pd.DataFrame], *keys: str) -> pd.DataFrame:
    """The tables one under another, with their keys as the first columns."""
    return pd.concat(tables, names=[*keys, None]).reset_index(list(keys)).reset_index(drop=True)


def vague_parameters(fit: Fit) -> pd.Series:
    """Those whose standard error, on a log or logit scale, is over a factor of 20."""
    table = parameters(fit)
    return table.parameter[table.sd > 3]
