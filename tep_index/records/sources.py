"""An input that may come as several files or DataFrames."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from tep_index.errors import refusal
from tep_index.records import wording
from tep_index.records.formats.names import plain
from tep_index.records.formats.sheets import YES, Source
from tep_index.records.layouts.columns import Layout
from tep_index.records.layouts.table import TableReader
from tep_index.settings import Settings

Sources: TypeAlias = Source | Sequence[Source] | None
Reader = Callable[[Source, str, TableReader, Settings], pd.DataFrame | None]


def gather(
    sources: Sources, name: str, read: Reader, reader: TableReader, settings: Settings
) -> pd.DataFrame | None:
    """The rows of all the sources of one input. A file that cannot be read leaves its faults in the log."""
    listed = [sources] if isinstance(sources, str | Path | pd.DataFrame) else list(sources or [])
    tables, seen = [], set()
    for number, source in enumerate(listed, 1):
        with reader.log.collecting():
            if not isinstance(source, pd.DataFrame):
                if Path(source).resolve() in seen:
                    raise refusal(source, wording.FILE_TWICE)
                seen.add(Path(source).resolve())
            label = name if len(listed) == 1 else f"{name} {number}"
            if (table := read(source, label, reader, settings)) is not None:
                tables.append(table)
    return pd.concat(tables, ignore_index=True) if tables else None


def laid_out_as(layout: Layout) -> Reader:
    """The reader of a table that needs nothing but its layout."""
    return lambda source, label, reader, settings: reader.read(source, layout, label)


def is_simulated(table: pd.DataFrame | None) -> bool:
    """Whether any row is labelled as simulated."""
    return table is not None and any(plain(label) in YES for label in table.simulated.dropna().unique())
