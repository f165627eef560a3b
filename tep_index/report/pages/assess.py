"""The report of `tep assess`."""

import numpy as np
import pandas as pd

from tep_index.assessment.assess import StockAssessment
from tep_index.locale import Text, join
from tep_index.report.drawing import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
    RED,
    band,
    by_year,
    legend_below,
    signed_bars,
)
from tep_index.report.labels import ZONES
from tep_index.report.page import YEAR, YES_NO, Column, Columns, Page

_POINTS = {
    "f40": Text("F at {spr:.0%} of unfished SSB per recruit"),
    "ssb_f40_t": Text("SSB at that F (t)"),
    "lrp_t": Text("Limit reference point, LRP (t)"),
    "usr_t": Text("Upper reference (t)"),
}


def _ssb(result: StockAssessment) -> tuple[str, Text]:
    if result.settings.assessment.ssb_time == "june":
        return "ssb_june_t", Text("June SSB")
    return "ssb_january_t", Text("January SSB")


def _last_year(result: StockAssessment) -> Columns:
    column, name = _ssb(result)
    return {
        "nll": Column("−ln L", ".2f"),
        column: Column(join([name, "(t)"], " "), ",.0f"),
        "lrp_t": Column("LRP (t)", ",.0f"),
        "ssb_over_lrp": Column("SSB / LRP", ".2f"),
        "f": Column("F", ".2f"),
    }


def build(page: Page, result: StockAssessment) -> None:
    page.title = page("Stock assessment")
    (column, name), last = _ssb(result), result.summary.iloc[-1]

    def card(label: str, quantity: str, form: str) -> tuple[str, str, str]:
        return (
            label,
            page.cell(last[quantity], form),
            page.between(last[f"{quantity}_lower"], last[f"{quantity}_upper"], form),
        )

    chance = page(
        "chance of being above the LRP: {p}",
        p=page.cell(last.p_above_lrp, ".0%"),
    )
    page.cards(
        (page("Zone in {year}", year=last.year), page.cell(last.zone, ZONES), chance),
        card(f"{page.say(name)} (t)", column, ",.0f"),
        card(page("SSB / LRP"), "ssb_over_lrp", ".2f"),
        card(page("Fishing mortality, F"), "f", ".2f"),
    )
    page.points(zip(result.fit_checks.message, result.fit_checks.ok, strict=True))
    page.notes(result)
    _state(page, result)
    _fit(page, result)
    if result.retrospective is None:
        page.paragraph(
            page(
                "`tep assess --diagnostics` adds retrospective peels, a jitter test, a profile over M "
                "and runs without the flagged index years.",
            )
        )
    else:
        _refits(page, result)


def _state(page: Page, result: StockAssessment) -> None:
    page.heading("State of the stock")
    (column, name), summary, points = _ssb(result), result.summary, result.reference_points.set_index("name")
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
            label=page("upper reference"),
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
    shown = (
        points.loc[list(_POINTS)]
        .map(lambda value: page.cell(value, ".2f" if value < 100 else ",.0f"))
        .reset_index()
    )
    page.table(
        shown,
        {
            "name": Column(
                "Point",
                {k: v.format(spr=result.settings.reference.spr) for k, v in _POINTS.items()},
            ),
            "value": Column("Value"),
            "lower": Column("Lower"),
            "upper": Column("Upper"),
        },
        page("Reference points, with 95% intervals."),
    )
    yearly = {k: v for k, v in _last_year(result).items() if k not in ("nll", "lrp_t")}
    yearly |= {
        "recruits_thousands": Column("Recruits (thousands)", ",.0f"),
        "catch_t": Column("Catch (t)", ",.0f"),
    }
    page.table(
        summary,
        {"year": YEAR, **yearly, "zone": Column("Zone", ZONES)},
        page("All years."),
        folded=True,
    )


