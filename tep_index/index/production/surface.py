"""Daily production from a surface: the calibrated model predicts DEP in every cell, and DEP × area is summed."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

import spatial
from spatial.nearest import nearest_areas
from tep_index.errors import refusal
from tep_index.index import wording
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
from tep_index.parallel import spread
from tep_index.result import Progress, counting
from tep_index.settings import Settings

if TYPE_CHECKING:
    from spatial.calibrated.surface import Surface

_FAR_SPACINGS = 2  # a cell is far at this many times the spacing that evenly spread tows would have
_SAME_PLACE = 0.02  # of that spacing
_UNLIKE = 3  # a year this many times patchier than the usual one is fitted alone


@dataclass(frozen=True)
class Surfaces:
    """Some cruises, and the ``checks`` of the fit that they share."""

    cruises: list[MappedCruise]
    checks: pd.DataFrame


def by_surfaces(cruises: list[Cruise], settings: Settings, progress: Progress) -> Surfaces:
    """The daily production of every cruise, in order; and the checks of all the fits, as those of one."""
    progress(wording.STEP_SPATIAL)
    work = partial(fit_surfaces, settings=settings)
    fits = spread(work, fitted_together(cruises), settings.cores, counting(progress, wording.STEP_CELLS))
    mapped = [each for fit in fits for each in fit.cruises]
    for cruise in cruises:
        if not cruise.tows.dep.any():
            mapped.append(empty_surface(cruise, least_dep_of(cruises), settings))
    mapped.sort(key=lambda each: list(each.cruise.key.values()))

    checks = pd.concat([fit.checks for fit in fits])
    any_failure = checks[checks.check == "converged"].nsmallest(1, "ok")
    most_tows_with_eggs = checks[checks.check != "converged"].nlargest(1, "value")
    return Surfaces(mapped, pd.concat([any_failure, most_tows_with_eggs]))


def fitted_together(cruises: list[Cruise]) -> list[list[Cruise]]:
    """The cruises with eggs, in groups that share one fit.

    Years share their lasting pattern and their scatter, but for one whose eggs are in a very few tows. Relative to its
    own mean such a year has huge peaks, which would change the fit of all the others.
    """
    with_eggs = [cruise for cruise in cruises if cruise.tows.dep.any()]
    if with_eggs[0].period is not None:  # spawning moves through the season, so periods share nothing
        return [[cruise] for cruise in with_eggs]
    patchiness = [np.mean((cruise.tows.dep / cruise.tows.dep.mean()) ** 2) for cruise in with_eggs]
    limit = _UNLIKE * np.quantile(patchiness, 0.5, method="lower")
    usual = [cruise for cruise, own in zip(with_eggs, patchiness, strict=True) if own <= limit]
    apart = [[cruise] for cruise, own in zip(with_eggs, patchiness, strict=True) if own > limit]
    return [usual, *apart]


def fit_surfaces(cruises: list[Cruise], settings: Settings) -> Surfaces:
    """One fit, to cruises of different years."""
    from spatial.calibrated.model import sanity

    tows = pd.concat([_one_tow_a_place(cruise, settings) for cruise in cruises])
    try:
        surface = spatial.CalibratedGP().fit_tows(tows.year, _points(tows, settings), tows.dep)
    except ValueError as error:
        raise refusal("--tows", wording.TOO_FEW_PLACES.format(year=cruises[0].year)) from error
    return Surfaces([_mapped(surface, cruise, settings) for cruise in cruises], sanity(surface))


def _points(places: pd.DataFrame, settings: Settings) -> np.ndarray:
    return places[["x_km", "y_km", *settings.spatial.covariates]].to_numpy(float)


def _spacing_km(cruise: Cruise) -> float:
    """The distance between tows, were they evenly spread."""
    return float(np.sqrt(cruise.cells.area_m2.sum() / 1e6 / len(cruise.tows)))


def _one_tow_a_place(cruise: Cruise, settings: Settings) -> pd.DataFrame:
    """Tows at one place count as their mean. The two nets of a bongo would seem to predict each other perfectly."""
    tows, step_km = cruise.tows, _SAME_PLACE * _spacing_km(cruise)
    place = [np.round(tows.x_km / step_km), np.round(tows.y_km / step_km)]
    means = tows[["x_km", "y_km", "dep", *settings.spatial.covariates]].groupby(place).mean()
    return means.reset_index(drop=True).assign(year=cruise.year)


def _cell_rows(cruise: Cruise, found: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    distance_km = cruise.nearest_tow_km
    return pd.DataFrame(
        {
            "latitude": cruise.cells.latitude.to_numpy(),
            "longitude": cruise.cells.longitude.to_numpy(),
            "dep": found["mean"],
            "dep_cv": found.cv,
            "dep_lower": found.lower,
            "dep_upper": found.upper,
            "area_m2": cruise.cells.area_m2.to_numpy(),
            "nearest_tow_km": distance_km,
            "far": distance_km > (settings.spatial.far_km or _FAR_SPACINGS * _spacing_km(cruise)),
        }
    )


def _mapped(surface: "Surface", cruise: Cruise, settings: Settings) -> MappedCruise:
    """One cruise under a fitted surface, which is first scaled to add up to its tows."""
    from spatial.calibrated.total import total_errors

    year, points = cruise.year, _points(cruise.cells, settings)
    rows = surface.rows[year]
    tows, catches = surface.points[rows], surface.levels[year] * surface.relative[rows]
    stands_for_m2 = nearest_areas(tows[:, :2], points[:, :2], cruise.cells.area_m2.to_numpy())
    surface.weigh_tows(year, stands_for_m2)
    cells = _cell_rows(cruise, surface.predict(year, points), settings)
    area_m2 = cells.area_m2.to_numpy()
    eggs = cells.dep.to_numpy() * area_m2
    rng = cruise.random_numbers(settings)
    errors = total_errors(surface, year, points, area_m2, eggs, settings.uncertainty.draws, rng)

    far_share = eggs[cells.far].sum() / eggs.sum()
    fitted = surface.mean(year, tows) @ stands_for_m2 / (catches @ stands_for_m2 or np.nan)
    production = cruise.production(Estimated(eggs.sum(), {"tow": errors}))
    details = {"n_far_cells": cells.far.sum(), "far_share": far_share, "fitted_over_observed": fitted}
    return MappedCruise(
        cruise=cruise,
        production=production,
        cells=cells,
        details=details,
        tow_area_m2=cruise.nearest_area_m2,
        coverage=_coverage(cruise, cells),
        converged=surface.converged,
    )


def _coverage(cruise: Cruise, cells: pd.DataFrame) -> Coverage:
    """The far cells may well be as rich as the others."""
    area_m2, near = cells.area_m2.to_numpy(), ~cells.far.to_numpy()
    eggs = cells.dep.to_numpy() * area_m2
    implied = area_m2[~near].sum() * eggs[near].sum() / (area_m2[near].sum() or np.nan)
    return Coverage(xy_km(cruise.cells), reach_km(area_m2), eggs, near, implied)


def empty_surface(cruise: Cruise, least_dep: float, settings: Settings) -> MappedCruise:
    """The cells and the production of a cruise that caught no egg."""
    nothing = pd.DataFrame({"mean": np.zeros(len(cruise.cells)), "cv": np.nan, "lower": 0.0, "upper": np.nan})
    cells = _cell_rows(cruise, nothing, settings)
    details = {"n_far_cells": cells.far.sum(), "far_share": 0.0, "fitted_over_observed": np.nan}
    production = cruise.production(without_eggs(cruise, least_dep, settings))
    return MappedCruise(cruise, production, cells, details, cruise.nearest_area_m2, _coverage(cruise, cells))
