"""Daily egg production (DEP) of a tow."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import exprel

from tep_index.cruise import wording
from tep_index.locale import Text
from tep_index.settings.cruise import Eggs

_MACKEREL_C = 7.0, 18.0  # about the range of both studies of that species


def reared_c(eggs: Eggs) -> tuple[float, float] | None:
    """The lowest and highest temperatures (°C) behind the incubation equation, if they are known."""
    return eggs.reared_c or (_MACKEREL_C if eggs.incubation in ("lockwood", "mendiola") else None)


def equation_words(eggs: Eggs) -> Text:
    """The incubation equation, with the species and the temperatures that it is for."""
    if (known_range := reared_c(eggs)) is None:
        return wording.EQUATIONS[eggs.incubation]
    coldest, warmest = known_range
    return wording.REARED_AT.format(
        equation=wording.EQUATIONS[eggs.incubation], coldest=coldest, warmest=warmest
    )


def incubation_hours(temperature_c: ArrayLike, eggs: Eggs) -> np.ndarray:
    """The hours that an egg spends in stage 1, at a temperature T in °C (2024/037, section 2.4)::

        hours = exp(a + b ln T)

    The settings choose the equation that gives a and b: by default, that of Lockwood (1977).

    >>> round(float(incubation_hours(10.0, Eggs())), 1)
    57.0
    """
    a, b = getattr(eggs, eggs.incubation)
    return np.exp(a + b * np.log(temperature_c))


def with_dep(tows: pd.DataFrame, eggs: Eggs) -> pd.DataFrame:
    """Tows that have ``temperature_c``, with their densities and their DEP (2024/037, sections 2.3.1 and 2.4)::

        density (eggs/m²) = (stage 1 + stage 5) / sorted fraction / volume (m³) × tow depth (m)
        DEP (eggs/m²/day) = density / incubation (days) / the share surviving

    The printed equations drop the fraction and misplace the 24 hours. A tow that gives its own density keeps it.
    The published method has no mortality, so that all survive. Under a rate z per day, eggs whose ages are spread
    evenly over d days are the share (1 − exp(−z d)) / (z d) of those spawned.
    """
    per_m2 = tows.tow_depth_m / tows.volume_m3
    young = (tows.eggs_stage1 + tows.eggs_stage5).fillna(tows.eggs_stage1_5)
    given_young = (tows.eggs_stage1_per_m2 + tows.eggs_stage5_per_m2).fillna(tows.eggs_stage1_5_per_m2)
    density = given_young.fillna(young / tows.egg_fraction * per_m2)
    older = tows.eggs_stage2 + tows.eggs_stage3 + tows.eggs_stage4
    given_older = tows.eggs_stage2_per_m2 + tows.eggs_stage3_per_m2 + tows.eggs_stage4_per_m2

    hours = incubation_hours(tows.temperature_c.where(tows.temperature_c > 0), eggs)
    days = hours / 24
    surviving = exprel(-eggs.mortality_per_day * days)  # exprel(x) is (exp(x) − 1) / x, and 1 at 0
    return tows.assign(
        density_per_m2=density,
        older_per_m2=given_older.fillna(older / tows.egg_fraction * per_m2),
        larvae_per_m2=tows.larvae_per_m2.fillna(tows.larvae / tows.larvae_fraction * per_m2),
        incubation_h=hours,
        dep=density / days / surviving,
    )
