"""How the state of the stock stands up to the concerns: their table, and what a report says of them first."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tep_index.assessment import concern_wording as words
from tep_index.assessment.concerns import Alternative, Sized, sized_concerns
from tep_index.assessment.refits import Refits
from tep_index.assessment.tables import zone_limits, zone_of
from tep_index.assessment.wording import ZONES
from tep_index.flags import flag_words
from tep_index.judge import Effect, Room, judged, room_of
from tep_index.locale import Language, Text, join, say
from tep_index.settings.stock import Reference

_LARGEST = 3
# The kinds of one set measure one gap, so their sizes are not added.
_SAME_GAP = [
    {"other_method", "other_optima"},
    {"doubted_index_years", "last_index_years", "retrospective", "all_egg_stages", "calibrated_index"},
]


@dataclass(frozen=True)
class StockConcern:
    """One kind of concern, by its gravest alternative. Without a size, it has no ``zone``."""

    concern: str
    effect_pct: float
    zone: str
    decisive: bool
    message: Text


@dataclass(frozen=True)
class Standing:
    """``concerns`` has the largest first, and last those that could not be checked. ``verdict`` is about the zone."""

    concerns: list[StockConcern]
    verdict: Text
    notes: list[Text]

    @property
    def largest(self) -> list[StockConcern]:
        return [concern for concern in self.concerns if concern.zone or concern.decisive][:_LARGEST]

    def said_first(self, language: Language) -> list[str]:
        """Whether the zone holds, and then the largest concerns."""
        return [say(each, language) for each in (self.verdict, *(each.message for each in self.largest))]

    def table(self, language: Language) -> pd.DataFrame:
        """The rows of stock_concerns.csv."""
        rows = [vars(concern) | {"message": say(concern.message, language)} for concern in self.concerns]
        return pd.DataFrame(rows, columns=list(StockConcern.__annotations__))


UNSIZED = Standing([], words.NOT_SIZED, [])


@dataclass(frozen=True)
class _State:
    """The last SSB / LRP of the main fit."""

    ratio: float
    reference: Reference

    def zone(self, times: float = 1.0) -> str:
        return "" if np.isnan(times) else str(zone_of(times * self.ratio, self.reference))

    def to_other_zones(self) -> Room:
        lower, upper = zone_limits(self.reference)[self.zone()]
        return Room(100 * (lower / self.ratio - 1), 100 * (upper / self.ratio - 1))

    def gravity(self, alternative: Alternative) -> tuple[bool, float]:
        """What changes the zone is graver than what is merely larger."""
        return self.zone(alternative.times) != self.zone(), abs(alternative.times - 1)

    def sentence(self, supposing: Text, times: float) -> Text:
        if np.isnan(times):
            return words.UNBOUNDED.format(supposing=supposing)
        sentence = words.WOULD_BE if self.zone(times) == self.zone() else words.WOULD_BE_IN_ZONE
        zone = ZONES[self.zone(times)]
        return sentence.format(supposing=supposing, ratio=times * self.ratio, change=times - 1, zone=zone)


def standing_of(main: Refits, last: pd.Series) -> Standing:
    """``last`` is the last row of the main fit's summary."""
    if not main.fit.converged:
        return UNSIZED
    state, sized = _State(last.ssb_over_lrp, main.inputs.settings.reference), sized_concerns(main)
    gravest, unfitted = _gravest_of_each_kind(sized.alternatives, state)
    effects = [Effect(each.kind, 100 * (each.times - 1)) for each in gravest]
    judgements = judged(effects, room_of(last.ssb_over_lrp_log_se, state.to_other_zones()), _SAME_GAP)

    concerns, leave_together = [], []
    for each, effect, judgement in zip(gravest, effects, judgements, strict=True):
        sentences = [state.sentence(each.supposing, each.times)]
        if judgement.is_decisive and abs(judgement.together_pct) > abs(effect.pct):
            sentences.append(words.TOGETHER.format(change=judgement.together_pct / 100))
            if not state.to_other_zones().holds(judgement.together_pct):
                leave_together.append(each.kind)
        if unfitted[each.kind]:
            sentences.append(words.SOME_UNFITTED.format(n=unfitted[each.kind]))
        zone = state.zone(each.times)
        concerns.append(
            StockConcern(each.kind, effect.pct, zone, judgement.is_decisive, join(sentences, " "))
        )
    concerns.sort(key=lambda concern: -np.nan_to_num(abs(concern.effect_pct), nan=np.inf))
    concerns += [StockConcern(kind, np.nan, "", False, needs) for kind, needs in sized.not_made.items()]
    not_checked = [*sized.not_made, *(kind for kind in unfitted if unfitted[kind])]
    verdict = _verdict(concerns, state.zone(), leave_together, not_checked)
    return Standing(concerns, verdict, _about_the_newest_year(sized, main.inputs.newest_in_doubt(), state))


def _gravest_of_each_kind(
    found: list[Alternative], state: _State
) -> tuple[list[Alternative], dict[str, int]]:
    """And how many of each kind were passed over for want of a fit. A doubt that has no size is never passed over."""
    gravest, unfitted = [], {}
    for kind in dict.fromkeys(each.kind for each in found):
        fitted = [each for each in found if each.kind == kind and np.isfinite(each.times)]
        unknown = [each for each in found if each.kind == kind and np.isnan(each.times)]
        if unknown and (kind == "doubtful_values" or not fitted):
            gravest.append(unknown[0])
            unfitted[kind] = 0
        else:
            gravest.append(max(fitted, key=state.gravity))
            unfitted[kind] = len(unknown)
    return gravest, unfitted


def _verdict(
    concerns: list[StockConcern], zone: str, leave_together: list[str], not_checked: list[str]
) -> Text:
    def names(kinds: list[str]) -> Text:
        return join(words.NAMES[kind] for kind in kinds)

    leaving = [each.concern for each in concerns if each.zone not in ("", zone)]
    unbounded = [each.concern for each in concerns if each.decisive and not each.zone]
    if leaving:
        return words.ZONE_FAILS.format(zone=ZONES[zone], names=names(leaving))
    if unbounded:
        return words.ZONE_UNKNOWN.format(zone=ZONES[zone], names=names(unbounded))
    if leave_together:
        return words.ZONE_FAILS_TOGETHER.format(zone=ZONES[zone], names=names(leave_together))
    if not_checked:
        return words.ZONE_HOLDS_SO_FAR.format(zone=ZONES[zone], names=names(not_checked))
    return words.ZONE_HOLDS.format(zone=ZONES[zone])


def _about_the_newest_year(sized: Sized, newest: dict[int, str], state: _State) -> list[Text]:
    """A doubt about it is always said, with the result without it."""
    notes = []
    for year, flags in newest.items():
        without = state.sentence(words.WITHOUT.format(years=year), sized.without[year])
        notes.append(words.NEWEST_IN_DOUBT.format(year=year, flags=flag_words(flags), without=without))
    return notes
