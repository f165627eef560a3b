"""New tables laid over those of an existing folder, and what the assessment still lacks."""

import pandas as pd

from tep_index.biology import wording
from tep_index.errors import refusal
from tep_index.records.log import Log
from tep_index.records.stock import REQUIRED, StockTables, age_columns
from tep_index.settings.biology import Biology

_LANDINGS = ["canada_t", "us_t", "canada_max_unaccounted_t"]


def updated(
    new: dict[str, pd.DataFrame], existing: StockTables, options: Biology, log: Log
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """Every table of the folder, indexed by year; and the names of those that the ``new`` tables changed.

    No table gains a year before the folder's first.
    """
    tables = {name: table[age_columns(table)] for name, table in existing.by_age.items()}
    if "january_weight_kg" in tables and "stock_weight_kg" in new:
        new = new | {"january_weight_kg": new["stock_weight_kg"]}
    changed = []
    for name, table in new.items():
        if name not in tables:  # the fecundity, where the index is of biomass
            continue
        old = tables[name]
        if list(old) != list(table):
            raise refusal(
                existing.by_age[name].file.iloc[0], wording.OTHER_AGES.format(plus=options.plus_age)
            )
        is_taken = table.index > old.index[-1]
        if options.update == "all_years":
            is_taken |= table.index.isin(old.index) & table.notna().all(axis=1).to_numpy()
        table = table[is_taken]
        tables[name] = pd.concat([old.drop(table.index, errors="ignore"), table]).sort_index()
        if len(table):
            changed.append(name)
            log.notes.append(
                wording.TABLE_UPDATED.format(table=f"{name}.csv", first=table.index[0], last=table.index[-1])
            )
    if not changed:
        log.notes.append(wording.NOTHING_NEW)
    index = existing.index[["tep_trillions", "tep_cv", "status", "flags", "decisive_flags"]].dropna(
        axis=1, how="all"
    )
    return tables | {"landings": existing.landings[_LANDINGS], "tep": index}, changed


def still_missing(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """For each table that the assessment reads, the years that it lacks, from the first catch to the latest year."""
    last = max(table.index[-1] for name, table in tables.items() if name != "tep")
    first = next(tables[name].index[0] for name in REQUIRED if name in tables)
    years, rows = pd.RangeIndex(first, last + 1), []
    for name in dict.fromkeys([*REQUIRED, "landings", "tep", *tables]):
        lacking = years.difference(tables[name].index) if name in tables else years
        if name == "tep" and name in tables:  # the index may have gaps, and needs only its new years
            lacking = lacking[lacking > tables[name].index[-1]]
        if len(lacking):
            rows.append((name, lacking[0], lacking[-1], len(lacking)))
    return pd.DataFrame(rows, columns=["table", "first_year", "last_year", "n_years"])
