"""The stations in order of how much the index loses without them, and replays of that order on past years."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from tep_index.index.production.filling import SpatialFit, SpatialModel
from tep_index.index.production.stations import Stations
from tep_index.parallel import spread
from tep_index.settings import Settings

FEWEST_YEARS = 5  # to replay, for an error to be given
FEWEST_BEFORE = 3  # surveys before a year that is replayed
_MOST_YEARS, _FOLDS = 20, 4
_NEARLY_ALL = 0.8  # of the stations, in a year that is replayed
_REACH = 1.0  # of a towed station's news, in distances between stations


def shares_of(observed: pd.DataFrame, weights: np.ndarray) -> pd.DataFrame:
    """Each station's share of each year's eggs. One that was missed has none, and takes its usual part of the total."""
    eggs = (observed * weights)[observed.sum(axis=1) > 0]
    usual = eggs.div(eggs.sum(axis=1), axis=0).mean().fillna(0)
    seen = eggs.notna().mul(usual).sum(axis=1) / usual.sum()
    return eggs.div(eggs.sum(axis=1) / seen, axis=0)


def importance(shares: pd.DataFrame, n_years: int) -> pd.Series:
    """The root mean square of a station's share in the latest years. One that they all missed counts as a usual one."""
    found = np.sqrt((shares.tail(n_years) ** 2).mean())
    return found.fillna(np.sqrt((shares**2).mean())).fillna(found.median())


def with_news(weight: pd.Series, usual_share: pd.Series, made: pd.Series, xy_km: np.ndarray) -> pd.Series:
    """Raise the stations whose towed neighbours hold more of this cruise's eggs than usual, and lower the others.

    ``made`` has the eggs of the stations that were towed and counted.
    """
    towed = weight.index.get_indexer(made.index)
    if not (made.sum() > 0 and usual_share.iloc[towed].sum() > 0):
        return weight
    distance_km = cdist(xy_km, xy_km)
    spacing_km = np.median(np.sort(distance_km, axis=1)[:, 1])
    nearness = np.exp(-0.5 * (distance_km[:, towed] / (_REACH * spacing_km)) ** 2)
    usual = usual_share.iloc[towed].to_numpy()
    found, prior = made.to_numpy() / made.sum() * usual.sum(), 1 / len(weight)
    return weight * (nearness @ found + prior) / (nearness @ usual + prior)


@dataclass(frozen=True)
class Replay:
    """Past years without the stations that the years before each would have put last. ``kept`` are never dropped."""

    observed: pd.DataFrame
    stations: Stations
    model: SpatialModel
    station_years: int
    kept: pd.Index

    @property
    def years(self) -> pd.Index:
        is_full = (self.observed.notna().mean(axis=1) >= _NEARLY_ALL) & (self.observed.sum(axis=1) > 0)
        has_past = (self.observed.sum(axis=1) > 0).cumsum() > FEWEST_BEFORE
        return self.observed.index[is_full & has_past][-_MOST_YEARS:]

    def last_in_order(self, year: int, count: int) -> pd.Index:
        earlier = shares_of(self.observed.loc[: year - 1], self.stations.weights)
        return (
            importance(earlier, self.station_years).drop(self.kept).sort_values(kind="stable").index[:count]
        )

    def mean_dep(self, fit: SpatialFit) -> pd.Series:
        return fit.observed.fillna(fit.predict()) @ self.stations.weights

    def without(self, task: tuple[int, pd.Index]) -> pd.Series:
        """The mean DEP of some years, each without its last stations; empty if the model does not converge."""
        count, years = task
        shown = self.observed.copy()
        for year in years:
            shown.loc[year, self.last_in_order(year, count)] = np.nan
        fit = self.model.fit(shown, self.stations.xy_km)
        return self.mean_dep(fit)[years] * (1 if fit.converged else np.nan)


def replays(replay: Replay, whole: SpatialFit, settings: Settings) -> pd.DataFrame:
    """A row for each year and number dropped, with the change in its mean DEP. A few years share each refit."""
    counts = [
        count
        for count in sorted(set(settings.plan.dropped))
        if count < len(whole.observed.columns) - len(replay.kept)
    ]
    folds = [replay.years[start::_FOLDS] for start in range(min(_FOLDS, len(replay.years)))]
    tasks = [(count, years) for count in counts for years in folds]
    full, rows = replay.mean_dep(whole), []
    for (count, _), mean_dep in zip(
        tasks, spread(partial(Replay.without, replay), tasks, settings.cores), strict=True
    ):
        rows += [(count, year, 100 * (value / full[year] - 1)) for year, value in mean_dep.items()]
    return pd.DataFrame(rows, columns=["n_dropped", "year", "change_pct"]).sort_values(
        ["n_dropped", "year"], ignore_index=True
    )


def expected_errors(replayed: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for count, change in replayed.dropna().groupby("n_dropped").change_pct:
        if len(change) >= FEWEST_YEARS:
            rows.append((count, len(change), np.sqrt(np.mean(change**2)), change.abs().max()))
    return pd.DataFrame(rows, columns=["n_dropped", "n_years", "rmse_pct", "largest_pct"])
