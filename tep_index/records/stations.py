"""A survey at fixed stations: its grid, and how its tows are read."""

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.locale import Text
from tep_index.records import files, wording
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts.columns import STATIONS
from tep_index.records.layouts.table import TableReader
from tep_index.records.layouts.tows import read_tow_source
from tep_index.records.log import Log
from tep_index.records.places import Places
from tep_index.records.plausible.areas import judge_areas
from tep_index.records.repeats import with_first_tows, with_mean_tows, without_older_cruises
from tep_index.records.sources import Sources, gather
from tep_index.records.validation.periods import with_periods
from tep_index.records.validation.survey import refuse_repeated_stations, validate_grid, validate_tows
from tep_index.settings import Settings
from tep_index.settings.reading import Read
from tep_index.shipped import shipped

GULF_AREA_M2, GULF_CRS = 6.945e10, "EPSG:32198"


class AtStations(Places):
    """Each tow names its station. Without a table of stations, they are the Gulf's."""

    def __init__(self, source: Source | None, options: Read, log: Log) -> None:
        self.grid, self.is_the_gulf = read_grid(source, options, log)
        self.stations, self.takes_means = self.grid, options.repeats == "mean"

    def read_tows(self, sources: Sources, reader: TableReader, settings: Settings) -> pd.DataFrame | None:
        return gather(sources, "tows", read_tow_source, reader, settings)

    def notes_on_decisions(self, settings: Settings, are_implied: bool) -> list[Text]:
        if settings.extends_the_gulf:
            return [wording.GULF_SETTINGS]
        if are_implied:
            return [wording.NOT_GULF]
        if self.is_the_gulf and not settings.simulated and settings.decisions == Settings().decisions:
            return [wording.NO_DECISIONS]
        return []

    def in_periods(self, tows: pd.DataFrame, periods: pd.DataFrame | None, log: Log) -> pd.DataFrame:
        """A period is a pass over the stations."""
        if periods is None:
            log.raise_faults()  # without their periods, the passes would look like repeated tows
        tows = with_periods(tows, periods, log, passes_first=True)
        return tows.assign(**{"pass": tows.period})

    def without_repeats(self, tows: pd.DataFrame, options: Read, log: Log) -> pd.DataFrame:
        tows = without_older_cruises(tows, tows.station, True, options.newer_files, log)
        return with_first_tows(tows, log) if options.repeats == "first" else tows

    def validate(self, tows: pd.DataFrame, has_periods: bool, log: Log) -> None:
        validate_tows(tows, self.grid, log, has_periods)
        if not self.takes_means:
            refuse_repeated_stations(tows, log)

    def with_means(self, tows: pd.DataFrame, log: Log) -> pd.DataFrame:
        return with_mean_tows(tows, log) if self.takes_means else tows

    def on_the_grid(self, tows: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
        return tows.assign(period=np.nan)  # the pass tells the cruises apart


def read_grid(source: Source | None, options: Read, log: Log) -> tuple[pd.DataFrame, bool]:
    """The station grid in a fixed order, and whether it is the Gulf's."""
    table = gulf = TableReader(Read(), Log()).read(shipped("stations.csv"), STATIONS)
    if source is not None:
        # Given the Gulf's names, a copy of its grid in which a spreadsheet stored them as numbers still matches.
        table = TableReader(options, log, gulf.station).read(source, STATIONS, "stations")
    if len(table) > files.MAX_STATIONS:
        raise files.over_limit(table.file[0], files.MAX_STATIONS, "stations")
    validate_grid(table, log)
    log.raise_faults()
    if len(table) < 2:
        raise refusal(next(iter(log.headers)), wording.GRID_TOO_SMALL)
    if table.area_m2.notna().any():
        judge_areas(table, log)
    grid = table.assign(stratum=table.stratum.fillna("all")).set_index("station")
    grid = grid.loc[sorted(grid.index, key=_in_numeric_order)]
    position = ["latitude", "longitude"]
    degrees_from_gulf = (grid[position] - gulf.set_index("station")[position]).abs()
    return grid.drop(columns=["file", "row"]), bool(np.all(degrees_from_gulf < 0.1))


def _in_numeric_order(station: str) -> tuple[list[str], str]:
    """A key that sorts 2.1 before 10.1."""
    return [part.zfill(12) for part in station.split(".")], station
