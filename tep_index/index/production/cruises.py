"""The cruises of a survey, each with its tows and its cells, and what any way of summing them gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from spatial.geometry import project_km
from spatial.nearest import nearest_areas
from tep_index import streams
from tep_index.errors import SETTINGS, refusal
from tep_index.index import wording
from tep_index.index.estimated import Estimated
from tep_index.index.production.daily import DailyProduction, with_plain_total
from tep_index.locale import Text
from tep_index.records.validation.hauls import cells_of
from tep_index.settings import Settings

CruiseKey = tuple[int, int | None]  # its year and its period


@dataclass(frozen=True)
class Cruise:
    """``cells`` have ``x_km`` and ``y_km``, as do tows at their own positions.

    A year with one cruise has no ``period``.
    """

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
        """The distance from each cell to its nearest tow."""
        return KDTree(xy_km(self.tows)).query(xy_km(self.cells))[0]

    def random_numbers(self, settings: Settings) -> np.random.Generator:
        """The cruise's own stream, so that its draws do not depend on the other cruises."""
        return np.random.default_rng([settings.seed, self.year, streams.TOWS, self.period or 0])

    @cached_property
    def nearest_area_m2(self) -> np.ndarray:
        """For each tow, the area that is nearer to it than to any other."""
        return nearest_areas(xy_km(self.tows), xy_km(self.cells), self.cells.area_m2.to_numpy())

    def production(self, eggs: Estimated) -> DailyProduction:
        """The estimated ``eggs`` a day, beside the plain sum of the tows."""
        return with_plain_total(eggs, self.tows.dep.to_numpy(), self.nearest_area_m2)


@dataclass(frozen=True)
class Coverage:
    """For each cell or station of a cruise: its place, its estimated ``eggs`` a day, and whether tows speak for it.

    Another cruise's cell within ``reach_km`` is the same ground. ``implied_beyond`` is the eggs that the ground which
    was seen implies for the rest, and ``implied_in_holes`` those of small holes that the estimate counts as empty.
    """

    xy_km: np.ndarray
    reach_km: np.ndarray
    eggs: np.ndarray
    is_seen: np.ndarray
    implied_beyond: float = np.nan
    implied_in_holes: float = 0.0

    @property
    def unseen_eggs(self) -> float:
        """The estimated eggs a day on the ground that was not seen."""
        return float(self.eggs[~self.is_seen].sum())

    def eggs_not_seen_of(self, other: "Coverage") -> float:
        """The other cruise's eggs on ground that this one did not see."""
        if not self.is_seen.any():
            return float(other.eggs.sum())
        distance_km, nearest = KDTree(self.xy_km[self.is_seen]).query(other.xy_km)
        return float(other.eggs[distance_km > self.reach_km[self.is_seen][nearest]].sum())


@dataclass(frozen=True)
class MappedCruise:
    """A cruise's production, the rows of its ``cells`` for cells.csv, and more columns of its own row.

    ``tow_area_m2`` is the area that each tow stands for.
    """

    cruise: Cruise
    production: DailyProduction
    cells: pd.DataFrame
    details: dict[str, float]
    tow_area_m2: np.ndarray
    coverage: Coverage
    converged: bool = True


def reach_km(area_m2: np.ndarray) -> np.ndarray:
    """From the middle of a square cell to its corner, nearly."""
    return 0.7 * np.sqrt(area_m2) / 1000


def places_km(places: pd.DataFrame, crs: str | None) -> np.ndarray:
    """The positions as (x, y) in km, in a projection; without a ``crs``, in a local one."""
    try:
        return project_km(places.longitude, places.latitude, crs)
    except ValueError as error:
        raise refusal(SETTINGS, wording.BAD_CRS.format(crs=crs)) from error


def xy_km(places: pd.DataFrame) -> np.ndarray:
    """The positions of places that have been projected, as (x, y)."""
    return places[["x_km", "y_km"]].to_numpy()


def cruises_of(tows: pd.DataFrame, cells: pd.DataFrame, settings: Settings) -> list[Cruise]:
    """The survey's cruises, by year and period. The tows are sorted, so that the order of the rows decides nothing."""
    if not tows.dep.any():
        raise refusal("--tows", wording.NO_SPATIAL_FIT)
    tows = tows.sort_values(["latitude", "longitude", "dep"])
    x_km, y_km = places_km(pd.concat([tows, cells]), settings.survey.crs).T
    n = len(tows)
    tows, cells = tows.assign(x_km=x_km[:n], y_km=y_km[:n]), cells.assign(x_km=x_km[n:], y_km=y_km[n:])
    cruises = []
    for (year, period), towed in tows.groupby(["year", "period"], dropna=False):
        number = None if pd.isna(period) else int(period)
        cruises.append(Cruise(int(year), number, towed, cells_of(cells, year, number)))
    return cruises


def notes_on_the_area(settings: Settings) -> list[Text]:
    """Cells have their own areas, so the setting for that of the survey is not used."""
    return [wording.AREA_OF_CELLS] if settings.survey.area_m2 else []


def least_dep_of(cruises: list[Cruise]) -> float:
    """The smallest DEP above zero, which is about that of a single egg in a net."""
    dep = pd.concat([cruise.tows.dep for cruise in cruises])
    return dep[dep > 0].min()


def without_eggs(cruise: Cruise, least_dep: float, settings: Settings) -> Estimated:
    """The eggs a day of a cruise that caught none: 0, or as many as its tows could have missed.

    After no egg in n tows, the mean count is exponential with mean 1 / n. A catch of ``least_dep`` is taken as one egg.
    """
    n = settings.uncertainty.draws
    eggs_per_tow = cruise.random_numbers(settings).exponential(size=n) / len(cruise.tows)
    possible = eggs_per_tow * least_dep * cruise.cells.area_m2.sum()
    return Estimated(0.0, {"tow": np.zeros(n)}, possible=possible)
