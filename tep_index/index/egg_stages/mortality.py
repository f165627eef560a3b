"""Egg mortality, from how many older eggs are left for each young one.

Under a steady rate z, and with H the time to hatching::

    older / young = (S older / S young) × (exp(−z I) − exp(−z H)) / (1 − exp(−z I))
"""

import numpy as np
import pandas as pd
from scipy.special import exprel, stdtrit

from tep_index import streams
from tep_index.index import columns
from tep_index.index.egg_stages.all_stages import AllEggStages
from tep_index.index.egg_stages.classes import Classes

_RATES = np.linspace(-2, 6, 801)  # per day; a chance excess of older eggs gives a negative one
_FEWEST_YEARS = 3


def rate_of(cruise: Classes, n: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """The rate z (per day) at which the equation above gives the ratio that was found.

    ``n`` and ``shares`` are N and S, with the classes in their last axis.
    """
    young_days = cruise.incubation_days
    older_days = (cruise.eggs.hatching - 1) * young_days
    # exprel(−z d) is (1 − exp(−z d)) / (z d): the share alive of eggs whose ages are spread over d days.
    older_alive = older_days * np.exp(-_RATES * young_days) * exprel(-_RATES * older_days)
    young_alive = young_days * exprel(-_RATES * young_days)
    expected = older_alive / young_alive
    found = n[..., 1] / n[..., 0] * shares[..., 0] / shares[..., 1]
    return np.interp(-np.log(found), -np.log(expected), _RATES)


def egg_mortality(stages: AllEggStages, departure_sd: float) -> pd.DataFrame:
    """A row for each year with older eggs, then one without a year for the mean of those that are not excluded.

    A year's interval allows for its tows, its curve, and the season's departure between the days of the two classes.
    """
    settings, rows = stages.spawning.settings, []
    for year, cruise in stages.cruises.items():
        if not (cruise.counted[1] and cruise.n[0] > 0):
            continue
        curve = stages.spawning.curves.loc[year]
        rng = np.random.default_rng([settings.seed, year, streams.EGG_MORTALITY])
        shares = cruise.shares(*stages.spawning.draws_of(year))
        shares[:, 1] *= rng.lognormal(0, departure_sd, len(shares))
        lower, upper = np.quantile(
            rate_of(cruise, cruise.resampled(len(shares), rng), shares), [0.025, 0.975]
        )
        rate = float(rate_of(cruise, cruise.n, cruise.shares(curve.xmid, curve.scal)))
        rows.append({"year": year, "n_years": 1, "mortality_per_day": rate, "lower": lower, "upper": upper})
    rates = pd.Series(
        [row["mortality_per_day"] for row in rows if row["year"] in stages.learnt_from], dtype=float
    )
    if len(rates) >= _FEWEST_YEARS:
        mean, margin = rates.mean(), stdtrit(len(rates) - 1, 0.975) * rates.sem()
        rows.append(
            {"n_years": len(rates), "mortality_per_day": mean, "lower": mean - margin, "upper": mean + margin}
        )
    return pd.DataFrame(rows, columns=columns.names("egg_mortality")).astype({"year": "Int64"})
