"""A simulated stock as an ICES working group would file it, with a biomass index and no total catch or fecundities.

It is not drawn from the toolkit's model: selectivity is logistic, recruits vary around a mean, and the numbers caught
have lognormal errors of their own. The test and the benchmark share it.
"""

import numpy as np
from scipy.special import expit

YEARS, AGES = np.arange(1990, 2020), np.arange(9)
M, M_BEFORE, F_BEFORE = 0.15, 0.35, 0.2


def write_ices_stock(folder, seed):
    """Returns the true SSB at spawning, in tonnes."""
    rng, shape = np.random.default_rng(seed), (len(YEARS), len(AGES))
    weight_kg, maturity = 0.06 + 0.07 * AGES, np.round(expit(2 * (AGES - 2)) * (AGES > 0), 2)
    f = (
        0.3
        * np.exp(rng.normal(0, 0.12, len(YEARS)).cumsum())[:, None]
        * expit(1.8 * (AGES - 2))
        * np.ones(shape)
    )
    n = np.empty(shape)
    n[0], n[:, 0] = 4e6 * np.exp(-0.35 * AGES), rng.lognormal(np.log(4e6), 0.45, len(YEARS))
    for year in range(1, len(YEARS)):
        alive = n[year - 1] * np.exp(-f[year - 1] - M)
        n[year, 1:] = np.append(alive[:-2], alive[-2:].sum()) * rng.lognormal(0, 0.08, len(AGES) - 1)
    caught = n * f / (f + M) * (1 - np.exp(-f - M))
    sampled = caught * rng.lognormal(0, 0.2, shape)
    sampled *= ((caught @ weight_kg) / (sampled @ weight_kg))[:, None]  # raised to the landed weight
    ssb_t = (n * np.exp(-M_BEFORE * M - F_BEFORE * f)) @ (weight_kg * maturity)

    folder.mkdir(exist_ok=True)
    tables = {
        "cn": sampled,
        "cw": weight_kg,
        "sw": weight_kg,
        "mo": maturity,
        "nm": M,
        "pm": M_BEFORE,
        "pf": F_BEFORE,
    }
    for name, values in tables.items():
        header = f"SIMULATED\n1 2\n{YEARS[0]} {YEARS[-1]}\n{AGES[0]} {AGES[-1]}\n1"
        np.savetxt(folder / f"{name}.dat", values * np.ones(shape), "%.6g", header=header, comments="")
    index = np.column_stack([np.ones(len(YEARS)), 1.2 * ssb_t * rng.lognormal(0, 0.2, len(YEARS))])
    header = f"SIMULATED\n101\nSSB survey\n{YEARS[0]} {YEARS[-1]}\n1 1 0 0\n-1 -1"
    np.savetxt(folder / "survey.dat", index, "%.6g", header=header, comments="")
    return ssb_t
