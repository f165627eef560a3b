"""Validation of the spatial model: hide stations, refit, and predict them against simple baselines."""

import numpy as np
import pandas as pd
from sklearn.metrics import r2_score
from sklearn.model_selection import ShuffleSplit
from sklearn.neighbors import KNeighborsRegressor

from tep_index.index import wording
from tep_index.index.estimate import Estimate, fit_spatial, station_km
from tep_index.records.log import Log
from tep_index.result import Progress, quiet

METHODS = ["model", "neighbours", "station_share", "year_mean"]
_COLUMNS = ["repeat", "year", "station", "observed", *METHODS, "lower", "upper", "quantile", "converged"]
_NEIGHBOURS, _DRAWS = 4, 1000


def hide_stations(base: Estimate, log: Log, progress: Progress = quiet) -> pd.DataFrame:
    """A row per hidden tow: what each method predicts, the model's 95% interval and the tow's quantile in it."""
    options, observed = base.settings.diagnose, base.spatial.observed
    years = observed.index[observed.isna().sum(axis=1) <= 1]
    n = options.hidden_stations
    if years.empty or n >= observed.shape[1] - 1 or (observed > 0).sum().sum() <= n * len(years):
        log.notes.append(wording.NONE_HIDDEN.format(n=n))
        return pd.DataFrame(columns=_COLUMNS)
    xy_km, rng = station_km(base.records, base.settings), np.random.default_rng(base.settings.seed)
    tables = []
    for repeat in range(1, options.repeats + 1):
        progress(wording.STEP_HIDING.format(draw=repeat, total=options.repeats))
        shown, splits = observed.copy(), {}
        for year in years:
            seen = np.flatnonzero(observed.loc[year].notna())
            split = ShuffleSplit(1, test_size=n, random_state=rng.integers(2**32))
            splits[year] = [seen[part] for part in next(split.split(seen))]
            shown.loc[year, observed.columns[splits[year][1]]] = np.nan
        fit = fit_spatial(shown, base.records, base.settings)
        if not fit.converged:
            log.notes.append(wording.HIDING_NOT_CONVERGED.format(n=repeat))
        predicted = fit.predict()
        share = shown.div(shown.mean(axis=1), axis=0).mean().fillna(1).to_numpy()
        for year, (kept, hidden) in splits.items():
            dep, tows = observed.loc[year].to_numpy(), fit.draw(year, _DRAWS, rng).tow[:, hidden]
            near = KNeighborsRegressor(min(_NEIGHBOURS, len(kept)), weights="distance").fit(
                xy_km[kept], dep[kept]
            )
            table = {
                "repeat": repeat,
                "year": year,
                "station": observed.columns[hidden],
                "observed": dep[hidden],
                "model": predicted.loc[year].to_numpy()[hidden],
                "neighbours": near.predict(xy_km[hidden]),
                "station_share": share[hidden] * dep[kept].sum() / (share[kept].sum() or 1),
                "year_mean": dep[kept].mean(),
                "lower": np.quantile(tows, 0.025, axis=0),
                "upper": np.quantile(tows, 0.975, axis=0),
                "quantile": (tows < dep[hidden]).mean(0) + rng.random(n) * (tows == dep[hidden]).mean(0),
                "converged": fit.converged,
            }
            tables.append(pd.DataFrame(table))
    return pd.concat(tables, ignore_index=True)


def scores(hidden: pd.DataFrame) -> pd.DataFrame:
    """On log(1 + DEP): the squared correlation (DFO's R²), and the skill, 1 − squared error / variance.

    Also the bias of the sum, which is what reaches the index, and the coverage of the model's interval.
    """
    rows = []
    for method in METHODS if hidden.observed.nunique() > 1 else ():
        truth, guess = np.log1p(hidden.observed), np.log1p(hidden[method])
        r2 = truth.corr(guess) ** 2 if guess.nunique() > 1 else np.nan
        bias = 100 * (hidden[method].sum() / hidden.observed.sum() - 1)
        inside = hidden.observed.between(hidden.lower, hidden.upper).mean() if method == "model" else np.nan
        rows.append((method, len(hidden), r2, r2_score(truth, guess), bias, 100 * inside))
    return pd.DataFrame(rows, columns=["method", "n", "r2_log", "skill_log", "bias_pct", "coverage_pct"])
