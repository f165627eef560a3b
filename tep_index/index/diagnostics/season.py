"""Diagnostics of the spawning season: the cost of missing its start, and the trend in its length."""

import numpy as np
import pandas as pd

from gsi_model import GsiFit, GsiModel, daily_proportion
from tep_index.index.fixed_stations import Estimate

_MIN_TREND_YEARS = 5


def truncated_seasons(
    model: GsiModel, fit: GsiFit | None, fitted: pd.DataFrame, first_day: int
) -> pd.DataFrame:
    """Refit the model once for each year, without that year's fish from before the first day."""
    rows = []
    for year, point in fitted.iterrows():
        assert fit is not None
        early = (fit.fish.year == year) & (fit.fish.day < first_day)
        try:
            # afresh, as the index would: a start from the full fit could flatter it.
            refit = model.fit(fit.fish[~early])
            curve = refit.curves.loc[year] if year in refit.curves.index else refit.population
            xmid, scal, converged = curve.xmid, curve.scal, refit.converged
        except ValueError:
            xmid, scal, converged = float("nan"), float("nan"), False

        proportion = float(daily_proportion(point.median_day, xmid, scal))
        change = 100 * (point.spawned_proportion / proportion - 1)
        rows.append((year, early.sum(), xmid, scal, proportion, change, converged))
    columns = ["year", "n_removed", "xmid", "scal", "spawned_proportion", "change_pct", "converged"]
    return pd.DataFrame(rows, columns=columns)


def trusted_seasons(base: Estimate) -> pd.DataFrame:
    """The years' own curves, without those of excluded years."""
    curves = base.season.own_curves
    excluded = [decision.year for decision in base.settings.decisions.exclude_years]
    return curves[~curves.index.isin(excluded)]


def season_trend(base: Estimate) -> pd.DataFrame:
    """Least-squares trends, in days per year, of the season's length, start, peak and end."""
    from statsmodels.regression.linear_model import OLS

    columns = ["measure", "n_years", "intercept", "days_per_year", "lower", "upper", "p"]
    curves, rows = trusted_seasons(base), []
    if len(curves) < _MIN_TREND_YEARS:
        return pd.DataFrame(columns=columns)
    design = np.column_stack([np.ones(len(curves)), curves.index])
    for measure in ("duration_days", "day_2_5", "xmid", "day_97_5"):
        line = OLS(curves[measure].to_numpy(float), design).fit()
        (intercept, slope), (lower, upper) = line.params, line.conf_int()[1]
        rows.append((measure, len(curves), intercept, slope, lower, upper, line.pvalues[1]))
    return pd.DataFrame(rows, columns=columns)
