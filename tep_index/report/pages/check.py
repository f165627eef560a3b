"""The cruise report of `tep check`."""

import re

import pandas as pd

from tep_index.cruise.check import CruiseCheck
from tep_index.locale import ESTIMATE, Text
from tep_index.records.survey import Records
from tep_index.report import maps
from tep_index.report.drawing import GREY, RED
from tep_index.report.page import YEAR, Column, Page
from tep_index.report.pages.casts import draw_casts
from tep_index.report.pages.tows import depths, volumes

_LISTED, _MAPS = 500, 8
SEVERITY = {
    "error": Text("error"),
    "warning": Text("warning"),
    "info": Text("note"),
}


def build(page: Page, result: CruiseCheck) -> None:
    page.title = page("Cruise check")
    tows, stations = result.checked_tows, result.records.places.stations
    has_periods = "period" in tows
    tows = tows.assign(
        on_grid=tows.station.where(tows.station.isin(stations.index)), cruise=tows.get("period", tows["pass"])
    )
    passes = tows.groupby(["year", "cruise"])
    coverage = passes.agg(
        tows=("row", "size"),
        stations=("on_grid", "nunique"),
        first=("date", "min"),
        last=("date", "max"),
        dep=("dep", "mean"),
    ).reset_index()
    latest = coverage[coverage.year == coverage.year.max()]

    _cards(page, result.findings, latest, len(stations))
    page.notes(result)
    _findings(page, result.findings)
    page.heading("Track and coverage")
    for year, number in latest[["year", "cruise"]].head(_MAPS).itertuples(index=False):
        name = (
            page("{year}, period {n}", year=year, n=number)
            if has_periods
            else page("{year}, pass {n}", year=year, n=number)
        )
        _track(page, passes.get_group((year, number)), result.records, name, f"track_{year}_{number}")
    _coverage(page, coverage, has_periods, len(stations))
    if len(latest):
        page.heading("Volumes and depths")
        efforts, year = result.efforts, int(latest.year.max())
        volumes(page, efforts, year)
        depths(page, efforts, year, stations.index)
    draw_casts(page, result.profiles, result.settings.temperature.layer_m)


def _cards(page: Page, findings: pd.DataFrame, latest: pd.DataFrame, n_stations: int) -> None:
    counts = findings.severity.value_counts()
    cards = [
        (page("Errors"), str(counts.get("error", 0)), page("to correct")),
        (page("Warnings"), str(counts.get("warning", 0)), page("to look at")),
    ]
    if not n_stations:
        cards.append((page("Tows"), page.cell(latest.tows.sum(), ",d"), page.cell(latest.year.max(), ".0f")))
    elif len(latest):
        row = latest.iloc[0]
        when = page("{year}, pass {n}", year=row["year"], n=row["cruise"])
        cards.append((page("Stations towed"), f"{row['stations']} / {n_stations}", when))
        cards.append((page("Mean observed DEP"), page.cell(row["dep"], ESTIMATE), page("eggs/m²/day")))
    page.cards(*cards)


def _findings(page: Page, findings: pd.DataFrame) -> None:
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
            "The findings, with the gravest first. These are {n} of the {total} that findings.csv lists.",
            n=min(len(findings), _LISTED),
            total=len(findings),
        ),
        folded=len(findings) > 60,
    )


def _coverage(page: Page, coverage: pd.DataFrame, has_periods: bool, n_stations: int) -> None:
    page.table(
        coverage.assign(**{end: coverage[end].dt.strftime("%Y-%m-%d") for end in ("first", "last")}),
        {
            "year": YEAR,
            "cruise": Column("Period", "d") if has_periods else Column("Pass", "d"),
            "tows": Column("Tows", "d"),
            **({"stations": Column("Stations", "d")} if n_stations else {}),
            "first": Column("From"),
            "last": Column("To"),
            "dep": Column("Mean observed DEP (eggs/m²/day)", ESTIMATE),
        },
        page(
            "What each cruise covered. The mean is of all the tows that have a DEP, whereas the index also "
            "fills the missed stations.",
        ),
    )


def _track(page: Page, tows: pd.DataFrame, records: Records, cruise: str, name: str) -> None:
    frame, stations = maps.Frame(records.grid), records.places.stations
    caption = page(
        "Track and observed daily egg production (DEP), {cruise}. A tow placed off "
        "the map is in the findings.",
        cruise=cruise,
    )
    with page.figure(name, 5, caption) as axes:
        frame.draw_whole(page, axes)
        axes.plot(*frame.xy(tows.dropna(subset="date")).T, color=GREY, lw=0.7, label=page("track"))
        if len(missed := stations[~stations.index.isin(tows.station)]):
            axes.plot(*frame.xy(missed).T, "s", mfc="none", color=RED, ms=7, label=page("missed"))
        if len(unknown := tows[tows.dep.isna()]):
            axes.plot(*frame.xy(unknown).T, "o", mfc="w", color="k", ms=6, label=page("no DEP"))
        known = tows.dropna(subset="dep")
        maps.draw_dep(
            page,
            axes,
            frame.xy(known),
            known.dep,
            pd.Series(False, known.index),
            55 if len(known) < 100 else 14,
            maps.dep_scale(known.dep),
        )
        maps.name_stations(axes, frame, stations)
