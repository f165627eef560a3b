"""Tows against the archive: volume against duration, depth against the station's past, and counts against the rest."""

import numpy as np
import pandas as pd

from tep_index.cruise import effort
from tep_index.locale import join
from tep_index.records.log import Log
from tep_index.records.plausible import wording
from tep_index.records.plausible.judge import (
    Judge,
    Limits,
    Measure,
    beyond,
    beyond_nearest_years,
    copied_groups,
    over_median,
    over_next_largest,
)
from tep_index.settings import Settings

MATTERS = 0.04  # of its cruise's eggs: a tow is doubted only if putting it right would move that much
_NET_M3 = 2.0, 3000.0  # a small net hauled upright, and a large one towed for an hour
_FEWEST_COPIED, _TELLING_COUNT = 6, 3  # smaller counts are often equal by chance
_MANY_TOWS = 20
_INCUBATION_POWER = 1.6  # DEP rises about as this power of the temperature


def judge_tows(tows: pd.DataFrame, grid: pd.DataFrame | None, settings: Settings, log: Log) -> None:
    """The tows have their densities, and ``is_used`` marks those of the index. Hauls have no ``grid``."""
    cruise = [name for name in ("year", "pass", "period") if name in tows and tows[name].notna().any()]
    judge, in_cruise = Judge(tows, "tows", log), [tows[name] for name in cruise]
    eggs = tows.dep.fillna(tows.density_per_m2) if tows.density_per_m2.isna().any() else tows.density_per_m2
    _judge_cruises(judge, cruise, grid, settings)
    _judge_cruise_counts(judge, cruise, eggs)
    share = (eggs / eggs.groupby(in_cruise).transform("sum")).where(tows.is_used, 0)
    _judge_single_tows(judge, in_cruise, share, grid)
    _doubt_copied_counts(judge, cruise, "station" if grid is not None else "latitude")


def _usual_depth(tows: pd.DataFrame, grid: pd.DataFrame | None) -> Measure:
    if grid is None:
        return Measure("tow_depth_m", over_median(tows.tow_depth_m), wording.OTHER_CRUISES, wording.FOR_M)
    return Measure(
        "tow_depth_m", over_median(tows.tow_depth_m, [tows.station]), wording.AT_THE_STATION, wording.FOR_M
    )


def _judge_cruises(judge: Judge, cruise: list[str], grid: pd.DataFrame | None, settings: Settings) -> None:
    tows = judge.table
    volume = Measure("volume_m3", tows.volume_m3, wording.OTHER_CRUISES, wording.FOR_M3)
    judge.groups(volume, cruise, Limits(3, sure=20))
    too_much = Measure("volume_m3", beyond(tows.volume_m3, *_NET_M3), wording.ANY_NET)
    judge.groups(too_much, cruise, Limits(1, sure=5), among_groups=False)
    # A wrong duration changes no result, so the volume is blamed only where it too is on the side of the flow.
    flow = over_median(effort.flow_m3_s(tows))
    blamed = (
        _is_blamed(over_median(tows.volume_m3), flow)
        .groupby([tows[name] for name in cruise])
        .transform("mean")
    )
    judge.groups(
        Measure("volume_m3", flow.where(blamed > 0.5), wording.FOR_THE_DURATION), cruise, Limits(1.8), False
    )

    judge.groups(
        _usual_depth(tows, grid), cruise, Limits(1.4, sure=8) if grid is not None else Limits(1.7, sure=20)
    )
    if grid is not None:  # for a cruise with no archive
        aimed_m = effort.target_depth_m(tows.assign(bottom_depth_m=np.nan), grid, settings.check)
        aim = Measure("tow_depth_m", tows.tow_depth_m / aimed_m, wording.AIMED_AT, wording.FOR_M)
        if tows.year.nunique() < 3:
            judge.groups(aim, cruise, Limits(1.5), among_groups=False)
    warmth = Measure("temperature_0_10m", tows.temperature_c, wording.OTHER_CRUISES)
    judge.groups(warmth, cruise, Limits(1.5 if grid is not None else 1.8))


