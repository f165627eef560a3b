"""Operating models: a fit of the past, and the assumptions and random numbers of its futures."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
import torch

from tep_index.assessment import dynamics, tables
from tep_index.assessment.fit import Fit
from tep_index.assessment.inputs import Inputs
from tep_index.assessment.parameters import Parameters, Values
from tep_index.assessment.projection import Futures, Recruitment
from tep_index.errors import FitError, refusal
from tep_index.provenance import Progress
from tep_index.settings import Settings
from tep_index.settings.stock import OperatingModel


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

    def rival(self) -> "World | None":
        """The same operating model from an optimum that fits almost as well."""
        fit = self.fit.rival()
        if fit is None or not fit.converged:
            return None
        model = self.model.model_copy(update={"name": f"{self.model.name}_rival"})
        return World(model, fit, tables.summary(fit, self.settings.reference), self.settings)

    def rng(self, stream: int) -> np.random.Generator:
        """Each use of random numbers has its own stream, the same in every operating model."""
        return np.random.default_rng([self.settings.seed, stream])

    def futures(self, runs: int, years: int, biology_years: int) -> Futures:
        """Parameters and final states come from their joint covariance, and biology from whole recent years."""
        stock = self.fit.stock
        theta, state = self.fit.draw(runs, self.rng(1))
        drawn = self.fit.model.parameters.unpack(torch.tensor(theta), slice(-1, None))
        p = Values(**{name: value.numpy() for name, value in vars(drawn).items()})
        p = replace(p, selectivity=p.selectivity[:, 0])
        recent = stock.biology.rows(slice(-biology_years, None))
        return Futures(
            n=np.exp(state[:, :-1]),
            f=np.exp(state[:, -1:]) * p.selectivity,
            last_biology=stock.biology.rows(-1),
            values=p,
            recruitment=self._recruitment(p),
            biology=replace(recent, m=recent.m * self.model.future_m_factor),
            biology_row=self.rng(2).integers(len(recent.m), size=(years, runs)),
            noise=self.rng(3).standard_normal((years, *state.shape)),
            options=stock.options,
            limits=self.settings.projection,
        )

    @property
    def rho(self) -> float:
        """As declared, or the lag-1 autocorrelation of the estimated recruits after the first year."""
        deviation = self._recruits - self._recruits.mean()
        estimated = deviation[1:] @ deviation[:-1] / (deviation @ deviation)
        return float(estimated) if self.model.rho is None else self.model.rho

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
    options = [inputs.options(model.assessment, f"operating model {model.name}") for model in models]
    last_year = inputs.stock(settings.assessment).years[-1]
    for model, changed in zip(models, options, strict=True):
        stock = inputs.stock(changed)
        Parameters(stock)
        if stock.years[-1] != last_year:
            raise refusal(
                f"operating model {model.name}", f"it must end in {last_year}, as the assessment does."
            )
        if model.recruitment == "recent_mean" and settings.projection.recent_since > last_year:
            raise refusal(
                "settings", f"projection.recent_since is after the last year, {last_year}. Lower it."
            )
    for model, changed in zip(models, options, strict=True):
        fit = inputs.fit(changed, lambda step, name=model.name: progress(f"{name}: {step}"))  # type: ignore[misc]
        if not fit.converged:
            raise FitError(
                f"The stock model did not converge for operating model {model.name}, so it cannot be projected. "
                "Run `tep assess` with its settings to see why, or remove it."
            )
        result.append(World(model, fit, tables.summary(fit, settings.reference), settings))
    return result


def describe(all_worlds: list[World]) -> pd.DataFrame:
    """Where each operating model starts from."""
    rows = [
        (w.model.name, w.lrp_t, w.summary.ssb_over_lrp.iloc[-1], w.model.recruitment, w.rho, w.fit.mode.nll,
         tables.optima(w.fit, w.settings.reference).rival.sum())
        for w in all_worlds
    ]  # fmt: skip
    return pd.DataFrame(
        rows, columns=["operating_model", "lrp_t", "ssb_over_lrp", "recruitment", "rho", "nll", "n_rivals"]
    )
