"""One visit to the page: what each upload and click does."""

import asyncio
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import pandas as pd
from shiny import Inputs, Outputs, Session, reactive, render, req, ui
from shiny.types import FileInfo

from tep_index.app import result_views, views
from tep_index.app.jobs import Job
from tep_index.app.project import KINDS, Dropped, Project
from tep_index.errors import InputError
from tep_index.locale import Language, Text, years_of
from tep_index.report.page import Page
from tep_index.settings import Settings

if TYPE_CHECKING:
    from tep_index.cruise.check import CruiseCheck

Uploads = dict[str, list[FileInfo] | None]
_OUTPUTS = (
    "problem",
    "findings",
    "understood",
    "map",
    "tow",
    "dropped",
    "cast",
    "history",
    "efforts",
    "index",
    "years",
    "plan",
)
_LOOK_AGAIN_S = 0.3


class Visit:
    """A result is shown only while the uploads and the dropped tows are those that it came from.

    No work is awaited in an effect, which would hold up every other tab.
    """

    def __init__(self, input: Inputs, output: Outputs, session: Session, settings: Settings) -> None:
        with reactive.isolate():
            language: Language = "fr" if input.language() == "fr" else "en"
        self.input, self.page = input, Page(language, simulated=False)
        self.project = Project(settings.changed({"language": language}))
        self.dropped = reactive.Value[list[Dropped]]([])
        self.newer = reactive.Value[list[str]]([])  # the files chosen, of two that hold one cruise
        self.checked = reactive.Value["CruiseCheck | None"](None)
        self.problem = reactive.Value("")
        self.jobs = {command: reactive.Value[Job | None](None) for command in ("index", "diagnose", "plan")}
        self._received: Uploads = {}
        self._checking = reactive.ExtendedTask(self._check_apart)
        session.on_ended(self.project.close)

        reactive.effect(self.start_check)
        reactive.effect(self.end_check)
        reactive.effect(reactive.event(input.drop)(self.drop))
        reactive.effect(reactive.event(input.restore)(self.restore))
        reactive.effect(reactive.event(input.newer)(self.choose_newer))
        reactive.effect(priority=1)(reactive.event(input.tows)(self.forget_newer))
        for button, command in (
            (input.compute, "index"),
            (input.make_years, "diagnose"),
            (input.make_plan, "plan"),
        ):
            reactive.effect(reactive.event(button)(self._starter(command)))
        for name in _OUTPUTS:
            output(id=name)(render.ui(getattr(self, f"show_{name}")))

        @output
        @render.download_button(filename="tep-index-results.zip")
        def download() -> Iterator[bytes]:
            yield self.project.archive()

        @output
        @render.download_button(filename="years.html")
        def download_years() -> Iterator[bytes]:
            yield (self.project.jobs["diagnose"].out / "years.html").read_bytes()

        @output
        @render.download_button(filename="station_list.html")
        def download_plan() -> Iterator[bytes]:
            yield (self.project.jobs["plan"].out / "station_list.html").read_bytes()

    def start_check(self) -> None:
        self.project.forget(*self.jobs)
        for job in self.jobs.values():
            job.set(None)
        self._checking.invoke({kind: self.input[kind]() for kind in KINDS}, self.dropped(), self.newer())

    async def _check_apart(
        self, uploads: Uploads, dropped: list[Dropped], newer: list[str]
    ) -> "CruiseCheck | InputError | None":
        return await asyncio.to_thread(self._check, uploads, dropped, newer)

    def _check(
        self, uploads: Uploads, dropped: list[Dropped], newer: list[str]
    ) -> "CruiseCheck | InputError | None":
        try:
            for kind, files in uploads.items():
                if files != self._received.get(kind):
                    self.project.receive(kind, files or [])
                    self._received[kind] = files
            has_tows = uploads["tows"] or self.project.base.inputs.tows
            return self.project.check(dropped, newer) if has_tows else None
        except InputError as error:
            return error

    def end_check(self) -> None:
        req(self._checking.status() in ("success", "error"))
        result, problem = self._checking.result(), ""
        if isinstance(result, InputError):
            problem = self.project.shown(self.page.say(result.message))
            result = None
        self.problem.set(problem)
        self.checked.set(result)
        stations, latest = [], None
        if result is not None:
            towed = result.checked_tows.station.dropna()
            stations, latest = (
                list(dict.fromkeys([*result.records.grid.index, *towed])),
                next(iter(towed.tail(1)), None),
            )
            self.page.simulated = result.settings.simulated
        with reactive.isolate():
            chosen = self.input.station()
        ui.update_select(
            "station",
            choices=stations,
            selected=chosen if chosen in stations else latest or next(iter(stations), None),
        )

    def _starter(self, command: str) -> Callable[[], None]:
        def start() -> None:
            if self._checking.status() == "running":
                ui.notification_show(
                    self.page.say(Text("The files are still being checked. Try again in a moment."))
                )
                return
            flags = ["--year", str(self._year())] if command == "plan" and self.input.under_way() else []
            self.jobs[command].set(self.project.start(command, *flags))

        return start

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
        decision: Dropped = {
            "year": self._year(),
            "pass": int(tows["pass"].min()),
            "station": self.input.station(),
            "reason": reason,
        }
        self.dropped.set([*self._other_decisions(), decision])
        ui.update_text("reason", value="")

    def restore(self) -> None:
        self.dropped.set(self._other_decisions())

    def _files_of_one_cruise(self) -> list[str]:
        """The names of the first two that hold the same cruise, if there are any."""
        return next(iter(self._result().records.log.rival_files), [])

    def choose_newer(self) -> None:
        if self.input.newer() in (rivals := self._files_of_one_cruise()):
            self.newer.set([*(name for name in self.newer() if name not in rivals), self.input.newer()])

    def forget_newer(self) -> None:
        if self.newer():
            self.newer.set([])

    def _other_decisions(self) -> list[Dropped]:
        return [
            each
            for each in self.dropped()
            if (each["year"], each["station"]) != (self._year(), self.input.station())
        ]

    def _result(self) -> "CruiseCheck":
        result = self.checked()
        req(result is not None)
        assert result is not None
        return result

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

    def show_problem(self) -> ui.TagChild:
        if self._checking.status() == "running":
            return result_views.steps([self.page.say(Text("Checking the files"))])
        return views.alert(self.problem()) if self.problem() else None

    def show_findings(self) -> ui.TagChild:
        found = self._result().findings
        own = self._of_the_year(found)
        elsewhere = found.drop(own.index).query("severity == 'error'")
        parts = [views.findings(self.page, own, self._result().blockers, self._year(), self.project.shown)]
        if rivals := self._files_of_one_cruise():
            parts.insert(0, views.choice_of_file(self.page, rivals))
        if len(elsewhere):
            words = Text("Other years have errors: {years}. `tep check` lists them.")
            years = years_of(elsewhere.year)
            parts.append(views.alert(self.project.shown(self.page.say(words.format(years=years))), "warning"))
        return parts

    def show_understood(self) -> ui.TagChild:
        return list(views.understood(self.page, self._result(), self.project.shown))

    def show_efforts(self) -> ui.TagChild:
        result = self._result()
        return views.efforts(self.page, result.efforts, self._year(), result.records.grid.index)

    def show_map(self) -> ui.TagChild:
        found = self._of_the_year(self._result().findings)
        return views.station_map(
            self.page, self._result().records.grid, self._cruise(), found, self.input.station()
        )

    def show_tow(self) -> ui.TagChild:
        return views.tow(self.page, self._chosen(self._cruise()))

    def show_dropped(self) -> ui.TagChild:
        words = Text("Dropped: station {station} in {year}. {reason}")
        return [
            views.alert(self.page.say(words.format(**decision)), "secondary") for decision in self.dropped()
        ]

    def show_cast(self) -> ui.TagChild:
        result = self._result()
        profiles, sources = (
            self._chosen(self._of_the_year(result.profiles)),
            self._chosen(self._cruise()).temperature_source,
        )
        return views.cast(self.page, profiles, (sources == "cast").any(), result.settings.temperature.layer_m)

    def show_history(self) -> ui.TagChild:
        return views.history(self.page, self._chosen(self._result().checked_tows), self._year())

    def _show_job(self, command: str, show_result: Callable[[Job], ui.TagChild]) -> ui.TagChild:
        job = self.jobs[command]()
        if job is None:
            return None
        if not job.is_done:
            reactive.invalidate_later(_LOOK_AGAIN_S)
            return result_views.steps(job.steps)
        return views.alert(self.project.shown(job.problem)) if job.problem else show_result(job)

    def show_index(self) -> ui.TagChild:
        def show(job: Job) -> ui.TagChild:
            return result_views.index(
                self.page, job.out, self._result().records.places.is_the_gulf, self.project.shown
            )

        return self._show_job("index", show)

    def show_years(self) -> ui.TagChild:
        return self._show_job("diagnose", lambda _: result_views.years(self.page))

    def show_plan(self) -> ui.TagChild:
        return self._show_job("plan", lambda job: result_views.plan(self.page, job.out, self.project.shown))
