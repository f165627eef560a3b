"""Operating models: a fit of the past, and the assumptions and random numbers of its futures."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from tep_index import streams
from tep_index.advice import wording
from tep_index.advice.future_biology import around_last_year, from_recent_years, with_m_times
from tep_index.advice.names import fit_name
from tep_index.advice.projection import Futures, Paths, Recruitment, chance_pct
from tep_index.assessment import dynamics, tables
from tep_index.assessment.fitting.fit import Fit
from tep_index.assessment.inherited import is_the_shipped_stock
from tep_index.assessment.inputs import Inputs
from tep_index.assessment.names import parameter_name
from tep_index.assessment.parameters import Parameters, Values
from tep_index.assessment.reference import reference_points
from tep_index.errors import SETTINGS, FitError, refusal
from tep_index.locale import Text, join, routine, urgent
from tep_index.result import Progress
from tep_index.settings import Settings
from tep_index.settings.advice import OperatingModel

_GULF_MIN_SSB_T, _MIN_SHARE_OF_LRP = 1000.0, 0.025
_NEAR_THE_MIN = 4  # a stock or an LRP within so many times the least SSB makes it matter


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
    is_the_gulfs: bool = True

    @property
    def min_ssb_t(self) -> float:
        """The SSB under which a future has no recruits. The Gulf's 1,000 t is about 2.5% of its LRP."""
        if self.settings.projection.min_ssb_t is not None:
            return self.settings.projection.min_ssb_t
        return _GULF_MIN_SSB_T if self.is_the_gulfs else _MIN_SHARE_OF_LRP * self.lrp_t

    @property
    def lrp_t(self) -> float:
        """The limit reference point."""
        return float(self.summary.lrp_t.iloc[-1])

    @property
    def points(self) -> dict[str, float]:
        """All its reference points, by name."""
        fit = self.fit
        points = reference_points(fit.model, fit.mode.states, fit.values, self.settings.reference)
        return {name: float(value) for name, value in points.items()}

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
        """So many ``runs`` of so many ``years``, with all their random numbers (2025/054, section 2.9.3).

        Parameters and final states come from their joint covariance. Future biology follows the last ``biology_years``.
        """
        stock, options = self.fit.stock, self.settings.projection
        theta, states = self.fit.draw(runs, self.rng(streams.PARAMETERS))
        values = self.fit.model.parameters.unpack(theta, slice(-2, None))
        n, f = self.fit.model.numbers_and_f(states, values)
        biology_rule = around_last_year if options.biology == "last_year" else from_recent_years
        biology = biology_rule(
            stock, biology_years, runs, years, [self.settings.seed, streams.FUTURE_BIOLOGY]
        )
        return Futures(
            n=n[:, 1],
            f=f[:, 1],
            last_biology=stock.biology.rows(-1),
            parents_t=dynamics.ssb_t(n[:, 0], f[:, 0], stock.biology.rows(-2), stock.options),
            values=replace(values, selectivity=values.selectivity[:, 1]),
            recruitment=self._recruitment(values),
            biology=with_m_times(self.model.future_m_factor, biology),
            noise=self.rng(streams.PROCESS_ERRORS).standard_normal((years, runs, states.shape[-1])),
            options=stock.options,
            max_f=options.max_f,
            min_ssb_t=self.min_ssb_t,
        )

    @property
    def rho(self) -> float:
        """As declared, or the lag-1 autocorrelation of the estimated recruits after the first year."""
        return autocorrelation(self._recruits) if self.model.rho is None else self.model.rho

    @property
    def _recruits(self) -> np.ndarray:
        return self.summary.recruits_thousands.to_numpy()[1:]

    def notes(self, biology_years: int) -> list[Text]:
        """Which method and which future biology were used, and any reason to doubt the projections."""
        stock = self.fit.stock
        notes = [wording.FITTED_BY.format(method=fit_name(f"{stock.options.method}_{self.fit.chosen}"))]
        fields = {"n": biology_years, "year": stock.years[-1]}
        if self.settings.projection.biology == "last_year":
            notes.append(wording.BIOLOGY_LAST_YEAR.format(**fields))
        else:
            notes.append(wording.BIOLOGY_RECENT_YEARS.format(**fields, ssb=self._ssb_change(biology_years)))
        last_ssb_t = self.summary[f"ssb_{stock.options.ssb_time}_t"].iloc[-1]
        no_recruits = wording.NO_RECRUITS_UNDER.format(
            min_t=self.min_ssb_t, ssb_t=last_ssb_t, lrp_t=self.lrp_t
        )
        matters = min(last_ssb_t, self.lrp_t) < _NEAR_THE_MIN * self.min_ssb_t
        notes.append(urgent(no_recruits) if matters else routine(no_recruits))
        vague = tables.vague_parameters(self.fit)
        vague = vague[~vague.str.startswith("log_sd_catch")]  # no future has a catch at age to observe
        if len(vague):
            names = (parameter_name(code, stock.options.recruitment) for code in vague)
            notes.append(wording.VAGUE_DRAWS.format(names=join(names, "; ")))
        return notes

    def _ssb_change(self, biology_years: int) -> float:
        """If the last year's fish had the mean weights and maturity of the recent years."""
        numbers = np.exp(self.fit.mode.states[-1, :-1])
        spawner_kg = self.fit.stock.biology.ssb_kg(self.fit.stock.options.ssb_time)
        return numbers @ spawner_kg[-biology_years:].mean(0) / (numbers @ spawner_kg[-1]) - 1

    def _recruitment(self, values: Values) -> Recruitment:
        """Around the fitted curve; or around the mean of ln R, of all years or of the recent ones."""
        if self.model.recruitment == "recent_mean":
            recent = self.summary[self.summary.year >= self.settings.projection.recent_since]
            mu = np.log(recent.recruits_thousands).mean()
            return Recruitment(lambda _: mu, recent.recruits_thousands_log_se.max(), self.rho)
        if self.model.recruitment == "mean":
            log_recruits = np.log(self._recruits)
            return Recruitment(lambda _: log_recruits.mean(), log_recruits.std(ddof=1), self.rho)
        curve = self.fit.stock.options.recruitment
        fitted = partial(
            dynamics.log_recruits, log_alpha=values.log_alpha, log_beta=values.log_beta, curve=curve
        )
        return Recruitment(fitted, values.state_sd[:, 0], self.rho)


