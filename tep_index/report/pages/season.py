"""The spawning season in the index report: survey dates, GSI curves and bias indicators."""

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection

from gsi_model import gsi_curve
from tep_index.index.results import IndexResult
from tep_index.report.drawing import BLUE, GREY, ORANGE, RED, SKY, bars, by_year, legend_below, tiling
from tep_index.report.labels import INDICATORS
from tep_index.report.page import Page

_FIRST_DAY, _DAYS = 120, 150


def timing(page: Page, result: IndexResult) -> None:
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
        by_year(axes, page("Day of the year"))
        legend_below(axes)


def curves(page: Page, result: IndexResult, seasons: pd.DataFrame, name: str) -> None:
    """A panel for each year, all on one set of axes, which draws much faster than one each."""
    fit, years = result.estimate.season.fit, seasons.year.to_numpy()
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
        "year's curve (dashed if it is the population's) and the median survey day (vertical "
        "line). Later samples are fitted but not shown.",
    )
    with page.figure(name, 0.7 + (row[-1] + 1) * min(5.4 / across, 2.4), caption) as axes:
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
            for year, value in zip(flagged.year, flagged.value, strict=True) if len(flagged) <= 8 else ():
                axes.annotate(
                    year, (year, value), (3, 3), textcoords="offset points", fontsize=6.5, color=RED
                )
            by_year(axes, unit, page.say(INDICATORS[name]))
