"""One fitted part of the hurdle. It holds only arrays, so it can be used without importing torch."""

from dataclasses import dataclass

import numpy as np

from spatial.restart import Minimum


@dataclass(frozen=True)
class Part:
    """Hyperparameters, and the Gaussian posterior of the latent value of each year and station."""

    range_km: float
    field_sd: float
    station_sd: float
    shape: float
    mean: np.ndarray
    field: np.ndarray  # each year's own part, at the mode
    covariance: np.ndarray
    max_gradient: float
    converged: bool
    start: Minimum

    @property
    def variance(self) -> np.ndarray:
        """Of the latent value of each year and station."""
        return np.diagonal(self.covariance, axis1=1, axis2=2)

    def draw(self, row: int, columns: np.ndarray, n: int, rng: np.random.Generator) -> np.ndarray:
        """``n`` joint draws of the latent values at some stations, in the year of that ``row``."""
        root = np.linalg.cholesky(self.covariance[row][np.ix_(columns, columns)])
        return self.mean[row, columns] + rng.standard_normal((n, len(columns))) @ root.T
