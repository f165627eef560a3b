"""The inputs of the assessment: a folder of tables or of ICES files, and an index to put in their place."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from tep_index.errors import Fault, refusal
from tep_index.locale import join, years_of
from tep_index.records import wording
from tep_index.records.formats import ices
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts.columns import INDEX_LABELS, Column, yearly
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.plausible.stock import judge_by_age, judge_index, judge_stock
from tep_index.records.sources import is_simulated
from tep_index.records.validation.catches import ices_landings
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.yearly import by_year, check_index_labels
from tep_index.settings.reading import Read

# For each table by age: its ICES file, and the highest value that can be in the right unit.
BY_AGE = {
    "landings_at_age_thousands": ("cn.dat", 1e12),
    "catch_weight_kg": ("cw.dat", 50),
    "stock_weight_kg": ("sw.dat", 50),
    "maturity": ("mo.dat", 1),
    "fecundity": ("fec.dat", 1e9),
    "january_weight_kg": ("sw0.dat", 50),
    "natural_mortality": ("nm.dat", 3),
    "female_share": ("propFemale.dat", 1),
    "m_before_spawning": ("pm.dat", 1),
    "f_before_spawning": ("pf.dat", 1),
}
REQUIRED = list(BY_AGE)[:5]
_TABLE_SUFFIXES = (".csv", ".xlsx", ".xls", ".csv.gz", ".tsv", ".txt", ".rds")
_AGES = [Column(f"age{a}", aliases=(str(a), f"X{a}", f"a{a}")) for a in range(61)]
_LANDINGS = yearly(
    "landings",
    *map(Column, ("canada_t", "us_t", "canada_max_unaccounted_t")),
    Column("simulated", "text"),
    required=(("canada_t", "us_t", "canada_max_unaccounted_t"),),
)
_INDEX = yearly(
    "index",
    *map(Column, ("tep", "tep_trillions", "tep_cv", "tep_all_stages", "tep_all_stages_cv")),
    *INDEX_LABELS,
    required=(("tep",), ("tep_trillions",)),
)


@dataclass(frozen=True)
class StockTables:
    """Tables indexed by year, whose rows carry their ``file`` and ``row``. The index is in trillions of eggs."""

    by_age: dict[str, pd.DataFrame]
    landings: pd.DataFrame
    index: pd.DataFrame

    @property
    def simulated(self) -> bool:
        return self.index.simulated.any() or any(map(is_simulated, self.by_age.values()))


def age_columns(table: pd.DataFrame) -> list[str]:
    return [name for name in table if name.startswith("age")]


def read_stock(folder: Path, options: Read, log: Log) -> StockTables:
    """Read a folder, and raise all its faults at once."""
    if not folder.is_dir():
        raise refusal(folder, wording.NOT_A_FOLDER)
    present = {path.name.lower(): path for path in sorted(folder.iterdir())}
    is_ices = "cn.dat" in present

    def find(table: str, ices_name: str, needed: bool) -> Path | None:
        names = [ices_name] if is_ices else [table + suffix for suffix in _TABLE_SUFFIXES]
        found = [present[name.lower()] for name in names if name.lower() in present]
        if len(found) > 1:
            log.faults.append(Fault(str(found[0]), wording.TABLE_TWICE.format(file=found[1].name)))
        if needed and not found:
            log.faults.append(Fault(str(folder / names[0]), wording.FILE_MISSING))
        return found[0] if found else None

    if is_ices and any(REQUIRED[0] + suffix in present for suffix in _TABLE_SUFFIXES):
        raise refusal(folder, wording.TWO_SETS_OF_INPUTS)
    by_age, landings, index = {}, None, None
    for name, (ices_name, _) in BY_AGE.items():
        with log.collecting():
            if path := find(name, ices_name, name in REQUIRED):
                by_age[name] = read_by_age(path, name, options, log)
    with log.collecting():
        if path := find("landings", "ct.dat", True):
            if is_ices:
                landings = ices_landings(
                    path, present.get("ctunaccounted.dat"), present.get("ctusa.dat"), options, log
                )
            else:
                landings = TableReader(options, log).read(path, _LANDINGS)
                Rules(landings, log).filled("canada_t", "us_t", "canada_max_unaccounted_t")
                Rules(landings, log).not_negative("canada_t", "us_t", "canada_max_unaccounted_t")
            landings = by_year(landings, path, log)
    with log.collecting():
        if path := find("tep", "tep.dat", True):
            index = read_index(path, options, log)
    log.raise_faults()
    assert landings is not None and index is not None
    judge_stock(by_age, landings, log)
    log.raise_faults()
    _note_unused_files(folder, list(present.values()), log)
    return StockTables(by_age, landings, index)


def _note_unused_files(folder: Path, paths: list[Path], log: Log) -> None:
    """Name every data file that was not read, but for the workings that `tep biology` leaves beside its tables."""
    workings = ["ctBounds.dat"]
    with suppress(OSError, ValueError, KeyError, TypeError):
        workings += list(json.loads((folder / "run.json").read_bytes())["outputs"])
    data = [path for path in paths if path.name.lower().endswith((*_TABLE_SUFFIXES, ".dat", ".rdata"))]
    if unused := [path.name for path in data if str(path) not in log.checksums and path.name not in workings]:
        log.notes.append(wording.FILES_NOT_USED.format(folder=folder, names=join(unused)))


def read_by_age(path: Path, name: str, options: Read, log: Log) -> pd.DataFrame:
    if path.suffix.lower() == ".dat":
        table = ices.read_by_age(path, log, options.encoding)
    else:
        reader, layout = (
            TableReader(options, log),
            yearly(name, *_AGES, Column("simulated", "text"), required=((),)),
        )
        table = reader.read(path, layout)
        found = {column for file in table.file.unique() for column in log.headers[file]}
        table = table.drop(columns=[column.name for column in _AGES if column.name not in found])
    rules, ages = Rules(table, log), age_columns(table)
    if len(table) and not ages:
        raise refusal(path, wording.NO_AGE_COLUMN)
    sampled = table[ages].notna().any(axis=1) if name == REQUIRED[0] else slice(None)
    Rules(table.loc[sampled], log).filled(*ages)  # only the catch at age may lack a whole year
    rules.not_negative(*ages)
    for age in ages:
        rules.within(age, 0, BY_AGE[name][1])
        if name == "natural_mortality":
            rules.positive(age)
    table = by_year(table, path, log)
    judge_by_age(table, name, log)
    return table


def read_index(source: Source, options: Read, log: Log, stages: str = "young") -> pd.DataFrame:
    """A tep.csv or tep.dat, with ``tep_trillions``, ``tep_cv``, ``status``, ``flags`` and ``simulated``.

    With ``stages`` "all", the index is the column tep_all_stages.
    """
    if not isinstance(source, pd.DataFrame) and Path(source).suffix.lower() == ".dat":
        table = ices.read_survey(Path(source), log, options.encoding, options.fleet)
        table = table.assign(tep=float("nan"), tep_cv=float("nan"), status=None)
    else:
        reader = TableReader(options, log)
        table = reader.tables(reader.sheets(source, _INDEX), _INDEX, note_unused=False)
    table = check_index_labels(table, log)
    if stages == "all" and "tep_all_stages" in table and table.tep_all_stages.notna().any():
        table = table.assign(tep=table.tep_all_stages, tep_cv=table.tep_all_stages_cv)
        log.notes.append(wording.INDEX_OF_ALL_STAGES)
    elif stages == "all" and len(table):
        log.notes.append(wording.NO_ALL_STAGES.format(file=table.file.iloc[0]))
    used = table[table.status != "excluded"]
    rules = Rules(used, log)
    rules.not_negative("tep", "tep_trillions", "tep_cv")
    rules.forbid(used.tep.between(0, 1e7, "neither"), "tep", "unit", wording.INDEX_UNIT)
    rules.forbid(used.tep_trillions >= 1e6, "tep_trillions", "unit", wording.INDEX_UNIT)
    table["tep_trillions"] = (table.tep / 1e12).fillna(table.tep_trillions)
    table = by_year(table, source, log)
    judge_index(table, log)
    return table


def with_new_index(tables: StockTables, new: pd.DataFrame, log: Log) -> StockTables:
    """``new`` replaces the index in the years that it lists."""
    old = tables.index
    before, after = old.tep_trillions, new.tep_trillions.where(new.status != "excluded")
    before, after = before[before > 0], after[after > 0]
    ratios = (after / before).dropna()
    ratio = ratios.median() if len(ratios) else after.median() / before.median()
    if max(ratio, 1 / ratio) > 100:
        raise refusal(
            new.file.iloc[0],
            wording.INDEX_UNITS_DIFFER.format(ratio=ratio, file=old.file.iloc[0]),
        )
    for year in ratios.index[np.abs(np.log10(ratios / ratio)) > 2]:
        message = wording.INDEX_YEAR_UNIT.format(year=year, ratio=ratios[year])
        raise refusal(new.file[year], message, int(new.row[year]))
    old = log.drop(old, old.index.isin(new.index), "replaced", wording.INDEX_REPLACED)
    if len(kept := old.tep_trillions.dropna()):
        log.notes.append(wording.OLD_INDEX_KEPT.format(years=years_of(kept.index)))
        if max(ratio, 1 / ratio) > 1.25:
            log.notes.append(wording.INDEX_SCALE_DIFFERS.format(ratio=ratio))
    replaced = {(file, year) for file in tables.index.file for year in new.index}
    log.doubts = [doubt for doubt in log.doubts if (doubt.file, doubt.year) not in replaced]
    return replace(tables, index=pd.concat([old, new]).sort_index())
