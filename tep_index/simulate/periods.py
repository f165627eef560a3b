"""A simulated survey of several cruises, with a known truth: spawning moves north along a shelf edge in an open sea."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter

from spatial.rectangles import Rectangles
from tep_index import streams
from tep_index.cruise.dep import incubation_hours
from tep_index.errors import refusal
from tep_index.locale import Text
from tep_index.settings.cruise import Eggs

_WEST, _SOUTH, _ACROSS, _UP, _SIDE = -32.0, 44.0, 16, 28, 0.5
_SEASON = 36, 212  # days of the year
_PERIODS = [(50, 66), (78, 100), (105, 121), (128, 150), (157, 178), (186, 200)]
_DAYS_OF_A_PATCH = 12
_TOW_LOG_SD = 0.9
_REPEATED = 0.03  # of the rectangles towed


@dataclass(frozen=True)
class SimulatedPeriods:
    """Simulated ``tows``, their ``rectangles`` and ``periods``, and the ``truth`` of each year's egg production."""

    tows: pd.DataFrame
    rectangles: pd.DataFrame
    periods: pd.DataFrame
    truth: pd.DataFrame


def simulate_periods(seed: int = 1, n_years: int = 1) -> SimulatedPeriods:
    """Simulate a survey like those of ICES, every third year. Its counts are for the settings ``"ices"``.

    Ships tow every row of rectangles near the peak of the season, and every second row before and after it.

    Args:
        seed: That of the random numbers.
        n_years: Surveys, from 1 to 50.

    >>> simulate_periods().periods.period.tolist()
    [0, 1, 2, 3, 4, 5, 6]
    """
    if not 1 <= n_years <= 50:
        raise refusal("simulate_periods", Text("n_years must be from 1 to 50."))
    rng = np.random.default_rng([seed, streams.SIMULATED_PERIODS])
    row, column = np.divmod(np.arange(_UP * _ACROSS), _ACROSS)
    west, south = _WEST + _SIDE * column, _SOUTH + _SIDE * row
    rectangles = pd.DataFrame({"west": west, "east": west + _SIDE, "south": south, "north": south + _SIDE})
    rectangles = rectangles.assign(area_m2=Rectangles(rectangles).area_m2.round(), sea_ratio=1.0)
    tows, periods, truth = [], [], []
    for year in range(2025 - 3 * n_years, 2025, 3):
        dep = _daily_dep(rng)
        truth.append({"year": year, "tep": dep.sum(axis=0) @ rectangles.area_m2})
        for period, (first, last) in enumerate([_SEASON, *_PERIODS]):
            periods.append(
                {"year": year, "period": period, "start": _date(year, first), "end": _date(year, last)}
            )
            if period:
                tows.append(_cruise(year, period, dep, rectangles, rng))
    return SimulatedPeriods(
        pd.concat(tows, ignore_index=True), rectangles, pd.DataFrame(periods), pd.DataFrame(truth)
    )


def _date(year: int, day: int | np.ndarray) -> pd.Timestamp | pd.DatetimeIndex:
    return pd.Timestamp(year, 1, 1) + pd.to_timedelta(day - 1, "D")


def _daily_dep(rng: np.random.Generator) -> np.ndarray:
    """As (day of the season, rectangle): a skewed season, times a band that moves north, times patches that change."""
    time = np.linspace(0, 1, _SEASON[1] - _SEASON[0] + 1)[:, None, None]
    north, east = np.linspace(0, 1, _UP)[:, None], np.arange(_ACROSS)
    season = time ** rng.uniform(2, 4) * (1 - time) ** rng.uniform(2, 4)
    edge = _ACROSS / 2 + 2 * np.sin(6 * north + rng.uniform(0, 2 * np.pi))
    band = np.exp(-0.5 * ((east - edge) / 1.6) ** 2 - 0.5 * ((north - 0.2 - 0.6 * time) / 0.14) ** 2)
    patches = gaussian_filter(rng.standard_normal(band.shape), (_DAYS_OF_A_PATCH, 1.2, 1.2), mode="wrap")
    dep = (
        rng.lognormal(np.log(150), 0.4) * season / season.max() * band * np.exp(0.8 * patches / patches.std())
    )
    return dep.reshape(len(time), -1)


def _cruise(
    year: int, period: int, dep: np.ndarray, rectangles: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    """Two ships work the rows, one from the south and one from the middle."""
    first, last = _PERIODS[period - 1]
    row, column = np.divmod(np.arange(len(rectangles)), _ACROSS)
    row_step = 1 if period in (3, 4) else 2
    towed = np.flatnonzero((row % row_step == 0) & (column >= 1) & (column < _ACROSS - 1))
    towed = np.sort(np.concatenate([towed, towed[rng.random(len(towed)) < _REPEATED]]))
    n, at = len(towed), rectangles.iloc[towed]
    day = np.round(first + (last - first) * (2 * np.arange(n) / n % 1)).astype(int)
    temperature_c = (9 + day / 45 - 0.15 * (at.south - _SOUTH) + rng.normal(0, 0.3, n)).round(2)
    depth_m, volume_m3 = rng.normal(200, 4, n).round(), rng.normal(170, 20, n).round(1)
    hours = incubation_hours(temperature_c.to_numpy(), Eggs(incubation="mendiola", mendiola=(6.90, -1.31)))
    in_net = dep[day - _SEASON[0], towed] * hours / 24 * volume_m3 / depth_m
    return pd.DataFrame(
        {
            "year": year,
            "period": period,
            "date": _date(year, day),
            "latitude": (at.south + _SIDE * rng.uniform(0.4, 0.6, n)).round(4).to_numpy(),
            "longitude": (at.west + _SIDE * rng.uniform(0.4, 0.6, n)).round(4).to_numpy(),
            "tow_depth_m": depth_m,
            "volume_m3": volume_m3,
            "eggs_stage1": rng.poisson(in_net * rng.lognormal(-(_TOW_LOG_SD**2) / 2, _TOW_LOG_SD, n)),
            "temperature_c": temperature_c.to_numpy(),
            "simulated": "yes",
        }
    )
