"""Each year's spawning curve: supplied, fitted to its fish, or the population's; and draws of its error."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gsi_model import (
    FishRules,
    GsiFit,
    GsiModel,
    LateGsi,
    Selection,
    daily_proportion,
    season_limits,
    select_fish,
)
from gsi_model.model import MIN_YEARS
from gsi_model.season import PARAMETERS
from tep_index.errors import refusal
from tep_index.index import wording
from tep_index.index.estimated import Estimated
from tep_index.index.season.departure import departure_errors
from tep_index.index.tows import Survey
from tep_index.locale import Text, years_of
from tep_index.records.log import Log, rows_of
from tep_index.records.lost_years import note_lost_years
from tep_index.records.survey import Records
from tep_index.settings import Settings

LEAST_SHARE = 1e-100  # a smaller S counts as none
_NEARLY_ALL = 0.9
_DAYS_OF_A_YEAR = (1, 365)
LOG_WIDTHS = (-3, 3)  # a drawn season is at most twenty times narrower or wider than the fitted one


@dataclass(frozen=True)
class SpawningCurves:
    """``curves`` has a row per year with fish or tows: the parameters, their ``source`` and the season's limits.

    The gonads' share of body weight (GSI, %) falls through the season as the eggs are spawned (2024/037, section 2.6)::

        GSI(day) = asym / (1 + exp((xmid − day) / scal))
        S(day)   = the fall in GSI on that day / its fall over the year
    """

    curves: pd.DataFrame
    population: pd.Series
    population_error: np.ndarray
    selection: Selection | None
    fit: GsiFit | None
    settings: Settings

    @cached_property
    def own_curves(self) -> pd.DataFrame:
        """Those of the years that do not borrow the population's."""
        return self.curves[self.curves.source != "population"]

    @cached_property
    def bootstrap(self) -> pd.DataFrame:
        """The refits of the published residual bootstrap."""
        assert self.fit is not None
        return self.fit.residual_bootstrap(self.settings.uncertainty.replicates, self.settings.seed)

    def draw(self, year: int, n: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Plausible true values of (xmid, scal). scal is drawn on the log scale, so it keeps its sign."""
        xmid, scal, source = (self.curves.at[year, name] for name in ("xmid", "scal", "source"))
        if source == "supplied":
            return np.full(n, xmid), np.full(n, scal)
        error = self.population_error
        if source == "fitted" and self.fit is not None:
            if self.settings.uncertainty.spawning == "residual_bootstrap":
                refits = self.bootstrap[self.bootstrap.year == year]
                return np.resize(refits.xmid.to_numpy(), n), np.resize(refits.scal.to_numpy(), n)
            error = self.fit.error_covariance(year)
        to_log_scal = np.diag([1, 1 / scal])
        covariance = to_log_scal @ error[1:, 1:] @ to_log_scal
        noise = rng.multivariate_normal([0, 0], covariance, n, check_valid="ignore")
        n_years = len(self.fit.curves) if self.fit else (self.curves.source == "supplied").sum()
        if source == "population" and n_years >= MIN_YEARS:  # Student's t: the spread is itself an estimate
            noise *= np.sqrt(n_years / rng.chisquare(n_years - 1, (n, 1)))
        return np.clip(xmid + noise[:, 0], *_DAYS_OF_A_YEAR), scal * np.exp(np.clip(noise[:, 1], *LOG_WIDTHS))

    def table(self) -> pd.DataFrame:
        """The curves, with the number of fish behind each."""
        n_fish = self.selection.fish.groupby("year").size() if self.selection else pd.Series(dtype=int)
        return self.curves.assign(n_fish=n_fish.reindex(self.curves.index, fill_value=0)).reset_index()

    def selection_table(self) -> pd.DataFrame:
        """The fish that each rule removed, and those kept."""
        counts = pd.Series(dtype=int)
        if self.selection is not None:
            counts = pd.Series({**self.selection.counts, "kept": len(self.selection.fish)})
        return counts.rename_axis("rule").reset_index(name="n_fish")

    @property
    def converged(self) -> bool:
        """Whether the model of the fish did, if there is one."""
        return self.fit is None or self.fit.converged

    @cached_property
    def implausible_years(self) -> list[int]:
        """The years whose fitted curve describes no real season."""
        return [] if self.fit is None else list(self.fit.implausible_years())

    def spawned_on(self, days: pd.Series | pd.DataFrame) -> np.ndarray:
        """S on a day of each year, or on a row of days for each year."""
        xmid, scal = (self.curves.loc[days.index, name].to_numpy() for name in ("xmid", "scal"))
        proportion = daily_proportion(days.to_numpy(float).T, xmid, scal).T
        has_eggs = (proportion > LEAST_SHARE).reshape(len(days), -1).all(axis=1)
        if len(years := days.index[~has_eggs]):
            raise refusal("--fish", wording.NO_EGGS_ON_DAY.format(years=years_of(years)))
        return proportion

    def draws_of(self, year: int) -> tuple[np.ndarray, np.ndarray]:
        """The same draws of a year's (xmid, scal) each time, so that all its estimates share their curve's error."""
        return self.draw(
            year, self.settings.uncertainty.draws, np.random.default_rng([self.settings.seed, year])
        )

    def curve_errors(self, year: int, day: float) -> np.ndarray:
        """Draws of ln(estimated S / true S) on a day, from the error of the year's curve."""
        true_shares = np.maximum(daily_proportion(day, *self.draws_of(year)), LEAST_SHARE)
        return np.log(self.spawned_on(pd.Series({year: day}))[0] / true_shares)

    def share(self, year: int, day: int, departure_sd: float, later_cruise: int = 0) -> Estimated:
        """S on the median day of a cruise, with the error of the curve and the season's departure from it."""
        return Estimated(
            value=self.spawned_on(pd.Series({year: day}))[0],
            errors={
                "curve": -self.curve_errors(year, day),
                "season": -departure_errors(departure_sd, year, self.settings, later_cruise),
            },
        )

    def are_those_of(self, settings: Settings) -> bool:
        """Whether other settings would select the same fish, and fit them in the same way."""
        return fish_rules(self.settings) == fish_rules(settings) and self.settings.fish == settings.fish

    def notes(self) -> list[Text]:
        """A warning, if the errors come from the published bootstrap."""
        if self.settings.uncertainty.spawning != "residual_bootstrap" or self.fit is None:
            return []
        replicates = self.bootstrap.drop_duplicates("replicate")
        return [wording.NARROW_BOOTSTRAP.format(n=(~replicates.converged).sum())]


def fish_rules(settings: Settings) -> FishRules:
    """The rules that select the fish, from the settings and the decisions."""
    fish = settings.fish
    late = [LateGsi(decision.gsi, decision.day, decision.years) for decision in settings.decisions.late_gsi]
    shared = fish.model_dump(exclude={"late_day", "late_gsi", "autocorrelated", "stages"})
    stages = {division.upper(): kept for division, kept in fish.stages.items()}
    return FishRules(**shared, stages=stages, late_gsi=[LateGsi(fish.late_gsi, fish.late_day), *late])


def fit_curves(survey: Survey) -> SpawningCurves:
    """A curve for every year of the survey: the supplied one, else that of its fish, else the population's.

    The population is the mean of the mixed model, or without one the mean of the supplied curves.
    """
    records, settings, log = survey.records, survey.settings, survey.log
    supplied = _supplied(records, survey.years, log)
    selection = fit = None
    if records.fish is not None:
        selection = _select(records.fish, settings, log)
        if survey.years.isin(supplied.index).all():
            log.notes.append(wording.FISH_NOT_FITTED)
        else:
            fit = _fit(selection, records, settings, log)
    if fit is not None:
        fitted, population, error = fit.curves, fit.population, fit.error_covariance(None)
    elif len(supplied):
        fitted, population, error = supplied[:0], supplied.mean(), _spread_of(supplied)
    else:
        raise refusal("--fish", wording.NO_FISH_OR_CURVES)

    without_curve = survey.years.difference(supplied.index).difference(fitted.index)
    if len(without_curve) and len(fitted if fit else supplied) < MIN_YEARS:
        error = error + np.diag(np.square(settings.uncertainty.year_sd))
        log.notes.append(wording.FEW_CURVES.format(n=MIN_YEARS))
    parts = {
        "supplied": supplied,
        "fitted": fitted.drop(supplied.index, errors="ignore"),
        "population": pd.DataFrame(dict(population), without_curve),
    }
    curves = pd.concat([part.assign(source=source) for source, part in parts.items() if len(part)])
    curves = curves.sort_index().rename_axis("year")
    return SpawningCurves(
        curves=curves.join(season_limits(curves)),
        population=population,
        population_error=error,
        selection=selection,
        fit=fit,
        settings=settings,
    )


def _supplied(records: Records, survey_years: pd.Index, log: Log) -> pd.DataFrame:
    """The user's curves, by year. A doubt about one that no survey uses is forgotten."""
    if records.curves is None:
        return pd.DataFrame(columns=PARAMETERS, dtype=float)
    supplied = records.curves.astype({"year": int}).set_index("year")[PARAMETERS].sort_index()
    log.doubts = [doubt for doubt in log.doubts if doubt.table != "curves" or doubt.year in survey_years]
    if len(listed := survey_years.intersection(supplied.index)):
        log.notes.append(wording.CURVES_SUPPLIED.format(years=years_of(listed)))
    return supplied


def _spread_of(curves: pd.DataFrame) -> np.ndarray:
    """The covariance of another year's curve around their mean: that between years, plus the error of the mean."""
    if len(curves) < 2:
        return np.zeros((3, 3))
    return np.cov(curves.to_numpy().T) * (1 + 1 / len(curves))


def _select(fish: pd.DataFrame, settings: Settings, log: Log) -> Selection:
    """The fish that pass the rules. The others are set aside, each with its rule."""
    selection = select_fish(fish, fish_rules(settings))
    for late in settings.decisions.late_gsi:
        log.applies(late, fish.date.dt.year.isin(late.years))
    removed = fish.loc[selection.removed.index, fish.columns.intersection(["file", "row", "places"])]
    for rule, reason in wording.FISH_RULES.items():
        log.drop(removed, selection.removed == rule, rule, reason)
    # A doubt about fish that were never wanted changes nothing.
    unwanted = set(
        rows_of(removed[selection.removed.isin(["first_year", "division", "maturity_stage", "sex"])])
    )
    log.doubts = [
        doubt
        for doubt in log.doubts
        if doubt.table != "fish"
        or sum((doubt.file, row) in unwanted for row in doubt.rows) < _NEARLY_ALL * len(doubt.rows)
    ]
    note_lost_years("fish", selection.fish.year, log)
    return selection


def _fit(selection: Selection, records: Records, settings: Settings, log: Log) -> GsiFit | None:
    """The mixed model of the selected fish; ``None`` if there are no fish at all, and curves were supplied."""
    assert records.fish is not None
    files = ", ".join(records.fish.file.unique()) or "fish"
    if selection.fish.empty:
        if records.curves is not None and records.fish.empty:
            return None
        removed = ", ".join(f"{rule}: {n}" for rule, n in selection.counts.items() if n) or wording.NO_ROWS
        raise refusal(files, wording.NO_FISH_SELECTED.format(removed=removed))
    if selection.fish["sample"].isna().all():
        log.notes.append(wording.NO_SAMPLES)
    try:
        return GsiModel(settings.fish.autocorrelated).fit(selection.fish)
    except ValueError as error:
        raise refusal(files, wording.NO_GSI_FIT) from error
