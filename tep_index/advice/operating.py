"""Operating models: a fit of the past, and the assumptions and random numbers of its futures."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from tep_index.advice import wording
from tep_index.advice.projection import Futures, Paths, Recruitment, chance_pct
from tep_index.assessment import dynamics, tables
from tep_index.assessment.fitting.fit import Fit
from tep_index.assessment.inputs import Inputs
from tep_index.assessment.parameters import Parameters, Values
from tep_index.errors import SETTINGS, FitError, refusal
from tep_index.locale import Text
from tep_index.result import Progress
from tep_index.settings import Settings
from tep_index.settings.stock import OperatingModel

_UNUSUAL = 0.1


def autocorrelation(series: np.ndarray) -> float:
    """At lag 1, as R's acf gives it; 0 for a constant series."""
    deviation = series - series.mean()
    return float(deviation[1:] @ deviation[:-1] / (deviation @ deviation)) if deviation.any() else 0.0


@dataclass(frozen=True)
class World:
    """An operating model with its fit. Its LRP is its own."""

    model: OperatingModel
    fit: Fit
    summary: pd.DataFrame
    settings: Settings

    @property
    def lrp_t(self) -> float:
        return float(self.summary.lrp_t.iloc[-1])

    def standing(self, paths: Paths) -> pd.DataFrame:
        """For each year of the paths: the chance of being above the LRP, and SSB / LRP with its 95% range."""
        ratio = paths.ssb_t / self.lrp_t
        pct, se = chance_pct(ratio > 1)
        lower, median, upper = np.quantile(ratio, [0.025, 0.5, 0.975], 1)
        return pd.DataFrame(
            {
                "year": self.fit.stock.years[-1] + np.arange(len(ratio)),
                "pct_above_lrp": pct,
                "pct_above_lrp_se": se,
                "ssb_over_lrp": median,
                "ssb_over_lrp_lower": lower,
                "ssb_over_lrp_upper": upper,
            }
        )

    def rivals(self) -> list["World"]:
        """The same operating model from each optimum that fits almost as well."""
        return [
            replace(
                self,
                model=self.model.model_copy(update={"name": f"{self.model.name}_rival{n}"}),
                fit=fit,
                summary=tables.summary(fit, self.settings.reference),
            )
            for n, fit in enumerate(self.fit.rivals(), 1)
            if fit.converged
        ]

    def rng(self, stream: int) -> np.random.Generator:
        """Each use of random numbers has its own stream, the same in every operating model."""
        return np.random.default_rng([self.settings.seed, stream])

    def futures(self, runs: int, years: int, biology_years: int) -> Futures:
        """Parameters and final states come from their joint covariance, and biology from whole recent years."""
        stock = self.fit.stock
        theta, states = self.fit.draw(runs, self.rng(1))
        p = self.fit.model.parameters.unpack(theta, slice(-2, None))
        n, f = np.exp(states[..., :-1]), np.exp(states[..., -1:]) * p.selectivity
        recent = stock.biology.rows(slice(-biology_years, None))
        return Futures(
            n=n[:, 1],
            f=f[:, 1],
            last_biology=stock.biology.rows(-1),
            parents_t=dynamics.ssb_t(n[:, 0], f[:, 0], stock.biology.rows(-2), stock.options),
            values=replace(p, selectivity=p.selectivity[:, 1]),
            recruitment=self._recruitment(p),
            biology=replace(recent, m=recent.m * self.model.future_m_factor),
            biology_row=self.rng(2).integers(len(recent.m), size=(years, runs)),
            noise=self.rng(3).standard_normal((years, runs, states.shape[-1])),
            options=stock.options,
            limits=self.settings.projection,
        )

    def biology_notes(self, biology_years: int, setting: str) -> list[Text]:
        """A warning if the return to usual weights and maturity alone moves the stock or the catch."""
        stock, level = self.fit.stock, np.exp(self.fit.mode.states[-1])
        caught = dynamics.catch_at_age(
            level[:-1], level[-1] * self.fit.values.selectivity[-1], stock.biology.m[-1]
        )
        spawner_kg = stock.biology.ssb_kg(stock.options.ssb_time)
        ssb, catch = (
            numbers @ kg[-biology_years:].mean(0) / (numbers @ kg[-1]) - 1
            for numbers, kg in ((level[:-1], spawner_kg), (caught, stock.biology.catch_kg))
        )
        note = wording.UNUSUAL_BIOLOGY.format(
            n=biology_years, year=stock.years[-1], ssb=ssb, catch=catch, setting=setting
        )
        return [note] if max(abs(ssb), abs(catch)) > _UNUSUAL else []

    @property
    def rho(self) -> float:
        """As declared, or the lag-1 autocorrelation of the estimated recruits after the first year."""
        return autocorrelation(self._recruits) if self.model.rho is None else self.model.rho

    @property
    def _recruits(self) -> np.ndarray:
        return self.summary.recruits_thousands.to_numpy()[1:]

    def _recruitment(self, p: Values) -> Recruitment:
        if self.model.recruitment == "recent_mean":
            recent = self.summary[self.summary.year >= self.settings.projection.recent_since]
            mu = np.log(recent.recruits_thousands).mean()
            return Recruitment(lambda _: mu, recent.recruits_thousands_log_se.max(), self.rho)
        if self.model.recruitment == "mean":
            return Recruitment(lambda _: np.log(self._recruits.mean()), p.state_sd[:, 0], self.rho)
        curve = self.fit.stock.options.recruitment
        fitted = partial(dynamics.log_recruits, log_alpha=p.log_alpha, log_beta=p.log_beta, curve=curve)
        return Recruitment(fitted, p.state_sd[:, 0], self.rho)


