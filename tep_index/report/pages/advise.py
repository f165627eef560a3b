"""The report of `tep advise`."""

from itertools import cycle

import pandas as pd

from tep_index.advice.advise import CatchAdvice
from tep_index.advice.names import CATCHES, fit_name, model_name
from tep_index.locale import ESTIMATE, Text
from tep_index.report import plots
from tep_index.report.drawing import BLUE, COLOURS, GREY, ORANGE, RED, by_year, legend_below
from tep_index.report.page import YEAR, Column, Columns, Page
from tep_index.report.pages import concerns
from tep_index.report.pages.decisions import decision_columns
from tep_index.report.pages.futures import (
    RECRUITMENT,
    deadlines,
    model_column,
    model_names,
    operating_models,
    with_error,
)

_COUNTRIES = {"canada": Text("Canada, unreported"), "us": Text("United States, from this stock")}


def build(page: Page, result: CatchAdvice) -> None:
    page.title = page("Catch advice")
    options, last, safe = result.settings.advice, result.history.iloc[-1], result.safe_ssb.set_index("name")
    cards = [page.estimate_card(page("SSB / LRP in {year}", year=last.year), last, "ssb_over_lrp")]
    for row in result.rebuilding.head(2).itertuples():
        never = pd.isna(row.years)
        cards.append(
            (
                page("Years to rebuild with {catch}", catch=CATCHES[row.scenario]),
                f"> {options.rebuilding_years}" if never else str(row.years),
                page.say(model_name(row.operating_model, result.settings))
                + ("" if never else f", {row.year}"),
            )
        )
    cards.append(
        (
            page(
                "SSB for a {p:.0%} chance above the LRP (t)",
                p=options.probability,
            ),
            page.cell(safe.value.ssb_t, ESTIMATE),
            page(
                "{value:.2f} × LRP ({lower:.2f} to {upper:.2f})",
                **safe.loc["ssb_over_lrp"],
            ),
        )
    )
    page.cards(*cards)
    concerns.largest(page, result.standing)
    page.notes(result)
    _decisions(page, result, last.year + 1)
    _missing_catches(page, result.missing_catches)
    _rebuilding(page, result)
    _chance_by_ssb(page, result)
    deadlines(page, result, CATCHES)
    concerns.every_concern(page, result.standing)
    page.heading("Operating models")
    operating_models(page, result.operating_models, result.settings)


def _decisions(page: Page, result: CatchAdvice, first: int) -> None:
    page.heading("Decision table")
    third, growth, columns = (
        first + 2,
        f"pct_growth_{first}_{first + 2}",
        decision_columns(result.decision_table),
    )
    caption = page(
        "The decision table. Each TAC is taken every year from {first}, and the missing Canadian and US "
        "catches are added to it. The chances (± their Monte Carlo standard error, from {n:,} runs) and "
        "the median SSB are averaged over the two assumptions about recruitment.",
        n=result.settings.advice.runs,
        first=first,
    )
    page.table(with_error(page, result.decision_table), columns, caption, name="decision_table")
    _by_fit(
        page, result.decision_by_fit, {name: columns[name] for name in (f"pct_above_lrp_{third}", growth)}
    )
    caption = page(
        "The same chances under each recruitment assumption.",
    )
    with page.figure("decision", 2.7, caption, 1, 2, sharey=True) as grid:
        for axes, name in zip(grid, (f"pct_above_lrp_{third}", growth), strict=True):
            for (kind, part), colour in zip(
                result.decision_by_recruitment.groupby("recruitment"), (BLUE, ORANGE), strict=True
            ):
                part = part.sort_values("tac_t")
                axes.plot(part.tac_t, part[name], "-o", color=colour, label=page.say(RECRUITMENT[kind]))
            axes.set(xlabel="TAC (t)", ylim=(0, 100), title=columns[name].title(page.language))
        grid[0].set_ylabel(page("Chance (%)"))
        legend_below(grid[0])
    both: Columns = {"recruitment": Column("Recruitment", RECRUITMENT), **columns}
    page.table(with_error(page, result.decision_by_recruitment), both, caption, folded=True)


def _by_fit(page: Page, by_fit: pd.DataFrame, chances: Columns) -> None:
    caption = page(
        "{chance} under each way of solving the same model. The first is that of the decision table.",
        chance="{chance}",
    )
    names = by_fit.fit.unique()
    if len(names) > 1:
        for chance, column in chances.items():
            wide = by_fit.pivot_table(chance, "tac_t", "fit").reset_index()
            columns = {"tac_t": Column("TAC (t)", ",.0f")} | {
                name: Column(fit_name(name), ".1f") for name in names
            }
            page.table(wide, columns, caption.replace("{chance}", column.title(page.language)))


