"""The calibrated model fitted to tows at any positions, and its predictions anywhere."""

from dataclasses import replace

import numpy as np
import pandas as pd
import torch
from scipy.spatial import KDTree

from spatial.calibrated.anchor import Anchor
from spatial.calibrated.estimation import estimate
from spatial.calibrated.fields import Blocks, Fields
from spatial.calibrated.link import POWER, Link
from spatial.calibrated.posterior import Belief, Posterior
from spatial.hurdle import HurdleDraws
from spatial.restart import Minimum

_KNOTS = 150
_JITTER = 1e-6  # keeps a covariance positive where two points coincide
_BLOCK = 220  # tows; a larger year is cut into blocks of neighbours while the hyperparameters are estimated
_LEAST_LEVEL = 0.02  # of the median year's, so that a year with no eggs still has a scale
_LEVEL_ROUNDS = 3  # the years' levels and the places' shares depend on each other, and settle at once
_LEAST_SIZE_KM = 1e-3  # for tows that are all at one place
_SD_OF_RANKS = 1 / np.sqrt(12)  # they are uniform from 0 to 1
_RESIDUAL_DRAWS = 200


def neighbourhoods(points: np.ndarray, size: float) -> list[np.ndarray]:
    """The rows in compact groups of ``size`` at most, by halving along the longer side again and again."""
    done, waiting = [], [np.arange(len(points))]
    while waiting:
        rows = waiting.pop()
        if len(rows) <= max(size, 1):
            done.append(rows)
        else:
            parts, side = int(np.ceil(len(rows) / max(size, 1))), np.ptp(points[rows], axis=0).argmax()
            waiting += np.split(
                rows[np.argsort(points[rows, side], kind="stable")], [len(rows) * (parts // 2) // parts]
            )
    return done


class Surface:
    """``points`` has a row per tow: kilometres east and north, then any covariates.

    With ``stations``, every tow is at one of those points. ``all_years`` may name years without a tow.
    """

    def __init__(
        self,
        years: np.ndarray,
        points: np.ndarray,
        values: np.ndarray,
        stations: np.ndarray | None = None,
        all_years: np.ndarray | None = None,
        start: Minimum | None = None,
    ) -> None:
        self.points = points
        self._learn_scales(points if stations is None else stations)
        places = self._scaled(points)
        knots = places if stations is None else self._scaled(stations)
        on_grid = stations is not None and len(np.unique(stations[:, :2], axis=0)) == len(stations) <= _KNOTS
        if not on_grid:
            groups = neighbourhoods(knots[:, :2], np.ceil(len(knots) / _KNOTS))
            knots = np.unique([knots[rows].mean(0) for rows in groups], axis=0)
        names = np.unique(years if all_years is None else all_years)
        self.rows = {int(year): np.flatnonzero(years == year) for year in names}
        nearest = KDTree(knots[:, :2]).query(places[:, :2])[1]
        self.levels = self._levels(values, nearest, len(knots))
        self.relative = values / np.array([self.levels[year] for year in years])
        roots = self.relative**POWER

        self.fields = Fields(knots, names)
        blocks = self._station_blocks(knots, nearest, roots) if on_grid else self._blocks(places, roots)
        self.mode, self.converged = estimate(self.fields, blocks, start)
        self.posterior = Posterior(self.fields, self._by_year(places), self._by_year(roots))
        self.left_out = Belief(mean=np.empty(len(values)), variance=np.empty(len(values)))
        for year, rows in self.rows.items():
            self.left_out.mean[rows], self.left_out.variance[rows] = self.posterior.left_out(year)
        year_totals = pd.Series(self.relative).groupby(years).transform("sum").to_numpy()
        self.link = Link(self.relative, self.left_out, self.posterior.noise_variance, year_totals)
        self._anchors = {year: self._held_to_tows(year) for year in self.rows}

    def _learn_scales(self, points: np.ndarray) -> None:
        self._centre = points[:, :2].mean(0)
        self.size_km = max(float(np.sqrt(points[:, :2].var(0).sum())), _LEAST_SIZE_KM)
        self._covariates = np.sort(points[:, 2:], axis=0).T

    def _scaled(self, points: np.ndarray) -> np.ndarray:
        """A covariate enters by its rank among the tows, so that its unit and its outliers do not matter."""
        ranks = [
            (np.searchsorted(known, values) + np.searchsorted(known, values, "right")) / (2 * len(known))
            for known, values in zip(self._covariates, points[:, 2:].T, strict=True)
        ]
        places = (points[:, :2] - self._centre) / self.size_km
        return np.column_stack([places, *(rank / _SD_OF_RANKS for rank in ranks)])

    def _by_year(self, values: np.ndarray) -> dict[int, np.ndarray]:
        return {year: values[rows] for year, rows in self.rows.items()}

    def _levels(self, values: np.ndarray, nearest: np.ndarray, n_knots: int) -> dict[int, float]:
        """Each year's mean, allowing for the usual share of the places that it missed."""
        share, relative = np.ones(n_knots), np.zeros(len(values))
        for _ in range(_LEVEL_ROUNDS):
            levels = {
                year: values[rows].sum() / share[nearest[rows]].sum()
                for year, rows in self.rows.items()
                if len(rows)
            }
            typical = float(np.median([level for level in levels.values() if level > 0]))
            levels = {year: levels.get(year, typical) or _LEAST_LEVEL * typical for year in self.rows}
            for year, rows in self.rows.items():
                relative[rows] = values[rows] / levels[year]
            # One more tow of the usual size keeps a place with few tows near a share of 1.
            sums, counts = np.bincount(nearest, relative, n_knots), np.bincount(nearest, minlength=n_knots)
            share = (sums + 1) / (counts + 1)
        return levels

    @property
    def parameters(self) -> pd.Series:
        """Standard deviations on the scale of the roots, and lengths in km."""
        values = {name: self.fields.value(name).item() for name in self.fields.names}
        return pd.Series(
            {
                name: value * (self.size_km if name.endswith("_length") else 1)
                for name, value in values.items()
            }
        )

    def _station_blocks(self, knots: np.ndarray, nearest: np.ndarray, roots: np.ndarray) -> Blocks:
        """All years share their places, whose covariance is then computed once."""
        table, seen = np.zeros((2, len(self.rows), len(knots)))
        for block, rows in enumerate(self.rows.values()):
            table[block, nearest[rows]], seen[block, nearest[rows]] = roots[rows], 1
        return Blocks(
            places=torch.tensor(knots[None]),
            roots=torch.tensor(table),
            seen=torch.tensor(seen),
            years=torch.tensor(list(self.rows)),
        )

    def _blocks(self, places: np.ndarray, roots: np.ndarray) -> Blocks:
        groups = [
            (year, rows[part])
            for year, rows in self.rows.items()
            if len(rows)
            for part in neighbourhoods(places[rows, :2], _BLOCK)
        ]
        size = max(len(rows) for _, rows in groups)
        padded = np.array([np.resize(rows, size) for _, rows in groups])
        seen = np.array([np.arange(size) < len(rows) for _, rows in groups], float)
        return Blocks(
            places=torch.tensor(places[padded]),
            roots=torch.tensor(roots[padded]),
            seen=torch.tensor(seen),
            years=torch.tensor([year for year, _ in groups]),
        )

    def _left_out_of(self, year: int) -> Belief:
        rows = self.rows[year]
        return Belief(self.left_out.mean[rows], self.left_out.variance[rows])

    def weigh_tows(self, year: int, area: np.ndarray) -> None:
        """Hold a year's surface to its tows by the area that each stands for, in the order of ``rows``.

        Where tows crowd on the rich ground, a plain sum would let them speak for the rest.
        """
        if (anchor := self._held_to_tows(year, area)) is not None:
            found, predicted = self.relative[self.rows[year]], self.link.mean(self._left_out_of(year))
            by_area, by_tow = (area @ found) / (area @ predicted), found.sum() / predicted.sum()
            # Among evenly spread tows the two differ only by chance, so the factor counts as far as they are uneven.
            unevenness = 1 - area.mean() ** 2 / np.mean(area**2)
            self._anchors[year] = replace(anchor, factor_away=(by_area / by_tow) ** unevenness)

    def _held_to_tows(self, year: int, weights: np.ndarray | float = 1.0) -> Anchor | None:
        rows = self.rows[year]
        if not (weights * self.relative[rows]).any():
            return None
        left_out = self._left_out_of(year)
        at_tows = self.posterior.with_own_tows(year, left_out)
        return Anchor(
            tows=KDTree(self.points[rows, :2]),
            variance_with=at_tows.variance,
            variance_without=left_out.variance,
            factor=(weights * self.relative[rows]).sum() / (weights * self.link.mean(at_tows)).sum(),
        )

    def _level_at(self, year: int, points: np.ndarray, belief: Belief) -> np.ndarray:
        """What brings the link's values at these points to the scale of the year's tows."""
        anchor = self._anchors[year]
        return self.levels[year] * (np.ones(len(points)) if anchor is None else anchor.at(points, belief))

    def mean(self, year: int, points: np.ndarray) -> np.ndarray:
        """The expected value at each point."""
        belief = self.posterior.at(year, self._scaled(points))
        return self._level_at(year, points, belief) * self.link.mean(belief)

    def predict(self, year: int, points: np.ndarray) -> pd.DataFrame:
        """At each point, the expected value as ``mean``; and the ``cv`` and 95% interval of the true mean there."""
        belief = self.posterior.at(year, self._scaled(points))
        level = self._level_at(year, points, belief)
        lower, upper = level * self.link.quantiles(belief, [0.025, 0.975])
        mean = level * self.link.mean(belief)
        return pd.DataFrame({"mean": mean, "lower": lower, "upper": upper, "cv": self.link.cv(belief)})

    def draw(self, year: int, points: np.ndarray, n: int, rng: np.random.Generator) -> HurdleDraws:
        """Joint draws, at the estimated hyperparameters, of the true mean and of one new tow at each point."""
        mean, covariance = self.posterior.at(year, self._scaled(points), joint=True)
        covariance = covariance + _JITTER * np.eye(len(points))
        belief = Belief(mean, covariance.diagonal())
        errors = rng.standard_normal((n, len(points))) @ np.linalg.cholesky(covariance).T
        true_means = self.link.true_means(belief, errors / np.sqrt(belief.variance))
        expected = self._level_at(year, points, belief) * true_means
        return HurdleDraws(expected, self.link.tows(belief, expected, rng))

    def left_out_errors(self, year: int) -> np.ndarray:
        """Each tow of a year, minus its prediction from all the others. Their order is that of ``rows``."""
        predicted = self.link.mean(self._left_out_of(year))
        return self.levels[year] * (self.relative[self.rows[year]] - predicted)

    def quantiles_left_out(self, rng: np.random.Generator) -> np.ndarray:
        """Of each tow among draws that rest on all the other tows: near uniform on 0–1 if the model holds."""
        errors = rng.standard_normal((_RESIDUAL_DRAWS, len(self.relative)))
        tows = self.link.tows(self.left_out, self.link.true_means(self.left_out, errors), rng)
        below, tied = (tows < self.relative).mean(0), (tows == self.relative).mean(0)
        return below + rng.random(len(self.relative)) * tied
