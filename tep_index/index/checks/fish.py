"""How far doubtful fish, or a doubtful supplied curve, could move a year's TEP."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gsi_model import GsiModel
from tep_index.index.checks.season import change_under
from tep_index.index.checks.values import concern_of
from tep_index.index.judge import Concern
from tep_index.index.season.curves import SpawningCurves
from tep_index.index.total import YearTotal
from tep_index.records.doubts import Doubt

_MOST_FISH = 0.5  # of a year's: without more than this, the others cannot say what its curve would be


def curves_without_doubted_fish(doubts: list[Doubt], spawning: SpawningCurves) -> pd.DataFrame | None:
    """The curves of one refit, which serves all years; ``None`` if they rest on no such fish, or if it fails."""
    if spawning.fit is None:
        return None
    doubted = [record for doubt in doubts if doubt.table == "fish" for record in doubt.records]
    is_doubted = spawning.fit.fish.index.isin(doubted)
    if not is_doubted.any():
        return None
    try:
        refit = GsiModel(spawning.settings.fish.autocorrelated).fit(spawning.fit.fish[~is_doubted])
    except ValueError:
        return None
    return refit.curves if refit.converged else None


def about_doubted_fish(
    doubts: list[Doubt], total: YearTotal, spawning: SpawningCurves, refitted: pd.DataFrame | None
) -> Iterator[Concern]:
    """The change in TEP without them. The year's doubts share it, by their numbers of fish."""
    about_fish = [doubt for doubt in doubts if doubt.table == "fish"]
    doubted = [record for doubt in about_fish for record in doubt.records]
    for doubt in about_fish:
        share = len(doubt.records) / len(doubted)
        yield concern_of(doubt, share * _change_without(doubted, total, spawning, refitted))


def _change_without(
    doubted: list[int], total: YearTotal, spawning: SpawningCurves, refitted: pd.DataFrame | None
) -> float:
    if spawning.fit is None or spawning.curves.source[total.year] == "supplied":
        return 0.0
    used = spawning.fit.fish.index[spawning.fit.fish.year == total.year]
    if len(doubted) > _MOST_FISH * len(used.union(doubted)):
        return np.nan
    if not used.isin(doubted).any():
        return 0.0
    if refitted is None:
        return np.nan
    return change_under(total, spawning, refitted.xmid[total.year], refitted.scal[total.year])[0]


def about_doubted_curves(
    doubts: list[Doubt], total: YearTotal, spawning: SpawningCurves
) -> Iterator[Concern]:
    """The change in TEP if the doubted parameter were the median of the other years'."""
    for doubt in doubts:
        if doubt.table != "curves":
            continue
        curve, others = spawning.curves.loc[total.year].copy(), spawning.own_curves.drop(total.year)
        doubted = [doubt.column] if doubt.column in ("xmid", "scal") else ["xmid", "scal"]
        for name in doubted:
            curve[name] = others[name].median()
        yield concern_of(doubt, change_under(total, spawning, curve.xmid, curve.scal)[0])
