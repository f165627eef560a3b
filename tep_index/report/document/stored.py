"""The results of a run's stages, read back from their files. The text takes every number from these."""

from functools import cache
from pathlib import Path

import pandas as pd

from tep_index.records.formats import ices
from tep_index.records.log import Log
from tep_index.records.results import RunRecord, earlier_runs, has_table, table_path
from tep_index.report.sentences import Taken, Values
from tep_index.settings import Settings, validated

_NAMES = ["station", "rule", "scenario", "operating_model"]  # which may look like numbers, or like formulas
_LABELS = ["flags", "decisive_flags", "exclusion_reason"]


class Stored:
    """A table is named by its stage and its file, as in "index/tep". ``taken`` lists each number drawn from one."""

    def __init__(self, folders: dict[str, Path]) -> None:
        self.folders = folders
        self.runs: dict[str, RunRecord] = {
            stage: earlier_runs(folder)[stage][1] for stage, folder in folders.items()
        }
        self.taken: list[Taken] = []
        self.table, self.settings = cache(self._table), cache(self._settings)

    def _settings(self, stage: str) -> Settings:
        return validated(self.runs[stage]["settings"], str(self.folders[stage]))

    def _table(self, name: str) -> pd.DataFrame:
        """It has no row and no column if the run did not write it."""
        stage, _, file = name.partition("/")
        if stage not in self.runs or not has_table(self.runs[stage], file):
            return pd.DataFrame()
        path = table_path(self.folders[stage], self.runs[stage], file)
        as_text = dict.fromkeys([*_NAMES, *_LABELS], str)
        table = pd.read_csv(path, encoding="utf-8-sig", dtype=as_text, keep_default_na=False, na_values=[""])
        for column in table.columns.intersection([*_NAMES, *_LABELS]):
            table[column] = table[column].fillna("").str.removeprefix("'")
        return table

    def has(self, name: str, column: str = "") -> bool:
        """Whether a table has any row, or any value in the ``column``."""
        table = self.table(name)
        return column in table and bool(table[column].notna().any()) if column else not table.empty

    def values(self, name: str, column: str, rows: str = "") -> Values:
        return Values(self.table(name), column, f"{name}.csv", rows, self.taken)

    def fitted_input(self, file: str) -> pd.DataFrame | None:
        """One of the tables by age that the assessment used, from its ICES files."""
        if f"ices/{file}" not in self.runs["assess"]["outputs"]:
            return None
        return ices.read_by_age(self.folders["assess"] / "ices" / file, Log()).filter(regex="^age")

    @property
    def sizes_concerns_by_ep(self) -> bool:
        """The assessment does so whenever that method converges."""
        return not self.table("assess/methods").query("method == 'ep' and converged").empty

    @property
    def has_exact_catches(self) -> bool:
        """Whether the two bounds of the assessment's catch are one."""
        bounds = ices.read_catch(self.folders["assess"] / "ices/ctBounds.dat", Log(), None)
        return bool((bounds.upper.isna() | (bounds.upper == bounds.lower)).all())
