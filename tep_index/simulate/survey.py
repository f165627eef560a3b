"""A simulated survey with a known truth, drawn from the published yearly DEP and curves on the Gulf's stations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from scipy.special import expit, k1

from gsi_model import daily_proportion, spawned_before
from gsi_model.season import PARAMETERS, curve_and_slopes
from spatial.geometry import project_km
from tep_index import streams
from tep_index.cruise.dep import incubation_hours
from tep_index.errors import refusal
from tep_index.locale import Text
from tep_index.records.stations import GULF_AREA_M2, GULF_CRS
from tep_index.settings.cruise import Eggs
from tep_index.shipped import shipped
from tep_index.simulate.fishery import SimulatedFishery, simulate_fishery

# Range (km), field sd and station sd of each part: rounded from the fit to the real records.
_PRESENCE, _POSITIVE = (300.0, 2.0, 2.4), (240.0, 1.7, 1.4)
_USUAL_SINCE, _NEARLY_ALL_STATIONS = 2000, 60
_DEPARTURE_SD = 0.15  # of the day's spawning from the curve
_MOST_DEP = 1100.0  # eggs/m²/day
_MORTALITY_PER_DAY = 0.38
_MAX_COUNT = 200  # the laboratory halves a sample until about this many eggs are left


@dataclass(frozen=True)
class SimulatedSurvey:
    """Simulated ``tows`` and ``fish`` in the plain columns, and the ``truth`` of each year.

    The true ``mean_dep`` is the mean over the stations of what a tow yields on average.
    """

    tows: pd.DataFrame
    fish: pd.DataFrame
    truth: pd.DataFrame
    seed: int = 1

    @cached_property
    def fishery(self) -> SimulatedFishery:
        """The ``aged_fish``, ``lengths`` and ``landings`` of the same years, and the ``true_ages`` landed."""
        return simulate_fishery(self.truth.year.tolist(), self.seed)


def simulate_survey(
    seed: int = 1,
    n_years: int | None = None,
    samples_per_year: int = 40,
    *,
    season_sd: float = 0.0,
    mortality_sd: float = 0.3,
) -> SimulatedSurvey:
    """A simulated survey with patchy eggs, missed stations and fish that come in samples; and its truth.

    Args:
        seed: That of the random numbers.
        n_years: By default the years are the published ones. With this (at most 400), so many consecutive years each
            borrow the DEP, curve, survey day and number of stations of a published year drawn at random.
        samples_per_year: Samples of fish.
        season_sd: The log sd with which the true share spawned on the survey day departs from the curve.
        mortality_sd: The log sd of egg mortality between years.

    >>> simulate_survey(n_years=2).truth.columns[:8].tolist()
    ['year', 'mean_dep', 'median_day', 'asym', 'xmid', 'scal', 'spawned_proportion', 'tep']
    """
    if not 1 <= (1 if n_years is None else n_years) <= 400 or samples_per_year < 1:
        raise refusal(
            "simulate_survey", Text("n_years must be from 1 to 400, and samples_per_year at least 1.")
        )
    rng = np.random.default_rng(seed)
    years = _published_years()
    if n_years is not None:
        first = max(2023 - n_years, 1800)
        years = years.iloc[rng.integers(len(years), size=n_years)].assign(year=range(first, first + n_years))
    return _survey(years, seed, rng, samples_per_year, season_sd, mortality_sd)


def survey_of_totals(tep: pd.Series, seed: int) -> SimulatedSurvey:
    """A well-timed survey of a stock with this TEP by year, whose eggs are less patchy than the Gulf's."""
    rng, years = np.random.default_rng(seed), _published_years()
    is_well_timed = (years.median_day - years.xmid).abs() < 0.6 * -years.scal
    years = years[is_well_timed & (years.year >= _USUAL_SINCE) & (years.stations >= _NEARLY_ALL_STATIONS)]
    years = years.iloc[rng.integers(len(years), size=len(tep))].assign(year=tep.index)
    share = daily_proportion(years.median_day, years.xmid, years.scal) * rng.lognormal(
        0, _DEPARTURE_SD, len(tep)
    )
    years["mean_dep"] = tep.to_numpy() * share / GULF_AREA_M2
    return _survey(years, seed, rng, samples_per_year=40, season_sd=0, mortality_sd=0.2, patchiness=0.5)


def _published_years() -> pd.DataFrame:
    years = pd.read_csv(shipped("published/tep_index.csv"))
    years["mean_dep"] = years.tep * years.spawned_proportion / GULF_AREA_M2
    surveys = pd.read_csv(shipped("published/surveys.csv"))
    surveys = surveys.loc[surveys["pass"] == 1, ["year", "stations", "median_day"]]
    return years.merge(surveys).merge(pd.read_csv(shipped("published/spawning_curves.csv")))


