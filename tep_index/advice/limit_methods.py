"""Candidate limit reference points. Each method takes a series by year, with ``biomass`` and ``recruits``."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import lambertw

from tep_index.advice import wording
from tep_index.advice.productive import productive_period
from tep_index.locale import Text
from tep_index.settings.advice import Limits

_MIN_PAIRS = 5
_REACH = 100.0  # how far outside the biomasses seen a half-saturation point is looked for


class Limit(NamedTuple):
    """A value and what it rests on; or NaN, and why there is none."""

    value: float
    basis: Text
    curve: Callable[[np.ndarray], np.ndarray] | None = None


def pairs(series: pd.DataFrame, options: Limits) -> pd.DataFrame:
    """Each year's biomass with the recruits that it produced."""
    later = series.recruits.reindex(series.index + options.recruit_age).to_numpy()
    return series.assign(recruits=later).dropna()


def _lowest(biomass: pd.Series, found: Text, none: Text, **fields: object) -> Limit:
    if biomass.empty:
        return Limit(np.nan, none.format(**fields))
    return Limit(biomass.min(), found.format(year=biomass.idxmin(), **fields))


def b_loss(series: pd.DataFrame, options: Limits) -> Limit:
    return _lowest(series.biomass.dropna(), wording.LOWEST_SEEN, wording.NO_VALUE)


def _recovery(series: pd.DataFrame, start_under: float, level: float, name: Text, options: Limits) -> Limit:
    """The lowest value, under ``start_under``, after which the series reaches ``level``."""
    biomass, years = series.biomass.dropna(), options.recovery_years
    highest_later = [biomass.loc[year + 1 : year + (years or 10_000)].max() for year in biomass.index]
    if years:
        name = wording.WITHIN_YEARS.format(name=name, years=years)
    found = wording.RECOVERED_FROM
    none = wording.NEVER_RECOVERED
    return _lowest(
        biomass[(biomass < start_under) & (np.array(highest_later) >= level)], found, none, name=name
    )


def b_recover(series: pd.DataFrame, options: Limits) -> Limit:
    """Recovery is a return from a depleted state to the level of the productive period."""
    if options.recovery_quantile:
        level = series.biomass.quantile(options.recovery_quantile)
        return _recovery(
            series, level, level, wording.ITS_QUANTILE.format(q=options.recovery_quantile), options
        )
    if (period := productive_period(series.biomass, options)) is None:
        return Limit(np.nan, wording.NO_PERIOD)
    name = wording.LEVEL_OF_PERIOD.format(first=period.first, last=period.last)
    return _recovery(series, options.depleted_fraction * period.level, period.level, name, options)


def b_min(series: pd.DataFrame, options: Limits) -> Limit:
    """The lowest biomass that gave good recruitment or, without recruits, that recovered to the mean."""
    if series.recruits.isna().all():
        return _recovery(series, series.biomass.mean(), series.biomass.mean(), wording.ITS_MEAN, options)
    paired, quantile = pairs(series, options), options.good_recruitment_quantile
    good = paired.biomass[paired.recruits >= paired.recruits.quantile(quantile)]
    return _lowest(good, wording.GOOD_RECRUITS, wording.FEW_PAIRS, q=quantile)


def _of_productive_period(series: pd.DataFrame, options: Limits, fraction: float) -> Limit:
    if (period := productive_period(series.biomass, options)) is None:
        return Limit(np.nan, wording.NO_PERIOD)
    statistic = wording.MEDIAN if options.productive_statistic == "median" else wording.MEAN
    basis = wording.SHARE_OF_PERIOD.format(
        fraction=fraction, statistic=statistic, first=period.first, last=period.last
    )
    return Limit(fraction * period.level, basis)


def b0_proxy(series: pd.DataFrame, options: Limits) -> Limit:
    return _of_productive_period(series, options, options.b0_fraction)


def bmsy_proxy(series: pd.DataFrame, options: Limits) -> Limit:
    return _of_productive_period(series, options, options.bmsy_fraction)


