"""The report of `tep assess`."""

import numpy as np

from tep_index.advice.names import fit_name
from tep_index.assessment.assess import StockAssessment
from tep_index.assessment.checks import SIZED_AS_CONCERNS, faults_of_the_fit, fit_checks
from tep_index.assessment.names import parameter_name
from tep_index.assessment.wording import METHODS, ZONES
from tep_index.locale import ESTIMATE, Text, join
from tep_index.report.drawing import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    band,
    by_year,
    legend_below,
    signed_bars,
)
from tep_index.report.headlines import sources_of_index, zone_card
from tep_index.report.page import YEAR, YES_NO, Column, Page
from tep_index.report.pages import ages, concerns
from tep_index.report.pages.refits import refits
from tep_index.report.pages.stock_columns import last_year_columns, ssb_column
from tep_index.report.sentences import SSB, Values, extremes, time_in_zone

_POINTS = {
    "f40": Text("F at {spr:.0%} of unfished SSB per recruit"),
    "ssb_f40_t": Text("SSB at that F (t)"),
    "lrp_t": Text("Limit reference point, LRP (t)"),
    "usr_t": Text("Upper stock reference (t)"),
}


def build(page: Page, result: StockAssessment) -> None:
    page.title = page("Stock assessment")
    (column, name), last = ssb_column(result), result.summary.iloc[-1]

    page.cards(
        zone_card(page, last),
        page.estimate_card(f"{page.say(name)} (t)", last, column),
        page.estimate_card(page("SSB / LRP"), last, "ssb_over_lrp"),
        page.estimate_card(page("Fishing mortality, F"), last, "f"),
    )
    checks = fit_checks(result.fit, result.optima, result.methods, page.language)
    is_sized = checks.check.isin(SIZED_AS_CONCERNS)
    concerns.largest(page, result.standing)
    page.points([(message, False) for message in faults_of_the_fit(checks)], name="failed_checks")
    page.notes(result)
    _state(page, result)
    ages.numbers_and_recruits(page, result)
    ages.landings(page, result)
    concerns.every_concern(page, result.standing)
    _methods(page, result)
    page.heading("Fit")
    if result.index_used is not None:
        page.points([(sources_of_index(result.index_used, has_tows=False), None)], name="index_sources")
    page.points((message, True) for message in checks.message[checks.ok])
    page.points((message, None) for message in checks.message[~checks.ok & is_sized])
    _fit(page, result)
    refits(page, result)


def _state(page: Page, result: StockAssessment) -> None:
    page.heading("State of the stock")
    (column, name), summary, points = (
        ssb_column(result),
        result.summary,
        result.reference_points.set_index("name"),
    )
    said = [extremes(SSB, Values(summary, column)), time_in_zone(Values(summary, "zone"), ZONES)]
    page.paragraph(page.say(join(filter(None, said), " ")))
    caption = page(
        "Spawning stock biomass (SSB), fishing mortality of the fully selected ages, and "
        "recruits, with 95% intervals.",
    )
    with page.figure("stock", 6, caption, 3, sharex=True, height_ratios=[1.5, 1, 1]) as (
        ssb,
        fishing,
        recruits,
    ):
        band(ssb, summary, column, 1000)
        ssb.axhline(points.value.lrp_t / 1000, color=RED, label=page("LRP"))
        ssb.axhline(
            points.value.usr_t / 1000,
            color=GREEN,
            ls="--",
            label=page("upper stock reference"),
        )
        ssb.set(yscale="log", ylabel=f"{page.say(name)} (kt, log)")
        ssb.legend()
        band(fishing, summary, "f")
        fishing.axhline(points.value.f40, color=GREY, ls="--", label=f"F{result.settings.reference.spr:.0%}")
        fishing.set(ylim=0, ylabel=page("F (per year)"))
        fishing.legend()
        band(recruits, summary, "recruits_thousands", 1000)
        recruits.set_yscale("log")
        by_year(recruits, page("Recruits (millions, log)"))
    page.table(
        points.loc[list(_POINTS)].reset_index(),
        {
            "name": Column(
                "Point",
                {k: v.format(spr=result.settings.reference.spr) for k, v in _POINTS.items()},
            ),
            "value": Column("Value", ESTIMATE),
            "lower": Column("Lower", ESTIMATE),
            "upper": Column("Upper", ESTIMATE),
        },
        page("Reference points, with 95% intervals."),
        name="reference_points",
    )
    yearly = {k: v for k, v in last_year_columns(result).items() if k not in ("nll", "lrp_t")}
    yearly |= {
        "recruits_thousands": Column("Recruits (thousands)", ESTIMATE),
        "catch_t": Column("Catch (t)", ESTIMATE),
        **{name: yearly[name]._replace(form=ESTIMATE) for name in ("ssb_over_lrp", "f")},
    }
    page.table(
        summary,
        {"year": YEAR, **yearly, "zone": Column("Zone", ZONES)},
        page("The state of the stock in each year."),
        folded=True,
        name="stock_by_year",
    )


