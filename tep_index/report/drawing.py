"""The look that all figures share."""

import io
import warnings
import zlib
from functools import partial
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import (
    FuncFormatter,
    LogFormatter,
    LogLocator,
    MaxNLocator,
    NullFormatter,
    ScalarFormatter,
)
from numpy.typing import ArrayLike

from tep_index.locale import Language, number

WIDTH_IN = 6.5  # the text width of a letter page
# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PINK, SKY, GREY = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
    "#777777",
)
_LETTERS_ACROSS = 100  # of a legend in its usual font
_QUICK_PNG = {"compress_level": 2, "compress_type": zlib.Z_RLE}
COLOURS = [BLUE, ORANGE, GREEN, RED, PINK, SKY, "#000000", GREY]
STYLE = {
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "svg.hashsalt": "tep-index",
    "text.parse_math": False,  # users' names stay text
    "text.usetex": False,
}


def set_ticks(figure: Figure, language: Language) -> None:
    """With numbers written as the language writes them."""

    def tick(form: str, value: float, _: int) -> str:
        return number(round(value, 10) + 0.0, form, language).replace("-", "−")

    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(axis.get_major_formatter(), ScalarFormatter | LogFormatter):
            could_be_years = np.abs(axis.get_view_interval()).max() < 1e4
            axis.set_major_formatter(FuncFormatter(partial(tick, ".6g" if could_be_years else ",.10g")))
            axis.set_minor_formatter(NullFormatter())
        if axis.get_scale() == "log" and np.ptp(np.log10(axis.get_view_interval())) < 2.5:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def finished(figure: Figure, language: Language, with_png: bool = True) -> tuple[bytes, bytes]:
    """The figure as SVG and as PNG at 300 dpi."""
    set_ticks(figure, language)
    svg, png = io.BytesIO(), io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)  # or each save would first draw the figure once more
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
        if with_png:
            figure.savefig(png, format="png", dpi=300, metadata={"Software": None}, pil_kwargs=_QUICK_PNG)
    return svg.getvalue(), png.getvalue()


def by_year(axes: Axes, ylabel: str = "", title: str = "") -> None:
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.set(ylabel=ylabel, title=title)


def band(axes: Axes, table: pd.DataFrame, name: str, unit: float = 1.0, colour: str = BLUE) -> None:
    """A yearly column, with the interval in its ``_lower`` and ``_upper`` columns."""
    lower, upper = (table[f"{name}_{end}"] / unit for end in ("lower", "upper"))
    axes.fill_between(table.year, lower, upper, color=colour, alpha=0.18, linewidth=0)
    axes.plot(table.year, table[name] / unit, color=colour)


def bars(axes: Axes, years: ArrayLike, low: ArrayLike, high: ArrayLike, width: float, **style: Any) -> None:
    """A bar for each year. They are one collection, which draws much faster than those of ``axes.bar``."""
    years, low, high = (np.asarray(values, float) for values in (years, low, high))
    left, right = years - width / 2, years + width / 2
    corners = np.array([[left, low], [right, low], [right, high], [left, high]]).transpose(2, 0, 1)
    axes.add_collection(PolyCollection(list(corners), linewidth=0, **style))
    axes.autoscale_view()


def signed_bars(axes: Axes, years: pd.Series, values: pd.Series, colour: str = BLUE) -> None:
    """A bar for each year, above or below a line at zero."""
    axes.bar(years.to_numpy(float), values.to_numpy(float), color=colour)
    axes.axhline(0, color="k", lw=0.5)


def tiling(n: int, most_across: int = 6) -> tuple[int, np.ndarray, np.ndarray]:
    """For ``n`` small panels: how many go across, and the row and column of each."""
    across = min(most_across, int(np.ceil(np.sqrt(n))))
    row, column = np.divmod(np.arange(n), across)
    return across, row, column


def panels(axes: Axes | np.ndarray, n: int) -> list[Axes]:
    """The first ``n`` of a grid of axes; the others are hidden."""
    every = list(np.array(axes).ravel())
    for spare in every[n:]:
        spare.set_visible(False)
    return every[:n]


def legend_below(axes: Axes, columns: int = 4) -> None:
    handles, labels = axes.get_legend_handles_labels()
    is_long = columns * max(map(len, labels), default=0) > _LETTERS_ACROSS
    axes.figure.legend(
        handles, labels, loc="outside lower center", ncols=columns, fontsize=6.5 if is_long else None
    )
