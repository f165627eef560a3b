"""The cruises of a survey with no fixed stations, each with its tows and its cells."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from spatial.nearest import nearest_areas
from tep_index.cruise.dates import is_long
from tep_index.index.estimate import places_km
from tep_index.index.estimated import Estimated
from tep_index.index.production.daily import Production, checked_production
from tep_index.records.validation.hauls import cells_of
from tep_index.settings import Settings


@dataclass(frozen=True)
class Cruise:
    """``tows`` and ``cells`` have ``x_km`` and ``y_km``. A year with one cruise has no ``period``."""

    year: int
    period: int | None
    tows: pd.DataFrame
    cells: pd.DataFrame

    @property
    def key(self) -> dict[str, int]:
        """The first columns of its rows."""
        return {"year": self.year} if self.period is None else {"year": self.year, "period": self.period}

    @property
    def nearest_tow_km(self) -> np.ndarray:
        """From each cell."""
        return KDTree(xy_km(self.tows)).query(xy_km(self.cells))[0]

    def random_numbers(self, settings: Settings) -> np.random.Generator:
        return np.random.default_rng([settings.seed, self.year, 1, self.period or 0])

    def production(self, eggs: Estimated) -> Production:
        """Held against the plain total of its cells."""
        area_m2 = nearest_areas(xy_km(self.tows), xy_km(self.cells), self.cells.area_m2.to_numpy())
        if self.period is None and is_long(self.tows.date):
            eggs = eggs.flagged("long_cruise")
        return checked_production(eggs, self.tows.dep.to_numpy(), area_m2)


@dataclass(frozen=True)
class MappedCruise:
    """A cruise's production, the rows of its ``cells`` for cells.csv, and more columns of its own row."""

    cruise: Cruise
    production: Production
    cells: pd.DataFrame
    details: dict[str, float]


def xy_km(places: pd.DataFrame) -> np.ndarray:
    return places[["x_km", "y_km"]].to_numpy()


def cruises_of(tows: pd.DataFrame, cells: pd.DataFrame, settings: Settings) -> list[Cruise]:
    """By year and period. The tows are sorted, so that the order of the rows decides nothing."""
    tows = tows.sort_values(["latitude", "longitude", "dep"])
    x_km, y_km = places_km(pd.concat([tows, cells]), settings.survey.crs).T
    n = len(tows)
    tows, cells = tows.assign(x_km=x_km[:n], y_km=y_km[:n]), cells.assign(x_km=x_km[n:], y_km=y_km[n:])
    cruises = []
    for (year, period), towed in tows.groupby(["year", "period"], dropna=False):
        number = None if pd.isna(period) else int(period)
        cruises.append(Cruise(int(year), number, towed, cells_of(cells, year, number)))
    return cruises


def without_eggs(cruise: Cruise, least_dep: float, settings: Settings) -> Estimated:
    """None, or as many as the tows could have missed. A catch of ``least_dep`` is taken as one egg."""
    n = settings.uncertainty.draws
    eggs_per_tow = cruise.random_numbers(settings).exponential(size=n) / len(cruise.tows)
    possible = eggs_per_tow * least_dep * cruise.cells.area_m2.sum()
    return Estimated(0.0, {"tow": np.zeros(n)}, possible=possible)
