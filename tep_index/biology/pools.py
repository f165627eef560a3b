"""Which samples stand for a stratum: its own if they suffice, else those of ever wider pools."""

from collections.abc import Iterator
from itertools import product
from typing import Protocol

import numpy as np
import pandas as pd

from tep_index.records.samples import STRATUM

# Within the year, then all six again with the adjacent years: (quarters either side, same region, same gear).
_WIDTHS = [
    (0, True, True),
    (1, True, True),
    (0, False, True),
    (1, False, True),
    (3, False, True),
    (3, False, False),
]
LEVELS_IN_THE_YEAR = len(_WIDTHS)


class Stratum(Protocol):
    """A row of the landings. What is not known is NaN."""

    year: int
    quarter: float
    region: str | float
    gear_group: str | float


class Pools:
    """Samples by stratum. ``strata`` has a row for each, with its ``n_samples``; ``of_row`` places each row."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.of_row = rows.groupby(STRATUM, dropna=False).ngroup().to_numpy()
        # The fish of one day that have no sample number count as one sample.
        self.sample_of_row = rows.groupby([*STRATUM, "date", "sample"], dropna=False).ngroup().to_numpy()
        _, firsts = np.unique(self.sample_of_row, return_index=True)
        self.samples = pd.DataFrame(
            {"name": rows["sample"].fillna("?").to_numpy()[firsts], "stratum": self.of_row[firsts]}
        )
        self.strata = rows[STRATUM].iloc[np.unique(self.of_row, return_index=True)[1]].reset_index(drop=True)
        self.n_samples = np.bincount(self.samples.stratum, minlength=len(self.strata))

    def widening(self, stratum: Stratum) -> Iterator[tuple[int, np.ndarray]]:
        """Levels 1 to 12, each with the strata that it takes in. An unknown attribute matches anything."""

        def same(name: str) -> np.ndarray:
            wanted = getattr(stratum, name)
            return (self.strata[name].isna() | (self.strata[name] == wanted) | pd.isna(wanted)).to_numpy()

        years_apart = np.abs(self.strata.year.to_numpy() - stratum.year)
        quarters_apart = np.nan_to_num(np.abs(self.strata.quarter.to_numpy(float) - stratum.quarter))
        region, gear = same("region"), same("gear_group")
        for level, (years, (quarters, by_region, by_gear)) in enumerate(product((0, 1), _WIDTHS), 1):
            is_in_pool = (years_apart <= years) & (quarters_apart <= quarters)
            if by_region:
                is_in_pool &= region
            if by_gear:
                is_in_pool &= gear
            yield level, is_in_pool

    def names(self, pool: np.ndarray) -> str:
        """Those of the samples in a pool, for borrowing.csv."""
        return " ".join(sorted(self.samples.name[pool[self.samples.stratum]]))
