"""The stages of `tep run`, each feeding the next."""

import csv
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from tep_index.cli import summaries
from tep_index.cli.biology import biology_from
from tep_index.cli.console import indented
from tep_index.cli.freshness import fingerprint, is_fresh
from tep_index.cli.shell import Run
from tep_index.cli.survey import index_from, records_from
from tep_index.errors import InputError, refusal
from tep_index.locale import Importance, Text, join, say
from tep_index.records.log import Log
from tep_index.records.results import earlier_runs
from tep_index.records.stock import BY_AGE, REQUIRED
from tep_index.report.labels import TABLE_NAMES
from tep_index.result import Progress, Result, notes_of
from tep_index.settings import Settings
from tep_index.shipped import shipped

if TYPE_CHECKING:
    from tep_index.advice.advise import CatchAdvice
    from tep_index.assessment.assess import StockAssessment
    from tep_index.assessment.inputs import Inputs
    from tep_index.cruise.check import CruiseCheck
    from tep_index.index.diagnostics.diagnose import Diagnosis

Outcome = TypeVar("Outcome", bound=Result)


class Stopped(Exception):
    """The run can go no further. Its one argument says why."""


class Stages:
    """``done`` lists those that are up to date, and ``lines`` what to print about them."""

    def __init__(self, run: Run, out: Path, progress: Progress) -> None:
        self.run, self.out, self.progress = run, out, progress
        self.settings: Settings = run.with_flags()
        self.inputs = self.settings.inputs
        self.done: list[str] = []
        self.lines: list[str] = []
        self.notes: list[Text] = []
        self.skipped: dict[str, str] = {}  # the fingerprint of a stage that the inputs cannot give, and why

    def all(self) -> None:
        inputs = self.inputs
        if not (inputs.tows or inputs.fish or inputs.data or inputs.index):
            raise refusal(
                "--config", Text("the settings name no input. Set inputs.tows, inputs.fish or inputs.data.")
            )
        can_be_indexed = inputs.fish or inputs.curves or inputs.cells or inputs.periods
        if inputs.tows:
            self.check()
        index = inputs.index
        if inputs.tows and can_be_indexed:
            index = self.index() or index
        data = inputs.data
        is_assessed = data is not None or (index is not None and self._is_the_gulf())
        if inputs.fish:
            data = self.biology(data or (shipped("assessment-2024") if is_assessed else None), index) or data
        if is_assessed:
            self.stock(data, index)
        elif inputs.tows and not can_be_indexed:
            self.notes.append(Text("The index needs inputs.fish or inputs.curves."))
        else:
            self.notes.append(Text("The assessment and the advice need inputs.data."))
        if self.settings.diagnose.in_run and "index" in self.done:
            self.diagnose()

    def _stage(
        self,
        command: str,
        stamp: str,
        compute: Callable[[], Outcome],
        summary: Callable[[Outcome], list[str]],
    ) -> None:
        folder = self.out / command
        if is_fresh(folder, command, stamp):
            self.lines.append(Text("{stage}: unchanged, and kept.").format(stage=command))
        else:
            from tep_index.report.write import write_with_record

            self.run.start_workers("tep_index.report.drawing", "tep_index.advice.advise")
            result = compute()
            self.progress(Text("Writing the results"))
            written = write_with_record(result, folder, {"fingerprint": stamp}, as_one=True)
            each_doubt = [] if command == "index" else result.doubt_notes[:-1]  # the last counts them
            urgent = [note for note in notes_of(result, Importance.URGENT) if note not in each_doubt]
            self.lines.append(Text("{stage}: done.").format(stage=command))
            self.lines += map(indented, [*summary(result), *urgent])
            if not result.converged:
                raise Stopped(
                    Text(
                        "The run stopped at {stage}, because a model did not converge. Its results are "
                        "in {folder}."
                    ).format(stage=command, folder=written.relative_to(self.out))
                )
        self.done.append(command)

    def _rows(self, command: str, table: str) -> list[dict[str, str]]:
        with (self.out / command / f"{table}.csv").open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))

    def check(self) -> None:
        def newest_cruise() -> "CruiseCheck":
            from tep_index.cruise.check import check_records

            records = records_from(
                self.run, strict=False, **dict.fromkeys(["tows", "ctd", "stations", "cells", "periods"])
            )
            years = records.tows.year.dropna()
            return check_records(records, int(years.max()) if len(years) else None)

        stamp = fingerprint(
            "check",
            self.settings,
            [
                *self.inputs.tows,
                *self.inputs.ctd,
                self.inputs.stations,
                self.inputs.cells,
                self.inputs.periods,
            ],
        )
        self._stage("check", stamp, newest_cruise, summaries.check_lines)
        if any(finding["severity"] == "error" for finding in self._rows("check", "findings")):
            raise Stopped(
                Text(
                    "The run stopped, because the newest cruise has errors. Correct them, or list "
                    "those tows in decisions.drop_tows or keep_tows. Any later results in this folder "
                    "are from an earlier run."
                )
            )

    def index(self) -> Path | None:
        """Its tep.csv, if there is a TEP."""
        inputs, names = self.inputs, ("tows", "fish", "ctd", "curves", "stations", "cells", "periods")
        compute = partial(index_from, self.run, self.progress, **dict.fromkeys(names))
        self._stage(
            "index", fingerprint("index", self.settings, self._survey_paths()), compute, summaries.index_lines
        )
        return self.out / "index" / "tep.csv" if inputs.fish or inputs.curves or inputs.periods else None

    def diagnose(self) -> None:
        if self.inputs.cells or self.inputs.periods:
            self.notes.append(
                Text("The diagnostics are for one cruise a year at fixed stations, and were not made.")
            )
            return
        influence = self.out / "assess" / "index_influence.csv" if "assess" in self.done else None

        def diagnosis() -> "Diagnosis":
            from tep_index.index.diagnostics.diagnose import diagnosis_of

            records = records_from(self.run, tows=None, fish=None, ctd=None, curves=None, stations=None)
            result = diagnosis_of(records, self.progress)
            return result if influence is None else result.with_stock(influence)

        stamp = fingerprint("diagnose", self.settings, [*self._survey_paths(), influence])
        self._stage("diagnose", stamp, diagnosis, summaries.diagnosis_lines)

    def _survey_paths(self) -> list[Path | None]:
        """``None`` parts one list from the next."""
        inputs = self.inputs
        lists = [*inputs.tows, None, *inputs.fish, None, *inputs.ctd]
        return [*lists, inputs.curves, inputs.stations, inputs.cells, inputs.periods]

    def _is_the_gulf(self) -> bool:
        """Only then do the shipped inputs of the assessment belong with the index."""
        if self.inputs.cells or not self.inputs.stations:
            return not self.inputs.cells
        from tep_index.records.survey import read_grid

        return read_grid(self.inputs.stations, self.settings.read, Log())[1]

    def biology(self, data: Path | None, index: Path | None) -> Path | None:
        """Its folder. Fish that were given for the index alone may not make the tables, which stops nothing."""
        inputs = self.inputs
        asked_for = [inputs.fecundity, *inputs.lengths, inputs.landings]
        stamp = fingerprint(
            "biology",
            self.settings,
            [
                *inputs.fish,
                *asked_for,
                inputs.region_groups,
                inputs.gear_groups,
                data,
                index if data else None,
            ],
        )
        earlier = earlier_runs(self.out).get("run", ("", {}))[1].get("skipped", {})
        why = earlier.get(stamp)
        if why is None:
            try:
                self._stage(
                    "biology",
                    stamp,
                    partial(biology_from, self.run, self.progress, index, data=data),
                    summaries.biology_lines,
                )
                return self.out / "biology"
            except InputError as error:
                about_fish = all(
                    fault.file == "--fish" or fault.column and not fault.row for fault in error.faults
                )
                if any(asked_for) or not about_fish:
                    raise
                why = say(error.message, self.settings.language)
        self.skipped[stamp] = why
        self.notes.append(
            Text("These fish give no tables by age, so none was updated. {why}").format(why=why)
        )
        return None

    def stock(self, data: Path | None, index: Path | None) -> None:
        tables = [data]
        if "biology" in self.done:
            tables = [self.out / "biology" / f"{name}.csv" for name in [*BY_AGE, "landings", "tep"]]
            self._keep_to_complete_years()
        mortality = self.settings.changed({"inputs": dict(Settings().inputs)}).paths()

        @cache
        def inputs() -> "Inputs":  # shared, so that the advice starts from the assessment's fits
            from tep_index.assessment.inputs import load_inputs

            return load_inputs(data, index, self.settings)

        def assessment() -> "StockAssessment":
            from tep_index.assessment.assess import assessment_of

            return assessment_of(inputs(), False, self.progress, influence=self.settings.diagnose.in_run)

        def advice() -> "CatchAdvice":
            from tep_index.advice.advise import advice_of

            return advice_of(inputs().under(None), self.progress)

        paths = [*tables, index, *mortality]
        self._stage(
            "assess", fingerprint("assess", self.settings, paths), assessment, summaries.assessment_lines
        )
        self._stage("advise", fingerprint("advise", self.settings, paths), advice, summaries.advice_lines)

    def _keep_to_complete_years(self) -> None:
        """The fish can give a new year before its landings are known."""
        lacking = [row for row in self._rows("biology", "missing") if row["table"] != "tep"]
        if lacking and self.settings.assessment.years is None:
            first = int(self._rows("biology", REQUIRED[0])[0]["year"])
            last = min(int(row["first_year"]) for row in lacking) - 1
            self.settings = self.settings.changed({"assessment": {"years": [first, max(first, last)]}})
            words = Text("The assessment ends in {year}, because later years are missing from: {tables}.")
            tables = join(TABLE_NAMES.get(row["table"], row["table"]) for row in lacking)
            self.notes.append(words.format(year=last, tables=tables))
