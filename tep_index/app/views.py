"""The parts of the page that show a result. Users' text goes in only as the text of a tag, which escapes it."""

import base64
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import matplotlib
import numpy as np
import pandas as pd
from shiny import ui

from tep_index.locale import ESTIMATE, Importance, Plural, Text, join
from tep_index.report.drawing import BLUE, GREY, ORANGE, RED, STYLE, by_year, finished
from tep_index.report.maps import Frame
from tep_index.report.page import Column, Page
from tep_index.report.pages.casts import casts_figure
from tep_index.report.pages.check import SEVERITY
from tep_index.report.pages.tows import depths, volumes
from tep_index.report.pages.understood import columns_read
from tep_index.result import notes_of

if TYPE_CHECKING:
    from tep_index.cruise.check import CruiseCheck

_LISTED, _EACH_SHOWN = 300, 3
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
    "density_per_m2": Column("Eggs/m²", ESTIMATE),
    "temperature_c": Column("Temperature (°C)", ".2f"),
    "temperature_source": Column("Source", _SOURCES),
    "dep": Column("DEP (eggs/m²/day)", ESTIMATE),
}


def alert(text: str, kind: str = "danger") -> ui.Tag:
    return ui.div(text, class_=f"alert alert-{kind} mt-3", role="alert")


def findings(
    page: Page, found: pd.DataFrame, blockers: list[Text], year: int, shown: Callable[[str], str]
) -> ui.Tag:
    counts = found.severity.value_counts()
    summary = Text("{year}: {errors}, {warnings}.").format(
        year=year,
        errors=Plural("{n:,} error", "{n:,} errors").format(n=counts.get("error", 0)),
        warnings=Plural("{n:,} warning", "{n:,} warnings").format(n=counts.get("warning", 0)),
    )
    lines = [Text("The index cannot be computed yet."), *blockers, summary] if blockers else [summary]
    kind = "danger" if blockers or "error" in counts else "warning" if "warning" in counts else "success"
    heads = [page("Severity"), page("Station"), page("Finding"), page("File"), page("Row")]
    rows = []
    for _, alike in found.groupby(["severity", "rule"], sort=False):
        groups = [alike] if len(alike) > _EACH_SHOWN else [alike[at : at + 1] for at in range(len(alike))]
        rows += [_finding_row(page, group, shown) for group in groups]
    table = ui.tags.table(
        ui.tags.thead(ui.tags.tr([ui.tags.th(head) for head in heads])),
        ui.tags.tbody(rows),
        class_="table table-sm table-hover",
    )
    return ui.div(
        alert(shown(page.say(join(lines, "\n"))), kind), ui.div(table, class_="scroll") if rows else None
    )


def _finding_row(page: Page, alike: pd.DataFrame, shown: Callable[[str], str]) -> ui.Tag:
    """One finding, or many of one kind as the first of them. The others then unfold."""

    def station(name: object) -> ui.TagChild:
        return ui.a(name, data_station=name, class_="me-1") if isinstance(name, str) else "–"

    first = alike.iloc[0]
    stations: ui.TagChild = station(first.station)
    message: ui.TagChild = shown(first.message)
    if len(alike) > 1:
        stations = page("{n:,} times", n=len(alike))
        each = [ui.div(station(row.station), shown(row.message)) for row in alike.head(_LISTED).itertuples()]
        message = ui.tags.details(ui.tags.summary(message), each)
    cells = [
        page.cell(first.severity, SEVERITY),
        stations,
        message,
        shown(first.file),
        page.cell(first.row, "d"),
    ]
    return ui.tags.tr([ui.tags.td(cell) for cell in cells])


