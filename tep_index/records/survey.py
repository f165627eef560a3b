"""The door: every input of a survey is read and validated here, and trusted afterwards."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tep_index.errors import Fault, refusal
from tep_index.locale import Text
from tep_index.records import files, wording
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import wording as layout_wording
from tep_index.records.layouts.casts import read_cast_source
from tep_index.records.layouts.columns import CURVES, MADE, PERIODS, STATIONS
from tep_index.records.layouts.fish import read_fish_source
from tep_index.records.layouts.laboratory import find_pair, workbook_tows
from tep_index.records.layouts.table import TableReader
from tep_index.records.layouts.tows import read_tow_source
from tep_index.records.log import Log
from tep_index.records.plausible.areas import judge_areas
from tep_index.records.plausible.fish import judge_curves, judge_fish
from tep_index.records.settings_file import load_settings
from tep_index.records.sources import Sources, gather, is_simulated, laid_out_as
from tep_index.records.validation.periods import validate_periods, with_periods
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.survey import (
    validate_casts,
    validate_curves,
    validate_fish,
    validate_grid,
    validate_tows,
)
from tep_index.records.validation.wording import (
    NOT_THE_YEAR_PLANNED,
    SAME_AS_EARLIER_CRUISE,
    STATION_OFF_GRID,
)
from tep_index.settings import Settings
from tep_index.settings.base import Values
from tep_index.settings.decisions import TowDecision
from tep_index.settings.reading import Read
from tep_index.shipped import shipped

GULF_AREA_M2, GULF_CRS = 6.945e10, "EPSG:32198"
_FEWEST_ALIKE = 4  # tows; fewer could share their volumes by chance


@dataclass(frozen=True)
class Records:
    """Typed tables whose rows carry their ``file`` and ``row``. The grid is indexed by station."""

    tows: pd.DataFrame
    fish: pd.DataFrame | None
    casts: pd.DataFrame | None
    curves: pd.DataFrame | None
    grid: pd.DataFrame
    on_gulf_grid: bool
    settings: Settings
    log: Log
    periods: pd.DataFrame | None = None

    @property
    def on_stations(self) -> bool:
        """Otherwise the tows are at their own positions, and the grid is the table of cells."""
        return self.grid.index.name == "station"

    @property
    def has_gonads(self) -> bool:
        return self.fish is not None or self.curves is not None

    @property
    def is_one_cruise_at_stations(self) -> bool:
        """As the published index is."""
        return self.on_stations and self.periods is None


def load_records(
    tows: Sources,
    fish: Sources = None,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    settings: Settings | None = None,
    changes: Values | None = None,
    strict: bool = True,
    periods: Source | None = None,
) -> Records:
    """Read everything, then raise every fault at once. If not ``strict``, faults in single rows stay in the log.

    Without ``settings`` the Gulf's apply, but only to real records on the Gulf's grid.
    """
    log = Log(decisions=(settings or Settings()).decisions)
    grid, on_gulf_grid = read_grid(stations, settings.read if settings else Read(), log)
    for_reading = settings or (load_settings("gulf") if on_gulf_grid else Settings())
    reader = TableReader(for_reading.read, log, grid.index)
    tow_table = gather(tows, "tows", read_tow_source, reader, for_reading)
    chosen = for_reading
    if is_simulated(tow_table):
        chosen = (settings or Settings()).changed({"simulated": True})
    chosen = chosen.changed(changes or {})
    log.decisions = chosen.decisions
    log.notes[:0] = _whose_decisions(chosen, settings is None, on_gulf_grid)

    fish_table, casts, curve_table = read_fish_casts_and_curves(fish, ctd, curves, reader, for_reading)
    period_table = None
    if tow_table is not None and periods is not None:
        n_faults, period_table = len(log.faults), read_periods(periods, tow_table.year, reader, chosen)
        if period_table is None or len(log.faults) > n_faults:
            log.raise_faults()
        tow_table = with_periods(tow_table, period_table, log, passes_first=True)
        tow_table["pass"] = tow_table.period
    if tow_table is not None and len(tow_table):
        tow_table["period"] = np.nan  # at fixed stations, the pass is the period
        tow_table = with_decisions(tow_table, chosen)
        if strict:  # the check reports on the dropped tows too
            log.forgive(tow_table[tow_table.dropped_by.notna()])
        validate_tows(not_dropped(tow_table), grid, log, periods is not None)
    elif not log.unusable:
        log.faults.append(Fault(", ".join(log.headers) or "--tows", wording.NO_TOWS))
        log.unusable = True
    if is_simulated(fish_table):
        chosen = chosen.changed({"simulated": True})
    if strict or log.unusable:
        log.raise_faults()
    assert tow_table is not None
    return Records(tow_table, fish_table, casts, curve_table, grid, on_gulf_grid, chosen, log, period_table)


def _whose_decisions(settings: Settings, implied: bool, on_gulf_grid: bool) -> list[Text]:
    """Say so whenever the user might not expect the Gulf's decisions, or might expect them in vain."""
    if settings.extends == "gulf":
        return [wording.GULF_SETTINGS]
    if implied:
        return [wording.NOT_GULF]
    if on_gulf_grid and not settings.simulated and settings.decisions == Settings().decisions:
        return [wording.NO_DECISIONS]
    return []


