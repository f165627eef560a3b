"""The egg counts and sorted fractions, against the other stages, the other tows and the neighbouring years."""

import numpy as np
import pandas as pd

from tep_index.cruise import wording
from tep_index.cruise.checks.rule import Archive, TowRule
from tep_index.locale import join
from tep_index.records.plausible import wording as basis
from tep_index.records.plausible.judge import (
    Limits,
    Measure,
    beyond_nearest_years,
    copied_groups,
    over_next_largest,
)
from tep_index.settings.cruise import Check

_TYPICAL_INCUBATION_H = 53.0  # the Gulf's mean, to judge the density of a tow without a temperature
_FEWEST_COPIED, _TELLING_COUNT = 6, 3  # smaller counts are often equal by chance
_MANY_TOWS = 20


def likely_dep(tows: pd.DataFrame) -> pd.Series:
    """Each tow's DEP (eggs/m²/day); without a temperature, at the Gulf's mean incubation time."""
    return tows.dep.fillna(tows.density_per_m2 / _TYPICAL_INCUBATION_H * 24).replace(np.inf, np.nan)


def rules(tows: pd.DataFrame, limits: Check) -> list[TowRule]:
    """A sorted fraction that is too small, and a DEP that is too high to believe."""
    least, most = limits.min_fraction, limits.max_dep
    tiny = tows.egg_fraction.between(0, least, "neither")
    dense = tows.likely_dep > most
    return [
        TowRule("fraction_implausible", "error", "egg_fraction", wording.FRACTION_IMPLAUSIBLE, tiny, least),
        TowRule("density_implausible", "error", "eggs_stage1", wording.DENSITY_IMPLAUSIBLE, dense, most),
    ]


def _count_column(tows: pd.DataFrame) -> str:
    given = ["eggs_stage1", "eggs_stage1_5", "eggs_stage1_per_m2", "eggs_stage1_5_per_m2"]
    return next((name for name in given if tows[name].notna().any()), "dep")


def judge_cruises(archive: Archive) -> None:
    """Doubt a cruise's fractions, its young eggs for its older ones, or its level among the nearest years.

    Eggs can truly vanish, so nothing here is sure.
    """
    tows, judge, cruise = archive.tows, archive.judge, archive.cruise

    def cruise_total(*stages: str) -> pd.Series:
        return tows[list(stages)].sum(axis=1, min_count=1).groupby(archive.in_cruise).transform("sum")

    least_split = tows.egg_fraction.groupby(archive.in_cruise).transform("max")
    fractions = Measure("egg_fraction", least_split, basis.OTHER_CRUISES, egg_power=-1)
    is_split = (tows.egg_fraction < 1).any()
    judge.groups(fractions, cruise, Limits(9), check="fraction_by_cruise" if is_split else "")
    young = cruise_total("eggs_stage1", "eggs_stage5") / cruise_total(
        "eggs_stage2", "eggs_stage3", "eggs_stage4"
    )
    for_the_older = Measure("eggs_stage1", young, basis.FOR_THE_OTHER_STAGES, egg_power=1)
    judge.groups(for_the_older, cruise, Limits(9), check="young_for_older")
    judge.tried("young_for_older", tows.year.notna(), False)  # also where the stages are not given apart
    for _, series in tows.groupby([name for name in cruise if name != "year"]):
        ratios = beyond_nearest_years(archive.eggs[series.index].groupby(series.year).mean())
        judge.tried("level_by_year", series.year.notna(), ratios.count() > 2)
        if len(ratios) <= 2:  # of two years, either could be the wrong one
            continue
        for year, ratio in ratios.items():
            own = series[series.year == year]
            level = Measure(_count_column(own), pd.Series(ratio, own.index), basis.NEAREST_YEARS, egg_power=1)
            judge.together(level, Limits(20))


def judge_tows(archive: Archive) -> None:
    """Doubt a tow that towers over the rest of its cruise, and counts that repeat those of another cruise."""
    tows, judge, in_cruise = archive.tows, archive.judge, archive.in_cruise
    among_many = (archive.share > 0).groupby(in_cruise).transform("sum") >= _MANY_TOWS
    ratio = over_next_largest(archive.share, in_cruise)
    richest = Measure(_count_column(tows), ratio, basis.NEXT_RICHEST, egg_power=1)
    judge.rows(richest, Limits(20), among_many | (ratio > 100))
    for stage in archive.regularity.split_counts:
        # A laboratory splits a sample until a few hundred eggs are left, so one count cannot tower over the others.
        counted = tows[stage].where(tows.egg_fraction < 1)
        is_largest = counted == counted.groupby(in_cruise).transform("max")
        others = (tows.eggs_stage1 + tows.eggs_stage5).mask(is_largest)
        ratio = (counted / others.groupby(in_cruise).transform("max")).clip(lower=1)
        towering = Measure(stage, ratio, basis.NEXT_RICHEST, egg_power=1)
        judge.rows(towering, Limits(4), among_many & archive.matters(1 / ratio))
    _doubt_copies(archive)


def judge_whole_numbers(archive: Archive, counts_are_raised: bool) -> None:
    """Eggs are counted one by one. Where most of a cruise's counts are not whole, the column is something else.

    A few such counts are doubted only if they are of a part of the sample, and would matter if they were densities.
    """
    tows, judge = archive.tows, archive.judge
    has_its_density = tows[["eggs_stage1_per_m2", "eggs_stage1_5_per_m2"]].notna().any(axis=1)
    has_counts = tows[["eggs_stage1", "eggs_stage1_5"]].notna().any(axis=1) & ~has_its_density
    # In an archive of sorted samples, a cruise whose fractions are all 1 has had its counts raised.
    is_split = tows.egg_fraction < 1
    is_raised = counts_are_raised or is_split.any()
    is_as_counted = has_counts & (is_split.groupby(archive.in_cruise).transform("any") | (not is_raised))
    judge.tried("whole_counts", has_counts, is_as_counted)
    as_a_density = tows.egg_fraction * tows.volume_m3 / tows.tow_depth_m
    for _, with_eggs in tows[is_as_counted & (archive.eggs > 0)].groupby(archive.cruise):
        odd = with_eggs[with_eggs.has_part_of_an_egg]
        if len(odd) > len(with_eggs) / 2:
            doubted = [(odd.index, np.nan)]
        else:
            matters = (odd.egg_fraction < 1) & archive.matters(as_a_density)[odd.index]
            doubted = [(pd.Index([index]), as_a_density[index]) for index in odd.index[matters]]
        for rows, to_usual in doubted:
            message = wording.NOT_WHOLE_NUMBERS.format(year=odd.year.iloc[0], n=len(rows))
            judge.doubt(rows, _count_column(odd), "not_whole", message, to_usual)


def _doubt_copies(archive: Archive) -> None:
    tows, place = archive.tows, archive.regularity.place
    count = (tows.eggs_stage1 + tows.eggs_stage5).fillna(tows.eggs_stage1_5)
    count = count.fillna(tows.density_per_m2).fillna(tows.dep)
    telling = tows.assign(count=count)[count >= _TELLING_COUNT]
    group = telling.groupby(archive.cruise).ngroup()
    for rows, twin in copied_groups(telling, group, [place, "count", "eggs_stage5"], _FEWEST_COPIED):
        within_year = [basis.SHARED[name].format(value=twin[name]) for name in archive.cruise[1:]]
        other = join([int(twin.year), *within_year])
        message = basis.COUNTS_COPIED.format(count=len(rows), year=int(tows.year[rows[0]]), other=other)
        archive.judge.doubt(rows, _count_column(tows.loc[rows]), "copied", message)
