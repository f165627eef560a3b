"""A cruise's daily production, beside the plain sum of its tows."""

from dataclasses import dataclass

import numpy as np

from tep_index.index.estimated import Estimated

RICHEST = 5  # tows


@dataclass(frozen=True)
class DailyProduction:
    """Eggs a day over ``area_m2``. In the ``plain`` total, each tow stands for the area nearest to it.

    ``richest_share`` is the part of that total which the five richest tows hold.
    """

    eggs: Estimated
    area_m2: float
    plain: float
    richest_share: float

    @property
    def mean_dep(self) -> Estimated:
        """The eggs per m² and day."""
        return self.eggs.times(1 / self.area_m2)


def with_plain_total(eggs: Estimated, dep: np.ndarray, nearest_area_m2: np.ndarray) -> DailyProduction:
    """The estimated ``eggs`` a day, beside a total that needs no model::

    plain total (eggs/day) = Σ over the tows of DEP (eggs/m²/day) × the area nearest to the tow (m²)
    """
    eggs_by_tow = np.sort(dep * nearest_area_m2)
    plain = float(eggs_by_tow.sum())
    richest_share = eggs_by_tow[-RICHEST:].sum() / (plain or np.nan)
    return DailyProduction(
        eggs, area_m2=float(nearest_area_m2.sum()), plain=plain, richest_share=richest_share
    )