def read_fish_casts_and_curves(
    fish: Sources, ctd: Sources, curves: Source | None, reader: TableReader, settings: Settings
) -> tuple[pd.DataFrame | None, ...]:
    """Each validated, with its faults left in the log."""
    log = reader.log
    fish_table = gather(fish, "fish", read_fish_source, reader, settings)
    if fish_table is not None:
        validate_fish(fish_table, log)
        log.forgive(_never_used(fish_table, settings))
        fish_table = log.drop(fish_table, fish_table.date.isna(), "no_date", wording.FISH_WITHOUT_DATE)
        judge_fish(fish_table, log)
    casts = gather(ctd, "ctd", read_cast_source, reader, settings)
    if casts is not None:
        casts = validate_casts(casts, log)
        empty = casts.temperature_0_10m.isna() & casts.fault.isna()
        casts = log.drop(casts, empty, "no_temperature", wording.CAST_WITHOUT_TEMPERATURE)
    curve_table = gather(curves, "curves", laid_out_as(CURVES), reader, settings)
    if curve_table is not None:
        validate_curves(curve_table, log)
        judge_curves(curve_table, log)
    return fish_table, casts, curve_table


def _never_used(fish: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The fish of years and divisions that the index leaves out."""
    divisions = [division.upper() for division in settings.fish.stages]
    elsewhere = fish.nafo.notna() & ~fish.nafo.isin(divisions) & bool(divisions)
    return fish[elsewhere | (fish.date.dt.year < (settings.fish.first_year or 0))]


def read_tows_made(source: Source, year: int, records: Records, log: Log) -> pd.DataFrame:
    """The tows of a cruise under way. They need only their stations."""
    reader = TableReader(records.settings.read, log, records.grid.index)
    sheets = reader.sheets(source, MADE, label="made")
    pair = find_pair(sheets, reader)
    made = workbook_tows(*pair, reader) if pair else reader.tables(sheets, MADE)
    Rules(made, log).filled("station")
    Rules(made, log).forbid(
        made.station.notna() & ~made.station.isin(records.grid.index),
        "station",
        "station_off_grid",
        STATION_OFF_GRID,
    )
    Rules(made, log).not_negative("eggs_stage1", "eggs_stage5", "eggs_stage1_5", "tow_depth_m")
    for name in ("volume_m3", "egg_fraction"):
        Rules(made, log).positive(name)
    made["year"] = made.date.dt.year.where(made.year.isna() | (made.year == year), made.year)
    Rules(made, log).forbid(
        made.year.notna() & (made.year != year), "year", "other_year", NOT_THE_YEAR_PLANNED, planned=year
    )
    log.raise_faults()
    # A sheet without dates can still be told by its tows.
    alike = (
        made[["station", "volume_m3"]]
        .dropna()
        .merge(records.tows[records.tows.year < year])
        .year.value_counts()
    )
    if len(alike) and alike.max() >= max(len(made) / 2, _FEWEST_ALIKE):
        raise refusal(made.file.iloc[0], SAME_AS_EARLIER_CRUISE.format(year=alike.idxmax()))
    return made


def read_periods(
    source: Source | None, tow_years: pd.Series, reader: TableReader, settings: Settings
) -> pd.DataFrame | None:
    """Validated, with its faults left in the log."""
    table = gather(source, "periods", laid_out_as(PERIODS), reader, settings)
    if table is not None and table.empty:
        raise refusal(source if not isinstance(source, pd.DataFrame) else "periods", wording.ONLY_A_HEADER)
    return None if table is None else validate_periods(table, tow_years, reader.log)


def with_decisions(tows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The tows with ``dropped_by``: the decision that drops each one, if there is any."""
    dropped_by = np.full(len(tows), None)
    for tow in settings.decisions.drop_tows:
        dropped_by[
            (tows.year == tow.year) & (tows["pass"] == tow.survey_pass) & (tows.station == tow.station)
        ] = tow
    for year in settings.decisions.drop_years:
        dropped_by[tows.year == year.year] = year
    return tows.assign(dropped_by=dropped_by)


def not_dropped(tows: pd.DataFrame) -> pd.DataFrame:
    return tows[tows.dropped_by.isna()]


def set_aside_dropped(tows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The other tows."""
    for decision in dict.fromkeys(tows.dropped_by.dropna()):
        rule, words = "dropped_year", wording.DROPPED_YEAR
        if isinstance(decision, TowDecision):
            rule, words = "dropped_tow", layout_wording.DROPPED_TOW
        log.applies(decision)
        is_its_own = tows.dropped_by.map(id) == id(decision)
        log.drop(tows, is_its_own, rule, words.format(reason=Text(decision.reason)))
    return not_dropped(tows)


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
