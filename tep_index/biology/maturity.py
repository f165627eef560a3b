"""Maturity at age, and the length at which half of a cohort is mature (L50)."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.interpolate import make_smoothing_spline
from scipy.special import expit

from tep_index.biology import wording
from tep_index.biology.selection import Sieve
from tep_index.biology.table import AgeTable
from tep_index.errors import refusal
from tep_index.locale import Text, years_of
from tep_index.ogive import counts_by, fit_ogives, is_separated
from tep_index.parallel import spread
from tep_index.records.log import Log
from tep_index.settings import Settings
from tep_index.settings.biology import Biology

_FEWEST_FOR_A_SPLINE = 5  # years


def staged(sieve: Sieve, months: list[int], options: Biology) -> Sieve:
    """The fish of those ``months`` that have a maturity stage, with whether each is ``mature``."""
    sieve = sieve.keep("year", sieve.fish.year >= (options.maturity_first_year or 0))
    sieve = sieve.keep("month", sieve.fish.month.isin(months))
    sieve = sieve.keep("not_staged", sieve.fish.maturity_stage > 0)
    return replace(
        sieve, fish=sieve.fish.assign(mature=sieve.fish.maturity_stage >= options.mature_from_stage)
    )


def _yearly_ogives(fish: pd.DataFrame, ages: np.ndarray, options: Biology) -> tuple[pd.DataFrame, list[int]]:
    """The share mature by year and age, rounded as published; and the years whose curve is a mere step."""
    fitted, separated = {}, []
    for year, of_year in fish.groupby("year"):
        age, mature, total = counts_by(of_year, "age")
        if len(age) < 2:
            continue
        alpha, beta = fit_ogives(age, mature[None], total[None])[0]
        share = expit(alpha + beta * ages).round(2)
        fitted[year] = np.where(ages >= options.all_mature_from_age, 1, share)
        if is_separated(age, mature, total):
            separated.append(year)
    return pd.DataFrame(fitted, ages).T, separated


def maturity_at_age(fish: pd.DataFrame, years: pd.Index, options: Biology, log: Log) -> AgeTable:
    """The share that is mature, by year and age (2025/054, section 2.5). Each year has its own curve::

        logit P(mature) = α + β × age

    Years with too few young fish are left blank, and those before the first sample take the mean of the first years.
    A spline over the years then smooths each age.
    """
    ages = np.arange(1, options.plus_age + 1)
    yearly, separated = _yearly_ogives(fish, ages, options)
    young = fish[fish.age.isin([1, 2])].groupby("year").size().reindex(yearly.index, fill_value=0)
    raw = yearly[young >= options.min_young_fish]
    if raw.empty:
        raise refusal("--fish", wording.NO_MATURITY.format(least=options.min_young_fish))
    if used := sorted(set(separated) & set(raw.index)):
        log.notes.append(wording.OGIVE_SEPARATES.format(years=years_of(used)))
    if len(blank := yearly.index.difference(raw.index)):
        log.notes.append(wording.FEW_YOUNG_FISH.format(years=years_of(blank)))

    first = yearly.index[0]
    early = pd.DataFrame(
        dict(yearly.loc[: first + options.early_maturity_years - 1].mean()), years[years < first]
    )
    known = pd.concat([early, raw]).astype(float)
    smoothed = pd.DataFrame(
        {age: _spline(known[age], years, options.maturity_penalty) for age in ages}, years
    )
    n_fish = fish.groupby(["year", "age_group"]).size().unstack()
    return AgeTable(smoothed.clip(0, 1), raw, n_fish.loc[raw.index])


def _spline(known: pd.Series, years: pd.Index, penalty: float) -> np.ndarray:
    """A natural cubic spline, which goes on straight beyond the years known, as R's does."""
    x, wanted = known.index.to_numpy(float), years.to_numpy(float)
    if len(known) < _FEWEST_FOR_A_SPLINE:
        return np.interp(wanted, x, known)
    spline, inside = make_smoothing_spline(x, known, lam=penalty), wanted.clip(x[0], x[-1])
    return spline(inside) + spline(inside, 1) * (wanted - inside)


def l50_by_cohort(sieve: Sieve, settings: Settings, log: Log) -> tuple[pd.DataFrame, Sieve]:
    """The length (mm) at which half of each cohort is mature, and the fish behind it (2025/054, section 2.10.1)::

        logit P(mature) = α + β × length,    L50 = −α / β

    Its 95% interval comes from resampling the fish. A cohort that has none is named in a note.
    """
    options, rows = settings.biology, []
    omitted: dict[Text, list[int]] = {}
    counted, sizes = {}, {}
    decided = {decision.cohort: Text(decision.reason) for decision in settings.decisions.drop_cohorts}
    cohorts = (sieve.fish.year - sieve.fish.age).astype(int)
    for decision in settings.decisions.drop_cohorts:
        log.applies(decision, cohorts == decision.cohort)
    for cohort, fish in sieve.fish.groupby(cohorts):
        counts = counts_by(fish.assign(length_mm=fish.length_mm.round()), "length_mm")
        if why := decided.get(cohort) or _why_no_l50(fish, counts, options):
            omitted.setdefault(why, []).append(cohort)
        else:
            counted[cohort], sizes[cohort] = counts, (len(fish), (~fish.mature).sum())
    fits = spread(
        partial(_l50_and_replicates, options.l50_replicates, settings.seed), counted.items(), settings.cores
    )
    for (cohort, (length_mm, _, _)), (l50, *replicates) in zip(counted.items(), fits, strict=True):
        if length_mm[0] < l50 < length_mm[-1]:
            rows.append((cohort, l50, *np.nanquantile(replicates, [0.025, 0.975]), *sizes[cohort]))
        else:
            omitted.setdefault(wording.L50_OUTSIDE, []).append(cohort)
    for why, listed in omitted.items():
        log.notes.append(wording.NO_L50.format(years=years_of(listed), why=why))
    table = pd.DataFrame(
        rows, columns=["cohort", "l50_mm", "l50_mm_lower", "l50_mm_upper", "n_fish", "n_immature"]
    )
    return table, sieve.keep("cohort", cohorts.isin(table.cohort))


def _why_no_l50(
    fish: pd.DataFrame, counts: tuple[np.ndarray, np.ndarray, np.ndarray], options: Biology
) -> Text | None:
    if min(fish.mature.sum(), (~fish.mature).sum()) < options.l50_min_immature:
        return wording.L50_FEW_FISH
    if fish.age.nunique() < options.l50_min_ages:
        return wording.L50_FEW_AGES
    if is_separated(*counts):
        return wording.L50_SEPARATES
    return None


def _l50_and_replicates(
    replicates: int, seed: int, cohort: tuple[int, tuple[np.ndarray, np.ndarray, np.ndarray]]
) -> np.ndarray:
    """−α / β of the fish, then of each resample of them. NaN where the curve does not rise."""
    born, (length_mm, mature, total) = cohort
    rng = np.random.default_rng([seed, born])
    centre_mm = np.average(length_mm, weights=total)
    x = (length_mm - centre_mm) / 100
    fitted = fit_ogives(x, mature[None], total[None])
    drawn = rng.multinomial(int(total.sum()), np.append(mature, total - mature) / total.sum(), replicates)
    drawn_mature, drawn_immature = np.split(drawn, 2, axis=1)
    alpha, beta = np.vstack([fitted, fit_ogives(x, drawn_mature, drawn_mature + drawn_immature, fitted)]).T
    return centre_mm - 100 * alpha / np.where(beta > 0, beta, np.nan)
