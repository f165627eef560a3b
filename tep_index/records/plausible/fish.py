"""Fish against each other: length for age, weight for length, and gonads for stage. Also supplied curves."""

import numpy as np
import pandas as pd

from tep_index.records.log import Log
from tep_index.records.plausible import wording
from tep_index.records.plausible.judge import Judge, Limits, Measure, beyond, copied_groups, over_median

ODD_CONDITION = 3.0  # no fish is this many times heavier or lighter than others of its length
_USUAL_G_PER_MM3 = 1e-5  # Fulton's condition of 1, within a factor of 10 of any fish
_MANY_ODD = 0.05  # of a year's fish
_LARGE_GSI_GAP = 5.0  # points; gonads at rest vary by large factors that change nothing
_FEWEST_COPIED = 8
_SCAL_DAYS = 1.0, 40.0  # a season of one week to ten months
_ODD_PEAK_DAYS = 40  # from the usual peak, in whichever month that is
_YEAR, _SAMPLE = ["year"], ["year", "date", "sample"]


def condition(fish: pd.DataFrame) -> pd.Series:
    """Weight over what is usual for the length."""
    return over_median(fish.weight_g / fish.length_mm.where(fish.length_mm > 0) ** 3)


def judge_fish(fish: pd.DataFrame, log: Log) -> None:
    fish = fish.assign(year=fish.date.dt.year)
    judge, weight = Judge(fish, "fish", log), condition(fish)
    length = over_median(fish.length_mm, [fish.age])
    gsi = 100 * fish.gonad_weight_g / fish.weight_g
    ripeness = over_median(gsi, [fish.maturity_stage, fish.date.dt.month])
    length_for_age = Measure("length_mm", length, wording.FOR_THE_AGE, wording.FOR_MM)
    weight_for_length = Measure("weight_g", weight, wording.FOR_THE_LENGTH, wording.FOR_G)

    judge.groups(Measure("age", fish.age, wording.OTHER_YEARS), _YEAR, Limits(5))
    judge.groups(Measure("maturity_stage", fish.maturity_stage, wording.OTHER_YEARS), _YEAR, Limits(5))
    judge.groups(length_for_age, _YEAR, Limits(1.6, sure=5))
    _judge_whole_table(judge, fish)
    judge.groups(weight_for_length, _YEAR, Limits(1.5, sure=5), check="fish_by_year")
    of_ripe_fish = ripeness.where(gsi / ripeness > _LARGE_GSI_GAP)
    gonads = Measure("gonad_weight_g", of_ripe_fish, wording.FOR_THE_STAGE, wording.FOR_G)
    judge.groups(gonads, _YEAR, Limits(4, sure=100))

    # A wrong length shows in the weight too, cubed. It takes the blame if the age points the same way.
    implied = weight ** (-1 / 3)
    length_is_wrong = np.log(length) / np.log(implied) > 0.5
    blamed = length_is_wrong.groupby([fish[name] for name in _SAMPLE], dropna=False).transform("mean") > 0.5
    judge.groups(
        Measure("length_mm", implied.where(blamed), wording.FOR_THE_WEIGHT, wording.FOR_MM),
        _SAMPLE,
        Limits(2 ** (1 / 3), sure=2),
        among_groups=False,
    )
    judge.groups(weight_for_length, _SAMPLE, Limits(2, sure=8))
    judge.groups(length_for_age, _SAMPLE, Limits(8), among_groups=False)
    gap = (
        (gsi - gsi / ripeness)
        .abs()
        .groupby([fish[name] for name in _SAMPLE], dropna=False)
        .transform("median")
    )
    gonads = Measure(
        "gonad_weight_g", ripeness.where(gap > _LARGE_GSI_GAP), wording.FOR_THE_STAGE, wording.FOR_G
    )
    judge.groups(gonads, _SAMPLE, Limits(4, sure=200), among_groups=False)

    _doubt_many_odd_fish(judge, fish, weight)
    _doubt_copied_samples(judge, fish)


def _judge_whole_table(judge: Judge, fish: pd.DataFrame) -> None:
    """Where all years share a wrong unit, only the build of a fish shows it: too heavy in cm, too light in kg."""
    build = fish.weight_g / fish.length_mm**3 / _USUAL_G_PER_MM3
    length = Measure("length_mm", build.where(build > 1) ** (-1 / 3), wording.FOR_THE_WEIGHT, wording.FOR_MM)
    weight = Measure("weight_g", build, wording.FOR_THE_LENGTH, wording.FOR_G)
    if build.median() > 10:
        judge.groups(length, ["file"], Limits(2.2, sure=5), among_groups=False)
    else:
        judge.groups(weight, ["file"], Limits(10, sure=100), among_groups=False)


def _doubt_many_odd_fish(judge: Judge, fish: pd.DataFrame, weight: pd.Series) -> None:
    odd = ((weight > ODD_CONDITION) | (weight < 1 / ODD_CONDITION)) & ~judge.explained
    for year, share in odd.groupby(fish.year).mean().items():
        if share > _MANY_ODD:
            message = wording.MANY_ODD_FISH.format(year=int(year), share=share)
            judge.doubt(fish.index[odd & (fish.year == year)], "weight_g", "unlike_the_rest", message)


def _doubt_copied_samples(judge: Judge, fish: pd.DataFrame) -> None:
    measures = ["length_mm", "weight_g", "gonad_weight_g"]
    measured = fish.dropna(subset=["year", *measures])[[*_SAMPLE, *measures]]
    samples = measured.groupby(_SAMPLE, dropna=False).ngroup()
    by_year: dict[int, list[tuple[pd.Index, pd.Series]]] = {}
    for rows, twin in copied_groups(measured, samples, measures, _FEWEST_COPIED):
        by_year.setdefault(int(fish.year[rows[0]]), []).append((rows, twin))
    for year, copies in by_year.items():
        rows, twin = copies[0][0].append([rows for rows, _ in copies[1:]]), copies[0][1]
        other = wording.SAMPLE_OF.format(sample=twin["sample"] or "?", year=twin.year)
        judge.doubt(
            rows, "weight_g", "copied", wording.FISH_COPIED.format(count=len(rows), year=year, other=other)
        )


def judge_curves(curves: pd.DataFrame, log: Log) -> None:
    judge, days = Judge(curves.dropna(subset="year"), "curves", log), -curves.dropna(subset="year").scal
    judge.rows(Measure("scal", beyond(days, *_SCAL_DAYS), wording.ANY_SEASON), Limits(1, sure=5))
    judge.tried("curve_by_year", judge.table.xmid.notna(), len(curves) >= 3)
    if len(curves) >= 3:
        usual_peak = judge.table.xmid.median()
        days_off = ((judge.table.xmid - usual_peak + 182.5) % 365 - 182.5).abs()
        for index in days_off.index[days_off > _ODD_PEAK_DAYS]:
            message = wording.ODD_PEAK.format(year=judge.table.year[index], days=days_off[index])
            judge.doubt(pd.Index([index]), "xmid", "unlike_the_rest", message)
        judge.rows(Measure("scal", over_median(days), wording.OTHER_YEARS), Limits(2.3))