def _survey(
    years: pd.DataFrame,
    seed: int,
    rng: np.random.Generator,
    samples_per_year: int,
    season_sd: float,
    mortality_sd: float,
    patchiness: float = 1.0,
) -> SimulatedSurvey:
    """``patchiness`` scales the spread of the log of the eggs between stations."""
    years = years.assign(spawned_proportion=daily_proportion(years.median_day, years.xmid, years.scal))
    years = years.assign(tep=years.mean_dep * GULF_AREA_M2 / years.spawned_proportion).reset_index(drop=True)

    grid = pd.read_csv(shipped("stations.csv"), dtype={"station": str})
    xy_km = project_km(grid.longitude, grid.latitude, GULF_CRS)
    richness = ((grid.stratum - grid.stratum.mean()) / grid.stratum.std()).to_numpy()
    chance = expit(3 + _latent(xy_km, richness, len(years), *_PRESENCE, rng))
    positive = np.exp(patchiness * _latent(xy_km, richness, len(years), *_POSITIVE, rng))
    positive *= (years.mean_dep.to_numpy() / (chance * positive).mean(1))[:, None]
    dep = (rng.random(chance.shape) < chance) * rng.exponential(positive)

    tows = pd.concat([_tows(year, grid, dep[i], rng) for i, year in years.iterrows()], ignore_index=True)
    fish = _fish(years, samples_per_year, rng)
    # A lognormal field has a few peaks that no real tow reaches. A year with one is lowered as a whole.
    kept = np.minimum(_MOST_DEP / dep.max(axis=1), 1)
    tows = _thinned(tows, kept[np.searchsorted(years.year, tows.year)], seed)
    years = years.assign(mean_dep=years.mean_dep * kept, tep=years.tep * kept)
    truth = years[["year", "mean_dep", "median_day", *PARAMETERS, "spawned_proportion", "tep"]]
    departure = rng.lognormal(0, season_sd, len(truth))
    truth = truth.assign(spawned_proportion=truth.spawned_proportion * departure, tep=truth.tep / departure)
    rng = np.random.default_rng([seed, streams.SIMULATED_MORTALITY])
    truth["mortality_per_day"] = _MORTALITY_PER_DAY * rng.lognormal(0, mortality_sd, len(truth))
    # The older eggs have half of the young ones' tow noise, and some of their departure from the curve.
    again = (rng.random(chance.shape) < chance) * np.minimum(
        rng.exponential(positive), dep.max(axis=1)[:, None]
    )
    other_days = departure**-0.5 * rng.lognormal(0, np.sqrt(0.75) * season_sd, len(truth))
    older_dep = (dep + again) / 2 * (kept * other_days)[:, None]
    at_tows = np.searchsorted(years.year, tows.year), pd.Index(grid.station).get_indexer(tows.station)
    tows = _with_older_eggs(tows, older_dep[at_tows], truth.iloc[at_tows[0]], rng)
    return SimulatedSurvey(tows.assign(simulated="yes"), fish.assign(simulated="yes"), truth, seed)


