"""The covariance of the tows' roots, (tow / the year's mean) ^ (2/3)::

    root = 1 + lasting(place) + drifting(place, year) + level(year) + yearly(place) + noise

Within a year the algebra is exact. The lasting and drifting fields, which tie the years together, are held at a few
hundred knots, and the drift is a sum of slow cosines in time. So the cost is linear in the number of years.
"""

from dataclasses import dataclass
from functools import cached_property

import gpytorch
import numpy as np
import torch
from gpytorch.kernels import MaternKernel
from gpytorch.priors import NormalPrior
from torch import Tensor

_PRIOR_SD = 1.5  # of the logarithm of each hyperparameter, around its start
_LEVEL_SD = 0.3
_MOST_COSINES = 4
_DRIFT_YEARS = 10.0  # over which the drifting field forgets itself
_JITTER = 1e-6  # keeps the knots' correlation positive
# The middles of the priors. An sd is on the scale of the roots, and a length in units of the survey's size.
_USUAL = {"yearly_sd": 0.6, "yearly_length": 0.25, "noise_sd": 0.5, "lasting_sd": 0.6, "lasting_length": 0.6}
_USUAL_DRIFTING_SD = 0.3
_USUAL_COVARIATE_LENGTH = 3.0  # long, so that a covariate must earn its effect


@dataclass(frozen=True)
class Blocks:
    """Tows in groups of one year, padded to one size. ``places`` is (block or 1, tow, coordinate)."""

    places: Tensor
    roots: Tensor  # (block, tow)
    seen: Tensor
    years: Tensor  # (block,)


class Fields(gpytorch.Module):
    """The hyperparameters, held as logarithms. Places are in units of the survey's size, then any covariates."""

    def __init__(self, knots: np.ndarray, years: np.ndarray) -> None:
        super().__init__()
        self.n_years, self.n_covariates = len(years), knots.shape[1] - 2
        starts = dict(_USUAL)
        if self.n_years > 1:
            starts["drifting_sd"] = _USUAL_DRIFTING_SD
        starts |= {f"covariate_length{n}": _USUAL_COVARIATE_LENGTH for n in range(self.n_covariates)}
        self.names, self.start = list(starts), np.log(list(starts.values()))
        self.register_parameter("logs", torch.nn.Parameter(torch.tensor(self.start)))
        self.prior = NormalPrior(torch.tensor(self.start), _PRIOR_SD)
        self.patchy, self.smooth = MaternKernel(nu=0.5), MaternKernel(nu=1.5)
        self.double()
        for kernel in (self.patchy, self.smooth):  # the places are scaled instead
            kernel.lengthscale = 1.0
            kernel.requires_grad_(False)
        self.knots, self.first_year, self.span = torch.tensor(knots), years.min(), np.ptp(years) + 1

    def value(self, name: str) -> Tensor:
        return self.logs[self.names.index(name)].exp()

    def _correlation(self, field: str, here: Tensor, there: Tensor) -> Tensor:
        of_covariates = [self.value(f"covariate_length{n}") for n in range(self.n_covariates)]
        lengths = torch.stack([self.value(f"{field}_length")] * 2 + of_covariates)
        return (self.patchy if field == "yearly" else self.smooth).forward(here / lengths, there / lengths)

    def yearly(self, here: Tensor, there: Tensor) -> Tensor:
        """The covariance within a year. A lone year shares nothing, so its lasting field is here too."""
        covariance = _LEVEL_SD**2 + self.value("yearly_sd") ** 2 * self._correlation("yearly", here, there)
        if self.n_years == 1:
            return covariance + self.value("lasting_sd") ** 2 * self._correlation("lasting", here, there)
        return covariance

    def of_tows(self, places: Tensor) -> Tensor:
        """The covariance of one year's tows, without the fields that years share."""
        noise = self.value("noise_sd") ** 2 * torch.eye(places.shape[-2], dtype=places.dtype)
        return self.yearly(places, places) + noise

    def _knots_root(self) -> Tensor:
        among_knots = self._correlation("lasting", self.knots, self.knots)
        return torch.linalg.cholesky(
            among_knots + _JITTER * torch.eye(len(self.knots), dtype=among_knots.dtype)
        )

    @cached_property
    def _last_knots_root(self) -> Tensor:
        """Once the hyperparameters are fixed."""
        return self._knots_root()

    def basis(self, places: Tensor) -> Tensor:
        """(..., place, knot): times standard normal weights, it gives a field of unit variance."""
        if self.n_years == 1:
            return torch.zeros((*places.shape[:-1], 1), dtype=places.dtype)
        root = self._knots_root() if self.logs.requires_grad else self._last_knots_root
        return torch.linalg.solve_triangular(
            root.T, self._correlation("lasting", places, self.knots), upper=True, left=False
        )

    def in_time(self, years: Tensor) -> Tensor:
        """(year, term): the sd of the lasting field, then of each cosine of the drift."""
        if self.n_years == 1:
            return torch.zeros((len(years), 1), dtype=torch.float64)
        n_cosines = min(self.n_years - 1, _MOST_COSINES)
        frequencies = torch.pi / self.span * torch.arange(1, n_cosines + 1, dtype=torch.float64)
        power = 1 / (1 + (_DRIFT_YEARS * frequencies) ** 2)  # the spectrum of an autoregression
        amplitudes = (2 * power / power.sum()).sqrt()  # a cosine's mean square is one half
        midyears = years[:, None] - self.first_year + 0.5
        cosines = torch.cos(midyears * frequencies) * amplitudes
        return torch.column_stack(
            [self.value("lasting_sd").expand(len(years)), self.value("drifting_sd") * cosines]
        )


def _pairs(in_time: Tensor) -> Tensor:
    return (in_time[:, :, None] * in_time[:, None, :]).flatten(1)


def by_terms(covariance: Tensor, n_terms: int) -> Tensor:
    """The covariance of all the weights as (pair of terms in time, knot, knot)."""
    n_knots = len(covariance) // n_terms
    return covariance.reshape(n_terms, n_knots, n_terms, n_knots).transpose(1, 2).flatten(0, 1)


def seen_by_blocks(in_time: Tensor, covariance: Tensor) -> Tensor:
    """The covariance of the weights that make each block's shared field, as (block, knot, knot)."""
    return torch.tensordot(_pairs(in_time), by_terms(covariance, in_time.shape[1]), 1)


def shared_precision(in_time: Tensor, products: Tensor) -> Tensor:
    """Of the weights of the shared fields, from each block's basisᵀ C⁻¹ basis."""
    (n_blocks, n_terms), n_knots = in_time.shape, products.shape[-1]
    summed = (_pairs(in_time).T @ products.reshape(n_blocks, -1)).reshape(n_terms, n_terms, n_knots, n_knots)
    size = n_terms * n_knots
    return summed.transpose(1, 2).reshape(size, size) + torch.eye(size, dtype=products.dtype)
