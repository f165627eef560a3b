"""The cruise report of `tep check`."""

import re

import pandas as pd

from tep_index.cruise.check import CruiseCheck
from tep_index.locale import Text
from tep_index.report import maps
from tep_index.report.drawing import GREY, RED
from tep_index.report.page import YEAR, Column, Page
from tep_index.report.pages.casts import draw_casts

_LISTED = 500
SEVERITY = {
    "error": Text("error"),
    "warning": Text("warning"),
    "info": Text("note"),
}


def build(page: Page, result: CruiseCheck) -> None:
    page.title = page("Cruise check")
    tows, findings, grid = result.checked_tows, result.findings, result.records.grid
    counts = findings.severity.value_counts()
    passes = tows.assign(on_grid=tows.station.where(tows.station.isin(grid.index))).groupby(["year", "pass"])
    coverage = passes.agg(
        tows=("row", "size"),
        stations=("on_grid", "nunique"),
        first=("date", "min"),
        last=("date", "max"),
        dep=("dep", "mean"),
    ).reset_index()

    cards = [
        (page("Errors"), str(counts.get("error", 0)), page("to correct")),
        (page("Warnings"), str(counts.get("warning", 0)), page("to look at")),
    ]
    latest = coverage[coverage.year == coverage.year.max()]
    for row in latest.head(1).to_dict("records"):
        when = page("{year}, pass {n}", year=row["year"], n=row["pass"])
        cards.append((page("Stations towed"), f"{row['stations']} / {len(grid)}", when))
        cards.append(
            (
                page("Mean observed DEP"),
                page.cell(row["dep"], ",.1f"),
                page("eggs/m²/day"),
            )
        )
    page.cards(*cards)
    page.notes(result)

    page.heading("Findings")
    if findings.empty:
        page.paragraph(page("Nothing was found."))
    page.table(
        findings.head(_LISTED).assign(file=findings.file.map(lambda file: re.split(r"[\\/]", file)[-1])),
        {
            "severity": Column("Severity", SEVERITY),
            "year": YEAR,
            "station": Column("Station"),
            "message": Column("Finding"),
            "file": Column("File"),
            "row": Column("Row", "d"),
        },
        page(
            "Findings, the gravest first ({n} of {total}); findings.csv has all.",
            n=min(len(findings), _LISTED),
            total=len(findings),
        ),
        folded=len(findings) > 60,
    )
    page.heading("Track and coverage")
    for year, number in latest[["year", "pass"]].head(3).itertuples(index=False):
        _track(page, passes.get_group((year, number)), grid, year, number)
    page.table(
        coverage.assign(**{end: coverage[end].dt.strftime("%Y-%m-%d") for end in ("first", "last")}),
        {
            "year": YEAR,
            "pass": Column("Pass", "d"),
            "tows": Column("Tows", "d"),
            "stations": Column("Stations", "d"),
            "first": Column("From"),
            "last": Column("To"),
            "dep": Column("Mean observed DEP (eggs/m²/day)", ",.1f"),
        },
        page(
            "Coverage. The mean is of all tows that have a DEP; the index also fills the missed stations.",
        ),
    )

    draw_casts(page, result.profiles, result.settings.temperature.layer_m)


def _track(page: Page, tows: pd.DataFrame, grid: pd.DataFrame, year: int, number: int) -> None:
    frame = maps.Frame(grid)
    caption = page(
        "Track and observed daily egg production (DEP), {year}, pass {n}. A tow placed off "
        "the map is in the findings.",
        year=year,
        n=number,
    )
    with page.figure(f"track_{year}_{number}", 5, caption) as axes:
        frame.draw_whole(page, axes)
        axes.plot(*frame.xy(tows.dropna(subset="date")).T, color=GREY, lw=0.7, label=page("track"))
        if len(missed := grid[~grid.index.isin(tows.station)]):
            axes.plot(*frame.xy(missed).T, "s", mfc="none", color=RED, ms=7, label=page("missed"))
        if len(unknown := tows[tows.dep.isna()]):
            axes.plot(*frame.xy(unknown).T, "o", mfc="w", color="k", ms=6, label=page("no DEP"))
        known = tows.dropna(subset="dep")
        maps.draw_dep(page, axes, frame.xy(known), known.dep, pd.Series(False, known.index), 55)
        maps.name_stations(axes, frame, grid)
