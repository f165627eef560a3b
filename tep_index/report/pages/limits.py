"""The report of `tep limits`."""

import numpy as np
import pandas as pd

from tep_index.advice.limit_methods import METHODS, pairs
from tep_index.advice.limits import LimitPoints
from tep_index.locale import ESTIMATE, Text, join
from tep_index.report import plots
from tep_index.report.drawing import BLUE, COLOURS, GREY, ORANGE, by_year, legend_below
from tep_index.report.labels import LIMIT_NAMES
from tep_index.report.page import Column, Page
from tep_index.report.pages.production import production

_UNITS = {
    "tep": Text("eggs"),
    "tep_trillions": Text("trillion eggs"),
    "ssb_june_t": Text("tonnes of SSB in June"),
    "ssb_january_t": Text("tonnes of SSB in January"),
}


def build(page: Page, result: LimitPoints) -> None:
    page.title = page("Candidate limit reference points")
    biomass = result.series.biomass.dropna()
    scale = 1e12 if biomass.max() >= 1e12 else 1.0
    unit = page.say(_UNITS.get(result.column, result.column[:40])) + " (10¹²)" * (scale > 1)
    biomass, limits = biomass / scale, result.limits.assign(value=result.limits.value / scale)
    found, last = limits.dropna(subset="value"), biomass.iloc[-1]
    span = page(
        "{a} to {b}", a=page.cell(found.value.min(), ESTIMATE), b=page.cell(found.value.max(), ESTIMATE)
    )
    page.cards(
        (page("Value in {year}", year=biomass.index[-1]), page.cell(last, ESTIMATE), unit),
        (
            page("Candidates above it"),
            f"{(found.value > last).sum()} / {len(found)}",
            span,
        ),
    )
    page.notes(result)

    page.heading("The candidates")
    caption = page("The series and each candidate limit.")
    with page.figure("limits", 4, caption) as axes:
        every = biomass.reindex(range(biomass.index[0], biomass.index[-1] + 1))
        axes.plot(every.index, every, "-o", color="#444", ms=3)
        for i, row in found.iterrows():
            axes.axhline(
                row.value,
                color=COLOURS[i % len(COLOURS)],
                ls=["-", "--", "-."][i % 3],
                lw=1.1,
                label=page.say(LIMIT_NAMES[row.method]),
            )
        axes.set_yscale("log" if biomass.min() > 0 else "linear")
        by_year(axes, unit)
        legend_below(axes, 3)
    page.table(
        limits.drop(columns=["lower", "upper"], errors="ignore"),
        {
            "method": Column("Method", LIMIT_NAMES),
            "value": Column("Limit", ESTIMATE),
            "last_over_limit": Column("Last value / limit", ".2f"),
            "basis": Column("Basis"),
        },
        page("Candidate limits, in {unit}.", unit=unit),
    )

    if result.models:
        production(page, result, unit, scale)
    if result.predator_growth is not None and result.predator_series is not None:
        _predator(page, result.predator_growth, result.predator_series, unit, scale)
    _sensitivity(page, result, limits, unit, scale)
    _recruitment(page, result, unit, scale)


def _predator(page: Page, growth: pd.DataFrame, series: pd.DataFrame, unit: str, scale: float) -> None:
    page.heading("The predator's needs")
    caption = page(
        "Left: the predator's index (dots), and what the model foresaw from the years before. Right: the "
        "predator's yearly growth at its own limit and with no catch, with its 95% interval. The limit of the prey "
        "is where that growth is zero."
    )
    with page.figure("predator", 2.8, caption, 1, 2) as (left, right):
        plots.points(left, series, "year", "index", GREY)
        left.semilogy(series.year, series.foreseen, color=BLUE)
        by_year(left, page("Index of the predator"))
        plots.ribbon(right, growth.assign(prey=growth.prey / scale), "prey", "growth")
        plots.level(right, 0)
        right.set(xscale="log", xlabel=page("Prey ({unit})", unit=unit), ylabel=page("Growth (share a year)"))


def _sensitivity(page: Page, result: LimitPoints, limits: pd.DataFrame, unit: str, scale: float) -> None:
    page.heading("Sensitivity")
    found, biomass = limits.dropna(subset="value"), result.series.biomass
    caption = page(
        "Each limit (diamond) when one year, or the first or last quarter of the series, is "
        "left out, and under other thresholds. limit_sensitivity.csv names each variant.",
    )
    if len(unvaried := found.method[found.years_min.isna()]):
        names = join(LIMIT_NAMES[name] for name in unvaried)
        caption += " " + page("No year was left out for these, which take long to fit: {names}.", names=names)
    with page.figure("limit_sensitivity", 3.2, caption) as axes:
        variants, row = result.limit_sensitivity, dict(zip(limits.method, limits.index, strict=True))
        kinds = {
            "years": (-0.2, BLUE, page("other years")),
            "threshold": (0.2, ORANGE, page("other thresholds")),
        }
        for kind, (shift, colour, label) in kinds.items():
            part = variants[variants.varied == kind]
            axes.plot(
                part.value / scale, part.method.map(row) + shift, "o", color=colour, alpha=0.6, label=label
            )
        axes.plot(found.value, found.index, "kD", ms=5)
        axes.set_yticks(limits.index, [page.say(LIMIT_NAMES[name]) for name in limits.method])
        axes.set(xlabel=unit, ylim=(len(limits) - 0.5, -0.5), xscale="log" if biomass.min() > 0 else "linear")
        legend_below(axes)


def _recruitment(page: Page, result: LimitPoints, unit: str, scale: float) -> None:
    paired = pairs(result.series, result.settings.limits)
    if len(paired):
        caption = page(
            "Recruits against their parents, with the fitted curves and their limits.",
        )
        with page.figure("recruitment", 3, caption) as axes:
            axes.plot(paired.biomass / scale, paired.recruits, "o", color="#444", label=page("years"))
            x = np.linspace(0, paired.biomass.max(), 200)
            for i, (name, (method, _)) in enumerate(METHODS.items()):
                if (limit := method(result.series, result.settings.limits)).curve is not None:
                    axes.plot(x / scale, limit.curve(x), color=COLOURS[i], label=page.say(LIMIT_NAMES[name]))
                    axes.axvline(limit.value / scale, color=COLOURS[i], ls="--", lw=0.8)
            axes.set(xlabel=unit, ylabel=page("Recruits (unit of their column)"))
            legend_below(axes)
