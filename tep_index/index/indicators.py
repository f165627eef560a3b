"""The bias indicators. Each is a value, the limits it should lie within, and a flag if it does not."""

import numpy as np
import pandas as pd

from gsi_model import spawned_before
from tep_index.index.estimate import Estimate
from tep_index.settings.index import Indicators

COLUMNS = ["year", "indicator", "value", "lower", "upper", "flag"]


def _rule(
    name: str,
    value: pd.Series,
    lower: object = np.nan,
    upper: object = np.nan,
    *,
    below: str = "",
    above: str = "",
) -> pd.DataFrame:
    """A year gets the flag ``below`` if its value is under ``lower``, and ``above`` if it is over ``upper``."""
    table = pd.DataFrame(
        {"indicator": name, "value": value.astype(float), "lower": lower, "upper": upper}, value.index
    )
    flag = np.select([table.value < table.lower, table.value > table.upper], [below, above], "")
    return table.assign(flag=flag).rename_axis("year").reset_index()


def stage6_day(fish: pd.DataFrame, options: Indicators) -> pd.Series:
    """Each year's mean day, weighted by the daily share of spawning fish."""
    staged = fish.dropna(subset="maturity_stage")
    share = (staged.maturity_stage == options.spawning_stage).groupby([staged.year, staged.day]).mean()
    share = share[share > options.min_stage_share]
    return (share * share.index.get_level_values("day")).groupby("year").sum() / share.groupby("year").sum()


def larval_share(tows: pd.DataFrame) -> pd.Series:
    """Each year's mean of larvae / (larvae + stage 1 and 5 eggs), over the stations with either."""
    return (tows.larvae_per_m2 / (tows.larvae_per_m2 + tows.density_per_m2)).groupby(tows.year).mean()


def broken_share(tows: pd.DataFrame) -> pd.Series:
    """Each year's share of the young eggs, as densities, that are broken or dead."""
    first, fifth = (tows[f"eggs_stage{n}"].fillna(tows[f"eggs_stage{n}_per_m2"]) for n in (1, 5))
    broken_per_m2 = tows.density_per_m2 * fifth / (first + fifth)
    known_per_m2 = tows.density_per_m2.where(broken_per_m2.notna())
    return broken_per_m2.groupby(tows.year).sum(min_count=1) / known_per_m2.groupby(tows.year).sum()


def _stage6(estimate: Estimate, curves: pd.DataFrame, options: Indicators) -> pd.DataFrame:
    """Stage 6 day minus xmid, against the mean and sd of that difference over all years with fish."""
    gap = pd.Series(dtype=float)
    if estimate.season.selection is not None:
        gap = (stage6_day(estimate.season.selection.fish, options) - curves.xmid).dropna()
    reach = options.max_sd * gap.std() if len(gap) >= options.min_years else np.nan
    lower, upper = gap.mean() - reach, gap.mean() + reach
    return _rule("stage6", gap.reindex(estimate.table.index), lower, upper, below="stage6", above="stage6")


def _logistic_fit(x: pd.Series, share: pd.Series) -> pd.Series:
    """The fitted values of R's glm(share ~ x, quasibinomial)."""
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    design = np.column_stack([np.ones(len(x)), x])
    return pd.Series(GLM(share.to_numpy(float), design.astype(float), Binomial()).fit().fittedvalues, x.index)


def _larvae(estimate: Estimate, curves: pd.DataFrame, options: Indicators) -> pd.DataFrame:
    """The larval share against a quasi-binomial regression on the share of the season already past."""
    years = estimate.table.index
    share = larval_share(estimate.survey.tows).reindex(years)
    own = curves.reindex(years)
    past = pd.Series(spawned_before(estimate.table.median_day, own.xmid, own.scal), years)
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
    return _rule("larvae", share, lower, upper, below="larvae", above="larvae")


def indicators(estimate: Estimate) -> pd.DataFrame:
    """A row per survey year and indicator. A rule that lacks its data has no value or limits, and flags nothing."""
    options, table, season = estimate.settings.indicators, estimate.table, estimate.season
    curves = season.curves.loc[table.index]
    own_curves = season.curves[season.curves.source != "population"]
    n_fish = first_day = pd.Series(np.nan, table.index)
    if season.fit is not None:
        by_year, fitted = season.fit.fish.groupby("year").day, curves.source == "fitted"
        n_fish = by_year.size().reindex(table.index).where(fitted)
        first_day = by_year.min().reindex(table.index).where(fitted)
    observed = table.n_observed / (table.n_observed + table.n_filled)
    stages, most = estimate.stages.table, options.max_stages_ratio
    ratio = (stages.tep_all_stages.where(stages.stages_counted != "young") / table.tep).reindex(table.index)
    rules = [
        _rule(
            "timing",
            table.median_day,
            curves.day_15,
            curves.day_85,
            below="timing_early",
            above="timing_late",
        ),
        _stage6(estimate, own_curves, options),
        _larvae(estimate, own_curves, options),
        _rule(
            "broken_eggs",
            broken_share(estimate.survey.tows),
            upper=options.max_broken_share,
            above="broken_eggs",
        ),
        _rule("stages_ratio", ratio, 1 / most, most, below="stages_differ", above="stages_differ"),
        _rule("coverage_fish", n_fish, lower=options.min_fish, below="coverage_few_fish"),
        _rule("coverage_first_day", first_day, upper=season.population.xmid, above="coverage_no_early_fish"),
        _rule("coverage_stations", observed, lower=options.min_station_share, below="coverage_few_stations"),
    ]
    return pd.concat(rules)[COLUMNS].sort_values("year", kind="stable", ignore_index=True)