def _methods(page: Page, result: StockAssessment) -> None:
    page.heading("The two methods")
    column, name = ssb_column(result)
    caption = page(
        "The same model and data, solved by each method, with 95% intervals and each method's LRP "
        "(dashed). The other results are by {method}.",
        method=fit_name(result.settings.assessment.method),
    )
    with page.figure("methods", 2.9, caption, 1, 2) as (ssb, fishing):
        for method, summary in result.methods[result.methods.converged].groupby("method"):
            colour = ORANGE if method == "ep" else BLUE
            band(ssb, summary, column, 1000, colour)
            band(fishing, summary, "f", colour=colour)
            ssb.axhline(summary.lrp_t.iloc[-1] / 1000, color=colour, ls="--", lw=0.8)
            ssb.plot([], [], color=colour, label=page.say(METHODS[method]))
        for axes, label in ((ssb, f"{page.say(name)} (kt, log)"), (fishing, page("F (per year)"))):
            axes.set_yscale("log")
            by_year(axes, label)
        legend_below(ssb)
    columns = {"method": Column("Method", METHODS), column: last_year_columns(result)[column]}
    columns |= {f"{column}_lower": Column("Lower", ESTIMATE), f"{column}_upper": Column("Upper", ESTIMATE)}
    columns |= {
        "lrp_t": Column("LRP (t)", ESTIMATE),
        "ssb_over_lrp": Column("SSB / LRP", ESTIMATE),
        "zone": Column("Zone", ZONES),
    }
    page.table(result.methods.groupby("method").tail(1), columns, page("The last year by each method."))


def _fit(page: Page, result: StockAssessment) -> None:
    stock, residuals = result.fit.stock, result.residuals
    index = residuals[residuals.series == "index"]
    caption = page(
        "Top: the model (lines) against the index and the bounds of the catch. Bottom: how far each year's "
        "index is from what the earlier years predicted, and the yearly changes in log F in one random "
        "draw from the fit.",
    )
    with page.figure("fit", 4.2, caption, 2, 2, sharex=True) as grid:
        grid[0, 0].semilogy(index.year, np.exp(index.observed), "ko", ms=3)
        grid[0, 0].plot(index.year, np.exp(index.expected), color=BLUE)
        if stock.index_is_biomass:
            by_year(grid[0, 0], page("In its own unit"), page("Index of spawning biomass"))
        else:
            by_year(grid[0, 0], page("Trillion eggs"), page("Egg index"))
        grid[0, 1].fill_between(stock.years, stock.lower_t / 1000, stock.upper_t / 1000, color="#ccc", lw=0)
        grid[0, 1].plot(stock.years, result.summary.catch_t / 1000, color=BLUE)
        by_year(grid[0, 1], "kt", page("Catch and its bounds"))
        for axes, part, title in (
            (grid[1, 0], index, page("Index")),
            (grid[1, 1], residuals[residuals.series == "f"], "log F"),
        ):
            signed_bars(axes, part.year, part.one_step)
            by_year(axes, page("Residual (sd)"), title)
    caption = page(
        "One-step-ahead residuals of the catch at age, and the process errors of that draw. Blue is "
        "above the model and orange below, and area shows size. If the model holds, they are "
        "independent and standard normal.",
    )
    titles = {
        "catch_at_age": page("Catch at age"),
        "numbers": page("Process error in numbers"),
    }
    with page.figure("residuals_at_age", 4, caption, 2, sharex=True) as grid:
        for axes, (series, title) in zip(grid, titles.items(), strict=True):
            part = residuals[residuals.series == series].dropna(subset="one_step")
            colours = np.where(part.one_step > 0, BLUE, ORANGE)
            axes.scatter(
                part.year, part.age.astype(int), 18 * part.one_step.abs(), colours, alpha=0.8, linewidths=0
            )
            axes.yaxis.get_major_locator().set_params(integer=True)
            by_year(axes, page("Age"), title)
        for size in (1, 2, 3):
            grid[0].scatter([], [], 18 * size, GREY, linewidths=0, label=page("{n} sd", n=size))
        legend_below(grid[0])
    ages.against_predictions(page, result)
    page.table(
        result.optima,
        {
            "optimum": Column("Optimum", "d"),
            **last_year_columns(result),
            "chosen": Column("Reported", YES_NO),
        },
        page(
            "The fits that give different results, each with its last year. To use another one, set assessment.optimum."
        ),
    )
    page.table(
        result.parameters.assign(
            words=[parameter_name(code, stock.options.recruitment) for code in result.parameters.parameter]
        ),
        {
            "words": Column("Parameter"),
            "parameter": Column("Name in the files"),
            "estimate": Column("Estimate", ".2f"),
            "sd": Column("Standard error", ".2f"),
        },
        page(
            "The parameters of the stock model. Selectivities are on a logit scale, and the others on a log scale."
        ),
        folded=True,
        name="parameters",
    )
