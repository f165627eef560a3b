"""The weights, maturity, fecundity and natural mortality of the years to come."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from tep_index.assessment.stock import Biology, Stock, biology_of

_KEPT_DRAWS = 500_000  # runs × years; beyond that, a year is drawn again when it is needed, to save memory

# The biology of each run in a future year (1, 2, ...). A year always gets the same draws.
FutureBiology = Callable[[int], Biology]


def around_last_year(stock: Stock, span: int, runs: int, years: int, seed: list[int]) -> FutureBiology:
    """Each table is its last row plus normal noise, with the covariance between ages of its last ``span`` rows.

    Values stay within the range that their age has had over all years. Tables are drawn independently.
    """

    def drawn(table: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        recent = table[-span:]
        if np.ptp(recent, axis=0).max() < 1e-12:
            return table[-1]
        noise = rng.multivariate_normal(
            0 * table[-1], np.cov(recent.T), runs, method="eigh", check_valid="ignore"
        )
        return np.clip(table[-1] + noise, table.min(0), table.max(0))

    @lru_cache(None if runs * years <= _KEPT_DRAWS else 1)
    def biology(year: int) -> Biology:
        streams = {name: np.random.default_rng([*seed, year, *name.encode()]) for name in stock.tables}
        return biology_of({name: drawn(table, streams[name]) for name, table in stock.tables.items()})

    return biology


def from_recent_years(stock: Stock, span: int, runs: int, years: int, seed: list[int]) -> FutureBiology:
    """All the tables of one of the last ``span`` years, taken at random."""
    recent = stock.biology.rows(slice(-span, None))
    rows = np.random.default_rng(seed).integers(len(recent.m), size=(years, runs))
    return lambda year: recent.rows(rows[year - 1])


def with_m_times(factor: float, future: FutureBiology) -> FutureBiology:
    """The same future, with its natural mortality multiplied by a ``factor``."""

    def biology(year: int) -> Biology:
        drawn = future(year)
        return replace(drawn, m=factor * drawn.m)

    return biology
