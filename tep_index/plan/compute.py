"""The plan of the next cruise, from the archive of earlier ones."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.cruise.dep import with_dep
from tep_index.errors import refusal
from tep_index.index.choice import survey_for
from tep_index.index.diagnostics.season import trusted_seasons
from tep_index.index.production.at_stations import YearlyStations
from tep_index.index.production.filling import spatial_model
from tep_index.index.production.stations import FilledStations, Stations
from tep_index.index.season.curves import fit_curves
from tep_index.index.season.gonads_and_stages import GonadsAndEggStages
from tep_index.index.season.second_pass import departures_of, other_pass_index
from tep_index.index.station_index import StationIndex
from tep_index.index.wording import STEP_CURVES
from tep_index.locale import join
from tep_index.plan import stations as order
from tep_index.plan import wording
from tep_index.plan.days import survey_days
from tep_index.plan.gains import TOWED_TWICE, gains
from tep_index.records.formats.sheets import Source
from tep_index.records.log import Log
from tep_index.records.sources import Sources
from tep_index.records.survey import Records, load_records
from tep_index.records.tows_made import read_tows_made
from tep_index.result import WORKINGS, Progress, Result, in_language_of, quiet
from tep_index.settings import Settings

_FEWEST_SEASONS = 5


@dataclass(frozen=True, repr=False)
class CruisePlan(Result):
    """The tables of `tep plan`; see docs/outputs.md. The last two need fish or curves of five seasons."""

    command: ClassVar[str] = "plan"
    year: int = field(metadata=WORKINGS)
    grid: pd.DataFrame = field(metadata=WORKINGS)
    station_priority: pd.DataFrame
    dropped_stations: pd.DataFrame
    replays: pd.DataFrame
    survey_days: pd.DataFrame | None
    gains: pd.DataFrame | None

    @property
    def doubt_notes(self) -> list[str]:
        """None: a doubt about a past value bears on that year's index, and is listed with the inputs."""
        return []


