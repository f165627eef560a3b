"""Simulated series of a prey and its predator, from the document's own form of the model. A benchmark shares them."""

import numpy as np
import pandas as pd

YEARS = np.arange(1981, 2021)


def simulated_pair(seed):
    """The two tables and the true limit. The prey collapses and half recovers; its index has errors and gaps."""
    rng, n = np.random.default_rng(seed), len(YEARS)
    most, other, half, respiration = rng.uniform([0.8, 60, 250, 0.25], [1.1, 140, 450, 0.4])
    crowding = rng.uniform(0.2, 0.35) / 1000
    prey = np.exp(
        np.interp(YEARS, [1981, 1990, 1993, 2003, 2012, 2020], np.log([2000, 3000, 90, 120, 700, 400]))
    )
    prey *= rng.lognormal(0, 0.35, n)
    biomass, harvest = np.full(n, 1000.0), np.where(YEARS < 1993, 0.17, 0.02) * rng.lognormal(0, 0.2, n)
    for year in range(n - 1):
        food = prey[year] ** 2 + other**2
        growth = most * food / (food + half**2) - respiration - crowding * biomass[year]
        biomass[year + 1] = biomass[year] * (1 + growth - harvest[year]) * rng.lognormal(0, 0.08)
    needed = (respiration + crowding * biomass[(YEARS >= 1983) & (YEARS <= 1989)].mean()) / most
    truth = np.sqrt(half**2 * needed / (1 - needed) - other**2)

    is_old = YEARS < 1995
    index = biomass * np.where(is_old, 0.55, 1) * rng.lognormal(0, 0.2, n)
    predator = {"biomass_kt": index, "gear": np.where(is_old, "old", "new"), "catch_kt": harvest * biomass}
    seen = pd.DataFrame({"year": YEARS, "biomass": prey * rng.lognormal(0, 0.15, n), "simulated": "yes"})
    return (
        seen.drop(rng.choice(np.arange(1, n - 1), 5, replace=False)),
        pd.DataFrame({"year": YEARS, **predator}),
        truth,
    )
