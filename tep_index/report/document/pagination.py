"""How large each figure is printed, so that pages of figures are full."""

from collections.abc import Sequence
from typing import NamedTuple

_SMALLEST = 0.78  # of its own size, at which a figure's lettering can still be read
_COST_OF_SHRINKING = 0.3  # beside that of the same share of a page left empty


class Size(NamedTuple):
    """Heights in points."""

    figure: float
    caption: float


def _scale(sizes: Sequence[Size], room_pt: float) -> float:
    """That at which these figures fit one page."""
    return min((room_pt - sum(size.caption for size in sizes)) / sum(size.figure for size in sizes), 1)


def scales(sizes: Sequence[Size], page_pt: float, first_page_pt: float) -> list[float]:
    """The scale of each figure. They keep their order, and share the pages so that the least is left empty.

    >>> [round(each, 2) for each in scales([Size(300, 20), Size(350, 20), Size(500, 20)], 640, 640)]
    [0.92, 0.92, 1]
    """
    # For each number of figures: the least cost, and its scales.
    best: list[tuple[float, list[float]]] = [(0.0, [])]
    for end in range(1, len(sizes) + 1):
        choices = []
        for start in range(end):
            on_page, room_pt = sizes[start:end], page_pt if start else first_page_pt
            scale = _scale(on_page, room_pt)
            if scale >= _SMALLEST or len(on_page) == 1:
                empty = 1 - sum(scale * size.figure + size.caption for size in on_page) / room_pt
                cost = (empty**2 if end < len(sizes) else 0) + _COST_OF_SHRINKING * (1 - scale) ** 2
                choices.append((best[start][0] + cost, best[start][1] + [scale] * len(on_page)))
        best.append(min(choices))
    return best[-1][1]
