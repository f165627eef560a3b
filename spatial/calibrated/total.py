"""The error of a surface's total over an area.

The model's own draws take its link and hyperparameters as known, and its scatter as the same everywhere. A patchy
survey is less kind: a few rich tows carry the total and its error. So the variance is also taken from the tows::

    variance = Σ (area nearest to a tow × the error in predicting it from the others)²

The larger of the two serves. Where a few tows make up that sum it is itself uncertain, so the errors follow
Student's t, with Satterthwaite's degrees of freedom.
"""

import numpy as np
from scipy.special import stdtrit

from spatial.calibrated.surface import Surface, neighbourhoods
from spatial.nearest import nearest_areas

_GROUPS = 700  # for the model's draws, neighbouring cells are drawn as one
_NORMAL_KURTOSIS = 3  # a fourth power of an error overstates the square of its variance by this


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
    from_tows = np.sum(misses**2)
    freedom = _NORMAL_KURTOSIS * np.sum(misses**2) ** 2 / np.sum(misses**4)
    from_model = _model_ratios(surface, year, points, eggs, n, rng).var()
    # Evenly spaced quantiles in random order, since the tails of Student's t would need very many draws.
    deviates = stdtrit(freedom, (rng.permutation(n) + 0.5) / n)
    return np.sqrt(np.log1p(max(from_tows, from_model))) * deviates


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