def _rebuilding(page: Page, result: CatchAdvice) -> None:
    page.heading("Rebuilding time")
    names = model_names(result.rebuilding, result.settings)
    paths, probability = result.rebuilding_paths, result.settings.advice.probability
    caption = page(
        "The chance of being above the LRP with no catch at all, and with the US catch alone. "
        "Shading is ± 2 Monte Carlo standard errors.",
    )
    with page.figure("rebuilding", 3.6, caption, 1, 2, sharey=True) as grid:
        for axes, (scenario, part) in zip(grid, paths.groupby("scenario"), strict=True):
            for (name, path), colour in zip(part.groupby("operating_model", sort=False), cycle(COLOURS)):
                pct, reach = path.pct_above_lrp, 2 * path.pct_above_lrp_se
                axes.fill_between(path.year, pct - reach, pct + reach, color=colour, alpha=0.2, lw=0)
                axes.plot(path.year, pct, color=colour, label=page.say(names[name])[:50])
            axes.axhline(100 * probability, color=GREY, ls="--", lw=0.8)
            by_year(axes, title=page.say(CATCHES[scenario]))
        grid[0].set(ylim=(0, 100), ylabel=page("Above the LRP (%)"))
        legend_below(grid[0], 2)
    page.table(
        result.rebuilding,
        {
            "operating_model": model_column(result.rebuilding, result.settings),
            "scenario": Column("Catch", CATCHES),
            "year": YEAR,
            "years": Column("Years", "d"),
            "years_lower": Column("At least", "d"),
            "years_upper": Column("At most", "d"),
        },
        page(
            "The year in which the chance of being above the LRP first reaches {p:.0%}, and the range that "
            "the error of the simulation allows. A dash means that it does not get there within the projection.",
            p=probability,
        ),
        name="rebuilding_times",
    )


def _missing_catches(page: Page, catches: pd.DataFrame) -> None:
    page.heading("Catches outside the TAC")
    columns = {
        "country": Column("Catch", _COUNTRIES),
        "year": YEAR,
        "median": Column("Median (t)", ESTIMATE),
        "lower": Column("Lower", ESTIMATE),
        "upper": Column("Upper", ESTIMATE),
    }
    caption = page("The catches that are added to every TAC, with the range of 95% of the runs.")
    page.table(catches, columns, caption, name="missing_catch_ranges")
    caption = page(
        "The catches outside the TAC as they were drawn. Boxes hold half of the runs, and lines 95%."
    )
    with page.figure("missing_catches", 2.1, caption, 1, 2) as grid:
        for axes, (country, own) in zip(grid, catches.groupby("country"), strict=True):
            plots.boxes(axes, own, "year")
            axes.set(xticks=own.year, ylim=0, ylabel=page("Catch (t)"), title=page.say(_COUNTRIES[country]))


def _chance_by_ssb(page: Page, result: CatchAdvice) -> None:
    column = f"ssb_{result.settings.assessment.ssb_time}_t"
    past, safe = result.history, result.safe_ssb.set_index("name").loc["ssb_t"]
    numbers = past[["year", column, f"{column}_lower", f"{column}_upper"]].assign(
        pct_above_lrp=100 * past.p_above_lrp
    )
    in_kt = numbers.assign(**(numbers.filter(like=column) / 1000))
    caption = page(
        "The chance that the stock was above the LRP, by year and by its estimated SSB with 95% intervals. The red "
        "line is the LRP. The orange band is the SSB at which the chance reaches {p:.0%}.",
        p=result.settings.advice.probability,
    )
    with page.figure("chance_above_lrp", 2.6, caption, 1, 2, sharey=True, numbers=numbers) as (left, right):
        left.plot(numbers.year, numbers.pct_above_lrp, "-o", color=BLUE, ms=2.5)
        by_year(left, page("Above the LRP (%)"))
        right.hlines(in_kt.pct_above_lrp, in_kt[f"{column}_lower"], in_kt[f"{column}_upper"], GREY, lw=0.5)
        plots.points(right, in_kt, column, "pct_above_lrp")
        right.axvspan(safe.lower / 1000, safe.upper / 1000, color=ORANGE, alpha=0.4, lw=0)
        right.axvline(past.lrp_t.iloc[-1] / 1000, color=RED, lw=0.8)
        right.set(xscale="log", xlabel=page("SSB (kt)"))
        plots.marked(right, in_kt.tail(1), column, "pct_above_lrp", "year")
