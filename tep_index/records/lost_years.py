"""Years of which every tow or every fish was set aside."""

from collections import Counter
from collections.abc import Iterable

import pandas as pd

from tep_index.locale import Text, routine, years_of
from tep_index.records import wording
from tep_index.records.log import Log

# These take most rows of any year, so they are the reason only if there is no other.
_ROUTINE = ("other_taxon", "division", "maturity_stage", "sex", "month")
_ASKED_FOR = ("first_year",)
_LOST = {
    "tows": wording.TOWS_LOST,
    "fish": wording.FISH_LOST,
}
_IN_ITS_OWN_WORDS = {
    ("fish", "not_aged"): wording.FISH_NOT_AGED,
    ("fish", "first_year"): wording.FISH_TOO_EARLY,
}


def note_lost_years(table: str, years_used: Iterable[float], log: Log) -> None:
    """Name the years that were read and are not used, with the reason that took most of each one's rows."""
    if not log.years_read.get(table):
        return
    read = pd.concat(log.years_read[table]).dropna()
    lost = read[~read.year.isin(set(years_used))]
    if lost.empty:
        return
    year_of = {(file, row): int(year) for file, row, year in lost[["file", "row", "year"]].to_numpy(object)}
    reasons: dict[int, Counter[Text]] = {}
    for file, row, rule, reason in log.set_aside:
        if (file, row) in year_of:
            reasons.setdefault(year_of[file, row], Counter())[reason] += 0 if rule in _ROUTINE else 1
    rule_of = {reason: rule for _, _, rule, reason in log.set_aside}
    years_by_reason: dict[Text, list[int]] = {}
    for year in sorted(reasons):
        years_by_reason.setdefault(reasons[year].most_common(1)[0][0], []).append(year)
    for reason, years in years_by_reason.items():
        note = _IN_ITS_OWN_WORDS.get((table, rule_of[reason]), _LOST[table]).format(
            years=years_of(years), reason=reason
        )
        log.notes.append(routine(note) if rule_of[reason] in _ASKED_FOR else note)