def _judge_cruise_counts(judge: Judge, cruise: list[str], eggs: pd.Series) -> None:
    """Eggs can truly vanish, so nothing here is sure."""
    tows = judge.table
    in_cruise = [tows[name] for name in cruise]
    least_split = tows.egg_fraction.groupby(in_cruise).transform("max")
    judge.groups(Measure("egg_fraction", least_split, wording.OTHER_CRUISES), cruise, Limits(9))
    young, older = (
        stages.sum(axis=1, min_count=1).groupby(in_cruise).transform("sum")
        for stages in (
            tows[["eggs_stage1", "eggs_stage5"]],
            tows[["eggs_stage2", "eggs_stage3", "eggs_stage4"]],
        )
    )
    judge.groups(Measure("eggs_stage1", young / older, wording.FOR_THE_OTHER_STAGES), cruise, Limits(9))
    for _, series in tows.groupby([name for name in cruise if name != "year"]):
        ratio = beyond_nearest_years(eggs[series.index].groupby(series.year).mean())
        for year in ratio.index:
            rows = series.index[series.year == year]
            column = _count_column(tows.loc[rows])
            if len(ratio) > 2:
                judge.together(
                    Measure(column, pd.Series(ratio[year], rows), wording.NEAREST_YEARS), Limits(20)
                )


def _count_column(tows: pd.DataFrame) -> str:
    given = ["eggs_stage1", "eggs_stage1_5", "eggs_stage1_per_m2", "eggs_stage1_5_per_m2"]
    return next((name for name in given if tows[name].notna().any()), "dep")


def _is_blamed(volume: pd.Series, flow: pd.Series) -> pd.Series:
    return np.log(volume) / np.log(flow) > 0.5


def _judge_single_tows(
    judge: Judge, in_cruise: list[pd.Series], share: pd.Series, grid: pd.DataFrame | None
) -> None:
    tows = judge.table

    def matters(put_right: pd.Series) -> pd.Series:
        return share * (put_right - 1).abs() > MATTERS

    volume, flow = over_median(tows.volume_m3, in_cruise), over_median(effort.flow_m3_s(tows), in_cruise)
    for_duration = Measure(
        "volume_m3", flow.where(_is_blamed(volume, flow)), wording.FOR_THE_DURATION, wording.FOR_M3
    )
    judge.rows(for_duration, Limits(2, sure=200), matters(flow))
    # Without a duration: a deeper tow takes longer.
    for_depth = over_median(tows.volume_m3 / tows.tow_depth_m, in_cruise)
    untimed = volume.where(flow.isna() & _is_blamed(for_depth, volume))
    judge.rows(
        Measure("volume_m3", untimed, wording.USUAL_IN_CRUISE, wording.FOR_M3),
        Limits(3, sure=200),
        matters(volume),
    )
    depth = _usual_depth(tows, grid)
    if grid is not None:
        judge.rows(depth, Limits(1.7, sure=50), matters(1 / depth.ratio))
    else:  # a haul in shallow water is rightly short
        judge.rows(depth, Limits(2.5), matters(1 / depth.ratio) & ((depth.ratio > 1) | (depth.ratio < 0.02)))
    warmth = over_median(tows.temperature_c, in_cruise)
    temperature = Measure("temperature_0_10m", warmth, wording.USUAL_IN_CRUISE)
    judge.rows(temperature, Limits(1.7), matters(warmth**-_INCUBATION_POWER))

    among_many = (share > 0).groupby(in_cruise).transform("sum") >= _MANY_TOWS
    richest = Measure(_count_column(tows), over_next_largest(share, in_cruise), wording.NEXT_RICHEST)
    judge.rows(richest, Limits(20), among_many | (richest.ratio > 100))
    for stage in ("eggs_stage1", "eggs_stage5") if grid is not None else ():
        # A laboratory splits a sample until a few hundred eggs are left, so one count cannot tower over the others.
        counted = tows[stage].where(tows.egg_fraction < 1)
        largest = (tows.eggs_stage1 + tows.eggs_stage5).mask(
            counted == counted.groupby(in_cruise).transform("max")
        )
        ratio = (counted / largest.groupby(in_cruise).transform("max")).clip(lower=1)
        judge.rows(Measure(stage, ratio, wording.NEXT_RICHEST), Limits(4), among_many & matters(1 / ratio))


def _doubt_copied_counts(judge: Judge, cruise: list[str], place: str) -> None:
    tows = judge.table
    count = (
        (tows.eggs_stage1 + tows.eggs_stage5)
        .fillna(tows.eggs_stage1_5)
        .fillna(tows.density_per_m2)
        .fillna(tows.dep)
    )
    telling = tows.assign(count=count)[count >= _TELLING_COUNT]
    group = telling.groupby(cruise).ngroup()
    for rows, twin in copied_groups(telling, group, [place, "count", "eggs_stage5"], _FEWEST_COPIED):
        other = join(
            [int(twin.year), *(wording.SHARED[name].format(value=twin[name]) for name in cruise[1:])]
        )
        message = wording.COUNTS_COPIED.format(count=len(rows), year=int(tows.year[rows[0]]), other=other)
        judge.doubt(rows, _count_column(tows.loc[rows]), "copied", message)
