"""The status of a year. A check only says what it saw, as a ``Concern``; ``tep_index.judge`` weighs it.

A year with a decisive concern is ``uncertain``. Any other concern leaves a flag, and the status stays.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tep_index.flags import FLAGS, SAME_GAP, flag_name
from tep_index.index import columns, wording
from tep_index.index.estimated import Estimated
from tep_index.judge import Effect, judged, room_of
from tep_index.locale import Language, Text, join, say
from tep_index.records.doubts import Doubt
from tep_index.settings import Settings

_MOST_SAID = 5


@dataclass(frozen=True)
class Concern:
    """``change`` is how far the result could move, in its own unit; it is NaN if nothing bounds it."""

    flag: str
    seen: Text
    change: float = np.nan
    period: int | None = None
    doubt: Doubt | None = None

    def times(self, days: float) -> "Concern":
        """What a concern about a cruise is to its year."""
        return replace(self, change=self.change * days)


@dataclass(frozen=True)
class Weighed:
    """A concern, with how far it could move its year, and whether that decides the status."""

    year: int
    concern: Concern
    effect_pct: float
    is_decisive: bool

    @property
    def size(self) -> float:
        """To sort by: what is unknown comes first."""
        return np.inf if np.isnan(self.effect_pct) else abs(self.effect_pct)

    @property
    def sentences(self) -> Text:
        """What was seen, and how far it could move the result."""
        if np.isnan(self.effect_pct):
            return join([self.concern.seen, wording.SIZE_UNKNOWN], " ")
        words = wording.SIZE_TINY if self.size < 1 else wording.SIZE
        return join([self.concern.seen, words.format(effect=self.effect_pct)], " ")


@dataclass(frozen=True)
class Verdict:
    """``weighed`` are the concerns that no decision keeps, the largest first; ``kept`` are the others."""

    year: int
    status: str
    exclusion_reason: str
    weighed: list[Weighed]
    kept: list[Weighed]

    @property
    def flags(self) -> str:
        """Its cell of the column ``flags``."""
        return _as_a_cell(self.weighed)

    @property
    def decisive_flags(self) -> str:
        """Those that would make the year uncertain, whatever its status. The want of fish makes it provisional."""
        return _as_a_cell(
            each for each in self.weighed if each.is_decisive and each.concern.flag != "no_fish"
        )


def _as_a_cell(weighed: Iterable[Weighed]) -> str:
    """Each flag once, in the usual order, and any new one at the end."""
    raised = dict.fromkeys(each.concern.flag for each in weighed)
    usual = [flag for flag in FLAGS if flag in raised]
    return ";".join(usual + [flag for flag in raised if flag not in usual])


def verdict_on(year: int, result: Estimated, concerns: Iterable[Concern], settings: Settings) -> Verdict:
    """The status of a year's ``result``, and the weight of each concern. Only the settings exclude a year."""
    room = room_of(result.cv)
    weighed, kept, adding, effects = [], [], [], []
    for concern in concerns:
        effect_pct = 100 * concern.change / result.value if result.value else np.nan
        if concern.doubt is not None and concern.doubt.kept_because(settings):
            kept.append(Weighed(year, concern, effect_pct, is_decisive=False))
        elif concern.flag == "no_fish":  # it adds to nothing, since the interval already allows for it
            weighed.append(Weighed(year, concern, effect_pct, is_decisive=not room.holds(effect_pct)))
        else:
            adding.append(concern)
            effects.append(Effect(concern.flag, effect_pct))
    for concern, effect, judgement in zip(adding, effects, judged(effects, room, SAME_GAP), strict=True):
        weighed.append(Weighed(year, concern, effect.pct, judgement.is_decisive))
    weighed.sort(key=lambda each: -each.size)

    reasons = {decision.year: decision.reason for decision in settings.decisions.exclude_years}
    if year in reasons:
        status = "excluded"
    elif any(each.concern.flag == "no_fish" for each in weighed):
        status = "provisional"
    else:
        status = "uncertain" if any(each.is_decisive for each in weighed) else "ok"
    return Verdict(year, status, Text(reasons.get(year, "")), weighed, kept)


def with_their_sizes(doubts: list[Doubt], verdicts: Iterable[Verdict]) -> list[Doubt]:
    """The doubts, each with its effect. One about several years has its largest."""
    every = sorted(
        (each for verdict in verdicts for each in verdict.weighed + verdict.kept), key=lambda each: each.size
    )
    effects = {id(each.concern.doubt): each.effect_pct for each in every}
    return [replace(doubt, effect_pct=effects.get(id(doubt), np.nan)) for doubt in doubts]


def concerns_table(verdicts: Iterable[Verdict], language: Language) -> pd.DataFrame:
    """The rows of concerns.csv: the latest year first, and in each the largest concern."""
    rows = [
        {
            "year": each.year,
            "period": each.concern.period,
            "flag": each.concern.flag,
            "effect_pct": each.effect_pct,
            "decisive": each.is_decisive,
            "message": say(each.concern.seen, language),
        }
        for verdict in verdicts
        for each in verdict.weighed
    ]
    table = pd.DataFrame(rows, columns=columns.names("concerns"))
    table = table.astype({"year": int, "period": "Int64", "decisive": bool})
    return table.sort_values("year", ascending=False, kind="stable", ignore_index=True)


def said_first(verdicts: list[Verdict], newest_year: int) -> list[Text]:
    """The sentences with which a report opens its doubts.

    They give all that concerns the newest year, whose deck sheets are at hand; and of the others, what decides their
    status.
    """
    weighed = [each for verdict in verdicts if verdict.status != "excluded" for each in verdict.weighed]
    weighed.sort(key=_gravest_first)
    newest = [each for each in weighed if each.year == newest_year]
    earlier = [each for each in weighed if each.year != newest_year and each.is_decisive]
    to_correct = [each for each in earlier if each.concern.doubt is not None]
    ordered = sorted(newest[:_MOST_SAID] + to_correct[:_MOST_SAID], key=_gravest_first)
    sentences = list(dict.fromkeys(each.sentences for each in ordered))

    sentences += _the_other_years([each for each in earlier if each.sentences not in sentences])
    if any(each.concern.doubt is not None for each in ordered):
        sentences.append(wording.CORRECT_OR_KEEP)
    return sentences


def _gravest_first(weighed: Weighed) -> tuple[bool, float]:
    return not weighed.is_decisive, -weighed.size


def _the_other_years(unsaid: list[Weighed]) -> list[Text]:
    """One sentence, if any is needed, with the largest concern of each year."""
    largest: dict[int, Weighed] = {}
    for each in unsaid:
        largest.setdefault(each.year, each)
    if not largest:
        return []
    return [wording.EARLIER_YEARS.format(n=len(largest), years=join(map(_in_brief, largest.values()), "; "))]


def _in_brief(weighed: Weighed) -> Text:
    words = wording.YEAR_AND_FLAG if np.isnan(weighed.effect_pct) else wording.YEAR_FLAG_AND_SIZE
    return words.format(year=weighed.year, flag=flag_name(weighed.concern.flag), effect=weighed.effect_pct)
