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
        x = np.column_stack([slopes, self.mean - fitted])
        unit = np.array([0.0, 0.0, 0.0, 1.0])
        first, last = x + np.outer(self.first, unit), x + np.outer(self.last, unit)
        square = _outer(x, x)
        plain = self.count[:, None, None] * square
        plain[:, 3, 3] += self.squares
        lag = _outer(first, np.roll(last, 1, axis=0))
        lag[self.year_starts] = 0
        lag += (self.count - 1)[:, None, None] * square
        lag[:, :, 3] -= x * (self.first + self.last)[:, None]
        lag[:, 3, 3] += self.lagged
        plain, lag = np.add.reduceat(plain, self.year_starts), np.add.reduceat(lag, self.year_starts)
        opening, closing = first[self.year_starts], last[self.year_ends]
        inner = plain - _outer(opening, opening) - _outer(closing, closing)
        return np.stack([plain, -lag - lag.swapaxes(1, 2), inner])


def whitened(moments: np.ndarray, rho: float) -> np.ndarray:
    return moments[0] + rho * moments[1] + rho**2 * moments[2]


def _outer(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[:, :, None] * b[:, None, :]
