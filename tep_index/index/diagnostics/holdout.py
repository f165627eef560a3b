"""Validation of the spatial models: hide stations, refit everything without them, and predict them.

What reaches the index is the error in the year's mean DEP, so that is scored first. Gaps are scattered, or one block
of neighbours, as bad weather leaves.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from tep_index.index import wording
from tep_index.index.production.filling import MODELS, SpatialModel, Start, spatial_model
from tep_index.index.station_index import StationIndex
from tep_index.parallel import spread
from tep_index.records.log import Log
from tep_index.result import Progress, counting, quiet

GAPS = ("scattered", "block")
BASELINES = ["neighbours", "station_share", "year_mean"]
_NEIGHBOURS, _DRAWS = 4, 500
_LEAST_PREDICTION = 1e-3  # of the year's mean: a prediction of 0 would have an infinite deviance
_FIRST = [
    "repeat",
    "year",
    "station",
    "observed",
    "model",
    *BASELINES,
    "lower",
    "upper",
    "quantile",
    "converged",
]


@dataclass(frozen=True)
class Trial:
    """What a worker needs: the observed DEP, the years in which to hide stations, and how many."""

    observed: pd.DataFrame
    years: pd.Index
    n_hidden: int
    xy_km: np.ndarray
    weights: np.ndarray
    chosen: str
    seed: int
    models: list[SpatialModel]

    def hidden_stations(self, gap: str, year: int, rng: np.random.Generator) -> np.ndarray:
        seen = np.flatnonzero(self.observed.loc[year].notna())
        if gap == "scattered":
            return rng.choice(seen, self.n_hidden, replace=False)
        distance_km = np.hypot(*(self.xy_km[seen] - self.xy_km[rng.choice(seen)]).T)
        return seen[np.argsort(distance_km, kind="stable")[: self.n_hidden]]

    def baselines(
        self, shown: np.ndarray, usual_share: np.ndarray, hidden: np.ndarray
    ) -> dict[str, np.ndarray]:
        kept = np.flatnonzero(~np.isnan(shown))
        distance_km, nearest = KDTree(self.xy_km[kept]).query(
            self.xy_km[hidden], range(1, min(_NEIGHBOURS, len(kept)) + 1)
        )
        return {
            "neighbours": np.average(shown[kept][nearest], 1, 1 / np.maximum(distance_km, 1e-9)),
            "station_share": usual_share[hidden] * shown[kept].sum() / (usual_share[kept].sum() or 1),
            "year_mean": np.full(len(hidden), shown[kept].mean()),
        }


def _one_draw(trial: Trial, task: tuple[str, int]) -> pd.DataFrame:
    """A row per hidden tow. A model's ``_held`` says if its 95% interval holds the tow; ``_sum_held``, their sum."""
    gap, repeat = task
    rng, shown = np.random.default_rng([trial.seed, GAPS.index(gap), repeat]), trial.observed.copy()
    hidden_by_year = {year: trial.hidden_stations(gap, year, rng) for year in trial.years}
    for year, hidden in hidden_by_year.items():
        shown.loc[year, shown.columns[hidden]] = np.nan
    fits = {model.name: model.fit(shown, trial.xy_km) for model in trial.models}
    predicted = {model: fit.predict() for model, fit in fits.items()}
    usual_share = shown.div(shown.mean(axis=1), axis=0).mean().fillna(1).to_numpy()

    tables = []
    for year, hidden in hidden_by_year.items():
        dep = trial.observed.loc[year].to_numpy()
        truth, weight = dep[hidden], trial.weights[hidden]
        table = {
            "gap": gap,
            "repeat": repeat,
            "year": year,
            "station": shown.columns[hidden],
            "observed": truth,
            "weight": weight,
            "year_total": np.nan_to_num(dep) @ trial.weights,
            "converged": all(fit.converged for fit in fits.values()),
        }
        table |= trial.baselines(shown.loc[year].to_numpy(), usual_share, hidden)
        for model, fit in fits.items():
            tows = fit.draw(year, _DRAWS, rng, columns=hidden).tow
            (lower, upper), (sum_lower, sum_upper) = (
                np.quantile(draws, [0.025, 0.975], 0) for draws in (tows, tows @ weight)
            )
            table[model] = predicted[model].loc[year].to_numpy()[hidden]
            table[f"{model}_held"] = (lower <= truth) & (truth <= upper)
            table[f"{model}_sum_held"] = sum_lower <= truth @ weight <= sum_upper
            quantile = (tows < truth).mean(0) + rng.random(len(hidden)) * (tows == truth).mean(0)
            if model == trial.chosen:
                table |= {"model": table[model], "lower": lower, "upper": upper, "quantile": quantile}
        tables.append(pd.DataFrame(table))
    return pd.concat(tables)