def _thinned(tows: pd.DataFrame, kept: np.ndarray, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng([seed, streams.SIMULATED_THINNING])
    counts = tows.filter(regex="^(eggs_stage.|larvae)$")
    return tows.assign(**{name: rng.binomial(counts[name], kept) for name in counts})


def _with_older_eggs(
    tows: pd.DataFrame, dep: np.ndarray, truth: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    """``dep`` and ``truth`` have a row for each tow. Eggs of each age have their own day, and die steadily."""
    young_days = incubation_hours(tows.temperature_0_10m.to_numpy(), Eggs()) / 24
    day, xmid, scal, mortality = (
        truth[[name]].to_numpy() for name in ("median_day", "xmid", "scal", "mortality_per_day")
    )

    def left(youngest: float, oldest: float) -> np.ndarray:
        """Between two ages, in durations of stage 1."""
        ages = young_days[:, None] * np.linspace(youngest, oldest, 41)[1::2]
        return (oldest - youngest) * (
            daily_proportion(day - ages, xmid, scal) * np.exp(-mortality * ages)
        ).mean(axis=1)

    young_counted = dep * young_days * tows.volume_m3 / tows.tow_depth_m * tows.egg_fraction
    for stage, ages in {2: (1, 1.8), 3: (1.8, 2.8), 4: (2.8, 3.5)}.items():
        counts = rng.poisson(young_counted * left(*ages) / left(0, 1))
        tows.insert(tows.columns.get_loc("eggs_stage5"), f"eggs_stage{stage}", counts)
    return tows


def _latent(
    xy_km: np.ndarray,
    richness: np.ndarray,
    n_years: int,
    range_km: float,
    field_sd: float,
    station_sd: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """Station effects, highest in the richest stratum, plus a Matérn field for each year."""
    x = np.maximum(np.sqrt(8) * cdist(xy_km, xy_km) / range_km, 1e-9)
    fields = rng.multivariate_normal(np.zeros(len(x)), field_sd**2 * x * k1(x), n_years, method="cholesky")
    return station_sd * (0.8 * richness + 0.6 * rng.standard_normal(len(x))) + fields


def _dates(year: np.ndarray | int, day: np.ndarray) -> np.ndarray:
    return (np.asarray(year) - 1970).astype("datetime64[Y]").astype("datetime64[D]") + day.astype(int) - 1


def _tows(year: pd.Series, grid: pd.DataFrame, dep: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    visited = np.sort(rng.choice(len(grid), int(year.stations), replace=False))
    at, n = grid.iloc[visited], len(visited)
    hour = (year.median_day + 0.5) * 24 + (np.arange(n) - (n - 1) / 2) * 3
    depth = (np.minimum(at.bottom_depth_m.to_numpy() - 5, 50) + rng.normal(0, 1, n)).round(1)
    duration = rng.integers(9, 13, n) * 60
    volume = (duration * rng.normal(0.41, 0.04, n)).round()
    colder_northwards = rng.normal(10.5, 0.8) - 1.3 * (at.latitude - 47.5)
    temperature = np.clip(colder_northwards + rng.normal(0, 0.8, n), 4, 17).round(2)
    in_net = dep[visited] * incubation_hours(temperature.to_numpy(), Eggs()) / 24 * volume / depth
    fraction = 0.5 ** np.clip(np.ceil(np.log2(np.maximum(in_net, 1) / _MAX_COUNT)), 0, 9)
    past = spawned_before(year.median_day, year.xmid, year.scal)
    larvae_per_egg = np.exp(-5 + 5 * past + rng.normal(0, 0.4) + rng.normal(0, 1, n))
    return pd.DataFrame(
        {
            "year": int(year.year),
            "pass": 1,
            "station": at.station,
            "date": _dates(int(year.year), hour // 24),
            "time": [f"{int(h % 24):02d}:{int(h % 1 * 60):02d}" for h in hour],
            "latitude": (at.latitude + rng.normal(0, 0.003, n)).round(5),
            "longitude": (at.longitude + rng.normal(0, 0.003, n)).round(5),
            "bottom_depth_m": at.bottom_depth_m,
            "tow_depth_m": depth,
            "duration_s": duration,
            "volume_m3": volume,
            "egg_fraction": fraction,
            "eggs_stage1": rng.poisson(0.9 * in_net * fraction),
            "eggs_stage5": rng.poisson(0.1 * in_net * fraction),
            "larvae_fraction": fraction,
            "larvae": rng.poisson(larvae_per_egg * in_net * fraction),
            "temperature_0_10m": temperature,
        }
    )


def _fish(years: pd.DataFrame, samples_per_year: int, rng: np.random.Generator) -> pd.DataFrame:
    """Samples, then fish, scatter around the curve: by a share of its height, and most where it is steep."""

    def scattered(mean: np.ndarray, steepness: np.ndarray, level_cv: float, shift_days: float) -> np.ndarray:
        cv2 = level_cv**2 + (shift_days * steepness) ** 2
        return mean * rng.gamma(1 / cv2, cv2)

    of_sample = years.loc[years.index.repeat(samples_per_year)]
    n = len(of_sample)
    day = np.where(rng.random(n) < 0.55, rng.integers(148, 200, n), rng.integers(200, 300, n))
    curve, slopes = curve_and_slopes(day.astype(float), of_sample[PARAMETERS].to_numpy())
    steepness = slopes[:, 1] / curve
    sample = np.repeat(np.arange(n), rng.integers(8, 45, n))
    gsi = scattered(scattered(curve, steepness, 0.12, 4.0)[sample], steepness[sample], 0.2, 4.0)

    n, left = len(sample), slopes[sample, 0]
    age = rng.integers(2, 9, n)
    length = (420 * (1 - np.exp(-0.3 * (age + 2))) + rng.normal(0, 12, n)).round()
    weight = (1.1e-5 * length**3 * rng.lognormal(0, 0.08, n)).round(1)
    own_left = gsi / of_sample.asym.to_numpy()[sample]  # a fish is staged by the look of its own gonads
    resting = np.where(rng.random(n) < own_left, 5, np.where(own_left > 0.02, 7, 8))
    return pd.DataFrame(
        {
            "date": _dates(of_sample.year.to_numpy()[sample], day[sample]),
            "nafo": "4T",
            "sample": sample + 1,
            "fish": pd.Series(sample).groupby(sample).cumcount() + 1,
            "length_mm": length,
            "weight_g": weight,
            "gonad_weight_g": np.maximum(gsi * weight / 100, 0.01).round(2),
            "sex": rng.choice(["F", "M"], n),
            "maturity_stage": np.where(
                (rng.random(n) < 3 * left * (1 - left)) & (own_left > 0.15), 6, resting
            ),
            "age": age,
        }
    )
