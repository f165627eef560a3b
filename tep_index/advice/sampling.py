"""Draws from the posterior of a small model, by emcee."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

ENOUGH_TIMES = 50  # the length of the chains that emcee asks for, in autocorrelation times
WALKERS = 200
_BURN_IN, _MORE_STEPS, _THIN, _KEPT_STEPS = 300, 300, 2, 27
_STEADY_SD = 0.25  # between the medians of the two halves of the chains


@dataclass(frozen=True)
class Chains:
    """``draws`` is (draw, parameter), and ``autocorrelation_times`` is the length of the chains."""

    draws: np.ndarray
    converged: bool
    autocorrelation_times: float


@np.errstate(all="ignore")
def run_chains(
    log_posterior: Callable[[np.ndarray], np.ndarray],
    candidates: np.ndarray,
    seed: int,
    most_steps: int = 6000,
) -> Chains:
    """The walkers start from the likeliest ``candidates``. ``log_posterior`` takes many rows of parameters at once."""
    import emcee

    starts, size = candidates[np.argsort(-log_posterior(candidates))[:WALKERS]], candidates.shape[1]
    # Jumps to anywhere in the cloud of walkers cut the autocorrelation; the shorter steps free those in its tails.
    moves = [(emcee.moves.KDEMove(), 0.5), (emcee.moves.DEMove(gamma0=0.4), 0.5)]
    sampler = emcee.EnsembleSampler(WALKERS, size, log_posterior, moves=moves, vectorize=True)
    state = emcee.State(starts, random_state=np.random.RandomState(seed % 2**32).get_state())
    state = sampler.run_mcmc(state, _BURN_IN, store=False)
    autocorrelation_times = 0.0
    while autocorrelation_times < ENOUGH_TIMES and sampler.iteration * _THIN < most_steps:
        state = sampler.run_mcmc(state, _MORE_STEPS // _THIN, thin_by=_THIN)
        autocorrelation_times = sampler.iteration / sampler.get_autocorr_time(tol=0).max()
    chain = sampler.get_chain(thin=sampler.iteration // _KEPT_STEPS)
    early, late = (np.median(half, (0, 1)) for half in np.array_split(chain, 2))
    is_steady = (np.abs(early - late) < _STEADY_SD * chain.std((0, 1))).all()
    converged = bool(is_steady and autocorrelation_times >= ENOUGH_TIMES)
    return Chains(chain.reshape(-1, size), converged, autocorrelation_times)
