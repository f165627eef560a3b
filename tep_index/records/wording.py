"""The wording of what goes wrong in reading files, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text, routine, urgent

# series.py
CATCH_COLUMN = routine(Text("The catches are the column {name}."))
CATCH_IS_MIDDLE = routine(Text("The catches are the middle of the assessment's catch bounds, in tonnes."))
CATCH_NOT_TAKEN = Text(
    "No column is taken as the catch. If it is one of {names}, name it in limits.catch_column."
)
YEARS_EXCLUDED = routine(Text("The values of {years} are excluded, by the file or by the settings."))
SERIES_TOO_SHORT = Text("{column} has under {least} usable years. Give more, or widen limits.years.")
NO_PRODUCTIVE_YEAR = Text("limits.productive_years holds no year of the series. Correct it.")
SERIES_COLUMN_UNKNOWN = Text("name its column in limits.{setting}. The header has: {header}")
ZERO_IN_SERIES = Text(
    "is this 0 a year without a survey? If so, empty the cell; if it is real, set limits.zeros_are_real = true."
)
SERIES_COLUMN = routine(Text("The series is the column {name}."))
RECRUITS_COLUMN = routine(
    Plural(
        "The recruits are the column {name}, {n} year after their parents.",
        "The recruits are the column {name}, {n} years after their parents.",
    )
)
NO_RECRUITS = Text("No column of recruits was found; name one with limits.recruits_column.")
OUTSIDE_LIMIT_YEARS = Text("The year is outside limits.years.")
STATUS_EXCLUDED = Text("The year is excluded.")
YEAR_WITHOUT_VALUE = Text("The year has no value.")

# stock.py
INDEX_YEAR_UNIT = Text("the value of {year:.0f} is {ratio:.3g} times the one it replaces. Check its unit.")
INDEX_UNITS_DIFFER = Text(
    "the index is {ratio:.3g} times that of {file}, so the units seem to differ. Give tep "
    "in eggs, or tep_trillions."
)
INDEX_BLANKED = urgent(
    Text(
        "The new index has no value for {years}, so the value of the data folder is no longer used. To keep "
        "that value, remove the row."
    )
)
OLD_INDEX_KEPT = routine(
    Text("The new index does not cover {years}, which keep the values of the data folder.")
)
INDEX_SCALE_DIFFERS = urgent(
    Text(
        "The new index is {ratio:.2f} times the old one in the years that both have. The model takes them "
        "to be on one scale, so mixing them may mislead it."
    )
)
INDEX_REPLACED = Text("The new index takes the place of this value.")
INDEX_OF_ALL_STAGES = Text("The new index is that of all egg stages and the larvae.")
NO_ALL_STAGES = Text("{file} has no index of all stages, so its usual index is taken.")
FILES_NOT_USED = routine(Text("These files of {folder} were not used: {names}."))
NOT_A_FOLDER = Text("this is not a folder. Give the folder that holds the assessment's tables.")
TWO_SETS_OF_INPUTS = Text("it holds the catch at age both as cn.dat and as a table. Keep one set of inputs.")
NO_AGE_COLUMN = Text("there is no column of an age. Name them age1, age2 and so on.")
TABLE_TWICE = Text("{file} gives the same table. Keep one of the two.")
FILE_MISSING = Text("this file is missing. Add it; see docs/assessment.md.")
BOUNDS_CROSSED = Text("the upper bound is under the lower one. Correct one of them.")
INDEX_UNIT = Text(
    "{value:g} seems to be in another unit: tep is in eggs, and tep_trillions in trillions. Convert it."
)
OUTSIDE_YEARS = Text("The year is outside those that are assessed.")
NO_US_CATCH = urgent(Text("There is no ctUSA.dat, so the US landings are taken as 0."))

# survey.py
GRID_TOO_SMALL = Text("a grid needs at least two stations. Add them.")
NO_TOWS = Text("there is no tow to use. Check the files.")
GULF_SETTINGS = routine(
    Text("The shipped Gulf settings apply, with their decisions about particular years and tows.")
)
NOT_GULF = routine(
    Text("No settings were given, so the defaults apply, with no decision about any year or tow.")
)
NO_DECISIONS = urgent(
    Text(
        "The grid is the Gulf's, but the settings hold no decisions. For the Gulf's, add extends = \"gulf\"."
    )
)
DROPPED_YEAR = Text("Year dropped in the settings: {reason}")
FISH_WITHOUT_DATE = Text("The fish has no date.")
CAST_WITHOUT_TEMPERATURE = Text("The cast has no temperature.")

# What a limit counts.
COUNTED = {
    "bytes": Text("bytes"),
    "bytes once decompressed": Text("bytes once decompressed"),
    "rows": Text("rows"),
    "columns": Text("columns"),
    "files": Text("files"),
    "stations": Text("stations"),
    "cells": Text("cells"),
    "tows": Text("tows"),
    "tows in one year": Text("tows in one year"),
    "cells times years": Text("cells times years"),
}

# repeats.py
CRUISE_TWICE = Text(
    "the cruise of {years} is given twice: {count:,.0f} tows of this file are also in {other}. Leave out the "
    'older file, or say which is the newer, as in `read.newer_files = ["{name}"]`.'
)
CRUISE_REPLACED = Plural(
    "{newer} takes the place of {n:,.0f} tow of {years} in {older}.",
    "{newer} takes the place of {n:,.0f} tows of {years} in {older}.",
)
NOT_IN_THE_NEWER = Plural(
    "{n:,.0f} of them is at a station that the newer file lacks, which now counts as missed.",
    "{n:,.0f} of them are at stations that the newer file lacks, which now count as missed.",
)
KEPT_FROM_THE_OLDER = Plural(
    "{n:,.0f} tow of that cruise is only in the older file, and is kept.",
    "{n:,.0f} tows of that cruise are only in the older file, and are kept.",
)
IN_A_NEWER_FILE = Text("Another file holds this cruise too.")
NOTHING_TO_REPLACE = Text("read.newer_files is not used for {names}, which repeats no other file's cruise.")
FIRST_TOW_TAKEN = Plural(
    "{n:,} station ({years}) was towed more than once in a pass, and its first tow is used.",
    "{n:,} stations ({years}) were towed more than once in a pass, and their first tows are used.",
)
MEAN_TOW_TAKEN = Plural(
    "{n:,} station ({years}) was towed more than once in a pass, and the mean of its densities is used.",
    "{n:,} stations ({years}) were towed more than once in a pass, and the means of their densities are used.",
)
REPEATS_NEED_STATIONS = Text("read.repeats is not used, because these tows are not at fixed stations.")

# log.py
EMPTY_FILE = Text("the file is empty. Check that it was saved.")

# settings_file.py
LATER_SETTINGS = Text("format_version {version} is from a later tep-index. Upgrade to open this file.")
BACKSLASH_IN_TOML = Text("this is not valid TOML. Write Windows paths with / or in 'single quotes'.")
TWICE_IN_TOML = Text("this is not valid TOML: the setting or section is given twice. Keep one.")
NOT_TOML = Text(
    "this is not valid TOML. Write name = value, with text in straight quotes, a decimal "
    "point in numbers, and every bracket closed."
)

# sources.py
FILE_TWICE = Text("this file is given twice. Give it once.")

# files.py
OVER_LIMIT = Text("it is over the limit of {limit:,} {what}. Check that it is the right file, or split it.")
UNKNOWN_ENCODING = Text(
    "its encoding is not UTF-8, UTF-16 or Windows-1252. Save it as UTF-8, or set read.encoding."
)
IS_A_FOLDER = Text("this is a folder, and a file is needed. Give the path of the file.")
UNREADABLE = Text("cannot be read ({cause}). Check the path.")
NOT_TEXT = Text("this is not a text file. Save it as CSV or .xlsx.")
NO_SUCH_ENCODING = Text("the setting read.encoding names no known encoding: “{name}”.")
DAMAGED_ARCHIVE = Text("the compressed file is damaged. Copy it again.")

# lost_years.py
TOWS_LOST = Text("All the tows of {years} are left out, most of them for this reason: “{reason}”")
FISH_LOST = Text("All the fish of {years} are left out, most of them for this reason: “{reason}”")
FISH_NOT_AGED = Text("The fish of {years} have not been aged, so they are left out.")
FISH_TOO_EARLY = Text("The fish of {years} are from before the first year that is used.")

# hauls.py
STATIONS_AND_CELLS = Text("a survey has fixed stations or cells, not both. Give one of the two.")
BAD_COVARIATE = Text("spatial.covariates cannot hold {name}. Name a measure of the place, such as its depth.")

NO_TOW_INSIDE = Text("no tow is inside the rectangles and the periods. Check the positions and the dates.")
CELL_WITHOUT_TOWS = Text("No tow is of its year or period.")

# samples.py
ONLY_A_HEADER = Text("it has a header and no rows. Fill it in, or leave this input out.")
NO_FISH_GIVEN = Text("this input is needed. Give it.")
LENGTHS_WITH_LANDINGS = Text("landings at age need both --lengths and --landings. Give both, or neither.")
NEEDED_FOR_BIOLOGY = Text("this column is missing or empty, and the tables by age need it. Add it.")
SAMPLE_IN_TWO_FILES = Text(
    "sample {value} is also in another file, so it would count twice. Give files that do not overlap."
)
CODES_WITHOUT_GROUP = Text(
    "These values of {code} have no {group}, which is taken as unknown: {values}. "
    "inputs.{group}_groups can give it."
)
UNKNOWN_GROUP = Text("“{value}” is not one of {choices}. Correct it, or leave it empty if it is unknown.")

# results.py
LATER_RESULTS = Text("these results are from a later tep-index. Upgrade, or use another folder.")

# rule_tests.py
NO_RULE_TESTS = Text("this folder holds no results of `tep mse`. Give the folder that it wrote.")
RULE_TESTS_CHANGED = Text(
    "this table of the rule tests is missing or was edited, or a model did not converge. Run `tep mse` again."
)
RULE_TESTS_TOO_OLD = Text(
    "these rule tests were made by a version that did not save the simulated index. Run `tep mse` again."
)

# predator.py
PREDATOR_GEAR_LACKING = Text("this year has an index but no gear. Name the gear in every year, or in none.")
PREDATOR_COLUMNS = Text(
    "the predator needs one column of biomass and one of catch, but these have values: {names}."
)
PREDATOR_CATCH_CONVERTED = Text(
    "The column {catch} was multiplied by {factor:g}, to be in the unit of {biomass}."
)
PREDATOR_UNITS = Text("the catch is larger than the biomass in most years. Give both in the same unit.")
