"""What a result says about how it was made."""

from dataclasses import dataclass

import pandas as pd

from tep_index.read.log import Log
from tep_index.settings import Settings


@dataclass(frozen=True, repr=False)
class Result:
    """What every result has: the settings used, and the account of its inputs."""

    settings: Settings
    _log: Log

    @property
    def notes(self) -> list[str]:
        """What the user should know about this run, in plain words."""
        return [str(note) for note in self._log.notes]

    @property
    def set_aside(self) -> pd.DataFrame:
        """Every input row that was not used: file, row, rule and reason."""
        return self._log.set_aside_table(self.settings.language)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(name for name in vars(self) if not name.startswith('_'))})"
