"""The young eggs, against the older ones and the larvae of the same nets."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import expit

from gsi_model import spawned_before
from tep_index.index.checks import wording
from tep_index.index.checks.indicators import Readings, rule
from tep_index.index.judge import Concern
from tep_index.index.station_index import StationIndex
from tep_index.index.total import YearTotal
from tep_index.ogive import fit_ogives
from tep_index.settings.index import Indicators


def larval_shares(tows: pd.DataFrame) -> pd.Series:
    """Each tow's larvae / (larvae + stage 1 and 5 eggs), as densities."""
    return tows.larvae_per_m2 / (tows.larvae_per_m2 + tows.density_per_m2)


def larval_share(tows: pd.DataFrame) -> pd.Series:
    """Each year's mean of larvae / (larvae + stage 1 and 5 eggs), over the stations with either."""
    share = larval_shares(tows).groupby(tows.year).mean()
    return share.where(share > 0)  # zeros throughout are larvae that were not counted


def broken_share(tows: pd.DataFrame) -> pd.Series:
    """Each year's share of the young eggs, as densities, that are broken or dead."""
    first, fifth = (tows[f"eggs_stage{n}"].fillna(tows[f"eggs_stage{n}_per_m2"]) for n in (1, 5))
    broken_per_m2 = tows.density_per_m2 * fifth / (first + fifth)
    known_per_m2 = tows.density_per_m2.where(broken_per_m2.notna())
    return broken_per_m2.groupby(tows.year).sum(min_count=1) / known_per_m2.groupby(tows.year).sum()


def _logistic_fit(x: pd.Series, share: pd.Series) -> pd.Series:
    """The fitted values of R's glm(share ~ x, quasibinomial)."""
    shares = share.to_numpy(float)[None]
    ((intercept, slope),) = fit_ogives(x.to_numpy(float), shares, np.ones_like(shares))
    return expit(intercept + slope * x.astype(float))


def _larvae(index: StationIndex, curves: pd.DataFrame, options: Indicators) -> pd.DataFrame:
    """The larval share against a quasi-binomial regression on the share of the season already past."""
    years = index.table.index
    share = larval_share(index.survey.tows).reindex(years)
    own = curves.reindex(years)
    past = pd.Series(spawned_before(index.table.median_day, own.xmid, own.scal), years)
    known = share.notna() & past.notna()
    lower = upper = pd.Series(np.nan, years)
    if known.sum() >= options.min_years and share[known].std() > 0 and past[known].std() > 0:
        expected = _logistic_fit(past[known], share[known])
        # Limits are set on the angular scale, where a proportion's variance does not depend on its size.
        expected_angle = np.arcsin(np.sqrt(expected.reindex(years)))
        residuals = np.arcsin(np.sqrt(share)) - expected_angle
        reach = options.max_sd * np.sqrt((residuals**2).sum() / (known.sum() - 2))
        lower = np.sin((expected_angle - reach).clip(lower=0)) ** 2
        upper = np.sin((expected_angle + reach).clip(upper=np.pi / 2)) ** 2
    return rule("larvae", share, lower, upper, below="larvae", above="larvae")


def egg_stage_indicators(index: StationIndex) -> list[pd.DataFrame]:
    """The bias indicators of the larvae, of the broken eggs, and of the gap between the two indices."""
    options, table, stages = index.settings.indicators, index.table, index.egg_stages.table
    ratio = (stages.tep_all_stages.where(stages.stages_counted != "young") / table.tep).reindex(table.index)
    most, broken = options.max_stages_ratio, broken_share(index.survey.tows)
    return [
        _larvae(index, index.spawning.own_curves, options),
        rule("broken_eggs", broken, upper=options.max_broken_share, above="broken_eggs"),
        rule("stages_ratio", ratio, 1 / most, most, below="stages_differ", above="stages_differ"),
    ]


def about_the_egg_stages(total: YearTotal, flagged: Readings) -> Iterator[Concern]:
    """A concern for each of those that ``flagged`` the year. Its size is the gap to the index that was not chosen."""
    year, details, change = total.year, total.details, np.nan
    if details.get("stages_counted", "young") != "young":
        not_chosen = float(details["tep_young"]) + float(details["tep_all_stages"]) - total.tep.value
        change = not_chosen - total.tep.value
    if "larvae" in flagged:
        yield Concern("larvae", wording.LARVAE.format(year=year), change)
    if "broken_eggs" in flagged:
        yield Concern(
            "broken_eggs", wording.BROKEN_EGGS.format(year=year, share=flagged["broken_eggs"]), change
        )
    if "stages_differ" in flagged:
        yield Concern(
            "stages_differ", wording.STAGES_DIFFER.format(year=year, ratio=flagged["stages_differ"]), change
        )
