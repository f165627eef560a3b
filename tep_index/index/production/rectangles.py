"""Daily production by rectangles, with the rules of the ICES working group WGMEGS.

A rectangle's DEP is the mean of its tows. One without tows is filled only if two or more of those that share an edge
with it were sampled; it then takes the mean of all its sampled neighbours, corners included. The rest are zero.
"""

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from spatial.patchy import patchy_errors
from spatial.rectangles import Rectangles
from tep_index.index.estimated import Estimated
from tep_index.index.production.cruises import (
    Coverage,
    Cruise,
    MappedCruise,
    least_dep_of,
    reach_km,
    without_eggs,
    xy_km,
)
from tep_index.records.layouts.columns import SIDES
from tep_index.settings import Settings

_EDGES_TO_FILL = 2
_NEIGHBOURS = 4  # from which a rectangle is predicted, for its error
_FEWEST_REPEATED = 2  # rectangles with several positive tows, for a period to have a CV of its own


@dataclass(frozen=True)
class Tally:
    """One cruise's rectangles. ``stands_for_m2`` is a sampled one's area plus its share of each that it fills."""

    cruise: Cruise
    rectangles: Rectangles
    of_tow: np.ndarray
    n_tows: np.ndarray
    dep: np.ndarray
    is_filled: np.ndarray
    stands_for_m2: np.ndarray

    @property
    def is_sampled(self) -> np.ndarray:
        """Whether each rectangle has a tow."""
        return self.n_tows > 0

    @property
    def covered(self) -> Cruise:
        """The cruise without its empty rectangles."""
        return replace(self.cruise, cells=self.cruise.cells[self.is_sampled | self.is_filled])

    def repeats(self) -> pd.DataFrame:
        """For each rectangle with several positive tows: the sum of squares of ln density, and its freedom."""
        tows = self.cruise.tows
        density = tows.density_per_m2.fillna(tows.dep).to_numpy()
        logs = pd.Series(np.log(density[density > 0])).groupby(self.of_tow[density > 0])
        freedom = logs.size() - 1
        return pd.DataFrame({"squares": logs.var() * freedom, "freedom": freedom})[freedom > 0]


def tally_of(cruise: Cruise) -> Tally:
    """Each rectangle's DEP (eggs/m²/day) by the rules above, and the area that each sampled one stands for."""
    cells, tows = cruise.cells, cruise.tows
    rectangles, area_m2, size = Rectangles(cells[SIDES]), cells.area_m2.to_numpy(), len(cells)
    of_tow = rectangles.holding(tows.longitude, tows.latitude)
    n_tows = np.bincount(of_tow, minlength=size)
    mean_dep = np.bincount(of_tow, tows.dep, size) / np.maximum(n_tows, 1)

    pairs = rectangles.pairs
    # A pair "offers" a value if one of the two has no tow and the other has.
    offers = (n_tows[pairs.one] == 0) & (n_tows[pairs.other] > 0)
    is_filled = np.bincount(pairs.one[offers & pairs.share_an_edge], minlength=size) >= _EDGES_TO_FILL
    fills = offers & is_filled[pairs.one]
    taker, giver = pairs.one[fills], pairs.other[fills]
    share = 1 / np.bincount(taker, minlength=size)[taker]
    return Tally(
        cruise=cruise,
        rectangles=rectangles,
        of_tow=of_tow,
        n_tows=n_tows,
        dep=mean_dep + np.bincount(taker, share * mean_dep[giver], size),
        is_filled=is_filled,
        stands_for_m2=area_m2 * (n_tows > 0) + np.bincount(giver, share * area_m2[taker], size),
    )


