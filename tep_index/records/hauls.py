"""A survey with no fixed stations: its cells, and how its tows are read."""

import pandas as pd

from tep_index.errors import SETTINGS, refusal
from tep_index.records import wording
from tep_index.records.dropped import not_dropped
from tep_index.records.files import over_limit
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import columns
from tep_index.records.layouts.cells_of_survey import read_cells
from tep_index.records.layouts.table import TableReader
from tep_index.records.layouts.tows import completed, tow_tables
from tep_index.records.log import Log
from tep_index.records.places import Places
from tep_index.records.plausible.areas import judge_areas
from tep_index.records.repeats import without_older_cruises
from tep_index.records.sources import Sources, gather
from tep_index.records.validation.hauls import (
    are_rectangles,
    inside_rectangles,
    match_cells_to_hauls,
    validate_cells,
    validate_hauls,
)
from tep_index.records.validation.periods import with_periods
from tep_index.settings import Settings
from tep_index.settings.reading import Read

MAX_TOWS, MAX_TOWS_A_YEAR, MAX_CELL_YEARS = 30_000, 4000, 500_000


class AtOwnPositions(Places):
    """Each tow gives its position. The ``grid`` is the table of cells, whose areas end as those of their sea."""

    def __init__(self, cells: Source, covariates: list[str]) -> None:
        not_numbers = [column.name for column in columns.TOWS.columns if column.kind != "number"]
        for name in set(covariates) & {"dep", "area_m2", "file", "row", *not_numbers}:
            raise refusal(SETTINGS, wording.BAD_COVARIATE.format(name=name))
        self.source, self.covariates = cells, covariates
        self.stations = pd.DataFrame(columns=["latitude", "longitude"], dtype=float)

    def read_tows(self, sources: Sources, reader: TableReader, settings: Settings) -> pd.DataFrame | None:
        """The cells are read with them."""
        log, cells = reader.log, None
        hauls = gather(sources, "tows", _read_haul_source, reader, settings)
        with log.collecting():
            cells = read_cells(self.source, reader, settings)
        if hauls is None or hauls.empty or cells is None:
            log.raise_faults()
            raise refusal("--tows", wording.NO_TOWS)
        _check_size(hauls, cells)
        n_faults = len(log.faults)
        self.grid = validate_cells(cells, self.covariates, log)
        if len(log.faults) > n_faults or {fault.file for fault in log.faults} & set(cells.file):
            log.unusable = True
        return hauls

    def in_periods(self, tows: pd.DataFrame, periods: pd.DataFrame | None, log: Log) -> pd.DataFrame:
        return tows if periods is None else with_periods(tows, periods, log, passes_first=False)

    def without_repeats(self, tows: pd.DataFrame, options: Read, log: Log) -> pd.DataFrame:
        """A haul is told by its day and its position, to about 100 m. Several ships' files may share a cruise."""
        if options.repeats != "refuse":
            log.notes.append(wording.REPEATS_NEED_STATIONS)
        where = [tows.latitude.round(3), tows.longitude.round(3), tows.date.dt.normalize()]
        place = tows.groupby(where, dropna=False).ngroup().where(tows.latitude.notna())
        return without_older_cruises(tows, place, False, options.newer_files, log)

    def validate(self, tows: pd.DataFrame, has_periods: bool, log: Log) -> None:
        validate_hauls(tows, self.covariates, log, has_periods)

    def on_the_grid(self, tows: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
        """Tows outside the rectangles are set aside, and so are the cells of cruises that have no tows."""
        cells, n_faults = self.grid, len(log.faults)
        judge_areas(cells, log)
        placed = not_dropped(tows).dropna(subset=["year", "latitude", "longitude", *self.covariates])
        if len(placed):
            match_cells_to_hauls(placed, cells, self.covariates, log)
        if len(log.faults) > n_faults:
            log.raise_faults()
        if are_summed_by_rectangles(tows, cells, settings):
            tows = inside_rectangles(tows, cells, log)
        of_another_year = cells.year.notna() & ~cells.year.isin(placed.year)
        of_another_period = cells.period.notna() & ~cells.period.isin(placed.period)
        cells = log.drop(cells, of_another_year | of_another_period, "no_tows", wording.CELL_WITHOUT_TOWS)
        self.grid = cells.assign(area_m2=cells.area_m2 * cells.sea_ratio.fillna(1))
        return tows


def are_summed_by_rectangles(tows: pd.DataFrame, cells: pd.DataFrame, settings: Settings) -> bool:
    """Cells with four sides are, if the tows have periods or the settings ask for it."""
    return are_rectangles(cells) and (tows.period.notna().any() or settings.spatial.model == "rectangles")


def _read_haul_source(source: Source, label: str, reader: TableReader, settings: Settings) -> pd.DataFrame:
    layout = columns.hauls(settings)
    hauls = tow_tables(reader.sheets(source, layout, label=label), layout, reader)
    return completed(hauls, settings, reader.log)


def _check_size(hauls: pd.DataFrame, cells: pd.DataFrame) -> None:
    by_year = hauls.year.value_counts()
    if len(hauls) > MAX_TOWS:
        raise over_limit("--tows", MAX_TOWS, "tows")
    if hauls.groupby(["year", "period"], dropna=False).size().max() > MAX_TOWS_A_YEAR:
        raise over_limit("--tows", MAX_TOWS_A_YEAR, "tows in one year")
    if len(cells) * (1 if cells.year.notna().any() else len(by_year)) > MAX_CELL_YEARS:
        raise over_limit("--cells", MAX_CELL_YEARS, "cells times years")
