"""The refits in the report of `tep assess`: diagnostics and sensitivity runs."""

from itertools import cycle

import numpy as np
import pandas as pd

from tep_index.assessment.assess import StockAssessment
from tep_index.assessment.names import run_name
from tep_index.report import plots
from tep_index.report.drawing import BLUE, COLOURS, GREY, RED, band, by_year, legend_below
from tep_index.report.page import YES_NO, Column, Columns, Page
from tep_index.report.pages.stock_columns import last_year_columns, ssb_column

_YEARS_SHOWN = 20
_RIVALS = {
    "n_rivals": Column("Rival optima", ".0f"),
    "ssb_over_lrp_lowest": Column("Lowest SSB / LRP", ".2f"),
    "ssb_over_lrp_highest": Column("Highest SSB / LRP", ".2f"),
}


def refits(page: Page, result: StockAssessment) -> None:
    outcome: Columns = {**last_year_columns(result), "converged": Column("Converged", YES_NO)}
    if result.retrospective is None:
        page.paragraph(
            page(
                "`tep assess --diagnostics` adds retrospective peels, a jitter test, a profile over M "
                "and runs without the flagged index years. `tep assess --sensitivity` adds the "
                "sensitivity runs."
            )
        )
    else:
        page.heading("Diagnostics")
        _peels(page, result, result.retrospective)
        _relative_peels(page, result, result.retrospective)
        _other_diagnostics(page, result, outcome)
    if result.scenarios is not None:
        _scenarios(page, result, result.scenarios, outcome)
    if result.missed_eggs is not None:
        _missed_eggs(page, result, result.missed_eggs)


def _three_series(page: Page, result: StockAssessment) -> dict[str, tuple[int, str]]:
    """For each column: what it is divided by, and its label."""
    column, name = ssb_column(result)
    return {
        column: (1000, f"{page.say(name)} (kt)"),
        "f": (1, "F"),
        "recruits_thousands": (1000, page("Recruits (millions)")),
    }


def _relative_peels(page: Page, result: StockAssessment, peels: pd.DataFrame) -> None:
    (column, name), recent = (
        ssb_column(result),
        peels[peels.converged & (peels.year >= peels.year.max() - _YEARS_SHOWN)],
    )
    titles = {column: page.say(name), "f": "F", "recruits_thousands": page("Recruits")}
    full = result.summary.set_index("year").loc[recent.year, list(titles)].to_numpy()
    changes = recent[["peel", "year"]].join(100 * (recent[list(titles)] / full - 1).add_suffix("_change_pct"))
    caption = page("Each retrospective peel, as a change from the full fit. A dot marks its last year.")
    with page.figure("retrospective_relative", 2.4, caption, 1, 3, numbers=changes) as grid:
        names = dict.fromkeys(changes.peel.unique(), "")
        for axes, (quantity, title) in zip(grid, titles.items(), strict=True):
            plots.lines(
                axes,
                changes,
                "year",
                f"{quantity}_change_pct",
                "peel",
                names,
                True,
                marker="o",
                markevery=[-1],
            )
            plots.level(axes, 0)
            by_year(axes, title=title)
            axes.locator_params("x", nbins=3)
        grid[0].set_ylabel(page("Change (%)"))


def _scenario_series(page: Page, result: StockAssessment, runs: pd.DataFrame, names: dict[str, str]) -> None:
    runs, others = (
        runs[runs.converged],
        {name: page.say(words) for name, words in names.items() if name != "base"},
    )
    caption = page(
        "SSB, fishing mortality and recruits under each sensitivity run. The main model is the thick line."
    )
    with page.figure("scenario_series", 5.2 + 0.08 * len(others), caption, 3, sharex=True) as grid:
        for axes, (quantity, (unit, label)) in zip(grid, _three_series(page, result).items(), strict=True):
            scaled = runs.assign(value=runs[quantity] / unit)
            axes.semilogy(
                *scaled.loc[scaled.scenario == "base", ["year", "value"]].to_numpy().T, color="k", lw=2.2
            )
            plots.lines(axes, scaled, "year", "value", "scenario", others, lw=0.7)
            by_year(axes, label)
        legend_below(grid[0], 2)


def _peels(page: Page, result: StockAssessment, peels: pd.DataFrame) -> None:
    assert result.mohn_rho is not None
    rho, first_year = result.mohn_rho.set_index("quantity"), peels.year.max() - _YEARS_SHOWN
    shown = _three_series(page, result)
    caption = page(
        "The model fitted again without its last years (the peels), against the full fit and its 95% "
        "interval. Of the {total} peels, {n} converged. Mohn's ρ is their mean relative difference.",
        n=rho.n_peels.iloc[0],
        total=peels.peel.nunique(),
    )
    with page.figure("retrospective", 5, caption, 3, sharex=True) as grid:
        for axes, (quantity, (unit, label)) in zip(grid, shown.items(), strict=True):
            band(axes, result.summary[result.summary.year >= first_year], quantity, unit, "k")
            for number, peel in peels[peels.converged & (peels.year >= first_year)].groupby("peel"):
                axes.plot(
                    peel.year,
                    peel[quantity] / unit,
                    "-o",
                    markevery=[-1],
                    lw=0.9,
                    color=COLOURS[(number - 1) % 6],
                )
            by_year(axes, label, "ρ = " + page.cell(rho.rho[quantity], "+.2f"))


