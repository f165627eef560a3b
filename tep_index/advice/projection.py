"""The projection engine behind the decision table, the rebuilding time and the rule tests.

All runs advance together, a year at a time. The random numbers are drawn beforehand, so every option meets the
same futures.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from tep_index.advice.future_biology import FutureBiology
from tep_index.assessment import dynamics
from tep_index.assessment.parameters import Values
from tep_index.assessment.stock import Biology
from tep_index.settings.stock import Assessment


@dataclass(frozen=True)
class Recruitment:
    """The recruits R (thousands) of a future year. μ is the log of those expected, and the deviation η is AR(1)::

        R  = exp(μ + η − σ²/2)
        η' = ρ η + √(1 − ρ²) N(0, σ)

    Source: 2025/054, section 2.9.3.
    """

    mu: Callable[[np.ndarray], np.ndarray | float]  # of last year's SSB
    sigma: np.ndarray | float
    rho: float

    def log_median(self, parents_t: np.ndarray) -> np.ndarray | float:
        """μ − σ²/2."""
        return self.mu(parents_t) - self.sigma**2 / 2

    def next_deviation(self, deviation: np.ndarray, noise: np.ndarray) -> np.ndarray:
        """η', from standard normal ``noise``."""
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
    max_f: float
    min_ssb_t: float  # under which there are no recruits


@dataclass(frozen=True)
class Paths:
    """Arrays of (year, run). Row 0 is the last year of data; it has no catch or index here."""

    ssb_t: np.ndarray
    f: np.ndarray
    catch_t: np.ndarray
    recruits: np.ndarray
    tep_trillions: np.ndarray

    @classmethod
    def empty(cls, years: int, runs: int) -> "Paths":
        """To be filled in, year by year."""
        return cls(**{field.name: np.full((years + 1, runs), np.nan) for field in fields(cls)})


# The catch to take in a year (1, 2, ...), given the paths so far and the SSB in January.
Harvest = Callable[[int, Paths, np.ndarray], np.ndarray | float]


def solve_f(
    catch_t: np.ndarray | float, n: np.ndarray, selectivity: np.ndarray, biology: Biology, max_f: float
) -> np.ndarray:
    """For each run, the F (per year) that takes a catch, up to ``max_f``. It solves Baranov's equation::

        catch (t) = F Σ over the ages of selectivity × N × weight × (1 − exp(−Z)) / Z

    The catch is concave in F, so Newton's method rises to it from 0.
    """
    f = np.zeros(len(n))
    if not np.any(catch_t):
        return f
    exposed_t = n * biology.catch_kg * selectivity
    for _ in range(50):
        f_at_age = f[:, None] * selectivity
        z = f_at_age + biology.m
        per_z, surviving = 1 / z, np.exp(-z)
        exposed_per_z = exposed_t * per_z
        mean_exposed_t = exposed_per_z * (1 - surviving)  # over the year
        shortfall_t = catch_t - f * (mean_exposed_t @ np.ones(n.shape[1]))
        slope = np.vecdot(mean_exposed_t, biology.m * per_z) + np.vecdot(exposed_per_z, f_at_age * surviving)
        previous, f = f, np.clip(f + shortfall_t / np.maximum(slope, 1e-200), 0, max_f)
        if np.abs(f - previous).max() < 1e-5:  # the error left is near its square
            break
    return f


def project(futures: Futures, harvest: Harvest) -> Paths:
    """The stock in each future year and run, when it is fished as ``harvest`` asks (2025/054, section 2.9.3).

    Each year has the equations of ``assessment/dynamics.py``, with lognormal errors::

        recruits      from last year's SSB; none if that was under the least of the settings
        older fish    last year's survivors × exp(process error)
        F             that which takes the catch
        the index     the stock's egg production × exp(observation error)
    """
    values, options, recruitment = futures.values, futures.options, futures.recruitment
    paths = Paths.empty(years=len(futures.noise), runs=len(futures.n))
    n, f, biology = futures.n, futures.f, futures.last_biology
    deviation = np.log(n[:, 0]) - recruitment.log_median(futures.parents_t)
    paths.ssb_t[0] = dynamics.ssb_t(n, f, biology, options)
    paths.f[0], paths.recruits[0] = f.max(1), n[:, 0]
    for year, noise in enumerate(futures.noise, 1):
        recruit_noise, survival_noise, index_noise = noise[:, 0], noise[:, 1:-1], noise[:, -1]

        # The numbers on 1 January.
        parents_t = paths.ssb_t[year - 1]
        deviation = recruitment.next_deviation(deviation, recruit_noise)
        recruits = np.exp(recruitment.log_median(parents_t) + deviation)
        recruits = np.where(parents_t >= futures.min_ssb_t, recruits, 0)
        older = dynamics.survivors(n, f, biology.m) * np.exp(values.state_sd[:, 1:-1] * survival_noise)
        n = np.column_stack([recruits, older]) + 1e-100  # an extinct stock still needs a logarithm
        biology = futures.biology(year)

        # The fishery.
        wanted_t = harvest(year, paths, dynamics.ssb_t(n, f, biology, options, "january"))
        paths.f[year] = solve_f(wanted_t, n, values.selectivity, biology, futures.max_f)
        f = paths.f[year][:, None] * values.selectivity
        paths.catch_t[year] = np.vecdot(dynamics.catch_at_age(n, f, biology.m), biology.catch_kg)

        # The spawning, and the survey of its eggs.
        paths.ssb_t[year], paths.recruits[year] = dynamics.ssb_t(n, f, biology, options), n[:, 0]
        log_tep = dynamics.log_tep_trillions(n, f, biology, values.log_q)
        paths.tep_trillions[year] = np.exp(log_tep + values.index_sd * index_noise)
    return paths


def chance_pct(happened: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean over runs (the last axis), in percent, and its Monte Carlo standard error."""
    return 100 * happened.mean(-1), 100 * happened.std(-1, ddof=1) / np.sqrt(happened.shape[-1])
