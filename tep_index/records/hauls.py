"""The door for a survey with no fixed stations: its tows, its cells, and any fish, casts or curves."""

import pandas as pd

from tep_index.errors import SETTINGS, refusal
from tep_index.records import wording
from tep_index.records.files import over_limit
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import columns
from tep_index.records.layouts.cells_of_survey import read_cells
from tep_index.records.layouts.table import TableReader
from tep_index.records.layouts.tows import with_year_and_pass
from tep_index.records.log import Log
from tep_index.records.plausible.areas import judge_areas
from tep_index.records.sources import Sources, gather, is_simulated
from tep_index.records.survey import Records, apply_decisions, read_fish_casts_and_curves
from tep_index.records.validation.hauls import match_cells_to_hauls, validate_cells, validate_hauls
from tep_index.settings import Settings

MAX_TOWS, MAX_TOWS_A_YEAR, MAX_CELL_YEARS = 30_000, 4000, 500_000


def load_hauls(
    tows: Sources, cells: Source, fish: Sources, ctd: Sources, curves: Source | None, settings: Settings
) -> Records:
    """The ``grid`` of the records is the table of cells. Every fault is raised at once."""
    log, covariates = Log(), settings.spatial.covariates
    reader = TableReader(settings.read, log)
    for name in set(covariates) & {
        "dep",
        "area_m2",
        "file",
        "row",
        *(c.name for c in columns.TOWS.columns if c.kind != "number"),
    }:
        raise refusal(SETTINGS, wording.BAD_COVARIATE.format(name=name))
    hauls, grid = gather(tows, "tows", _read_haul_source, reader, settings), None
    with log.collecting():
        grid = read_cells(cells, reader, settings)
    if hauls is None or hauls.empty or grid is None:
        log.raise_faults()
        raise refusal("--tows", wording.NO_TOWS)
    _check_size(hauls, grid)
    used = apply_decisions(hauls, settings, log.branch())
    validate_hauls(used, covariates, log)
    grid = validate_cells(grid, covariates, log)
    if len(used) and not log.faults:
        judge_areas(grid, log)
        match_cells_to_hauls(used, grid, covariates, log)
        grid = log.drop(
            grid, grid.year.notna() & ~grid.year.isin(used.year), "no_tows", wording.CELL_WITHOUT_TOWS
        )
    fish_table, casts, curve_table = read_fish_casts_and_curves(fish, ctd, curves, reader, settings)
    log.raise_faults()
    if is_simulated(hauls) or is_simulated(fish_table):
        settings = settings.changed({"simulated": True})
    return Records(hauls, fish_table, casts, curve_table, grid, False, settings, log)


def cells_of(cells: pd.DataFrame, year: int) -> pd.DataFrame:
    """Those of one cruise. Cells without a year serve every year."""
    return cells[cells.year.isna() | (cells.year == year)]


def _read_haul_source(source: Source, label: str, reader: TableReader, settings: Settings) -> pd.DataFrame:
    return with_year_and_pass(
        reader.read(source, columns.hauls(settings.spatial.covariates), label), reader.log
    )


def _check_size(hauls: pd.DataFrame, cells: pd.DataFrame) -> None:
    by_year = hauls.year.value_counts()
    if len(hauls) > MAX_TOWS:
        raise over_limit("--tows", MAX_TOWS, "tows")
    if by_year.max() > MAX_TOWS_A_YEAR:
        raise over_limit("--tows", MAX_TOWS_A_YEAR, "tows in one year")
    if len(cells) * (1 if cells.year.notna().any() else len(by_year)) > MAX_CELL_YEARS:
        raise over_limit("--cells", MAX_CELL_YEARS, "cells times years")
