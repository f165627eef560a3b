"""The two public results of the index: at fixed stations with one cruise a year, and of any other survey."""

from dataclasses import dataclass, field
from typing import ClassVar

import pandas as pd

from tep_index.index import columns
from tep_index.index.judge import Verdict, said_first
from tep_index.index.production.filling import Start
from tep_index.index.season.departure import Departure
from tep_index.index.station_index import StationIndex
from tep_index.locale import Importance, Text, say
from tep_index.records.not_made import not_made_table
from tep_index.result import WORKINGS, Result, notes_of

_MODELS_DIFFER = 0.02


def models_differ(tep: pd.DataFrame) -> pd.Series:
    """For each row of tep.csv, whether the two spatial models give TEPs over 2% apart."""
    return (tep.tep_calibrated / tep.tep_hurdle_gamma - 1).abs() > _MODELS_DIFFER


@dataclass(frozen=True, repr=False)
class Judged(Result):
    """``concerns`` has everything that the checks saw, with its size."""

    first_columns: ClassVar[list[str]] = []  # of ``tep``, where they are not in the declared order
    verdicts: list[Verdict] = field(metadata=WORKINGS, kw_only=True)
    rests_on: Text = field(metadata=WORKINGS, kw_only=True)  # the tows behind the newest year
    more_tables: dict[str, pd.DataFrame] = field(metadata=WORKINGS, kw_only=True)
    concerns: pd.DataFrame = field(kw_only=True)
    sanity: pd.DataFrame = field(kw_only=True)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        not_made = not_made_table(
            {verdict.year for verdict in self.verdicts}, self.log, self.settings.language
        )
        return super().tables | self.more_tables | {"checks_not_made": not_made}

    @property
    def newest_year(self) -> int:
        return max(verdict.year for verdict in self.verdicts)

    @property
    def failed_checks(self) -> list[str]:
        """Of the two models. Those of a total against its tows are for the judge."""
        return self.sanity.message[~self.sanity.ok.astype(bool) & (self.sanity.model != "tows")].tolist()

    @property
    def cautions(self) -> list[str]:
        return self.failed_checks + notes_of(self, Importance.URGENT)

    @property
    def doubt_notes(self) -> list[str]:
        """What the judge puts first."""
        return [
            say(sentence, self.settings.language) for sentence in said_first(self.verdicts, self.newest_year)
        ]


@dataclass(frozen=True, repr=False)
class IndexResult(Judged):
    """The index. The tables have the columns of the CSV files of the same names; see docs/outputs.md."""

    command: ClassVar[str] = "index"
    first_columns: ClassVar[list[str]] = columns.FIRST_AT_STATIONS
    tep: pd.DataFrame
    stations: pd.DataFrame
    spawning: pd.DataFrame
    indicators: pd.DataFrame
    fish_selection: pd.DataFrame
    casts: pd.DataFrame | None
    egg_mortality: pd.DataFrame
    surveys: pd.DataFrame
    estimate: StationIndex = field(metadata=WORKINGS)
    departure: Departure = field(metadata=WORKINGS)
    latest_field: pd.DataFrame | None = field(metadata=WORKINGS)
    spatial_starts: dict[str, Start] = field(metadata=WORKINGS)

    @property
    def models_differ(self) -> pd.Series:
        """For each row of ``tep``, whether the two spatial models give TEPs over 2% apart."""
        return models_differ(self.tep)


@dataclass(frozen=True, repr=False)
class CellIndex(Judged):
    """The tables of `tep index --cells` or `--periods`; see docs/outputs.md.

    ``tep`` needs periods, fish or curves. ``season`` is ``None`` without periods, and the two before it without gonads.
    """

    command: ClassVar[str] = "index"
    page: ClassVar[str] = "cells"
    tows: pd.DataFrame = field(metadata=WORKINGS)
    daily_production: pd.DataFrame
    cells: pd.DataFrame
    tep: pd.DataFrame | None
    spawning: pd.DataFrame | None
    fish_selection: pd.DataFrame | None
    season: pd.DataFrame | None = None
