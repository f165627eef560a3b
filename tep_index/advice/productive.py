"""The productive period of a series: its best run of years that does not reach into a collapse."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tep_index.settings.advice import Limits

_SHORTEST = 3


class Period(NamedTuple):
    first: int
    last: int
    level: float


def _period(years: np.ndarray, values: np.ndarray, options: Limits) -> Period:
    level = np.median(values) if options.productive_statistic == "median" else values.mean()
    return Period(years[0], years[-1], level)


def _best_of_length(biomass: pd.Series, length: int, options: Limits) -> Period | None:
    """A run needs over half of the values that the usual spacing of the surveys would give it."""
    years, every_value = biomass.index.to_numpy(), biomass.to_numpy()
    spacing = np.median(np.diff(years))
    periods = []
    for first in years[years + length - spacing <= years[-1]]:
        in_run = (first <= years) & (years < first + length)
        values = every_value[in_run]
        if len(values) > length / spacing / 2 and len(values) >= min(2, length):
            period = _period(years[in_run], values, options)
            if values.min() >= options.collapse_fraction * period.level:
                periods.append(period)
    return max(periods, key=lambda period: period.level, default=None)


def productive_period(biomass: pd.Series, options: Limits) -> Period | None:
    """If the good years were fewer than ``productive_length``, the period is shorter: it is never in the collapse."""
    biomass = biomass.dropna()
    if options.productive_years:
        values = biomass.loc[slice(*options.productive_years)]
        return (
            Period(*options.productive_years, values.agg(options.productive_statistic))
            if len(values)
            else None
        )
    if len(biomass) < 2:
        return None
    longest = options.productive_length
    by_length = [
        _best_of_length(biomass, length, options)
        for length in range(longest, min(_SHORTEST, longest) - 1, -1)
    ]
    periods = [period for period in by_length if period]
    top = max((period.level for period in periods), default=0)
    return next((period for period in periods if period.level >= options.collapse_fraction * top), None)
