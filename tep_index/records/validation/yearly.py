"""What tables with a row per year share."""

import pandas as pd

from tep_index.errors import refusal
from tep_index.records.formats.names import plain
from tep_index.records.formats.sheets import YES
from tep_index.records.log import Log
from tep_index.records.validation import wording
from tep_index.records.validation.rules import Rules
from tep_index.settings import Settings

_STATUSES = ["ok", "uncertain", "provisional", "excluded"]


def by_year(table: pd.DataFrame, source: object, log: Log) -> pd.DataFrame:
    Rules(table, log).filled("year")
    Rules(table, log).unique(["year"])
    Rules(table, log).within("year", 1000, 3000)
    table = table.dropna(subset="year").astype({"year": int}).drop_duplicates("year")
    if table.empty:
        raise refusal("DataFrame" if isinstance(source, pd.DataFrame) else source, wording.NO_YEARS)
    return table.set_index("year").sort_index()


def check_index_labels(table: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Tidy the ``status`` and ``simulated`` that `tep index` writes, and refuse what it could not fit."""
    status = table.status.fillna("ok").map(plain)
    rules, failed = Rules(table, log), table["flags"].map(str).str.contains("not_converged", na=False)
    rules.forbid(~status.isin(_STATUSES), "status", "bad_value", wording.UNKNOWN_STATUS)
    rules.forbid(failed & (status != "excluded"), "flags", "not_converged", wording.INDEX_NOT_CONVERGED)
    table = table.assign(status=status, simulated=table.simulated.map(plain).isin(YES))
    return table.assign(decisive_flags=decisive_flags(table, log))


def decisive_flags(index: pd.DataFrame, log: Log) -> pd.Series:
    """Why each year is in doubt, or an empty text if it is not.

    A file without that column does not say which flags were decisive, so all those of a year that is not `ok` count.
    """
    cells = []
    for row in (
        index.reindex(columns=["file", "status", "flags", "decisive_flags"])
        .astype(object)
        .fillna("")
        .itertuples()
    ):
        flags = row.decisive_flags
        has_the_column = "decisive_flags" in log.headers.get(row.file, {})
        if not flags and (row.status == "uncertain" or (row.status == "provisional" and not has_the_column)):
            flags = ";".join(flag for flag in row.flags.split(";") if flag != "no_fish")
        cells.append(flags or ("uncertain" if row.status == "uncertain" else ""))
    return pd.Series(cells, index.index, dtype=object)


def with_years_excluded(index: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
    """The years that the settings exclude or drop get that status, whatever the file says."""
    status = index.status.astype(object)
    for decision in [*settings.decisions.exclude_years, *settings.decisions.drop_years]:
        log.applies(decision, index.year == decision.year)
        status = status.mask(index.year == decision.year, "excluded")
    return index.assign(status=status)
