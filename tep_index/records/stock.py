"""The inputs of the assessment: a folder of tables or of ICES files, and an index to put in their place."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from tep_index.errors import Fault, refusal
from tep_index.locale import years_of
from tep_index.records import wording
from tep_index.records.doubts import Doubt, open_doubts
from tep_index.records.formats import ices
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts.columns import INDEX_LABELS, Column, yearly
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.plausible.stock import judge_by_age, judge_index, judge_stock, refuse_unbelievable
from tep_index.records.sources import is_simulated
from tep_index.records.stock_folder import StockFolder
from tep_index.records.validation.catches import ices_landings, landed_as_caught
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.yearly import by_year, check_index_labels, with_years_excluded
from tep_index.settings import Settings
from tep_index.settings.reading import Read
from tep_index.settings.stock import Assessment

# For each table by age, the highest value that can be.
BY_AGE = {
    "landings_at_age_thousands": np.inf,
    "catch_weight_kg": np.inf,
    "stock_weight_kg": np.inf,
    "maturity": 1,
    "fecundity": np.inf,
    "january_weight_kg": np.inf,
    "natural_mortality": np.inf,
    "female_share": 1,
    "m_before_spawning": 1,
    "f_before_spawning": 1,
}
REQUIRED = list(BY_AGE)[:5]
_CATCH = REQUIRED[0]
_OTHER_UNIT = 100  # times the index that it replaces
_AGES = [Column(f"age{a}", aliases=(str(a), f"X{a}", f"a{a}")) for a in range(61)]
_LANDINGS = yearly(
    "landings",
    *map(Column, ("canada_t", "us_t", "canada_max_unaccounted_t")),
    Column("simulated", "text"),
    required=(("canada_t", "us_t", "canada_max_unaccounted_t"),),
)
_INDEX = yearly(
    "index",
    *map(Column, ("tep", "tep_trillions", "tep_cv", "tep_all_stages", "tep_all_stages_cv", "tep_calibrated")),
    *INDEX_LABELS,
    required=(("tep",), ("tep_trillions",)),
)


@dataclass(frozen=True)
class StockTables:
    """Tables indexed by year, whose rows carry their ``file`` and ``row``.

    The index, ``tep_trillions``, is in trillions of eggs. Without fecundities it is of spawning biomass, in any unit.
    """

    by_age: dict[str, pd.DataFrame]
    landings: pd.DataFrame
    index: pd.DataFrame
    is_ices: bool = False

    @property
    def simulated(self) -> bool:
        return self.index.simulated.any() or any(map(is_simulated, self.by_age.values()))

    @property
    def index_is_biomass(self) -> bool:
        return "fecundity" not in self.by_age

    @property
    def catch_is_exact(self) -> bool:
        return "is_exact" in self.landings


def age_columns(table: pd.DataFrame) -> list[str]:
    return [name for name in table if name.startswith("age")]


def read_stock(folder: Path, settings: Settings, log: Log) -> StockTables:
    """Read a folder, and raise all its faults at once. Only the years and ages that are assessed are checked."""
    files, options, used = StockFolder(folder, log), settings.read, settings.assessment
    by_age, landings, index = {}, None, None
    for name in BY_AGE:
        if name == "fecundity" and used.index_of == "biomass":
            continue
        is_needed = name in REQUIRED and not (name == "fecundity" and files.is_ices and used.index_of is None)
        with log.collecting():
            if path := files.find(name, is_needed):
                by_age[name] = read_by_age(path, name, options, log, used, files.is_ices)
            if name == _CATCH and name in by_age and used.years is None:
                used = used.model_copy(update={"years": (by_age[name].index[0], by_age[name].index[-1])})
    with log.collecting():
        if path := files.find("landings", needed=not files.is_ices):
            if files.is_ices:
                landings = ices_landings(path, files.find("unaccounted"), files.find("us"), options, log)
            else:
                landings = read_landings(path, options, log)
            landings = _without_idle_faults(by_year(landings, path, log), used, log)
    with log.collecting():
        if path := files.find("tep", needed=True):
            index = read_index(
                path, settings, log, is_biomass="fecundity" not in by_age, is_ices=files.is_ices
            )
    log.raise_faults()
    assert index is not None

    if landings is None:
        by_age[_CATCH] = by_age[_CATCH].loc[: by_age[_CATCH][age_columns(by_age[_CATCH])].last_valid_index()]
        landings = landed_as_caught(by_age[_CATCH], by_age["catch_weight_kg"], used)
    judge_stock(
        {name: _assessed(table, used) for name, table in by_age.items()}, _assessed(landings, used), log
    )
    log.raise_faults()
    files.note_unused_files()
    return StockTables(by_age, landings, index, files.is_ices)


def _assessed(table: pd.DataFrame, used: Assessment) -> pd.DataFrame:
    """Older ages are kept, since they join the plus group."""
    too_young = [f"age{age}" for age in range(used.ages[0])] if used.ages else []
    return table.loc[slice(*used.years or (None, None))].drop(columns=too_young, errors="ignore")


def _without_idle_faults(table: pd.DataFrame, used: Assessment, log: Log) -> pd.DataFrame:
    """A faulty year that is not assessed stops nothing. It is left out, so that no other run can use it either."""
    idle = table.drop(_assessed(table, used).index)
    idle = idle[~idle.row.isin(table.row.drop(idle.index))]  # one row of a file can stand for all years
    faulty = idle.row.isin([row for _, row in log.forgive(idle)])
    return table.drop(idle.index[faulty])


def read_landings(path: Path, options: Read, log: Log) -> pd.DataFrame:
    landings = TableReader(options, log).read(path, _LANDINGS)
    Rules(landings, log).filled("canada_t", "us_t", "canada_max_unaccounted_t")
    Rules(landings, log).not_negative("canada_t", "us_t", "canada_max_unaccounted_t")
    return landings


def read_by_age(
    path: Path, name: str, options: Read, log: Log, used: Assessment, is_ices: bool = False
) -> pd.DataFrame:
    if is_ices or path.suffix.lower() == ".dat":
        table = ices.read_by_age(path, log, options.encoding)
    else:
        table = TableReader(options, log).read(
            path, yearly(name, *_AGES, Column("simulated", "text"), required=((),))
        )
        found = {column for file in table.file.unique() for column in log.headers[file]}
        table = table.drop(columns=[column.name for column in _AGES if column.name not in found])
    if len(table) and not age_columns(table):
        raise refusal(path, wording.NO_AGE_COLUMN)

    used = used.model_copy(update={"ages": ages_assessed(table, used)})
    ages = [age for age in age_columns(table) if int(age[3:]) >= ages_assessed(table, used)[0]]
    rules = Rules(table, log)
    sampled = table[ages].notna().any(axis=1) if name == _CATCH else slice(None)
    Rules(table.loc[sampled], log).filled(*ages)  # only the catch at age may lack a whole year
    rules.not_negative(*ages)
    for age in ages:
        rules.within(age, 0, BY_AGE[name])
        if name == "natural_mortality":
            rules.positive(age)
    refuse_unbelievable(table[["file", "row", "year", *ages]], name, log)
    table = _without_idle_faults(by_year(table, path, log), used, log)
    judge_by_age(_assessed(table, used), name, log)
    return table


def ages_assessed(table: pd.DataFrame, options: Assessment) -> tuple[int, int]:
    """As set, or else those of the table. A recruitment curve gives fish of age 1, so it leaves age 0 out."""
    ages = [int(name[3:]) for name in age_columns(table)] or [1]
    return options.ages or (ages[0] if options.recruitment == "mean" else max(ages[0], 1), ages[-1])


def read_index(
    source: Source,
    settings: Settings,
    log: Log,
    stages: str = "young",
    is_biomass: bool = False,
    is_ices: bool = False,
) -> pd.DataFrame:
    """A tep.csv or tep.dat, with ``tep_trillions``, ``tep_cv``, ``status``, both kinds of flags and ``simulated``.

    With ``stages`` "all", the index is the column tep_all_stages.
    """
    options = settings.read
    if not isinstance(source, pd.DataFrame) and (is_ices or Path(source).suffix.lower() == ".dat"):
        table = ices.read_survey(Path(source), log, options.encoding, options.fleet)
        table = table.assign(tep=np.nan, tep_cv=np.nan)
    else:
        reader = TableReader(options, log)
        table = reader.tables(reader.sheets(source, _INDEX), _INDEX, note_unused=False)
    table = check_index_labels(with_years_excluded(table, settings, log), log)
    # Each year by a better estimator, as a multiple of the index.
    for estimator in ("all_stages", "calibrated"):
        table[f"times_by_{estimator}"] = table.get(f"tep_{estimator}", np.nan) / table.tep
    if stages == "all" and "tep_all_stages" in table and table.tep_all_stages.notna().any():
        table = table.assign(
            tep=table.tep_all_stages, tep_cv=table.tep_all_stages_cv, times_by_all_stages=1.0
        )
        log.notes.append(wording.INDEX_OF_ALL_STAGES)
    elif stages == "all" and len(table):
        log.notes.append(wording.NO_ALL_STAGES.format(file=table.file.iloc[0]))
    used = table[table.status != "excluded"]
    rules = Rules(used, log)
    rules.not_negative("tep", "tep_trillions", "tep_cv")
    if not is_biomass:
        unlikely = Rules(used, log, "stock")
        unlikely.forbid(used.tep.between(0, 1e7, "neither"), "tep", "unit", wording.INDEX_UNIT)
        unlikely.forbid(used.tep_trillions >= 1e6, "tep_trillions", "unit", wording.INDEX_UNIT)
    table["tep_trillions"] = (table.tep / (1 if is_biomass else 1e12)).fillna(table.tep_trillions)
    table = _without_idle_faults(by_year(table, source, log), settings.assessment, log)
    judge_index(_assessed(table, settings.assessment), log)
    return table


def doubted_years(index: pd.DataFrame, listed: list[int], settings: Settings, log: Log) -> dict[int, str]:
    """The flags of each usable year that is in doubt: by its own flags, beside its neighbours, or as ``listed``."""
    unlike = {(doubt.file, doubt.year) for doubt in open_doubts(log.doubts, settings) if doubt.part == "tep"}
    doubted = {}
    for row in index[(index.status != "excluded") & index.tep_trillions.notna()].itertuples():
        if row.decisive_flags:
            doubted[row.Index] = row.decisive_flags
        elif (row.file, row.Index) in unlike:
            doubted[row.Index] = "unlike_other_years"
        elif row.Index in listed:
            doubted[row.Index] = "flagged_in_settings"
    return doubted


def with_other_tables(
    tables: StockTables, files: dict[str, Path], settings: Settings, log: Log
) -> StockTables:
    """Each file takes the place of the table that it is listed under, and is checked as that table was."""
    used = settings.assessment
    for name, path in files.items():
        if name == "tep":
            index = read_index(path, settings, log, settings.index.stages, tables.index_is_biomass)
            tables = replace(tables, index=index)
        elif name == "landings":
            landings = by_year(read_landings(path, settings.read, log), path, log)
            tables = replace(tables, landings=_without_idle_faults(landings, used, log))
        else:
            table = read_by_age(path, name, settings.read, log, used)
            tables = replace(tables, by_age=tables.by_age | {name: table})
    log.raise_faults()
    together = log.branch()
    by_age = {name: _assessed(table, used) for name, table in tables.by_age.items()}
    judge_stock(by_age, _assessed(tables.landings, used), together)
    together.raise_faults()
    log.doubts += [
        doubt for doubt in together.doubts[len(log.doubts) :] if Path(doubt.file) in files.values()
    ]
    return tables


def with_new_index(tables: StockTables, new: pd.DataFrame, log: Log) -> StockTables:
    """``new`` replaces the index in the years that it lists."""
    old = tables.index
    before, after = old.tep_trillions, new.tep_trillions.where(new.status != "excluded")
    before, after = before[before > 0], after[after > 0]
    ratios = (after / before).dropna()
    ratio = ratios.median() if len(ratios) else after.median() / before.median()
    rules = Rules(new.assign(year=new.index, ratio=ratios), log, "stock")
    if max(ratio, 1 / ratio) > _OTHER_UNIT:
        message = wording.INDEX_UNITS_DIFFER.format(ratio=ratio, file=old.file.iloc[0])
        doubt = Doubt("stock", None, new.file.iloc[0], tuple(new.row), "", "unit", message)
        log.refuse_unless_kept(doubt, [Fault(new.file.iloc[0], message)])
    is_astray = np.abs(np.log(rules.table.ratio / ratio)) > np.log(_OTHER_UNIT)
    rules.forbid(is_astray, "tep", "unit", wording.INDEX_YEAR_UNIT)
    log.raise_faults()
    blank = new.index[new.tep_trillions.isna() & (new.status != "excluded")]
    if len(blanked := before.index.intersection(blank).difference(old.index[old.status == "excluded"])):
        log.notes.append(wording.INDEX_BLANKED.format(years=years_of(blanked)))
    old = log.drop(old, old.index.isin(new.index), "replaced", wording.INDEX_REPLACED)
    if len(kept := old.tep_trillions.dropna()):
        log.notes.append(wording.OLD_INDEX_KEPT.format(years=years_of(kept.index)))
        if max(ratio, 1 / ratio) > 1.25:
            log.notes.append(wording.INDEX_SCALE_DIFFERS.format(ratio=ratio))
    replaced = {(file, year) for file in set(tables.index.file) - set(new.file) for year in new.index}
    log.doubts = [doubt for doubt in log.doubts if (doubt.file, doubt.year) not in replaced]
    return replace(tables, index=pd.concat([old.assign(is_new=False), new.assign(is_new=True)]).sort_index())
