"""The Gaussian posterior of the roots of the tows, for known hyperparameters.

gpytorch's exact inference would factor one matrix of all the tows of all years. Here each year is factored alone, and a
test holds the result to gpytorch's.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from spatial.calibrated.fields import Fields, seen_by_blocks, shared_precision

_CHUNK = 2000  # places predicted at once
_LEAST_VARIANCE = 1e-9  # against rounding, where a tow leaves almost none


@dataclass(frozen=True)
class Year:
    """One year's tows. With C their covariance, ``whiten`` is the inverse of its Cholesky factor."""

    places: Tensor
    whiten: Tensor
    basis: Tensor  # whitened, as are the roots
    roots: Tensor
    in_time: Tensor


class Belief(NamedTuple):
    """About the root at some places: its mean, and the variance (or covariance) of the field without tow noise."""

    mean: np.ndarray
    variance: np.ndarray


class Posterior:
    """``places`` and ``roots`` have an entry per year, which may hold no tow."""

    def __init__(self, fields: Fields, places: dict[int, np.ndarray], roots: dict[int, np.ndarray]) -> None:
        self.fields, self.roots, self.years = fields, roots, {}
        self.noise_variance = fields.value("noise_sd").item() ** 2
        for name in places:
            at = torch.tensor(places[name])
            root = torch.linalg.cholesky(fields.of_tows(at))
            whiten = torch.linalg.solve_triangular(root, torch.eye(len(at), dtype=at.dtype), upper=False)
            in_time = fields.in_time(torch.tensor([name]))[0]
            self.years[name] = Year(
                places=at,
                whiten=whiten,
                basis=whiten @ fields.basis(at),
                roots=whiten @ torch.tensor(roots[name] - 1),
                in_time=in_time,
            )

        in_time = torch.stack([year.in_time for year in self.years.values()])
        products = torch.stack([year.basis.T @ year.basis for year in self.years.values()])
        pull = in_time.T @ torch.stack([year.basis.T @ year.roots for year in self.years.values()])
        covariance = torch.linalg.inv(shared_precision(in_time, products))
        weights = (covariance @ pull.flatten()).reshape(pull.shape)
        self._weights = dict(zip(self.years, in_time @ weights, strict=True))
        self._weight_covariance = dict(zip(self.years, seen_by_blocks(in_time, covariance), strict=True))
        self._own_variance = fields.yearly(fields.knots[:1], fields.knots[:1])[0, 0]

    def _shared(self, name: int) -> tuple[Tensor, Tensor, Tensor]:
        """The mean and covariance of the shared fields' weights in a year, and the whitened roots that they leave."""
        year, weights = self.years[name], self._weights[name]
        return weights, self._weight_covariance[name], year.roots - year.basis @ weights

    def left_out(self, name: int) -> Belief:
        """About each tow of a year, from all the other tows."""
        year = self.years[name]
        _, covariance, left = self._shared(name)
        shared = year.whiten.T @ year.basis
        precision = year.whiten.square().sum(0) - ((shared @ covariance) * shared).sum(1)
        error = year.whiten.T @ left / precision
        return Belief(
            self.roots[name] - error.numpy(),
            np.maximum(1 / precision.numpy() - self.noise_variance, _LEAST_VARIANCE),
        )

    def with_own_tows(self, name: int, left_out: Belief) -> Belief:
        """At each tow of a year: the belief from all the others, updated by that tow."""
        weight = left_out.variance / (left_out.variance + self.noise_variance)
        return Belief(
            mean=left_out.mean + weight * (self.roots[name] - left_out.mean),
            variance=weight * self.noise_variance,
        )

    def at(self, name: int, places: np.ndarray, joint: bool = False) -> Belief:
        if len(places) > _CHUNK and not joint:
            parts = [self.at(name, chunk) for chunk in np.array_split(places, len(places) // _CHUNK + 1)]
            return Belief(
                mean=np.concatenate([part.mean for part in parts]),
                variance=np.concatenate([part.variance for part in parts]),
            )
        fields, year, new = self.fields, self.years[name], torch.tensor(places)
        weights, covariance, left = self._shared(name)
        basis, with_tows = fields.basis(new), fields.yearly(new, year.places) @ year.whiten.T
        mean = 1 + basis @ weights + with_tows @ left
        unexplained = basis - with_tows @ year.basis
        carried = unexplained @ covariance
        if joint:
            spread = fields.yearly(new, new) - with_tows @ with_tows.T + carried @ unexplained.T
        else:
            spread = self._own_variance - with_tows.square().sum(1) + (carried * unexplained).sum(1)
            spread = spread.clamp_min(_LEAST_VARIANCE)
        return Belief(mean.numpy(), spread.numpy())
