"""The index of a survey with no fixed stations, or with several cruises a year."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.errors import SETTINGS, refusal
from tep_index.index import wording
from tep_index.index.departure import Departure
from tep_index.index.estimated import Estimated
from tep_index.index.model_checks import model_checks, tow_checks
from tep_index.index.production.cruises import MappedCruise, cruises_of
from tep_index.index.production.passes import by_passes
from tep_index.index.production.ways import Ways, over_cells
from tep_index.index.season.curves import Season, fit_season
from tep_index.index.season.gonads import by_gonads
from tep_index.index.season.periods import by_periods, calendar_of, in_order_of_time
from tep_index.index.total import YearTotal, status_of, tep_table
from tep_index.index.tows import median_days, prepare_hauls, prepare_passes
from tep_index.locale import Text, join
from tep_index.records.log import Log
from tep_index.records.survey import Records
from tep_index.records.validation.periods import SEASON
from tep_index.result import WORKINGS, Progress, Result, quiet
from tep_index.settings import Settings


@dataclass(frozen=True, repr=False)
class CellIndex(Result):
    """The tables of `tep index --cells` or `--periods`; see docs/outputs.md.

    ``tep`` needs periods, fish or curves. ``season`` is ``None`` without periods, and the two before it without gonads.
    """

    command: ClassVar[str] = "index"
    page: ClassVar[str] = "cells"
    tows: pd.DataFrame = field(metadata=WORKINGS)
    daily_production: pd.DataFrame
    cells: pd.DataFrame
    sanity: pd.DataFrame
    tep: pd.DataFrame | None
    spawning: pd.DataFrame | None
    fish_selection: pd.DataFrame | None
    season: pd.DataFrame | None = None


def cell_index_of(records: Records, progress: Progress = quiet) -> CellIndex:
    settings, log, periods = records.settings, records.log.branch(), records.periods
    if settings.index.stages == "all":
        raise refusal(SETTINGS, wording.ALL_STAGES_NEED_STATIONS)
    tows = prepare_passes(records, log) if records.on_stations else prepare_hauls(records, log)
    has_gonads, gonads = records.fish is not None or records.curves is not None, None
    if has_gonads and periods is None:
        years = median_days(tows, settings, log).index
        log.raise_faults()
        progress(wording.STEP_CURVES)
        gonads = fit_season(records, settings, years, log)
    elif has_gonads:
        log.notes.append(wording.GONADS_NOT_NEEDED)

    if records.on_stations:
        progress(wording.STEP_SPATIAL)
        passes, checks = by_passes(tows, records)
        ways = Ways(settings.spatial.model, {settings.spatial.model: passes}, checks)
    else:
        ways = over_cells(cruises_of(tows, records.grid, settings), settings, progress)
    mapped = ways.cruises[ways.chosen]
    cells = pd.concat(
        [pd.DataFrame(each.cruise.key | dict(each.cells)) for each in mapped], ignore_index=True
    )
    if "far" in cells and cells.far.all():
        raise refusal("--cells", wording.CELLS_ELSEWHERE)

    daily, tep, season = _daily_table(ways, settings, log), None, None
    if periods is not None or gonads is not None:
        tep = _tep_table(ways, records, gonads, log)
    if periods is not None:
        daily, season = _with_calendars(daily, periods, log)
    log.notes += _notes(ways, daily, tep, gonads, settings)
    sanity = pd.concat(
        [model_checks(ways.checks, gonads, settings), tow_checks(daily, settings)], ignore_index=True
    )
    return CellIndex(
        settings=settings,
        log=log,
        converged=bool(sanity.ok[sanity.check == "converged"].all()),
        tows=tows,
        daily_production=daily,
        cells=cells,
        sanity=sanity,
        tep=tep,
        spawning=None if gonads is None else gonads.table(),
        fish_selection=None if gonads is None else gonads.selection_table(),
        season=season,
    )


def _daily_table(ways: Ways, settings: Settings, log: Log) -> pd.DataFrame:
    rows: list[dict[str, float | str]] = []
    for mapped in ways.cruises[ways.chosen]:
        cruise, production = mapped.cruise, mapped.production
        status = status_of(cruise.year, production.eggs.flags, settings, log)
        rows.append(
            {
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
        )
    table = pd.DataFrame(rows)
    for name, cruises in ways.cruises.items() if len(ways.cruises) > 1 else ():
        table[f"daily_production_{name}"] = [_unless_failed(each.production.eggs) for each in cruises]
    return table


def _unless_failed(estimated: Estimated) -> float:
    return np.nan if "not_converged" in estimated.flags else estimated.value


def _tep_table(ways: Ways, records: Records, gonads: Season | None, log: Log) -> pd.DataFrame:
    """By the way chosen, with the TEP of every way beside it."""
    settings, totals = records.settings, []
    for year in sorted({each.cruise.year for each in ways.cruises[ways.chosen]}):
        by_way = {}
        for name, cruises in ways.cruises.items():
            by_way[name] = _over_the_season(
                [each for each in cruises if each.cruise.year == year], records, gonads
            )
        beside = {
            f"tep_{name}": _unless_failed(total.tep) for name, total in by_way.items() if len(by_way) > 1
        }
        totals.append(replace(by_way[ways.chosen], details={**by_way[ways.chosen].details, **beside}))
    return tep_table(totals, settings, log, then=["curve_source", "exclusion_reason"]).assign(
        tep_all_stages=np.nan
    )


def _over_the_season(mapped: list[MappedCruise], records: Records, gonads: Season | None) -> YearTotal:
    """Of the cruises of one year."""
    settings, year = records.settings, mapped[0].cruise.year
    if gonads is None:
        assert records.periods is not None
        calendar = calendar_of(
            records.periods[records.periods.year == year], [each.cruise.period for each in mapped]
        )
        return by_periods(in_order_of_time(mapped, calendar), calendar, settings)
    log = Log()
    days = [median_days(each.cruise.tows, settings, log).get(year) for each in mapped]
    log.raise_faults()
    total = by_gonads([each.production for each in mapped], days, gonads, year, Departure([], settings).sd())
    counts = {"n_observed": sum(len(each.cruise.tows) for each in mapped), "n_filled": 0}
    return replace(total, details=total.details | counts)


def _with_calendars(
    daily: pd.DataFrame, periods: pd.DataFrame, log: Log
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table of daily production with each period's days, and the table of every period and gap."""
    with_days, seasons = [], {}
    for year, own in daily.groupby("year"):
        listed = periods[periods.year == year]
        if untowed := sorted(set(listed.period) - {SEASON, *own.period}):
            log.notes.append(wording.PERIODS_WITHOUT_TOWS.format(periods=join(untowed), year=year))
        calendar = calendar_of(listed, own.period.tolist())
        own = own.merge(calendar.periods[["period", "start", "end"]], how="right")
        with_days.append(own.assign(days=calendar.days.astype(int), days_with_gaps=calendar.days_with_gaps))
        seasons[year] = calendar.table(own.daily_production.to_numpy())
    season = pd.concat(seasons, names=["year", None]).reset_index("year").reset_index(drop=True)
    return pd.concat(with_days, ignore_index=True), season


def _notes(
    ways: Ways, daily: pd.DataFrame, tep: pd.DataFrame | None, gonads: Season | None, settings: Settings
) -> list[Text]:
    notes = []
    for flag, words in wording.ABOUT_CRUISES.items():
        if len(flagged := daily[daily["flags"].str.contains(flag)]):
            notes.append(words.format(cruises=wording.cruise_names(flagged)))
    for name, cruises in ways.cruises.items():
        if name != ways.chosen and any("not_converged" in each.production.eggs.flags for each in cruises):
            notes.append(wording.OTHER_MODEL_FAILED.format(model=wording.MODEL_NAMES[name]))
    if "daily_production_cv_group" in daily and daily.daily_production_cv_group.isna().all():
        notes.append(wording.NO_REPEATS)
    if settings.survey.area_m2 and "station" not in ways.cruises[ways.chosen][0].cells:
        notes.append(wording.AREA_OF_CELLS)
    if tep is None:
        notes.append(wording.NO_TEP)
    if gonads is not None:
        notes.append(Departure([], settings).note())
    return notes
