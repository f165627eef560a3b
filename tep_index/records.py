"""The door: every input of a survey is read and validated here, and trusted afterwards."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tep_index import validation
from tep_index.errors import Fault, refusal
from tep_index.read import files
from tep_index.read.casts import read_cast_source
from tep_index.read.columns import CURVES, DFO_FISH, FISH, STATIONS
from tep_index.read.log import Log
from tep_index.read.sheets import YES, Source, plain
from tep_index.read.table import TableReader
from tep_index.read.tows import DROPPED_TOW, read_tow_source
from tep_index.settings import Settings, load_settings
from tep_index.settings.survey import Read
from tep_index.shipped import shipped
from tep_index.text import Text

Sources: TypeAlias = Source | Sequence[Source] | None
GULF_AREA_M2, GULF_CRS = 6.945e10, "EPSG:32198"
_GULF = Text(
    "The shipped Gulf settings apply, with their decisions about particular years and tows.",
    "Les réglages fournis pour le golfe s'appliquent, "
    "avec leurs décisions sur certaines années et certains traits.",
)
_NOT_GULF = Text(
    "These are not the Gulf survey's records, so no Gulf decision about a year or tow applies.",
    "Ces données ne sont pas celles du relevé du golfe : aucune décision du golfe ne s'applique.",
)
_NO_DECISIONS = Text(
    "The grid is the Gulf's, but the settings hold no decisions. For the Gulf's, add extends = \"gulf\".",
    "La grille est celle du golfe, mais les réglages n'ont aucune décision. "
    'Pour celles du golfe, ajoutez extends = "gulf".',
)
_YEAR = Text("Year dropped in the settings: {reason}", "Année retirée dans les réglages : {reason}")
_NO_DATE = Text("The fish has no date.", "Le poisson n'a pas de date.")
_NO_TEMPERATURE = Text("The cast has no temperature.", "Le profil n'a pas de température.")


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


def load_records(
    tows: Sources,
    fish: Sources = None,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    settings: Settings | None = None,
    changes: dict[str, Any] | None = None,
    strict: bool = True,
) -> Records:
    """Read everything, then raise every fault at once. If not ``strict``, faults in single rows stay in the log.

    Without ``settings`` the Gulf's apply, but only to real records on the Gulf's grid.
    """
    log = Log()
    grid, on_gulf_grid = read_grid(stations, settings.read if settings else Read(), log)
    implied = settings is None
    settings = settings or (load_settings("gulf") if on_gulf_grid else Settings())
    reader = TableReader(settings.read, log, grid.index)
    as_given = settings
    tow_table = _gather(tows, "tows", log, lambda s, label: [read_tow_source(s, label, reader, as_given)])
    if tow_table is not None and _is_simulated(tow_table):
        settings = (Settings() if implied else settings).changed({"simulated": True})
    settings = settings.changed(changes or {})
    if settings.extends == "gulf":
        log.notes.insert(0, _GULF)
    elif implied:
        log.notes.insert(0, _NOT_GULF)
    elif on_gulf_grid and not settings.simulated and settings.decisions == Settings().decisions:
        log.notes.insert(0, _NO_DECISIONS)

    fish_table = _gather(fish, "fish", log, lambda s, label: [read_fish_source(s, label, reader, as_given)])
    casts = _gather(
        ctd, "ctd", log, lambda s, label: read_cast_source(s, label, reader, as_given.temperature)
    )
    curve_table = _gather(curves, "curves", log, lambda s, label: [reader.read(s, CURVES, label)])
    if tow_table is not None and len(tow_table):
        validation.validate_tows(apply_decisions(tow_table, settings, log.branch()), grid, log)
    elif not log.unusable:
        log.faults.append(Fault(", ".join(log.headers) or "tows", "there is no tow to use. Check the files."))
        log.unusable = True
    if fish_table is not None:
        if _is_simulated(fish_table):
            settings = settings.changed({"simulated": True})
        validation.validate_fish(fish_table, log)
        fish_table = log.drop(fish_table, fish_table.date.isna(), "no_date", _NO_DATE)
    if casts is not None:
        validation.validate_casts(casts, log)
        casts = log.drop(casts, casts.temperature_0_10m.isna(), "no_temperature", _NO_TEMPERATURE)
    if curve_table is not None:
        validation.validate_curves(curve_table, log)
    if strict or log.unusable:
        log.raise_faults()
    return Records(tow_table, fish_table, casts, curve_table, grid, on_gulf_grid, settings, log)


def _is_simulated(table: pd.DataFrame) -> bool:
    return any(plain(label) in YES for label in table.simulated.dropna().unique())


def apply_decisions(tows: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
    """The tows without the years and tows that the settings drop."""
    for year in settings.decisions.drop_years:
        tows = log.drop(tows, tows.year == year.year, "dropped_year", _YEAR.format(reason=year.reason))
    for tow in settings.decisions.drop_tows:
        named = (tows.year == tow.year) & (tows["pass"] == tow.survey_pass) & (tows.station == tow.station)
        tows = log.drop(tows, named, "dropped_tow", DROPPED_TOW.format(reason=tow.reason))
    return tows


def read_grid(source: Source | None, options: Read, log: Log) -> tuple[pd.DataFrame, bool]:
    """The station grid in a fixed order, and whether it is the Gulf's."""
    gulf = TableReader(Read(), Log()).read(shipped("stations.csv"), STATIONS)
    # Given the Gulf's names, a copy of its grid in which a spreadsheet stored them as numbers still matches.
    table = (
        gulf if source is None else TableReader(options, log, gulf.station).read(source, STATIONS, "stations")
    )
    if len(table) > files.MAX_STATIONS:
        raise files.over_limit(table.file[0], files.MAX_STATIONS, "stations")
    validation.validate_grid(table, log)
    log.raise_faults()
    if len(table) < 2:
        raise refusal(next(iter(log.headers)), "a grid needs at least two stations. Add them.")
    grid = table.set_index("station").assign(stratum=table.stratum.fillna("all").to_numpy())
    grid = grid.loc[sorted(grid.index, key=lambda name: ([p.zfill(12) for p in name.split(".")], name))]
    position = ["latitude", "longitude"]
    shift = (grid[position] - gulf.set_index("station")[position]).abs()
    return grid.drop(columns=["file", "row"]), bool(np.all(shift < 0.1))