def _other_diagnostics(page: Page, result: StockAssessment, outcome: Columns) -> None:
    without, jitter, profile = result.without_flagged, result.jitter, result.profile_m
    assert without is not None and jitter is not None and profile is not None
    page.table(
        without.groupby("left_out", sort=False).tail(1),
        {"left_out": Column("Years left out"), **outcome, **_RIVALS},
        page(
            "The last year of the stock when the flagged years of the index are left out. These fits have "
            "different data, so their −ln L cannot be compared."
        ),
    )
    if without.empty:
        page.paragraph(page("No index year is flagged."))
    last_ssb = jitter[ssb_column(result)[0]]
    caption = page(
        "The model fitted again from random starting values, each with its own search. The highest last "
        "SSB is {spread} above the lowest.",
        spread=page.cell(last_ssb.max() / last_ssb.min() - 1, ".2%"),
    )
    page.table(jitter, {"start": Column("Jittered start", "d"), **outcome}, caption)
    _profile(page, profile[profile.converged], page("SSB / LRP in the last year"))
    page.table(
        profile,
        {"m": Column("M", "g"), **outcome},
        page("The fit at each value of natural mortality."),
        folded=True,
    )


def _scenarios(page: Page, result: StockAssessment, table: pd.DataFrame, outcome: Columns) -> None:
    assert result.scenario_series is not None
    page.heading("Sensitivity runs")
    names = {name: run_name(name, result.settings) for name in table.scenario}
    columns = {
        "scenario": Column("Run", names),
        "nll": outcome["nll"],
        "aic": Column("AIC", ".1f"),
        "delta_aic": Column("ΔAIC", "+.1f"),
        **outcome,
    }
    page.table(
        table,
        columns,
        page(
            "The last year of each sensitivity run. AIC is given only where the data are those of the base run."
        ),
        name="scenario_ends",
    )
    _both_methods(page, table, names)
    _scenario_series(page, result, result.scenario_series, names)
    caption = page(
        "SSB / LRP in each run (the base run is black), and in its last year. The red line is the LRP."
    )
    fitted = result.scenario_series[result.scenario_series.converged].groupby("scenario", sort=False)
    with page.figure("scenarios", max(3, 0.7 + 0.19 * len(table)), caption, 1, 2, width_ratios=[3, 2]) as (
        left,
        right,
    ):
        for row, ((name, run), colour) in enumerate(zip(fitted, cycle(COLOURS[:6]))):
            style = {"color": "k", "zorder": 3} if name == "base" else {"color": colour, "lw": 0.8}
            left.semilogy(run.year, run.ssb_over_lrp, **style)
            right.plot(run.ssb_over_lrp.iloc[-1], -row, "o", **style)
        left.axhline(1, color=RED, lw=0.8)
        by_year(left, page("SSB / LRP"))
        right.axvline(1, color=RED, lw=0.8)
        right.set_yticks(
            -np.arange(fitted.ngroups), [page.say(names[name])[:72] for name, _ in fitted], fontsize=7
        )
        right.set(xlim=0, xlabel=page("SSB / LRP in the last year"))


def _both_methods(page: Page, table: pd.DataFrame, names: dict[str, str]) -> None:
    columns = {
        "scenario": Column("Run", names),
        "change_pct_ep": Column("Change by expectation propagation (%)", "+.0f"),
        "change_pct_laplace": Column("Change by Laplace's method (%)", "+.0f"),
        **_RIVALS,
        "methods_disagree": Column("Methods disagree", YES_NO),
    }
    caption = page(
        "The change in the last SSB / LRP that each run makes, by each method. Laplace's method can have rival "
        "optima that fit almost as well, and the range of SSB / LRP is over those."
    )
    page.table(table, columns, caption, name="scenarios_by_method")


def _missed_eggs(page: Page, result: StockAssessment, runs: pd.DataFrame) -> None:
    page.heading("Eggs missed outside the survey")
    fitted = runs[runs.converged]
    caption = page(
        "An extreme case, in which the survey misses ever more of the eggs, up to half: {above} of the "
        "{count} refits that converged end above the LRP (red). The black line is the main fit.",
        above=(fitted.ssb_over_lrp > 1).sum(),
        count=len(fitted),
    )
    with page.figure("missed_eggs", 2.4, caption) as axes:
        axes.hist(fitted.ssb_over_lrp, bins=25, color=BLUE)
        axes.axvline(1, color=RED)
        axes.axvline(result.summary.ssb_over_lrp.iloc[-1], color="k")
        axes.set(xlim=0, xlabel=page("SSB / LRP in the last year"), ylabel=page("Refits"))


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