def understood(page: Page, result: "CruiseCheck", shown: Callable[[str], str]) -> list[ui.Tag]:
    """The notes of the check, and what each header was taken for."""
    notes = notes_of(result, Importance.URGENT) + notes_of(result, Importance.USUAL)
    parts = [
        ui.tags.ul(
            [ui.tags.li(shown(note)) for note in notes if note not in result.doubt_notes], class_="small"
        )
    ]
    scratch = Page(page.language, simulated=False)
    columns_read(scratch, result.columns_read)
    for block in scratch.blocks:
        head = ui.tags.thead(ui.tags.tr([ui.tags.th(each) for each in block["heads"]]))
        rows = [ui.tags.tr(list(map(ui.tags.td, row))) for row in block["rows"]]
        table = ui.tags.table(head, ui.tags.tbody(rows), class_="table table-sm")
        parts += [ui.p(shown(block["caption"]), class_="small text-muted"), ui.div(table, class_="scroll")]
    return parts


def choice_of_file(page: Page, names: list[str]) -> ui.Tag:
    """A button for each of the files that hold one cruise."""
    buttons = [
        ui.tags.button(page("Use {file}", file=name), data_newer=name, class_="btn btn-primary me-2")
        for name in names
    ]
    question = page(
        "Two files hold the same cruise. Which is the newer? Its tows will take the place of the other's."
    )
    return ui.div(ui.p(question), buttons, class_="alert alert-warning mt-3")


def station_map(
    page: Page, grid: pd.DataFrame, tows: pd.DataFrame, found: pd.DataFrame, chosen: str
) -> ui.Tag:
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
        outline: ui.TagAttrs = {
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
    box: ui.TagAttrs = {
        "viewBox": f"0 0 {_MAP_WIDTH} {scale * frame.size[1]:.0f}",
        "role": "img",
        "aria-label": legend,
    }
    return ui.div(ui.Tag("svg", box, *shapes), ui.p(legend, class_="small text-muted"), class_="mt-3")


def tow(page: Page, tows: pd.DataFrame) -> ui.Tag:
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


def picture(page: Page, draw: Callable[[], None], size_in: tuple[float, float]) -> ui.Tag:
    with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
        draw()
    if not page.figures:
        return ui.div()
    _, figure = page.figures.popitem()
    figure.set_size_inches(size_in)
    svg, _ = finished(figure, page.language, with_png=False)
    source = "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
    caption = page.blocks.pop()["caption"]
    return ui.div(ui.img(src=source, alt=caption), ui.p(caption, class_="small text-muted"))


def cast(page: Page, profiles: pd.DataFrame, is_from_a_cast: bool, layer_m: int) -> ui.Tag:
    if profiles.empty and is_from_a_cast:
        return ui.p(
            page.say(
                Text("This tow's temperature comes from a table of casts, which has no profile to draw.")
            )
        )
    if profiles.empty:
        return ui.p(page.say(Text("No profile file gives this tow its temperature.")))
    return picture(page, partial(casts_figure, page, profiles.head(1), layer_m, "cast"), (3.6, 3.4))


def efforts(page: Page, tows: pd.DataFrame, year: int, stations: pd.Index) -> ui.Tag:
    return ui.div(
        picture(page, partial(volumes, page, tows, year), (9, 3.2)),
        picture(page, partial(depths, page, tows, year, stations), (9, 5)),
        class_="efforts",
    )


def history(page: Page, tows: pd.DataFrame, year: int) -> ui.Tag:
    if (tows.year == year).all():
        return ui.p(page.say(Text("For this station's history, add the file of earlier tows.")))
    tows = tows.dropna(subset="year").astype({"year": int})

    def draw() -> None:
        caption = page.say(Text("The station's tows over the years. This cruise's is blue."))
        with page.figure("history", 3, caption, 3, sharex=True) as grid:
            for axes, name in zip(grid, ("dep", "tow_depth_m", "volume_m3"), strict=True):
                axes.scatter(tows.year, tows[name], 12, np.where(tows.year == year, BLUE, GREY))
                by_year(axes, title=_TOW[name].title(page.language))

    return picture(page, draw, (3.6, 3.4))
