"""A simulated fishery: its landings, and the port samples of lengths and of aged fish."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from tep_index import streams
from tep_index.shipped import shipped

AGES = np.arange(1, 11)
_MONTHS = {2: 6, 3: 8, 4: 10}  # the month in which each quarter is sampled
_GEARS = {"Gillnets": "GNS", "Lines": "LX"}
_SAMPLES, _MEASURED, _AGED = 4, 150, 60
_NOT_SAMPLED = 0.15  # the chance that a stratum has no sample of its own


class Catch(NamedTuple):
    year: int
    landed_t: float
    shares: np.ndarray  # of the fish, by age


@dataclass(frozen=True)
class SimulatedFishery:
    """``true_ages`` has the thousands of fish landed at each year and age."""

    aged_fish: pd.DataFrame
    lengths: pd.DataFrame
    landings: pd.DataFrame
    true_ages: pd.DataFrame


def true_maturity(age: np.ndarray) -> np.ndarray:
    return expit(2.2 * (age - 1.7))


def condition_in(year: int) -> float:
    return 1 + 0.06 * np.sin(year / 3)


def ripe_gsi_in(year: int) -> float:
    return 12 * (1 + 0.2 * np.cos(year / 4))


def _mean_length_mm(age: np.ndarray) -> np.ndarray:
    return 420 * (1 - np.exp(-0.3 * (age + 2)))


def mean_weight_kg(condition: float) -> np.ndarray:
    """At each age."""
    return condition * 1.1e-8 * _mean_length_mm(AGES) ** 3


def _fish(shares: np.ndarray, n: int, condition: float, rng: np.random.Generator) -> pd.DataFrame:
    age = rng.choice(AGES, n, p=shares)
    length_mm = (_mean_length_mm(age) + rng.normal(0, 12, n)).round()
    weight_g = condition * 1.1e-5 * length_mm**3 * rng.lognormal(0, 0.08, n)
    return pd.DataFrame({"age": age, "length_mm": length_mm, "weight_g": weight_g.round(1)})


def _aged_sample(
    measured: pd.DataFrame, month: int, ripe_gsi: float, rng: np.random.Generator
) -> pd.DataFrame:
    """Rare lengths are aged more often than common ones, as samplers do."""
    length_class = measured.length_mm // 5
    rarity = 1 / length_class.map(length_class.value_counts()).to_numpy()
    fish = measured.iloc[rng.choice(len(measured), _AGED, replace=False, p=rarity / rarity.sum())]
    mature = rng.random(_AGED) < true_maturity(fish.age.to_numpy())
    ripe = mature & (month == _MONTHS[2])
    gsi = np.where(ripe, ripe_gsi, 0.6) * rng.lognormal(0, 0.2, _AGED)
    return fish.assign(
        fish=np.arange(1, _AGED + 1),
        gonad_weight_g=(gsi * fish.weight_g / 100).round(2),
        sex=rng.choice(["F", "M"], _AGED),
        maturity_stage=np.select([ripe, mature], [5, 8], 2),
    )


def simulate_fishery(years: Sequence[int], seed: int) -> SimulatedFishery:
    """Each year borrows the landed weight of a year of the 2025 assessment: its own, if that has it."""
    rng = np.random.default_rng([seed, streams.SIMULATED_FISHERY])
    published = pd.read_csv(shipped("assessment-2024/landings_at_age_thousands.csv"), index_col="year")
    landed_t = pd.read_csv(shipped("assessment-2024/landings.csv"), index_col="year").canada_t

    def catches() -> Iterator[Catch]:
        for year in years:
            like = year if year in published.index else rng.choice(published.index)
            # Flatter than the real ages, so that even a few years have old fish.
            yield Catch(
                year, landed_t[like], 0.6 * published.loc[like].to_numpy() / published.loc[like].sum() + 0.04
            )

    return sampled_fishery(catches(), rng)


def sampled_fishery(catches: Iterable[Catch], rng: np.random.Generator) -> SimulatedFishery:
    aged: list[pd.DataFrame] = []
    lengths, landings, truth = [], [], []
    for year, landed_t, shares in catches:
        condition = condition_in(year)
        mean_kg = _fish(shares, 20_000, condition, rng).weight_g.mean() / 1000
        truth.append(pd.DataFrame({"year": year, "age": AGES, "thousands": shares * landed_t / mean_kg}))
        strata = list(product(_MONTHS, _GEARS))
        for (quarter, gear_group), part in zip(strata, rng.dirichlet([3] * len(strata)), strict=True):
            landings.append((year, quarter, "SS", gear_group, round(part * landed_t, 1)))
            is_sampled = (quarter, gear_group) == strata[0] or rng.random() > _NOT_SAMPLED
            for _ in range(_SAMPLES * is_sampled):
                date = pd.Timestamp(year, _MONTHS[quarter], rng.integers(1, 29))
                sample = {
                    "date": date,
                    "nafo": "4X",
                    "gear": _GEARS[gear_group],
                    "sample": 1_000_001 + len(aged),
                }
                measured = _fish(shares, _MEASURED, condition, rng)
                counts = (5 * (measured.length_mm / 5).round()).value_counts().sort_index()
                lengths.append(pd.DataFrame(sample | {"length_mm": counts.index, "count": counts.to_numpy()}))
                aged.append(_aged_sample(measured, date.month, ripe_gsi_in(year), rng).assign(**sample))
    strata_table = pd.DataFrame(landings, columns=["year", "quarter", "region", "gear_group", "landings_t"])
    tables = [
        pd.concat(aged, ignore_index=True),
        pd.concat(lengths, ignore_index=True),
        strata_table,
        pd.concat(truth, ignore_index=True),
    ]
    return SimulatedFishery(*(table.assign(simulated="yes") for table in tables))
