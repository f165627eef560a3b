"""The index of a survey with no fixed stations: production is summed over cells."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import ClassVar

import pandas as pd

from tep_index.errors import refusal
from tep_index.index import wording
from tep_index.index.departure import Departure
from tep_index.index.model_checks import model_checks, tow_checks
from tep_index.index.production.cruises import Cruise, MappedCruise, cruises_of
from tep_index.index.production.surface import FAR_SHARE, empty_surface, fit_surfaces, fitted_together
from tep_index.index.season.curves import Season, fit_season
from tep_index.index.season.gonads import by_gonads
from tep_index.index.total import status_of, tep_table
from tep_index.index.tows import median_days, prepare_hauls
from tep_index.locale import Text, join
from tep_index.parallel import spread
from tep_index.records.log import Log
from tep_index.records.survey import Records
from tep_index.result import WORKINGS, Progress, Result, counting, quiet
from tep_index.settings import Settings


@dataclass(frozen=True, repr=False)
class CellIndex(Result):
    """The tables of `tep index --cells`; see docs/outputs.md. Without fish or curves, the last three are ``None``."""

    command: ClassVar[str] = "index"
    page: ClassVar[str] = "cells"
    tows: pd.DataFrame = field(metadata=WORKINGS)
    daily_production: pd.DataFrame
    cells: pd.DataFrame
    sanity: pd.DataFrame
    tep: pd.DataFrame | None
    spawning: pd.DataFrame | None
    fish_selection: pd.DataFrame | None


def cell_index_of(records: Records, progress: Progress = quiet) -> CellIndex:
    settings, log = records.settings, records.log.branch()
    tows = prepare_hauls(records, log)
    season = None
    if records.fish is not None or records.curves is not None:
        days = median_days(tows, settings, log)
        log.raise_faults()
        progress(wording.STEP_CURVES)
        season = fit_season(records, settings, days.index, log)

    mapped, checks = _by_surface(cruises_of(tows, records.grid, settings), settings, progress)
    daily = pd.DataFrame([_daily_row(each, settings, log) for each in mapped])
    cells = pd.concat(
        [pd.DataFrame(each.cruise.key | dict(each.cells)) for each in mapped], ignore_index=True
    )
    if cells.far.all():
        raise refusal("--cells", wording.CELLS_ELSEWHERE)

    log.notes += _notes(daily, season, settings)
    sanity = pd.concat(
        [model_checks(checks, season, settings), tow_checks(daily, settings)], ignore_index=True
    )
    return CellIndex(
        settings=settings,
        log=log,
        converged=bool(sanity.ok[sanity.check == "converged"].all()),
        tows=tows,
        daily_production=daily,
        cells=cells,
        sanity=sanity,
        tep=None if season is None else _tep_by_gonads(mapped, season, days, log),
        spawning=None if season is None else season.table(),
        fish_selection=None if season is None else season.selection_table(),
    )


def _by_surface(
    cruises: list[Cruise], settings: Settings, progress: Progress
) -> tuple[list[MappedCruise], pd.DataFrame]:
    """Every cruise in order, and the checks of all the fits as those of one."""
    progress(wording.STEP_SPATIAL)
    work, groups = partial(fit_surfaces, settings=settings), fitted_together(cruises)
    fits = spread(work, groups, settings.cores, counting(progress, wording.STEP_CELLS))
    least_dep = min(cruise.tows.dep[cruise.tows.dep > 0].min() for group in groups for cruise in group)
    mapped = [each for fit in fits for each in fit.cruises]
    mapped += [empty_surface(cruise, least_dep, settings) for cruise in cruises if not cruise.tows.dep.any()]
    checks = pd.concat([fit.checks for fit in fits]).sort_values("ok", kind="stable").drop_duplicates("check")
    return sorted(mapped, key=lambda each: list(each.cruise.key.values())), checks


def _daily_row(mapped: MappedCruise, settings: Settings, log: Log) -> dict[str, float | str]:
    cruise, production = mapped.cruise, mapped.production
    status = status_of(cruise.year, production.eggs.flags, settings, log)
    return {
        **cruise.key,
        "n_tows": len(cruise.tows),
        "mean_dep": production.mean_dep.value,
        **production.eggs.columns("daily_production"),
        **mapped.details,
        "daily_production_plain": production.plain,
        "richest_share": production.richest_share,
        "status": status["status"],
        "flags": status["flags"],
    }


def _tep_by_gonads(mapped: list[MappedCruise], season: Season, days: pd.Series, log: Log) -> pd.DataFrame:
    totals, departure_sd = [], Departure([], season.settings).sd()
    for each in mapped:
        year = each.cruise.year
        total = by_gonads(each.production, season, year, days[year], departure_sd)
        counts = {"n_observed": len(each.cruise.tows), "n_filled": 0}
        totals.append(replace(total, details=total.details | counts))
    return tep_table(totals, season.settings, log, then=["curve_source", "exclusion_reason"])


def _notes(daily: pd.DataFrame, season: Season | None, settings: Settings) -> list[Text]:
    notes = [wording.CELLS_USE_CALIBRATED]
    if len(far := daily.year[daily.far_share > FAR_SHARE]):
        notes.append(wording.FAR_CELLS.format(years=join(far), share=FAR_SHARE))
    if len(empty := daily.year[daily.daily_production == 0]):
        notes.append(wording.YEARS_WITHOUT_EGGS.format(years=join(empty)))
    if settings.survey.area_m2:
        notes.append(wording.AREA_OF_CELLS)
    if season is None:
        return [*notes, wording.NO_TEP]
    return [*notes, Departure([], settings).note()]
