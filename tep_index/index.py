"""The egg index from survey records: estimates, intervals, flags and status."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.checks import suspicious_tows
from tep_index.estimate import Estimate, estimate
from tep_index.indicators import indicators
from tep_index.intervals import intervals
from tep_index.provenance import Progress, Result, quiet
from tep_index.read.sheets import Source
from tep_index.records import Records, Sources, load_records
from tep_index.settings import Settings
from tep_index.survey import cast_matches
from tep_index.text import Text, join

_FIRST = ["n_observed", "n_filled", "mean_dep", "median_day", "spawned_proportion", "tep"]
_FIRST += ["tep_cv", "tep_lower", "tep_upper", "status", "flags"]
_OF_THE_TOW = [
    "date",
    "density_per_m2",
    "temperature_c",
    "temperature_source",
    "incubation_h",
    "larvae_per_m2",
]
_AREA = Text(
    "The grid is not the Gulf's, yet survey.area_m2 is unset: TEP uses the Gulf's area and is only relative.",
    "La grille n'est pas celle du golfe et survey.area_m2 n'est pas réglé : "
    "la PTO utilise l'aire du golfe et n'est que relative.",
)
_SUSPECT = Text(
    "{n} tows used have an implausible value ({years}); `tep check` lists them.",
    "{n} traits utilisés ont une valeur invraisemblable ({years}); `tep check` les énumère.",
)
_BOOTSTRAP = Text(
    "The curves' error comes from the published residual bootstrap, whose intervals are too narrow; "
    "{n} of its refits did not converge.",
    "L'erreur des courbes vient du bootstrap résiduel publié, dont les intervalles sont trop étroits; "
    "{n} de ses ajustements n'ont pas convergé.",
)


@dataclass(frozen=True, repr=False)
class IndexResult(Result):
    """The index. The tables have the columns of the CSV files of the same names; see docs/outputs.md."""

    _command: ClassVar[str] = "index"
    tep: pd.DataFrame
    stations: pd.DataFrame
    spawning: pd.DataFrame
    indicators: pd.DataFrame
    fish_selection: pd.DataFrame
    sanity: pd.DataFrame
    casts: pd.DataFrame | None
    _estimate: Estimate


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
    return index_of(load_records(tows, fish, ctd, curves, stations, settings), progress)


def index_of(records: Records, progress: Progress = quiet) -> IndexResult:
    point = estimate(records, records.settings, progress)
    progress("Computing intervals and indicators")
    bias, season, log = indicators(point), point.season, point.log
    tep = point.table.join(intervals(point)).join(_status(point, bias))
    if _area_is_assumed(point):
        log.notes.append(_AREA)
    findings = suspicious_tows(point.survey.tows, records.grid, point.settings, records.tows)
    suspect = findings[findings.severity == "error"].drop_duplicates(["year", "station"])
    if len(suspect):
        log.notes.append(_SUSPECT.format(n=len(suspect), years=join(sorted(set(suspect.year)))))
    if point.settings.uncertainty.spawning == "residual_bootstrap" and season.fit is not None:
        failed = season.bootstrap.drop_duplicates("replicate").converged.eq(False).sum()
        log.notes.append(_BOOTSTRAP.format(n=failed))

    fits = {"spatial": point.spatial, "gsi": season.fit}
    sanity = pd.concat(
        {name: fit.sanity() for name, fit in fits.items() if fit is not None}, names=["model", None]
    )
    selection, n_fish = pd.Series(dtype=int), pd.Series(dtype=int)
    if season.selection is not None:
        selection = pd.Series({**season.selection.counts, "kept": len(season.selection.fish)})
        n_fish = season.selection.fish.groupby("year").size()
    return IndexResult(
        settings=point.settings,
        _log=log,
        tep=tep[_FIRST + [name for name in tep if name not in _FIRST]].reset_index(),
        stations=_stations(point),
        spawning=season.curves.assign(n_fish=n_fish.reindex(season.curves.index, fill_value=0)).reset_index(),
        indicators=bias,
        fish_selection=selection.rename_axis("rule").reset_index(name="n_fish"),
        sanity=sanity.reset_index("model").reset_index(drop=True),
        casts=None if point.survey.casts is None else cast_matches(point.survey.tows, point.survey.casts),
        converged=point.converged,
        _estimate=point,
    )


def _area_is_assumed(point: Estimate) -> bool:
    return not point.records.on_gulf_grid and point.settings.survey.area_m2 is None


def _status(point: Estimate, bias: pd.DataFrame) -> pd.DataFrame:
    """Any flag makes a year ``uncertain``; only the settings make one ``excluded``."""
    years, fit = point.table.index, point.season.fit
    source = point.season.curves.source[years]
    others = {
        "no_fish": source == "population",
        "no_eggs": ~(point.spatial.observed > 0).any(axis=1),
        "implausible_curve": (source == "fitted") & years.isin(fit.implausible_years() if fit else []),
        "not_converged": pd.Series(not point.converged, years),
        "area_assumed": pd.Series(_area_is_assumed(point), years),
    }
    raised = bias[bias.flag != ""].groupby("year").flag.agg(list)
    flags = pd.Series(
        [";".join(raised.get(y, []) + [k for k, on in others.items() if on[y]]) for y in years], years
    )
    reasons = {decision.year: decision.reason for decision in point.settings.decisions.exclude_years}
    cases = {"excluded": years.isin(reasons), "provisional": source == "population", "uncertain": flags != ""}
    return pd.DataFrame(
        {
            "status": np.select(list(cases.values()), list(cases), "ok"),
            "flags": flags,
            "curve_source": source,
            "exclusion_reason": [reasons.get(year, "") for year in years],
        }
    )


def _stations(point: Estimate) -> pd.DataFrame:
    table = point.dep.rename_axis(columns="station").stack().rename("dep").to_frame()
    tows = point.survey.tows.set_index(["year", "station"])
    observed = table.index.isin(tows.index) & (not point.settings.index.predicted_grid)
    table = table.assign(source=np.where(observed, "observed", "filled")).join(tows[_OF_THE_TOW])
    table = table.assign(model_dep=point.spatial.predict().to_numpy().ravel()).reset_index()
    return table.join(point.records.grid[["latitude", "longitude", "stratum"]], on="station")