def worlds(inputs: Inputs, models: list[OperatingModel], progress: Progress) -> list[World]:
    """Check every model's settings, then fit each."""
    settings, result = inputs.settings, []
    summaries: dict[int, pd.DataFrame] = {}  # models that differ only in their future share a fit
    options = [
        inputs.options(model.assessment, wording.OPERATING_MODEL.format(name=model.name)) for model in models
    ]
    last_year = inputs.stock(settings.assessment).years[-1]
    for model, changed in zip(models, options, strict=True):
        stock = inputs.stock(changed)
        Parameters(stock)
        if stock.years[-1] != last_year:
            raise refusal(
                wording.OPERATING_MODEL.format(name=model.name),
                wording.MODEL_ENDS_EARLY.format(year=last_year),
            )
        if model.recruitment == "recent_mean" and settings.projection.recent_since > last_year:
            raise refusal(SETTINGS, wording.RECENT_AFTER_LAST.format(year=last_year))
    for model, changed in zip(models, options, strict=True):
        fit = inputs.fit(changed, partial(_step_of_model, progress, model.name))
        if not fit.converged:
            raise FitError(wording.MODEL_NOT_CONVERGED.format(name=model.name))
        if id(fit) not in summaries:
            summaries[id(fit)] = tables.summary(fit, settings.reference)
        result.append(World(model, fit, summaries[id(fit)], settings))
    return result


def describe(all_worlds: list[World]) -> pd.DataFrame:
    """Where each operating model starts from."""
    rows = [
        (
            w.model.name,
            w.lrp_t,
            w.summary.ssb_over_lrp.iloc[-1],
            w.model.recruitment,
            w.rho,
            w.fit.mode.nll,
            sum(w.fit.is_rival),
        )
        for w in all_worlds
    ]
    return pd.DataFrame(
        rows, columns=["operating_model", "lrp_t", "ssb_over_lrp", "recruitment", "rho", "nll", "n_rivals"]
    )


def _step_of_model(progress: Progress, name: str, step: str) -> None:
    progress(wording.STEP_OF_MODEL.format(name=name, step=step))
