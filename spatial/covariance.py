"""The Matérn field, the station effects and their penalised-complexity priors, on gpytorch."""

import math
from typing import Any

import gpytorch
import torch
from gpytorch.constraints import Positive
from gpytorch.priors import GammaPrior, LogNormalPrior

INTERCEPT_SD = 10.0  # vague on both the logit and the log scale


class _XK1(torch.autograd.Function):
    """x K₁(x), whose derivative is −x K₀(x); torch does not differentiate Bessel functions."""

    @staticmethod
    def forward(ctx: Any, x: torch.Tensor) -> torch.Tensor:
        x = x.clamp_min(1e-12)
        ctx.save_for_backward(x)
        return x * torch.special.modified_bessel_k1(x)

    @staticmethod
    def backward(ctx: Any, *outer: torch.Tensor) -> torch.Tensor:
        (x,) = ctx.saved_tensors
        return -outer[0] * x * torch.special.modified_bessel_k0(x)


class WhittleKernel(gpytorch.kernels.Kernel):
    """Matérn correlation of smoothness 1, which gpytorch lacks: x K₁(x) with x = √2 distance / lengthscale."""

    has_lengthscale = True

    def forward(
        self, x1: torch.Tensor, x2: torch.Tensor, diag: bool = False, **params: object
    ) -> torch.Tensor:
        distance = self.covar_dist(x1, x2, diag=diag, **params)
        return _XK1.apply(math.sqrt(2) * distance / self.lengthscale.squeeze())


class _ScaleKernel(gpytorch.kernels.ScaleKernel):
    """With no batches. To work that out, gpytorch would have torch import sympy, which takes half a second."""

    batch_shape = torch.Size()


def _log_scale() -> Positive:
    return Positive(transform=torch.exp, inv_transform=torch.log)


def _exponential(threshold: float, tail: float) -> GammaPrior:
    """The exponential prior with P(value > threshold) = tail."""
    return GammaPrior(1.0, -math.log(tail) / threshold)


class Covariance(gpytorch.Module):
    """Hyperparameters of one part of the hurdle, all held as logarithms.

    In two dimensions the penalised-complexity priors are exponential on the standard deviation
    and on 1 / range. The range, √(8ν) / κ, is twice gpytorch's lengthscale.
    """

    def __init__(
        self, smoothness: float, range_km: float, field_sd: float, station_sd: float, tail: float, gamma: bool
    ) -> None:
        super().__init__()
        correlation = (
            WhittleKernel(lengthscale_constraint=_log_scale())
            if smoothness == 1
            else gpytorch.kernels.MaternKernel(nu=smoothness, lengthscale_constraint=_log_scale())
        )
        self.field = _ScaleKernel(correlation, outputscale_constraint=_log_scale())
        self.register_parameter("log_station_sd", torch.nn.Parameter(torch.zeros(())))
        self.register_prior("range_prior", _exponential(1 / range_km, tail), lambda m: 1 / m.range_km)
        self.register_prior("field_prior", _exponential(field_sd, tail), lambda m: m.field_sd)
        self.register_prior("station_prior", _exponential(station_sd, tail), lambda m: m.log_station_sd.exp())
        if gamma:
            # Weak; it matters only in a single year, where tow noise and station effects look alike.
            self.register_parameter("log_shape", torch.nn.Parameter(torch.zeros(())))
            self.register_prior("shape_prior", LogNormalPrior(0.0, 1.0), lambda m: m.log_shape.exp())
        self.double()
        correlation.lengthscale = range_km
        self.field.outputscale = field_sd**2

    @property
    def range_km(self) -> torch.Tensor:
        return 2 * self.field.base_kernel.lengthscale.squeeze()

    @property
    def field_sd(self) -> torch.Tensor:
        return self.field.outputscale.sqrt()

    def forward(self, xy_km: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """Covariance of one year's field, and of the intercept plus station effects that years share."""
        identity = torch.eye(len(xy_km), dtype=xy_km.dtype)
        field = self.field.forward(xy_km, xy_km).to_dense() + 1e-8 * identity
        return field, (2 * self.log_station_sd).exp() * identity + INTERCEPT_SD**2

    def log_prior(self) -> torch.Tensor:
        """Log density of the logarithms of the hyperparameters, hence the Jacobian term."""
        values = [(prior, closure(module)) for _, module, prior, closure, _ in self.named_priors()]
        return torch.stack([prior.log_prob(value) + value.log() for prior, value in values]).sum()
