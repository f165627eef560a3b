"""Tows of doubtful volume or depth: the rules that the cruise check and the sensitivity runs share."""

import numpy as np
import pandas as pd

from tep_index.settings.cruise import Check

_MIN_TOWS = 5  # for a station's own mean and sd of depth


def flow_m3_s(tows: pd.DataFrame) -> pd.Series:
    return tows.volume_m3 / tows.duration_s.where(tows.duration_s > 0)


def low_volume(tows: pd.DataFrame, limits: Check) -> pd.Series:
    """Too little water, or a long tow with little flow."""
    clogged = (tows.duration_s > limits.long_tow_s) & (flow_m3_s(tows) < limits.flow_m3_s[0])
    return (tows.volume_m3 < limits.min_volume_m3) | clogged


def target_depth_m(tows: pd.DataFrame, grid: pd.DataFrame, limits: Check) -> pd.Series:
    bottom = tows.bottom_depth_m.fillna(tows.station.map(grid.bottom_depth_m))
    return np.minimum(bottom - limits.off_bottom_m, limits.target_depth_m)


def odd_depth(tows: pd.DataFrame, grid: pd.DataFrame, limits: Check, archive: pd.DataFrame) -> pd.Series:
    """Far from the target and, where the ``archive`` shows the station's usual depth, far from that too."""
    usual = archive[archive.year >= (limits.depth_first_year or 0)].groupby("station").tow_depth_m
    usual = usual.agg(["mean", "std", "count"]).reindex(tows.station).set_axis(tows.index)
    like_usual = (tows.tow_depth_m - usual["mean"]).abs() <= limits.depth_sd * usual["std"]
    off_target = (tows.tow_depth_m - target_depth_m(tows, grid, limits)).abs() >= limits.depth_gap_m
    return off_target & ~(like_usual & (usual["count"] >= _MIN_TOWS))
