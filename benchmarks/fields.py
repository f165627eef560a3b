"""Simulated fields of eggs, and tows over them. None is drawn from a model that the toolkit fits.

The sea is a square of 400 km, in cells of 10 km. A field is the true mean DEP of each cell.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

SIDE_KM, CELL_KM = 400.0, 10.0
_KM_PER_DEGREE = 111.0  # the square lies on the equator
_MIDDLES = np.arange(CELL_KM / 2, SIDE_KM, CELL_KM)
CELLS_KM = np.array([(east, north) for east in _MIDDLES for north in _MIDDLES])


@cache
def _matern_root(range_km: float) -> np.ndarray:
    distance = np.sqrt(12) * cdist(CELLS_KM, CELLS_KM) / range_km
    return np.linalg.cholesky((1 + distance) * np.exp(-distance) + 1e-8 * np.eye(len(CELLS_KM)))


def matern(range_km: float, rng: np.random.Generator) -> np.ndarray:
    """A Gaussian field of sd 1 and smoothness 3/2."""
    return _matern_root(range_km) @ rng.standard_normal(len(CELLS_KM))


def lognormal(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The field, and a tow in each cell. Here the log of the field has an sd of 1.5; counts are negative binomial."""
    field = 20 * np.exp(1.5 * matern(rng.choice([80.0, 160.0]), rng))
    return field, rng.poisson(field * rng.gamma(2, 1 / 2, len(field))).astype(float)


def patches(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Eight round spawning grounds of unequal size and richness, in an empty sea."""
    middles, widths_km = rng.uniform(0, SIDE_KM, (8, 2)), rng.uniform(15, 45, 8)
    field = np.exp(-0.5 * (cdist(CELLS_KM, middles) / widths_km) ** 2) @ rng.lognormal(5, 0.7, 8)
    return field, rng.poisson(field * rng.gamma(3, 1 / 3, len(field))).astype(float)


def shelf_edge(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """A winding band, rich in places. Three tows in ten miss the eggs, and the others scatter lognormally."""
    east, north = CELLS_KM.T
    edge_km = 200 + 70 * np.sin(north / rng.uniform(50, 120) + rng.uniform(0, 2 * np.pi))
    field = 150 * np.exp(-np.abs(east - edge_km) / 30 + 0.6 * matern(160.0, rng))
    found = (rng.random(len(field)) < 0.7) / 0.7
    return field, np.round(field * found * rng.lognormal(-0.32, 0.8, len(field)))


def at_random(n_tows: int, rng: np.random.Generator) -> np.ndarray:
    """The cells that are towed."""
    return rng.choice(len(CELLS_KM), n_tows, replace=False)


def _lattice(line_step: int, tow_step: int, rng: np.random.Generator) -> np.ndarray:
    lines = np.arange(rng.integers(line_step), len(_MIDDLES), line_step)
    along = np.arange(rng.integers(tow_step), len(_MIDDLES), tow_step)
    return np.add.outer(along * len(_MIDDLES), lines).ravel()


def on_transects(n_tows: int, rng: np.random.Generator) -> np.ndarray:
    """East-west lines, 80 km apart with a tow every 30 km, or 50 km apart with one every 20 km."""
    return _lattice(8, 3, rng) if n_tows < 100 else _lattice(5, 2, rng)


def on_a_grid(n_tows: int, rng: np.random.Generator) -> np.ndarray:
    """A tow every 50 km, or every 30 km."""
    return _lattice(5, 5, rng) if n_tows < 100 else _lattice(3, 3, rng)


FIELDS: dict[str, Callable] = {"lognormal": lognormal, "patches": patches, "shelf edge": shelf_edge}
DESIGNS: dict[str, Callable] = {"random": at_random, "transects": on_transects, "grid": on_a_grid}


def cells() -> pd.DataFrame:
    longitude, latitude = CELLS_KM.T / _KM_PER_DEGREE
    return pd.DataFrame({"latitude": latitude - 2, "longitude": longitude - 30, "area_m2": 1e6 * CELL_KM**2})
