"""The report of `tep index`."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from tep_index.flags import flag_words
from tep_index.index.results import CellIndex, IndexResult, Judged
from tep_index.index.wording import FISH_RULES
from tep_index.locale import ESTIMATE, Text, join
from tep_index.report import maps, sentences
from tep_index.report.drawing import BLUE, GREEN, GREY, ORANGE, PINK, bars, by_year, legend_below
from tep_index.report.headlines import tep_cards
from tep_index.report.labels import STATUS, VARIANCE_SOURCES
from tep_index.report.page import YEAR, YES_NO, Column, Columns, Page
from tep_index.report.pages import season, stages
from tep_index.report.sentences import TEP

_PER_FIGURE = 48  # years of curves


def build(page: Page, result: IndexResult) -> None:
    page.title = page("Total egg production")
    lead(page, result)
    page.notes(result)
    body(page, result)


def lead(page: Page, result: IndexResult) -> None:
    last, cards = result.tep.iloc[-1], tep_cards(page, result.tep)
    day = page(
        "median day {day}; {s:.1%} of the eggs spawned that day",
        day=last.median_day,
        s=last.spawned_proportion,
    )
    cards.append(
        (
            page("Stations observed"),
            f"{last.n_observed} / {last.n_observed + last.n_filled}",
            day,
        )
    )
    page.cards(*cards)
    page.points((message, False) for message in result.failed_checks)


def _checks(sanity: pd.DataFrame) -> Iterable[tuple[str, bool]]:
    return zip(sanity.message, sanity.ok, strict=True)


def body(page: Page, result: IndexResult, bands: pd.DataFrame | None = None) -> None:
    """With the ``bands`` of the curves, which the diagnostics have, the season is drawn in more detail."""
    page.heading("The series")
    series(page, result)
    _both_models(page, result)
    _variance_shares(page, result.tep)
    concerns(page, result)
    stages.build(page, result)
    page.heading("Survey dates")
    season.timing(page, result, in_detail=bands is not None)
    _surveys(page, result.surveys)

    page.heading("Maps")
    grid, stations, years = result.estimate.survey.records.grid, result.stations, result.tep.year
    latest, frame = stations[stations.year == years.iloc[-1]], maps.Frame(grid)
    scale = maps.dep_scale(stations.dep)
    caption = page(
        "Daily egg production (DEP) in {year}.",
        year=years.iloc[-1],
    )
    with page.figure("map_latest", 5, caption) as axes:
        frame.draw_whole(page, axes)
        maps.draw_dep(page, axes, frame.xy(latest), latest.dep, latest.source == "filled", 55, scale)
        maps.name_stations(axes, frame, grid)
    if result.latest_field is not None:
        maps.field_maps(
            page,
            result.latest_field,
            latest[latest.source == "observed"],
            years.iloc[-1],
            "field_latest",
            scale,
        )
    if len(years) > 1:
        for part, own_years in enumerate(maps.in_parts(years), 1):
            shown = stations[stations.year.isin(own_years)]
            maps.yearly_maps(page, shown, grid, f"maps_{part}", scale)

    page.heading("Spawning curves")
    for part, start in enumerate(range(0, len(result.spawning), _PER_FIGURE), 1):
        season.curves(page, result, result.spawning[start : start + _PER_FIGURE], f"curves_{part}", bands)
    page.table(
        result.fish_selection,
        {
            "rule": Column("Rule", FISH_RULES | {"kept": Text("The fish was kept.")}),
            "n_fish": Column("Fish", ",d"),
        },
        page(
            "The number of fish that each rule removed in turn, and the number that was kept.",
        ),
        folded=True,
    )
    page.heading("Bias indicators")
    season.indicators(page, result)
    page.heading("Model checks")
    page.points(_checks(result.sanity))


def _surveys(page: Page, surveys: pd.DataFrame) -> None:
    columns = {
        "year": YEAR,
        "pass": Column("Pass", "d"),
        "first_day": Column("First day", "d"),
        "median_day": Column("Median day", "d"),
        "last_day": Column("Last day", "d"),
        "n_stations": Column("Stations", "d"),
        "asym": Column("Top GSI", ".1f"),
        "xmid": Column("Peak day", ".1f"),
        "scal": Column("Scale (days)", ".1f"),
        "duration_days": Column("Season (days)", "d"),
        "spawned_proportion": Column("S", ".2%"),
        "spawned_proportion_lower": Column("Lower", ".2%"),
        "spawned_proportion_upper": Column("Upper", ".2%"),
    }
    caption = page(
        "Each survey and its season, in days of the year. The top, peak and scale are those of the year's curve. S is "
        "the share of the eggs spawned on the median day, with its 95% interval."
    )
    page.table(surveys, columns, caption, folded=True, name="surveys")


def concerns(page: Page, result: Judged) -> None:
    if result.concerns.empty:
        return
    page.heading("What the checks saw")
    columns = {
        "year": YEAR,
        "message": Column("What was seen"),
        "effect_pct": Column("Could move the year by (%)", "+,.0f"),
        "decisive": Column("Decides the status", YES_NO),
    }
    caption = page(
        "A year is uncertain if something could move it by over half of its standard error, or by an "
        "amount that is not known (–). Doubts of one kind add up. The largest come first."
    )
    table = result.concerns.assign(size=result.concerns.effect_pct.abs().fillna(np.inf))
    page.table(table.sort_values(["decisive", "size"], ascending=False, kind="stable"), columns, caption)


def _both_models(page: Page, result: IndexResult) -> None:
    differing = result.tep[result.models_differ]
    published, calibrated = differing.tep_hurdle_gamma / 1e12, differing.tep_calibrated / 1e12
    page.table(
        differing.assign(published=published, calibrated=calibrated, change=calibrated / published - 1),
        {
            "year": YEAR,
            "n_filled": Column("Filled stations", "d"),
            "published": Column("Hurdle gamma, as published", ESTIMATE),
            "calibrated": Column("Calibrated", ESTIMATE),
            "change": Column("Difference", "+.1%"),
        },
        page("TEP (trillions) in the years where the two ways of filling missed stations differ by over 2%."),
    )


def series(page: Page, result: IndexResult | CellIndex) -> None:
    in_eggs = result.tep
    assert in_eggs is not None
    used = sentences.Values(in_eggs, "tep", rows="status != 'excluded'")
    if said := [each for each in (sentences.extremes(TEP, used), sentences.comparison(TEP, used)) if each]:
        page.paragraph(page.say(join(said, " ")))
    tep = in_eggs.assign(**(in_eggs[["tep", "tep_lower", "tep_upper", "tep_plain"]] / 1e12))
    caption = page(
        "Total egg production (TEP) with 95% intervals, on a linear and on a log scale. A trillion is 10¹².",
    )
    marks = {
        "ok": ("o", BLUE),
        "uncertain": ("D", ORANGE),
        "provisional": ("s", PINK),
        "excluded": ("X", GREY),
    }
    with page.figure("tep", 4.8, caption, 2, sharex=True) as (linear, log):
        for axes in (linear, log):
            for status, (marker, colour) in marks.items():
                if len(part := tep[tep.status == status]):
                    axes.vlines(part.year, part.tep_lower, part.tep_upper, colour, lw=1)
                    axes.plot(
                        part.year, part.tep, marker, color=colour, ms=4.5, label=page.say(STATUS[status])
                    )
            by_year(axes, page("TEP (trillion eggs)"))
        linear.set_ylim(0, 1.05 * min(tep.tep_upper.max(), 3 * tep.tep.max()))
        log.set_yscale("log")
        legend_below(linear)
    flagged = tep.assign(words=[page.say(flag_words(flags)) for flags in tep["flags"]])
    reasons = {verdict.year: page.say(verdict.exclusion_reason) for verdict in result.verdicts}
    flagged["exclusion_reason"] = flagged.year.map(reasons)
    values: Columns = {
        "year": YEAR,
        "tep": Column("TEP (trillions)", ESTIMATE),
        "tep_lower": Column("Lower", ESTIMATE),
        "tep_upper": Column("Upper", ESTIMATE),
        "tep_cv": Column("CV", ".2f"),
    }
    labels: Columns = {"status": Column("Status", STATUS), "words": Column("Flags")}
    page.table(
        flagged[flagged.status != "ok"],
        {**values, **labels, "exclusion_reason": Column("Reason for exclusion")},
        page(
            "The years that are uncertain, provisional or excluded.",
        ),
        name="years_to_look_at",
    )
    parts: Columns = {
        "tep_plain": Column("Plain total", ESTIMATE, like="tep"),
        "n_filled": Column("Places filled", "d"),
        "mean_dep": Column("Mean DEP (eggs/m²/day)", ESTIMATE),
        "median_day": Column("Median day", "d"),
        "spawned_proportion": Column("Spawned that day", ".2%"),
    }
    parts = {name: column for name, column in parts.items() if name in tep}
    page.table(
        flagged,
        {**values, **parts, "status": labels["status"]},
        page(
            "TEP in each year, with its 95% interval. In the plain total, each tow stands for the area nearest to it."
        ),
        folded=True,
        name="index_by_year",
    )


def _variance_shares(page: Page, tep: pd.DataFrame) -> None:
    colours = dict(zip(VARIANCE_SOURCES, (BLUE, ORANGE, GREEN, PINK, GREY), strict=True))
    sources = {
        name: (colours[name], page.say(words))
        for name, words in VARIANCE_SOURCES.items()
        if f"variance_share_{name}" in tep
    }
    caption = page(
        "Where the uncertainty of each year's TEP comes from.",
    )
    with page.figure("variance", 2.2, caption) as axes:
        below = np.zeros(len(tep))
        for name, (colour, label) in sources.items():
            share = 100 * tep[f"variance_share_{name}"].fillna(0).to_numpy()
            bars(axes, tep.year, below, below + share, 0.8, color=colour, label=label)
            below = below + share
        axes.set_ylim(0, 100)
        by_year(axes, page("Share of the variance (%)"))
        legend_below(axes)
