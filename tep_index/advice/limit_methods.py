"""Candidate limit reference points. Each method takes a series by year, with ``biomass`` and ``recruits``."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import lambertw

from tep_index.advice import wording
from tep_index.locale import Text
from tep_index.settings.stock import Limits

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
    found = Text("The lowest value seen, in {year}.")
    return _lowest(series.biomass.dropna(), found, Text("There is no value."))


def _recovery(series: pd.DataFrame, level: float, name: Text, years: int) -> Limit:
    biomass = series.biomass.dropna()
    recovered = [
        value < level <= biomass.loc[year + 1 : year + years].max() for year, value in biomass.items()
    ]
    found = Text(
        "The lowest value ({year}) from which the stock rose to {name} within {years} years.",
    )
    none = Text(
        "The stock never rose to {name} from below within {years} years.",
    )
    return _lowest(biomass.loc[np.array(recovered, bool)], found, none, name=name, years=years)


def b_recover(series: pd.DataFrame, options: Limits) -> Limit:
    name = Text("its {q:.0%} quantile").format(q=options.recovery_quantile)
    return _recovery(series, series.biomass.quantile(options.recovery_quantile), name, options.recovery_years)


def b_min(series: pd.DataFrame, options: Limits) -> Limit:
    """The lowest biomass that gave good recruitment or, without recruits, that recovered to the mean."""
    paired = pairs(series, options)
    if series.recruits.isna().all():
        return _recovery(series, series.biomass.mean(), Text("its mean"), options.recovery_years)
    good = paired.biomass[paired.recruits >= paired.recruits.quantile(options.good_recruitment_quantile)]
    found = Text(
        "The lowest value ({year}) whose recruits reached their {q:.0%} quantile.",
    )
    return _lowest(good, found, wording.FEW_PAIRS, q=options.good_recruitment_quantile)


def _of_productive_period(series: pd.DataFrame, options: Limits, fraction: float) -> Limit:
    biomass, length = series.biomass.dropna(), options.productive_length
    periods = (
        [options.productive_years]
        if options.productive_years
        else [
            (year, year + length - 1)
            for year in biomass.index
            if year + length - 1 <= biomass.index[-1]
            and 2 * biomass.loc[year : year + length - 1].count() > length
        ]
    )
    levels = {
        p: values.agg(options.productive_statistic)
        for p in periods
        if len(values := biomass.loc[p[0] : p[1]])
    }
    if not levels:
        return Limit(np.nan, Text("No period has enough values."))
    first, last = max(levels, key=levels.__getitem__)
    statistic = {"median": Text("median"), "mean": Text("mean")}[options.productive_statistic]
    basis = Text(
        "{fraction:.0%} of the {statistic} of {first}–{last}.",
    )
    return Limit(
        fraction * levels[first, last],
        basis.format(fraction=fraction, statistic=statistic, first=first, last=last),
    )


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
    "b_recover": (b_recover, {"recovery_quantile": [0.5, 0.75, 0.9], "recovery_years": [5, 10, 20]}),
    "b_min": (b_min, {"good_recruitment_quantile": [0.5, 0.7, 0.8, 0.9], "recovery_years": [5, 10, 20]}),
    "b0_proxy": (b0_proxy, {"b0_fraction": [0.2, 0.3], **_PERIOD}),
    "bmsy_proxy": (bmsy_proxy, {"bmsy_fraction": [0.3, 0.4, 0.5], **_PERIOD}),
    "beverton_holt": (beverton_holt, _CURVE),
    "ricker": (ricker, _CURVE),
}
