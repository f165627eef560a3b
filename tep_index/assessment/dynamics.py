"""The equations of the stock, shared by the fit and the projections. Ages are the last axis.

N is in thousands of fish on 1 January, F and M are per year, and weights are in kg, so that biomass is in tonnes.
Source: 2025/054, section 2.9.1 and Table S5.
"""

from typing import Any

import numpy as np

from tep_index.assessment.stock import Biology
from tep_index.settings.stock import Assessment

Array = Any  # an array, or a number that stands for all its entries


def catch_at_age(n: Array, f: Array, m: Array) -> Array:
    """The catch in thousands of fish, by Baranov's equation::

    C = N F / Z (1 − exp(−Z)),    Z = F + M
    """
    z = f + m
    return n * f / z * (1 - np.exp(-z))


def survivors(n: Array, f: Array, m: Array) -> Array:
    """Next year's numbers from the second age on: N exp(−Z), with the last two ages joined in the plus group."""
    alive = n * np.exp(-f - m)
    return np.concatenate([alive[..., :-2], alive[..., -2:-1] + alive[..., -1:]], -1)


def spawners(n: Array, f: Array, biology: Biology) -> Array:
    """The numbers at spawning, with t the share of M that comes before it and u that of F::

        N exp(−t M − u F)

    The published numbers have u = 0, although Table S5 prints u = t.
    """
    return n * np.exp(-biology.m_before_spawning * biology.m - biology.f_before_spawning * f)


def ssb_t(n: Array, f: Array, biology: Biology, options: Assessment, time: str | None = None) -> Array:
    """Spawning stock biomass (t) in "january" or "june"; by default, at the time that the settings name::

    SSB = Σ over the ages of N at that time (thousands) × maturity × weight (kg)
    """
    if (time or options.ssb_time) == "january":
        return np.vecdot(n, biology.january_kg)
    return np.vecdot(spawners(n, f, biology), biology.spawner_kg)


def log_tep_trillions(n: Array, f: Array, biology: Biology, log_q: Array) -> Array:
    """ln of the egg production that the stock predicts, in trillions::

    TEP = q Σ over the ages of spawners (thousands) × fecundity × female share × maturity
    """
    return log_q + np.log(np.vecdot(spawners(n, f, biology), biology.eggs) / 1e9)


def log_recruits(ssb: Array, log_alpha: Array, log_beta: Array, curve: str) -> Array:
    """ln of the expected recruits (thousands), from last year's SSB (t)::

    Beverton–Holt    R = α SSB / (1 + β SSB)
    Ricker           R = α SSB exp(−β SSB)
    mean             R = α
    """
    if curve == "mean":
        return log_alpha + np.zeros_like(ssb)
    crowding = np.exp(log_beta) * ssb
    return log_alpha + np.log(ssb) - (np.log1p(crowding) if curve == "beverton_holt" else crowding)
