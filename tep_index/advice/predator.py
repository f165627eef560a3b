"""The limit that a predator's needs set for its prey: the least prey that holds the predator at its own limit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tep_index.advice import wording
from tep_index.advice.limit_methods import Limit
from tep_index.advice.predator_model import PredatorModel
from tep_index.advice.sampling import Chains
from tep_index.errors import SETTINGS, refusal
from tep_index.locale import Text, join, years_of
from tep_index.records.log import Log
from tep_index.settings import Settings

_LEAST_SURVEYS = 12
_LEAST_GAIN = 1.92  # in ln L: a likelihood-ratio test of one parameter, at 5%
_LEAST_WITH_A_LIMIT = 0.05  # of the draws; below it there is none to give


def _rounded(value: float) -> Text:
    return Text("{value:~}").format(value=value)


@dataclass(frozen=True)
class Predator:
    model: PredatorModel
    years: pd.RangeIndex
    chains: Chains
    gain: float  # in ln L, over the same model without the prey

    @cached_property
    def _limits(self) -> np.ndarray:
        """Of the draws that have one."""
        limits = self.model.limits(self.chains.draws)
        return limits[np.isfinite(limits) & (limits > 0)]

    @property
    def share_without_limit(self) -> float:
        return 1 - len(self._limits) / len(self.chains.draws)

    def limit(self) -> Limit:
        if not self.chains.converged:
            return Limit(np.nan, wording.SAMPLER_UNSTEADY)
        if self.share_without_limit > 1 - _LEAST_WITH_A_LIMIT:
            return Limit(np.nan, wording.PREDATOR_SETS_NO_LIMIT)
        (lower, upper), own = self.interval(), self.years[self.model.is_limit_year]
        basis = wording.PREDATOR_BASIS.format(
            first=own[0],
            last=own[-1],
            lower=_rounded(lower),
            upper=_rounded(upper),
            share=self.share_without_limit,
        )
        basis = join([basis, wording.PREY_EXPLAINS.format(gain=self.gain, least=_LEAST_GAIN)], " ")
        return Limit(float(np.median(self._limits)), basis)

    def interval(self) -> np.ndarray:
        return np.quantile(self._limits, [0.025, 0.975]) if len(self._limits) else np.full(2, np.nan)

    def series(self) -> pd.DataFrame:
        """``foreseen`` is each year's index as the model predicts it from the years before."""
        foreseen = np.exp(np.median(self.model.filtered(self.chains.draws).log_foreseen, 1))
        columns = {"prey": self.model.prey, "catch": self.model.catch, "index": self.model.index}
        return pd.DataFrame({"year": self.years, **columns, "foreseen": foreseen})

    def growth(self) -> pd.DataFrame:
        """The predator's yearly growth at its own limit with no catch, for each level of the prey."""
        prey, draws = np.geomspace(self.model.prey.min(), self.model.prey.max(), 60), self.chains.draws
        growth = self.model.fed_growth(self.model.values(draws), prey[:, None])
        lower, median, upper = np.quantile(
            growth - self.model.crowding_at_limit(draws), [0.025, 0.5, 0.975], 1
        )
        return pd.DataFrame({"prey": prey, "growth": median, "growth_lower": lower, "growth_upper": upper})


def fit_predator(prey: pd.Series, predator: pd.DataFrame, settings: Settings, log: Log) -> Predator | Text:
    """Over the years that the prey's series spans, whose gaps are filled on the log scale; or why there is no limit."""
    prey, file = prey[prey > 0], predator.file.iloc[0]
    surveyed = predator.dropna(subset="biomass").loc[prey.index[0] : prey.index[-1] + 1]
    if len(surveyed) < _LEAST_SURVEYS:
        raise refusal(file, wording.PREDATOR_TOO_SHORT.format(least=_LEAST_SURVEYS))
    years = pd.RangeIndex(surveyed.index[0], surveyed.index[-1] + 1)
    table = log.drop(predator, ~predator.index.isin(years), "outside_years", wording.NO_PREY_THEN).reindex(
        years
    )
    if len(lacking := years[:-1][table.catch.isna().to_numpy()[:-1]]):
        raise refusal(file, wording.CATCH_GAPS.format(years=years_of(lacking)))
    first, last = settings.limits.predator_years
    if surveyed.loc[first:last].empty:
        raise refusal(SETTINGS, wording.NO_PREDATOR_YEAR.format(first=first, last=last))
    if len(filled := years[:-1].difference(prey.index)):
        log.notes.append(wording.PREY_FILLED.format(years=years_of(filled)))
    latest_first, gears = pd.factorize(table.gear.ffill().fillna("")[::-1])
    if len(gears) > 1:
        log.notes.append(wording.PREDATOR_GEARS.format(last=gears[0], others=join(gears[1:])))
    model = PredatorModel(
        index=table.biomass.to_numpy(float),
        gear=latest_first[::-1],
        catch=table.catch.to_numpy(float),
        prey=np.exp(np.interp(years, prey.index, np.log(prey))),
        is_limit_year=(first <= years) & (years <= last),
    )
    gain = model.gain_from_the_prey(settings.seed)
    if not gain > _LEAST_GAIN:
        return wording.PREY_EXPLAINS_NOTHING.format(gain=gain, least=_LEAST_GAIN)
    return Predator(model, years, model.sample(settings.seed), gain)
