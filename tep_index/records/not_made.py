"""The checks that the records may not allow, and what each needs. One that was not made never counts as passed."""

from collections.abc import Collection

import pandas as pd

from tep_index.locale import Language, Plural, Text, join, say
from tep_index.records.log import Log

_YEARS = Text("records of earlier years")
CHECKS = {
    "volume_by_cruise": (Text("volumes against other cruises"), _YEARS),
    "depth_by_cruise": (Text("tow depths against other cruises"), _YEARS),
    "temperature_by_cruise": (Text("temperatures against other cruises"), _YEARS),
    "fraction_by_cruise": (Text("sorted fractions against other cruises"), _YEARS),
    "level_by_year": (Text("the number of eggs against the nearest years"), _YEARS),
    "missed_ground": (Text("the eggs on the ground that was not towed"), _YEARS),
    "fish_by_year": (Text("the weights of the fish against other years"), _YEARS),
    "curve_by_year": (Text("the spawning curve against other years"), _YEARS),
    "volume_for_duration": (Text("volumes against durations"), Text("the duration of each tow")),
    "young_for_older": (
        Text("young eggs against older ones"),
        Text("counts of stages 2 to 4 in several cruises"),
    ),
    "whole_counts": (Text("counts for whole numbers"), Text("counts that are not raised")),
    "equation_range": (
        Text("temperatures against the range of the incubation equation"),
        Text("that range in eggs.reared_c"),
    ),
    "stage6": (
        Text("the curve against the spawning fish"),
        Text("maturity stages of this and many other years"),
    ),
    "larvae": (Text("the curve against the larvae"), Text("counts of larvae of this and many other years")),
    "broken_eggs": (Text("the share of broken eggs"), Text("separate counts of stages 1 and 5")),
    "stages_ratio": (Text("the index against that of all stages"), Text("counts of older eggs or larvae")),
    "coverage_fish": (
        Text("how well the fish cover the season"),
        Text("a curve fitted to the year's own fish"),
    ),
}


def not_made_in(year: int, log: Log) -> list[str]:
    """The names of the checks that applied to a year, and could not be made."""
    return [check for check in CHECKS if log.checks_made.get((check, year)) is False]


def not_made_table(years: Collection[int], log: Log, language: Language) -> pd.DataFrame:
    """The rows of checks_not_made.csv, the latest year first."""
    rows = [
        (year, check, *(say(words, language) for words in CHECKS[check]))
        for year in sorted(years, reverse=True)
        for check in not_made_in(year, log)
    ]
    return pd.DataFrame(rows, columns=["year", "check", "what", "needs"]).astype({"year": int})


def notes_on_not_made(year: int, log: Log) -> list[Text]:
    """One note, if any is needed, that names them by what they need."""
    by_need: dict[Text, list[Text]] = {}
    for check in not_made_in(year, log):
        what, needs = CHECKS[check]
        by_need.setdefault(needs, []).append(what)
    if not by_need:
        return []
    kinds = [
        Text("{checks} (for want of {needs})").format(needs=needs, checks=join(each))
        for needs, each in by_need.items()
    ]
    words = Plural(
        "{n} check of {year} could not be made: {kinds}.", "{n} checks of {year} could not be made: {kinds}."
    )
    return [words.format(n=sum(map(len, by_need.values())), year=year, kinds=join(kinds, "; "))]
