"""In the report of `tep diagnose`: the figures by which the season and the two models are judged."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm

from tep_index.cruise.dep import incubation_hours
from tep_index.index.diagnostics.diagnose import Diagnosis
from tep_index.locale import Text
from tep_index.report import maps, plots
from tep_index.report.drawing import BLUE, GREY, ORANGE, PINK, by_year, legend_below
from tep_index.report.page import Page

_PARTS = {"presence": Text("presence of eggs"), "positive": Text("number of eggs")}


def _years_and_flags(
    page: Page, axes: Axes, table: pd.DataFrame, x: str, y: str, flag: str, excluded: list[int]
) -> None:
    """With the limits as dashed lines."""
    table = table.dropna(subset=[x, y]).sort_values(x)
    axes.plot(table[x], table[[f"{y}_lower", f"{y}_upper"]], "--", color=GREY, lw=0.8)
    plots.points(axes, table, x, y)
    is_excluded = table.year.isin(excluded)
    plots.marked(axes, table[is_excluded], x, y, "year", page("excluded"), "k")
    plots.marked(axes, table[table[flag] & ~is_excluded], x, y, "year", page("outside the limits"))


def season_checks(page: Page, result: Diagnosis) -> None:
    table, excluded = result.season_evidence, result.years.year[result.years.status == "excluded"].tolist()
    if table.stage6_day.notna().any():
        caption = page(
            "The day on which spawning (stage 6) fish were commonest, against the peak of each year's curve. The two "
            "agree on the solid line, and a year outside the dashed limits may be biased."
        )
        with page.figure("stage6", 3.2, caption) as axes:
            axes.plot(table.xmid, table.xmid, color="k", lw=0.7)
            axes.set(
                xlabel=page("Peak of the curve (day of the year)"), ylabel=page("Day of the stage 6 fish")
            )
            _years_and_flags(page, axes, table, "xmid", "stage6_day", "stage6_flagged", excluded)
            legend_below(axes)
    if table.larval_share.notna().any():
        caption = page(
            "The share of larvae among larvae and young eggs. Top: its mean over the stations, with one standard "
            "deviation. Bottom: against the share of the season that had passed; the dashed lines are the limits."
        )
        spread = table.assign(
            larval_share_lower=(table.larval_share - table.larval_share_sd).clip(lower=0),
            larval_share_upper=(table.larval_share + table.larval_share_sd).clip(upper=1),
        )
        with page.figure("larvae", 4.8, caption, 2) as (top, bottom):
            plots.ranges(top, spread[spread.is_used], "year", "larval_share", BLUE, page("pass of the index"))
            if len(other := spread[~spread.is_used]):
                plots.ranges(
                    top,
                    other.assign(year=other.year + 0.35),
                    "year",
                    "larval_share",
                    PINK,
                    page("other pass"),
                )
            by_year(top, page("Share of larvae"))
            bottom.set(
                xlabel=page("Share of the eggs spawned before the survey"), ylabel=page("Share of larvae")
            )
            _years_and_flags(
                page,
                bottom,
                table[table.is_used],
                "spawned_before",
                "larval_share",
                "larvae_flagged",
                excluded,
            )
            top.figure.legend(loc="outside lower center", ncols=4)


def truncated_shares(page: Page, result: Diagnosis) -> None:
    cut = result.truncation
    if cut.empty:
        return
    caption = page(
        "The share of the eggs spawned on the survey day, from all the fish and without each year's fish from before "
        "day {day}. The 95% intervals are those of the curve alone.",
        day=result.settings.diagnose.truncation_day,
    )
    with page.figure("truncated", 2.7, caption) as axes:
        plots.ranges(
            axes, cut.assign(year=cut.year - 0.2), "year", "whole_proportion", BLUE, page("all the fish")
        )
        plots.ranges(
            axes,
            cut.assign(year=cut.year + 0.2),
            "year",
            "spawned_proportion",
            ORANGE,
            page("late fish alone"),
        )
        by_year(axes, page("Share spawned that day"))
        legend_below(axes)


def station_dates(page: Page, result: Diagnosis) -> None:
    run = result.sensitivity[result.sensitivity.scenario == "station_dates"].dropna(subset="change_pct")
    if run.empty:
        return
    table = run[["year", "change_pct"]].merge(result.index.spawning[["year", "xmid", "duration_days"]])
    table["days_from_peak"] = table.year.map(result.index.tep.set_index("year").median_day) - table.pop(
        "xmid"
    )
    caption = page(
        "How much TEP changes when each tow is raised by the share spawned on its own day, against the timing of the "
        "cruise and the length of the season."
    )
    with page.figure("station_dates", 2.9, caption, numbers=table) as axes:
        look = {"cmap": "PuOr_r", "norm": CenteredNorm(), "edgecolors": GREY, "linewidths": 0.4}
        dots = axes.scatter(table.days_from_peak, table.duration_days, 40, table.change_pct, **look)
        axes.figure.colorbar(dots, label=page("Change in TEP (%)"))
        axes.set(
            xlabel=page("Days from the peak to the median survey day"),
            ylabel=page("Season (days)"),
        )


def incubation(page: Page, result: Diagnosis) -> None:
    eggs, met_c = result.settings.eggs, result.index.stations.temperature_c.dropna()
    if met_c.empty:
        return
    equations = ["lockwood", "mendiola"] if eggs.incubation in ("lockwood", "mendiola") else [eggs.incubation]
    temperature_c, tables = np.linspace(max(met_c.min(), 1), met_c.max() + 0.5, 50), []
    for name in equations:
        hours = incubation_hours(temperature_c, eggs.model_copy(update={"incubation": name}))
        tables.append(pd.DataFrame({"equation": name, "temperature_c": temperature_c, "incubation_h": hours}))
    table = pd.concat(tables)
    caption = page(
        "The time that an egg spends in stage 1, by each equation. The band holds 95% of the tows."
    )
    with page.figure("incubation", 2.5, caption, numbers=table) as axes:
        axes.axvspan(*met_c.quantile([0.025, 0.975]), color="#eee", lw=0)
        names = {name: name.replace("_", "–").title() for name in equations}
        plots.lines(axes, table, "temperature_c", "incubation_h", "equation", names)
        axes.set(xlabel=page("Temperature (°C)"), ylabel=page("Hours"), ylim=0)
        legend_below(axes)


def spatial_fields(page: Page, result: Diagnosis) -> None:
    grid, fields = result.index.estimate.survey.records.grid, result.fields
    places = fields.join(grid[["longitude", "latitude"]], on="station")

    def draw(values: pd.Series, norm: CenteredNorm, axes: Axes, xy: np.ndarray, size: float) -> None:
        dots = axes.scatter(
            xy[:, 0], xy[:, 1], size, values, cmap="RdBu_r", norm=norm, linewidths=0, zorder=3
        )
        axes.figure.colorbar(dots, ax=axes, shrink=0.5, label=page("Departure from the usual pattern"))

    for part, words in _PARTS.items():
        for number, years in enumerate(maps.in_parts(places.year), 1):
            caption = page(
                "Each year's field in the published spatial model, for the {part}, {first}–{last}. It is on the "
                "model's {scale} scale, and red is more than usual.",
                scale=Text("logit") if part == "presence" else Text("logarithmic"),
                part=words,
                first=years[0],
                last=years[-1],
            )
            shown, norm = places[places.year.isin(years)], CenteredNorm(halfrange=places[part].abs().max())
            name = f"field_{part}" if number == 1 else f"field_{part}_{number}"
            maps.small_maps(page, shown, grid, name, caption, partial(draw, shown[part], norm))
    table = result.field_correlation
    caption = page(
        "The correlation of each field between two places, by their distance. Dashed lines are the ranges."
    )
    with page.figure("field_correlation", 2.3, caption) as axes:
        for (part, words), colour in zip(_PARTS.items(), (BLUE, ORANGE), strict=True):
            axes.plot(table.distance_km, table[part], color=colour, label=page.say(words))
            axes.axvline(table[f"{part}_range_km"].iloc[0], color=colour, ls="--", lw=0.8)
        axes.set(xlabel=page("Distance (km)"), ylabel=page("Correlation"), xlim=0, ylim=0)
        legend_below(axes)


def fitted_and_observed(page: Page, result: Diagnosis) -> None:
    station_index = result.index.estimate
    tows = pd.DataFrame(
        {
            "fitted": station_index.filled.predicted.stack(),
            "observed": station_index.filled.spatial.observed.stack(),
        }
    ).dropna()
    tables, fit = {"dep": tows.reset_index("year")}, station_index.spawning.fit
    if fit is not None:
        tables["gsi"] = (
            fit.fish.groupby(["year", "day", "sample"])
            .agg(fitted=("fitted", "mean"), observed=("gsi", "mean"))
            .reset_index("year")
        )
    numbers = pd.concat(table.assign(quantity=name) for name, table in tables.items())
    caption = page("Each tow's DEP, against that which the spatial model fits.")
    if "gsi" in tables:
        caption = page(
            "Left: {left} Right: The mean GSI of each sample, against that which its curve fits.",
            left=caption,
        )
    with page.figure("fitted", 2.9, caption, 1, len(tables), squeeze=False, numbers=numbers) as grid:
        plots.against_fitted(grid[0, 0], 1 + tows, "fitted", "observed")
        grid[0, 0].set(
            xscale="log",
            yscale="log",
            xlabel=page("1 + predicted DEP (eggs/m²/day)"),
            ylabel=page("1 + observed DEP"),
        )
        if "gsi" in tables:
            plots.against_fitted(grid[0, 1], tables["gsi"], "fitted", "observed")
            grid[0, 1].set(xlabel=page("Fitted GSI (%)"), ylabel=page("Observed GSI (%)"))


def fish_used(page: Page, result: Diagnosis) -> None:
    selection = result.index.estimate.spawning.selection
    if selection is None or selection.fish.empty:
        return
    fish = selection.fish.assign(
        nafo=selection.fish.nafo.fillna("?"),
        stage=selection.fish.maturity_stage.map("{:.0f}".format).replace("nan", "?"),
    )
    counts = fish.groupby(["year", "nafo", "stage"]).size().reset_index(name="n_fish")
    caption = page("The fish that give the spawning curves, by division and by maturity stage.")
    with page.figure("fish_used", 3.9, caption, 2, sharex=True, numbers=counts) as grid:
        for axes, (by, title) in zip(
            grid, {"nafo": page("Division"), "stage": page("Stage")}.items(), strict=True
        ):
            names = {group: group[:12] for group in sorted(counts[by].unique())}
            plots.stacked_bars(axes, counts, "year", "n_fish", by, names)
            by_year(axes, page("Fish"))
            axes.legend(title=title, loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(names) // 9)
