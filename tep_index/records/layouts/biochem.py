"""The BioChem long export, a row per tow and taxon, as a row per tow."""

import re
from functools import partial

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.locale import Text
from tep_index.records.formats.names import plain
from tep_index.records.formats.sheet import Sheet
from tep_index.records.layouts import wording
from tep_index.records.layouts.columns import BIOCHEM, STAGES
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.settings import Settings

# A later visit (a, b, c), the port or starboard net (_B, _T), a correction (COR). Capital letters are other places.
_SUFFIX = re.compile(r"[abc]?(?:_(?P<net>[BT]))?(?: COR)?$")
_OF_THE_TOW = ["station", "date", "tow_depth_m", "volume_m3", "deployment"]


def is_biochem(sheets: list[Sheet]) -> bool:
    return any(
        sum(plain(name).startswith(("plheadr", "plgen", "planksample")) for name in sheet.header) >= 3
        for sheet in sheets
    )


def _target(taxon: str, species: str) -> str | None:
    """The tow column that a taxon's count goes to."""
    name = plain(taxon)
    if not name.startswith(plain(species)):
        return None
    if stage := re.search(r"(?:oeuf|egg)s?sta[dg]e([1-5])$", name):
        return f"eggs_stage{stage[1]}"
    return "larvae" if re.search("larv(a|e|ae|es)$", name) else None


def biochem_tows(sheets: list[Sheet], reader: TableReader, settings: Settings) -> pd.DataFrame:
    """On-grid tows of the species, with both nets and repeats still in."""
    log = reader.log
    rows = _of_the_species(
        reader.tables(sheets, BIOCHEM, note_unused=False), settings.read.taxon, sheets[0].name, log
    )
    for decision in settings.decisions.drop_missions:
        named = [name for name in rows.mission.dropna().unique() if plain(decision.name) in plain(name)]
        log.applies(decision, bool(named))
        reason = wording.DROPPED_MISSION.format(reason=Text(decision.reason))
        rows = log.drop(rows, rows.mission.isin(named), "dropped_mission", reason)

    grid_name = {
        name: name if name in reader.stations else _SUFFIX.sub("", name)
        for name in rows.station.dropna().unique()
    }
    off_grid = rows.station.notna() & ~rows.station.map(grid_name).isin(reader.stations)
    strays = rows[off_grid].drop_duplicates("key")
    log.notice(strays.assign(year=strays.date.dt.year), "station_off_grid", wording.OFF_GRID)
    tows = _one_row_per_tow(log.drop(rows, off_grid, "off_grid", wording.OFF_GRID), log)

    tows["pass"] = tows.deployment.map(
        partial(_pass_of, endings=settings.read.passes), na_action="ignore"
    ).astype(float)
    tows = tows.assign(
        net=_nets(tows),
        station=tows.station.map(grid_name),
        year=tows.date.dt.year,
        duration_s=((tows.end_time - tows.time) % 24 * 3600).round().replace(0, np.nan),
    )
    return tows.drop(columns=["key", "taxon", "target", "count", "fraction", "comment", "bongo", "mission"])


def _of_the_species(rows: pd.DataFrame, species: str, file: str, log: Log) -> pd.DataFrame:
    """The rows of its egg stages and larvae, each with the ``target`` column of its count."""
    for column, message in (("key", wording.NO_KEY), ("taxon", wording.NO_TAXON)):
        for record in rows[rows[column].isna()].to_dict("records"):
            log.fault(record, column, "missing_value", message)
    rows = rows.dropna(subset=["key", "taxon"])
    rows["target"] = rows.taxon.map({taxon: _target(taxon, species) for taxon in rows.taxon.unique()})
    if rows.target.isna().all():
        raise refusal(file, wording.NO_EGGS_OF_TAXON.format(taxon=species))
    return log.drop(rows, rows.target.isna(), "other_taxon", wording.OTHER_TAXON.format(taxon=species))


def _pass_of(deployment: str, endings: dict[str, int]) -> float:
    for ending, number in sorted(endings.items(), key=lambda pair: -len(pair[0])):
        if deployment.endswith(ending.upper()):
            return number
    return np.nan


def _nets(tows: pd.DataFrame) -> pd.Series:
    """B for port and T for starboard: from the end of the station's name, else from the column bongo or the comment."""
    in_name = tows.station.astype("string").str.extract(_SUFFIX)["net"].astype(object)
    comment = tows.bongo.fillna(tows.comment).map(plain).astype(str)
    in_comment = np.select([comment.str.contains("babord"), comment.str.contains("tribord")], ["B", "T"], "")
    return in_name.where(in_name.notna(), in_comment)


def _refuse_disagreement(rows: pd.DataFrame, first: pd.DataFrame, log: Log) -> None:
    """Every row of a sample must describe the tow as its ``first`` row does."""
    expected = first.loc[rows.key].set_index(rows.index)
    for column in [*_OF_THE_TOW, "egg_fraction"]:
        same = (rows[column] == expected[column]) | (rows[column].isna() & expected[column].isna())
        if column == "egg_fraction":
            same |= rows.target == "larvae"
        for record, row in zip(rows[~same].to_dict("records"), expected.row[~same], strict=True):
            log.fault(record, column.removeprefix("egg_"), "conflict", wording.SAMPLE_DIFFERS.format(row=row))


def _without_repeated_taxa(rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    twice = rows.duplicated(["key", "target"])
    earlier = rows.groupby(["key", "target"]).row.transform("first")
    for record, row in zip(rows[twice].to_dict("records"), earlier[twice], strict=True):
        log.fault(record, "taxon", "conflict", wording.TAXON_TWICE.format(key=record["key"], row=row))
    return rows[~twice]


def _one_row_per_tow(rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Spread each sample's counts over columns, noting the row that each came from."""
    rows = rows.assign(egg_fraction=rows.fraction.where(rows.target != "larvae"))
    rows = rows.sort_values(["key", "target", "row"])
    first = rows.drop_duplicates("key").set_index("key", drop=False)
    _refuse_disagreement(rows, first, log)
    rows = _without_repeated_taxa(rows, log)

    places: dict[str, dict[str, tuple[str, int]]] = {key: {} for key in first.index}
    for key, target, file, row in rows[["key", "target", "file", "row"]].to_numpy(object):
        places[key][target] = (file, row)
    for file in rows.file.unique():  # so that a fault names the export's own column
        headers = log.headers[file]
        headers |= dict.fromkeys([*STAGES, "larvae"], headers["count"])
        headers |= dict.fromkeys(["egg_fraction", "larvae_fraction"], headers["fraction"])
        headers["pass"] = headers["deployment"]
    tows = first.join(rows.pivot(index="key", columns="target", values="count"))
    tows["larvae_fraction"] = rows[rows.target == "larvae"].set_index("key").fraction
    tows["places"] = list(places.values())
    return tows.reset_index(drop=True)
