"""How far each doubtful value could move a result: by what would change if it were usual."""

from collections.abc import Iterator

import numpy as np

from tep_index.index.checks import wording
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise
from tep_index.records.doubts import Doubt


def concern_of(doubt: Doubt, change: float) -> Concern:
    """A doubtful value as a concern, which could move its result by ``change``."""
    return Concern(f"doubtful_{doubt.table}", wording.DOUBTFUL.format(doubt=doubt.line), change, doubt=doubt)


def about_tows_and_cells(
    doubts: list[Doubt], cruises: list[MappedCruise], stands_for_days: np.ndarray
) -> Iterator[Concern]:
    """A concern for each doubt about tows or cells. One about tows that these cruises do not use changes nothing::

    change = Σ over the cruises of days × daily production × the doubted tows' share of it × (to_usual − 1)
    """
    for doubt in doubts:
        if doubt.table == "cells":
            yield concern_of(doubt, np.nan)
        elif doubt.table == "tows":
            yield concern_of(doubt, np.array([_change_in(each, doubt) for each in cruises]) @ stands_for_days)


def _change_in(mapped: MappedCruise, doubt: Doubt) -> float:
    tows = mapped.cruise.tows
    is_doubted, eggs = tows.index.isin(doubt.records), tows.dep.to_numpy() * mapped.tow_area_m2
    if not is_doubted.any():
        return 0.0
    share = eggs[is_doubted].sum() / (eggs.sum() or np.nan)
    return mapped.production.eggs.value * share * (doubt.to_usual - 1)