def _positive_pairs(series: pd.DataFrame, options: Limits) -> tuple[np.ndarray, np.ndarray] | None:
    paired = pairs(series, options).query("biomass > 0 and recruits > 0")
    if paired.biomass.nunique() < _MIN_PAIRS:
        return None
    return paired.biomass.to_numpy(), np.log(paired.recruits / paired.biomass).to_numpy()


def _on_curve(value: float, top: float, biomass: np.ndarray, options: Limits) -> Text:
    basis = wording.ON_CURVE.format(n=len(biomass), fraction=options.rmax_fraction)
    return (
        basis
        if biomass.min() <= value and max(value, top) <= biomass.max()
        else wording.BEYOND_THE_DATA.format(basis=basis)
    )


def beverton_holt(series: pd.DataFrame, options: Limits) -> Limit:
    """R = α B / (1 + B / K), with lognormal errors. It gives the share p of its maximum at K p / (1 − p)."""
    if (data := _positive_pairs(series, options)) is None:
        return Limit(np.nan, wording.FEW_PAIRS)
    biomass, log_rate = data

    def log_alpha(log_k: float) -> np.ndarray:
        return log_rate + np.log1p(biomass / np.exp(log_k))

    grid = np.linspace(np.log(biomass.min() / _REACH), np.log(biomass.max() * _REACH), 60)
    best = int(np.argmin([log_alpha(log_k).var() for log_k in grid]))
    if best in (0, len(grid) - 1):
        return Limit(np.nan, wording.NO_CEILING if best else wording.NO_FALL)
    bounds = grid[best - 1], grid[best + 1]
    log_k = minimize_scalar(
        lambda x: log_alpha(x).var(), bounds=bounds, method="bounded", options={"xatol": 1e-9}
    ).x
    k, alpha = np.exp(log_k), np.exp(log_alpha(log_k).mean())
    value = k * options.rmax_fraction / (1 - options.rmax_fraction)
    return Limit(value, _on_curve(value, k, biomass, options), lambda b: alpha * b / (1 + b / k))


def ricker(series: pd.DataFrame, options: Limits) -> Limit:
    """R = α B exp(−B / K), with lognormal errors. It peaks at K, and gives the share p at −K W(−p / e)."""
    if (data := _positive_pairs(series, options)) is None:
        return Limit(np.nan, wording.FEW_PAIRS)
    biomass, log_rate = data
    slope, log_alpha = np.polyfit(biomass / biomass.max(), log_rate, 1)
    if slope > -1 / _REACH:
        return Limit(np.nan, wording.NO_CEILING)
    k = -biomass.max() / slope
    value = -k * lambertw(-options.rmax_fraction / np.e).real
    return Limit(value, _on_curve(value, k, biomass, options), lambda b: b * np.exp(log_alpha - b / k))


# Each method, with the settings whose other values are tried in its sensitivity.
_PERIOD: dict[str, list] = {"productive_length": [3, 6, 10, 15], "productive_statistic": ["median", "mean"]}
_CURVE = {"rmax_fraction": [0.4, 0.5, 0.6]}
METHODS: dict[str, tuple[Callable[[pd.DataFrame, Limits], Limit], dict[str, list]]] = {
    "b_loss": (b_loss, {}),
    "b_recover": (b_recover, {"recovery_years": [5, 10, 20], **_PERIOD}),
    "b_min": (b_min, {"good_recruitment_quantile": [0.5, 0.7, 0.8, 0.9], "recovery_years": [5, 10, 20]}),
    "b0_proxy": (b0_proxy, {"b0_fraction": [0.2, 0.3], **_PERIOD}),
    "bmsy_proxy": (bmsy_proxy, {"bmsy_fraction": [0.3, 0.4, 0.5], **_PERIOD}),
    "beverton_holt": (beverton_holt, _CURVE),
    "ricker": (ricker, _CURVE),
}
