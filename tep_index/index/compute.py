"""The egg index from survey records: estimates, intervals, flags and status."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from tep_index.cruise.casts import cast_matches
from tep_index.cruise.plausibility import suspicious_tows
from tep_index.errors import refusal
from tep_index.index import wording
from tep_index.index.cells import cell_index_of
from tep_index.index.departure import Departure, begin_other_pass, departure_of
from tep_index.index.estimate import Estimate, estimate
from tep_index.index.filling import MODELS
from tep_index.index.indicators import indicators
from tep_index.index.intervals import draw_errors, intervals
from tep_index.index.other_model import begin_other_model
from tep_index.index.status import model_checks, year_status
from tep_index.locale import Text, join
from tep_index.records.formats.sheets import Source
from tep_index.records.hauls import load_hauls
from tep_index.records.sources import Sources
from tep_index.records.survey import Records, load_records
from tep_index.result import WORKINGS, Progress, Result, in_language_of, quiet
from tep_index.settings import Settings

_FIRST = [
    *("n_observed", "n_filled", "mean_dep", "median_day", "spawned_proportion"),
    *("tep", "tep_cv", "tep_lower", "tep_upper", "status", "flags"),
]

_OF_THE_TOW = [
    "date",
    "density_per_m2",
    "temperature_c",
    "temperature_source",
    "incubation_h",
    "larvae_per_m2",
]


_MODELS_DIFFER = 0.02
_LAST = ["variance_share_season"]


@dataclass(frozen=True, repr=False)
class IndexResult(Result):
    """The index. The tables have the columns of the CSV files of the same names; see docs/outputs.md."""

    command: ClassVar[str] = "index"
    tep: pd.DataFrame
    stations: pd.DataFrame
    spawning: pd.DataFrame
    indicators: pd.DataFrame
    fish_selection: pd.DataFrame
    sanity: pd.DataFrame
    casts: pd.DataFrame | None
    estimate: Estimate = field(metadata=WORKINGS)
    departure: Departure = field(metadata=WORKINGS)
    latest_field: pd.DataFrame | None = field(metadata=WORKINGS)
    spatial_starts: dict[str, Any] = field(metadata=WORKINGS)

    @property
    def models_differ(self) -> pd.Series:
        """For each row of ``tep``, whether the two spatial models give TEPs over 2% apart."""
        return _differ(self.tep)


def _differ(tep: pd.DataFrame) -> pd.Series:
    return (tep.tep_calibrated / tep.tep_hurdle_gamma - 1).abs() > _MODELS_DIFFER


def compute_index(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    cells: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> Any:
    """Total egg production by year, with intervals and flags: an :class:`IndexResult`.

    Each input is a DataFrame or a path; ``tows``, ``fish`` and ``ctd`` can be lists of them. Without
    ``settings``, the shipped Gulf settings apply to real records on the Gulf's grid. ``progress`` is called
    with the name of each long step. Bad input raises :class:`InputError`.

    With ``cells``, a table or a polygon, the tows are at their own positions and the result is a ``CellIndex``.

    >>> from tep_index import simulate_survey
    >>> survey = simulate_survey(n_years=6)
    >>> compute_index(survey.tows, survey.fish).tep.year.tolist()
    [2017, 2018, 2019, 2020, 2021, 2022]
    """
    with in_language_of(settings, progress) as progress:
        if cells is None:
            return index_of(load_records(tows, fish, ctd, curves, stations, settings), progress)
        if stations is not None:
            raise refusal("--stations", wording.STATIONS_AND_CELLS)
        return cell_index_of(load_hauls(tows, cells, fish, ctd, curves, settings or Settings()), progress)


def index_of(records: Records, progress: Progress = quiet) -> IndexResult:
    base = estimate(records, records.settings, progress)
    progress(wording.STEP_INTERVALS)
    # Another core makes these two spatial fits while this one draws the errors.
    fitting_other_pass = begin_other_pass(base)
    fitting_other = begin_other_model(base)
    bias = indicators(base)
    errors = {year: draw_errors(base, year) for year in base.table.index}
    departure = departure_of(base, errors, fitting_other_pass())
    tep = base.table.join(intervals(base, errors, departure.sd())).join(year_status(base, bias))
    tep = tep[_FIRST + [name for name in tep if name not in _FIRST + _LAST] + _LAST]
    base.log.notes += [*_notes(base), departure.note()]
    other = fitting_other()
    for model in MODELS:
        tep[f"tep_{model}"] = np.nan if model == other.name else tep.tep
    if other.predicted is None:
        base.log.notes.append(wording.OTHER_MODEL_FAILED.format(model=other.name))
    else:
        tep[f"tep_{other.name}"] = replace(base, predicted=other.predicted).table.tep
    if len(years := tep.index[_differ(tep)]):
        base.log.notes.append(
            wording.MODELS_DIFFER.format(years=join(years), model=base.settings.spatial.model)
        )
    survey = base.survey
    return IndexResult(
        settings=base.settings,
        log=base.log,
        converged=base.converged,
        tep=tep.reset_index(),
        stations=_stations(base),
        spawning=base.season.table(),
        indicators=bias,
        fish_selection=base.season.selection_table(),
        sanity=model_checks(base.spatial.sanity(), base.season, base.settings),
        casts=None if survey.casts is None else cast_matches(survey.tows, survey.casts),
        estimate=base,
        departure=departure,
        latest_field=other.field,
        spatial_starts={base.settings.spatial.model: base.spatial.start, other.name: other.start},
    )


def _notes(base: Estimate) -> list[Text]:
    notes = [wording.AREA_ASSUMED] if base.area_is_assumed else []
    findings = suspicious_tows(base.survey.tows, base.records.grid, base.settings, base.records.tows)
    suspect = {(found.year, found.station) for found in findings if found.severity == "error"}
    if suspect:
        years = join(sorted({year for year, _ in suspect}))
        notes.append(wording.SUSPECT_TOWS.format(n=len(suspect), years=years))
    if base.settings.uncertainty.spawning == "residual_bootstrap" and base.season.fit is not None:
        replicates = base.season.bootstrap.drop_duplicates("replicate")
        notes.append(wording.NARROW_BOOTSTRAP.format(n=(~replicates.converged).sum()))
    return notes


def _stations(base: Estimate) -> pd.DataFrame:
    table = base.dep.rename_axis(columns="station").stack().rename("dep").to_frame()
    tows = base.survey.tows.set_index(["year", "station"])
    observed = table.index.isin(tows.index) & (not base.settings.index.predicted_grid)
    table = table.assign(source=np.where(observed, "observed", "filled")).join(tows[_OF_THE_TOW])
    table = table.assign(model_dep=base.predicted.to_numpy().ravel()).reset_index()
    return table.join(base.records.grid[["latitude", "longitude", "stratum"]], on="station").assign(
        area_share=np.tile(base.weights, len(base.dep))
    )
