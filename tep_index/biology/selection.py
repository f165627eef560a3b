"""Which fish each table uses, and why it leaves out the others."""

from dataclasses import dataclass

import pandas as pd

from tep_index.locale import Text
from tep_index.records.log import Log
from tep_index.records.lost_years import note_lost_years
from tep_index.records.plausible.fish import ODD_CONDITION, condition
from tep_index.settings.biology import Biology

REASONS = {
    "not_aged": Text("The fish has not been aged."),
    "too_old": Text("The fish is older than biology.max_age."),
    "impossible": Text("The fish's weight is impossible for its length."),
    "no_length": Text("The fish has no length."),
    "odd_length": Text("The fish's length is extreme for its age."),
    "year": Text("The fish was caught outside the years that are used."),
    "month": Text("The fish was caught outside the months that are used."),
    "not_staged": Text("The fish has no maturity stage."),
    "young": Text("The fish is too young."),
    "light": Text("The fish has no weight, or is too light."),
    "odd_weight": Text("The fish's weight is extreme for its age."),
    "division": Text("The fish is from a division that is not used."),
    "gear": Text("The fish was caught by a gear that is not used."),
    "not_ripe_female": Text("The fish is not a ripe female."),
    "gsi": Text("The fish has no GSI, or one that is out of range."),
    "odd_condition": Text("The fish's weight is extreme for its length."),
    "few_fish": Text("There are too few fish of that year and age."),
    "cohort": Text("The fish's cohort has no L50."),
}


@dataclass(frozen=True)
class Sieve:
    """The ``fish`` that have passed every rule so far, and the rows that each rule removed."""

    fish: pd.DataFrame
    removed: tuple[tuple[str, pd.Index], ...] = ()

    def keep(self, rule: str, passes: pd.Series) -> "Sieve":
        """The fish that pass one more rule."""
        return Sieve(self.fish[passes], (*self.removed, (rule, self.fish.index[~passes])))


def aged(fish: pd.DataFrame, options: Biology) -> Sieve:
    """The fish with a usable age and build. In their ``age_group``, the plus group is one age."""
    sieve = Sieve(fish.assign(age_group=fish.age.clip(upper=options.plus_age))).keep(
        "not_aged", fish.age.notna()
    )
    sieve = sieve.keep("too_old", sieve.fish.age <= options.max_age)
    # A mean weight has no defence against one fish that is ten times too heavy.
    build = condition(sieve.fish)
    return sieve.keep("impossible", ~((build > ODD_CONDITION) | (build < 1 / ODD_CONDITION)))


def screened(sieve: Sieve, options: Biology) -> Sieve:
    """The fish without those whose length is far outside the quartiles of their age (2025/054, section 2.2)."""
    sieve = sieve.keep("no_length", sieve.fish.length_mm > 0)
    by_age = sieve.fish.groupby("age").length_mm
    lower, upper = by_age.transform("quantile", 0.25), by_age.transform("quantile", 0.75)
    reach = options.length_iqr * (upper - lower)
    return sieve.keep("odd_length", sieve.fish.length_mm.between(lower - reach, upper + reach))


def in_full_cells(sieve: Sieve, least: int) -> Sieve:
    """The fish of the years and ages that have at ``least`` so many."""
    return sieve.keep("few_fish", sieve.fish.groupby(["year", "age_group"]).year.transform("size") >= least)


def account(fish: pd.DataFrame, sieves: dict[str, Sieve], log: Log) -> pd.DataFrame:
    """How many fish each rule removed from each table. One that no table uses is set aside with its first reason."""
    unused, rows = pd.Series(True, fish.index), []
    for table, sieve in sieves.items():
        unused[sieve.fish.index] = False
        rows += [(table, rule, len(removed)) for rule, removed in sieve.removed]
        rows.append((table, "kept", len(sieve.fish)))
    places = fish[["file", "row"]]
    for rule, removed in next(iter(sieves.values())).removed:
        log.drop(places.loc[removed], unused[removed], rule, REASONS[rule])
    note_lost_years("fish", fish.year[~unused], log)
    return pd.DataFrame(rows, columns=["table", "rule", "n_fish"])
