"""A season of several cruises in the report: its curve, its parts, and a map of each period."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.dates import DateFormatter, MonthLocator
from matplotlib.lines import Line2D

from tep_index.index.results import CellIndex
from tep_index.locale import ESTIMATE
from tep_index.report import maps
from tep_index.report.drawing import BLUE, GREY, SKY, legend_below, panels
from tep_index.report.page import YEAR, Column, Page

_STYLES: dict[str, dict[str, Any]] = {
    "empty": {"facecolor": "#ffffff", "edgecolor": "#d8d8d8", "linewidth": 0.2},
    "filled": {"edgecolor": "#ffffff", "linewidth": 0.7},
    "sampled": {"edgecolor": "none"},
}


def season_curve(page: Page, result: CellIndex, year: int) -> None:
    assert result.season is not None
    season, daily = (table[table.year == year] for table in (result.season, result.daily_production))
    caption = page(
        "The season of {year}. The area of the bars is the year's production. The line joins the periods, "
        "with their 95% intervals, and gives the gaps their height.",
        year=year,
    )
    with page.figure(f"season_{year}", 3, caption) as axes:
        for label, part, style in (
            (page("periods"), season[season.period.notna()], {"color": SKY}),
            (page("gaps"), season[season.period.isna()], {"color": "#e4e4e4", "hatch": "///"}),
        ):
            if len(part):
                heights = part.daily_production / 1e12
                axes.bar(
                    part.start, heights, part.days, align="edge", edgecolor="w", lw=0.4, label=label, **style
                )
        middles = daily.start + pd.to_timedelta(daily.days / 2, "D")
        ends = [season.start.min(), *middles, season.end.max() + pd.Timedelta(days=1)]
        axes.plot(ends, np.pad(daily.daily_production / 1e12, 1), "-o", color=BLUE, markevery=slice(1, -1))
        axes.vlines(
            middles, daily.daily_production_lower / 1e12, daily.daily_production_upper / 1e12, BLUE, lw=1
        )
        if "daily_production_calibrated" in daily and "n_sampled_cells" in daily:
            later = middles + pd.Timedelta(days=2)
            axes.plot(
                later, daily.daily_production_calibrated / 1e12, "x", color="k", label=page("by the surface")
            )
        for middle, period in zip(middles, daily.period, strict=True):
            axes.annotate(period, (middle, 1), xycoords=("data", "axes fraction"), ha="center", color=GREY)
        axes.xaxis.set_major_locator(MonthLocator())
        axes.xaxis.set_major_formatter(DateFormatter("%Y-%m-%d"))
        axes.set(ylabel=page("Trillion eggs a day"), ylim=(0, 2.2 * daily.daily_production.max() / 1e12 or 1))
        legend_below(axes)


def parts(page: Page, tep: pd.DataFrame) -> None:
    """Where each year's total comes from, and the other estimates of it."""
    columns = {
        "year": YEAR,
        "tep": Column("TEP (trillions)", ESTIMATE),
        "tep_cv": Column("CV", ".2f"),
        "tep_cv_group": Column("The working group's CV", ".2f"),
        "share_tows": Column("From tows", ".0%"),
        "share_fills": Column("From filled cells", ".0%"),
        "share_gaps": Column("From gaps", ".0%"),
        "tep_rectangles": Column("By rectangles", ESTIMATE, like="tep"),
        "tep_calibrated": Column("By the surface", ESTIMATE, like="tep"),
        "tep_plain": Column("Plain total", ESTIMATE, like="tep"),
        "ssb_t": Column("Spawning biomass (t)", ESTIMATE),
        "ssb_t_cv": Column("Its CV", ".2f"),
    }
    in_trillions = tep.assign(
        **(tep.filter(regex="^tep(_lower|_upper|_rectangles|_calibrated|_plain)?$") / 1e12)
    )
    caption = page("The year's production and its parts.")
    if "tep_cv_group" in tep:
        caption += " " + page(
            "The working group's CV rests on the few repeated tows, and leaves the gaps out."
        )
    page.table(
        in_trillions,
        {name: column for name, column in columns.items() if name in tep},
        caption,
        name="season_parts",
    )


def period_maps(page: Page, result: CellIndex, year: int) -> None:
    """Of rectangles or stations, each of which is sampled, filled or empty."""
    cells = result.cells[result.cells.year == year]
    frame, cruises = maps.Frame(cells), list(cells.groupby("period" if "period" in cells else "year"))
    across = min(3, len(cruises))
    down = -(-len(cruises) // across)
    caption = page(
        "Daily egg production (DEP) in each period of {year}. Filled cells are drawn smaller.", year=year
    )
    height = down * np.clip(5.6 / across * frame.size[1] / frame.size[0], 1, 4) + 0.7
    scale = maps.dep_scale(cells.dep)
    with page.figure(f"periods_{year}", height, caption, down, across, squeeze=False) as grid:
        for axes, (period, own) in zip(panels(grid, len(cruises)), cruises, strict=True):
            frame.draw_land(axes, np.zeros((1, 2)), 300)
            axes.set(xlim=(0, frame.size[0]), ylim=(0, frame.size[1]))
            axes.set_title(page("Period {n}", n=period) if "period" in cells else str(year))
            axes.set_axis_off()
            for source, style in _STYLES.items():
                shown = own[own.source == source]
                shapes = PolyCollection(
                    _corners(shown, frame), norm=scale, cmap=maps.DEP_COLOURS, zorder=1.2, **style
                )
                if source != "empty":
                    shapes.set_array(shown.dep.clip(lower=scale.vmin))
                axes.add_collection(shapes)
        figure = grid[0, 0].figure
        figure.colorbar(
            maps.dep_colours(scale),
            ax=grid,
            label=page("DEP (eggs/m²/day)"),
            shrink=min(1, 2.5 / height),
            extend="both",
        )
        names = {"sampled": page("sampled"), "filled": page("filled"), "empty": page("empty: counted as 0")}
        marks: dict[str, dict[str, Any]] = {
            "sampled": {"ms": 8, "color": "#21918c"},
            "filled": {"ms": 4, "color": "#21918c"},
            "empty": {"ms": 8, "mfc": "w", "mec": "#bbbbbb"},
        }
        keys = [
            Line2D([], [], marker="s", ls="", label=names[each], **marks[each])
            for each in names
            if each in set(cells.source)
        ]
        figure.legend(handles=keys, loc="outside lower center", ncols=3)


def _corners(cells: pd.DataFrame, frame: maps.Frame) -> list[np.ndarray]:
    """A station is drawn as a small square."""
    if "west" in cells:
        half = frame.extent(((cells.east - cells.west) % 360) / 2, (cells.north - cells.south) / 2)
    else:
        half = np.full((len(cells), 2), frame.size.max() / 55)
    return list(frame.xy(cells)[:, None] + half[:, None] * [[-1, -1], [1, -1], [1, 1], [-1, 1]])
