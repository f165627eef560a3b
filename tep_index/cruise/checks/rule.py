"""What the checks of every subject share."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from tep_index.locale import Text
from tep_index.records.plausible.judge import Judge, Limits

MATTERS = 0.04  # of its cruise's eggs: a tow is doubted only if putting it right would move that much


class TowRule(NamedTuple):
    """``broken`` marks the tows that get the finding; ``limit`` fills the field of that name in the message.

    ``to_usual`` is what a tow's eggs would be multiplied by if its value were usual. At 0, all of them are in doubt.
    """

    name: str
    severity: str
    column: str
    message: Text
    broken: pd.Series
    limit: float | None = None
    to_usual: pd.Series | float = 0.0


@dataclass(frozen=True)
class Regularity:
    """How alike a survey's tows should be. Each limit is a ratio to what is usual."""

    place: str  # the column that tells one place from another
    same_depth: str  # the column whose tows should be of one depth
    same_depth_words: Text
    cruise_depth: Limits
    tow_depth: Limits
    can_be_shallow: bool  # a haul in shallow water is rightly short
    cruise_temperature: Limits
    # Those that a laboratory keeps to a few hundred eggs, by splitting the sample.
    split_counts: tuple[str, ...]


@dataclass(frozen=True)
class Archive:
    """The tows under judgement. ``cruise`` names the columns that tell one cruise from another.

    ``share`` is each tow's share of its cruise's ``eggs``, or 0 if the index does not use it. ``aimed_m`` is
    the depth that the protocol sets for each tow, if it sets any.
    """

    judge: Judge
    cruise: list[str]
    eggs: pd.Series
    share: pd.Series
    aimed_m: pd.Series
    regularity: Regularity

    @property
    def tows(self) -> pd.DataFrame:
        return self.judge.table

    @property
    def in_cruise(self) -> list[pd.Series]:
        """To group any values of the tows by cruise."""
        return [self.tows[name] for name in self.cruise]

    @property
    def gears(self) -> list[pd.DataFrame]:
        """The tows of each gear. A small net is never held against a large one."""
        return [tows for _, tows in self.tows.groupby("gear", dropna=False)]

    def matters(self, to_usual: pd.Series) -> pd.Series:
        """Whether each tow would move its cruise much, were its eggs multiplied by ``to_usual``."""
        return self.share * (to_usual - 1).abs() > MATTERS
