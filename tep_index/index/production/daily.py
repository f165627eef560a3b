"""A cruise's daily production, beside the plain sum of its tows."""

from dataclasses import dataclass

import numpy as np

from tep_index.index.estimated import Estimated

RICHEST = 5  # tows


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


def with_plain_total(eggs: Estimated, dep: np.ndarray, nearest_area_m2: np.ndarray) -> Production:
    """``dep`` and ``nearest_area_m2`` have a value for each tow."""
    eggs_by_tow = np.sort(dep * nearest_area_m2)
    plain = float(eggs_by_tow.sum())
    return Production(
        eggs, float(nearest_area_m2.sum()), plain, eggs_by_tow[-RICHEST:].sum() / (plain or np.nan)
    )
