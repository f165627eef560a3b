"""The calibrated Gaussian process, for fixed stations or for tows at their own positions."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import torch
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from spatial.calibrated.surface import Surface
from spatial.hurdle import HurdleDraws
from spatial.restart import Minimum

_FEW_TOWS = 50


@contextmanager
def _one_thread() -> Iterator[None]:
    """So that the result is the same on any number of cores."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with threadpool_limits(1):
            yield
    finally:
        torch.set_num_threads(threads)


@dataclass(frozen=True)
class CalibratedFit:
    """A :class:`CalibratedGP` fitted to fixed stations. It answers as a :class:`HurdleFit` does."""

    observed: pd.DataFrame
    surface: Surface
    _points: np.ndarray

    @property
    def converged(self) -> bool:
        """Whether the search for the hyperparameters ended at a mode."""
        return self.surface.converged

    @property
    def parameters(self) -> pd.Series:
        """Standard deviations on the scale of the roots, and lengths in km."""
        return self.surface.parameters

    @property
    def start(self) -> Minimum:
        """From which a fit to nearly the same table ends sooner."""
        return self.surface.mode

    @cached_property
    def _predicted(self) -> np.ndarray:
        return np.array([self.surface.mean(year, self._points) for year in self.observed.index])

    def predict(self) -> pd.DataFrame:
        """The expected tow at every year and station."""
        return pd.DataFrame(self._predicted, self.observed.index, self.observed.columns)

    def draw(
        self, year: int, n: int, seed: int | np.random.Generator = 0, *, columns: np.ndarray | None = None
    ) -> HurdleDraws:
        """Joint draws over the stations of one year, of the expected value and of one new tow.

        Args:
            year: A row of the table that was fitted.
            n: Draws.
            seed: That of the random numbers, or their generator.
            columns: The positions of the stations to draw, if not all.
        """
        points = self._points if columns is None else self._points[columns]
        return self.surface.draw(year, points, n, np.random.default_rng(seed))

    def quantile_residuals(self, seed: int = 0) -> pd.DataFrame:
        """Of each tow among draws that rest on the others: near uniform on 0–1 if the model holds.

        Args:
            seed: That of the random numbers.
        """
        residuals = np.full(self.observed.shape, np.nan)
        residuals[self.observed.notna().to_numpy()] = self.surface.quantiles_left_out(
            np.random.default_rng(seed)
        )
        return pd.DataFrame(residuals, self.observed.index, self.observed.columns)

    def sanity(self) -> pd.DataFrame:
        """Whether the fit can be trusted: a row per check, with ``ok``, its ``value`` and plain words."""
        return sanity(self.surface)


def sanity(surface: Surface) -> pd.DataFrame:
    """Whether the fit can be trusted: a row per check, with ``ok``, its ``value`` and plain words."""
    with_eggs = int((surface.relative > 0).sum())
    rows = [
        (
            "converged",
            surface.converged,
            np.nan,
            "The spatial model converged." if surface.converged else "The spatial model did not converge.",
        ),
        (
            "positive_tows",
            with_eggs >= _FEW_TOWS,
            with_eggs,
            f"{with_eggs} tows with eggs inform the spatial model.",
        ),
    ]
    return pd.DataFrame(rows, columns=["check", "ok", "value", "message"])


@dataclass(frozen=True)
class CalibratedGP:
    """A Gaussian process whose predictions add up to what tows find, on average::

        (y / the year's mean) ^ (2/3) = lasting field + drifting field + yearly field + noise

    The way back to y is learnt from leave-one-out predictions. Columns of the positions after the first two, which are
    in km, are covariates.

    >>> xy_km = np.column_stack([np.arange(6) * 30.0, np.zeros(6)])
    >>> dep = pd.DataFrame([[0.0, 2.0, np.nan, 30.0, 41.0, 9.0]], index=[2024])
    >>> bool(2 < CalibratedGP().fit(xy_km, dep).predict().loc[2024, 2] < 41)
    True
    """

    def fit(self, xy_km: np.ndarray, values: pd.DataFrame, start: Minimum | None = None) -> CalibratedFit:
        """The fit to fixed stations, in all the years at once.

        Args:
            xy_km: A row for each station, with its km east and north.
            values: A row for each year and a column for each station, with NaN where one was missed.
            start: The ``start`` of an earlier fit, which saves time. Everything is still estimated from ``values``
                alone.
        """
        points, table, years = np.asarray(xy_km, float), values.to_numpy(float), values.index.to_numpy(int)
        if len(points) != table.shape[1]:
            raise ValueError("xy_km needs a row for each column of values")
        row, column = np.nonzero(~np.isnan(table))
        _check(points, table[row, column])
        with _one_thread():
            surface = Surface(years[row], points[column], table[row, column], points, years, start)
        return CalibratedFit(values.astype(float), surface, points)

    def fit_tows(self, years: ArrayLike, xy_km: np.ndarray, values: ArrayLike) -> Surface:
        """The fit to tows at their own positions, which can ``predict`` and ``draw`` anywhere.

        Args:
            years: The year of each tow.
            xy_km: A row for each tow, with its km east and north, and then any covariates.
            values: What each tow found, which is not negative.
        """
        points, found = np.asarray(xy_km, float), np.asarray(values, float)
        _check(points, found)
        order = np.lexsort([found, *points.T])  # so that the order of the rows decides nothing
        with _one_thread():
            return Surface(np.asarray(years, int)[order], points[order], found[order])


def _check(points: np.ndarray, values: np.ndarray) -> None:
    if points.ndim != 2 or points.shape[1] < 2 or len(points) < 2 or not np.isfinite(points).all():
        raise ValueError("xy_km needs a finite (x, y) row for each place, and at least two")
    if not (np.isfinite(values) & (values >= 0)).all():
        raise ValueError("values must be finite and not negative")
    if not (values > 0).any():
        raise ValueError("no value is above zero, so there is nothing to fit")
