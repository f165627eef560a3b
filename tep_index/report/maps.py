"""Maps of DEP at the stations, over the coastline."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D
from scipy.spatial import KDTree

from tep_index.records.coastline import land_within
from tep_index.report.drawing import GREY, tiling
from tep_index.report.page import Page

DEP_COLOURS = "viridis_r"
_MAPS_A_FIGURE = 15  # which fill a page, three across
_DECADES = 4
_MOST_CV = 2


def dep_scale(dep: pd.Series) -> LogNorm:
    """Whole powers of ten, up to the highest value. The maps of a report share one."""
    positive = dep[np.isfinite(dep.astype(float)) & (dep > 0)]
    top = 10 ** np.ceil(np.log10(positive.quantile(0.9995))) if len(positive) else 1
    return LogNorm(top / 10**_DECADES, top, clip=True)


def dep_colours(scale: LogNorm) -> ScalarMappable:
    return ScalarMappable(scale, DEP_COLOURS)


class Frame:
    """The surroundings of the stations, in degrees of latitude east and north of the lower left corner."""

    def __init__(self, grid: pd.DataFrame) -> None:
        self._meridian = grid.longitude.iloc[0]
        east, north = self._unwrapped(grid.longitude), grid.latitude.to_numpy()
        self._squeeze = max(np.cos(np.radians(north.mean())), 0.05)
        margin = max(0.1 * max(np.ptp(east) * self._squeeze, np.ptp(north)), 0.02)
        pad = np.array([margin / self._squeeze, margin])
        self.corner = np.array([east.min(), north.min()]) - pad
        self.far_corner = np.array([east.max(), north.max()]) + pad
        self.size = (self.far_corner - self.corner) * [self._squeeze, 1]

    def _unwrapped(self, longitude: pd.Series) -> np.ndarray:
        return (np.asarray(longitude, float) - self._meridian + 180) % 360 - 180 + self._meridian

    def xy(self, places: pd.DataFrame) -> np.ndarray:
        degrees = np.column_stack([self._unwrapped(places.longitude), places.latitude])
        return (degrees - self.corner) * [self._squeeze, 1]

    def extent(self, across_degrees: pd.Series, up_degrees: pd.Series) -> np.ndarray:
        return np.column_stack([across_degrees * self._squeeze, up_degrees])

    def shores(self, detail: int) -> list[np.ndarray]:
        """The outline of each piece of land, true to the frame's height divided by ``detail``."""
        outlines = shapely.get_exterior_ring(land_within(*self.corner, *self.far_corner))
        simple = shapely.simplify(outlines, self.size[1] / detail)
        return [(shapely.get_coordinates(ring) - self.corner) * [self._squeeze, 1] for ring in simple]

    def draw_land(self, axes: Axes, offsets: np.ndarray, detail: int) -> None:
        rings = self.shores(detail)
        sea = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * self.size
        axes.add_collection(
            PolyCollection([sea + at for at in offsets], facecolor="#f3f8fb", edgecolor="#bbb", lw=0.4)
        )
        shapes = [ring + at for at in offsets for ring in rings]
        axes.add_collection(
            PolyCollection(shapes, facecolor="#dedad0", edgecolor="#999", linewidth=0.3, zorder=1.5)
        )
        axes.set_aspect("equal")

    def draw_whole(self, page: Page, axes: Axes, detail: int = 1000) -> None:
        """One large map, with degrees on its axes."""
        self.draw_land(axes, np.zeros((1, 2)), detail)
        axes.set(
            xlim=(0, self.size[0]), ylim=(0, self.size[1]), xlabel="Longitude (°)", ylabel="Latitude (°)"
        )
        for i, (axis, scale) in enumerate([(axes.xaxis, self._squeeze), (axes.yaxis, 1)]):
            low, high = self.corner[i], self.far_corner[i]
            ticks = [t for t in axis.get_major_locator().tick_values(low, high) if low <= t <= high]
            axis.set_ticks(
                (np.array(ticks) - low) * scale,
                [page.cell((t + 180) % 360 - 180, "g").replace("-", "−") for t in ticks],
            )


def draw_dep(
    page: Page, axes: Axes, xy: np.ndarray, dep: pd.Series, filled: pd.Series, size: float, scale: LogNorm
) -> None:
    """Observed tows are circles, or crosses if they had no egg; filled stations are triangles."""
    empty = (dep == 0) & ~filled
    axes.scatter(xy[empty, 0], xy[empty, 1], s=size / 3, marker="x", color=GREY, linewidths=0.5)
    for which, marker, edge in ((~filled & ~empty, "o", "none"), (filled, "^", "#d5001c")):
        dots = axes.scatter(
            xy[which, 0],
            xy[which, 1],
            s=size,
            c=dep[which].clip(lower=scale.vmin),
            marker=marker,
            norm=scale,
            cmap=DEP_COLOURS,
            edgecolors=edge,
            linewidths=np.sqrt(size) / 8,
            zorder=3,
        )
    label = page("DEP (eggs/m²/day)")
    axes.figure.colorbar(
        dots,
        ax=axes,
        label=label,
        shrink=min(1, 2.6 / axes.figure.bbox.height * axes.figure.dpi),
        extend="both",
    )
    keys = [
        ("o", "none", page("observed")),
        ("x", GREY, page("observed, no egg")),
    ]
    if filled.any():
        keys.append(("^", "#d5001c", page("filled by the model")))
    handles = [
        Line2D([], [], marker=m, ms=6, ls="", mfc="#21918c", mec=edge, label=text) for m, edge, text in keys
    ]
    axes.figure.legend(
        handles=axes.get_legend_handles_labels()[0] + handles, loc="outside lower center", ncols=5
    )


