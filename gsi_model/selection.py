"""Which fish enter the model, and why each of the others does not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class LateGsi:
    """Leave out fish with a GSI over ``gsi`` after ``day``, in ``years`` (every year if none is given)."""

    gsi: float
    day: int
    years: Sequence[int] = ()


@dataclass(frozen=True)
class FishRules:
    """Selection rules. ``stages`` gives the maturity stages kept in each division; empty keeps all fish."""

    first_year: int | None = None
    stages: Mapping[str, Sequence[int]] = field(
        default_factory=lambda: {"4T": (5, 6, 7, 8), "4V": (5, 6), "4W": (5, 6)}
    )
    sexes: Sequence[str] = ()
    min_length_mm: float = 200.0
    min_weight_g: float = 30.0
    max_gsi: float = 40.0
    late_gsi: Sequence[LateGsi] = (LateGsi(5.0, 250),)
    weight_quantile: float = 0.001


@dataclass(frozen=True)
class Selection:
    """The fish kept (with ``year``, ``day`` and ``gsi``), and the first rule that removed each other one."""

    fish: pd.DataFrame
    removed: pd.Series

    @property
    def counts(self) -> pd.Series:
        """Fish removed by each rule, in the order in which the rules apply."""
        return self.removed.value_counts(sort=False)


def select_fish(fish: pd.DataFrame, rules: FishRules | None = None) -> Selection:
    """The fish that pass each rule in turn, with GSI = 100 × gonad weight / body weight (2024/037, section 2.6).

    Args:
        fish: A table with date, weight_g, gonad_weight_g, length_mm, nafo and maturity_stage. Age and sex are used if
            present; fish without an age form one group for the weight quantiles.
        rules: By default, those of the published index.
    """
    rules = rules or FishRules()
    date = pd.to_datetime(fish["date"])
    gsi = 100 * fish.gonad_weight_g / fish.weight_g
    fish = fish.assign(year=date.dt.year, day=date.dt.day_of_year, gsi=gsi)
    passes = {"first_year": fish.year >= (rules.first_year or 0)}
    if rules.stages:
        passes["division"] = fish.nafo.isin(list(rules.stages))
        passes["maturity_stage"] = np.any(
            [(fish.nafo == nafo) & fish.maturity_stage.isin(kept) for nafo, kept in rules.stages.items()], 0
        )
    if rules.sexes:
        passes["sex"] = fish.sex.isin(rules.sexes)
    passes["not_measured"] = fish[["length_mm", "weight_g", "gonad_weight_g"]].notna().all(axis=1)
    passes["length"] = fish.length_mm > rules.min_length_mm
    passes["weight"] = (fish.weight_g > rules.min_weight_g) & (fish.weight_g > fish.gonad_weight_g)
    passes["gsi"] = gsi < rules.max_gsi
    passes["late_gsi"] = np.ones(len(fish), bool)
    for late in rules.late_gsi:
        in_years = fish.year.isin(late.years) if late.years else True
        passes["late_gsi"] &= ~((gsi > late.gsi) & (fish.day > late.day) & in_years).to_numpy()

    age = fish["age"].fillna(-1).to_numpy() if "age" in fish else np.zeros(len(fish))
    by_age = fish.weight_g.where(np.all(list(passes.values()), 0)).groupby(age)
    low, high = (by_age.transform("quantile", q) for q in (rules.weight_quantile, 1 - rules.weight_quantile))
    passes["weight_for_age"] = fish.weight_g.between(low, high)

    table = np.array(list(passes.values()), bool)
    kept = table.all(0)
    first_failed = pd.Categorical.from_codes(table.argmin(0)[~kept], list(passes))
    return Selection(fish[kept], pd.Series(first_failed, fish.index[~kept], name="rule"))
