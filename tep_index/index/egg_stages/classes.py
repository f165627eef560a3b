"""The three classes in a net, and the days on which each was spawned. With I the duration of stage 1::

    young    stages 1 and 5    0 to I before the survey
    older    stages 2 to 4     I to 3.5 I
    larvae                     five days more

A class's N is the cruise's mean of density / I, and its S the mean daily share of the season over those days.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gsi_model import spawned_before
from tep_index.settings.cruise import Eggs

CLASSES = ["young", "older", "larvae"]
_MOST_TOWS = 0.5  # a class must be counted in more than this share of a cruise's tows
_LEAST_SHARE = 1e-100


@dataclass(frozen=True)
class Classes:
    """One cruise. ``by_tow`` has each tow's part of N in each class that was counted; it is empty for the others."""

    by_tow: pd.DataFrame
    incubation_days: float
    day: int
    eggs: Eggs

    @cached_property
    def counted(self) -> np.ndarray:
        """Whether each class was counted."""
        return self.by_tow.notna().any().to_numpy()

    @cached_property
    def n(self) -> np.ndarray:
        """N of each class, in eggs or larvae per m² and day."""
        return self.by_tow.sum(min_count=1).to_numpy()

    def shares(self, xmid: ArrayLike, scal: ArrayLike) -> np.ndarray:
        """S of each class, in the last axis, for one curve or for many."""
        hatching_days = self.eggs.hatching * self.incubation_days
        ages = np.array([0, self.incubation_days, hatching_days, hatching_days + self.eggs.larval_days])
        spawned = spawned_before(self.day - ages, np.asarray(xmid)[..., None], np.asarray(scal)[..., None])
        return np.maximum(-np.diff(spawned) / np.diff(ages), _LEAST_SHARE)

    def resampled(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """Draws of N, as (draw, class), from a Bayesian bootstrap of the tows."""
        return rng.exponential(size=(n, len(self.by_tow))) @ self.by_tow.fillna(0).to_numpy()


def classes_of(tows: pd.DataFrame, weights: np.ndarray, mean_dep: float, day: int, eggs: Eggs) -> Classes:
    """A cruise's classes, scaled so that the young eggs have its ``mean_dep`` (eggs/m²/day).

    ``weights`` are the tows' shares of the area, and ``day`` is the median day. Missed stations, and tows in which a
    class was not counted, are taken to hold the same share of every class.
    """
    densities = tows[["density_per_m2", "older_per_m2", "larvae_per_m2"]].to_numpy(float, copy=True)
    densities[tows.larvae.to_numpy() == 0, 2] = 0  # which needs no sorted fraction
    incubation_h = tows.incubation_h.to_numpy(float)
    # A row for each tow and a column for each class: the tow's share of the area × density / I, in days.
    parts = densities * (weights * 24 / incubation_h)[:, None]
    has_young = bool(np.nansum(parts[:, 0]))
    young = np.nan_to_num(parts[:, 0]) if has_young else weights
    for column in range(1, len(CLASSES)):
        known, own = ~np.isnan(parts[:, column]), np.nan_to_num(parts[:, column])
        # Zeros throughout are a sheet on which that class was not counted.
        is_counted = known.mean() > _MOST_TOWS and own.any() and young[known].any()
        parts[:, column] = own * young.sum() / young[known].sum() if is_counted else np.nan
    to_whole_area = mean_dep / young.sum() if has_young else 1 / weights.sum()
    incubation_days = np.average(incubation_h, weights=young) / 24
    return Classes(pd.DataFrame(parts * to_whole_area, tows.index, CLASSES), incubation_days, day, eggs)
