"""A cruise's volumes and depths against the archive, in the cruise report and on the technicians' page."""

import pandas as pd
from matplotlib.axes import Axes

from tep_index.report import plots
from tep_index.report.drawing import BLUE, GREY, ORANGE, by_year, legend_below
from tep_index.report.page import Page

_MOST_STATIONS_NAMED = 80


def _cruise_and_odd_ones(
    page: Page, axes: Axes, tows: pd.DataFrame, year: int, x: str, y: str, odd: str
) -> None:
    new = tows[tows.year == year]
    if len(earlier := tows[(tows.year != year) & tows[odd]]):
        plots.points(axes, earlier, x, y, ORANGE, page("unusual, in other years"))
    plots.points(axes, new[~new[odd]], x, y, BLUE, str(year))
    plots.marked(axes, new[new[odd]], x, y, "station", page("unusual in {year}", year=year))
    legend_below(axes)


def volumes(page: Page, tows: pd.DataFrame, year: int) -> None:
    timed = tows.assign(minutes=tows.duration_s / 60).dropna(subset=["duration_s", "volume_m3"])
    if timed.empty:
        return
    caption = page(
        "The volume that each tow filtered, against its duration. The line is fitted to the tows that are not unusual, "
        "and its band should hold 95% of them."
    )
    with page.figure("tow_volumes", 3.2, caption, numbers=tows) as axes:
        if len(others := timed[(timed.year != year) & ~timed.odd_volume]):
            plots.points(axes, others, "minutes", "volume_m3", GREY, page("other years"))
        plots.ribbon(
            axes,
            timed[~timed.odd_volume].drop_duplicates("minutes").sort_values("minutes"),
            "minutes",
            "usual_m3",
            GREY,
        )
        axes.set(xlabel=page("Duration (minutes)"), ylabel=page("Volume (m³)"))
        _cruise_and_odd_ones(page, axes, timed, year, "minutes", "volume_m3", "odd_volume")


def depths(page: Page, tows: pd.DataFrame, year: int, stations: pd.Index) -> None:
    """By year, and by station if the survey has ``stations``."""
    tows = tows.dropna(subset="tow_depth_m")
    if tows.empty:
        return
    caption = page("The depths of the tows. Boxes hold half of them, and lines 95%.")
    if len(stations):
        caption += " " + page(
            "A depth is unusual if it is far from both the depth aimed at and the station's usual one."
        )
    rows = 2 if len(stations) else 1
    with page.figure("tow_depths", 0.4 + 2.3 * rows, caption, rows, squeeze=False, numbers=tows) as grid:
        of_years = grid[-1, 0]
        plots.boxes(of_years, plots.box_table(tows.tow_depth_m, tows.year), "year", GREY)
        plots.points(of_years, tows[tows.odd_depth], "year", "tow_depth_m", ORANGE)
        by_year(of_years, page("Depth (m)"))
        if len(stations):
            axes = grid[0, 0]
            placed = tows.assign(place=stations.get_indexer(tows.station)).query("place >= 0")
            if len(placed):
                plots.boxes(axes, plots.box_table(placed.tow_depth_m, placed.place), "place", GREY)
            step = len(stations) // _MOST_STATIONS_NAMED + 1
            axes.set_xticks(
                range(0, len(stations), step), stations.str[:10][::step], rotation=90, fontsize=5.5
            )
            axes.set(xlim=(-1, len(stations)), xlabel=page("Station"), ylabel=page("Depth (m)"))
            _cruise_and_odd_ones(page, axes, placed, year, "place", "tow_depth_m", "odd_depth")