def worlds(inputs: Inputs, models: list[OperatingModel], progress: Progress) -> list[World]:
    """Each operating model with its fit. Every model's settings are checked before any is fitted."""
    settings, result = inputs.settings, []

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
    for model, fit in zip(models, inputs.fit_all(options, progress), strict=True):
        if not fit.converged:
            raise FitError(wording.MODEL_NOT_CONVERGED.format(name=model.name))
        summary = tables.summary(fit, settings.reference)
        result.append(World(model, fit, summary, settings, is_the_shipped_stock(inputs.tables)))
    return result


def describe(all_worlds: list[World]) -> pd.DataFrame:
    """Where each operating model starts from."""
    return pd.DataFrame(
        {
            "operating_model": world.model.name,
            "lrp_t": world.lrp_t,
            "ssb_over_lrp": world.summary.ssb_over_lrp.iloc[-1],
            "recruitment": world.model.recruitment,
            "rho": world.rho,
            "nll": world.fit.mode.nll,
            "n_rivals": sum(world.fit.is_rival),
            **world.points,
            "f": world.summary.f.iloc[-1],
            "ssb_t": world.summary[f"ssb_{world.fit.stock.options.ssb_time}_t"].iloc[-1],
            "aic": 2 * world.fit.mode.nll + 2 * len(world.fit.mode.theta),
        }
        for world in all_worlds
    )
