"""One visit to the page: what each upload and click does."""

import asyncio
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pandas as pd
from shiny import reactive, render, req, ui

from tep_index.app import views
from tep_index.app.project import KINDS, Project
from tep_index.errors import InputError
from tep_index.locale import Language, Text, join
from tep_index.report.page import Page
from tep_index.settings import Settings


class Visit:
    """A result is shown only while the uploads and the dropped tows are those that it came from."""

    def __init__(self, input: Any, output: Any, session: Any, settings: Settings) -> None:
        with reactive.isolate():
            language: Language = "fr" if input.language() == "fr" else "en"
        self.input, self.page = input, Page(language, simulated=False)
        self.project = Project(settings.changed({"language": language}))
        self.dropped = reactive.Value[list[dict[str, Any]]]([])
        self.checked, self.computed = reactive.Value[Any](None), reactive.Value[Any](None)
        self.problem, self.index_problem = reactive.Value(""), reactive.Value("")
        self._received: dict[str, Any] = {}
        session.on_ended(self.project.close)

        reactive.effect(self.check)
        reactive.effect(reactive.event(input.drop)(self.drop))
        reactive.effect(reactive.event(input.restore)(self.restore))
        reactive.effect(reactive.event(input.compute)(self.compute))
        for name in ("problem", "findings", "map", "tow", "dropped", "cast", "history", "index"):
            output(id=name)(render.ui(getattr(self, f"show_{name}")))

        @output
        @render.download_button(filename="tep-index-results.zip")
        def download() -> Iterator[bytes]:
            yield self.project.archive()

    async def _attempt(self, work: Callable[[], Any], problem: Any) -> Any:
        """The result; or None, with the message that the command line would give."""
        problem.set("")
        try:
            return await asyncio.to_thread(work)
        except InputError as error:
            problem.set(self.project.shown(self.page.say(error.message)))
            return None

    async def check(self) -> None:
        uploads, dropped = {kind: self.input[kind]() for kind in KINDS}, self.dropped()

        def work() -> Any:
            for kind, files in uploads.items():
                if files != self._received.get(kind):
                    self.project.receive(kind, files or [])
                    self._received[kind] = files
            return self.project.check(dropped) if uploads["tows"] or self.project.base.inputs.tows else None

        self.computed.set(None)
        self.index_problem.set("")
        result = await self._attempt(work, self.problem)
        self.checked.set(result)
        stations, latest = [], None
        if result is not None:
            latest = next(iter(result.checked_tows.station.dropna().tail(1)), None)
            self.page.simulated = result.settings.simulated
            stations = list(
                dict.fromkeys([*result.records.grid.index, *result.checked_tows.station.dropna()])
            )
        with reactive.isolate():
            chosen = self.input.station()
        ui.update_select(
            "station",
            choices=stations,
            selected=chosen if chosen in stations else latest or next(iter(stations), None),
        )

    async def compute(self) -> None:
        with ui.Progress() as waiting:
            waiting.set(None, self.page.say(Text("Computing the index")))
            self.computed.set(
                await self._attempt(partial(self.project.index, self.dropped()), self.index_problem)
            )

    def drop(self) -> None:
        reason, tows = (
            " ".join(self.input.reason().split()),
            self._chosen(self._cruise()).dropna(subset="pass"),
        )
        if not reason or tows.empty:
            ui.notification_show(
                self.page.say(Text("Choose a station that has a tow, and give a reason.")), type="warning"
            )
            return
        decision = {
            "year": self._year(),
            "pass": int(tows["pass"].min()),
            "station": self.input.station(),
            "reason": reason,
        }
        self.dropped.set([*self._other_decisions(), decision])
        ui.update_text("reason", value="")

    def restore(self) -> None:
        self.dropped.set(self._other_decisions())

    def _other_decisions(self) -> list[dict[str, Any]]:
        return [
            each
            for each in self.dropped()
            if (each["year"], each["station"]) != (self._year(), self.input.station())
        ]

    def _result(self) -> Any:
        req(self.checked() is not None)
        return self.checked()

    def _year(self) -> int:
        """That of the newest cruise uploaded, or else of the newest one; 0 if no tow has a year."""
        tows = self._result().checked_tows.dropna(subset="year")
        uploaded = tows[tows.file.str.startswith(str(self.project.folder))]
        return int(max((tows if uploaded.empty else uploaded).year, default=0))

    def _of_the_year(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table.year.fillna(self._year()) == self._year()]

    def _cruise(self) -> pd.DataFrame:
        return self._of_the_year(self._result().checked_tows)

    def _chosen(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table.station == self.input.station()]

    def show_problem(self) -> Any:
        return views.alert(self.problem()) if self.problem() else None

    def show_findings(self) -> Any:
        found = self._result().findings
        own = self._of_the_year(found)
        elsewhere = found.drop(own.index).query("severity == 'error'")
        parts = [views.findings(self.page, own, self._year(), self.project.shown)]
        if len(elsewhere):
            words = Text("Other years have errors: {years}. The command tep check lists them.")
            years = join(sorted(set(elsewhere.year.astype(int))))
            parts.append(views.alert(self.page.say(words.format(years=years)), "warning"))
        return parts

    def show_map(self) -> Any:
        found = self._of_the_year(self._result().findings)
        return views.station_map(
            self.page, self._result().records.grid, self._cruise(), found, self.input.station()
        )

    def show_tow(self) -> Any:
        return views.tow(self.page, self._chosen(self._cruise()))

    def show_dropped(self) -> Any:
        words = Text("Dropped: station {station} in {year}. {reason}")
        return [
            views.alert(self.page.say(words.format(**decision)), "secondary") for decision in self.dropped()
        ]

    def show_cast(self) -> Any:
        result = self._result()
        return views.cast(
            self.page, self._chosen(self._of_the_year(result.profiles)), result.settings.temperature.layer_m
        )

    def show_history(self) -> Any:
        return views.history(self.page, self._chosen(self._result().checked_tows), self._year())

    def show_index(self) -> Any:
        if self.index_problem():
            return views.alert(self.index_problem())
        return (
            None if self.computed() is None else views.index(self.page, self.computed(), self.project.shown)
        )
