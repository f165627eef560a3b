"""The wording of the proposals and the questions, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text

# propose.py
SECOND_FILE = Text(
    "this seems the same kind of table as {other}, of which a survey has one. Give one of the two."
)
IN_UNIT = Text("{values}, in {unit}")
UNIT_ASSUMED = Text("{values}, whose unit is taken to be {unit}")
WHICH_OBJECT = Text("The file holds several data frames. Is “{title}” the right one?")
WHICH_COLUMNS = Text("Which headers are these columns, which are needed? The file has: {header}.")
NEGATIVE_DURATIONS = Text(
    "Some values of “{header}” are negative. Can they be corrected? The volumes could then be checked against them."
)
ARE_ZEROS_LISTED = Text(
    "Does the table list no zeros, so that a tow with no row of a name caught none of it?"
)

# questions.py
QUOTED = Text("“{header}”")
WITH_RANGE = Text("“{header}” ({lowest:,.12g} to {highest:,.12g})")
WHICH_EGGS = Text("Which columns hold the eggs of stages 1 and 5, or their total? It could be: {choices}.")
WHICH_NAMES = Text(
    "Which names are the eggs of stages 1 and 5, or their total? The commonest are: {choices}."
)
OR_DENSITIES = Text("A setting that ends in `_per_m2` is for eggs per area, and any other for counts.")
IS_IT_DIVIDED = Text(
    "Are the counts those of the sorted part, to be divided by “{header}”? If they are raised to the whole sample "
    "already, take out egg_fraction and set read.counts_are_raised = true."
)
ARE_THEY_RAISED = Text(
    "No sorted fraction was found. Are the counts raised to the whole sample? If not, name the column of egg_fraction."
)
IS_IT_THE_GULF = Text("The stations have the Gulf's names. Should the Gulf's settings and decisions apply?")
IS_IT_PUBLIC = Text(
    "This is like DFO's public tables, whose counts of 1979 are densities. Should the settings for those apply?"
)
OFF_GRID = Text("These stations are not on the grid: {stations}. Should their tows be set aside?")
WHICH_AREA = Text(
    "What area does the survey cover? Give a table of fixed stations, or else cells or a polygon."
)
WHICH_SPECIES = Text(
    "Is the species Atlantic mackerel? If not, give a and b of its incubation time, hours = exp(a + b ln T)."
)
TOWED_TWICE = Plural(
    '{n:,} tow repeats a station in one pass. Should the "first" tow be taken, or the "mean"?',
    '{n:,} tows repeat a station in one pass. Should the "first" tow be taken, or the "mean"?',
)
NO_TEMPERATURES = Text("Most tows have no temperature. Which column holds it, or where are the casts?")
NO_SEASON = Text("What traces the season: fish with gonad weights, or the periods of several cruises?")
