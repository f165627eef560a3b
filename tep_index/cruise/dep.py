"""Daily egg production (DEP) of a tow."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import exprel

from tep_index.settings.cruise import Eggs


def incubation_hours(temperature_c: ArrayLike, eggs: Eggs) -> np.ndarray:
    """Hours spent in stage 1: exp(a + b ln T).

    >>> round(float(incubation_hours(10.0, Eggs())), 1)
    57.0
    """
    a, b = getattr(eggs, eggs.incubation)
    return np.exp(a + b * np.log(temperature_c))


def with_dep(tows: pd.DataFrame, eggs: Eggs) -> pd.DataFrame:
    """Add densities (per m²) and DEP (eggs/m²/day) to tows that have ``temperature_c``::

        density = (stage 1 + stage 5) / sorted fraction / volume × tow depth
        DEP     = density / incubation hours × 24

    Under a mortality z, eggs aged evenly over an incubation of d days are (1 − exp(−z d)) / (z d) of those spawned.
    """
    per_m2 = tows.tow_depth_m / tows.volume_m3
    counted = (tows.eggs_stage1 + tows.eggs_stage5).fillna(tows.eggs_stage1_5)
    given_density = (tows.eggs_stage1_per_m2 + tows.eggs_stage5_per_m2).fillna(tows.eggs_stage1_5_per_m2)
    density = given_density.fillna(counted / tows.egg_fraction * per_m2)
    older = tows.eggs_stage2 + tows.eggs_stage3 + tows.eggs_stage4
    given_older = tows.eggs_stage2_per_m2 + tows.eggs_stage3_per_m2 + tows.eggs_stage4_per_m2
    incubation = incubation_hours(tows.temperature_c.where(tows.temperature_c > 0), eggs)
    return tows.assign(
        density_per_m2=density,
        older_per_m2=given_older.fillna(older / tows.egg_fraction * per_m2),
        larvae_per_m2=tows.larvae_per_m2.fillna(tows.larvae / tows.larvae_fraction * per_m2),
        incubation_h=incubation,
        dep=density / incubation * 24 / exprel(-eggs.mortality_per_day * incubation / 24),
    )