def tow_cvs(tallies: list[Tally]) -> list[float]:
    """The group's CV of a tow in each period of a year: its own, or that of all periods if it has too few repeats::

    CV = √(exp(s²) − 1),    s² the variance of ln density among the positive tows of one rectangle
    """
    repeats = [tally.repeats() for tally in tallies]
    cvs = []
    for own in repeats:
        used = own if len(own) >= _FEWEST_REPEATED else pd.concat(repeats)
        cvs.append(np.sqrt(np.expm1(used.squares.sum() / (used.freedom.sum() or np.nan))))
    return cvs


def by_all_rectangles(tallies: list[Tally], settings: Settings) -> list[MappedCruise]:
    """The daily production of each cruise. The cruises of one year can share their CV of a tow."""
    least_dep, mapped = least_dep_of([tally.cruise for tally in tallies]), []
    for _, group in groupby(tallies, lambda tally: tally.cruise.year):
        of_year = list(group)
        for tally, cv in zip(of_year, tow_cvs(of_year), strict=True):
            mapped.append(by_rectangles(tally, cv, least_dep, settings))
    return mapped


def by_rectangles(tally: Tally, tow_cv: float, least_dep: float, settings: Settings) -> MappedCruise:
    """One cruise's eggs a day, Σ DEP × area. Its interval comes from how far each rectangle is from its neighbours.

    The working group's own variance is given beside it, with A the area that a rectangle stands for::

        variance = CV of a tow² × Σ (DEP × A)² / tows,    over the sampled rectangles
    """
    cruise, sampled = tally.cruise, tally.is_sampled
    area_m2 = cruise.cells.area_m2.to_numpy()
    eggs = tally.dep * area_m2
    total = eggs.sum() or np.nan
    if eggs.any():
        errors = patchy_errors(
            _misses(tally) / total, 0, settings.uncertainty.draws, cruise.random_numbers(settings)
        )
        estimated = Estimated(total, {"tow": errors if sampled.sum() > 1 else _of_one_tow(cruise, settings)})
    else:
        estimated = without_eggs(tally.covered, least_dep, settings)
    group_variance = tow_cv**2 * np.sum(
        (tally.dep * tally.stands_for_m2)[sampled] ** 2 / tally.n_tows[sampled]
    )
    cells = cruise.cells[["latitude", "longitude"]].assign(
        dep=tally.dep,
        area_m2=cruise.cells.area_m2,
        source=np.select([sampled, tally.is_filled], ["sampled", "filled"], "empty"),
        n_tows=tally.n_tows,
        **cruise.cells[SIDES],
    )
    details = {
        "n_sampled_cells": sampled.sum(),
        "n_filled_cells": tally.is_filled.sum(),
        "filled_share": eggs[tally.is_filled].sum() / total,
        "daily_production_cv_group": np.sqrt(group_variance) / total,
    }
    return MappedCruise(
        cruise=cruise,
        production=tally.covered.production(estimated),
        cells=cells.reset_index(drop=True),
        details=details,
        tow_area_m2=(tally.stands_for_m2 / np.maximum(tally.n_tows, 1))[tally.of_tow],
        coverage=Coverage(xy_km(cruise.cells), reach_km(area_m2), eggs, sampled | tally.is_filled),
    )


def _of_one_tow(cruise: Cruise, settings: Settings) -> np.ndarray:
    """A lone rectangle has no neighbour to be held against. It is taken to err by as much as it holds."""
    return patchy_errors(np.ones(1), 0, settings.uncertainty.draws, cruise.random_numbers(settings))


def _misses(tally: Tally) -> np.ndarray:
    """For each sampled rectangle, its eggs less those that its nearest sampled ones imply, without their own noise."""
    sampled = tally.is_sampled
    dep, places_km = tally.dep[sampled], xy_km(tally.cruise.cells[sampled])
    count = min(_NEIGHBOURS, sampled.sum() - 1)
    if count == 0:
        return np.zeros(1)
    nearest = KDTree(places_km).query(places_km, range(2, count + 2))[1]
    return tally.stands_for_m2[sampled] * (dep - dep[nearest].mean(axis=1)) * np.sqrt(count / (count + 1))
