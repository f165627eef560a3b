"""The index of a survey with no fixed stations: DEP is predicted in every cell, and summed over their areas."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from tep_index.cruise.casts import locate_casts
from tep_index.errors import refusal
from tep_index.index import wording
from tep_index.index.departure import Departure
from tep_index.index.estimate import places_km
from tep_index.index.intervals import interval, season_errors
from tep_index.index.spawning import Season, fit_season
from tep_index.index.status import calculation_flags, model_checks, status_of
from tep_index.index.tows import median_days, with_dep_of_their_own
from tep_index.locale import Text, join
from tep_index.records.log import Log
from tep_index.records.lost_years import note_lost_years
from tep_index.records.survey import Records, apply_decisions
from tep_index.result import WORKINGS, Progress, Result, counted, quiet
from tep_index.settings import Settings

if TYPE_CHECKING:
    from spatial.calibrated.surface import Surface

_GROUPS = 700  # for the intervals, neighbouring cells are drawn as one
_FAR_SHARE = 0.1  # of the production, in cells far from any tow, from which a year is flagged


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
    settings, log, grid = records.settings, records.log.branch(), records.grid
    tows = _tows_used(records, log)
    season = None
    if records.fish is not None or records.curves is not None:
        days = median_days(tows, settings, log)
        log.raise_faults()
        progress(wording.STEP_CURVES)
        season = fit_season(records, settings, days.index, log)

    progress(wording.STEP_SPATIAL)
    from spatial.calibrated.model import CalibratedGP, sanity

    both = pd.concat([tows, grid])
    points = np.column_stack(
        [places_km(both, settings.survey.crs), both[settings.spatial.covariates].to_numpy(float)]
    )
    tow_points, cell_points = np.split(points, [len(tows)])
    try:
        surface = CalibratedGP().fit_tows(tows.year, tow_points, tows.dep)
    except ValueError as error:
        raise refusal("--tows", wording.NO_SPATIAL_FIT) from error

    tables, errors = [], {}
    rows: list[dict[str, Any]] = []
    for year, towed in tows.reset_index(drop=True).groupby("year"):
        progress(counted(wording.STEP_CELLS, len(rows), tows.year.nunique()))
        cells = _predicted_cells(surface, year, grid, cell_points, tow_points[towed.index], settings)
        eggs = cells.dep * cells.area_m2
        errors[year] = _field_errors(surface, year, cell_points, eggs.to_numpy(), settings)
        row = {
            "year": year,
            "n_tows": len(towed),
            "mean_dep": eggs.sum() / cells.area_m2.sum(),
            "daily_production": eggs.sum(),
        }
        rows.append(
            row
            | interval("daily_production", eggs.sum(), errors[year])
            | {"n_far_cells": cells.far.sum(), "far_share": eggs[cells.far].sum() / eggs.sum()}
        )
        tables.append(cells)
    daily, all_cells = pd.DataFrame(rows), pd.concat(tables, ignore_index=True)
    if all_cells.far.all():
        raise refusal("--cells", wording.CELLS_ELSEWHERE)

    log.notes += _notes(daily, tows, season, settings)
    return CellIndex(
        settings=settings,
        log=log,
        converged=surface.converged and (season is None or season.converged),
        tows=tows,
        daily_production=daily,
        cells=all_cells,
        sanity=model_checks(sanity(surface), season, settings),
        tep=None if season is None else _tep(daily, days, errors, tows, season, surface.converged),
        spawning=None if season is None else season.table(),
        fish_selection=None if season is None else season.selection_table(),
    )


def _tows_used(records: Records, log: Log) -> pd.DataFrame:
    tows = apply_decisions(records.tows, records.settings, log).astype({"year": int, "pass": int})
    tows = log.drop(tows, tows["pass"] != 1, "other_pass", wording.OTHER_PASS).assign(stratum="all")
    if tows.empty:
        raise refusal("--tows", wording.NO_TOW_LEFT)
    note_lost_years("tows", tows.year, log)
    casts = None if records.casts is None else locate_casts(records.casts, tows, records.settings.temperature)
    counted_tows = with_dep_of_their_own(tows[tows.dep.isna()], casts, records.settings, log)
    log.raise_faults()
    if borrowed := (counted_tows.temperature_source == "stratum").sum():
        log.notes.append(wording.MEAN_TEMPERATURE.format(n=borrowed))
    return tows.assign(dep=tows.dep.fillna(counted_tows.dep))


def _predicted_cells(
    surface: "Surface",
    year: int,
    grid: pd.DataFrame,
    points: np.ndarray,
    towed: np.ndarray,
    settings: Settings,
) -> pd.DataFrame:
    found = surface.predict(year, points)
    distance_km = KDTree(towed[:, :2]).query(points[:, :2])[0]
    far_km = settings.spatial.far_km or 2 * np.sqrt(grid.area_m2.sum() / 1e6 / len(towed))
    return pd.DataFrame(
        {
            "year": year,
            "latitude": grid.latitude.to_numpy(),
            "longitude": grid.longitude.to_numpy(),
            "dep": found["mean"],
            "dep_cv": found.cv,
            "dep_lower": found.lower,
            "dep_upper": found.upper,
            "area_m2": grid.area_m2.to_numpy(),
            "nearest_tow_km": distance_km,
            "far": distance_km > far_km,
        }
    )


def _field_errors(
    surface: "Surface", year: int, points: np.ndarray, eggs: np.ndarray, settings: Settings
) -> np.ndarray:
    """Draws of ln(true production / estimate). Each group of cells errs as the one in its middle does."""
    from spatial.calibrated.surface import neighbourhoods

    groups = neighbourhoods(points[:, :2], np.ceil(len(points) / _GROUPS))
    middles = points[
        [rows[np.square(points[rows, :2] - points[rows, :2].mean(0)).sum(1).argmin()] for rows in groups]
    ]
    draws = surface.draw(
        year, middles, settings.uncertainty.draws, np.random.default_rng([settings.seed, year, 1])
    )
    shares = np.array([eggs[rows].sum() for rows in groups]) / eggs.sum()
    return np.log(np.maximum(draws.expected / surface.mean(year, middles) @ shares, 1e-300))


def _tep(
    daily: pd.DataFrame,
    days: pd.Series,
    errors: dict[int, np.ndarray],
    tows: pd.DataFrame,
    season: Season,
    converged: bool,
) -> pd.DataFrame:
    settings, rows = season.settings, []
    season_sd = Departure({}, settings).sd()
    for point, proportion in zip(daily.itertuples(), season.spawned_on(days), strict=True):
        year, tep, curve = point.year, point.daily_production / proportion, season.curves.loc[point.year]
        error = (
            errors[year] + season.curve_errors(year, days[year]) + season_errors(season_sd, year, settings)
        )
        raised = {
            "timing_early": days[year] < curve.day_15,
            "timing_late": days[year] > curve.day_85,
            "far_cells": point.far_share > _FAR_SHARE,
        }
        flags = [flag for flag, is_raised in raised.items() if is_raised]
        flags += calculation_flags(
            year, season, tows.dep[tows.year == year].any(), converged and season.converged
        )
        row = {
            "year": year,
            "n_observed": point.n_tows,
            "n_filled": 0,
            "mean_dep": point.mean_dep,
            "median_day": days[year],
        }
        rows.append(
            row
            | {"spawned_proportion": proportion, "tep": tep}
            | interval("tep", tep, error)
            | status_of(year, flags, season, settings)
        )
    return pd.DataFrame(rows)


def _notes(daily: pd.DataFrame, tows: pd.DataFrame, season: Season | None, settings: Settings) -> list[Text]:
    notes = [wording.CELLS_USE_CALIBRATED]
    if len(far := daily.year[daily.far_share > _FAR_SHARE]):
        notes.append(wording.FAR_CELLS.format(years=join(far), share=_FAR_SHARE))
    if empty := sorted(set(tows.year) - set(tows.year[tows.dep > 0])):
        notes.append(wording.YEARS_WITHOUT_EGGS.format(years=join(empty)))
    if settings.survey.area_m2:
        notes.append(wording.AREA_OF_CELLS)
    if season is None:
        return [*notes, wording.NO_TEP]
    return [*notes, Departure({}, settings).note()]
