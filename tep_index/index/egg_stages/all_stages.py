"""The index from all egg stages and the larvae, on the scale of the published one::

    TEP = area × Σ N / Σ c S,    over the classes that were counted

c is 1 for the young eggs. For the others it is what makes the class add up to the published index over the *other*
years, and so allows for their mortality.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tep_index import streams
from tep_index.index.egg_stages.classes import CLASSES, Classes
from tep_index.index.estimated import Estimated
from tep_index.index.season.curves import SpawningCurves
from tep_index.index.season.departure import departure_errors

FEWEST_YEARS = 3  # other years, from which to learn a class's c
# For a shorter archive: c, and the log sd that survival adds from year to year, as the Gulf's records give them.
GULF_SURVIVAL, GULF_SURVIVAL_SD = np.array([1, 0.7, 0.1]), 0.2
_PRIOR_YEARS = 3  # that the Gulf's sd is worth
_OUT_OF_LINE = 20  # times the usual
_WIDEST_GAP = 1.0  # between the logs of the indices; a wider one is a fault of the year, which is flagged
_RESAMPLES = 200


@dataclass(frozen=True)
class AllEggStages:
    """``young`` is the published TEP of each year; ``learnt_from`` are the years that give c."""

    cruises: dict[int, Classes]
    young: pd.Series
    area_m2: float
    spawning: SpawningCurves
    learnt_from: pd.Index

    def _curve_shares(self, year: int) -> np.ndarray:
        curve = self.spawning.curves.loc[year]
        return self.cruises[year].shares(curve.xmid, curve.scal)

    @cached_property
    def _by_class(self) -> pd.DataFrame:
        """Each year's TEP from each class alone, before any allowance for mortality.

        A class that is wildly out of line, as under a curve that is a mere step, would swamp the sums and is left out.
        """
        rows = [self.area_m2 * self.cruises[year].n / self._curve_shares(year) for year in self.learnt_from]
        table = pd.DataFrame(rows, self.learnt_from, CLASSES, dtype=float)
        relative = table.div(self.young[table.index], axis=0)
        return table.mask(relative > _OUT_OF_LINE * relative.median().clip(lower=GULF_SURVIVAL))

    def survival(self, year: int) -> np.ndarray:
        """c of each class: its own TEP over the published one, each summed over the other years."""
        is_other = self.learnt_from != year
        by_class = self._by_class.to_numpy()[is_other]
        young = self.young[self.learnt_from].to_numpy()[is_other]
        known, own = ~np.isnan(by_class), np.nansum(by_class, axis=0)
        published = young @ known
        is_learnt = (known.sum(axis=0) >= FEWEST_YEARS) & (own > 0) & (np.array(CLASSES) != "young")
        return np.where(is_learnt, own / np.where(published > 0, published, np.nan), GULF_SURVIVAL)

    def has_older_classes(self, year: int) -> bool:
        """Whether the year has counts of more than the young eggs. If not, it keeps the published index."""
        cruise = self.cruises.get(year)
        return cruise is not None and cruise.counted.sum() > 1 and bool(np.nansum(cruise.n))

    def tep(self, year: int, survival: np.ndarray | None = None) -> float:
        """The year's TEP (eggs) by the equation above. Each class's c is the year's ``survival``, unless given."""
        if not self.has_older_classes(year):
            return self.young[year]
        cruise = self.cruises[year]
        weights = cruise.counted * (self.survival(year) if survival is None else survival)
        return float(self.area_m2 * np.nansum(cruise.n) / (weights @ self._curve_shares(year)))

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each year's TEP, and the classes that were counted."""
        rows = {
            year: {
                "tep_all_stages": self.tep(year),
                "stages_counted": ";".join(np.compress(cruise.counted, CLASSES)),
            }
            for year, cruise in self.cruises.items()
        }
        return pd.DataFrame.from_dict(rows, "index")

    def estimated(self, year: int, young: Estimated, survival: np.ndarray | None = None) -> Estimated:
        """The year's TEP with the errors of the stations and of the curve. ``young`` has those of the published one."""
        if not self.has_older_classes(year):
            return young
        cruise, curve = self.cruises[year], self.spawning.curves.loc[year]
        weights = cruise.counted * (self.survival(year) if survival is None else survival)
        drawn_shares = cruise.shares(*self.spawning.draws_of(year)) @ weights
        # Eggs that are spread over more tows have a smaller error.
        evenness = _concentration(cruise.by_tow.sum(axis=1)) / _concentration(cruise.by_tow.young)
        errors = {
            source: np.nan_to_num(evenness, nan=1) * young.errors[source] for source in ("filled", "tow")
        }
        errors["curve"] = np.log(cruise.shares(curve.xmid, curve.scal) @ weights / drawn_shares)
        return Estimated(self.tep(year, survival), errors)

    def survival_sd(self, between_passes: np.ndarray) -> float:
        """What the two indices differ by from year to year, beyond what two surveys of one year would show.

        ``between_passes`` is how much that log difference changed between the passes of each year that has two.
        """
        years = [year for year in self.learnt_from if self.cruises[year].counted.sum() > 1]
        gaps = np.log(self.table.tep_all_stages[years] / self.young[years]).to_numpy(float)
        gaps = gaps[np.abs(gaps) < _WIDEST_GAP]
        if len(gaps) <= FEWEST_YEARS:
            return GULF_SURVIVAL_SD
        within = np.mean([self._tow_variance(year) for year in years])
        if len(between_passes) >= FEWEST_YEARS:
            within = max(within, np.mean(between_passes**2) / 2)
        own = max(np.mean(gaps**2) - within, 0)
        return float(
            np.sqrt((len(gaps) * own + _PRIOR_YEARS * GULF_SURVIVAL_SD**2) / (len(gaps) + _PRIOR_YEARS))
        )

    def _tow_variance(self, year: int) -> float:
        """The variance of ln(all classes / young eggs) that the noise of tows alone would give."""
        n = self.cruises[year].resampled(
            _RESAMPLES, np.random.default_rng([self.spawning.settings.seed, year, streams.RESAMPLED_TOWS])
        )
        return float(np.log(n.sum(axis=1) / n[:, 0]).var())

    def with_yearly_errors(
        self, year: int, tep: Estimated, departure_sd: float, survival_sd: float
    ) -> Estimated:
        """A ``tep`` from :meth:`estimated`, with the errors that are new each year: of the season, and of survival."""
        settings = self.spawning.settings
        rng = np.random.default_rng([settings.seed, year, streams.SURVIVAL])
        errors = {
            "season": departure_errors(departure_sd, year, settings),
            "survival": survival_sd * rng.standard_normal(settings.uncertainty.draws),
        }
        return Estimated(tep.value, tep.errors | errors)


def _concentration(parts: pd.Series) -> float:
    """√Σ x² / Σ x, to which the CV of a sum of equally noisy parts is proportional."""
    return float(np.sqrt(np.sum(parts**2)) / (parts.sum() or np.nan))
