"""The area that each tow stands for, with no model."""

import numpy as np
from scipy.spatial import KDTree

_CELL_REACH = 0.75  # of a square cell's side: a little over the distance from its middle to a corner


def nearest_areas(tows_km: np.ndarray, cells_km: np.ndarray, area_m2: np.ndarray) -> np.ndarray:
    """Each cell's area goes to the tow nearest to it. Tows that lie in one cell share it equally.

    >>> cells_km = np.array([[0.0, 0], [1, 0], [2, 0]])
    >>> nearest_areas(np.array([[0.0, 0], [0.1, 0], [2, 0]]), cells_km, np.full(3, 1e6)).tolist()
    [500000.0, 1500000.0, 1000000.0]
    """
    distance_km, cell = KDTree(cells_km).query(tows_km)
    inside = distance_km <= _CELL_REACH * np.sqrt(area_m2[cell]) / 1000
    n_inside = np.bincount(cell[inside], minlength=len(cells_km))
    own_cell_m2 = np.where(inside, area_m2[cell] / np.maximum(n_inside[cell], 1), 0)
    untowed = n_inside == 0
    nearest_tow = KDTree(tows_km).query(cells_km[untowed])[1]
    return own_cell_m2 + np.bincount(nearest_tow, area_m2[untowed], len(tows_km))
