"""Candidate limit reference points side by side, each with its sensitivity to years and thresholds."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.advice import wording
from tep_index.advice.limit_methods import METHODS, Limit, pairs
from tep_index.advice.predator import fit_predator
from tep_index.advice.production import SurplusProduction, fit_production
from tep_index.advice.production_model import BMSY_OVER_K
from tep_index.assessment.tables import stacked
from tep_index.locale import Language, Text, say, years_of
from tep_index.records.formats.sheets import Source
from tep_index.records.log import Log
from tep_index.records.predator import read_predator
from tep_index.records.series import read_series
from tep_index.records.sources import is_simulated
from tep_index.result import WORKINGS, Result, in_language_of
from tep_index.settings import Settings
from tep_index.settings.advice import Limits

Variant = tuple[str, str, str, float]  # the method, what was varied, how, and the limit


@dataclass(frozen=True, repr=False)
class LimitPoints(Result):
    """The tables of `tep limits`; see docs/outputs.md. The last four are ``None`` without catches or a predator."""

    command: ClassVar[str] = "limits"
    series: pd.DataFrame = field(metadata=WORKINGS)
    column: str = field(metadata=WORKINGS)
    models: dict[str, SurplusProduction] = field(metadata=WORKINGS)
    limits: pd.DataFrame
    limit_sensitivity: pd.DataFrame
    production: pd.DataFrame | None
    production_series: pd.DataFrame | None
    predator_series: pd.DataFrame | None
    predator_growth: pd.DataFrame | None


def limit_points(
    series: Source,
    *,
    landings: Source | None = None,
    predator: Source | None = None,
    settings: Settings | None = None,
) -> LimitPoints:
    """Candidate limit reference points, in the unit of the series.

    Args:
        series: A table with ``year``, a biomass or index, and perhaps recruits and catches.
        landings: Yearly catches, if the series has none.
        predator: A table of a predator's year, biomass, catch and perhaps gear.
        settings: Without them, the defaults.

    >>> series = pd.DataFrame({"year": range(2001, 2009), "biomass": [90, 40, 20, 60, 100, 80, 30, 10]})
    >>> limit_points(series).limits.set_index("method").value[["b_loss", "b_recover"]].tolist()
    [10.0, 20.0]
    """
    settings = settings or Settings()
    log = Log(decisions=settings.decisions)
    with in_language_of(settings):
        read = read_series(series, landings, settings, log)
        eater, simulated = None, settings.simulated or read.simulated
        if predator is not None:
            its_years = read_predator(predator, settings.read, log)
            eater = fit_predator(read.table.biomass, its_years, settings, log)
            simulated = simulated or is_simulated(its_years)
    table, options = read.table, settings.limits
    if len(zeros := pairs(table, options).query("biomass == 0 or recruits == 0")):
        log.notes.append(wording.ZEROS_LEFT_OUT.format(years=years_of(zeros.index)))

    found, variants = _plain_limits(table, options)
    models = {} if read.catch is None else fit_production(table.biomass, read.catch, settings)
    if isinstance(models, Text):  # why there are none
        found |= dict.fromkeys(BMSY_OVER_K, Limit(np.nan, models))
        models = {}
    for name, model in models.items():
        found[name] = model.limit()
        variants += _under_other_priors(name, model)
    if models and (table.biomass == 0).any():
        log.notes.append(wording.ZERO_INDEX_LEFT_OUT)

    sensitivity = pd.DataFrame(variants, columns=["method", "varied", "variant", "value"])
    if isinstance(eater, Text):  # why it sets no limit
        found["predator"], eater = Limit(np.nan, eater), None
    elif eater is not None:
        found["predator"] = eater.limit()
    limits = _limits_table(found, sensitivity, table.biomass.dropna().iloc[-1], settings.language)
    if "predator" in found:
        own = [*eater.interval(), 100 * eater.share_without_limit] if eater else [np.nan] * 3
        limits.loc[limits.method == "predator", ["lower", "upper", "pct_no_limit"]] = own
    estimates, yearly = _production_tables(models)
    return LimitPoints(
        settings=settings.changed({"simulated": simulated}),
        log=log,
        converged=True,  # a model that did not converge gives no limit, and says so
        series=table,
        column=read.column,
        models=models,
        limits=limits,
        predator_series=eater.series() if eater else None,
        predator_growth=eater.growth() if eater else None,
        limit_sensitivity=sensitivity,
        production=estimates,
        production_series=yearly,
    )


def _plain_limits(table: pd.DataFrame, options: Limits) -> tuple[dict[str, Limit], list[Variant]]:
    """The limit by each method that needs no sampler, and its value under other years and thresholds."""
    found, variants = {}, []
    for name, (method, thresholds) in METHODS.items():
        found[name] = method(table, options)
        for varied, variant, part, changed in _variants(table, options, name, thresholds):
            variants.append((name, varied, variant, method(part, changed).value))
    return found, variants


def _under_other_priors(name: str, model: SurplusProduction) -> list[Variant]:
    """The limit with the prior of r, and that of K, halved and doubled."""
    return [
        (name, "threshold", f"prior_{prior} x {factor}", model.limit_under_prior(prior, factor))
        for prior, factor in product(("r", "k"), (0.5, 2))
    ]


def _production_tables(
    models: dict[str, SurplusProduction],
) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """The estimates of the models, and their yearly series."""
    if not models:
        return None, None
    estimates = stacked({name: model.estimates() for name, model in models.items()}, "method")
    return estimates, stacked({name: model.series() for name, model in models.items()}, "method")


def _limits_table(
    found: dict[str, Limit], sensitivity: pd.DataFrame, last: float, language: Language
) -> pd.DataFrame:
    value = pd.Series({name: limit.value for name, limit in found.items()})
    basis = [say(limit.basis, language) for limit in found.values()]
    table = pd.DataFrame({"value": value, "last_over_limit": last / value.where(value > 0), "basis": basis})
    for varied in ("years", "threshold"):
        others = sensitivity[sensitivity.varied == varied].groupby("method").value
        was_varied = value.index.isin(list(others.groups))  # no range is shown for what was not tried
        table[f"{varied}_min"] = np.fmin(value, others.min().reindex(value.index)).where(was_varied)
        table[f"{varied}_max"] = np.fmax(value, others.max().reindex(value.index)).where(was_varied)
    return table.rename_axis("method").reset_index()


def _variants(
    series: pd.DataFrame, options: Limits, method: str, thresholds: dict[str, list]
) -> Iterator[tuple[str, str, pd.DataFrame, Limits]]:
    """Each year left out, the first and the last quarter left out, and each other threshold."""
    years = series.index
    for year in years:
        yield "years", f"without {year}", series.drop(year), options
    if cut := len(years) // 4:
        for part in (series.iloc[cut:], series.iloc[:-cut]):
            yield "years", f"{part.index[0]} to {part.index[-1]}", part, options
    idle = {"productive_length"} if options.productive_years else set()
    if method == "b_min":
        idle.add("good_recruitment_quantile" if series.recruits.isna().all() else "recovery_years")
    for setting, values in thresholds.items():
        if setting in idle:
            continue
        for value in values:
            yield "threshold", f"{setting} {value}", series, options.model_copy(update={setting: value})
