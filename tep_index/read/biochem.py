"""The BioChem long export, a row per tow and taxon, as a row per tow."""

import re

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.read.columns import BIOCHEM, STAGES
from tep_index.read.log import Log
from tep_index.read.sheets import Sheet, plain
from tep_index.read.table import TableReader
from tep_index.settings import Settings
from tep_index.text import Text

# A later visit (a, b, c), the port or starboard net (_B, _T), a correction (COR). Capital letters are other places.
_SUFFIX = re.compile(r"[abc]?(?:_(?P<net>[BT]))?(?: COR)?$")
_OF_THE_TOW = ["station", "date", "tow_depth_m", "volume_m3", "deployment"]
_OTHER_TAXON = Text("Not an egg stage or larva of {taxon}.", "Ni un stade d'œuf ni une larve de {taxon}.")
_MISSION = Text("Mission dropped in the settings: {reason}", "Mission retirée dans les réglages : {reason}")
_NO_KEY = Text(
    "the sample key is empty. Export it again.", "la clé d'échantillon est vide. Exportez de nouveau."
)
_NO_TAXON = Text("the taxon is empty. Export it again.", "le taxon est vide. Exportez de nouveau.")
_TWICE = Text(
    "sample {key} already has this taxon in row {row}. Keep one of the two.",
    "l'échantillon {key} a déjà ce taxon à la ligne {row}. Gardez une seule des deux lignes.",
)
_DIFFERS = Text(
    "this differs from row {row} of the same sample. Make them agree.",
    "cette valeur diffère de la ligne {row} du même échantillon. Accordez-les.",
)
OFF_GRID = Text("The station is not on the grid.", "La station n'est pas sur la grille.")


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
    stage = re.search(r"(?:oeuf|egg)s?sta[dg]e([1-5])$", name)
    return f"eggs_stage{stage[1]}" if stage else "larvae" if re.search("larv(a|e|ae|es)$", name) else None


def biochem_tows(sheets: list[Sheet], reader: TableReader, settings: Settings) -> pd.DataFrame:
    """On-grid tows of the species, with both nets and repeats still in."""
    log, species = reader.log, settings.read.taxon
    rows = reader.tables(sheets, BIOCHEM, note_unused=False)
    for column, message in (("key", _NO_KEY), ("taxon", _NO_TAXON)):
        for record in rows[rows[column].isna()].to_dict("records"):
            log.fault(record, column, "missing_value", message)
    rows = rows.dropna(subset=["key", "taxon"])
    rows["target"] = rows.taxon.map({taxon: _target(taxon, species) for taxon in rows.taxon.unique()})
    if rows.target.isna().all():
        raise refusal(sheets[0].name, f"it has no eggs of {species}. Check the export, or set read.taxon.")
    rows = log.drop(rows, rows.target.isna(), "other_taxon", _OTHER_TAXON.format(taxon=species))
    for decision in settings.decisions.drop_missions:
        named = [name for name in rows.mission.dropna().unique() if plain(decision.name) in plain(name)]
        rows = log.drop(
            rows, rows.mission.isin(named), "dropped_mission", _MISSION.format(reason=decision.reason)
        )
    grid = {
        name: name if name in reader.stations else _SUFFIX.sub("", name)
        for name in rows.station.dropna().unique()
    }
    off_grid = rows.station.notna() & ~rows.station.map(grid).isin(reader.stations)
    log.notice(
        rows[off_grid].drop_duplicates("key").assign(year=lambda r: r.date.dt.year),
        "station_off_grid",
        OFF_GRID,
    )
    rows = log.drop(rows, off_grid, "off_grid", OFF_GRID)

    tows = _one_row_per_tow(rows, log)
    suffix_net = tows.station.astype("string").str.extract(_SUFFIX)["net"].astype(object)
    comment = tows.comment.map(plain).astype(str)
    said_net = np.select([comment.str.contains("babord"), comment.str.contains("tribord")], ["B", "T"], "")
    codes = {code.upper(): number for code, number in settings.read.passes.items()}
    passes = {
        d: next((n for c, n in codes.items() if d.endswith(c)), np.nan) for d in tows.deployment.dropna()
    }
    return tows.drop(columns=["key", "taxon", "target", "count", "fraction", "comment", "mission"]).assign(
        station=tows.station.map(grid),
        net=suffix_net.where(suffix_net.notna(), said_net),
        year=tows.date.dt.year,
        duration_s=((tows.end_time - tows.time) % 24 * 3600).round().replace(0, np.nan),
        **{"pass": tows.deployment.map(passes)},
    )


def _one_row_per_tow(rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Spread each sample's counts over columns, noting the row that each came from."""
    is_egg = rows.target != "larvae"
    rows = rows.assign(egg_fraction=rows.fraction.where(is_egg)).sort_values(["key", "target", "row"])
    is_egg = is_egg[rows.index]
    first = rows.drop_duplicates("key").set_index("key", drop=False)
    expected = first.loc[rows.key].set_index(rows.index)
    for column in [*_OF_THE_TOW, "egg_fraction"]:
        same = (rows[column] == expected[column]) | (rows[column].isna() & expected[column].isna())
        differing = rows[~same & (is_egg | (column != "egg_fraction"))]
        for record, row in zip(differing.to_dict("records"), expected.row[differing.index], strict=True):
            log.fault(record, column.removeprefix("egg_"), "conflict", _DIFFERS.format(row=row))
    twice = rows.duplicated(["key", "target"])
    earlier = rows.groupby(["key", "target"]).row.transform("first")
    for record, row in zip(rows[twice].to_dict("records"), earlier[twice], strict=True):
        log.fault(record, "taxon", "conflict", _TWICE.format(key=record["key"], row=row))
    rows = rows[~twice]

    places: dict[str, dict[str, tuple[str, int]]] = {key: {} for key in first.index}
    for key, target, file, row in zip(
        *(rows[c].tolist() for c in ("key", "target", "file", "row")), strict=True
    ):
        places[key][target] = (file, row)
    for file in rows.file.unique():
        own = log.headers[file]
        own |= dict.fromkeys([*STAGES, "larvae"], own["count"])
        own |= dict.fromkeys(["egg_fraction", "larvae_fraction"], own["fraction"]) | {
            "pass": own["deployment"]
        }
    return (
        first.join(rows.pivot(index="key", columns="target", values="count"))
        .assign(
            larvae_fraction=rows[rows.target == "larvae"].set_index("key").fraction,
            places=list(places.values()),
        )
        .reset_index(drop=True)
    )