def hide_stations(
    station_index: StationIndex, starts: dict[str, Start], log: Log, progress: Progress = quiet
) -> pd.DataFrame:
    """A row per hidden tow, for both kinds of gap. ``model`` and its interval are those of spatial.model.

    ``starts`` shorten each model's search, which still ends at a mode of the tows that are left.
    """
    settings, observed = station_index.settings, station_index.filled.spatial.observed
    years, n = observed.index[observed.isna().sum(axis=1) <= 1], settings.diagnose.hidden_stations
    if years.empty or n >= observed.shape[1] - 1 or (observed > 0).sum().sum() <= n * len(years):
        log.notes.append(wording.NONE_HIDDEN.format(n=n))
        return pd.DataFrame(columns=[*_FIRST, "gap"])
    trial = Trial(
        observed,
        years,
        n,
        station_index.filled.stations.xy_km,
        station_index.filled.stations.weights,
        settings.spatial.model,
        settings.seed,
        [spatial_model(settings.spatial, name, starts[name]) for name in MODELS],
    )
    tasks = [(gap, repeat) for gap in GAPS for repeat in range(1, settings.diagnose.repeats + 1)]
    step = counting(progress, wording.STEP_HIDING)
    hidden = pd.concat(spread(partial(_one_draw, trial), tasks, settings.cores, step), ignore_index=True)
    for repeat in hidden.repeat[~hidden.converged].unique():
        log.notes.append(wording.HIDING_NOT_CONVERGED.format(n=repeat))
    return hidden[_FIRST + [name for name in hidden if name not in _FIRST]]


def gap_scores(hidden: pd.DataFrame) -> pd.DataFrame:
    """For each kind of gap and each method: the error of the year's mean DEP, then that of single tows."""
    rows = []
    for gap, tows in hidden.groupby("gap", sort=False):
        tows = tows[tows.year_total > 0]
        cases = [tows.repeat, tows.year]
        for method in [*MODELS, *BASELINES]:
            error_pct = (
                (100 * (tows[method] - tows.observed) * tows.weight / tows.year_total).groupby(cases).sum()
            )
            truth, guess = (
                tows.observed / tows.year_total,
                (tows[method] / tows.year_total).clip(lower=_LEAST_PREDICTION),
            )
            # Tweedie, power 1.5.
            deviance = (4 * (np.sqrt(truth) - np.sqrt(guess)) ** 2 / np.sqrt(guess)).mean()
            covered = [
                100 * tows[f"{method}_{held}"].mean() if method in MODELS else np.nan
                for held in ("sum_held", "held")
            ]
            rows.append(
                (
                    gap,
                    method,
                    len(error_pct),
                    error_pct.mean(),
                    np.sqrt((error_pct**2).mean()),
                    deviance,
                    *covered,
                )
            )
    return pd.DataFrame(
        rows,
        columns=[
            "gap",
            "method",
            "n",
            "bias_pct",
            "rmse_pct",
            "deviance",
            "sum_coverage_pct",
            "coverage_pct",
        ],
    )


def scores(hidden: pd.DataFrame) -> pd.DataFrame:
    """Of single tows, on log(1 + DEP): the squared correlation (DFO's R²), and the skill, 1 − squared error / variance.

    Also the bias of their sum, and the coverage of the model's interval.
    """
    rows = []
    if hidden.observed.nunique() > 1:
        for method in ["model", *BASELINES]:
            truth, guess = np.log1p(hidden.observed), np.log1p(hidden[method])
            r2 = truth.corr(guess) ** 2 if guess.nunique() > 1 else np.nan
            skill = 1 - ((truth - guess) ** 2).mean() / truth.var(ddof=0)
            bias = 100 * (hidden[method].sum() / hidden.observed.sum() - 1)
            inside = (
                hidden.observed.between(hidden.lower, hidden.upper).mean() if method == "model" else np.nan
            )
            rows.append((method, len(hidden), r2, skill, bias, 100 * inside))
    return pd.DataFrame(rows, columns=["method", "n", "r2_log", "skill_log", "bias_pct", "coverage_pct"])
