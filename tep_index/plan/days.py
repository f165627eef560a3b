"""What each median survey day would have meant in the recent seasons."""

import numpy as np
import pandas as pd

from gsi_model import daily_proportion
from tep_index.index.season.curves import SpawningCurves

_REACH_DAYS = 20  # either side of the usual peak
# A difference of chances and a ratio of sds that 15 seasons cannot tell apart.
_AS_SAFE, _AS_STEADY = (0.1, 1.5)


def survey_days(season: SpawningCurves, curves: pd.DataFrame, year: int) -> pd.DataFrame:
    """Two sds of ln S: over the years of ``curves``, and that of the error which a year's own fish leave."""
    days = round(curves.xmid.median()) + np.arange(-_REACH_DAYS, _REACH_DAYS + 1)[:, None]

    def log_share(xmid: np.ndarray, scal: np.ndarray) -> np.ndarray:
        return np.log(np.maximum(daily_proportion(days, xmid, scal), 1e-100))

    fitted = curves.index[curves.source == "fitted"]
    own_errors = [log_share(*season.draws_of(each)).std(axis=1) for each in fitted]
    flagged = (days < curves.day_15.to_numpy()) | (days > curves.day_85.to_numpy())
    table = {
        "day": days[:, 0],
        "date": pd.Timestamp(year, 1, 1) + pd.to_timedelta(days[:, 0] - 1, "D"),
        "spread_between_years": log_share(curves.xmid.to_numpy(), curves.scal.to_numpy()).std(axis=1, ddof=1),
        "error_of_own_curve": np.median(own_errors, axis=0) if own_errors else np.nan,
        "chance_of_timing_flag": flagged.mean(axis=1),
    }
    return pd.DataFrame(table)


def best_days(days: pd.DataFrame) -> pd.DataFrame:
    """Those that were about the least often flagged, and on which the share spawned varied about the least."""
    safest = days[days.chance_of_timing_flag <= days.chance_of_timing_flag.min() + _AS_SAFE]
    return safest[safest.spread_between_years <= _AS_STEADY * safest.spread_between_years.min()]
