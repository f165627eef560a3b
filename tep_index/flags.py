"""The flags of the index: their words, and which of them measure the same thing. Later stages quote them too."""

from collections.abc import Mapping

from tep_index.locale import Plural, Text, join, years_of

FLAGS = {
    "timing_early": Text("survey early in the season"),
    "timing_late": Text("survey late in the season"),
    "stage6": Text("stage 6 fish disagree with the curve"),
    "larvae": Text("larvae disagree with the curve"),
    "broken_eggs": Text("many broken eggs"),
    "stages_differ": Text("older eggs and larvae disagree with the young eggs"),
    "coverage_few_fish": Text("few fish"),
    "coverage_no_early_fish": Text("no early fish"),
    "coverage_part_of_season": Text("fish from only part of the season"),
    "coverage_few_stations": Text("few stations"),
    "rich_ground_missed": Text("rich ground not towed"),
    "no_fish": Text("no fish yet: population curve"),
    "no_eggs": Text("no egg caught"),
    "implausible_curve": Text("implausible curve"),
    "not_converged": Text("a model did not converge"),
    "far_cells": Text("much of the production is far from any tow"),
    "unlike_tows": Text("the total is far from the plain sum of the tows"),
    "peak_at_edge": Text("the first or last period is the highest"),
    "rich_edge": Text("rich tows on the edge of the coverage"),
    "holes": Text("many rectangles left empty"),
    "lost_period": Text("a period has no tows"),
    "long_gap": Text("a long gap between cruises"),
    "long_cruise": Text("tows span over a month"),
    "doubtful_tows": Text("doubtful values in the tows"),
    "doubtful_fish": Text("doubtful values in the fish"),
    "doubtful_curves": Text("doubtful values in the curve"),
    "doubtful_cells": Text("doubtful areas"),
    "area_assumed": Text("area assumed"),
    "": Text("no flag"),
}
# Why a year is in doubt, where no check of the survey gave the reason.
_OTHER_REASONS = {
    "uncertain": Text("marked as uncertain"),
    "excluded": Text("excluded"),
    "flagged_in_settings": Text("listed as doubtful"),
    "unlike_other_years": Text("far from the nearest years"),
}
# The flags of one set are sized by one and the same gap, so their sizes must not be added.
SAME_GAP = [
    {"larvae", "broken_eggs", "stages_differ"},  # to the index from all egg stages
    {"stage6", "coverage_few_fish", "coverage_no_early_fish", "coverage_part_of_season"},  # to the true curve
    {
        "coverage_few_stations",
        "rich_ground_missed",
        "holes",
        "far_cells",
        "unlike_tows",
    },  # the ground not towed
]


def flag_name(flag: str) -> str:
    """The words for a flag. One that is not listed above, as that of a way on trial, goes by its own name."""
    return (FLAGS | _OTHER_REASONS).get(flag, flag.replace("_", " "))


def flag_words(flags: str) -> Text:
    """The words for a cell of the column ``flags``."""
    return join([flag_name(flag) for flag in flags.split(";")], "; ")


def is_doubted_by_its_data(flags: str | None) -> bool:
    """As opposed to a year that is only listed in the settings, of which their author needs no warning."""
    return bool(flags) and flags != "flagged_in_settings"


def with_reasons(doubted: Mapping[int, str]) -> Text:
    """The years, with the words for their flags.

    >>> str(with_reasons({2019: "timing_early", 2021: "doubtful_tows"}))
    '2019 (survey early in the season); 2021 (doubtful values in the tows)'
    """
    parts = []
    for flags in dict.fromkeys(doubted.values()):
        years = years_of(year for year in doubted if doubted[year] == flags)
        parts.append(Text("{year} ({flag})").format(year=years, flag=flag_words(flags)))
    return join(parts, "; ")


def in_doubt(doubted: Mapping[int, str]) -> Text:
    """The sentence with which any result names the doubted years that it uses."""
    words = Plural(
        "This year of the index is in doubt, and is used: {years}.",
        "These years of the index are in doubt, and are used: {years}.",
    )
    return words.format(n=len(doubted), years=with_reasons(doubted))
