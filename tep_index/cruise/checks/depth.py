"""The depth of a tow, against the bottom, the depth aimed at and the station's past."""

import numpy as np
import pandas as pd

from tep_index.cruise import wording
from tep_index.cruise.checks.rule import Archive, TowRule
from tep_index.records.plausible import wording as basis
from tep_index.records.plausible.judge import Limits, Measure, over_median
from tep_index.settings.cruise import Check

_MIN_TOWS = 5  # for a station's own mean and sd of depth
_FEWEST_YEARS = 3  # for an archive to show what is usual


def bottom_m(tows: pd.DataFrame, grid: pd.DataFrame) -> pd.Series:
    return tows.bottom_depth_m.fillna(tows.station.map(grid.bottom_depth_m))


def target_m(tows: pd.DataFrame, grid: pd.DataFrame, limits: Check) -> pd.Series:
    return np.minimum(bottom_m(tows, grid) - limits.off_bottom_m, limits.target_depth_m)


def is_odd(tows: pd.DataFrame, grid: pd.DataFrame, limits: Check, archive: pd.DataFrame) -> pd.Series:
    """Far from the target and, where the ``archive`` shows the station's usual depth, far from that too."""
    usual = archive[archive.year >= (limits.depth_first_year or 0)].groupby("station").tow_depth_m
    usual = usual.agg(["mean", "std", "count"]).reindex(tows.station).set_axis(tows.index)
    like_usual = (tows.tow_depth_m - usual["mean"]).abs() <= limits.depth_sd * usual["std"]
    off_target = (tows.tow_depth_m - target_m(tows, grid, limits)).abs() >= limits.depth_gap_m
    return off_target & ~(like_usual & (usual["count"] >= _MIN_TOWS))


def rules(tows: pd.DataFrame, limits: Check, odd: pd.Series) -> list[TowRule]:
    # The grid's depth is a median over years, so only the tow's own sounding can show an error.
    sounded = tows.bottom_depth_m.notna()
    below_bottom_m = tows.tow_depth_m - tows.bottom
    surely = sounded & (below_bottom_m > limits.bottom_margin_m)
    perhaps = ~surely & (below_bottom_m > np.where(sounded, 0, limits.depth_gap_m))
    too_deep = TowRule("depth_below_bottom", "error", "tow_depth_m", wording.DEPTH_BELOW_BOTTOM, surely)
    return [
        too_deep._replace(to_usual=(tows.target / tows.tow_depth_m).clip(lower=0)),
        too_deep._replace(severity="warning", broken=perhaps),
        TowRule(
            "depth_unusual", "warning", "tow_depth_m", wording.DEPTH_UNUSUAL, odd & (tows.tow_depth_m > 0)
        ),
    ]


def haul_rules(hauls: pd.DataFrame, limits: Check) -> list[TowRule]:
    too_deep = hauls.tow_depth_m > hauls.bottom + limits.bottom_margin_m
    return [TowRule("depth_below_bottom", "warning", "tow_depth_m", wording.DEPTH_BELOW_BOTTOM, too_deep)]


def _against_the_usual(archive: Archive) -> Measure:
    tows = archive.tows
    if archive.grid is None:
        ratio, against = over_median(tows.tow_depth_m, [tows.gear]), basis.OTHER_CRUISES
    else:
        ratio, against = over_median(tows.tow_depth_m, [tows.station]), basis.AT_THE_STATION
    return Measure("tow_depth_m", ratio, against, basis.FOR_M, egg_power=1)


def judge_cruises(archive: Archive, limits: Check) -> None:
    tows, grid = archive.tows, archive.grid
    most = Limits(1.7, sure=20) if grid is None else Limits(1.4, sure=8)
    archive.judge.groups(_against_the_usual(archive), archive.cruise, most)
    if grid is not None and tows.year.nunique() < _FEWEST_YEARS:
        aimed_m = target_m(tows.assign(bottom_depth_m=np.nan), grid, limits)
        aim = Measure("tow_depth_m", tows.tow_depth_m / aimed_m, basis.AIMED_AT, basis.FOR_M, egg_power=1)
        archive.judge.groups(aim, archive.cruise, Limits(1.5), among_groups=False)


def judge_tows(archive: Archive) -> None:
    depth = _against_the_usual(archive)
    matters = archive.matters(1 / depth.ratio)
    if archive.grid is not None:
        archive.judge.rows(depth, Limits(1.7, sure=50), matters)
    else:  # a haul in shallow water is rightly short
        archive.judge.rows(depth, Limits(2.5), matters & ((depth.ratio > 1) | (depth.ratio < 0.02)))
