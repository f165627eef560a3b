"""A predator whose growth depends on its prey: a reconstruction of "Capcod" (2025/068) from the document's words.

With B the predator, C the prey's index and H the predator's catch::

    B' = B + B [J (C² + A²) / (C² + A² + C₀²) − T − u B] − H

No data can tell other food (A) from respiration (T), so the same bracket is written with one parameter fewer::

    unfed + gain C² / (C² + half²) − u B

B has a lognormal process error, and its index a lognormal error of its own. An extended Kalman filter integrates B out.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import differential_evolution

from tep_index.advice.sampling import WALKERS, Chains, run_chains

# The mean and sd of each normal prior. All but the first are of logarithms, and none depends on a unit.
PRIORS = {
    "unfed": (-0.3, 0.5),  # the yearly growth with none of this prey
    "gain": (np.log(0.7), 0.8),  # what unlimited prey adds to it
    "half": (0.0, 1.5),  # the prey that gives half of that gain, over the prey's geometric mean
    "u": (np.log(0.15), 1.0),  # the growth lost to crowding, at the mean index of the limit's years
    "process_sd": (np.log(0.1), 0.8),
    "index_sd": (np.log(0.2), 0.8),
}
_GEAR_PRIOR = (0.0, 0.7)  # of what each earlier gear catches, over the last gear
_LEAST_LEFT = 0.02  # of the biomass, where the losses and the catch would take everything
_MOST_VARIANCE = 9
# For the search of the mode: within so many prior sd, and where there is no likelihood.
_REACH_SD, _HOPELESS = (5, 1e9)
_MOST_STEPS = 20_000  # the walkers seldom cross between blaming the survey and blaming the process

Values = dict[str, np.ndarray]


class Filtered(NamedTuple):
    """For each draw. The last two are (year, draw): ln B given the surveys so far, and the index foreseen
    before each.
    """

    log_likelihood: np.ndarray
    log_biomass: np.ndarray
    log_foreseen: np.ndarray


@dataclass(frozen=True)
class PredatorModel:
    """Each array has a value per year. ``index`` is NaN in a year with no survey, but not in the first.

    ``gear`` numbers the gears from 0. That is the last one, whose index is taken as biomass in the unit of the catch.
    """

    index: np.ndarray
    gear: np.ndarray
    catch: np.ndarray
    prey: np.ndarray
    is_limit_year: np.ndarray

    @property
    def priors(self) -> np.ndarray:
        """The means, then the sds."""
        return np.array([*PRIORS.values(), *[_GEAR_PRIOR] * self.gear.max()]).T

    def values(self, draws: np.ndarray) -> Values:
        """The parameters by name, in the units of the data."""
        values = dict(zip(PRIORS, np.exp(draws.T), strict=False))
        values["half"] = values["half"] * np.exp(np.log(self.prey).mean())
        values["u"] = values["u"] / np.nanmean(self.index[self.is_limit_year])
        return values | {"unfed": draws[:, 0]}

    @staticmethod
    def fed_growth(values: Values, prey: np.ndarray | float) -> np.ndarray:
        """The bracket before crowding."""
        return values["unfed"] + values["gain"] * prey**2 / (prey**2 + values["half"] ** 2)

    def crowding_at_limit(self, draws: np.ndarray) -> np.ndarray:
        """u B at the predator's own limit, which is the model's mean biomass over the limit's years."""
        return self.values(draws)["u"] * np.exp(self.filtered(draws).log_biomass[self.is_limit_year]).mean(0)

    def limits(self, draws: np.ndarray) -> np.ndarray:
        """The prey at which the bracket is 0 at the predator's limit; 0 if it needs none, and inf if none is enough."""
        values = self.values(draws)
        needed = np.clip((self.crowding_at_limit(draws) - values["unfed"]) / values["gain"], 0, 1)
        with np.errstate(divide="ignore"):
            return values["half"] * np.sqrt(needed / (1 - needed))

    def filtered(self, draws: np.ndarray) -> Filtered:
        values, total = self.values(draws), np.zeros(len(draws))
        log_factor = np.vstack([total, draws.T[len(PRIORS) :]])[self.gear]
        fed, noise = 1 + self.fed_growth(values, self.prey[:, None]), values["index_sd"] ** 2
        mean, variance = np.log(self.index[0]) - log_factor[0], noise
        means, foreseen = [mean], [mean * np.nan]
        for year in range(1, len(self.index)):
            biomass = np.exp(mean)
            crowding = values["u"] * biomass
            left = fed[year - 1] - crowding - self.catch[year - 1] / biomass
            slope = np.where(left > _LEAST_LEFT, (fed[year - 1] - 2 * crowding) / left, 1)
            mean = mean + np.log(np.maximum(left, _LEAST_LEFT))
            variance = np.minimum(slope**2 * variance, _MOST_VARIANCE) + values["process_sd"] ** 2
            foreseen.append(mean + log_factor[year])
            if not np.isnan(self.index[year]):
                surprise, spread = np.log(self.index[year]) - foreseen[-1], variance + noise
                total = total - (np.log(spread) + surprise**2 / spread) / 2
                mean, variance = mean + variance / spread * surprise, variance * noise / spread
            means.append(mean)
        return Filtered(total, np.array(means), np.array(foreseen))

    def log_posterior(self, draws: np.ndarray) -> np.ndarray:
        means, sds = self.priors
        total = self.filtered(draws).log_likelihood - (((draws - means) / sds) ** 2).sum(1) / 2
        return np.where(np.isfinite(total), total, -np.inf)

    @np.errstate(all="ignore")
    def best_log_posterior(self, seed: int) -> float:
        """At the highest of its modes, which lie far apart, so that a descent from one start would not do."""
        means, sds = self.priors
        bounds = list(zip(means - _REACH_SD * sds, means + _REACH_SD * sds, strict=True))

        def to_minimise(draws: np.ndarray) -> np.ndarray:
            return np.minimum(-self.log_posterior(draws.T.reshape(-1, len(means))), _HOPELESS)

        options = {"strategy": "rand1bin", "popsize": 25, "recombination": 0.9, "tol": 0, "atol": 0.01}
        found = differential_evolution(
            to_minimise, bounds, rng=seed, polish=False, vectorized=True, updating="deferred", **options
        )
        return -float(found.fun)

    def gain_from_the_prey(self, seed: int) -> float:
        """How much better the model fits, in ln L with its priors, than with a prey that never changes."""
        steady = replace(self, prey=np.full_like(self.prey, np.exp(np.log(self.prey).mean())))
        return self.best_log_posterior(seed) - steady.best_log_posterior(seed)

    def sample(self, seed: int) -> Chains:
        means, sds = self.priors
        candidates = np.random.default_rng(seed).normal(means, sds, (100 * WALKERS, len(means)))
        return run_chains(self.log_posterior, candidates, seed, _MOST_STEPS)
