"""The door of `tep biology`: fish, length samples, landings by stratum and egg counts."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd

from tep_index.errors import Fault, refusal
from tep_index.locale import join
from tep_index.records import wording
from tep_index.records.formats.names import plain
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts import columns
from tep_index.records.layouts.fish import read_fish_source
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.plausible.fish import judge_fish
from tep_index.records.plausible.landings import judge_landings, judge_lengths
from tep_index.records.settings_file import load_settings
from tep_index.records.sources import Sources, gather, is_simulated, laid_out_as
from tep_index.records.stock import StockTables, read_index, read_stock, with_new_index
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.survey import validate_fish
from tep_index.settings import Settings
from tep_index.settings.base import Values
from tep_index.shipped import shipped

STRATUM = ["year", "quarter", "region", "gear_group"]
_LONGEST_MM = 5000
_GROUPED = {"region": ("nafo", columns.REGION_GROUPS), "gear_group": ("gear", columns.GEAR_GROUPS)}


@dataclass(frozen=True)
class Samples:
    """Fish, lengths and landings have the columns of a ``STRATUM``, empty where that is not known."""

    fish: pd.DataFrame
    lengths: pd.DataFrame | None
    landings: pd.DataFrame | None
    egg_counts: pd.DataFrame | None
    existing: StockTables | None
    settings: Settings
    log: Log


def load_samples(
    fish: Sources,
    fecundity: Source | None,
    lengths: Sources,
    landings: Source | None,
    data: str | Path | None,
    settings: Settings | None,
    changes: Values | None = None,
    index: Source | None = None,
) -> Samples:
    """Without ``settings``, the Gulf's apply to real fish of division 4T. ``index`` replaces that of ``data``."""
    chosen = (settings or Settings()).changed(changes or {})
    log = Log(decisions=chosen.decisions)
    reader = TableReader(chosen.read, log)
    fish_table = gather(
        fish,
        "fish",
        partial(read_fish_source, measures_needed=False),
        reader,
        chosen.changed({"fish": {"stages": {}, "sexes": []}}),
    )
    length_table = gather(lengths, "lengths", laid_out_as(columns.LENGTHS), reader, chosen)
    strata = gather(landings, "landings", laid_out_as(columns.STRATA), reader, chosen)
    egg_counts = gather(fecundity, "fecundity", laid_out_as(columns.EGG_COUNTS), reader, chosen)
    if fish_table is None or log.unusable:
        log.raise_faults()
        raise refusal("--fish", wording.NO_FISH_GIVEN)
    _refuse_what_is_lacking(length_table, strata, egg_counts, log)

    if any(is_simulated(table) for table in (fish_table, length_table, strata)):
        chosen = chosen.changed({"simulated": True})
    elif settings is None and (fish_table.nafo == "4T").any():
        chosen = load_settings("gulf").changed(changes or {})
    if chosen.extends_the_gulf:
        log.notes.insert(0, wording.GULF_SETTINGS)

    samples = Samples(fish_table, length_table, strata, egg_counts, existing=None, settings=chosen, log=log)
    groups = {name: _read_groups(name, reader, chosen) for name in _GROUPED}
    samples = _judged(_validated(samples, groups))
    return samples if data is None else _with_the_folder(samples, Path(data), index)


def _refuse_what_is_lacking(
    lengths: pd.DataFrame | None, strata: pd.DataFrame | None, egg_counts: pd.DataFrame | None, log: Log
) -> None:
    """Lengths and landings go together, and a table that is given must have rows."""
    if (lengths is None) != (strata is None):
        raise refusal("--lengths" if lengths is None else "--landings", wording.LENGTHS_WITH_LANDINGS)
    for flag, table in (("--lengths", lengths), ("--landings", strata), ("--fecundity", egg_counts)):
        if table is not None and table.empty:
            empty = [file for file, count in log.rows_read.items() if count == 0]
            raise refusal(", ".join(empty) or flag, wording.ONLY_A_HEADER)


def _validated(samples: Samples, groups: dict[str, dict[str, str]]) -> Samples:
    """With each row in its stratum. Every fault in single rows is raised at once."""
    fish, lengths, landings, log = samples.fish, samples.lengths, samples.landings, samples.log
    _validate_fish(fish, log)
    fish = _in_strata(log.drop(fish, fish.date.isna(), "no_date", wording.FISH_WITHOUT_DATE), groups, log)
    if lengths is not None and landings is not None:
        _validate_lengths(lengths, log)
        lengths, landings = _in_strata(lengths, groups, log), _landings_in_strata(landings, groups, log)
    if samples.egg_counts is not None:
        for name in columns.EGG_COUNTS.required[0]:
            Rules(samples.egg_counts, log).positive(name)
    log.raise_faults()
    return replace(samples, fish=fish, lengths=lengths, landings=landings)


