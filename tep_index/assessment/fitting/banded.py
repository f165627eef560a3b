"""A symmetric positive definite matrix of blocks, in which each year touches only its neighbours."""

from functools import cache

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs, dtbtrs


@cache
def _band_positions(size: int) -> tuple[np.ndarray, np.ndarray]:
    """Where the lower part of a block column (2 size × size) is, flattened, and where in LAPACK's band storage."""
    row, column = np.tril_indices(2 * size, m=size)
    return row * size + column, column * 2 * size + row - column


class BlockBanded:
    """The Cholesky factor, from the ``within`` blocks H[t, t] and the ``between`` blocks H[t + 1, t].

    Raises LinAlgError if the matrix is not positive definite. Everything is linear in the number of years.
    """

    def __init__(self, within: np.ndarray, between: np.ndarray) -> None:
        self.years, self.size = within.shape[:2]
        in_block, in_band = _band_positions(self.size)
        band = np.zeros((self.years, 2 * self.size**2))
        band[:, in_band] = np.concatenate([within, between], 1).reshape(self.years, -1)[:, in_block]
        self.factor, failed = dpbtrf(band.reshape(-1, 2 * self.size).T, lower=1, overwrite_ab=1)
        if failed:
            raise np.linalg.LinAlgError
        self.log_determinant = 2 * np.log(self.factor[0]).sum()

    def solve(self, right: np.ndarray) -> np.ndarray:
        """H⁻¹ right, for an array of (year, state, ...)."""
        return dpbtrs(self.factor, right.reshape(self.years * self.size, -1), lower=1)[0].reshape(right.shape)

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """One normal draw, as (year, state), with mean 0 and covariance H⁻¹."""
        noise = rng.standard_normal((self.years * self.size, 1))
        return dtbtrs(self.factor, noise, uplo="L", trans="T")[0].reshape(self.years, self.size)

    def inverse_blocks(self) -> tuple[np.ndarray, np.ndarray]:
        """The blocks [t, t] and [t + 1, t] of H⁻¹, by Takahashi's recursion."""
        in_block, in_band = _band_positions(self.size)
        blocks = np.zeros((self.years, 2 * self.size**2))
        blocks[:, in_block] = self.factor.T.reshape(self.years, -1)[:, in_band]
        diagonal, below = np.split(blocks.reshape(self.years, 2 * self.size, self.size), 2, axis=1)
        root = np.linalg.inv(diagonal)
        gain, within = -below @ root, root.mT @ root
        between = np.zeros_like(within)
        for year in range(self.years - 2, -1, -1):
            between[year] = within[year + 1].dot(gain[year])
            within[year] += gain[year].T.dot(between[year])
        return within, between