def _fit(page: Page, result: StockAssessment) -> None:
    page.heading("Fit")
    stock, residuals = result.fit.stock, result.residuals
    index = residuals[residuals.series == "index"]
    caption = page(
        "The model (lines) against the egg index and the catch bounds, and the standardised "
        "residuals of the index and of log F.",
    )
    with page.figure("fit", 4.2, caption, 2, 2, sharex=True) as grid:
        grid[0, 0].semilogy(index.year, np.exp(index.observed), "ko", ms=3)
        grid[0, 0].plot(index.year, np.exp(index.expected), color=BLUE)
        by_year(grid[0, 0], page("Trillion eggs"), page("Egg index"))
        grid[0, 1].fill_between(stock.years, stock.lower_t / 1000, stock.upper_t / 1000, color="#ccc", lw=0)
        grid[0, 1].plot(stock.years, result.summary.catch_t / 1000, color=BLUE)
        by_year(grid[0, 1], "kt", page("Catch and its bounds"))
        for axes, part, title in (
            (grid[1, 0], index, page("Index")),
            (grid[1, 1], residuals[residuals.series == "f"], "log F"),
        ):
            signed_bars(axes, part.year, part.residual)
            by_year(axes, page("Residual (sd)"), title)
    caption = page(
        "Standardised residuals by age: blue is above the model and orange below, and area "
        "shows size. They are taken at the estimated states, so they are smaller than "
        "forecast errors and not independent.",
    )
    titles = {
        "catch_at_age": page("Catch at age"),
        "numbers": page("Process error in numbers"),
    }
    with page.figure("residuals_at_age", 4, caption, 2, sharex=True) as grid:
        for axes, (series, title) in zip(grid, titles.items(), strict=True):
            part = residuals[residuals.series == series]
            colours = np.where(part.residual > 0, BLUE, ORANGE)
            axes.scatter(
                part.year, part.age.astype(int), 18 * part.residual.abs(), colours, alpha=0.8, linewidths=0
            )
            axes.yaxis.get_major_locator().set_params(integer=True)
            by_year(axes, page("Age"), title)
        for size in (1, 2, 3):
            grid[0].scatter([], [], 18 * size, GREY, linewidths=0, label=page("{n} sd", n=size))
        legend_below(grid[0])
    page.table(
        result.optima,
        _last_year(result),
        page(
            "The optima found, with their last year. The first is the one reported.",
        ),
    )
    page.table(
        result.parameters,
        {
            "parameter": Column("Parameter"),
            "estimate": Column("Estimate", ".2f"),
            "sd": Column("Standard error", ".2f"),
        },
        page("Parameters."),
        folded=True,
    )


def _refits(page: Page, result: StockAssessment) -> None:
    page.heading("Diagnostics")
    peels, rho, jitter, profile, without = (
        result.retrospective,
        result.mohn_rho,
        result.jitter,
        result.profile_m,
        result.without_flagged,
    )
    assert (
        peels is not None
        and rho is not None
        and jitter is not None
        and profile is not None
        and without is not None
    )
    (column, name), recent = _ssb(result), result.summary.year >= peels.year.max() - 20
    shown = {
        column: (1000, f"{page.say(name)} (kt)"),
        "f": (1, "F"),
        "recruits_thousands": (1000, page("Recruits (millions)")),
    }
    caption = page(
        "Retrospective peels against the full fit and its 95% interval; {n} of {total} "
        "converged. ρ is Mohn's.",
        n=rho.n_peels.iloc[0],
        total=peels.peel.nunique(),
    )
    with page.figure("retrospective", 5, caption, 3, sharex=True) as grid:
        for axes, (quantity, (unit, label)) in zip(grid, shown.items(), strict=True):
            band(axes, result.summary[recent], quantity, unit, "k")
            for n, peel in peels[peels.converged & (peels.year >= result.summary.year[recent].min())].groupby(
                "peel"
            ):
                axes.plot(
                    peel.year,
                    peel[quantity] / unit,
                    "-o",
                    markevery=[-1],
                    lw=0.9,
                    color=COLOURS[(n - 1) % 6],
                )
            by_year(axes, label, "ρ = " + page.cell(rho.set_index("quantity").rho[quantity], "+.2f"))
    outcome: Columns = {**_last_year(result), "converged": Column("Converged", YES_NO)}
    page.table(
        without.groupby("left_out", sort=False).tail(1),
        {"left_out": Column("Years left out"), **outcome},
        page(
            "The last year, without flagged index years. Their −ln L cannot be compared.",
        ),
    )
    if without.empty:
        page.paragraph(page("No index year is flagged."))
    spread = jitter[column].max() / jitter[column].min() - 1
    page.table(
        jitter,
        {"start": Column("Jittered start", "d"), **outcome},
        page(
            "Jittered starts, each with its own search. Their last SSB spans {spread}.",
            spread=page.cell(spread, ".2%"),
        ),
    )
    _profile(page, profile[profile.converged], page("SSB / LRP in the last year"))
    page.table(profile, {"m": Column("M", "g"), **outcome}, page("Profile over M."), folded=True)


def _profile(page: Page, profile: pd.DataFrame, label: str) -> None:
    caption = page(
        "Profile over natural mortality. Values within 1.92 of the lowest −ln L (dashed) fit about as well.",
    )
    with page.figure("profile_m", 2.3, caption, 1, 2) as (left, right):
        left.plot(profile.m, profile.nll - profile.nll.min(), "-o", color=BLUE)
        left.axhline(1.92, color=GREY, ls="--")
        left.set(xlabel=page("M (per year)"), ylabel="Δ(−ln L)")
        right.plot(profile.m, profile.ssb_over_lrp, "-o", color=BLUE)
        right.set(xlabel=left.get_xlabel(), ylabel=label, ylim=0)
