"""The equations of the stock, shared by the fit and the projections. Ages are the last axis."""

from typing import Any

import numpy as np

from tep_index.assessment.stock import Biology
from tep_index.settings.stock import Assessment

Array = Any  # an array, or a number that stands for all its entries


def catch_at_age(n: Array, f: Array, m: Array) -> Array:
    """Baranov: C = N F / Z (1 − exp(−Z)), with Z = F + M."""
    z = f + m
    return n * f / z * (1 - np.exp(-z))


def survivors(n: Array, f: Array, m: Array) -> Array:
    """Next year's numbers from the second age on: N exp(−Z), with the last two ages joined in the plus group."""
    alive = n * np.exp(-f - m)
    return np.concatenate([alive[..., :-2], alive[..., -2:-1] + alive[..., -1:]], -1)


def spawners(n: Array, f: Array, biology: Biology) -> Array:
    """Numbers at spawning: N exp(−t M), and as far as fishing comes first, exp(−t F) too."""
    return n * np.exp(-biology.m_before_spawning * biology.m - biology.f_before_spawning * f)


def ssb_t(n: Array, f: Array, biology: Biology, options: Assessment, time: str | None = None) -> Array:
    """Spawning stock biomass in January or June; by default, at the time that the settings name."""
    if (time or options.ssb_time) == "january":
        return np.vecdot(n, biology.january_kg)
    return np.vecdot(spawners(n, f, biology), biology.spawner_kg)


def log_tep_trillions(n: Array, f: Array, biology: Biology, log_q: Array) -> Array:
    """ln(q Σ spawners × fecundity × female share × maturity); N in thousands gives thousands of eggs."""
    return log_q + np.log(np.vecdot(spawners(n, f, biology), biology.eggs) / 1e9)


def log_recruits(ssb: Array, log_alpha: Array, log_beta: Array, curve: str) -> Array:
    """Beverton–Holt: α SSB / (1 + β SSB). Ricker: α SSB exp(−β SSB). Mean: α."""
    if curve == "mean":
        return log_alpha + np.zeros_like(ssb)
    crowding = np.exp(log_beta) * ssb
    return log_alpha + np.log(ssb) - (np.log1p(crowding) if curve == "beverton_holt" else crowding)
