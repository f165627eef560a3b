"""How far each doubtful value could move a result: by what would change if it were usual."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gsi_model import GsiModel
from tep_index.index.checks import wording
from tep_index.index.checks.season import change_under
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.season.curves import Season
from tep_index.index.total import YearTotal
from tep_index.records.doubts import Doubt

_MOST_FISH = 0.5  # of a year's: without more than this, the others cannot say what its curve would be


def _concern(doubt: Doubt, change: float) -> Concern:
    return Concern(f"doubtful_{doubt.table}", wording.DOUBTFUL.format(doubt=doubt.line), change, doubt=doubt)


def about_tows_and_cells(
    doubts: list[Doubt], cruises: list[MappedCruise], stands_for_days: np.ndarray
) -> Iterator[Concern]:
    """A doubt about tows that these cruises do not use changes nothing."""
    for doubt in doubts:
        if doubt.table == "cells":
            yield _concern(doubt, np.nan)
        elif doubt.table == "tows":
            yield _concern(doubt, np.array([_change_in(each, doubt) for each in cruises]) @ stands_for_days)


def _change_in(mapped: MappedCruise, doubt: Doubt) -> float:
    tows = mapped.cruise.tows
    is_doubted, eggs = tows.index.isin(doubt.records), tows.dep.to_numpy() * mapped.tow_area_m2
    if not is_doubted.any():
        return 0.0
    return (
        mapped.production.eggs.value * eggs[is_doubted].sum() / (eggs.sum() or np.nan) * (doubt.to_usual - 1)
    )


def curves_without_doubted_fish(doubts: list[Doubt], season: Season) -> pd.DataFrame | None:
    """One refit serves all years. There is none if the curves rest on no such fish, or if it fails."""
    doubted = [record for doubt in doubts if doubt.table == "fish" for record in doubt.records]
    if season.fit is None or not (is_doubted := season.fit.fish.index.isin(doubted)).any():
        return None
    try:
        refit = GsiModel(season.settings.fish.autocorrelated).fit(season.fit.fish[~is_doubted])
    except ValueError:
        return None
    return refit.curves if refit.converged else None


def about_fish_and_curves(
    doubts: list[Doubt], total: YearTotal, season: Season | None, refitted: pd.DataFrame | None
) -> Iterator[Concern]:
    """The doubts are those of the total's year. Its doubts about fish share their joint effect."""
    about_fish = [doubt for doubt in doubts if doubt.table == "fish"]
    for doubt in about_fish:
        share = len(doubt.records) / sum(len(each.records) for each in about_fish)
        yield _concern(doubt, share * _change_without(about_fish, total, season, refitted))
    for doubt in doubts:
        if doubt.table == "curves" and season is None:
            yield _concern(doubt, 0.0)
        elif doubt.table == "curves" and season is not None:
            curve, others = season.curves.loc[total.year].copy(), season.own_curves.drop(total.year)
            for name in {"xmid", "scal"} & {doubt.column} or ("xmid", "scal"):
                curve[name] = others[name].median()
            yield _concern(doubt, change_under(total, season, curve.xmid, curve.scal)[0])


def _change_without(
    doubts: list[Doubt], total: YearTotal, season: Season | None, refitted: pd.DataFrame | None
) -> float:
    if season is None or season.fit is None or season.curves.source[total.year] == "supplied":
        return 0.0
    doubted = [record for doubt in doubts for record in doubt.records]
    used = season.fit.fish.index[season.fit.fish.year == total.year]
    if len(doubted) > _MOST_FISH * len(used.union(doubted)):
        return np.nan
    if not used.isin(doubted).any():
        return 0.0
    if refitted is None:
        return np.nan
    return change_under(total, season, refitted.xmid[total.year], refitted.scal[total.year])[0]
