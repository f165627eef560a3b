"""The spawning season in the index report: survey dates, GSI curves and bias indicators."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from gsi_model import gsi_curve
from tep_index.index.results import IndexResult
from tep_index.report.drawing import BLUE, GREEN, GREY, ORANGE, RED, SKY, bars, by_year, legend_below, tiling
from tep_index.report.labels import INDICATORS
from tep_index.report.page import Page

_FIRST_DAY, _DAYS = 120, 150
PURPLE = "#7b3294"


def timing(page: Page, result: IndexResult, in_detail: bool) -> None:
    seasons, tep = result.spawning, result.tep
    caption = page(
        "The survey against the spawning season. A year is flagged when its median day is "
        "outside the dark bar. Day 166 is 15 June.",
    )
    with page.figure("timing", 3.2, caption) as axes:
        for first, last, alpha, share in (("day_2_5", "day_97_5", 0.3, 0.95), ("day_15", "day_85", 1, 0.7)):
            label = page("{share:.0%} of the eggs", share=share)
            bars(axes, seasons.year, seasons[first], seasons[last], 0.7, color=SKY, alpha=alpha, label=label)
        days = result.stations.date.dt.day_of_year.groupby(result.stations.year).agg(["min", "max"])
        axes.vlines(days.index, days["min"], days["max"], "k", lw=1)
        off = tep["flags"].str.contains("timing")
        axes.plot(
            tep.year,
            tep.median_day,
            "ko",
            label=page("survey: median day and span"),
        )
        axes.plot(tep.year[off], tep.median_day[off], "D", color=RED, ms=5, label=page("flagged"))
        if in_detail:
            axes.plot(seasons.year, seasons.xmid, color=BLUE, lw=0.9, label=page("peak of the season"))
            later = result.surveys[result.surveys["pass"] > 1].dropna(subset="median_day").astype(float)
            axes.vlines(later.year + 0.2, later.first_day, later.last_day, PURPLE, lw=1)
            axes.plot(
                later.year + 0.2,
                later.median_day,
                "o",
                color=PURPLE,
                label=page("second pass") * bool(len(later)),
            )
        by_year(axes, page("Day of the year"))
        legend_below(axes, 3 if in_detail else 4)


def curves(
    page: Page, result: IndexResult, seasons: pd.DataFrame, name: str, bands: pd.DataFrame | None
) -> None:
    """A panel for each year, all on one set of axes, which draws much faster than one each."""
    fit, years = result.estimate.spawning.fit, seasons.year.to_numpy()
    first_day = _FIRST_DAY + 50 * round((seasons.xmid.median() - 175) / 50)
    samples = pd.DataFrame({"year": [], "day": [], "gsi": []})
    if fit is not None:
        samples = fit.fish.groupby(["year", "day", "sample"]).gsi.mean().reset_index()
    samples = samples[samples.year.isin(years) & samples.day.between(first_day, first_day + _DAYS)]
    top = 10 * np.ceil(np.max([*samples.gsi, *seasons.asym.clip(upper=40), 1]) / 10)
    across, row, column = tiling(len(years))
    x0, y0 = column * _DAYS * 1.08 - first_day, -row * top * 1.15
    caption = page(
        "Gonadosomatic index (GSI) through the season: the mean of each sample (dots), the "
        "year's curve and the median survey day (vertical line). Later samples are fitted but not shown.",
    )
    if (seasons.source == "population").any():
        caption += " " + page("A dashed curve is the average one, for a year with too few fish.")
    numbers = None
    if bands is not None:
        caption += " " + page(
            "Green dots are spawning (stage 6) fish. The red curve is the percentage of the eggs that is spawned each "
            "day, on the same scale. Bands are 95% intervals."
        )
        numbers = samples.assign(kind="sample")
        if fit is not None:
            spawning = fit.fish[fit.fish.maturity_stage == result.settings.indicators.spawning_stage]
            shown = (
                spawning.year.isin(years)
                & spawning.day.between(first_day, first_day + _DAYS)
                & (spawning.gsi <= top)
            )
            numbers = pd.concat(
                [numbers, spawning.loc[shown, ["year", "day", "gsi"]].assign(kind="spawning_fish")]
            )
    with page.figure(name, 0.7 + (row[-1] + 1) * min(5.4 / across, 2.4), caption, numbers=numbers) as axes:
        if bands is not None and numbers is not None:
            shown = bands[bands.year.isin(years) & bands.day.between(first_day, first_day + _DAYS)]
            _bands_and_fish(
                axes, shown, numbers[numbers.kind != "sample"], pd.DataFrame({"x": x0, "y": y0}, years), top
            )
        at = np.searchsorted(years, samples.year)
        axes.plot(samples.day + x0[at], samples.gsi + y0[at], ".", color=GREY, ms=2.5)
        day, survey_day = (
            np.linspace(first_day, first_day + _DAYS, 60),
            result.tep.set_index("year").median_day,
        )
        lines, frames = [], []
        for i, year in enumerate(seasons.itertuples()):
            gsi = np.clip(gsi_curve(day, year.asym, year.xmid, year.scal), 0, top)
            lines.append(np.column_stack([day + x0[i], gsi + y0[i]]))
            frames.append(np.array([[day[0], top], [day[0], 0], [day[-1], 0]]) + [x0[i], y0[i]])
            axes.text(
                day[-1] + x0[i], top + y0[i], year.year, ha="right", va="top", fontsize=7, in_layout=False
            )
        styles = ["--" if source == "population" else "-" for source in seasons.source]
        axes.add_collection(LineCollection(lines, colors=BLUE, linestyles=styles))
        axes.add_collection(LineCollection(frames, colors="k", linewidths=0.5))
        axes.vlines(survey_day.reindex(years) + x0, y0, y0 + top, ORANGE, lw=0.9)
        x_ticks, y_ticks = first_day + np.array([30, 80, 130]), np.array([0, top / 2, top], int)
        axes.set_xticks(np.add.outer(x0[:across], x_ticks).ravel(), np.tile(x_ticks, across), fontsize=6.5)
        axes.set_yticks(
            np.add.outer(y0[::across], y_ticks).ravel(), np.tile(y_ticks, row[-1] + 1), fontsize=6.5
        )
        axes.set(xlim=(-1, across * _DAYS * 1.08), ylim=(y0[-1] - 0.1, top))
        axes.set(
            xlabel=page("Day of the year"),
            ylabel=page("GSI (% of body weight)"),
        )
        axes.spines[:].set_visible(False)


def _bands_and_fish(
    axes: Axes, bands: pd.DataFrame, fish: pd.DataFrame, corners: pd.DataFrame, top: float
) -> None:
    """``corners`` has the origin of each year's panel."""
    at = corners.loc[fish.year]
    axes.plot(
        fish.day + at.x.to_numpy(),
        fish.gsi + at.y.to_numpy(),
        ".",
        color=GREEN,
        ms=1.3,
        mew=0,
        rasterized=True,
    )
    for year, band in bands.groupby("year"):
        day, heights = (
            band.day + corners.x[year],
            band.drop(columns=["year", "day"]).clip(upper=top) + corners.y[year],
        )
        for name, colour in (("gsi", BLUE), ("spawned_pct", RED)):
            axes.fill_between(
                day, heights[f"{name}_lower"], heights[f"{name}_upper"], color=colour, alpha=0.3, lw=0
            )
        axes.plot(day, heights.spawned_pct, color=RED, lw=0.7)


