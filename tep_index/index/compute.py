"""The egg index from survey records: estimates, intervals, flags and status."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.cruise.casts import cast_matches
from tep_index.cruise.plausibility import suspicious_tows
from tep_index.index import wording
from tep_index.index.estimate import Estimate, estimate
from tep_index.index.indicators import indicators
from tep_index.index.intervals import intervals
from tep_index.index.status import year_status
from tep_index.locale import Text, join, say
from tep_index.records.formats.sheets import Source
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


def compute_index(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> IndexResult:
    """Total egg production by year, with intervals and flags.

    Each input is a DataFrame or a path; ``tows``, ``fish`` and ``ctd`` can be lists of them. Without
    ``settings``, the shipped Gulf settings apply to real records on the Gulf's grid. ``progress`` is called
    with the name of each long step. Bad input raises :class:`InputError`.

    >>> from tep_index import simulate_survey
    >>> survey = simulate_survey(n_years=6)
    >>> compute_index(survey.tows, survey.fish).tep.year.tolist()
    [2017, 2018, 2019, 2020, 2021, 2022]
    """
    with in_language_of(settings, progress) as progress:
        return index_of(load_records(tows, fish, ctd, curves, stations, settings), progress)


def index_of(records: Records, progress: Progress = quiet) -> IndexResult:
    base = estimate(records, records.settings, progress)
    progress(wording.STEP_INTERVALS)
    bias = indicators(base)
    tep = base.table.join(intervals(base)).join(year_status(base, bias))
    base.log.notes += _notes(base)
    survey = base.survey
    return IndexResult(
        settings=base.settings,
        log=base.log,
        converged=base.converged,
        tep=tep[_FIRST + [name for name in tep if name not in _FIRST]].reset_index(),
        stations=_stations(base),
        spawning=base.season.table(),
        indicators=bias,
        fish_selection=base.season.selection_table(),
        sanity=_sanity(base),
        casts=None if survey.casts is None else cast_matches(survey.tows, survey.casts),
        estimate=base,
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


def _sanity(base: Estimate) -> pd.DataFrame:
    """The checks that the models make of themselves, in the user's language."""
    tables, implausible = [base.spatial.sanity().assign(model="spatial")], []
    if base.season.fit is not None:
        tables.append(base.season.fit.sanity().assign(model="gsi"))
        implausible = base.season.fit.implausible_years()
    checks = pd.concat(tables, ignore_index=True)
    for check in checks.itertuples():
        passed, failed = wording.MODEL_CHECKS[check.model, check.check]
        words = (passed if check.ok else failed).format(
            value=check.value, n=check.value, years=join(implausible)
        )
        checks.loc[check.Index, "message"] = say(words, base.settings.language)
    return checks[["model", "check", "ok", "value", "message"]]


def _stations(base: Estimate) -> pd.DataFrame:
    table = base.dep.rename_axis(columns="station").stack().rename("dep").to_frame()
    tows = base.survey.tows.set_index(["year", "station"])
    observed = table.index.isin(tows.index) & (not base.settings.index.predicted_grid)
    table = table.assign(source=np.where(observed, "observed", "filled")).join(tows[_OF_THE_TOW])
    table = table.assign(model_dep=base.spatial.predict().to_numpy().ravel()).reset_index()
    return table.join(base.records.grid[["latitude", "longitude", "stratum"]], on="station")
