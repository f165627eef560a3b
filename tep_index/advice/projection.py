"""The projection engine behind the decision table, the rebuilding time and the rule tests.

All runs advance together, a year at a time. The random numbers are drawn beforehand, so every option meets the
same futures.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tep_index.advice.future_biology import FutureBiology
from tep_index.assessment import dynamics
from tep_index.assessment.parameters import Values
from tep_index.assessment.stock import Biology
from tep_index.settings.advice import Projection
from tep_index.settings.stock import Assessment


@dataclass(frozen=True)
class Recruitment:
    """R = exp(μ + η − σ²/2), where μ is the log of the expected recruits and the deviation η is AR(1)::

    η' = ρ η + √(1 − ρ²) N(0, σ)
    """

    mu: Callable[[np.ndarray], np.ndarray | float]  # of last year's SSB
    sigma: np.ndarray | float
    rho: float

    def log_median(self, parents_t: np.ndarray) -> np.ndarray | float:
        return self.mu(parents_t) - self.sigma**2 / 2

    def next_deviation(self, deviation: np.ndarray, noise: np.ndarray) -> np.ndarray:
        return self.rho * deviation + np.sqrt(1 - self.rho**2) * self.sigma * noise


@dataclass(frozen=True)
class Futures:
    """The runs of one operating model. ``n``, ``f`` and ``last_biology`` are those of the last year of data."""

    n: np.ndarray  # (run, age)
    f: np.ndarray
    last_biology: Biology
    parents_t: np.ndarray  # the SSB that gave the last recruits
    values: Values  # a row per run, with the last year's selectivity
    recruitment: Recruitment
    biology: FutureBiology
    noise: np.ndarray  # (year, run, age, then the index), standard normal
    options: Assessment
    limits: Projection


@dataclass(frozen=True)
class Paths:
    """Arrays of (year, run). Row 0 is the last year of data; it has no catch or index here."""

    ssb_t: np.ndarray
    f: np.ndarray
    catch_t: np.ndarray
    recruits: np.ndarray
    tep_trillions: np.ndarray


# The catch to take in a year (1, 2, ...), given the paths so far and the SSB in January.
Harvest = Callable[[int, Paths, np.ndarray], np.ndarray | float]


def solve_f(
    catch_t: np.ndarray | float, n: np.ndarray, selectivity: np.ndarray, biology: Biology, max_f: float
) -> np.ndarray:
    """The F that takes a catch, up to ``max_f``. Catch is concave in F, so Newton's method rises to it from 0."""
    exposed_t, f = n * biology.catch_kg * selectivity, np.zeros(len(n))
    for _ in range(50 if np.any(catch_t) else 0):
        at_age = f[:, None] * selectivity
        z = at_age + biology.m
        per_z = 1 / z
        left = np.exp(-z)
        exposed_per_z = exposed_t * per_z
        mean_t = exposed_per_z * (1 - left)
        slope = np.vecdot(mean_t, biology.m * per_z) + np.vecdot(exposed_per_z, at_age * left)
        shortfall = catch_t - f * (mean_t @ np.ones(n.shape[1]))
        previous, f = f, np.clip(f + shortfall / np.maximum(slope, 1e-200), 0, max_f)
        if np.abs(f - previous).max() < 1e-5:  # the error left is near its square
            break
    return f


def project(futures: Futures, harvest: Harvest) -> Paths:
    p, options, limits = futures.values, futures.options, futures.limits
    paths = Paths(*np.full((5, len(futures.noise) + 1, len(futures.n)), np.nan))
    n, f, biology, recruitment = futures.n, futures.f, futures.last_biology, futures.recruitment
    deviation = np.log(n[:, 0]) - recruitment.log_median(futures.parents_t)
    paths.ssb_t[0], paths.f[0], paths.recruits[0] = dynamics.ssb_t(n, f, biology, options), f.max(1), n[:, 0]
    for year, noise in enumerate(futures.noise, 1):
        parents_t = paths.ssb_t[year - 1]
        deviation = recruitment.next_deviation(deviation, noise[:, 0])
        recruits = np.exp(recruitment.log_median(parents_t) + deviation) * (parents_t >= limits.min_ssb_t)
        older = dynamics.survivors(n, f, biology.m) * np.exp(p.state_sd[:, 1:-1] * noise[:, 1:-1])
        n = np.column_stack([recruits, older]) + 1e-100  # an extinct stock still needs a logarithm
        biology = futures.biology(year)
        wanted_t = harvest(year, paths, dynamics.ssb_t(n, f, biology, options, "january"))
        paths.f[year] = solve_f(wanted_t, n, p.selectivity, biology, limits.max_f)
        f = paths.f[year][:, None] * p.selectivity
        paths.ssb_t[year], paths.recruits[year] = dynamics.ssb_t(n, f, biology, options), n[:, 0]
        paths.catch_t[year] = np.vecdot(dynamics.catch_at_age(n, f, biology.m), biology.catch_kg)
        log_tep = dynamics.log_tep_trillions(n, f, biology, p.log_q)
        paths.tep_trillions[year] = np.exp(log_tep + p.index_sd * noise[:, -1])
    return paths


def chance_pct(happened: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean over runs (the last axis), in percent, and its Monte Carlo standard error."""
    return 100 * happened.mean(-1), 100 * happened.std(-1, ddof=1) / np.sqrt(happened.shape[-1])
