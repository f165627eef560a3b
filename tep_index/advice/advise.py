"""Catch advice: the three-year decision table, the time to rebuild, and the SSB that is safely above the LRP."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import ClassVar

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tep_index import streams
from tep_index.advice import wording
from tep_index.advice.assumptions import Borrowed, borrowed_catches, for_each_year, tacs_to_suit
from tep_index.advice.deadlines import deadlines, generation_times
from tep_index.advice.names import fit_name, is_shipped, model_name
from tep_index.advice.operating import World, describe, worlds
from tep_index.advice.projection import Futures, Paths, chance_pct, project
from tep_index.assessment import tables
from tep_index.assessment.assess import StockAssessment
from tep_index.assessment.fitting.fit import Fit
from tep_index.assessment.inherited import inherited
from tep_index.assessment.inputs import Inputs
from tep_index.assessment.refits import Refits
from tep_index.assessment.standing import UNSIZED, Standing, standing_of
from tep_index.assessment.tables import Z95, stacked
from tep_index.errors import FitError
from tep_index.locale import Importance, Text
from tep_index.parallel import spread
from tep_index.result import WORKINGS, Progress, Result, counting, in_language_of, notes_of, quiet
from tep_index.settings import Settings
from tep_index.settings.advice import OperatingModel

_YEARS = 3
_OF_THE_GULF = ["projection.recent_since", "advice.recent_rho", "advice.operating_models"]
BOX = {"lower": 0.025, "quartile_1": 0.25, "median": 0.5, "quartile_3": 0.75, "upper": 0.975}


@dataclass(frozen=True, repr=False)
class CatchAdvice(Result):
    """The tables of `tep advise`; see docs/outputs.md."""

    command: ClassVar[str] = "advise"
    history: pd.DataFrame = field(metadata=WORKINGS)
    decision_table: pd.DataFrame
    decision_by_recruitment: pd.DataFrame
    decision_by_fit: pd.DataFrame
    rebuilding: pd.DataFrame
    rebuilding_paths: pd.DataFrame
    safe_ssb: pd.DataFrame
    operating_models: pd.DataFrame
    missing_catches: pd.DataFrame
    generation_time: pd.DataFrame
    deadlines: pd.DataFrame
    borrowed: Borrowed | None = field(metadata=WORKINGS)
    standing: Standing = field(default=UNSIZED, metadata=WORKINGS)

    @property
    def cautions(self) -> list[str]:
        """The concerns about the stock come first. The doubtful values are among them, so they are not listed."""
        urgent = [note for note in notes_of(self, Importance.URGENT) if note not in self.doubt_notes]
        return self.standing.said_first(self.settings.language) + urgent


def advise(
    assessment: StockAssessment, *, settings: Settings | None = None, progress: Progress = quiet
) -> CatchAdvice:
    """The decision table, the time to rebuild, and the SSB that is safely above the limit.

    Args:
        assessment: The result of :func:`assess`, whose fits are reused.
        settings: Without them, those of the assessment.
        progress: Called with the name of each long step.
    """
    with in_language_of(settings or assessment.settings, progress) as progress:
        return advice_of(assessment.inputs.under(settings), progress)


def recruitment_models(settings: Settings) -> list[OperatingModel]:
    """The two over which the decision table averages: the fitted curve, and the recent mean."""
    recent = OperatingModel(name="recent_mean", recruitment="recent_mean", rho=settings.advice.recent_rho)
    return [OperatingModel(name="curve"), recent]


def advice_of(inputs: Inputs, progress: Progress) -> CatchAdvice:
    """The advice from inputs that have been read (2025/054, sections 2.9.3 to 2.9.5)."""
    settings, options, notes = inputs.settings, inputs.settings.advice, inputs.log.notes
    curve, recent, *others = worlds(
        inputs, [*recruitment_models(settings), *options.operating_models], progress
    )
    standing = standing_of(Refits(inputs, curve.fit, progress), curve.summary.iloc[-1])
    notes += standing.notes + curve.notes(options.biology_years)
    notes += inherited(_OF_THE_GULF, inputs.tables, settings)
    if rivals := others[0].rivals():
        others += rivals
        notes.append(wording.RIVAL_TIMES)

    tacs_t = tacs_to_suit(options.tacs_t, _possible_catch_t(curve))
    if tacs_t != options.tacs_t:
        notes.append(wording.TACS_SCALED.format(most_t=tacs_t[-1]))
    fits = {_name_of(fit): fit for fit in [curve.fit, *_other_fits(inputs, progress)]}
    assumptions = [
        [
            replace(world, fit=fit, summary=tables.summary(fit, settings.reference))
            for world in (curve, recent)
        ]
        for fit in fits.values()
    ]
    decisions = spread(
        partial(decision_table, tacs_t),
        assumptions,
        settings.cores,
        counting(progress, wording.STEP_PROJECTING),
    )
    averaged, by_recruitment = decisions[0]
    by_fit = stacked({name: table for name, (table, _) in zip(fits, decisions, strict=True)}, "fit")
    if len(fits) > 1:
        notes.append(_how_far_chances_move(averaged, by_fit))

    step = counting(progress, wording.STEP_REBUILDING)
    paths = pd.concat(spread(rebuilding_paths, others, settings.cores, step), ignore_index=True)
    times = rebuilding_times(paths, 100 * options.probability)
    notes += _not_rebuilt(times, settings)
    borrowed = borrowed_catches(inputs, "advice", curve.fit.stock.years[-1])
    flags, generations = _flags(borrowed, inputs), generation_times(others[0].fit)
    rebuilt_in = times.head(2).set_index("scenario").years.astype(float)
    return CatchAdvice(
        settings=settings,
        log=inputs.log,
        converged=True,
        history=curve.summary,
        decision_table=averaged.assign(flags=flags),
        decision_by_recruitment=by_recruitment,
        decision_by_fit=by_fit,
        rebuilding=times.assign(flags=flags),
        rebuilding_paths=paths,
        safe_ssb=safe_ssb(curve, options.probability),
        operating_models=describe(others),
        missing_catches=_missing_catches(curve),
        generation_time=generations,
        deadlines=deadlines(generations, rebuilt_in, "F=0"),
        borrowed=borrowed,
        standing=standing,
    )


def _flags(borrowed: Borrowed | None, inputs: Inputs) -> str:
    """What marks the tables: catches that were set for other data, and a doubt about the newest year of the index."""
    flags = [borrowed.flag] if borrowed else []
    if inputs.newest_in_doubt():
        flags.append("doubted_index")
    return ";".join(flags)


def _possible_catch_t(world: World) -> float:
    """A quarter more than the last catch, or about what fishing at the reference F would take, if that is more."""
    last = world.summary.iloc[-1]
    return max(1.25 * last.catch_t, last.ssb_january_t * -np.expm1(-world.points["f40"]))


def _missing_catches(world: World) -> pd.DataFrame:
    """The catches outside the TAC as they were drawn, in tonnes. The US one is its northern share."""
    years, tables = world.fit.stock.years[-1] + 1 + np.arange(_YEARS), {}
    for country, catch_t in zip(("canada", "us"), missing_catch_t(world, _YEARS), strict=True):
        quantiles = {name: np.quantile(catch_t, share, axis=1) for name, share in BOX.items()}
        tables[country] = pd.DataFrame({"year": years, **quantiles})
    return stacked(tables, "country")


def _name_of(fit: Fit) -> str:
    return "ep" if fit.stock.options.method == "ep" else f"laplace_{fit.chosen}"


def _other_fits(inputs: Inputs, progress: Progress) -> list[Fit]:
    """The same model by the other method, and at each optimum that fits almost as well."""
    options, fits = inputs.settings.assessment, []
    for method in ("laplace", "ep"):
        try:
            fit = inputs.fit(inputs.by_method(method), progress)
        except FitError as error:
            inputs.log.notes.append(wording.FIT_NOT_COMPARED.format(name=fit_name(method), why=error.message))
            continue
        for other in fit.rivals() if method == options.method else [fit, *fit.rivals()]:
            if other.converged:
                fits.append(other)
            else:
                inputs.log.notes.append(
                    wording.FIT_NOT_COMPARED.format(
                        name=fit_name(_name_of(other)), why=wording.IT_DID_NOT_CONVERGE
                    )
                )
    return fits


def _how_far_chances_move(main: pd.DataFrame, by_fit: pd.DataFrame) -> Text:
    errors = main.filter(regex="^pct_.*_se$")
    chances = errors.columns.str.removesuffix("_se")
    others = [table for _, table in by_fit.groupby("fit", sort=False)][1:]
    gaps = np.array([table[chances].to_numpy() - main[chances].to_numpy() for table in others])
    return wording.CHANCES_MOVE.format(low=gaps.min(), high=gaps.max(), se=errors.max().max())


def _not_rebuilt(times: pd.DataFrame, settings: Settings) -> list[Text]:
    notes = []
    for name, never in times[times.years.isna()].groupby("operating_model", sort=False):
        condition = wording.UNDER_MODEL.format(name=model_name(name, settings))
        if name == "recent_mean" and is_shipped(name, settings):
            condition = wording.IF_RECENT.format(year=settings.projection.recent_since)
        words = wording.NEVER_REBUILT if "F=0" in set(never.scenario) else wording.NOT_REBUILT_WITH_US
        notes.append(words.format(condition=condition, n=settings.advice.rebuilding_years))
    return notes


def missing_catch_t(world: World, years: int) -> tuple[np.ndarray, np.ndarray]:
    """Canada's, normal; and the northern share, uniform, of the US catch, PERT. Each is (year, run)."""
    options = world.settings.advice
    shape = years, options.runs
    low, likeliest, high = for_each_year(options.us_catch_t, years).T[..., None]
    mean_t, sd_t = for_each_year(options.canada_missing_t, years).T[..., None]
    lean = np.divide(likeliest - low, high - low, out=np.full_like(low, 0.5), where=high > low)
    us = low + (high - low) * world.rng(streams.US_CATCH).beta(1 + 4 * lean, 5 - 4 * lean, shape)
    share = world.rng(streams.US_SHARE).uniform(*world.fit.stock.options.us_share, shape)
    return np.maximum(world.rng(streams.CANADIAN_CATCH).normal(mean_t, sd_t, shape), 0), us * share


