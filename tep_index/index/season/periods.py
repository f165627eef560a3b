"""The season from several cruises: annual production = Σ daily production × days, the gaps included.

A period counts its first and last day. A gap takes the value, at its middle, of the line that joins the middles of the
periods, with zero at the start and the end of the season.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tep_index.index.estimated import summed
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.total import YearTotal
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
        """What each period's daily production is multiplied by."""
        return self.days + (self.gap_days * self.lean)[:-1] + (self.gap_days * (1 - self.lean))[1:]

    @property
    def season_days(self) -> float:
        return self.knots[-1] - self.knots[0]

    @property
    def gap_log_sds(self) -> np.ndarray:
        """How far the truth may be from the line in each gap.

        A season's curve leaves a chord as the square of its length.
        """
        chord = np.diff(self.knots) / self.season_days
        return np.minimum(np.hypot(_WOBBLE, _BULGE * chord**2), _MOST_LOG_SD)

    def gap_heights(self, daily: np.ndarray) -> np.ndarray:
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
    """``periods`` are those of one year. One that is not among the ``towed`` is part of a gap."""
    season, cruises = periods[periods.period == SEASON].iloc[0], periods[periods.period.isin(towed)]
    # On a line of time that begins with the season, a day ends one unit after it starts.
    opens, closes = (
        ((cruises.start - season.start) / _DAY).to_numpy(),
        ((cruises.end - season.start) / _DAY).to_numpy() + 1,
    )
    first, last = min(0, opens[0]), max((season.end - season.start) / _DAY + 1, closes[-1])
    gap_opens, gap_closes = np.append(first, closes), np.append(opens, last)
    knots = np.concatenate([[first], (opens + closes) / 2, [last]])
    lost = periods[~periods.period.isin([SEASON, *towed])]
    lean = ((gap_opens + gap_closes) / 2 - knots[:-1]) / np.diff(knots)
    return Calendar(cruises, closes - opens, gap_closes - gap_opens, lean, knots, lost)


def in_order_of_time(mapped: list[MappedCruise], calendar: Calendar) -> list[MappedCruise]:
    by_period = {each.cruise.period: each for each in mapped}
    return [by_period[period] for period in calendar.periods.period]


def by_periods(mapped: list[MappedCruise], calendar: Calendar, settings: Settings) -> YearTotal:
    """``mapped`` are the cruises of the calendar's periods, in its order."""
    year, days = mapped[0].cruise.year, calendar.days_with_gaps
    daily = np.array([each.production.eggs.value for each in mapped])
    total = daily @ days or np.nan
    tep = summed([each.production.eggs.times(count) for each, count in zip(mapped, days, strict=True)])
    tep = replace(tep, errors=tep.errors | {"gaps": _gap_errors(daily, calendar, year, settings)})

    def of_each(name: str, missing: float) -> np.ndarray:
        return np.array([each.details.get(name, missing) for each in mapped], float)

    in_periods, in_fills = daily * calendar.days, np.nan_to_num(of_each("filled_share", 0))
    details: dict[str, float | str] = {
        "n_observed": sum(len(each.cruise.tows) for each in mapped),
        "n_filled": int(of_each("n_filled_cells", 0).sum()),
        "n_periods": len(mapped),
        "share_tows": in_periods @ (1 - in_fills) / total,
        "share_fills": in_periods @ in_fills / total,
        "share_gaps": 1 - in_periods.sum() / total,
    }
    if "daily_production_cv_group" in mapped[0].details:  # which leaves the gaps out
        sds = (in_periods * of_each("daily_production_cv_group", np.nan))[daily > 0]
        details["tep_cv_group"] = np.sqrt(np.sum(sds**2)) / total
    plain = np.array([each.production.plain for each in mapped]) @ days
    return YearTotal(year, tep, plain, details, days)


def _gap_errors(daily: np.ndarray, calendar: Calendar, year: int, settings: Settings) -> np.ndarray:
    """Nothing was seen in a gap. Its error grows with the step between its sides, and with its height and length."""
    rng, n = np.random.default_rng([settings.seed, year, 21]), settings.uncertainty.draws
    total = daily @ calendar.days_with_gaps or 1
    # The step may come on any day of the gap, which is a uniform error.
    steps = np.abs(np.diff(np.pad(daily, 1)))
    step_sd = np.sqrt(np.sum((calendar.gap_days * steps) ** 2) / 12) / total
    of_steps = np.sqrt(np.log1p(step_sd**2)) * rng.standard_normal(n)
    off_the_line = np.expm1(calendar.gap_log_sds * rng.standard_normal((n, len(steps))))
    return of_steps + np.log1p(off_the_line @ (calendar.gap_days * calendar.gap_heights(daily)) / total)
