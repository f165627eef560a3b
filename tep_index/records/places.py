"""Where a survey's tows are made, which decides how they are read: at stations, or at their own positions."""

from abc import ABC, abstractmethod

import pandas as pd

from tep_index.locale import Text
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.sources import Sources
from tep_index.settings import Settings
from tep_index.settings.reading import Read


class Places(ABC):
    """The steps of reading that differ between the two. ``load_records`` takes them in this order."""

    grid: pd.DataFrame  # the stations or the cells
    stations: pd.DataFrame  # by name; it has no row if the tows are at their own positions
    is_the_gulf = False

    @abstractmethod
    def read_tows(self, sources: Sources, reader: TableReader, settings: Settings) -> pd.DataFrame | None:
        """The tows as their files hold them, or ``None`` if none could be read."""

    def notes_on_decisions(self, settings: Settings, are_implied: bool) -> list[Text]:
        """Whose decisions apply, where the user might expect others."""
        return []

    @abstractmethod
    def in_periods(self, tows: pd.DataFrame, periods: pd.DataFrame | None, log: Log) -> pd.DataFrame:
        """The tows, each with its period. ``periods`` is ``None`` if their table has faults."""

    @abstractmethod
    def without_repeats(self, tows: pd.DataFrame, options: Read, log: Log) -> pd.DataFrame:
        """The tows without those that a newer file replaces, or that the settings take for repeats."""

    @abstractmethod
    def validate(self, tows: pd.DataFrame, has_periods: bool, log: Log) -> None:
        """Leave the faults of single tows in the log."""

    def with_means(self, tows: pd.DataFrame, log: Log) -> pd.DataFrame:
        """The valid tows, in which those of one place are made one, if the settings ask for that."""
        return tows

    @abstractmethod
    def on_the_grid(self, tows: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
        """The valid tows as the calculations take them, matched with the grid."""