def _taking(futures: Futures, catch_t: np.ndarray) -> Paths:
    return project(futures, lambda year, _paths, _ssb: catch_t[year - 1])


def decision_table(tacs_t: list[float], assumptions: list[World]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """For each TAC, the mean over the recruitment assumptions, and each assumption on its own."""
    options, first = assumptions[0].settings.advice, assumptions[0].fit.stock.years[-1] + 1
    futures = [world.futures(options.runs, _YEARS, options.biology_years) for world in assumptions]
    missing_t = np.add(*missing_catch_t(assumptions[0], _YEARS))

    def row(ratio: np.ndarray) -> dict[str, float]:
        """``ratio`` is SSB / LRP by assumption, year and run."""
        events = {f"above_lrp_{first + y}": ratio[:, y] > 1 for y in (1, 2)}
        events[f"growth_{first}_{first + 2}"] = ratio[:, 2] > ratio[:, 0]
        chances = {f"pct_{name}": chance_pct(event.mean(0)) for name, event in events.items()}
        return (
            {name: float(pct) for name, (pct, _) in chances.items()}
            | {f"ssb_over_lrp_{first + y}": np.median(ratio[:, y], -1).mean() for y in (1, 2)}
            | {f"{name}_se": float(se) for name, (_, se) in chances.items()}
        )

    averaged, separate = [], []
    for tac_t in tacs_t:
        ratio = np.array([_taking(f, tac_t + missing_t).ssb_t[1:] for f in futures]) / assumptions[0].lrp_t
        averaged.append({"tac_t": tac_t} | row(ratio))
        for world, own in zip(assumptions, ratio, strict=True):
            separate.append({"tac_t": tac_t, "recruitment": world.model.name} | row(own[None]))
    return pd.DataFrame(averaged), pd.DataFrame(separate)


def rebuilding_paths(world: World) -> pd.DataFrame:
    """Year by year with no catch at all (F = 0), and with only the US catch (TAC = 0)."""
    options = world.settings.advice
    futures = world.futures(options.runs, options.rebuilding_years, options.biology_years)
    _, us_t = missing_catch_t(world, options.rebuilding_years)
    catches_t = {"F=0": 0 * us_t, "TAC=0": 0 * us_t if world.model.us_follows_tac else us_t}
    tables = {
        (world.model.name, scenario): world.standing(_taking(futures, catch_t))
        for scenario, catch_t in catches_t.items()
    }
    return stacked(tables, "operating_model", "scenario")


def rebuilding_times(paths: pd.DataFrame, pct: float) -> pd.DataFrame:
    """Years after the last of the data until the chance first reaches ``pct``, and what Monte Carlo error allows."""
    rows = []
    for key, path in paths.groupby(["operating_model", "scenario"], sort=False):
        first = [
            path.year[path.pct_above_lrp + z * path.pct_above_lrp_se >= pct].min() for z in (0, Z95, -Z95)
        ]
        rows.append((*key, first[0], *(year - path.year.min() for year in first)))
    table = pd.DataFrame(
        rows, columns=["operating_model", "scenario", "year", "years", "years_lower", "years_upper"]
    )
    return table.astype(dict.fromkeys(table.columns[2:], "Int64"))


def safe_ssb(world: World, probability: float) -> pd.DataFrame:
    """The estimated SSB that is truly above the LRP with this probability, at the mean CV of all years.

    The range is for that CV ± 1.96 times its sd between years.
    """
    cv = world.summary[f"ssb_{world.fit.stock.options.ssb_time}_t_log_se"]
    ratios = np.exp(ndtri(probability) * np.maximum(cv.mean() + np.array([0, -Z95, Z95]) * cv.std(), 0))
    value, lower, upper = ratios[0], ratios.min(), ratios.max()
    rows = [
        (name, value * unit, lower * unit, upper * unit)
        for name, unit in (("ssb_t", world.lrp_t), ("ssb_over_lrp", 1))
    ]
    return pd.DataFrame(rows, columns=["name", "value", "lower", "upper"])
