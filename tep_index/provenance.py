"""What a result says about how it was made."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import pandas as pd

from tep_index.read.log import Log
from tep_index.settings import Settings

Progress = Callable[[str], None]


def quiet(step: str) -> None:
    """Progress that goes nowhere."""


@dataclass(frozen=True, repr=False)
class Result:
    """What every result has: the settings used, whether all its fits converged, and the account of its inputs.

    Each public field that holds a DataFrame is written as the CSV file of the same name.
    """

    _command: ClassVar[str]
    settings: Settings
    _log: Log
    converged: bool

    @property
    def notes(self) -> list[str]:
        """What the user should know about this run, in plain words."""
        return list(dict.fromkeys(map(str, self._log.notes)))

    @property
    def set_aside(self) -> pd.DataFrame:
        """Every input row that was not used: file, row, rule and reason."""
        return self._log.set_aside_table(self.settings.language)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(name for name in vars(self) if not name.startswith('_'))})"
