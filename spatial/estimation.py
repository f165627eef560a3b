"""Estimation of one part of the hurdle: the hyperparameters at their posterior mode."""

from collections.abc import Callable
from functools import partial

import numpy as np
import torch
from torch.nn.utils import parameters_to_vector, vector_to_parameters

from spatial.covariance import Covariance
from spatial.laplace import Mode, find_mode
from spatial.likelihoods import Terms
from spatial.part import Part
from spatial.restart import Minimum, search, step_from

_REACH = 7.0  # how far a log hyperparameter may move from its start
_AIMED_GRADIENT = 2e-3
_GRADIENT_TOLERANCE = 0.05


class Objective:
    """Minus the log posterior of the log hyperparameters, with its exact gradient."""

    mode: Mode
    last: np.ndarray  # the hyperparameters that ``mode`` belongs to

    def __init__(
        self,
        model: Covariance,
        likelihood: Callable[[np.ndarray, np.ndarray, float], Terms],
        xy_km: np.ndarray,
        values: np.ndarray,
        start: np.ndarray,
    ) -> None:
        self.model, self.likelihood, self.values, self.start = model, likelihood, values, start
        self.xy_km = torch.tensor(xy_km - xy_km.mean(0), dtype=torch.float64)
        self.log_shape = getattr(model, "log_shape", torch.zeros(()))

    def __call__(self, vector: np.ndarray) -> tuple[float, np.ndarray]:
        self.last = vector
        parameters = list(self.model.parameters())
        vector_to_parameters(torch.tensor(vector), parameters)
        field, shared = self.model(self.xy_km)
        likelihood = partial(self.likelihood, self.values, shape=self.log_shape.exp().item())  # type: ignore[call-arg]
        self.mode = find_mode(likelihood, field.detach().numpy(), shared.detach().numpy(), self.start)
        self.start = self.mode.f
        by_field, by_shared, by_shape = self.mode.gradients()
        log_prior = self.model.log_prior()
        # Linear in the covariances with the evidence's own slopes: torch carries these on to the parameters.
        linear = (field * torch.tensor(by_field)).sum() + (shared * torch.tensor(by_shared)).sum()
        gradient = torch.autograd.grad(linear + float(by_shape) * self.log_shape + log_prior, parameters)
        return -self.mode.log_evidence - log_prior.item(), -parameters_to_vector(gradient).numpy()


def fit_part(objective: Objective, earlier: Minimum | None = None) -> Part:
    """Minimise the objective and keep the posterior at its minimum."""
    model = objective.model
    usual = parameters_to_vector(model.parameters()).detach().numpy()
    scale = np.sqrt(max(np.isfinite(objective.values).sum() / 20, 1))  # brings the curvature near 1
    first_latent = objective.start
    end = step_from(earlier, objective, usual, _REACH, _AIMED_GRADIENT) if earlier else None
    if end is None:
        objective.start = first_latent
        options = {"gtol": _AIMED_GRADIENT / scale, "ftol": 1e-13, "maxiter": 200}
        end, _ = search(objective, usual, _REACH, np.full(len(usual), scale), options)
    gradient = end.gradient if np.array_equal(objective.last, end.point) else objective(end.point)[1]
    max_gradient = float(np.abs(gradient).max())
    covariance = objective.mode.curvature.covariance()
    return Part(
        range_km=model.range_km.item(),
        field_sd=model.field_sd.item(),
        station_sd=model.log_station_sd.exp().item(),
        shape=objective.log_shape.exp().item(),
        mean=objective.mode.mean(),
        field=objective.mode.a @ objective.mode.curvature.field,
        covariance=(covariance + covariance.swapaxes(1, 2)) / 2,
        max_gradient=max_gradient,
        converged=objective.mode.converged and max_gradient < _GRADIENT_TOLERANCE,
        start=end,
    )
