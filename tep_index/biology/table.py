"""A table of years by ages, with what it rests on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class AgeTable:
    """Each is indexed by year, with a column per age. ``raw`` and ``n_fish`` have only the cells that were used."""

    values: pd.DataFrame
    raw: pd.DataFrame
    n_fish: pd.DataFrame
    converged: bool = True

    def cells(self) -> pd.DataFrame:
        """A row per year and age. Its ``basis`` is its own fish, the other cells, or only other years."""
        n_fish = self.n_fish.reindex_like(self.values).fillna(0).astype(int)
        columns = {"n_fish": n_fish, "raw": self.raw.reindex_like(self.values), "value": self.values}
        cells = pd.DataFrame({name: table.stack(future_stack=True) for name, table in columns.items()})
        cells = cells.rename_axis(["year", "age"]).reset_index()
        year_has_fish = cells.groupby("year").n_fish.transform("sum") > 0
        return cells.assign(
            basis=np.select([cells.n_fish > 0, year_has_fish], ["fish", "no_fish"], "extrapolated")
        )