def plan_cruise(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    made: Source | None = None,
    year: int | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> CruisePlan:
    """The plan of a cruise: the order of its stations, its best days, and the worth of more effort.

    Args:
        tows: Tables of tows, BioChem exports or laboratory workbooks. Like every table, each is a path or a
            DataFrame.
        fish: One or more tables of fish with gonad weights.
        ctd: Tables of casts, .cnv or .ODF profiles, or folders of them, for tows without a temperature.
        curves: Known spawning curves (year, asym, xmid, scal), which take the place of those years' fish.
        stations: The station grid, if it is not the Gulf's.
        made: The stations towed so far, with or without their counts. Any ``tows`` of that year count too.
        year: The year to plan; by default, the one after the last survey.
        settings: Without them, the shipped Gulf settings apply to real records on the Gulf's grid.
        progress: Called with the name of each long step.

    >>> from tep_index import simulate_survey
    >>> plan_cruise(simulate_survey(n_years=3).tows).station_priority["rank"].max().item()
    66
    """
    with in_language_of(settings, progress) as progress:
        return plan_of(
            load_records(tows, fish, ctd, curves, stations, settings=settings), made, year, progress
        )


def plan_of(
    records: Records, made: Source | None, year: int | None, progress: Progress = quiet
) -> CruisePlan:
    """The plan from records that have been read. The other arguments are those of :func:`plan_cruise`."""
    year = year or int(records.tows.year.max()) + 1
    records, towed = _before(year, records, made)
    settings, options = records.settings, records.settings.plan
    filled, station_index = _fits(records, progress)
    fit, stations, log = filled.spatial, filled.stations, filled.survey.log

    shares = order.shares_of(fit.observed, stations.weights)
    priority = _priority(shares, towed, stations, records, log)
    progress(wording.STEP_REPLAYS)
    model = spatial_model(settings.spatial, start=fit.start)
    replay = order.Replay(fit.observed, stations, model, options.station_years, pd.Index(towed.station))
    replays = order.replays(replay, fit, settings)
    errors = order.expected_errors(replays)
    if replays.change_pct.isna().any():
        log.notes.append(wording.REPLAY_NOT_CONVERGED)
    if len(replay.years) < order.FEWEST_YEARS:
        log.notes.append(wording.NO_ERRORS.format(least=order.FEWEST_YEARS + order.FEWEST_BEFORE))
    first = order.importance(shares, options.station_years).nlargest(TOWED_TWICE).index
    days, worth = _of_the_season(station_index, first, year, log)
    return CruisePlan(
        settings=settings,
        log=log,
        converged=fit.converged if station_index is None else station_index.converged,
        year=year,
        grid=records.grid,
        station_priority=priority,
        dropped_stations=errors,
        replays=replays,
        survey_days=days,
        gains=worth,
    )


def _before(year: int, records: Records, made: Source | None) -> tuple[Records, pd.DataFrame]:
    """The records of earlier years, and the tows of the year that have been made."""
    log, tows = records.log.branch(), records.tows
    towed = tows[(tows.year == year) & (tows["pass"] == 1)]
    if made is not None:
        towed = pd.concat([towed, read_tows_made(made, year, records, log)]).drop_duplicates(
            "station", keep="last"
        )
    log.drop(tows, (tows.year > year) | ((tows.year == year) & (tows["pass"] != 1)), "later", wording.LATER)
    if not (tows.year < year).any():
        raise refusal("--year", wording.NO_EARLIER_TOWS.format(year=year))
    fish, curves = records.fish, records.curves
    if fish is not None:
        fish = log.drop(fish, fish.date.dt.year >= year, "later", wording.LATER)
    if curves is not None:
        curves = log.drop(curves, curves.year >= year, "later", wording.LATER)
    log.years_read = {}
    return replace(records, tows=tows[tows.year < year], fish=fish, curves=curves, log=log), towed


def _fits(records: Records, progress: Progress) -> tuple[FilledStations, StationIndex | None]:
    """The spatial model; and the index, if there are fish or curves."""
    survey = survey_for(records, YearlyStations, GonadsAndEggStages)
    production = YearlyStations(survey, progress)
    if not records.has_gonads:
        return production.filled, None
    progress(STEP_CURVES)
    spawning = fit_curves(survey)
    return production.filled, StationIndex.of(production.filled, spawning)


def _priority(
    shares: pd.DataFrame, towed: pd.DataFrame, stations: Stations, records: Records, log: Log
) -> pd.DataFrame:
    settings, grid = records.settings, records.grid
    recent = shares.tail(settings.plan.station_years)
    weight, usual = order.importance(shares, len(recent)), recent.mean().fillna(0)
    if len(recent) < order.FEWEST_YEARS:
        log.notes.append(wording.FEW_SURVEYS.format(n=len(recent)))
    if len(never := shares.columns[shares.isna().all()]):
        log.notes.append(wording.NEVER_TOWED.format(stations=join(never)))
    if len(towed):
        log.notes.append(wording.MADE.format(n=len(towed)))
        density = (
            with_dep(towed.assign(temperature_c=np.nan), settings.eggs)
            .set_index("station")
            .density_per_m2.dropna()
        )
        if density.any():
            log.notes.append(wording.NEWS)
            eggs = density * pd.Series(stations.weights, grid.index)[density.index]
            weight = order.with_news(weight, usual, eggs, stations.xy_km)
    table = grid[["latitude", "longitude", "bottom_depth_m"]].assign(
        usual_share_pct=100 * usual, highest_share_pct=100 * recent.max(), weight=weight
    )
    table = table.drop(towed.station).sort_values("weight", ascending=False, kind="stable").reset_index()
    if table.empty:
        raise refusal("--made", wording.ALL_TOWED)
    table.insert(1, "rank", table.index + 1)
    return table.drop(columns="weight")


def _of_the_season(
    station_index: StationIndex | None, first: pd.Index, year: int, log: Log
) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """The survey days, and the worth of more effort."""
    if station_index is None:
        log.notes.append(wording.NO_SEASON)
        return None, None
    options, seasons = station_index.settings.plan, trusted_seasons(station_index)
    is_usable = seasons.index.isin(station_index.table.index) & ~seasons.index.isin(
        station_index.spawning.implausible_years
    )
    seasons = seasons[is_usable].tail(options.season_years)
    if len(seasons) < _FEWEST_SEASONS:
        log.notes.append(wording.FEW_SEASONS.format(least=_FEWEST_SEASONS))
        return None, None
    if not (seasons.source == "fitted").any():
        log.notes.append(wording.NO_FISH)
    years = station_index.egg_stages.learnt_from.intersection(seasons.index)[-options.station_years :]
    departure_sd = departures_of(station_index, other_pass_index(station_index))["young"].sd()
    return survey_days(station_index.spawning, seasons, year), gains(
        station_index, years, first, departure_sd
    ) if len(years) else None
