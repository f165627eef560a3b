"""The plan of the next cruise, from the archive of earlier ones."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.cruise.dep import with_dep
from tep_index.errors import refusal
from tep_index.index.departure import departures_of, other_pass_index
from tep_index.index.diagnostics.season import trusted_seasons
from tep_index.index.fixed_stations import Estimate, estimate
from tep_index.index.production.filling import SpatialFit, spatial_model
from tep_index.index.production.stations import Stations, by_station
from tep_index.index.tows import doubt_tows, prepare_survey
from tep_index.index.wording import STEP_SPATIAL
from tep_index.locale import join
from tep_index.plan import stations as order
from tep_index.plan import wording
from tep_index.plan.days import survey_days
from tep_index.plan.gains import TOWED_TWICE, gains
from tep_index.records.formats.sheets import Source
from tep_index.records.log import Log
from tep_index.records.sources import Sources
from tep_index.records.survey import Records, load_records, read_tows_made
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
    """Plan the cruise of ``year``, by default the one after the last. Inputs are as for :func:`compute_index`.

    ``made`` lists the stations towed so far, with or without their counts. So do any ``tows`` of ``year`` itself.

    >>> from tep_index import simulate_survey
    >>> plan_cruise(simulate_survey(n_years=3).tows).station_priority["rank"].max().item()
    66
    """
    with in_language_of(settings, progress) as progress:
        return plan_of(load_records(tows, fish, ctd, curves, stations, settings), made, year, progress)


def plan_of(
    records: Records, made: Source | None, year: int | None, progress: Progress = quiet
) -> CruisePlan:
    year = year or int(records.tows.year.max()) + 1
    records, towed = _before(year, records, made)
    settings, options = records.settings, records.settings.plan
    base = None if records.fish is None and records.curves is None else estimate(records, settings, progress)
    fit, stations, log = (
        _fit_alone(records, progress) if base is None else (base.spatial, base.stations, base.log)
    )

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
    days, worth = _of_the_season(base, first, year, log)
    return CruisePlan(
        settings=settings,
        log=log,
        converged=fit.converged if base is None else base.converged,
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


def _fit_alone(records: Records, progress: Progress) -> tuple[SpatialFit, Stations, Log]:
    """The spatial model, where there is no season to fit beside it."""
    settings, log = records.settings, records.log.branch()
    survey = prepare_survey(records, settings, log)
    doubt_tows(survey, records, log)
    stations = Stations.of(records, settings)
    observed = by_station(survey.tows, survey.tows.dep, survey.median_day.index, records.grid.index)
    progress(STEP_SPATIAL)
    return spatial_model(settings.spatial).fit(observed, stations.xy_km), stations, log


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
    base: Estimate | None, first: pd.Index, year: int, log: Log
) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """The survey days, and the worth of more effort."""
    if base is None:
        log.notes.append(wording.NO_SEASON)
        return None, None
    options, seasons = base.settings.plan, trusted_seasons(base)
    is_usable = seasons.index.isin(base.table.index) & ~seasons.index.isin(base.season.implausible_years)
    seasons = seasons[is_usable].tail(options.season_years)
    if len(seasons) < _FEWEST_SEASONS:
        log.notes.append(wording.FEW_SEASONS.format(least=_FEWEST_SEASONS))
        return None, None
    if not (seasons.source == "fitted").any():
        log.notes.append(wording.NO_FISH)
    years = base.stages.learnt_from.intersection(seasons.index)[-options.station_years :]
    departure_sd = departures_of(base, other_pass_index(base))["young"].sd()
    return survey_days(base.season, seasons, year), gains(base, years, first, departure_sd) if len(
        years
    ) else None
