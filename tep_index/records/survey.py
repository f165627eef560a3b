"""The door: every input of a survey is read and validated here, and trusted afterwards."""

from dataclasses import dataclass, replace

import pandas as pd

from tep_index.errors import Fault, refusal
from tep_index.records import wording
from tep_index.records.dropped import not_dropped, with_decisions
from tep_index.records.formats.sheets import Source
from tep_index.records.hauls import AtOwnPositions
from tep_index.records.layouts.casts import read_cast_source
from tep_index.records.layouts.columns import CURVES, PERIODS
from tep_index.records.layouts.fish import read_fish_source
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.places import Places
from tep_index.records.plausible.fish import judge_curves, judge_fish
from tep_index.records.settings_file import load_settings
from tep_index.records.sources import Sources, gather, is_simulated, laid_out_as
from tep_index.records.stations import AtStations
from tep_index.records.validation.periods import validate_periods
from tep_index.records.validation.survey import validate_casts, validate_curves, validate_fish
from tep_index.settings import Settings
from tep_index.settings.base import Values


@dataclass(frozen=True)
class Records:
    """Typed tables whose rows carry their ``file`` and ``row``."""

    tows: pd.DataFrame
    fish: pd.DataFrame | None
    casts: pd.DataFrame | None
    curves: pd.DataFrame | None
    periods: pd.DataFrame | None
    places: Places
    settings: Settings
    log: Log

    @property
    def grid(self) -> pd.DataFrame:
        """The stations, by name, or the cells."""
        return self.places.grid

    @property
    def on_stations(self) -> bool:
        """Otherwise the tows are at their own positions."""
        return isinstance(self.places, AtStations)

    @property
    def has_gonads(self) -> bool:
        return self.fish is not None or self.curves is not None

    @property
    def has_periods(self) -> bool:
        """Whether the dates of several cruises a year were given."""
        return self.periods is not None

    def under(self, settings: Settings) -> "Records":
        """The same records under other settings, as in a sensitivity run."""
        if settings.decisions == self.settings.decisions:
            return replace(self, settings=settings)
        return replace(self, settings=settings, tows=with_decisions(self.tows, settings))


def load_records(
    tows: Sources,
    fish: Sources = None,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    cells: Source | None = None,
    periods: Source | None = None,
    *,
    settings: Settings | None = None,
    changes: Values | None = None,
    strict: bool = True,
) -> Records:
    """Read everything, then raise every fault at once. If not ``strict``, faults in single rows stay in the log.

    Without ``settings`` the Gulf's apply, but only to real records on the Gulf's grid. ``changes`` are made to either.
    """
    given = settings or Settings()
    log = Log(decisions=given.decisions)
    places = _places(stations, cells, given, log)
    for_reading = load_settings("gulf") if settings is None and places.is_the_gulf else given
    reader = TableReader(for_reading.read, log, places.stations.index, for_reading.preset_columns())
    tow_table = places.read_tows(tows, reader, for_reading)

    chosen = given.changed({"simulated": True}) if is_simulated(tow_table) else for_reading
    chosen = chosen.changed(changes or {})
    log.decisions = chosen.decisions
    log.notes[:0] = places.notes_on_decisions(chosen, are_implied=settings is None)

    fish_table, casts, curve_table = _read_fish_casts_and_curves(fish, ctd, curves, reader, for_reading)
    if is_simulated(fish_table):
        chosen = chosen.changed({"simulated": True})
    if tow_table is None or tow_table.empty:
        if not log.unusable:
            log.faults.append(Fault(", ".join(log.headers) or "--tows", wording.NO_TOWS))
        log.raise_faults()
    assert tow_table is not None

    period_table = None
    if periods is not None:
        period_table = _read_periods(periods, tow_table.year, reader, chosen)
        tow_table = places.in_periods(tow_table, period_table, log)
    tow_table = with_decisions(places.without_repeats(tow_table, chosen.read, log), chosen)
    if strict:  # the check reports on the dropped tows too
        log.forgive(tow_table[tow_table.dropped_by.notna()])
    places.validate(not_dropped(tow_table), periods is not None, log)
    if strict or log.unusable:
        log.raise_faults()

    if strict:  # the check reports on each tow
        tow_table = places.with_means(tow_table, log)
    tow_table = places.on_the_grid(tow_table, chosen, log)
    if tow_table.empty:
        raise refusal("--tows", wording.NO_TOW_INSIDE)
    return Records(
        tows=tow_table,
        fish=fish_table,
        casts=casts,
        curves=curve_table,
        periods=period_table,
        places=places,
        settings=chosen,
        log=log,
    )


def _places(stations: Source | None, cells: Source | None, settings: Settings, log: Log) -> Places:
    if cells is None:
        return AtStations(stations, settings.read, log)
    if stations is not None:
        raise refusal("--stations", wording.STATIONS_AND_CELLS)
    return AtOwnPositions(cells, settings.spatial.covariates)


def _read_fish_casts_and_curves(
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


def _read_periods(
    source: Source, tow_years: pd.Series, reader: TableReader, settings: Settings
) -> pd.DataFrame | None:
    """Validated; or ``None``, with its faults left in the log."""
    log, n_faults = reader.log, len(reader.log.faults)
    table = gather(source, "periods", laid_out_as(PERIODS), reader, settings)
    if table is not None and table.empty:
        raise refusal(source if not isinstance(source, pd.DataFrame) else "periods", wording.ONLY_A_HEADER)
    if table is not None:
        table = validate_periods(table, tow_years, log)
    if len(log.faults) > n_faults:
        log.unusable = True
        return None
    return table
