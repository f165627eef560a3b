"""The error of a surface's total over an area.

The model's own draws take its link and hyperparameters as known, and its scatter as the same everywhere. A patchy
survey is less kind, so the error comes from the tows' own misses. The model's variance serves where it is the larger,
as it is over cells far from any tow.
"""

import numpy as np

from spatial.calibrated.surface import Surface, neighbourhoods
from spatial.nearest import nearest_areas
from spatial.patchy import patchy_errors

_GROUPS = 700  # for the model's draws, neighbouring cells are drawn as one


def total_errors(
    surface: Surface,
    year: int,
    points: np.ndarray,
    area_m2: np.ndarray,
    eggs: np.ndarray,
    n: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """``n`` draws of ln(true total / estimate). Each cell has a point, an area, and the ``eggs`` predicted in it."""
    tows_km = surface.points[surface.rows[year], :2]
    misses = nearest_areas(tows_km, points[:, :2], area_m2) * surface.left_out_errors(year) / eggs.sum()
    return patchy_errors(misses, _model_ratios(surface, year, points, eggs, n, rng).var(), n, rng)


def _model_ratios(
    surface: Surface, year: int, points: np.ndarray, eggs: np.ndarray, n: int, rng: np.random.Generator
) -> np.ndarray:
    """Draws of true total / estimate. Each group of cells errs as the one in its middle does."""
    groups = neighbourhoods(points[:, :2], np.ceil(len(points) / _GROUPS))
    middles = points[[_middle_of(points[:, :2], rows) for rows in groups]]
    shares = np.array([eggs[rows].sum() for rows in groups]) / eggs.sum()
    ratios = surface.draw(year, middles, n, rng).expected / surface.mean(year, middles)
    return ratios @ shares


def _middle_of(xy_km: np.ndarray, rows: np.ndarray) -> int:
    return rows[np.square(xy_km[rows] - xy_km[rows].mean(0)).sum(1).argmin()]
