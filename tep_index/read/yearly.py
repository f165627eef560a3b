"""What tables with a row per year share."""

import pandas as pd

from tep_index.errors import refusal
from tep_index.read.columns import Column
from tep_index.read.log import Log
from tep_index.read.sheets import YES, plain
from tep_index.text import Text
from tep_index.validation import Rules

INDEX_LABELS = [Column(name, "text") for name in ("status", "flags", "simulated")]
_STATUSES = ["ok", "uncertain", "provisional", "excluded"]
_STATUS = Text(
    "“{value}” is not ok, uncertain, provisional or excluded. Correct it.",
    "« {value} » n'est pas ok, uncertain, provisional ou excluded. Corrigez.",
)
_NOT_CONVERGED = Text(
    "the model behind this value did not converge. Run `tep index` again.",
    "le modèle derrière cette valeur n'a pas convergé. Relancez `tep index`.",
)


def by_year(table: pd.DataFrame, source: object, log: Log) -> pd.DataFrame:
    Rules(table, log).filled("year")
    Rules(table, log).unique(["year"])
    Rules(table, log).within("year", 1000, 3000)
    table = table.dropna(subset="year").astype({"year": int}).drop_duplicates("year")
    if table.empty:
        raise refusal(
            "table" if isinstance(source, pd.DataFrame) else source, "it has no year of data. Add some."
        )
    return table.set_index("year").sort_index()


def check_index_labels(table: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Tidy the ``status`` and ``simulated`` that `tep index` writes, and refuse what it could not fit."""
    table = table.assign(
        status=table.status.fillna("ok").map(plain), simulated=table.simulated.map(plain).isin(YES)
    )
    rules, failed = Rules(table, log), table["flags"].map(str).str.contains("not_converged", na=False)
    rules.forbid(~table.status.isin(_STATUSES), "status", "bad_value", _STATUS)
    rules.forbid(failed & (table.status != "excluded"), "flags", "not_converged", _NOT_CONVERGED)
    return table
