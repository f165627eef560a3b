"""The scans of a cast: which of them are the downcast in water, and their mean temperature."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

KEPT, FLAGGED, IMPOSSIBLE, DECK, SOAK, UPCAST = FATES = (
    "kept",
    "flagged",
    "impossible",
    "deck",
    "soak",
    "upcast",
)
_POSSIBLE_C = -2.5, 40.0
_POSSIBLE_M = -20.0, 11_000.0
_SPIKE_C, _SPIKE_M = 6.0, 10.0  # a scan this far beyond both of its neighbours; 6 °C is Argo's limit
_SPLASH_M = 0.5  # any shallower, and the sensor may be in the air
_AIR_GAP_C = 2.0
_SOAK_RETURN_M = 5.0  # after its soak, an instrument is raised to within this of the surface
_SURFACE_LAYER_M = 10.0
_YO_YO_M, _YO_YO_DIVES = 8.0, 4


@dataclass(frozen=True)
class Scans:
    """All the scans of a file in order, with NaN where the file marks a value as bad."""

    depth_m: np.ndarray
    temperature_c: np.ndarray
    saltiness: np.ndarray | None = None  # conductivity or salinity, in any unit: next to 0 in the air
    said_upcast: bool = False
    said_towed: bool = False


@dataclass(frozen=True)
class Profile:
    """``fate`` says of each scan whether it is kept, or why not. A file with no downcast keeps its upcast."""

    depth_m: np.ndarray
    temperature_c: np.ndarray
    fate: np.ndarray
    is_upcast: bool
    is_towed: bool

    def bin_means(self, layer_m: int) -> pd.Series:
        """The mean of each 1 m bin down to ``layer_m`` that has a kept scan.

        A bin that an impossible value left empty, between two good ones, takes their mean.
        """

        def bins_of(fate: str) -> tuple[np.ndarray, np.ndarray]:
            inside = (self.fate == fate) & (self.depth_m >= 0) & (self.depth_m <= layer_m)
            return inside, np.minimum(self.depth_m[inside].astype(int), layer_m - 1)

        kept, bins = bins_of(KEPT)
        means = pd.Series(self.temperature_c[kept]).groupby(bins).mean()
        for emptied in set(bins_of(IMPOSSIBLE)[1]) - set(bins):
            if emptied - 1 in bins and emptied + 1 in bins:
                means.loc[emptied] = (means[emptied - 1] + means[emptied + 1]) / 2
        return means.sort_index()

    def at_depth(self, depth_m: float) -> float:
        """Between the 1 m bins on either side; NaN if that depth is over a metre beyond the kept scans."""
        kept = self.fate == KEPT
        scans = pd.DataFrame({"depth_m": self.depth_m[kept], "temperature_c": self.temperature_c[kept]})
        bins = scans.groupby(scans.depth_m.round().to_numpy()).mean()
        if bins.empty or not bins.depth_m.min() - 1 <= depth_m <= bins.depth_m.max() + 1:
            return np.nan
        return float(np.interp(depth_m, bins.depth_m, bins.temperature_c))

    def down_to(self, depth_m: float) -> "Profile":
        shallow = ~(self.depth_m > depth_m)
        return replace(
            self,
            depth_m=self.depth_m[shallow],
            temperature_c=self.temperature_c[shallow],
            fate=self.fate[shallow],
        )


def profile_of(scans: Scans) -> Profile:
    """Each step takes the scans that are still kept, and leaves out some of them."""
    depth, temperature = scans.depth_m, scans.temperature_c
    fate = np.where(np.isnan(depth + temperature), FLAGGED, KEPT).astype(object)

    def leave_out(why: str, rule: Callable[[np.ndarray], np.ndarray]) -> None:
        kept = np.flatnonzero(fate == KEPT)
        if len(kept):
            fate[kept[rule(kept)]] = why

    leave_out(
        IMPOSSIBLE, lambda at: _outside(temperature[at], _POSSIBLE_C) | _outside(depth[at], _POSSIBLE_M)
    )
    leave_out(DECK, lambda at: depth[at] < 0)
    if (saltiness := scans.saltiness) is not None:
        leave_out(DECK, lambda at: _dry(saltiness[at], depth[at]))
    leave_out(IMPOSSIBLE, lambda at: _depth_spikes(depth[at]))
    is_towed = scans.said_towed or _count_dives(depth[fate == KEPT]) >= _YO_YO_DIVES
    is_upcast = scans.said_upcast or _only_rises(depth[fate == KEPT])
    if not is_upcast and not is_towed:
        leave_out(UPCAST, lambda at: np.arange(len(at)) > depth[at].argmax())
        leave_out(SOAK, lambda at: np.arange(len(at)) < _end_of_soak(depth[at]))
    leave_out(DECK, lambda at: _splashing(depth[at], temperature[at]))
    if not is_upcast and not is_towed:
        leave_out(SOAK, lambda at: _waiting(depth[at]))
    leave_out(IMPOSSIBLE, lambda at: _spikes(temperature[at], _SPIKE_C))
    return Profile(depth, temperature, fate, is_upcast, is_towed)


def _outside(values: np.ndarray, limits: tuple[float, float]) -> np.ndarray:
    return (values < limits[0]) | (values > limits[1])


def _spikes(values: np.ndarray, size: float) -> np.ndarray:
    before, after = np.append(values[:1], values[:-1]), np.append(values[1:], values[-1:])
    return (values > np.maximum(before, after) + size) | (values < np.minimum(before, after) - size)


def _depth_spikes(depth: np.ndarray) -> np.ndarray:
    """The bottom of a coarse cast also stands out from its neighbours, but nothing after it goes deeper than they."""
    deepest_later = np.append(np.maximum.accumulate(depth[::-1])[::-1][1:], 0)
    return _spikes(depth, _SPIKE_M) & (deepest_later > np.append(depth[1:], np.inf) + 1)


def _dry(saltiness: np.ndarray, depth: np.ndarray) -> np.ndarray:
    """Near the surface, and with a twentieth of the conductivity of the water below."""
    below = saltiness[(depth > 2) & ~np.isnan(saltiness)]
    return (depth <= 2) & (saltiness < (np.median(below) / 20 if len(below) else 0))


def _splashing(depth: np.ndarray, temperature: np.ndarray) -> np.ndarray:
    """At the very surface, and either staying there or unlike the water just below."""
    shallow = depth < _SPLASH_M
    if shallow.all() or not shallow.any():
        return shallow
    just_below = ~shallow & (depth <= depth[~shallow].min() + 0.5)
    stays = shallow.sum() > 2 * just_below.sum()
    return shallow & (stays | (np.abs(temperature - np.median(temperature[just_below])) > _AIR_GAP_C))


def _only_rises(depth: np.ndarray) -> bool:
    """It starts near its greatest depth, and ends well above."""
    return len(depth) > 1 and depth[0] > 0.8 * depth.max() and depth[-1] < 0.5 * depth[0]


def _count_dives(depth: np.ndarray) -> int:
    """From near the surface. Going up and down at depth leaves the downcast as it was."""
    dives, turn, sinking = 0, depth[0] if len(depth) else 0.0, False
    for now in depth.tolist():
        if abs(now - turn) > _YO_YO_M and (now > turn) != sinking:
            sinking = not sinking
            dives += sinking and turn <= _SURFACE_LAYER_M
        turn = max(turn, now) if sinking else min(turn, now)
    return dives


def _end_of_soak(depth: np.ndarray) -> int:
    """The top of the last rise that came at least halfway back to the surface; a swell does not."""
    deepest_yet = np.maximum.accumulate(depth)
    raised = np.flatnonzero(
        (deepest_yet - depth >= 1) & (depth <= deepest_yet / 2) & (depth <= _SOAK_RETURN_M)
    )
    if not len(raised):
        return 0
    last_rise = raised[deepest_yet[raised] == deepest_yet[raised[-1]]]
    return int(last_rise[depth[last_rise] == depth[last_rise].min()][-1])


def _waiting(depth: np.ndarray) -> np.ndarray:
    """In a 1 m bin with five times the usual number of scans the instrument waited: only its last scans count."""
    bins = pd.Series(depth.astype(int))
    counts = bins.value_counts()
    usual = int(counts.median())
    from_last = bins.groupby(bins).cumcount(ascending=False)
    return ((bins.map(counts) > 5 * usual) & (from_last >= usual)).to_numpy()
