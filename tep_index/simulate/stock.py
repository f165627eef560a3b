"""One simulated stock, whose eggs, fish and catches agree. It is fished down, and then begins to recover."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from tep_index import streams
from tep_index.assessment import dynamics
from tep_index.records.stations import GULF_AREA_M2
from tep_index.simulate.fishery import (
    AGES,
    Catch,
    condition_in,
    mean_weight_kg,
    ripe_gsi_in,
    sampled_fishery,
    true_maturity,
)
from tep_index.simulate.survey import survey_of_totals

_YEARS = list(range(1999, 2023))
_M, _SPAWNING_TIME = 0.28, 0.47  # as the assessment assumes
_F_BY_YEAR = {1999: 0.2, 2005: 0.5, 2012: 1.1, 2016: 0.55, 2022: 0.3}
_RECRUITS_THOUSANDS, _HALF_SSB_T = 330_000, 45_000  # the most, and the SSB that gives half of that
_RECRUITS_SD, _SURVIVAL_SD, _F_SD = 0.4, 0.12, 0.08
_UNREPORTED, _US = 0.15, 0.1  # shares of the reported catch that are also taken


@dataclass(frozen=True)
class SimulatedStock:
    """``records`` has the tables that a survey and its port sampling give, and ``tables`` the true ones of an
    assessment.
    """

    records: dict[str, pd.DataFrame]
    tables: dict[str, pd.DataFrame]
    truth: pd.DataFrame


def _fecundity(year: int) -> np.ndarray:
    """Eggs per female, by the published line."""
    eggs = np.exp(10.80225 + 0.7138 * np.log(ripe_gsi_in(year)) + 0.41388 * np.log(AGES))
    return np.append(2**-0.46 * eggs[1], eggs[1:])


def simulate_stock(seed: int) -> SimulatedStock:
    rng = np.random.default_rng([seed, streams.SIMULATED_STOCK])
    fishing = np.interp(_YEARS, list(_F_BY_YEAR), list(_F_BY_YEAR.values())) * rng.lognormal(
        0, _F_SD, len(_YEARS)
    )
    selectivity = np.where(AGES >= 5, 1, expit(1.1 * (AGES - 2.6)))
    numbers = 0.8 * _RECRUITS_THOUSANDS * np.exp(-0.4 * (AGES - 1)) * rng.lognormal(0, 0.2, len(AGES))
    truth, caught = [], []
    for year, f in zip(_YEARS, fishing, strict=True):
        weight_kg, spawners = (
            mean_weight_kg(condition_in(year)),
            numbers * true_maturity(AGES) * np.exp(-_SPAWNING_TIME * _M),
        )
        caught.append(dynamics.catch_at_age(numbers, f * selectivity, _M))
        ssb_t = spawners @ weight_kg
        tep = 1000 * 0.5 * spawners @ _fecundity(year)
        truth.append(
            {"year": year, "tep": tep, "ssb_june_t": ssb_t, "f": f, "catch_t": caught[-1] @ weight_kg}
        )
        recruits = _RECRUITS_THOUSANDS * ssb_t / (ssb_t + _HALF_SSB_T) * rng.lognormal(0, _RECRUITS_SD)
        older = dynamics.survivors(numbers, f * selectivity, _M) * rng.lognormal(
            0, _SURVIVAL_SD, len(AGES) - 1
        )
        numbers = np.append(recruits, older)

    stock = pd.DataFrame(truth).set_index("year")
    reported_t = stock.catch_t / (1 + _UNREPORTED + _US)
    survey = survey_of_totals(stock.tep, seed)
    landed = np.array(caught) / (1 + _UNREPORTED + _US)
    fishery = sampled_fishery(map(Catch, _YEARS, reported_t, landed / landed.sum(1, keepdims=True)), rng)
    # Half of the US landings are of this stock, and the unreported catch is known only by its upper bound.
    bounds = {
        "canada_t": reported_t,
        "us_t": 2 * _US * reported_t,
        "canada_max_unaccounted_t": 1.5 * _UNREPORTED * reported_t,
    }
    weights_kg = [mean_weight_kg(condition_in(year)) for year in _YEARS]
    tables = {
        "landings_at_age_thousands": _by_age(landed),
        "catch_weight_kg": _by_age(weights_kg),
        "stock_weight_kg": _by_age(weights_kg),
        "maturity": _by_age([true_maturity(AGES)] * len(_YEARS)),
        "fecundity": _by_age([_fecundity(year) for year in _YEARS]),
        "landings": pd.DataFrame(bounds).round().reset_index(),
        "tep": stock.tep.reset_index(),
    }
    of_the_survey = survey.truth.assign(tep=stock.tep.to_numpy())
    of_the_survey["spawned_proportion"] = of_the_survey.mean_dep * GULF_AREA_M2 / of_the_survey.tep
    gonad_samples = survey.fish.assign(age=np.nan, gear="GNS")  # only the port samples are aged
    return SimulatedStock(
        records={"tows": survey.tows, "fish": gonad_samples, **vars(fishery)},
        tables=tables,
        truth=of_the_survey.join(stock.drop(columns="tep"), on="year"),
    )


def _by_age(rows: ArrayLike) -> pd.DataFrame:
    return pd.DataFrame(rows, pd.Index(_YEARS, name="year"), [f"age{age}" for age in AGES]).reset_index()
