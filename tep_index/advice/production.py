"""The surplus-production candidates for a limit: their estimates, and whether the data decide them."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
from scipy.special import ndtri, softmax

from tep_index.advice import wording
from tep_index.advice.limit_methods import Limit
from tep_index.advice.production_model import (
    BMSY_OVER_K,
    PARAMETERS,
    Posterior,
    ProductionModel,
    sample,
)
from tep_index.advice.sampling import ENOUGH_TIMES
from tep_index.locale import Text, join, years_of
from tep_index.parallel import spread
from tep_index.settings import Settings

_QUANTILES = {"median": 0.5, "lower": 0.025, "upper": 0.975}
_MIN_SURVEYS = 8
_PRIOR_DECIDES = 0.5  # the share of the prior's variance that is left
_LARGE_PROCESS_SD = 0.2


@dataclass(frozen=True)
class SurplusProduction:
    """One form of the model. ``draws`` has a column per quantity; biomass is in the unit of the catches."""

    model: ProductionModel
    years: pd.Index
    posterior: Posterior

    @cached_property
    def draws(self) -> pd.DataFrame:
        draws = pd.DataFrame(np.exp(self.posterior.logs), columns=[*PARAMETERS, "q"])
        share = BMSY_OVER_K[self.model.form]
        f_msy = draws.r / 2 if self.model.form == "schaefer" else draws.r
        draws = draws.assign(
            q=draws.q / draws.k, f_msy=f_msy, b_msy=share * draws.k, msy=f_msy * share * draws.k
        )
        limit = self.model.options.bmsy_fraction * draws.b_msy
        return draws.assign(
            b_over_bmsy=self.posterior.depletion[:, -1] / share, limit=limit, limit_index=draws.q * limit
        )

    def estimates(self) -> pd.DataFrame:
        table = self.draws.quantile(list(_QUANTILES.values())).T.set_axis(list(_QUANTILES), axis=1)
        means, sds = self.model.priors
        for name, probability in _QUANTILES.items():
            table[f"prior_{name}"] = pd.Series(np.exp(means + ndtri(probability) * sds), PARAMETERS)
        return table.rename_axis("quantity").reset_index()

    def series(self) -> pd.DataFrame:
        relative = self.posterior.depletion / BMSY_OVER_K[self.model.form]
        median, lower, upper = np.quantile(relative, list(_QUANTILES.values()), 0)
        fitted = np.median(self.posterior.depletion * np.exp(self.posterior.logs[:, 5:]), 0)
        table = {
            "year": self.years,
            "catch": self.model.catch,
            "index": np.exp(self.model.log_index),
            "fitted_index": fitted,
        }
        return pd.DataFrame(
            table | {"b_over_bmsy": median, "b_over_bmsy_lower": lower, "b_over_bmsy_upper": upper}
        )

    def limit_under_prior(self, name: str, factor: float) -> float:
        """The limit if the median of one prior were so many times larger, by reweighting the draws."""
        at = PARAMETERS.index(name)
        weights = softmax(self.posterior.logs[:, at] * np.log(factor) / self.model.priors[1][at] ** 2)
        return float(np.quantile(self.draws.limit_index, 0.5, weights=weights, method="inverted_cdf"))

    def doubts(self) -> dict[str, Text | None]:
        """For each check, what is wrong, if anything."""
        (means, sds), logs, middle = self.model.priors, self.posterior.logs, self.draws.median()
        left, moved = (
            logs[:, :2].var(0) / sds[:2] ** 2,
            np.abs(np.median(logs[:, :2], 0) - means[:2]) / sds[:2],
        )
        led = [
            name
            for name, share, gap in zip("rK", left, moved, strict=True)
            if share > _PRIOR_DECIDES or gap > 2
        ]
        noisy = middle.process_sd > min(_LARGE_PROCESS_SD, middle.f_msy)
        priors = wording.PRIORS_DECIDE.format(names=join(led))
        process = wording.PROCESS_DECIDES.format(sd=middle.process_sd, f=middle.f_msy)
        unsteady, length = wording.SAMPLER_UNSTEADY, self.posterior.autocorrelation_times
        if not length >= ENOUGH_TIMES:
            unsteady = wording.CHAINS_TOO_SHORT.format(length=length, enough=ENOUGH_TIMES)
        return {
            "converged": None if self.posterior.converged else unsteady,
            "priors": priors if led else None,
            "process_error": process if noisy else None,
        }

    def limit(self) -> Limit:
        """In the unit of the index, like the other candidates."""
        basis = wording.SHARE_OF_BMSY.format(fraction=self.model.options.bmsy_fraction)
        value = self.draws.limit_index.median() if self.posterior.converged else np.nan
        return Limit(value, join([basis, *filter(None, self.doubts().values())], " "))


def fit_production(
    index: pd.Series, catch: pd.Series, settings: Settings
) -> dict[str, SurplusProduction] | Text:
    """Both forms, from the start of the unbroken record of catches to the last survey; or why there are none."""
    index, catch = index[index > 0], catch.dropna()
    if len(index):
        index = index.loc[catch.index.min() : catch.index.max() + 1]
    if len(index) < _MIN_SURVEYS or not catch.loc[: index.index[-1]].any():
        return wording.PRODUCTION_TOO_SHORT.format(least=_MIN_SURVEYS)
    lacking = pd.RangeIndex(catch.index[0], index.index[-1]).difference(catch.index)
    if len(late := lacking[lacking >= index.index[0]]):
        return wording.CATCH_GAPS.format(years=years_of(late))
    years = pd.RangeIndex(lacking.max() + 1 if len(lacking) else catch.index[0], index.index[-1] + 1)
    data = catch.reindex(years).to_numpy(), np.log(index.reindex(years).to_numpy())
    models = [ProductionModel(form, *data, settings.limits) for form in BMSY_OVER_K]
    posteriors = spread(partial(sample, seed=settings.seed), models, settings.cores)
    return {
        model.form: SurplusProduction(model, years, found)
        for model, found in zip(models, posteriors, strict=True)
    }
