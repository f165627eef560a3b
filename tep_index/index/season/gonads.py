"""The season from the gonads: TEP = daily production / the share of the year's eggs spawned on the survey day."""

import numpy as np
import pandas as pd

from tep_index.index.estimated import Estimated, summed
from tep_index.index.production.daily import Production
from tep_index.index.season.curves import Season
from tep_index.index.total import YearTotal
from tep_index.settings import Settings


def departure_errors(sd: float, year: int, settings: Settings, stream: int = 0) -> np.ndarray:
    """The departure of the season from its logistic curve, on the day of one survey."""
    rng = np.random.default_rng([settings.seed, year, 11 + stream])
    return sd * rng.standard_normal(settings.uncertainty.draws)


def spawned_share(season: Season, year: int, day: int, departure_sd: float, stream: int = 0) -> Estimated:
    """S on the median day of a survey."""
    return Estimated(
        value=season.spawned_on(pd.Series({year: day}))[0],
        errors={
            "curve": -season.curve_errors(year, day),
            "season": -departure_errors(departure_sd, year, season.settings, stream),
        },
    )


def by_gonads(
    productions: list[Production], days: list[int], season: Season, year: int, departure_sd: float
) -> YearTotal:
    """With several cruises, each on its own day: the sum of their productions over the sum of their shares."""
    shares = [spawned_share(season, year, day, departure_sd, stream) for stream, day in enumerate(days)]
    share = summed(shares).times(1 / len(days))
    eggs = summed([production.eggs for production in productions]).times(1 / len(days))
    details: dict[str, float | str] = {
        **summed([production.mean_dep for production in productions])
        .times(1 / len(days))
        .columns("mean_dep"),
        **share.columns("spawned_proportion"),
        "median_day": round(np.median(days)),
        "curve_source": season.curves.source[year],
        "richest_share": max(production.richest_share for production in productions),
    }
    plain = np.mean([production.plain for production in productions])
    stands_for_days = np.full(len(days), 1 / len(days) / share.value)
    return YearTotal(year, eggs.divided_by(share), float(plain / share.value), details, stands_for_days, days)
