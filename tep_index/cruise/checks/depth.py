"""The depth of a tow, against the bottom, the depth aimed at and the station's past."""

import numpy as np
import pandas as pd

from tep_index.cruise import wording
from tep_index.cruise.checks.rule import Archive, TowRule
from tep_index.records.plausible import wording as basis
from tep_index.records.plausible.judge import Limits, Measure, over_median
from tep_index.settings.cruise import Check

_MIN_TOWS = 5  # for a station's own mean and sd of depth
_SHALLOWEST = 0.02  # of the usual depth: no water is so shallow
_FEWEST_YEARS = 3  # for an archive to show what is usual


def bottom_m(tows: pd.DataFrame, grid: pd.DataFrame) -> pd.Series:
    """The depth of water: the tow's own sounding, or else the station's."""
    return tows.bottom_depth_m.fillna(tows.station.map(grid.bottom_depth_m))


def target_m(tows: pd.DataFrame, grid: pd.DataFrame, limits: Check) -> pd.Series:
    """The depth aimed at: that of the protocol, or a few metres off the bottom (2024/037, section 2.3.1.2)."""
    return np.minimum(bottom_m(tows, grid) - limits.off_bottom_m, limits.target_depth_m)


def is_odd(tows: pd.DataFrame, grid: pd.DataFrame, limits: Check, archive: pd.DataFrame) -> pd.Series:
    """Whether each tow is far from its target and, where the ``archive`` shows its station's usual depth, from that."""
    usual = archive[archive.year >= (limits.depth_first_year or 0)].groupby("station").tow_depth_m
    usual = usual.agg(["mean", "std", "count"]).reindex(tows.station).set_axis(tows.index)
    like_usual = (tows.tow_depth_m - usual["mean"]).abs() <= limits.depth_sd * usual["std"]
    off_target = (tows.tow_depth_m - target_m(tows, grid, limits)).abs() >= limits.depth_gap_m
    return off_target & ~(like_usual & (usual["count"] >= _MIN_TOWS))


def rules(tows: pd.DataFrame, limits: Check, odd: pd.Series) -> list[TowRule]:
    """A tow below the bottom, and one whose depth is ``odd``."""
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
    """A haul below its own sounding."""
    too_deep = hauls.tow_depth_m > hauls.bottom + limits.bottom_margin_m
    return [TowRule("depth_below_bottom", "warning", "tow_depth_m", wording.DEPTH_BELOW_BOTTOM, too_deep)]


def _against_the_usual(archive: Archive) -> Measure:
    tows, regularity = archive.tows, archive.regularity
    ratio = over_median(tows.tow_depth_m, [tows[regularity.same_depth]])
    return Measure("tow_depth_m", ratio, regularity.same_depth_words, basis.FOR_M, egg_power=1)


def judge_cruises(archive: Archive) -> None:
    """Doubt a cruise whose depths are unlike the other cruises', or, in a short archive, the depths aimed at."""
    tows = archive.tows
    depths = _against_the_usual(archive)
    archive.judge.groups(depths, archive.cruise, archive.regularity.cruise_depth, check="depth_by_cruise")
    if tows.year.nunique() < _FEWEST_YEARS:
        ratio = tows.tow_depth_m / archive.aimed_m
        aim = Measure("tow_depth_m", ratio, basis.AIMED_AT, basis.FOR_M, egg_power=1)
        archive.judge.groups(aim, archive.cruise, Limits(1.5), among_groups=False)


def judge_tows(archive: Archive) -> None:
    """Doubt a tow whose depth is unusual, if its eggs matter to its cruise."""
    depth = _against_the_usual(archive)
    matters = archive.matters(1 / depth.ratio)
    if archive.regularity.can_be_shallow:
        matters &= (depth.ratio > 1) | (depth.ratio < _SHALLOWEST)
    archive.judge.rows(depth, archive.regularity.tow_depth, matters)
