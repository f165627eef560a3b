"""The index with all its tests."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import ClassVar

import pandas as pd

from gsi_model import GsiModel
from tep_index.index import wording
from tep_index.index.compute import index_of
from tep_index.index.diagnostics.evidence import curve_bands, published_fields, season_evidence
from tep_index.index.diagnostics.holdout import gap_scores, hide_stations, scores
from tep_index.index.diagnostics.influence import heaviest_stations
from tep_index.index.diagnostics.season import season_trend, truncated_seasons
from tep_index.index.diagnostics.sensitivity import run_scenarios, scenario_settings, sensitivity
from tep_index.index.diagnostics.years import Remark, Remarks, peak_shifts, years_table
from tep_index.index.results import IndexResult
from tep_index.index.station_index import StationIndex
from tep_index.locale import say
from tep_index.parallel import side_by_side
from tep_index.records.formats.sheets import Source
from tep_index.records.log import Log
from tep_index.records.results import read_influence
from tep_index.records.sources import Sources
from tep_index.records.survey import Records, load_records
from tep_index.result import WORKINGS, Progress, Result, in_language_of, quiet
from tep_index.settings import Settings


@dataclass(frozen=True, repr=False)
class Diagnosis(Result):
    """The index and its diagnostics. The tables are those of `tep diagnose`; see docs/outputs.md."""

    command: ClassVar[str] = "diagnose"
    index: IndexResult
    mortality_per_day: float | None = field(metadata=WORKINGS)
    sensitivity: pd.DataFrame
    two_passes: pd.DataFrame
    gap_scores: pd.DataFrame
    validation: pd.DataFrame
    hidden_stations: pd.DataFrame
    hidden_blocks: pd.DataFrame
    truncation: pd.DataFrame
    season_trend: pd.DataFrame
    influence: pd.DataFrame
    peak_shift: pd.DataFrame
    remarks: dict[int, list[Remark]] = field(metadata=WORKINGS)
    years: pd.DataFrame
    season_evidence: pd.DataFrame
    curve_bands: pd.DataFrame
    fields: pd.DataFrame
    field_correlation: pd.DataFrame

    @property
    def doubt_notes(self) -> list[str]:
        return self.index.doubt_notes

    @property
    def cautions(self) -> list[str]:
        """The index has said them."""
        return []

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """With the remarks, and the tables of the index that the page of years shows."""
        language = self.settings.language
        rows = [
            (year, say(each.words, language), each.change_pct)
            for year, own in self.remarks.items()
            for each in own
        ]
        shown = {
            name: self.index.tables[name]
            for name in ("tep", "stations", "spawning", "indicators", "concerns", "surveys")
        }
        return (
            super().tables | {"remarks": pd.DataFrame(rows, columns=["year", "remark", "change_pct"])} | shown
        )

    def with_stock(self, influence: Source) -> "Diagnosis":
        """With what the stock's status would be without each year: the table ``index_influence`` of an assessment."""
        log = self.log.branch()
        return replace(
            self, log=log, years=years_table(self.index, self.remarks, read_influence(influence, log))
        )


def diagnose(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> Diagnosis:
    """The index with its sensitivity runs, its validation, and the remarks on each year.

    Args:
        tows: Tables of tows, BioChem exports or laboratory workbooks. Like every table, each is a path or a
            DataFrame.
        fish: One or more tables of fish with gonad weights.
        ctd: Tables of casts, .cnv or .ODF profiles, or folders of them, for tows without a temperature.
        curves: Known spawning curves (year, asym, xmid, scal), which take the place of those years' fish.
        stations: The station grid, if it is not the Gulf's.
        settings: Without them, the shipped Gulf settings apply to real records on the Gulf's grid.
        progress: Called with the name of each long step.
    """
    with in_language_of(settings, progress) as progress:
        return diagnosis_of_records(
            load_records(tows, fish, ctd, curves, stations, settings=settings), progress
        )


def _mortality_per_day(index: IndexResult, log: Log) -> float | None:
    """Of the mortality run: as set, or the mean that the egg stages give."""
    rate, overall = (
        index.settings.diagnose.egg_mortality_per_day,
        index.egg_mortality[index.egg_mortality.year.isna()],
    )
    if rate != "estimated":
        return rate
    if overall.empty:
        log.notes.append(
            wording.SCENARIO_SKIPPED.format(name=wording.MORTALITY_RUN, why=wording.NO_MORTALITY)
        )
        return None
    return max(round(overall.mortality_per_day.iloc[0], 2), 0)


def diagnosis_of_records(records: Records, progress: Progress = quiet) -> Diagnosis:
    """The index of records that have been read, with its diagnostics."""
    scenario_settings(records.settings)  # first, so that a slip in one is found at once
    index = index_of(records, progress)
    assert isinstance(index, IndexResult)
    return diagnosis_of(index, progress)


def diagnosis_of(index: IndexResult, progress: Progress = quiet) -> Diagnosis:
    """The diagnostics of an index that has been computed."""
    station_index, log = index.estimate, index.log.branch()
    rate = _mortality_per_day(index, log)
    scenarios = scenario_settings(index.settings, rate or 0)
    if rate is None and "egg_mortality" not in index.settings.diagnose.scenarios:
        del scenarios["egg_mortality"]

    def refits() -> tuple[dict[str, StationIndex], pd.DataFrame]:
        runs = run_scenarios(station_index, scenarios, log, progress)
        hidden = hide_stations(station_index, index.spatial_starts, log, progress)
        progress(wording.STEP_TRUNCATING)
        return runs, hidden

    truncating = partial(
        truncated_seasons,
        model=GsiModel(station_index.settings.fish.autocorrelated),
        fit=station_index.spawning.fit,
        fitted=station_index.table[
            station_index.spawning.curves.source[station_index.table.index] == "fitted"
        ],
        first_day=station_index.settings.diagnose.truncation_day,
        seed=station_index.settings.seed,
    )
    (runs, hidden), truncation = side_by_side(refits, truncating, station_index.settings.cores)
    for year in truncation.year[~truncation.converged.astype(bool)]:
        log.notes.append(wording.TRUNCATION_NOT_CONVERGED.format(year=year))
    changes, scattered = sensitivity(station_index, runs), hidden[hidden.gap == "scattered"]
    influence = heaviest_stations(index.stations)
    all_remarks = Remarks(index, changes, influence)
    remarks = {year: all_remarks.on(year) for year in index.tep.year}
    fields, field_correlation = published_fields(index)
    return Diagnosis(
        settings=index.settings,
        log=log,
        converged=index.converged and all(table.converged.all() for table in (changes, hidden, truncation)),
        index=index,
        mortality_per_day=rate,
        sensitivity=changes,
        two_passes=index.departure.two_passes(),
        gap_scores=gap_scores(hidden),
        validation=scores(scattered),
        hidden_stations=scattered,
        hidden_blocks=hidden[hidden.gap == "block"].reset_index(drop=True),
        truncation=truncation,
        season_trend=season_trend(station_index),
        influence=influence,
        peak_shift=peak_shifts(index),
        remarks=remarks,
        years=years_table(index, remarks, None),
        season_evidence=season_evidence(index),
        curve_bands=curve_bands(station_index.spawning),
        fields=fields,
        field_correlation=field_correlation,
    )
