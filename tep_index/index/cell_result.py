"""The tables and notes of a survey with no fixed stations, or with several cruises a year."""

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.index import wording
from tep_index.index.checks.models import model_checks, tow_checks
from tep_index.index.checks.review import Review
from tep_index.index.fits import Fits
from tep_index.index.judge import concerns_table
from tep_index.index.production.ways import Ways
from tep_index.index.results import CellIndex
from tep_index.index.season.periods import Calendar
from tep_index.index.total import YearTotal, tep_table
from tep_index.locale import Text
from tep_index.records.log import Log


def cell_result(fits: Fits, totals: dict[int, YearTotal], review: Review, log: Log) -> CellIndex:
    settings, ways, gonads = fits.records.settings, fits.ways, fits.gonads
    cells = pd.concat(
        [pd.DataFrame(each.cruise.key | dict(each.cells)) for each in ways.mapped], ignore_index=True
    )
    if "far" in cells and cells.far.all():
        raise refusal("--cells", wording.CELLS_ELSEWHERE)
    daily, tep, season = _daily_table(ways, review), None, None
    if totals:
        tep = tep_table(
            totals.values(), review.of_years, settings, log, then=["curve_source", "exclusion_reason"]
        )
        tep["tep_all_stages"] = np.nan
    if fits.calendars:
        daily, season = _with_calendars(daily, fits.calendars)
    log.notes += _notes(fits, daily)
    sanity = pd.concat(
        [model_checks(ways.checks, gonads, settings), tow_checks(daily, settings)], ignore_index=True
    )
    return CellIndex(
        settings=settings,
        log=log,
        converged=bool(sanity.ok[sanity.check == "converged"].all()),
        verdicts=review.verdicts,
        concerns=concerns_table(review.verdicts, settings.language),
        tows=fits.survey.tows,
        daily_production=daily,
        cells=cells,
        sanity=sanity,
        tep=tep,
        spawning=None if gonads is None else gonads.table(),
        fish_selection=None if gonads is None else gonads.selection_table(),
        season=season,
    )


def _daily_table(ways: Ways, review: Review) -> pd.DataFrame:
    rows: list[dict[str, float | str]] = []
    for mapped in ways.mapped:
        cruise, production = mapped.cruise, mapped.production
        verdict = review.of_cruises[cruise.year, cruise.period].columns("en")
        rows.append(
            {
                **cruise.key,
                "n_tows": len(cruise.tows),
                "mean_dep": production.mean_dep.value,
                **production.eggs.columns("daily_production"),
                **mapped.details,
                "daily_production_plain": production.plain,
                "richest_share": production.richest_share,
                "status": verdict["status"],
                "flags": verdict["flags"],
            }
        )
    table = pd.DataFrame(rows)
    for way, cruises in ways.cruises.items() if len(ways.cruises) > 1 else ():
        table[f"daily_production_{way}"] = [
            each.production.eggs.value if each.converged else np.nan for each in cruises
        ]
    return table


def _with_calendars(daily: pd.DataFrame, calendars: dict[int, Calendar]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table of daily production with each period's days, and the table of every period and gap."""
    with_days, seasons = [], {}
    for year, calendar in calendars.items():
        own = daily[daily.year == year].merge(calendar.periods[["period", "start", "end"]], how="right")
        with_days.append(own.assign(days=calendar.days.astype(int), days_with_gaps=calendar.days_with_gaps))
        seasons[year] = calendar.table(own.daily_production.to_numpy())
    season = pd.concat(seasons, names=["year", None]).reset_index("year").reset_index(drop=True)
    return pd.concat(with_days, ignore_index=True), season


def _notes(fits: Fits, daily: pd.DataFrame) -> list[Text]:
    notes = []
    for way, cruises in fits.ways.cruises.items():
        if way != fits.ways.chosen and not all(each.converged for each in cruises):
            notes.append(wording.OTHER_MODEL_FAILED.format(model=wording.MODEL_NAMES[way]))
    if "daily_production_cv_group" in daily and daily.daily_production_cv_group.isna().all():
        notes.append(wording.NO_REPEATS)
    if fits.records.settings.survey.area_m2 and not fits.records.on_stations:
        notes.append(wording.AREA_OF_CELLS)
    if fits.gonads is not None:
        notes.append(fits.departures["young"].note())
    elif not fits.calendars:
        notes.append(wording.NO_TEP)
    return notes
