"""Length samples against the aged fish, and landings against each other."""

import numpy as np
import pandas as pd

from tep_index.locale import years_of
from tep_index.records.log import Log
from tep_index.records.plausible import wording
from tep_index.records.plausible.judge import (
    Judge,
    Limits,
    Measure,
    beyond,
    beyond_nearest_years,
    over_next_largest,
)
from tep_index.records.validation.rules import Rules

_AGED_RANGE = 0.005, 0.995  # quantiles, since the aged fish have slips of their own
_ODD_LENGTH = 1.5  # times beyond that range
_KEYS = ["quarter", "region", "gear_group", "nafo", "gear"]
_ROUNDING = 0.002  # of a total
_FEW_REPEATS = 0.02  # of a year's landings: small trips can weigh the same
_CLOSURE = 50  # times less than before, which the latest year can rightly be
_SAMPLE = ["year", "date", "sample"]


def judge_lengths(lengths: pd.DataFrame, fish: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The lengths without the few that are far outside those of the fish.

    Numbers are landings over the weight at length, so one tiny length would stand for a great many fish.
    """
    judge, aged = Judge(lengths, "lengths", log), fish[fish.length_mm > 0]

    def against(ratio: pd.Series) -> Measure:
        return Measure("length_mm", ratio, wording.AGED_FISH, wording.FOR_MM)

    in_year = lengths.year.map(aged.groupby("year").length_mm.median()).fillna(aged.length_mm.median())
    judge.groups(against(lengths.length_mm / in_year), ["year"], Limits(1.5, sure=2), among_groups=False)
    of_samples = aged.groupby(_SAMPLE).length_mm.median().rename("aged_mm")
    in_sample = lengths.join(of_samples, on=_SAMPLE).aged_mm
    judge.groups(against(lengths.length_mm / in_sample), _SAMPLE, Limits(1.6, sure=4), among_groups=False)
    judge.groups(against(lengths.length_mm / in_year), _SAMPLE, Limits(2, sure=4), among_groups=False)
    outside = beyond(lengths.length_mm, *aged.length_mm.quantile(_AGED_RANGE))
    judge.rows(against((lengths.length_mm / in_year).where(~outside.between(1 / 3, 3))), Limits(3, sure=3))

    by_sample = [lengths[name] for name in _SAMPLE]
    is_large = lengths["count"].groupby(by_sample).transform("size") >= 5
    judge.rows(
        Measure("count", over_next_largest(lengths["count"], by_sample), wording.NEXT_LARGEST),
        Limits(5),
        is_large,
    )

    odd = (outside > _ODD_LENGTH) | (outside < 1 / _ODD_LENGTH)
    if odd.any():
        log.notes.append(wording.ODD_LENGTHS.format(n=odd.sum(), years=years_of(lengths.year[odd])))
    return log.drop(lengths, odd, "odd_length", wording.ODD_LENGTH)


def judge_landings(landings: pd.DataFrame, log: Log) -> None:
    """Of landings by stratum. A closure can make a year as small as it likes, so only a huge one is a fault."""
    landed = landings[landings.landings_t > 0]
    for _, of_year in landed.groupby("year"):
        _refuse_repeats(of_year, log)
        _refuse_totals(of_year, log)
    judge, totals = Judge(landed, "landings", log), landed.groupby("year").landings_t.sum()
    for year, ratio in beyond_nearest_years(totals).items():
        rows = landed.index[landed.year == year]
        largest = landed.landings_t[rows].idxmax()
        if ratio > 1 and landed.landings_t[largest] > totals[year] * (1 - 1 / ratio):
            rows = pd.Index([largest])  # which alone explains it
        is_sure = totals[year] > 200 * totals.drop(year).max() and len(totals) > 2
        measure = Measure("landings_t", pd.Series(ratio, rows), wording.NEAREST_YEARS, wording.FOR_T)
        limit = _CLOSURE if ratio < 1 and year == totals.index[-1] else 4
        judge.together(measure, Limits(limit, sure=limit if is_sure else np.inf))


def _refuse_repeats(of_year: pd.DataFrame, log: Log) -> None:
    same = [*_KEYS, "landings_t"]
    if of_year.landings_t[of_year.duplicated(same)].sum() > _FEW_REPEATS * of_year.landings_t.sum():
        Rules(of_year, log, "landings").no_copies(same, "landings_t", wording.SAME_STRATUM)


def _refuse_totals(of_year: pd.DataFrame, log: Log) -> None:
    """A row with empty cells that equals the sum of the fuller rows which it covers, or one that equals all others."""
    keys, tonnes = of_year[_KEYS], of_year.landings_t
    detail = keys.notna().sum(axis=1)
    for index in of_year.index[(detail < detail.max()) | (tonnes == tonnes.max())]:
        given = keys.loc[index].dropna()
        covered = (keys[given.index] == given).all(axis=1) & (detail > detail[index])
        candidates = [covered & (detail == level) for level in detail[covered].unique()] + [covered]
        if len(of_year) > 3:
            candidates.append(pd.Series(of_year.index != index, of_year.index))
        for parts in candidates:
            if parts.any() and abs(tonnes[parts].sum() - tonnes[index]) <= _rounding_t(
                tonnes[index], parts.sum()
            ):
                is_total = pd.Series(of_year.index == index, of_year.index)
                Rules(of_year, log, "landings").forbid(
                    is_total, "landings_t", "repeated", wording.IS_A_TOTAL, count=parts.sum()
                )
                break


def _rounding_t(total_t: float, n_parts: int) -> float:
    """A total in whole tonnes may also be that of parts which were rounded to them."""
    return max(_ROUNDING * total_t, min(np.sqrt(n_parts) / 2, 0.02 * total_t) if total_t.is_integer() else 0)