def read_fish_source(source: Source, label: str, reader: TableReader, settings: Settings) -> pd.DataFrame:
    sheets = reader.sheets(source, FISH, DFO_FISH, label=label)
    is_dfo = any({"wgonad", "lengthfrozen"} <= set(map(plain, sheet.header)) for sheet in sheets)
    fish = reader.tables(sheets, DFO_FISH if is_dfo else FISH)
    by_rule = {"nafo": "stages", "maturity_stage": "stages", "sex": "sexes"}
    for file in fish.file.unique():
        for column, rule in by_rule.items():
            if getattr(settings.fish, rule) and column not in reader.log.headers[file]:
                message = f"this column is missing. Add it, or empty the setting fish.{rule}, which needs it."
                reader.log.faults.append(Fault(file, message, None, column))
    return fish


def _gather(
    sources: Sources, name: str, log: Log, read: Callable[[Source, str], list[pd.DataFrame]]
) -> pd.DataFrame | None:
    """The rows of all the sources of one input. A file that cannot be read leaves its faults in the log."""
    listed = [sources] if isinstance(sources, str | Path | pd.DataFrame) else list(sources or [])
    tables, seen = [], set()
    for number, source in enumerate(listed, 1):
        with log.collecting():
            if not isinstance(source, pd.DataFrame):
                if Path(source).resolve() in seen:
                    raise refusal(source, "this file is given twice. Give it once.")
                seen.add(Path(source).resolve())
            tables += read(source, name if len(listed) == 1 else f"{name} {number}")
    return pd.concat(tables, ignore_index=True) if tables else None
