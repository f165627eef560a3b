"""The survey against the spawning curve, and the curve against its fish."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gsi_model import daily_proportion, spawned_before
from tep_index.index.checks import wording
from tep_index.index.checks.indicators import Readings, rule
from tep_index.index.judge import Concern
from tep_index.index.season.curves import LEAST_SHARE, SpawningCurves
from tep_index.index.total import YearTotal
from tep_index.locale import day_of_year
from tep_index.settings.index import Indicators

_FEWEST_SEASONS = 4  # other years, to say what a season may be like


def stage6_day(fish: pd.DataFrame, options: Indicators) -> pd.Series:
    """Each year's mean day, weighted by the daily share of spawning fish."""
    staged = fish.dropna(subset="maturity_stage")
    share = (staged.maturity_stage == options.spawning_stage).groupby([staged.year, staged.day]).mean()
    share = share[share > options.min_stage_share]
    return (share * share.index.get_level_values("day")).groupby("year").sum() / share.groupby("year").sum()


def _stage6(spawning: SpawningCurves, years: pd.Index, options: Indicators) -> pd.DataFrame:
    """Stage 6 day minus xmid, against limits around zero, from the sd of that difference over all years with fish."""
    gap = pd.Series(dtype=float)
    if spawning.selection is not None:
        gap = (stage6_day(spawning.selection.fish, options) - spawning.own_curves.xmid).dropna()
    reach = options.max_sd * gap.std() if len(gap) >= options.min_years else np.nan
    return rule("stage6", gap.reindex(years), -reach, reach, below="stage6", above="stage6")


def season_indicators(spawning: SpawningCurves, median_day: pd.Series) -> list[pd.DataFrame]:
    """The bias indicators of each year's timing, and of the fish behind its curve (2024/037, section 2.7.1)."""
    options, years = spawning.settings.indicators, median_day.index
    curves = spawning.curves.loc[years]
    n_fish = first_day = unsampled = pd.Series(np.nan, years)
    if spawning.fit is not None:
        by_year, fitted = spawning.fit.fish.groupby("year").day, curves.source == "fitted"
        n_fish = by_year.size().reindex(years).where(fitted)
        first_day = by_year.min().reindex(years).where(fitted)
        unsampled = by_year.apply(_share_unsampled, spawning).reindex(years).where(fitted)
    return [
        rule("timing", median_day, curves.day_15, curves.day_85, below="timing_early", above="timing_late"),
        _stage6(spawning, years, options),
        rule("coverage_fish", n_fish, lower=options.min_fish, below="coverage_few_fish"),
        rule("coverage_first_day", first_day, upper=spawning.population.xmid, above="coverage_no_early_fish"),
        rule(
            "coverage_unsampled",
            unsampled,
            upper=options.max_unsampled_share,
            above="coverage_part_of_season",
        ),
    ]


def _share_unsampled(days: pd.Series, spawning: SpawningCurves) -> float:
    """The largest share of the usual season's spawning that lies before, between or after a year's samples."""
    spawned = spawned_before(np.unique(days), spawning.population.xmid, spawning.population.scal)
    return float(np.diff(spawned, prepend=0, append=1).max())


def change_under(
    total: YearTotal, spawning: SpawningCurves, xmid: float | np.ndarray, scal: float | np.ndarray
) -> np.ndarray:
    """How far the year's TEP (eggs) would move under another curve, or under each of several::

    change = TEP × (S under its own curve / S under the other − 1)
    """
    days, own = np.array(total.median_days)[:, None], spawning.curves.loc[total.year]
    now, then = daily_proportion(days, own.xmid, own.scal), daily_proportion(days, xmid, scal)
    return total.tep.value * (now.sum(axis=0) / np.maximum(then.sum(axis=0), LEAST_SHARE) - 1)


def _typical_change(total: YearTotal, spawning: SpawningCurves) -> float:
    """A season that was not sampled could be like any other year's: the typical change under their curves."""
    others = spawning.own_curves.drop([total.year, *spawning.implausible_years], errors="ignore")
    if len(others) < _FEWEST_SEASONS or not total.tep.value:
        return np.nan
    ratios = (
        1 + change_under(total, spawning, others.xmid.to_numpy(), others.scal.to_numpy()) / total.tep.value
    )
    return total.tep.value * np.expm1(np.sqrt(np.mean(np.log(ratios) ** 2)))


def about_the_season(total: YearTotal, spawning: SpawningCurves, flagged: Readings) -> Iterator[Concern]:
    """The concerns about a year's curve, with those of the indicators that ``flagged`` it.

    Outside the main spawning, the curve multiplies a few eggs into a whole year, and nothing bounds its error.
    """
    year, curve = total.year, spawning.curves.loc[total.year]
    for day in total.median_days:
        if not curve.day_15 <= day <= curve.day_85:
            flag = "timing_early" if day < curve.day_15 else "timing_late"
            yield Concern(flag, wording.TIMING[flag].format(year=year, date=day_of_year(year, day)))
    if not spawning.converged:
        yield Concern("not_converged", wording.NOT_CONVERGED)
    if curve.source == "population":
        yield Concern("no_fish", wording.NO_FISH.format(year=year), _typical_change(total, spawning))
    if curve.source == "fitted" and year in spawning.implausible_years:
        yield Concern("implausible_curve", wording.IMPLAUSIBLE_CURVE.format(year=year))
    if "stage6" in flagged:
        (change,) = change_under(total, spawning, curve.xmid + flagged["stage6"], curve.scal)
        yield Concern("stage6", wording.STAGE_6.format(year=year, days=abs(flagged["stage6"])), change)
    if "coverage_few_fish" in flagged:
        seen = wording.FEW_FISH.format(year=year, count=flagged["coverage_few_fish"])
        yield Concern("coverage_few_fish", seen, _typical_change(total, spawning))
    if "coverage_no_early_fish" in flagged:
        seen = wording.NO_EARLY_FISH.format(
            year=year, date=day_of_year(year, flagged["coverage_no_early_fish"])
        )
        yield Concern("coverage_no_early_fish", seen, _typical_change(total, spawning))
    if "coverage_part_of_season" in flagged:
        seen = wording.PART_OF_SEASON.format(year=year, share=flagged["coverage_part_of_season"])
        yield Concern("coverage_part_of_season", seen, _typical_change(total, spawning))
