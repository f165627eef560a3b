"""The parts of the page that show a result. Users' text goes in only as the text of a tag, which escapes it."""

import base64
from collections.abc import Callable
from functools import partial
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from shiny import ui

from tep_index.locale import Plural, Text
from tep_index.report.drawing import BLUE, GREY, ORANGE, RED, STYLE, by_year, finished
from tep_index.report.maps import Frame
from tep_index.report.page import Column, Columns, Page
from tep_index.report.pages.casts import casts_figure
from tep_index.report.pages.check import SEVERITY
from tep_index.report.pages.index import headline_cards

_LISTED = 300
_MAP_WIDTH = 600
_SOURCES = {
    "tow": Text("the tow's own"),
    "cast": Text("a cast"),
    "stratum": Text("the stratum's mean"),
    "none": Text("none"),
}
_TOW = {
    "pass": Column("Pass", "d"),
    "date": Column("Date"),
    "tow_depth_m": Column("Depth (m)", "g"),
    "duration_s": Column("Duration (s)", "g"),
    "volume_m3": Column("Volume (m³)", "g"),
    "density_per_m2": Column("Eggs/m²", ",.1f"),
    "temperature_c": Column("Temperature (°C)", ".2f"),
    "temperature_source": Column("Source", _SOURCES),
    "dep": Column("DEP (eggs/m²/day)", ",.1f"),
}


def alert(text: str, kind: str = "danger") -> Any:
    return ui.div(text, class_=f"alert alert-{kind} mt-3", role="alert")


def _table(page: Page, table: pd.DataFrame, columns: Columns) -> Any:
    head = ui.tags.tr([ui.tags.th(column.title(page.language)) for column in columns.values()])
    rows = []
    for row in table.to_dict("records"):
        cells = [ui.tags.td(page.cell(row[name], column.form)) for name, column in columns.items()]
        station = row.get("station") if "station" in columns else None
        rows.append(ui.tags.tr(cells, data_station=station if isinstance(station, str) else None))
    return ui.div(
        ui.tags.table(ui.tags.thead(head), ui.tags.tbody(rows), class_="table table-sm table-hover"),
        class_="scroll",
    )


def findings(page: Page, found: pd.DataFrame, year: int, shown: Callable[[str], str]) -> Any:
    counts = found.severity.value_counts()
    summary = page.say(
        Text("{year}: {errors}, {warnings}.").format(
            year=year,
            errors=Plural("{n:,} error", "{n:,} errors").format(n=counts.get("error", 0)),
            warnings=Plural("{n:,} warning", "{n:,} warnings").format(n=counts.get("warning", 0)),
        )
    )
    listed = found.head(_LISTED)
    columns = {
        "severity": Column("Severity", SEVERITY),
        "station": Column("Station"),
        "message": Column("Finding"),
        "file": Column("File"),
        "row": Column("Row", "d"),
    }
    table = _table(
        page, listed.assign(file=listed.file.map(shown), message=listed.message.map(shown)), columns
    )
    return ui.div(alert(summary, "danger" if "error" in counts else "success"), table if len(found) else None)


def station_map(page: Page, grid: pd.DataFrame, tows: pd.DataFrame, found: pd.DataFrame, chosen: str) -> Any:
    """A circle for each station, larger for more eggs, and coloured by its gravest finding."""
    frame = Frame(grid)
    scale = _MAP_WIDTH / frame.size[0]

    def on_screen(xy: np.ndarray) -> np.ndarray:
        return ((xy - [0, frame.size[1]]) * [scale, -scale]).round(1)

    shapes = [ui.Tag("rect", width="100%", height="100%", fill="#f3f8fb")]
    for ring in frame.shores(600):
        shapes.append(
            ui.Tag(
                "polygon",
                points=" ".join(f"{x},{y}" for x, y in on_screen(ring)),
                fill="#dedad0",
                stroke="#999",
            )
        )
    gravest, dep = found.groupby("station").severity.first(), tows.groupby("station").dep.first()
    for name, (x, y) in zip(grid.index, on_screen(frame.xy(grid)), strict=True):
        colour = {"error": RED, "warning": ORANGE}.get(gravest.get(name), BLUE)
        radius = 5 + 1.2 * np.log1p(np.nan_to_num(dep.get(name, 0)))
        outline: Any = {
            "stroke": "#000" if name == chosen else colour,
            "stroke-width": "3" if name == chosen else "1.5",
        }
        circle = ui.Tag(
            "circle",
            outline,
            cx=str(x),
            cy=str(y),
            r=f"{radius:.1f}",
            fill=colour if name in dep.index else "#fff",
        )
        label = ui.Tag(
            "text",
            name[:12],
            {"text-anchor": "middle", "font-size": "9"},
            x=str(x),
            y=f"{y - radius - 2:.1f}",
        )
        shapes.append(ui.Tag("g", circle, label, data_station=name))
    legend = page.say(
        Text(
            "Red is an error and orange a warning; a white station was missed. Larger circles have "
            "more eggs. Click a station."
        )
    )
    box: Any = {
        "viewBox": f"0 0 {_MAP_WIDTH} {scale * frame.size[1]:.0f}",
        "role": "img",
        "aria-label": legend,
    }
    return ui.div(ui.Tag("svg", box, *shapes), ui.p(legend, class_="small text-muted"), class_="mt-3")


