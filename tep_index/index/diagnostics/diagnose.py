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
from tep_index.index.diagnostics.years import Remark, Review, peak_shifts, years_table
from tep_index.index.fixed_stations import Estimate
from tep_index.index.results import IndexResult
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
    """Compute the index, then test it. The arguments are those of :func:`compute_index`."""
    with in_language_of(settings, progress) as progress:
        return diagnosis_of(load_records(tows, fish, ctd, curves, stations, settings), progress)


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


def diagnosis_of(records: Records, progress: Progress = quiet) -> Diagnosis:
    scenario_settings(records.settings)  # first, so that a slip in one is found at once
    index = index_of(records, progress)
    assert isinstance(index, IndexResult)
    base, log = index.estimate, index.log.branch()
    rate = _mortality_per_day(index, log)
    scenarios = scenario_settings(records.settings, rate or 0)
    if rate is None and "egg_mortality" not in records.settings.diagnose.scenarios:
        del scenarios["egg_mortality"]

    def refits() -> tuple[dict[str, Estimate], pd.DataFrame]:
        runs = run_scenarios(base, scenarios, log, progress)
        hidden = hide_stations(base, index.spatial_starts, log, progress)
        progress(wording.STEP_TRUNCATING)
        return runs, hidden

    truncating = partial(
        truncated_seasons,
        model=GsiModel(base.settings.fish.autocorrelated),
        fit=base.season.fit,
        fitted=base.table[base.season.curves.source[base.table.index] == "fitted"],
        first_day=base.settings.diagnose.truncation_day,
        seed=base.settings.seed,
    )
    (runs, hidden), truncation = side_by_side(refits, truncating, base.settings.cores)
    for year in truncation.year[~truncation.converged.astype(bool)]:
        log.notes.append(wording.TRUNCATION_NOT_CONVERGED.format(year=year))
    changes, scattered = sensitivity(base, runs), hidden[hidden.gap == "scattered"]
    influence = heaviest_stations(index.stations)
    review = Review(index, changes, influence)
    remarks = {year: review.remarks(year) for year in index.tep.year}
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
        season_trend=season_trend(base),
        influence=influence,
        peak_shift=peak_shifts(index),
        remarks=remarks,
        years=years_table(index, remarks, None),
        season_evidence=season_evidence(index),
        curve_bands=curve_bands(base.season),
        fields=fields,
        field_correlation=field_correlation,
    )
