"""The egg index from survey records: estimates, intervals, flags and status."""

from dataclasses import dataclass, field, replace
from typing import ClassVar, overload

import numpy as np
import pandas as pd

from tep_index.cruise.casts import cast_matches
from tep_index.cruise.dates import is_long
from tep_index.index import wording
from tep_index.index.cells import CellIndex, cell_index_of
from tep_index.index.departure import Departure, departures_of, other_pass_index
from tep_index.index.estimate import Estimate, estimate
from tep_index.index.indicators import indicators
from tep_index.index.model_checks import model_checks
from tep_index.index.other_model import other_model
from tep_index.index.production.daily import Production
from tep_index.index.production.filling import OtherFit, Start
from tep_index.index.season.gonads import by_gonads
from tep_index.index.stages.all_stages import FEWEST_YEARS
from tep_index.index.stages.mortality import egg_mortality
from tep_index.index.total import YearTotal, tep_table
from tep_index.locale import Text, years_of
from tep_index.parallel import side_by_side
from tep_index.records.formats.sheets import Source
from tep_index.records.hauls import load_survey
from tep_index.records.sources import Sources
from tep_index.records.survey import Records
from tep_index.result import WORKINGS, Progress, Result, in_language_of, quiet
from tep_index.settings import Settings

# The columns of tep.csv that follow the usual ones.
_THEN = [
    "mean_dep_cv",
    "mean_dep_lower",
    "mean_dep_upper",
    "spawned_proportion_cv",
    "spawned_proportion_lower",
    "spawned_proportion_upper",
    "variance_share_curve",
    "variance_share_filled",
    "variance_share_tow",
    "curve_source",
    "exclusion_reason",
    "variance_share_season",
    "tep_hurdle_gamma",
    "tep_calibrated",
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
    egg_mortality: pd.DataFrame
    estimate: Estimate = field(metadata=WORKINGS)
    departure: Departure = field(metadata=WORKINGS)
    latest_field: pd.DataFrame | None = field(metadata=WORKINGS)
    spatial_starts: dict[str, Start] = field(metadata=WORKINGS)

    @property
    def models_differ(self) -> pd.Series:
        """For each row of ``tep``, whether the two spatial models give TEPs over 2% apart."""
        return _differ(self.tep)


def _differ(tep: pd.DataFrame) -> pd.Series:
    return (tep.tep_calibrated / tep.tep_hurdle_gamma - 1).abs() > _MODELS_DIFFER


@overload
def compute_index(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> IndexResult: ...


@overload
def compute_index(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    cells: Source,
    periods: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> CellIndex: ...


@overload
def compute_index(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    cells: Source | None = None,
    periods: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> IndexResult | CellIndex: ...


def compute_index(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    cells: Source | None = None,
    periods: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> IndexResult | CellIndex:
    """Total egg production by year, with intervals and flags: an :class:`IndexResult`.

    Each input is a DataFrame or a path; ``tows``, ``fish`` and ``ctd`` can be lists of them. Without
    ``settings``, the shipped Gulf settings apply to real records on the Gulf's grid. ``progress`` is called
    with the name of each long step. Bad input raises :class:`InputError`.

    With ``cells``, a table or a polygon, the tows are at their own positions. With ``periods``, several cruises
    a year trace the season. With either, the result is a ``CellIndex``.

    >>> from tep_index import simulate_survey
    >>> survey = simulate_survey(n_years=6)
    >>> compute_index(survey.tows, survey.fish).tep.year.tolist()
    [2017, 2018, 2019, 2020, 2021, 2022]
    """
    with in_language_of(settings, progress) as progress:
        records = load_survey(tows, fish, ctd, curves, stations, cells, periods, settings)
        return any_index_of(records, progress)


def any_index_of(records: Records, progress: Progress = quiet) -> IndexResult | CellIndex:
    if records.on_stations and records.periods is None:
        return index_of(records, progress)
    return cell_index_of(records, progress)


def index_of(records: Records, progress: Progress = quiet) -> IndexResult:
    base = estimate(records, records.settings, progress)
    progress(wording.STEP_INTERVALS)

    def productions_and_bias() -> tuple[dict[int, Production], pd.DataFrame]:
        return {year: base.production(year) for year in base.table.index}, indicators(base)

    (productions, bias), other = side_by_side(
        productions_and_bias, other_model(base).fit, base.settings.cores
    )
    departures = departures_of(base, other_pass_index(base))
    departure = departures[base.settings.index.stages]
    totals = _totals(base, productions, departures)
    by_model = _by_each_model(base, other)
    for year, total in totals.items():
        flags = [flag for flag in bias.flag[bias.year == year] if flag]
        flags += ["long_cruise"] if is_long(base.survey.tows.date[base.survey.tows.year == year]) else []
        totals[year] = replace(
            total, tep=total.tep.flagged(*flags), details={**total.details, **by_model.loc[year]}
        )
    table = tep_table(totals.values(), base.settings, base.log, _THEN)

    base.log.notes += [*_notes(base), departure.note()]
    if len(years := table.year[_differ(table)]):
        base.log.notes.append(
            wording.MODELS_DIFFER.format(
                years=years_of(years), model=wording.MODEL_NAMES[base.settings.spatial.model]
            )
        )
    survey = base.survey
    return IndexResult(
        settings=base.settings,
        log=base.log,
        converged=base.converged,
        tep=table,
        stations=_stations(base),
        spawning=base.season.table(),
        indicators=bias,
        fish_selection=base.season.selection_table(),
        sanity=model_checks(base.spatial.sanity(), base.season, base.settings),
        casts=None if survey.casts is None else cast_matches(survey.tows, survey.casts),
        egg_mortality=egg_mortality(base.stages, departures["young"].sd()),
        estimate=base,
        departure=departure,
        latest_field=other.field,
        spatial_starts={base.settings.spatial.model: base.spatial.start, other.name: other.start},
    )


def _totals(
    base: Estimate, productions: dict[int, Production], departures: dict[str, Departure]
) -> dict[int, YearTotal]:
    """Each year's TEP from the stages that the settings choose, with both indices among its details."""
    stages, sds = base.stages, {name: departure.sd() for name, departure in departures.items()}
    pairs = zip(departures["all"].pairs, departures["young"].pairs, strict=True)
    survival_sd, totals = stages.survival_sd(np.array([every.gap - young.gap for every, young in pairs])), {}
    for year, point in base.table.iterrows():
        total = by_gonads([productions[year]], [int(point.median_day)], base.season, year, sds["young"])
        # With index.station_dates, each station has its own share of the season.
        young = every = replace(total.tep, value=point.tep)
        if year in stages.cruises and (combined := stages.estimated(year, young)) is not young:
            every = stages.with_yearly_errors(year, combined, sds["all"], survival_sd)
        details = {
            **total.details,
            "n_observed": int(point.n_observed),
            "n_filled": int(point.n_filled),
            **young.columns("tep_young"),
            **every.columns("tep_all_stages"),
            "stages_counted": stages.table.stages_counted.get(year, "young"),
        }
        chosen = every if base.settings.index.stages == "all" else young
        totals[year] = YearTotal(year, chosen, total.plain * chosen.value / (young.value or np.nan), details)
    return totals


def _by_each_model(base: Estimate, other: OtherFit) -> pd.DataFrame:
    """Each year's TEP by both ways of filling missed stations."""
    table = pd.DataFrame({f"tep_{base.settings.spatial.model}": base.tep, f"tep_{other.name}": np.nan})
    if other.predicted is None:
        base.log.notes.append(wording.OTHER_MODEL_FAILED.format(model=wording.MODEL_NAMES[other.name]))
    else:
        table[f"tep_{other.name}"] = replace(base, predicted=other.predicted).tep
    return table


def _notes(base: Estimate) -> list[Text]:
    notes = [wording.AREA_ASSUMED] if base.stations.area_is_assumed else []
    if base.settings.index.stages == "all":
        notes.append(wording.ALL_STAGES)
        counted = base.stages.table.stages_counted
        for name, words in wording.CLASS_LACKING.items():
            if len(years := counted.index[~counted.str.contains(name)]):
                notes.append(words.format(years=years_of(years)))
        if len(base.stages.learnt_from) <= FEWEST_YEARS:
            notes.append(wording.SURVIVAL_OF_GULF)
    if base.settings.uncertainty.spawning == "residual_bootstrap" and base.season.fit is not None:
        replicates = base.season.bootstrap.drop_duplicates("replicate")
        notes.append(wording.NARROW_BOOTSTRAP.format(n=(~replicates.converged).sum()))
    return notes


def _stations(base: Estimate) -> pd.DataFrame:
    table = base.dep.rename_axis(columns="station").stack().rename("dep").to_frame()
    tows = base.survey.tows.set_index(["year", "station"])
    observed = table.index.isin(tows.index) & (not base.settings.index.predicted_grid)
    table = table.assign(source=np.where(observed, "observed", "filled")).join(tows[_OF_THE_TOW])
    table = table.assign(model_dep=base.model_dep.to_numpy().ravel()).reset_index()
    return table.join(base.records.grid[["latitude", "longitude", "stratum"]], on="station").assign(
        area_share=np.tile(base.stations.weights, len(base.dep))
    )
