"""The few kinds of plot from which the figures are built. Each draws columns of a table on one set of axes."""

from collections.abc import Mapping
from itertools import cycle, product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from tep_index.report.drawing import BLUE, COLOURS, GREY, RED, bars

_DASHES = ["-", "--", ":"]
_MOST_NAMED = 14
_NAME_SIZE = np.array([0.11, 0.065])  # the room that a name takes, as a share of a usual panel
Names = Mapping[Any, str]


def styles(groups: list, ordered: bool = False) -> dict[Any, dict[str, Any]]:
    """A look for each group. Groups in an order, such as ages, go from dark to light."""
    if ordered:
        colours = colormaps["viridis"](np.linspace(0, 0.92, len(groups)))
        return {group: {"color": tuple(colour)} for group, colour in zip(groups, colours, strict=True)}
    looks = [{"color": colour, "ls": dash} for dash in _DASHES for colour in COLOURS]
    return dict(zip(groups, cycle(looks), strict=False))


def lines(
    axes: Axes, table: pd.DataFrame, x: str, y: str, by: str, names: Names, ordered: bool = False, **look: Any
) -> None:
    """A line for each group. ``names`` lists the groups with their words, so that panels share their colours."""
    for group, style in styles(list(names), ordered).items():
        if len(own := table[table[by] == group]):
            axes.plot(own[x], own[y], label=names[group][:72], **{"lw": 1, **style, **look})


def ribbon(axes: Axes, table: pd.DataFrame, x: str, y: str, colour: str = BLUE, label: str = "") -> None:
    """A line with the interval of its ``_lower`` and ``_upper`` columns."""
    axes.fill_between(table[x], table[f"{y}_lower"], table[f"{y}_upper"], color=colour, alpha=0.18, lw=0)
    axes.plot(table[x], table[y], color=colour, label=label)


def ranges(axes: Axes, table: pd.DataFrame, x: str, y: str, colour: str = BLUE, label: str = "") -> None:
    """A dot with the interval of its ``_lower`` and ``_upper`` columns."""
    axes.vlines(table[x], table[f"{y}_lower"], table[f"{y}_upper"], colour, lw=0.8)
    axes.plot(table[x], table[y], "o", color=colour, label=label)


def points(axes: Axes, table: pd.DataFrame, x: str, y: str, colour: str = BLUE, label: str = "") -> None:
    """The more there are, the smaller and fainter they are drawn."""
    many = len(table) > 150
    look: dict[str, Any] = (
        {"ms": 2.2, "alpha": 0.4, "mew": 0, "rasterized": len(table) > 1000} if many else {}
    )
    axes.plot(table[x], table[y], "o", color=colour, label=label, **look)


def marked(
    axes: Axes, table: pd.DataFrame, x: str, y: str, name: str, label: str = "", colour: str = RED
) -> None:
    """Points that stand out. Each has its ``name`` beside it, unless that would cover another's; so draw them last."""
    if table.empty:
        return
    axes.plot(table[x], table[y], "D", color=colour, ms=4, label=label)
    axes.autoscale_view()
    places = (axes.transScale + axes.transLimits).transform(table[[x, y]].to_numpy(float))
    taken = axes.__dict__.setdefault("named_places", [])
    for place, row in zip(places[:_MOST_NAMED], table.to_dict("records"), strict=False):
        for rise, side in product((0, 1, -1), (1, -1)):
            middle = place + _NAME_SIZE * [side / 2, rise]
            if 0.04 < middle[0] < 0.96 and not any(
                (np.abs(middle - other) < _NAME_SIZE).all() for other in taken
            ):
                taken.append(middle)
                axes.annotate(
                    str(row[name])[:12],
                    (row[x], row[y]),
                    (4 * side, 9 * rise),
                    textcoords="offset points",
                    ha="left" if side > 0 else "right",
                    va="center",
                    fontsize=6.5,
                    color=colour,
                    in_layout=False,
                    bbox={"facecolor": "w", "alpha": 0.8, "pad": 0.5, "lw": 0},
                )
                break


def level(axes: Axes, value: float, colour: str = GREY, label: str = "") -> None:
    axes.axhline(value, color=colour, ls="--", lw=0.8, label=label)


def bubbles(axes: Axes, table: pd.DataFrame, x: str, y: str, size: str) -> None:
    """Area and colour both show the size."""
    share = table[size] / table[size].max()
    axes.scatter(table[x], table[y], 110 * share, share, cmap="viridis", alpha=0.75, linewidths=0)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))


def boxes(axes: Axes, table: pd.DataFrame, x: str, colour: str = BLUE, width: float = 0.6) -> None:
    """From the columns ``lower``, ``quartile_1``, ``median``, ``quartile_3`` and ``upper``."""
    at = table[x].to_numpy(float)
    axes.vlines(at, table.lower, table.upper, colour, lw=0.7)
    bars(axes, at, table.quartile_1, table.quartile_3, width, color=colour, alpha=0.45)
    middles = [
        [(place - width / 2, y), (place + width / 2, y)] for place, y in zip(at, table["median"], strict=True)
    ]
    axes.add_collection(LineCollection(middles, colors="k", linewidths=1))


def box_table(values: pd.Series, groups: pd.Series) -> pd.DataFrame:
    """The table of :func:`boxes`, whose whiskers hold 95% of the values."""
    shares = {0.025: "lower", 0.25: "quartile_1", 0.5: "median", 0.75: "quartile_3", 0.975: "upper"}
    return values.groupby(groups).quantile(list(shares)).unstack().rename(columns=shares).reset_index()


def stacked_bars(axes: Axes, table: pd.DataFrame, x: str, y: str, by: str, names: Names) -> None:
    wide = table.pivot_table(y, x, by, "sum").reindex(columns=list(names)).fillna(0)
    tops = wide.cumsum(axis=1)
    for group, style in styles(list(names), ordered=len(names) > len(COLOURS)).items():
        bars(
            axes,
            wide.index,
            tops[group] - wide[group],
            tops[group],
            0.8,
            color=style["color"],
            label=names[group],
        )
    axes.set_ylim(0)


def against_fitted(axes: Axes, table: pd.DataFrame, fitted: str, observed: str) -> None:
    """With the line on which the two would be equal."""
    points(axes, table, fitted, observed)
    ends = [table[fitted].min(), table[fitted].max()]
    axes.plot(ends, ends, color="k", lw=0.7)