def tow(page: Page, tows: pd.DataFrame) -> Any:
    if tows.empty:
        return ui.p(page.say(Text("This station has no tow in this cruise.")))
    rows = [
        ui.tags.tr(
            ui.tags.th(column.title(page.language)),
            [ui.tags.td(page.cell(value, column.form)) for value in tows[name]],
        )
        for name, column in _TOW.items()
    ]
    return ui.tags.table(rows, class_="table table-sm")


def _picture(page: Page, draw: Callable[[], None], size_in: tuple[float, float]) -> Any:
    with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
        draw()
    _, figure = page.figures.popitem()
    figure.set_size_inches(size_in)
    svg, _ = finished(figure, page.language, with_png=False)
    source = "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
    caption = page.blocks.pop()["caption"]
    return ui.div(ui.img(src=source, alt=caption), ui.p(caption, class_="small text-muted"))


def cast(page: Page, profiles: pd.DataFrame, layer_m: int) -> Any:
    if profiles.empty:
        return ui.p(page.say(Text("No profile file gives this tow its temperature.")))
    return _picture(page, partial(casts_figure, page, profiles.head(1), layer_m, "cast"), (3.6, 3.4))


def history(page: Page, tows: pd.DataFrame, year: int) -> Any:
    if (tows.year == year).all():
        return ui.p(page.say(Text("For this station's history, add the file of earlier tows.")))
    tows = tows.dropna(subset="year").astype({"year": int})

    def draw() -> None:
        caption = page.say(Text("The station's tows over the years. This cruise's is blue."))
        with page.figure("history", 3, caption, 3, sharex=True) as grid:
            for axes, name in zip(grid, ("dep", "tow_depth_m", "volume_m3"), strict=True):
                axes.scatter(tows.year, tows[name], 12, np.where(tows.year == year, BLUE, GREY))
                by_year(axes, title=_TOW[name].title(page.language))

    return _picture(page, draw, (3.6, 3.4))


def index(page: Page, result: Any, shown: Callable[[str], str]) -> Any:
    cards = [
        ui.column(
            4,
            ui.div(label, ui.div(value, class_="fs-2 fw-bold"), detail, class_="p-3 bg-light rounded h-100"),
        )
        for label, value, detail in headline_cards(page, result.tep)
    ]
    doubts = list(result.sanity.message[~result.sanity.ok])
    if result.settings.simulated:
        doubts.append(page.say(Text("SIMULATED DATA: these are not the results of a real survey.")))
    notes = list(map(shown, result.notes))
    if result.settings.inputs.curves and not result.settings.inputs.fish:
        notes.insert(
            0,
            page.say(
                Text("No fish were given, so the season comes from the curves of {name}.").format(
                    name=result.settings.inputs.curves.name
                )
            ),
        )
    return ui.div(
        [alert(doubt, "warning") for doubt in doubts],
        ui.row(cards, class_="my-3"),
        ui.download_button("download", page.say(Text("Download the results")), class_="btn-success"),
        ui.p(
            page.say(
                Text(
                    "The archive also holds your inputs and settings. In its folder, this command "
                    "gives the same numbers:"
                )
            ),
            " ",
            ui.code("tep index --config settings.toml --out results"),
            class_="mt-2",
        ),
        ui.tags.ul([ui.tags.li(note) for note in notes], class_="small"),
    )
