"""A symmetric positive definite matrix of blocks, in which each year touches only its neighbours."""

from functools import cache

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded


@cache
def _band_positions(size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Where the lower part of a block column (2 size × size) goes in LAPACK's band storage."""
    row, column = np.tril_indices(2 * size, m=size)
    return row, column, row - column


class BlockBanded:
    """The Cholesky factor, from the ``within`` blocks H[t, t] and the ``between`` blocks H[t + 1, t].

    Raises LinAlgError if the matrix is not positive definite. Everything is linear in the number of years.
    """

    def __init__(self, within: np.ndarray, between: np.ndarray) -> None:
        self.years, self.size = within.shape[:2]
        row, column, depth = _band_positions(self.size)
        band = np.zeros((2 * self.size, self.years, self.size))
        band[depth, :, column] = np.concatenate([within, between], 1)[:, row, column].T
        self.factor = cholesky_banded(band.reshape(2 * self.size, -1), lower=True, check_finite=False)
        self.log_determinant = 2 * np.log(self.factor[0]).sum()

    def solve(self, right: np.ndarray) -> np.ndarray:
        """H⁻¹ right, for an array of (year, state, ...)."""
        flat = right.reshape(self.years * self.size, -1)
        return cho_solve_banded((self.factor, True), flat, check_finite=False).reshape(right.shape)

    def inverse_blocks(self) -> tuple[np.ndarray, np.ndarray]:
        """The blocks [t, t] and [t + 1, t] of H⁻¹, by Takahashi's recursion."""
        row, column, depth = _band_positions(self.size)
        blocks = np.zeros((self.years, 2 * self.size, self.size))
        blocks[:, row, column] = self.factor.reshape(2 * self.size, self.years, -1)[depth, :, column].T
        root = np.linalg.inv(blocks[:, : self.size])
        gain, within = blocks[:, self.size :] @ root, root.swapaxes(1, 2) @ root
        between = np.zeros_like(within)
        for t in range(self.years - 2, -1, -1):
            between[t] = -within[t + 1] @ gain[t]
            within[t] -= gain[t].T @ between[t]
        return within, between
