"""A year's periods and the gaps between them, by the rules of the ICES working group WGMEGS.

A period counts its first and last day. A gap takes the value, at its middle, of the line that joins the middles of the
periods, with zero at the start and the end of the season.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tep_index import streams
from tep_index.records.validation.periods import SEASON
from tep_index.settings import Settings

_WOBBLE = 0.15  # log sd of the spawning of a few days around the season's curve
# In a bell-shaped season six sd long, ln(curve / chord) averages this times the square of the chord's share of
# the season.
_BULGE = 3.0
_MOST_LOG_SD = 1.0
_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True)
class Calendar:
    """The periods of a year that have tows, in order of time, with their ``start`` and ``end``; and its gaps.

    Gap k comes before period k, and the last one after them all. ``lean`` is how far its middle is along the line.
    ``knots`` are the days of the start of the season, of the middle of each period, and of its end.
    """

    periods: pd.DataFrame
    days: np.ndarray
    gap_days: np.ndarray
    lean: np.ndarray
    knots: np.ndarray
    lost: pd.DataFrame  # the periods that have no tows

    @property
    def days_with_gaps(self) -> np.ndarray:
        """What each period's daily production is multiplied by: its own days, and its part of the gap on each side."""
        return self.days + (self.gap_days * self.lean)[:-1] + (self.gap_days * (1 - self.lean))[1:]

    @property
    def season_days(self) -> float:
        """The length of the season."""
        return self.knots[-1] - self.knots[0]

    @property
    def gap_log_sds(self) -> np.ndarray:
        """How far the truth may be from the line in each gap.

        A season's curve leaves a chord as the square of its length.
        """
        chord = np.diff(self.knots) / self.season_days
        return np.minimum(np.hypot(_WOBBLE, _BULGE * chord**2), _MOST_LOG_SD)

    def gap_heights(self, daily: np.ndarray) -> np.ndarray:
        """The eggs a day in each gap, from the ``daily`` production of each period."""
        sides = np.pad(daily, 1)
        return sides[:-1] + self.lean * np.diff(sides)

    def table(self, daily: np.ndarray) -> pd.DataFrame:
        """A row for each period and each gap, for season.csv."""
        gap_ends = pd.DatetimeIndex(
            [*(self.periods.start - _DAY), self.periods.end.max() + self.gap_days[-1] * _DAY]
        )
        gaps = {
            "start": gap_ends - pd.to_timedelta(self.gap_days - 1, "D"),
            "end": gap_ends,
            "days": self.gap_days,
            "daily_production": self.gap_heights(daily),
        }
        cruises = self.periods[["period", "start", "end"]].assign(days=self.days, daily_production=daily)
        table = pd.concat([cruises, pd.DataFrame(gaps).query("days > 0")]).sort_values(
            "start", ignore_index=True
        )
        return table.astype({"period": "Int64", "days": int}).assign(
            production=table.days * table.daily_production
        )


def calendar_of(periods: pd.DataFrame, towed: list[int | None]) -> Calendar:
    """The calendar of one year's ``periods``. A period that is not among the ``towed`` is part of a gap."""
    season, cruises = periods[periods.period == SEASON].iloc[0], periods[periods.period.isin(towed)]
    # On a line of time that begins with the season, a day ends one unit after it starts.
    opens = ((cruises.start - season.start) / _DAY).to_numpy()
    closes = ((cruises.end - season.start) / _DAY).to_numpy() + 1
    first, last = min(0, opens[0]), max((season.end - season.start) / _DAY + 1, closes[-1])
    gap_opens, gap_closes = np.append(first, closes), np.append(opens, last)
    knots = np.concatenate([[first], (opens + closes) / 2, [last]])
    lost = periods[~periods.period.isin([SEASON, *towed])]
    lean = ((gap_opens + gap_closes) / 2 - knots[:-1]) / np.diff(knots)
    return Calendar(
        periods=cruises,
        days=closes - opens,
        gap_days=gap_closes - gap_opens,
        lean=lean,
        knots=knots,
        lost=lost,
    )


def gap_errors(daily: np.ndarray, calendar: Calendar, year: int, settings: Settings) -> np.ndarray:
    """Draws of the error in ln(TEP) that comes from the gaps, in which nothing was seen.

    It grows with the step between the two sides of a gap, and with the gap's height and length.
    """
    rng, n = np.random.default_rng([settings.seed, year, streams.GAPS]), settings.uncertainty.draws
    total = daily @ calendar.days_with_gaps or 1
    # The step may come on any day of the gap, which is a uniform error.
    steps = np.abs(np.diff(np.pad(daily, 1)))
    step_sd = np.sqrt(np.sum((calendar.gap_days * steps) ** 2) / 12) / total
    of_steps = np.sqrt(np.log1p(step_sd**2)) * rng.standard_normal(n)
    off_the_line = np.expm1(calendar.gap_log_sds * rng.standard_normal((n, len(steps))))
    return of_steps + np.log1p(off_the_line @ (calendar.gap_days * calendar.gap_heights(daily)) / total)
