"""The three parts of a stratum's landings at age: its lengths, its age–length key, and its weight at length.

Each gives the level of the pool that it used, or None if even the widest has too few samples.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import softmax

from tep_index.biology.pools import Pools, Stratum
from tep_index.settings.biology import Biology

_RIDGE = 1e-4  # keeps the multinomial fit finite where ages do not overlap in length


class Drawn(NamedTuple):
    """What a pool gave for a stratum, the ``level`` of that pool, and the strata in it."""

    values: np.ndarray
    level: int
    pool: np.ndarray


class LengthFrequencies:
    """Samples weigh equally, whatever their size. ``rows`` has each length's position in ``length_class``."""

    def __init__(self, rows: pd.DataFrame, n_classes: int, options: Biology) -> None:
        self.pools, self.options = Pools(rows), options
        counts = rows["count"].to_numpy()
        shares = counts / np.bincount(self.pools.sample_of_row, counts)[self.pools.sample_of_row]
        self.shares = np.zeros((len(self.pools.strata), n_classes))
        np.add.at(self.shares, (self.pools.of_row, rows.length_class), shares)

    def of(self, stratum: Stratum) -> Drawn | None:
        """p(l), the share of the fish in each length class, from the first pool with enough samples."""
        for level, pool in self.pools.widening(stratum):
            if (n_samples := self.pools.n_samples[pool].sum()) >= self.options.min_length_samples:
                return Drawn(self.shares[pool].sum(0) / n_samples, level, pool)
        return None


class AgeLengthKeys:
    """q(a | l), for ages from 0 to the plus group (2025/054, section 2.3)."""

    def __init__(self, fish: pd.DataFrame, lengths_mm: np.ndarray, options: Biology) -> None:
        self.pools, self.options, self.lengths_mm = Pools(fish), options, lengths_mm
        self.counts = np.zeros((len(self.pools.strata), len(lengths_mm), options.plus_age + 1))
        np.add.at(self.counts, (self.pools.of_row, fish.length_class, fish.age_group.astype(int)), 1)
        self.of_all_years = filled_key(self.counts.sum(0), lengths_mm)

    def of(self, stratum: Stratum, length_shares: np.ndarray) -> Drawn | None:
        """The chance of each age at each length. If every pool lacks a likely age, the widest serves."""
        pools, options, found = list(self.pools.widening(stratum)), self.options, None
        held_nearby = self.counts[pools[-1][1]].any((0, 1))
        for level, pool in pools:
            counts = self.counts[pool].sum(0)
            if (
                self.pools.n_samples[pool].sum() >= options.min_age_samples
                and counts.sum() >= options.min_aged_fish
            ):
                found = Drawn(counts, level, pool)
                unaged, lacking = (length_shares > 0) & ~counts.any(1), held_nearby & ~counts.any(0)
                if not (self.of_all_years[unaged] @ lacking >= options.lacking_age_chance).any():
                    break
        if found is None:
            return None
        return found._replace(values=filled_key(found.values, self.lengths_mm))


def filled_key(counts: np.ndarray, lengths_mm: np.ndarray) -> np.ndarray:
    """The shares of the ages at each length that was aged; elsewhere, from a multinomial regression on length."""
    aged, present = counts.any(1), counts.any(0)
    x = (lengths_mm - np.average(lengths_mm, weights=counts.sum(1))) / 50
    design, key = np.column_stack([np.ones(len(x)), x]), np.zeros_like(counts)
    key[:, present] = softmax(design @ _multinomial(design[aged], counts[aged][:, present]), 1)
    key[aged] = counts[aged] / counts[aged].sum(1, keepdims=True)
    return key


def _multinomial(design: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Coefficients by (term, age), by Newton's method. scikit-learn's fit is too slow for the thousands of keys."""
    totals, n_ages = counts.sum(1, keepdims=True), counts.shape[1]
    coefficients, pairs = np.zeros((2, n_ages)), design[:, :, None] * design[:, None]

    def loss(trial: np.ndarray) -> float:
        return _RIDGE * np.square(trial).sum() / 2 - np.vdot(
            counts, np.log(softmax(design @ trial, 1) + 1e-300)
        )

    for _ in range(50):
        chance = softmax(design @ coefficients, 1)
        slope = design.T @ (counts - totals * chance) - _RIDGE * coefficients
        spread = (totals * chance)[:, :, None] * (np.eye(n_ages) - chance[:, None])
        information = np.tensordot(pairs, spread, (0, 0)).transpose(0, 2, 1, 3).reshape(2 * n_ages, -1)
        step = np.linalg.solve(information + _RIDGE * np.eye(2 * n_ages), slope.ravel()).reshape(2, -1)
        if np.vdot(step, slope) < 1e-3:
            break
        before = loss(coefficients)
        while loss(coefficients + step) > before:
            step /= 2
        coefficients += step
    return coefficients


class WeightsAtLength:
    """A robust line for each year and quarter, with s its residual sd, which corrects its bias::

    w(l) (kg) = exp(a + b ln length (mm) + s² / 2)
    """

    def __init__(self, fish: pd.DataFrame, lengths_mm: np.ndarray, options: Biology) -> None:
        self.pools, self.options = Pools(fish.assign(region=None, gear_group=None)), options
        self.log_length = np.log(fish.length_mm.to_numpy())
        self.log_kg = np.log(fish.weight_g.to_numpy() / 1000)
        self.n_fish, self.lengths_mm = np.bincount(self.pools.of_row), lengths_mm
        self._fitted: dict[bytes, np.ndarray] = {}

    def of(self, stratum: Stratum) -> Drawn | None:
        """w(l) in each length class, from the first pool with enough fish."""
        for level, pool in self.pools.widening(stratum):
            if self.n_fish[pool].sum() >= self.options.min_weighed_fish:
                if pool.tobytes() not in self._fitted:
                    self._fitted[pool.tobytes()] = self._line(pool[self.pools.of_row])
                return Drawn(self._fitted[pool.tobytes()], level, pool)
        return None

    def _line(self, rows: np.ndarray) -> np.ndarray:
        from statsmodels.robust.robust_linear_model import RLM

        line = RLM(self.log_kg[rows], np.column_stack([np.ones(rows.sum()), self.log_length[rows]])).fit(
            conv="coefs", tol=1e-6
        )
        return np.exp(line.params[0] + line.params[1] * np.log(self.lengths_mm) + line.scale**2 / 2)
