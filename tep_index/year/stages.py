"""The stages of `tep run`, each feeding the next. Each loads its libraries only if it has to be done again."""

import csv
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from tep_index.errors import InputError, refusal
from tep_index.locale import Text, join, say
from tep_index.parallel import FOR_THE_INDEX, free_memory, prepare
from tep_index.records.log import Log
from tep_index.records.results import earlier_runs
from tep_index.records.stock import BY_AGE, REQUIRED
from tep_index.report.labels import TABLE_NAMES
from tep_index.result import Progress, Result
from tep_index.settings import Settings
from tep_index.shipped import shipped
from tep_index.year.freshness import fingerprint, is_fresh

if TYPE_CHECKING:
    from tep_index.assessment.inputs import Inputs
    from tep_index.records.survey import Records

OnStage = Callable[[str, Result | None], None]  # a stage's name and its result, or None if it was kept


class Stopped(Exception):
    """The run can go no further. Its one argument says why."""


@dataclass
class Stages:
    """``done`` lists those that are up to date, and ``kept`` those of them that had not changed."""

    settings: Settings
    out: Path
    progress: Progress
    on_stage: OnStage | None
    done: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    skipped: dict[str, str] = field(
        default_factory=dict
    )  # by its fingerprint: why the inputs cannot give a stage

    def all(self) -> None:
        inputs, document = self.settings.inputs, self.settings.document
        if not (inputs.tows or inputs.fish or inputs.data or inputs.index):
            raise refusal(
                "--config", Text("the settings name no input. Set inputs.tows, inputs.fish or inputs.data.")
            )
        if document.write and document.template:
            from tep_index.report.document.template import blank_document

            blank_document(
                document.template, self.settings.language
            )  # first, so that a slip is found at once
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
            self.notes.append(
                Text("To compute the index, name your fish in inputs.fish, or curves in inputs.curves.")
            )
        else:
            self.notes.append(
                Text("To assess the stock and give advice, name its folder of tables in inputs.data.")
            )
        if (self.settings.diagnose.in_run or document.write) and "index" in self.done:
            self.diagnose()
        if document.write and self.done:
            self.document()
        elif (self.out / "document" / "run.json").exists():
            self.notes.append(
                Text("The folder `document` is from an earlier run. Add --document to renew it.")
            )

    def _is_kept(self, command: str, stamp: str) -> bool:
        if not is_fresh(self.out / command, command, stamp):
            return False
        self.done.append(command)
        self.kept.append(command)
        if self.on_stage:
            self.on_stage(command, None)
        return True

    def _stage(self, command: str, stamp: str, compute: Callable[[], Result]) -> None:
        if self._is_kept(command, stamp):
            return
        prepare(self.settings.cores, "tep_index.report.drawing", "tep_index.advice.advise")
        from tep_index.report.write import write_stage

        if self.settings.document.write:
            free_memory(self.settings.cores)
        result = compute()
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

    def _records(self, with_season: bool) -> "Records":
        """The check needs no fish, and reports the faults that the index would refuse."""
        from tep_index.records.hauls import load_survey

        inputs = self.settings.inputs
        return load_survey(
            tows=inputs.tows,
            fish=(inputs.fish or None) if with_season else None,
            ctd=inputs.ctd or None,
            curves=inputs.curves if with_season else None,
            stations=inputs.stations,
            cells=inputs.cells,
            periods=inputs.periods,
            settings=self.settings,
            strict=with_season,
        )

    def _survey_paths(self, with_season: bool) -> list[Path | None]:
        """``None`` parts one list from the next."""
        inputs = self.settings.inputs
        season = [*inputs.fish, None, inputs.curves] if with_season else []
        return [*inputs.tows, None, *inputs.ctd, None, inputs.stations, inputs.cells, inputs.periods, *season]

    def check(self) -> None:
        def newest_cruise() -> Result:
            from tep_index.cruise.check import check_records

            records = self._records(with_season=False)
            years = records.tows.year.dropna()
            return check_records(records, int(years.max()) if len(years) else None)

        self._stage(
            "check", fingerprint("check", self.settings, self._survey_paths(with_season=False)), newest_cruise
        )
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

        def compute() -> Result:
            prepare(self.settings.cores, *FOR_THE_INDEX)
            from tep_index.index.compute import index_of

            return index_of(self._records(with_season=True), self.progress)

        inputs = self.settings.inputs
        self._stage(
            "index", fingerprint("index", self.settings, self._survey_paths(with_season=True)), compute
        )
        return self.out / "index" / "tep.csv" if inputs.fish or inputs.curves or inputs.periods else None

    def diagnose(self) -> None:
        if self.settings.inputs.cells or self.settings.inputs.periods:
            self.notes.append(
                Text("The diagnostics are for one cruise a year at fixed stations, and were not made.")
            )
            return
        has_influence = "assess" in self.done and self.settings.diagnose.in_run
        influence = self.out / "assess" / "index_influence.csv" if has_influence else None

        def diagnosis() -> Result:
            from tep_index.index.diagnostics.diagnose import diagnosis_of

            result = diagnosis_of(self._records(with_season=True), self.progress)
            return result if influence is None else result.with_stock(influence)

        paths = [*self._survey_paths(with_season=True), influence]
        self._stage("diagnose", fingerprint("diagnose", self.settings, paths), diagnosis)

    def _is_the_gulf(self) -> bool:
        """Only then do the shipped inputs of the assessment belong with the index."""
        inputs = self.settings.inputs
        if inputs.cells or not inputs.stations:
            return not inputs.cells
        from tep_index.records.survey import read_grid

        return read_grid(inputs.stations, self.settings.read, Log())[1]

    def biology(self, data: Path | None, index: Path | None) -> Path | None:
        """Its folder. Fish that were given for the index alone may not make the tables, which stops nothing."""
        inputs = self.settings.inputs

        def tables() -> Result:
            from tep_index.biology.compute import biology_of_samples
            from tep_index.records.samples import load_samples

            sampling = inputs.fecundity, inputs.lengths or None, inputs.landings
            return biology_of_samples(
                load_samples(inputs.fish, *sampling, data, self.settings, index=index), self.progress
            )

        asked_for = [inputs.fecundity, *inputs.lengths, inputs.landings]
        paths = [
            *inputs.fish,
            *asked_for,
            inputs.region_groups,
            inputs.gear_groups,
            data,
            index if data else None,
        ]
        stamp = fingerprint("biology", self.settings, paths)
        why = earlier_runs(self.out).get("run", ("", {}))[1].get("skipped", {}).get(stamp)
        if why is None:
            try:
                self._stage("biology", stamp, tables)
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
        swapped = self.settings.changed(
            {"inputs": dict(Settings().inputs), "document": {"template": None}}
        ).paths()
        is_for_a_document = self.settings.document.write

        @cache
        def inputs() -> "Inputs":  # shared, so that the advice starts from the assessment's fits
            from tep_index.assessment.inputs import load_inputs

            return load_inputs(data, index, self.settings)

        def assessment() -> Result:
            from tep_index.assessment.assess import assessment_of

            return assessment_of(
                inputs(),
                diagnostics=is_for_a_document,
                progress=self.progress,
                sensitivity=is_for_a_document,
                influence=self.settings.diagnose.in_run,
            )

        def advice() -> Result:
            from tep_index.advice.advise import advice_of

            return advice_of(inputs().under(None), self.progress)

        paths = [*tables, index, *swapped]
        self._stage("assess", fingerprint("assess", self.settings, paths), assessment)
        self._stage("advise", fingerprint("advise", self.settings, paths), advice)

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
        stamp = fingerprint("document", self.settings, [*records, self.settings.document.template])
        if not self._is_kept("document", stamp):
            from tep_index.report.document.assemble import write_document

            self.progress(Text("Writing the documents"))
            write_document(self.out, stages, self.settings, {"fingerprint": stamp})
            self.done.append("document")