def name_stations(axes: Axes, frame: Frame, grid: pd.DataFrame) -> None:
    if len(grid) > 150:  # the names would hide the map
        return
    for name, at in zip(grid.index, frame.xy(grid), strict=True):
        axes.annotate(
            name[:12], at, (0, 5), textcoords="offset points", ha="center", fontsize=5.5, in_layout=False
        )


def in_parts(years: pd.Series) -> list[np.ndarray]:
    """The years of each of several figures, which share them evenly."""
    every = years.unique()
    return np.array_split(every, int(np.ceil(len(every) / _MAPS_A_FIGURE)))


def small_maps(
    page: Page,
    stations: pd.DataFrame,
    grid: pd.DataFrame,
    name: str,
    caption: str,
    draw: Callable[[Axes, np.ndarray, float], None],
) -> None:
    """A small map for each year, all on one set of axes, which draws much faster than one each.

    ``draw`` is given the axes, the place of each row of ``stations``, and the size of a dot.
    """
    frame, years = Frame(grid), stations.year.unique()
    across, row, column = tiling(len(years), most_across=3)
    step = frame.size * 1.04
    offsets = np.column_stack([column, -row]) * step
    height = np.clip(5.6 * (row[-1] + 1) * step[1] / (across * step[0]), 2, 7.4) + 0.4
    with page.figure(name, height, caption) as axes:
        frame.draw_land(axes, offsets, 120)
        xy = frame.xy(stations) + offsets[np.searchsorted(years, stations.year)]
        draw(axes, xy, 300 / across**2)
        for year, at in zip(years, offsets, strict=True):
            axes.text(*(at + frame.size * 0.97), year, ha="right", va="top", fontsize=8, in_layout=False)
        axes.set(xlim=(-0.01, across * step[0]), ylim=(-row[-1] * step[1] - 0.01, step[1]))
        axes.set_axis_off()


def yearly_maps(page: Page, stations: pd.DataFrame, grid: pd.DataFrame, name: str, scale: LogNorm) -> None:
    def draw(axes: Axes, xy: np.ndarray, size: float) -> None:
        draw_dep(page, axes, xy, stations.dep, stations.source == "filled", size, scale)

    years = stations.year.unique()
    caption = page(
        "Daily egg production at each station, {first}–{last}.",
        first=years[0],
        last=years[-1],
    )
    small_maps(page, stations, grid, name, caption, draw)


def field_maps(
    page: Page, field: pd.DataFrame, tows: pd.DataFrame, cruise: object, name: str, scale: LogNorm
) -> None:
    """The predicted DEP and its CV side by side. ``field`` has their values at many places, and perhaps ``far``."""
    frame = Frame(field)
    xy = frame.xy(field)
    # Each pixel takes the value of the nearest place, unless that is farther than places are from each other.
    places = KDTree(xy)
    spacing = (
        np.quantile(places.query(xy, min(4, len(xy)))[0].reshape(len(xy), -1)[:, -1], 0.7)
        or frame.size.max() / 20
    )
    across, up = (np.linspace(0, side, int(260 * side / frame.size.max()) + 2) for side in frame.size)
    distance, nearest = places.query(np.stack(np.meshgrid(across, up), -1))
    most_cv = min(np.nan_to_num(field.dep_cv.max(), nan=1), _MOST_CV)
    layers = {
        page("DEP (eggs/m²/day)"): (field.dep.clip(lower=scale.vmin), scale, DEP_COLOURS, "both"),
        page("CV"): (
            field.dep_cv,
            Normalize(0, most_cv),
            "YlOrBr",
            "max" if most_cv == _MOST_CV else "neither",
        ),
    }
    caption = page(
        "Daily egg production in {cruise} as the surface predicts it, and its coefficient of variation "
        "(CV), which is large wherever eggs are scarce. Dots are tows.",
        cruise=cruise,
    )
    if "far" in field and field.far.any():
        caption += " " + page("Crosses mark the cells that are far from them.")
    with page.figure(
        name, np.clip(2.75 * frame.size[1] / frame.size[0], 1.2, 5) + 1.1, caption, 1, 2, sharey=True
    ) as grid:
        for axes, (label, (values, norm, colours, arrows)) in zip(grid, layers.items(), strict=True):
            frame.draw_whole(page, axes, 400)
            pixels = np.ma.masked_where(distance > 0.72 * spacing, values.to_numpy()[nearest])
            image = axes.imshow(
                pixels,
                colours,
                norm,
                origin="lower",
                extent=(0, frame.size[0], 0, frame.size[1]),
                interpolation="none",
                zorder=1.2,
            )
            axes.figure.colorbar(image, ax=axes, label=label, location="bottom", shrink=0.8, extend=arrows)
            axes.plot(*frame.xy(tows).T, ".", color="k", ms=1.5)
        if "far" in field:
            far = xy[field.far.to_numpy()]
            grid[1].plot(*far[:: len(far) // 1500 + 1].T, "x", color="#00a0c6", ms=2, mew=0.4)
        grid[1].set_ylabel("")
