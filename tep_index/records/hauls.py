"""The door for a survey with no fixed stations: its tows, its cells, and any fish, casts or curves."""

import pandas as pd

from tep_index.errors import SETTINGS, refusal
from tep_index.records import wording
from tep_index.records.files import over_limit
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import columns
from tep_index.records.layouts.cells_of_survey import read_cells
from tep_index.records.layouts.table import TableReader
from tep_index.records.layouts.tows import completed
from tep_index.records.log import Log
from tep_index.records.plausible.areas import judge_areas
from tep_index.records.sources import Sources, gather, is_simulated
from tep_index.records.survey import (
    Records,
    load_records,
    not_dropped,
    read_fish_casts_and_curves,
    read_periods,
    with_decisions,
)
from tep_index.records.validation.hauls import (
    are_rectangles,
    inside_rectangles,
    match_cells_to_hauls,
    validate_cells,
    validate_hauls,
)
from tep_index.records.validation.periods import with_periods
from tep_index.settings import Settings
from tep_index.settings.base import Values

MAX_TOWS, MAX_TOWS_A_YEAR, MAX_CELL_YEARS = 30_000, 4000, 500_000


def load_survey(
    tows: Sources,
    fish: Sources = None,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    cells: Source | None = None,
    periods: Source | None = None,
    settings: Settings | None = None,
    changes: Values | None = None,
    strict: bool = True,
) -> Records:
    """The records of a survey of either kind."""
    if cells is None:
        return load_records(tows, fish, ctd, curves, stations, settings, changes, strict, periods)
    if stations is not None:
        raise refusal("--stations", wording.STATIONS_AND_CELLS)
    return _load_hauls(
        tows, cells, fish, ctd, curves, periods, (settings or Settings()).changed(changes or {}), strict
    )


def _load_hauls(
    tows: Sources,
    cells: Source,
    fish: Sources,
    ctd: Sources,
    curves: Source | None,
    periods: Source | None,
    settings: Settings,
    strict: bool,
) -> Records:
    """The ``grid`` of the records is the table of cells, whose areas are those of their sea.

    Every fault is raised at once. If not ``strict``, faults in single tows stay in the log.
    """
    log, covariates = Log(decisions=settings.decisions), settings.spatial.covariates
    reader = TableReader(settings.read, log)
    taken = {"dep", "area_m2", "file", "row", *(c.name for c in columns.TOWS.columns if c.kind != "number")}
    for name in set(covariates) & taken:
        raise refusal(SETTINGS, wording.BAD_COVARIATE.format(name=name))
    hauls, grid = gather(tows, "tows", _read_haul_source, reader, settings), None
    with log.collecting():
        grid = read_cells(cells, reader, settings)
    if hauls is None or hauls.empty or grid is None:
        log.raise_faults()
        raise refusal("--tows", wording.NO_TOWS)
    _check_size(hauls, grid)

    n_faults = len(log.faults)
    grid = validate_cells(grid, covariates, log)
    period_table = read_periods(periods, hauls.year, reader, settings)
    are_usable = len(log.faults) == n_faults and not any(fault.file in set(grid.file) for fault in log.faults)
    if period_table is not None and are_usable:
        hauls = with_periods(hauls, period_table, log, passes_first=False)
    hauls = with_decisions(hauls, settings)
    if strict:
        log.forgive(hauls[hauls.dropped_by.notna()])
    validate_hauls(not_dropped(hauls), covariates, log, period_table is not None)
    fish_table, casts, curve_table = read_fish_casts_and_curves(fish, ctd, curves, reader, settings)
    if strict or log.unusable or not are_usable:
        log.raise_faults()

    n_faults = len(log.faults)
    judge_areas(grid, log)
    placed = not_dropped(hauls).dropna(subset=["year", "latitude", "longitude", *covariates])
    if len(placed):
        match_cells_to_hauls(placed, grid, covariates, log)
    if len(log.faults) > n_faults:
        log.raise_faults()
    if are_rectangles(grid) and (hauls.period.notna().any() or settings.spatial.model == "rectangles"):
        hauls = inside_rectangles(hauls, grid, log)
    if hauls.empty:
        raise refusal("--tows", wording.NO_TOW_INSIDE)
    idle = (grid.year.notna() & ~grid.year.isin(placed.year)) | (
        grid.period.notna() & ~grid.period.isin(placed.period)
    )
    grid = log.drop(grid, idle, "no_tows", wording.CELL_WITHOUT_TOWS)
    grid = grid.assign(area_m2=grid.area_m2 * grid.sea_ratio.fillna(1))
    if is_simulated(hauls) or is_simulated(fish_table):
        settings = settings.changed({"simulated": True})
    return Records(hauls, fish_table, casts, curve_table, grid, False, settings, log, period_table)


def _read_haul_source(source: Source, label: str, reader: TableReader, settings: Settings) -> pd.DataFrame:
    return completed(reader.read(source, columns.hauls(settings), label), settings, reader.log)


def _check_size(hauls: pd.DataFrame, cells: pd.DataFrame) -> None:
    by_year = hauls.year.value_counts()
    if len(hauls) > MAX_TOWS:
        raise over_limit("--tows", MAX_TOWS, "tows")
    if hauls.groupby(["year", "period"], dropna=False).size().max() > MAX_TOWS_A_YEAR:
        raise over_limit("--tows", MAX_TOWS_A_YEAR, "tows in one year")
    if len(cells) * (1 if cells.year.notna().any() else len(by_year)) > MAX_CELL_YEARS:
        raise over_limit("--cells", MAX_CELL_YEARS, "cells times years")
