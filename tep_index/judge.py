"""The one judge, for a year's TEP and for the state of the stock. A concern is decisive if it could move the result::

    by over half of its standard error, into another zone, or by an amount that cannot be bounded

Concerns of one kind add up, so that ten small doubts about the tows count as one large one. Small concerns of different
kinds add up too, unless they measure the same gap.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

_DECISIVE_SHARE_OF_ERROR = 0.5


class Effect(NamedTuple):
    """How far a concern of some kind could move the result. It is NaN if nothing bounds it."""

    kind: str
    pct: float


class Room(NamedTuple):
    """How far the result can fall (a negative number) and rise, in percent, before that is decisive."""

    down_pct: float
    up_pct: float

    def holds(self, effect_pct: float) -> bool:
        return bool(self.down_pct <= effect_pct <= self.up_pct)


class Judgement(NamedTuple):
    """``together_pct`` is what it comes to with the concerns to which it adds, or else its own effect."""

    is_decisive: bool
    together_pct: float


def room_of(cv: float, to_other_zones: Room | None = None) -> Room:
    """For a result with this CV. If its error is not known, any effect is decisive."""
    half_error_pct = 100 * _DECISIVE_SHARE_OF_ERROR * np.nan_to_num(cv)
    down_pct, up_pct = to_other_zones or (-np.inf, np.inf)
    return Room(max(-half_error_pct, down_pct), min(half_error_pct, up_pct))


def judged(effects: Sequence[Effect], room: Room, same_gap: Sequence[Collection[str]]) -> list[Judgement]:
    """The judgement on each effect. ``same_gap`` lists the sets of kinds that measure one gap.

    >>> effects = [Effect("tows", 6), Effect("curve", 6), Effect("area", -2)]
    >>> [each.is_decisive for each in judged(effects, Room(-10, 10), same_gap=[])]
    [True, True, False]
    >>> [each.is_decisive for each in judged(effects, Room(-10, 10), same_gap=[{"tows", "curve"}])]
    [False, False, False]
    """
    of_kind: dict[str, float] = defaultdict(float)
    for effect in effects:
        of_kind[effect.kind] += np.nan_to_num(effect.pct)
    gap_of = {kind: next((min(kinds) for kinds in same_gap if kind in kinds), kind) for kind in of_kind}
    large_gaps = {gap_of[kind] for kind, pct in [*effects, *of_kind.items()] if not room.holds(pct)}

    # Each of the other gaps counts once in each direction, with the largest of its kinds.
    falls: dict[str, float] = defaultdict(float)
    rises: dict[str, float] = defaultdict(float)
    for kind, pct in of_kind.items():
        gap = gap_of[kind]
        if gap not in large_gaps:
            falls[gap], rises[gap] = min(falls[gap], pct), max(rises[gap], pct)

    judgements = []
    for kind, pct in effects:
        together_pct = pct
        if pct * of_kind[kind] > 0 and room.holds(pct):  # it pushes the same way as its kind
            small_ones = rises if pct > 0 else falls
            together_pct = of_kind[kind] if gap_of[kind] in large_gaps else sum(small_ones.values())
        judgements.append(Judgement(not room.holds(together_pct), together_pct))
    return judgements
