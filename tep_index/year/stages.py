"""The stages of `tep run`, each feeding the next. Each loads its libraries only if it has to be done again."""

import csv
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from tep_index.errors import InputError, refusal
from tep_index.locale import Text, join, say
from tep_index.parallel import FOR_THE_INDEX, prepare
from tep_index.records.log import Log
from tep_index.records.results import earlier_runs
from tep_index.records.rule_tests import refuse_unless_whole
from tep_index.records.stock import REQUIRED
from tep_index.report.labels import TABLE_NAMES
from tep_index.result import Progress, Result
from tep_index.settings import Settings
from tep_index.shipped import shipped
from tep_index.year.freshness import fingerprint, is_fresh
from tep_index.year.work import Shared, Work

OnStage = Callable[[str, Result | None], None]  # a stage's name and its result, or None if it was kept
RECOMMENDED_METHODS = Text(
    'These results are by the recommended methods (`methods = "recommended"`), and not by the published ones.'
)


class Stopped(Exception):
    """The run can go no further. Its one argument says why."""


@dataclass
class RunStages:
    """``done`` lists those that are up to date, and ``kept`` those of them that had not changed."""

    settings: Settings
    out: Path
    progress: Progress
    on_stage: OnStage | None
    done: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    # By its fingerprint: why the inputs cannot give a stage.
    skipped: dict[str, str] = field(default_factory=dict)
    shared: Shared = field(default_factory=Shared)

    def all(self) -> None:
        """Every stage that the settings give inputs for."""
        self._refuse_what_cannot_start()
        if self.settings.methods == "recommended":
            self.notes.append(RECOMMENDED_METHODS)
        index = self._survey_stages()
        self._stock_stages(index)
        if self._wants_diagnostics and "index" in self.done:
            self.diagnose()
        if self.settings.document.write and self.done:
            self.document()
        elif (self.out / "document" / "run.json").exists():
            self.notes.append(
                Text("The folder `document` is from an earlier run. Add --document to renew it.")
            )

    @property
    def _wants_diagnostics(self) -> bool:
        return self.settings.diagnose.in_run or self.settings.document.write

    @property
    def _can_be_indexed(self) -> bool:
        inputs = self.settings.inputs
        return bool(inputs.fish or inputs.curves or inputs.cells or inputs.periods)

    def _refuse_what_cannot_start(self) -> None:
        inputs, document = self.settings.inputs, self.settings.document
        if not (inputs.tows or inputs.fish or inputs.data or inputs.index):
            raise refusal(
                "--config", Text("the settings name no input. Set inputs.tows, inputs.fish or inputs.data.")
            )
        if document.write and document.template:  # read first, so that a slip is found at once
            from tep_index.report.document.template import blank_document

            blank_document(document.template, self.settings.language)
        if document.write and inputs.mse:
            refuse_unless_whole(inputs.mse)

    def _survey_stages(self) -> Path | None:
        """Returns the index for the assessment: this run's, or else that of the settings."""
        inputs = self.settings.inputs
        if inputs.tows:
            self.check()
        if inputs.tows and self._can_be_indexed:
            return self.index() or inputs.index
        return inputs.index

    def _stock_stages(self, index: Path | None) -> None:
        inputs = self.settings.inputs
        data = inputs.data
        is_assessed = data is not None or (index is not None and self._is_the_gulf())
        if inputs.fish:
            folder = shipped("assessment-2024") if is_assessed and data is None else data
            data = self.biology(folder, index) or data
        if is_assessed:
            self.stock(data, index)
        elif inputs.tows and not self._can_be_indexed:
            self.notes.append(
                Text("To compute the index, name your fish in inputs.fish, or curves in inputs.curves.")
            )
        else:
            self.notes.append(
                Text("To assess the stock and give advice, name its folder of tables in inputs.data.")
            )

    def _work(self, command: str, **given: object) -> Work:
        return Work.of(command, self.settings, {}, **given)

    def _is_kept(self, command: str, stamp: str) -> bool:
        if not is_fresh(self.out / command, command, stamp):
            return False
        self.done.append(command)
        self.kept.append(command)
        if self.on_stage:
            self.on_stage(command, None)
        return True

    def _stage(self, work: Work, *for_the_workers: str) -> None:
        """Do the work and write its result, unless its folder already holds that very work."""
        command, stamp = work.command, fingerprint(work)
        if self._is_kept(command, stamp):
            return
        prepare(self.settings.cores, "tep_index.report.drawing", "tep_index.advice.advise", *for_the_workers)
        from tep_index.report.write import write_stage

        result = work.start(self.progress, self.shared)
        self.progress(Text("Writing the results"))
        written = write_stage(result, self.out / command, stamp)
        if self.on_stage:
            self.on_stage(command, result)
        if not result.converged:
            words = Text(
                "The run stopped at {stage}, because a model did not converge. Its results are in {folder}."
            )
            raise Stopped(words.format(stage=command, folder=written.relative_to(self.out)))
        self.done.append(command)

    def _rows(self, command: str, table: str) -> list[dict[str, str]]:
        with (self.out / command / f"{table}.csv").open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))

    def check(self) -> None:
        self._stage(self._work("check", year="newest"))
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
        self._stage(self._work("index"), *FOR_THE_INDEX)
        if not self._wants_diagnostics:
            self.shared.index = None  # which frees its records
        inputs = self.settings.inputs
        return self.out / "index" / "tep.csv" if inputs.fish or inputs.curves or inputs.periods else None

    def diagnose(self) -> None:
        if self.settings.inputs.cells or self.settings.inputs.periods:
            self.notes.append(
                Text("The diagnostics are for one cruise a year at fixed stations, and were not made.")
            )
            return
        has_influence = "assess" in self.done and self.settings.diagnose.in_run
        influence = self.out / "assess" / "index_influence.csv" if has_influence else None
        self._stage(self._work("diagnose", assessment=influence))

    def _is_the_gulf(self) -> bool:
        """Only then do the shipped inputs of the assessment belong with the index."""
        inputs = self.settings.inputs
        if inputs.cells or not inputs.stations:
            return not inputs.cells
        from tep_index.records.stations import read_grid

        return read_grid(inputs.stations, self.settings.read, Log())[1]

    def biology(self, data: Path | None, index: Path | None) -> Path | None:
        """Its folder. Fish that were given for the index alone may not make the tables, which stops nothing."""
        work = self._work("biology", data=data, index=index if data else None)
        asked_for = [work.inputs[name] for name in ("fecundity", "lengths", "landings")]
        stamp = fingerprint(work)
        why = earlier_runs(self.out).get("run", ("", {}))[1].get("skipped", {}).get(stamp)
        if why is None:
            try:
                self._stage(work)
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
        if "biology" in self.done:
            self._keep_to_complete_years()
        is_for_a_document = self.settings.document.write
        assessment = self._work(
            "assess",
            data=data,
            index=index,
            diagnostics=is_for_a_document,
            sensitivity=is_for_a_document,
            influence=self.settings.diagnose.in_run,
        )
        self._stage(assessment)
        self._stage(self._work("advise", data=data, index=index))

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

    def document(self) -> None:
        stages = list(self.done)
        records = [self.out / stage / "run.json" for stage in stages]
        if rule_tests := self.settings.inputs.mse:
            records.append(rule_tests / earlier_runs(rule_tests)["mse"][0])
        inputs = {"stages": records, "template": self.settings.document.template}
        stamp = fingerprint(Work("document", inputs, options={}, settings=self.settings))
        if not self._is_kept("document", stamp):
            from tep_index.report.document.assemble import write_document

            self.progress(Text("Writing the documents"))
            write_document(self.out, stages, self.settings, {"fingerprint": stamp})
            self.done.append("document")
