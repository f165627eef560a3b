"""The volume that a net filtered, against the duration of its tow and the other tows of its gear."""

import numpy as np
import pandas as pd

from tep_index.cruise import wording
from tep_index.cruise.checks.rule import Archive, TowRule
from tep_index.locale import Text
from tep_index.records.plausible import wording as basis
from tep_index.records.plausible.judge import Limits, Measure, beyond, over_median
from tep_index.settings.cruise import Check

_NET_M3 = 2.0, 3000.0  # a small net hauled upright, and a large one towed for an hour


def flow_m3_s(tows: pd.DataFrame) -> pd.Series:
    """The volume over the duration."""
    return tows.volume_m3 / tows.duration_s.where(tows.duration_s > 0)


def is_low(tows: pd.DataFrame, limits: Check) -> pd.Series:
    """Whether each tow has too little water, or is long with little flow (2024/037, section 2.3.1.1)."""
    clogged = (tows.duration_s > limits.long_tow_s) & (flow_m3_s(tows) < limits.flow_m3_s[0])
    return (tows.volume_m3 < limits.min_volume_m3) | clogged


def rules(tows: pd.DataFrame, limits: Check) -> list[TowRule]:
    """A low volume, and one that does not fit its duration."""
    low = tows.volume_m3.between(0, limits.min_volume_m3, "neither")
    odd_flow = (tows.flow > 0) & ~tows.flow.between(*limits.flow_m3_s)
    return [
        TowRule("volume_low", "warning", "volume_m3", wording.VOLUME_LOW, low, limits.min_volume_m3),
        TowRule("volume_duration", "warning", "volume_m3", wording.VOLUME_DURATION, odd_flow),
    ]


def _measure(ratio: pd.Series, against: Text, units: bool = True) -> Measure:
    return Measure("volume_m3", ratio, against, basis.FOR_M3 if units else None, egg_power=-1)


def _is_blamed(volume: pd.Series, flow: pd.Series) -> pd.Series:
    """A wrong duration changes no result, so the volume is blamed only where it too is on the side of the flow."""
    return np.log(volume) / np.log(flow) > 0.5


def judge_cruises(archive: Archive) -> None:
    """Doubt a cruise whose volumes are unlike its gear's, beyond any net, or wrong for their durations."""
    judge, cruise = archive.judge, archive.cruise
    for tows in archive.gears:
        volumes = _measure(tows.volume_m3, basis.OTHER_CRUISES)
        judge.groups(volumes, cruise, Limits(3, sure=20), check="volume_by_cruise")
        too_much = _measure(beyond(tows.volume_m3, *_NET_M3), basis.ANY_NET, units=False)
        judge.groups(too_much, cruise, Limits(1, sure=5), among_groups=False)
        flow = over_median(flow_m3_s(tows))
        blamed = _is_blamed(over_median(tows.volume_m3), flow).groupby(archive.in_cruise).transform("mean")
        for_duration = _measure(flow.where(blamed > 0.5), basis.FOR_THE_DURATION, units=False)
        judge.groups(for_duration, cruise, Limits(1.8), among_groups=False)


def judge_tows(archive: Archive) -> None:
    """Doubt a volume that is wrong for its duration or its cruise, if its eggs matter."""
    tows, alike = archive.tows, [*archive.in_cruise, archive.tows.gear]
    volume, flow = over_median(tows.volume_m3, alike), over_median(flow_m3_s(tows), alike)
    for_duration = _measure(flow.where(_is_blamed(volume, flow)), basis.FOR_THE_DURATION)
    archive.judge.rows(for_duration, Limits(2, sure=200), archive.matters(flow))
    archive.judge.tried("volume_for_duration", tows.volume_m3.notna(), flow.notna())
    # Without a duration: a deeper tow takes longer.
    for_depth = over_median(tows.volume_m3 / tows.tow_depth_m, alike)
    untimed = _measure(volume.where(flow.isna() & _is_blamed(for_depth, volume)), basis.USUAL_IN_CRUISE)
    archive.judge.rows(untimed, Limits(3, sure=200), archive.matters(volume))
