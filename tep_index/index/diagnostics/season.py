"""Diagnostics of the spawning season: the cost of missing its start, and the trend in its length."""

from contextlib import suppress

import numpy as np
import pandas as pd

from gsi_model import GsiFit, GsiModel, daily_proportion
from tep_index.index.season.curves import LOG_WIDTHS
from tep_index.index.station_index import StationIndex

_MIN_TREND_YEARS = 5
_DRAWS = 2000
_COLUMNS = [
    "year",
    "n_removed",
    "xmid",
    "scal",
    "spawned_proportion",
    "change_pct",
    "converged",
    "spawned_proportion_lower",
    "spawned_proportion_upper",
    "whole_proportion",
    "whole_proportion_lower",
    "whole_proportion_upper",
]


def _interval(fit: GsiFit, year: int, day: float, seed: int) -> np.ndarray:
    """Of S, from the error of the year's curve; a year without fish has the population's."""
    is_fitted = year in fit.curves.index
    curve = fit.curves.loc[year] if is_fitted else fit.population
    error = fit.error_covariance(year if is_fitted else None)[1:, 1:]
    noise = np.random.default_rng([seed, year]).multivariate_normal(
        [0, 0], error, _DRAWS, check_valid="ignore"
    )
    scal = curve.scal * np.exp(np.clip(noise[:, 1] / curve.scal, *LOG_WIDTHS))
    return np.nanquantile(daily_proportion(day, curve.xmid + noise[:, 0], scal), [0.025, 0.975])


def truncated_seasons(
    model: GsiModel, fit: GsiFit | None, fitted: pd.DataFrame, first_day: int, seed: int
) -> pd.DataFrame:
    """Refit the model once for each year, without that year's fish from before the first day."""
    rows = []
    for year, point in fitted.iterrows():
        assert fit is not None
        early = (fit.fish.year == year) & (fit.fish.day < first_day)
        row = {
            "year": year,
            "n_removed": early.sum(),
            "converged": False,
            "whole_proportion": point.spawned_proportion,
        }
        row["whole_proportion_lower"], row["whole_proportion_upper"] = _interval(
            fit, year, point.median_day, seed
        )
        with suppress(ValueError):  # too few fish are left, and the row says that it did not converge
            # Afresh, as the index would: a start from the full fit could flatter it.
            refit = model.fit(fit.fish[~early])
            curve = refit.curves.loc[year] if year in refit.curves.index else refit.population
            proportion = float(daily_proportion(point.median_day, curve.xmid, curve.scal))
            row |= {"xmid": curve.xmid, "scal": curve.scal, "converged": refit.converged}
            row |= {
                "spawned_proportion": proportion,
                "change_pct": 100 * (point.spawned_proportion / proportion - 1),
            }
            row["spawned_proportion_lower"], row["spawned_proportion_upper"] = _interval(
                refit, year, point.median_day, seed
            )
        rows.append(row)
    return pd.DataFrame(rows, columns=_COLUMNS)


def trusted_seasons(station_index: StationIndex) -> pd.DataFrame:
    """The years' own curves, without those of excluded years."""
    curves = station_index.spawning.own_curves
    excluded = [decision.year for decision in station_index.settings.decisions.exclude_years]
    return curves[~curves.index.isin(excluded)]


def season_trend(station_index: StationIndex) -> pd.DataFrame:
    """Least-squares trends, in days per year, of the season's length, start, peak and end."""
    from statsmodels.regression.linear_model import OLS

    columns = ["measure", "n_years", "intercept", "days_per_year", "lower", "upper", "p"]
    curves, rows = trusted_seasons(station_index), []
    if len(curves) < _MIN_TREND_YEARS:
        return pd.DataFrame(columns=columns)
    design = np.column_stack([np.ones(len(curves)), curves.index])
    for measure in ("duration_days", "day_2_5", "xmid", "day_97_5"):
        line = OLS(curves[measure].to_numpy(float), design).fit()
        (intercept, slope), (lower, upper) = line.params, line.conf_int()[1]
        rows.append((measure, len(curves), intercept, slope, lower, upper, line.pvalues[1]))
    return pd.DataFrame(rows, columns=columns)
