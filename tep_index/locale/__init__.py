"""English and French. Code holds the English; ``fr.po`` holds the French, and is read as it is, with no compiling."""

from tep_index.locale.catalogue import LANGUAGES, Language
from tep_index.locale.dates import day_of_year, years_of
from tep_index.locale.numbers import ESTIMATE, number
from tep_index.locale.text import (
    Importance,
    Plural,
    Text,
    in_both,
    join,
    listed,
    routine,
    say,
    translated,
    urgent,
)

SIMULATED = Text("SIMULATED DATA: these are not the results of a real survey.")

__all__ = [
    "ESTIMATE",
    "SIMULATED",
    "LANGUAGES",
    "Importance",
    "Language",
    "Plural",
    "Text",
    "day_of_year",
    "in_both",
    "join",
    "listed",
    "number",
    "routine",
    "say",
    "translated",
    "urgent",
    "years_of",
]
