"""The logistic GSI curve, and the spawning season that follows from its decline."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

PARAMETERS = ["asym", "xmid", "scal"]
LIMITS = {"day_2_5": 0.025, "day_15": 0.15, "day_85": 0.85, "day_97_5": 0.975}
_FIRST_DAY, _LAST_DAY = 1, 365


def gsi_curve(day: ArrayLike, asym: ArrayLike, xmid: ArrayLike, scal: ArrayLike) -> np.ndarray:
    """The GSI, in % of body weight: asym / (1 + exp((xmid − day) / scal)) (2024/037, section 2.6).

    Args:
        day: Days of the year.
        asym: The GSI before spawning.
        xmid: The day of peak spawning.
        scal: The scale of the curve in days, which is negative as the GSI falls.
    """
    return np.asarray(asym) * expit((np.asarray(day) - np.asarray(xmid)) / np.asarray(scal))


def curve_and_slopes(day: np.ndarray, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The curve and its derivatives in (asym, xmid, scal), for a row of parameters per day."""
    asym, xmid, scal = parameters.T
    z = (day - xmid) / scal
    left = expit(z)
    by_xmid = -asym * left * (1 - left) / scal
    return asym * left, np.column_stack([left, by_xmid, by_xmid * z])


def _share(start: ArrayLike, end: ArrayLike, xmid: ArrayLike, scal: ArrayLike) -> np.ndarray:
    """The share of the year's fall in GSI that lies between two times."""

    def fall(first: ArrayLike, last: ArrayLike) -> np.ndarray:
        # expit(a) − expit(b), in a form that keeps its digits in both tails
        a, b = ((np.asarray(day) - np.asarray(xmid)) / np.asarray(scal) for day in (first, last))
        return expit(a) * expit(-b) - expit(-a) * expit(b)

    return fall(start, end) / fall(_FIRST_DAY - 0.5, _LAST_DAY + 0.5)


def daily_proportion(day: ArrayLike, xmid: ArrayLike, scal: ArrayLike) -> np.ndarray:
    """S, the share of the year's eggs that are spawned on a day (2024/037, section 2.6)::

        S(day) = [GSI(day − 0.5) − GSI(day + 0.5)] / the sum of that over the year

    Args:
        day: Days of the year.
        xmid: The day of peak spawning.
        scal: The scale of the curve in days, which is negative as the GSI falls.

    >>> round(float(daily_proportion(170, xmid=170, scal=-10)), 4)
    0.025
    """
    return _share(np.asarray(day) - 0.5, np.asarray(day) + 0.5, xmid, scal)


def spawned_before(day: ArrayLike, xmid: ArrayLike, scal: ArrayLike) -> np.ndarray:
    """The share of the season's eggs spawned before the middle of ``day``.

    Args:
        day: Days of the year.
        xmid: The day of peak spawning.
        scal: The scale of the curve in days, which is negative as the GSI falls.
    """
    return _share(_FIRST_DAY - 0.5, day, xmid, scal)


def season_limits(curves: pd.DataFrame) -> pd.DataFrame:
    """For each curve, the days by the end of which 2.5, 15, 85 and 97.5% of eggs are spawned.

    Args:
        curves: A table with xmid and scal.
    """
    days = np.arange(_FIRST_DAY, _LAST_DAY + 1)
    spawned = spawned_before(days + 0.5, curves[["xmid"]].to_numpy(), curves[["scal"]].to_numpy())
    limits = pd.DataFrame({name: days[(spawned >= p).argmax(1)] for name, p in LIMITS.items()}, curves.index)
    return limits.assign(duration_days=limits.day_97_5 - limits.day_2_5)
