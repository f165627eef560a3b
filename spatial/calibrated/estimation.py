"""The hyperparameters of the calibrated model, at their posterior mode."""

import numpy as np
import torch
from torch import Tensor

from spatial.calibrated.fields import Blocks, Fields, by_terms, seen_by_blocks, shared_precision
from spatial.restart import Minimum, search, step_from

_REACH = 4.0  # how far a log hyperparameter may move from its start
_ROUGH, _FINE = 0.15, 0.02  # largest slopes left, per posterior sd
# Rough posterior precisions, which only scale the search. Few tows inform the fields that years share.
_SHARED_PRECISION, _LEAST_PRECISION, _TOWS_PER_PRECISION = 8.0, 2.0, 30


@torch.no_grad()
def evidence(
    covariance: Tensor, basis: Tensor, in_time: Tensor, roots: Tensor
) -> tuple[Tensor, list[Tensor]]:
    """Minus the log likelihood of the roots, and its slopes in the first three arguments.

    The blocks are independent given the weights of the shared fields, so Woodbury's identity gives the value. The
    slopes are those of the likelihood given the weights, averaged over the weights' posterior (Fisher's identity).
    """
    (n_blocks, n_terms), n_knots = in_time.shape, basis.shape[-1]
    root = torch.linalg.cholesky(covariance)
    whiten = torch.linalg.solve_triangular(root, torch.eye(root.shape[-1], dtype=root.dtype), upper=False)
    precision = whiten.mT @ whiten
    weighted_basis, weighted_roots = precision @ basis, precision @ roots[..., None]
    products = basis.mT @ weighted_basis
    pull = (in_time.T @ (basis.mT @ weighted_roots)[..., 0]).flatten()
    shared_root = torch.linalg.cholesky(shared_precision(in_time, products))
    shared_covariance = torch.cholesky_inverse(shared_root)
    weights = (shared_covariance @ pull).reshape(n_terms, n_knots)
    squares = (roots * weighted_roots[..., 0]).sum() - pull @ weights.flatten()
    value = squares / 2 + root.diagonal(dim1=1, dim2=2).log().sum() + shared_root.diagonal().log().sum()

    # The mean and covariance of the weights as each block sees them, and what they leave of its roots.
    mean, spread = (in_time @ weights)[..., None], seen_by_blocks(in_time, shared_covariance)
    left, carried = weighted_roots - weighted_basis @ mean, weighted_basis @ spread
    by_covariance = (precision - left * left.mT - carried @ weighted_basis.mT) / 2
    traces = products.flatten(1) @ by_terms(shared_covariance, n_terms).flatten(1).T
    traces = traces.reshape(n_blocks, n_terms, n_terms)
    by_time = (traces @ in_time[..., None] - weights @ (basis.mT @ left))[..., 0]
    return value, [by_covariance, carried - left * mean.mT, by_time]


def minus_log_posterior(fields: Fields, blocks: Blocks) -> tuple[float, np.ndarray]:
    """With its gradient in the logarithms of the hyperparameters."""
    seen = blocks.seen
    both_seen, padding = seen[:, :, None] * seen[:, None, :], torch.diag_embed(1 - seen)
    covariance = fields.of_tows(blocks.places) * both_seen + padding
    parts = covariance, fields.basis(blocks.places) * seen[..., None], fields.in_time(blocks.years)
    value, slopes = evidence(*parts, (blocks.roots - 1) * seen)
    log_prior = fields.prior.log_prob(fields.logs).sum()
    # Linear in the parts with the evidence's own slopes: torch carries these on to the hyperparameters.
    linear = sum((part * slope).sum() for part, slope in zip(parts, slopes, strict=True))
    return (value - log_prior).item(), torch.autograd.grad(linear - log_prior, fields.logs)[0].numpy()


def estimate(fields: Fields, blocks: Blocks, earlier: Minimum | None = None) -> tuple[Minimum, bool]:
    """Put the hyperparameters at their posterior mode, and say whether it was reached.

    The ``earlier`` mode of nearly the same data shortens the search, and does not loosen its tolerance.
    """
    is_shared = [name.startswith(("lasting", "drifting", "covariate")) for name in fields.names]
    own_precision = _LEAST_PRECISION + blocks.seen.sum().item() / _TOWS_PER_PRECISION
    scale = np.sqrt(np.where(is_shared, _SHARED_PRECISION, own_precision))

    def objective(logs: np.ndarray) -> tuple[float, np.ndarray]:
        fields.logs.data = torch.tensor(logs)
        return minus_log_posterior(fields, blocks)

    def finished(near: Minimum) -> Minimum | None:
        return step_from(near, objective, fields.start, _REACH, _FINE * scale)

    mode, converged = finished(earlier) if earlier else None, True
    if mode is None:
        rough, converged = search(objective, fields.start, _REACH, scale, {"gtol": _ROUGH, "maxiter": 100})
        mode = finished(rough) or rough  # a mode on a bound stays as it is
    fields.logs.data = torch.tensor(mode.point)
    fields.requires_grad_(False)
    return mode, converged