def _judged(samples: Samples) -> Samples:
    """Valid values are held against each other. The lengths are held against the fish, which must be right first."""
    log = samples.log
    judge_fish(samples.fish, log)
    log.raise_faults()
    if samples.lengths is None or samples.landings is None:
        return samples
    lengths = judge_lengths(samples.lengths, samples.fish, log)
    judge_landings(samples.landings, log)
    log.raise_faults()
    return replace(samples, lengths=lengths)


def _with_the_folder(samples: Samples, data: Path, index: Source | None) -> Samples:
    """The folder is copied whole, so no decision leaves a year of it out here."""
    settings, log = samples.settings, samples.log
    as_stored = Settings(read=settings.read)
    existing = read_stock(data, as_stored, log)
    if index is not None:
        existing = with_new_index(existing, read_index(index, as_stored, log), log)
        log.raise_faults()
    if existing.simulated:
        settings = settings.changed({"simulated": True})
    return replace(samples, existing=existing, settings=settings)


def _read_groups(name: str, reader: TableReader, settings: Settings) -> dict[str, str]:
    code, layout = _GROUPED[name]
    own = getattr(settings.inputs, layout.table)
    table = (
        reader.read(own, layout)
        if own
        else TableReader(Settings().read, Log()).read(shipped(f"{layout.table}.csv"), layout)
    )
    Rules(table, reader.log).filled(code, name)
    Rules(table, reader.log).unique([code])
    return dict(zip(table[code], table[name], strict=True))


def _validate_fish(fish: pd.DataFrame, log: Log) -> None:
    validate_fish(fish, log)
    Rules(fish, log).not_negative("age", "maturity_stage")
    if fish.age.isna().all():
        log.faults.append(
            Fault(", ".join(fish.file.unique()) or "--fish", wording.NEEDED_FOR_BIOLOGY, None, "age")
        )


def _validate_lengths(lengths: pd.DataFrame, log: Log) -> None:
    rules = Rules(lengths, log)
    rules.filled("date", "sample", "length_mm", "count")
    rules.within("length_mm", 1, _LONGEST_MM)
    rules.not_negative("count")
    in_files = lengths.groupby(["date", "sample"]).file.transform("first")
    rules.forbid(
        in_files.notna() & (lengths.file != in_files), "sample", "repeated", wording.SAMPLE_IN_TWO_FILES
    )


def _in_strata(table: pd.DataFrame, groups: dict[str, dict[str, str]], log: Log) -> pd.DataFrame:
    table = table.assign(year=table.date.dt.year, month=table.date.dt.month, quarter=table.date.dt.quarter)
    for name, (code, _) in _GROUPED.items():
        table[name] = table[code].map(groups[name]).astype(object)
        if len(strays := table[code][table[name].isna()].dropna().unique()):
            log.notes.append(
                wording.CODES_WITHOUT_GROUP.format(
                    code=code, group=name.removesuffix("_group"), values=join(sorted(strays)[:20])
                )
            )
    return table


def _landings_in_strata(landings: pd.DataFrame, groups: dict[str, dict[str, str]], log: Log) -> pd.DataFrame:
    """A group is given by its name, or by a division or gear. One that is misspelt would borrow samples in silence."""
    rules = Rules(landings, log)
    rules.filled("year", "landings_t")
    rules.within("year", 1800, 2200)
    rules.within("quarter", 1, 4)
    rules.not_negative("landings_t")
    message = wording.UNKNOWN_GROUP
    known = {}
    for name, (code, _) in _GROUPED.items():
        names = {plain(group): group for group in groups[name].values()}
        by_name, by_code = (
            landings[name].map(plain, na_action="ignore").map(names),
            landings[code].map(groups[name]),
        )
        rules.forbid(
            landings[name].notna() & by_name.isna(), name, "bad_value", message, choices=join(names.values())
        )
        rules.forbid(
            landings[name].isna() & landings[code].notna() & by_code.isna(),
            code,
            "bad_value",
            message,
            choices=join(groups[name]),
        )
        known[name] = by_name.astype(object).fillna(by_code)
    return landings.assign(**known)
