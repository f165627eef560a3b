"""Stock weight at age: the mean weight of the fish at spawning, smoothed."""

import pandas as pd

from tep_index.biology import wording
from tep_index.biology.selection import Sieve, in_full_cells
from tep_index.biology.smoother import cell_means, smoothed_table
from tep_index.biology.table import AgeTable
from tep_index.records.log import Log
from tep_index.records.plausible.judge import over_median
from tep_index.settings.biology import Biology

_HEAVIEST = 5  # times the usual weight of its age


def weighed(sieve: Sieve, options: Biology) -> Sieve:
    """The fish behind the stock weights: those of the spawning months, divisions and gears, without extreme weights."""
    sieve = sieve.keep("young", sieve.fish.age >= 1)
    sieve = sieve.keep("light", (sieve.fish.weight_g >= options.min_weight_g) & (sieve.fish.weight_g > 0))
    by_age = sieve.fish.groupby("age").weight_g
    lightest, heaviest = (
        by_age.transform("quantile", q) for q in (options.weight_quantile, 1 - options.weight_quantile)
    )
    is_possible = over_median(sieve.fish.weight_g, [sieve.fish.age]) < _HEAVIEST  # also without a length
    sieve = sieve.keep("odd_weight", sieve.fish.weight_g.between(lightest, heaviest) & is_possible)
    sieve = sieve.keep("month", sieve.fish.month.isin(options.months))
    if options.weight_divisions:  # 4V also takes in 4VN and 4VS
        divisions = tuple(division.upper() for division in options.weight_divisions)
        sieve = sieve.keep("division", sieve.fish.nafo.fillna("").str.startswith(divisions))
    if options.weight_gear_groups:
        sieve = sieve.keep("gear", sieve.fish.gear_group.isin(options.weight_gear_groups))
    return in_full_cells(sieve, options.weight_min_fish)


def stock_weight_kg(fish: pd.DataFrame, years: pd.Index, options: Biology, log: Log) -> AgeTable:
    """The mean weight (kg) of the ``fish`` by year and age, smoothed over both (2025/054, section 2.6)."""
    cells = cell_means(fish.assign(weight_kg=fish.weight_g / 1000), "weight_kg")
    return smoothed_table(wording.STOCK_WEIGHT, cells, 0.0, years, range(1, options.plus_age + 1), log)


def by_season(fish: pd.DataFrame, options: Biology) -> pd.DataFrame:
    """The ages and sexes of the gear that gives the stock weights, in and out of the spawning months.

    It is of the samples alone, and is not raised to the landings (2025/054, Figures S16 and S17).
    """
    fish = fish[fish.gear_group.isin(options.weight_gear_groups)].dropna(subset="age")
    season = fish.month.isin(options.months).map({True: "spawning", False: "other"}).rename("season")
    is_female = (fish.sex == "F").astype(float).where(fish.sex.isin(["F", "M"]))
    groups = is_female.groupby([fish.year, season, fish.age.clip(upper=options.plus_age).astype(int)])
    return groups.agg(n_fish="size", n_sexed="count", n_females="sum").reset_index()
