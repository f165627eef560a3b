"""The report of `tep plan`, and its list of stations to take to sea."""

import numpy as np
import pandas as pd
from matplotlib.dates import DateFormatter

from tep_index.locale import Text
from tep_index.plan.compute import CruisePlan
from tep_index.plan.days import best_days
from tep_index.report import maps
from tep_index.report.drawing import BLUE, GREY, ORANGE, SKY, legend_below
from tep_index.report.html import from_template
from tep_index.report.labels import OPTIONS
from tep_index.report.page import Column, Page

_ROWS_IN_A_COLUMN = 36


def build(page: Page, result: CruisePlan) -> None:
    page.title = page("Plan of the cruise of {year}", year=result.year)
    page.notes(result)
    page.heading("Stations")
    page.link("station_list.html", page("The list to take to sea"))
    _map(page, result)
    columns = {
        "n_dropped": Column("Stations dropped from the end", "d"),
        "rmse_pct": Column("Usual change in the index (%)", ".1f"),
        "largest_pct": Column("Largest (%)", ".1f"),
        "n_years": Column("Years replayed", "d"),
    }
    caption = page(
        "What dropping the last stations did to past years, each ordered from the years before it and then "
        "filled by the model. The usual change is the root mean square."
    )
    page.table(result.dropped_stations, columns, caption)
    columns = {
        "rank": Column("Rank", "d"),
        "station": Column("Station"),
        "usual_share_pct": Column("Usual share of the eggs (%)", ".1f"),
        "highest_share_pct": Column("Highest (%)", ".1f"),
    }
    page.table(result.station_priority, columns, page("The stations in order."), folded=True)
    if result.survey_days is not None:
        page.heading("Dates")
        _days(page, result.survey_days)
    if result.gains is not None:
        page.heading("More effort")
        named = result.gains.assign(
            words=[page.say(OPTIONS[row.option].format(n=row.added)) for row in result.gains.itertuples()]
        )
        columns = {
            "words": Column("Option"),
            "cv": Column("CV", ".3f"),
            "change_pct": Column("Change (%)", "+.1f"),
        }
        caption = page(
            "The CV of the published index in a usual recent year, under each option alone. These come from "
            "the model of the index's errors; they were not tried at sea."
        )
        page.table(named, columns, caption)


def _map(page: Page, result: CruisePlan) -> None:
    priority, frame = result.station_priority, maps.Frame(result.grid)
    from_end = len(priority) - priority["rank"]
    bounds = [count for count in sorted(set(result.settings.plan.dropped)) if count < len(priority)][-3:]
    groups = np.searchsorted(bounds, from_end, side="right")
    labels = [page("among the last {n}", n=count) for count in bounds] + [page("to tow first")]
    colours = [*["#e8e8e8", "#bfe0f5", SKY][: len(bounds)], ORANGE]
    with page.figure("station_priority", 5, page("Each station's rank: 1 matters most.")) as axes:
        frame.draw_whole(page, axes)
        xy = frame.xy(priority)
        for group in reversed(range(len(labels))):
            axes.scatter(
                *xy[groups == group].T, s=130, color=colours[group], label=labels[group], zorder=3, lw=0
            )
        if len(made := result.grid.drop(priority.station)):
            axes.plot(*frame.xy(made).T, "x", color=GREY, label=page("towed"))
        for rank, at in zip(priority["rank"], xy, strict=True):
            axes.text(*at, rank, ha="center", va="center", fontsize=6.5, zorder=4, in_layout=False)
        legend_below(axes, 5)


def _days(page: Page, days: pd.DataFrame) -> None:
    best = best_days(days)
    caption = page(
        "What each median survey day would have meant in the recent seasons. Left: how uncertain the share of "
        "the eggs spawned that day is. Right: how often the survey would have been flagged as early or late. "
        "The band marks the best days."
    )
    with page.figure("survey_days", 2.8, caption, 1, 2) as (left, right):
        left.plot(
            days.date,
            100 * days.spread_between_years,
            color=ORANGE,
            label=page("spread between years"),
        )
        if days.error_of_own_curve.notna().any():
            left.plot(
                days.date,
                100 * days.error_of_own_curve,
                color=BLUE,
                label=page("error of a year's own curve"),
            )
        left.set(ylabel=page("Standard deviation (%)"), ylim=(0, 80))
        right.plot(days.date, 100 * days.chance_of_timing_flag, color="k")
        right.set(ylabel=page("Chance of a flag (%)"), ylim=(-2, 102))
        for axes in (left, right):
            axes.axvspan(
                best.date.min() - pd.Timedelta(hours=12),
                best.date.max() + pd.Timedelta(hours=12),
                color=SKY,
                alpha=0.3,
                lw=0,
            )
            axes.set_xticks(days.date[::10])
            axes.xaxis.set_major_formatter(DateFormatter("%m-%d"))
            axes.set_xlabel(page("Median survey day (month-day)"))
        legend_below(left)


def _degrees_and_minutes(page: Page, degrees: float, sides: tuple[Text, Text]) -> str:
    whole, tenths = divmod(round(abs(degrees) * 600), 600)
    return f"{whole}° {page.cell(tenths / 10, '04.1f')}′ {page.say(sides[bool(degrees < 0)])}"


def other_pages(result: CruisePlan) -> dict[str, bytes]:
    """The list fits one printed page, for up to about 70 stations."""
    page, priority = Page(result.settings.language, result.settings.simulated), result.station_priority
    costs = {len(priority) - row.n_dropped + 1: row for row in result.dropped_stations.itertuples()}
    rows = []
    for station in priority.itertuples():
        if cost := costs.get(station.rank):
            rows.append(
                [
                    page(
                        "Without the {n} below, the index usually moves by {pct:.1f}%.",
                        n=cost.n_dropped,
                        pct=cost.rmse_pct,
                    )
                ]
            )
        latitude = _degrees_and_minutes(page, station.latitude, (Text("N"), Text("S")))
        longitude = _degrees_and_minutes(page, (station.longitude + 180) % 360 - 180, (Text("E"), Text("W")))
        rows.append(
            [
                station.rank,
                station.station,
                latitude,
                longitude,
                page.cell(station.bottom_depth_m, ".0f"),
                "☐",
            ]
        )
    half = max(-(-len(rows) // 2), min(len(rows), _ROWS_IN_A_COLUMN))
    text = from_template(
        "station_list.html",
        page=page,
        title=page("Stations of {year}, the most important first", year=result.year),
        banner=page("SIMULATED DATA: these are not the results of a real survey.") if page.simulated else "",
        heads=[page("Rank"), page("Station"), "Latitude", "Longitude", page("Depth (m)"), ""],
        columns=[part for part in (rows[:half], rows[half:]) if part],
    )
    return {"station_list.html": text}
