"""Candidate limit reference points side by side, each with its sensitivity to years and thresholds."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar

import pandas as pd

from tep_index.advice import wording
from tep_index.advice.limit_methods import METHODS, pairs
from tep_index.locale import join, say
from tep_index.records.formats.sheets import Source
from tep_index.records.log import Log
from tep_index.records.series import read_series
from tep_index.result import WORKINGS, Result, in_language_of
from tep_index.settings import Settings
from tep_index.settings.stock import Limits


@dataclass(frozen=True, repr=False)
class LimitPoints(Result):
    """The tables of `tep limits`; see docs/outputs.md. Values are in the unit of the series."""

    command: ClassVar[str] = "limits"
    series: pd.DataFrame = field(metadata=WORKINGS)
    column: str = field(metadata=WORKINGS)
    limits: pd.DataFrame
    limit_sensitivity: pd.DataFrame


def limit_points(series: Source, *, settings: Settings | None = None) -> LimitPoints:
    """Candidate limits for a table with ``year``, a biomass or index, and perhaps recruits.

    >>> series = pd.DataFrame({"year": range(2001, 2009), "biomass": [90, 40, 20, 60, 100, 80, 30, 10]})
    >>> limit_points(series).limits.set_index("method").value[["b_loss", "b_recover"]].tolist()
    [10.0, 20.0]
    """
    settings, log = settings or Settings(), Log()
    with in_language_of(settings):
        read = read_series(series, settings, log)
    table, column, simulated = read.table, read.column, read.simulated
    options, rows, variants = settings.limits, [], []
    if len(zeros := pairs(table, options).query("biomass == 0 or recruits == 0")):
        log.notes.append(wording.ZEROS_LEFT_OUT.format(years=join(zeros.index)))
    for name, (method, thresholds) in METHODS.items():
        limit = method(table, options)
        rows.append((name, limit.value, say(limit.basis, settings.language)))
        for varied, variant, part, changed in _variants(table, options, name, thresholds):
            variants.append((name, varied, variant, method(part, changed).value))
    sensitivity = pd.DataFrame(variants, columns=["method", "varied", "variant", "value"])
    limits = pd.DataFrame(rows, columns=["method", "value", "basis"])
    for varied in ("years", "threshold"):
        values = sensitivity[sensitivity.varied == varied].groupby("method").value
        for end in ("min", "max"):
            both = pd.concat([limits.method.map(values.agg(end)), limits.value], axis=1)
            limits[f"{varied}_{end}"] = getattr(both, end)(axis=1)
    limits.insert(
        2, "last_over_limit", table.biomass.dropna().iloc[-1] / limits.value.where(limits.value > 0)
    )
    settings = settings.changed({"simulated": settings.simulated or simulated})
    return LimitPoints(settings, log, True, table, column, limits, sensitivity)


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
        for value in values if setting not in idle else ():
            yield "threshold", f"{setting} {value}", series, options.model_copy(update={setting: value})
