"""Sums of squares and products under AR(1) residuals, without an n × n matrix.

Whitening turns a row x into x − ρ x_previous, so each year's cross-products are a polynomial in ρ.
Fish of one day share one prediction, so they enter only through a few sums, taken once.
"""

import numpy as np

from gsi_model.season import curve_and_slopes


def run_starts(*keys: np.ndarray) -> np.ndarray:
    """Where each run of equal keys starts, in sorted data."""
    changed = np.any([key[1:] != key[:-1] for key in keys], axis=0)
    return np.flatnonzero(np.concatenate([[True], changed]))


class Days:
    """Fish, sorted by year and day, reduced to one cell per day. ``year`` counts from 0."""

    def __init__(self, year: np.ndarray, day: np.ndarray, gsi: np.ndarray) -> None:
        starts = run_starts(year, day)
        self.n_fish = len(gsi)
        self.count = np.diff(np.append(starts, len(gsi)))
        self.year, self.day = year[starts], day[starts].astype(float)
        self.mean = np.add.reduceat(gsi, starts) / self.count
        deviation = gsi - np.repeat(self.mean, self.count)
        self.first, self.last = deviation[starts], deviation[starts + self.count - 1]
        lagged = deviation * np.roll(deviation, 1)
        lagged[starts] = 0
        self.squares, self.lagged = np.add.reduceat(deviation**2, starts), np.add.reduceat(lagged, starts)
        self.year_starts = run_starts(self.year)
        self.year_ends = np.append(self.year_starts[1:], len(starts)) - 1

    def moments(self, curves: np.ndarray) -> np.ndarray:
        """Coefficients of 1, ρ and ρ² in each year's 4 × 4 cross-products of (three slopes, residual)."""
        fitted, slopes = curve_and_slopes(self.day, curves[self.year])
        x = np.array([*slopes.T, self.mean - fitted])  # the days run along the last axis, which is quickest
        first, last = x.copy(), x.copy()
        first[3] += self.first
        last[3] += self.last

        plain = self._by_year(_outer(self.count * x, x))
        plain[:, 3, 3] += self._by_year(self.squares)

        # Pairs of consecutive fish: across two days of one year, then within a day.
        previous = np.roll(last, 1, axis=1)
        previous[:, self.year_starts] = 0
        lag = self._by_year(_outer(first, previous) + _outer((self.count - 1) * x, x))
        lag[:, 3] -= self._by_year(x * (self.first + self.last))
        lag[:, 3, 3] += self._by_year(self.lagged)

        opening, closing = first[:, self.year_starts], last[:, self.year_ends]
        inner = plain - (_outer(opening, opening) + _outer(closing, closing)).T
        return np.stack([plain, -lag - lag.swapaxes(1, 2), inner])

    def _by_year(self, values: np.ndarray) -> np.ndarray:
        """The sums over each year's days, with the years as the first axis."""
        return np.add.reduceat(values, self.year_starts, axis=-1).T


def whitened(moments: np.ndarray, rho: float) -> np.ndarray:
    return moments[0] + rho * moments[1] + rho**2 * moments[2]


def _outer(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[:, None] * b[None, :]
