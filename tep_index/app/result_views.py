"""The parts of the page that show a job: its steps, and then the files that it wrote."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
from shiny import ui

from tep_index.app.views import alert, picture
from tep_index.locale import SIMULATED, Text
from tep_index.report.drawing import BLUE, GREY, RED, by_year, legend_below
from tep_index.report.headlines import tep_cards
from tep_index.report.page import Page
from tep_index.shipped import shipped

_STATIONS_SHOWN = 10


def steps(done_and_current: list[str]) -> ui.Tag:
    *done, current = done_and_current
    items = [ui.tags.li(f"✓ {step}", class_="text-muted") for step in done]
    items.append(ui.tags.li(ui.span(class_="spinner-border spinner-border-sm me-2"), f"{current}…"))
    return ui.tags.ul(items, class_="list-unstyled mt-3 steps", role="status")


def _table(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(folder / f"{name}.csv", encoding="utf-8-sig", dtype={"station": str})


def _notes(folder: Path, shown: Callable[[str], str]) -> ui.Tag:
    notes = json.loads((folder / "run.json").read_bytes())["notes"]
    return ui.tags.ul([ui.tags.li(shown(note)) for note in notes], class_="small mt-2")


def _draw_series(page: Page, tep: pd.DataFrame, with_published: bool) -> None:
    last = tep.iloc[-1]
    caption = page("The new year on the whole series, with 95% intervals.")
    if with_published:
        caption = page("The new year, with its 95% interval, on DFO's published series.")
    with page.figure("series", 3, caption) as axes:
        if with_published:
            published = pd.read_csv(shipped("published/tep_index.csv"))
            axes.plot(published.year, published.tep / 1e12, "o", color=GREY, label=page("published"))
        for part, colour, label in ((tep[:-1], BLUE, page("earlier years")), (tep[-1:], RED, str(last.year))):
            if len(part):
                axes.vlines(part.year, part.tep_lower / 1e12, part.tep_upper / 1e12, colour, lw=1)
                axes.plot(part.year, part.tep / 1e12, "o", color=colour, ms=5, label=label)
        axes.set_yscale("log")
        by_year(axes, page("TEP (trillion eggs)"))
        legend_below(axes)


def index(page: Page, folder: Path, on_gulf_grid: bool, shown: Callable[[str], str]) -> ui.Tag:
    tep, sanity = (
        _table(folder, "tep").fillna({"flags": "", "decisive_flags": "", "exclusion_reason": ""}),
        _table(folder, "sanity"),
    )
    cards = [
        ui.column(
            4,
            ui.div(label, ui.div(value, class_="fs-2 fw-bold"), detail, class_="p-3 bg-light rounded h-100"),
        )
        for label, value, detail in tep_cards(page, tep)
    ]
    doubts = list(sanity.message[~sanity.ok])
    if "simulated" in tep:
        doubts.append(page.say(SIMULATED))
    no_fish = page("No fish were given, so the season comes from known curves.")
    same_numbers = Text(
        "The archive also holds your inputs and settings. In its folder, this command gives the same numbers:"
    )
    return ui.div(
        [alert(doubt, "warning") for doubt in doubts],
        ui.row(cards, class_="my-3"),
        ui.p(no_fish) if _table(folder, "fish_selection").empty else None,
        picture(page, partial(_draw_series, page, tep, on_gulf_grid and len(tep) == 1), (9, 3)),
        ui.download_button("download", page("Download the results"), class_="btn-success"),
        ui.p(
            page.say(same_numbers),
            " ",
            ui.code("tep index --config settings.toml --out results"),
            class_="mt-2",
        ),
        _notes(folder, shown),
    )


def years(page: Page) -> ui.Tag:
    return ui.download_button("download_years", page("Download the page of years"), class_="btn-success mt-3")


def plan(page: Page, folder: Path, shown: Callable[[str], str]) -> ui.Tag:
    first = ", ".join(_table(folder, "station_priority").station.head(_STATIONS_SHOWN))
    return ui.div(
        ui.p(page("The stations that matter most are {stations}.", stations=first), class_="mt-3"),
        ui.download_button("download_plan", page("Download the list"), class_="btn-success"),
        _notes(folder, shown),
    )