def indicators(page: Page, result: IndexResult) -> None:
    units = {
        "stage6": page("days"),
        "larvae": "proportion",
        "broken_eggs": "proportion",
        "stages_ratio": page("ratio of the indices"),
        "coverage_fish": page("number"),
        "coverage_first_day": page("day of the year"),
    }
    caption = page(
        "Bias indicators (dots) and their limits (dashes); flagged years are red. The stage 6 "
        "limits are 0 ± {z:g} sd over years. The larval limits are ± {z:g} sd around "
        "the share expected from how much of the season had passed. The first sample should "
        "come before the usual peak.",
        z=result.settings.indicators.max_sd,
    )
    with page.figure("indicators", 5.6, caption, 3, 2, sharex=True) as grid:
        for axes, (name, unit) in zip(grid.flat, units.items(), strict=True):
            rule = result.indicators[result.indicators.indicator == name]
            axes.plot(rule.year, rule[["lower", "upper"]], "_", color=GREY, ms=4)
            axes.plot(rule.year, rule.value, "o", color=BLUE, ms=3)
            flagged = rule[rule.flag != ""]
            axes.plot(flagged.year, flagged.value, "D", color=RED)
            if len(flagged) <= 8:
                for year, value in zip(flagged.year, flagged.value, strict=True):
                    axes.annotate(
                        year, (year, value), (3, 3), textcoords="offset points", fontsize=6.5, color=RED
                    )
            by_year(axes, unit, page.say(INDICATORS[name]))
