"""A cruise's daily production, held against the plain sum of its tows."""

from dataclasses import dataclass, replace

import numpy as np

from tep_index.index.estimated import Estimated

RICHEST = 5  # tows
# A model that is this many times above or below the plain sum says more than the tows do.
MOST_PLAIN_RATIO = 1.25


@dataclass(frozen=True)
class Production:
    """Eggs a day over ``area_m2``. In the ``plain`` total, each tow stands for the area nearest to it.

    ``richest_share`` is the part of that total which the five richest tows hold.
    """

    eggs: Estimated
    area_m2: float
    plain: float
    richest_share: float

    @property
    def mean_dep(self) -> Estimated:
        return self.eggs.times(1 / self.area_m2)

    def flagged(self, *flags: str) -> "Production":
        return replace(self, eggs=self.eggs.flagged(*flags))


def checked_production(eggs: Estimated, dep: np.ndarray, nearest_area_m2: np.ndarray) -> Production:
    """``dep`` and ``nearest_area_m2`` have a value for each tow."""
    eggs_by_tow = np.sort(dep * nearest_area_m2)
    plain, area_m2 = float(eggs_by_tow.sum()), float(nearest_area_m2.sum())
    if not dep.any():
        return Production(eggs.flagged("no_eggs"), area_m2, plain, np.nan)
    if not plain / MOST_PLAIN_RATIO <= eggs.value <= plain * MOST_PLAIN_RATIO:
        eggs = eggs.flagged("unlike_tows")
    return Production(eggs, area_m2, plain, eggs_by_tow[-RICHEST:].sum() / (plain or np.nan))
