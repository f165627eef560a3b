"""The wording of faults and notes about the columns of tables, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text, routine

# biochem.py
NO_EGGS_OF_TAXON = Text("it has no eggs of {taxon}. Check the export, or set read.taxon.")
OTHER_TAXON = Text("This row is not an egg stage or a larva of {taxon}.")
DROPPED_MISSION = Text("Mission dropped in the settings: {reason}")
NO_KEY = Text("the sample key is empty. Export it again.")
NO_TAXON = Text("the taxon is empty. Export it again.")
TAXON_TWICE = Text("sample {key} already has this taxon in row {row}. Keep one of the two.")
SAMPLE_DIFFERS = Text("this differs from row {row} of the same sample. Make them agree.")
OFF_GRID = Text("The station is not on the grid.")

# casts.py
CAST_UNUSABLE_AT = Text("Not used, because of row {row}: {why}")
CAST_UNUSABLE = Text("Not used: {why}")
PART_OF_LAYER = Text(
    "The profile covers only part of 0–{depth} m: {count} bins of 1 m, from {top} to {bottom} m."
)
DATE_IMPOSSIBLE = Text("The date of the cast, {date}, is impossible and is not used. Check the clock.")
TOWED = Text("The instrument was towed, so this is not a profile of one place.")
ONLY_UPCAST = Text("The file holds only an upcast, which samples water that the instrument has stirred.")
IMPOSSIBLE_SCANS = Plural(
    "{n:,} scan has an impossible value and was left out.",
    "{n:,} scans have impossible values and were left out.",
)
NO_CAST_IN_FOLDER = Text("this folder holds no .cnv or .ODF profile and no table of casts. Check the path.")
UNREADABLE = Text("cannot be read ({cause}). Check the path.")
NOT_A_CAST = Text("This file is neither a CTD profile nor a table of casts.")
NOT_AT_DEPTH = Text("The profile does not reach {depth:g} m; its temperature at {fallback:g} m is used.")
NO_VALUE_AT_DEPTH = Text("The profile has no good value around {depth:g} m.")
PROFILE_TOO_THIN = Text("Only {n} of the 1 m bins down to {depth} m have a good value.")

# laboratory.py
COUNTS_WITHOUT_TOW = Text("these counts match no tow in {sheet} on {keys}. Make the two sheets agree.")
SHEETS_DIFFER = Text("this differs from row {row} of {sheet}. Make the two sheets agree.")

# table.py
WHICH_FRAME = Text(
    'several of its data frames fit: {titles}. Say which, as in read.objects.{table} = ["{first}"].'
)
FORMULA_UNSAVED = Text("the formula has no saved value. Open the workbook in Excel and save it again.")
COLUMN_MISSING = Text("this column is missing. Add it. The header has: {header}")
COLUMN_MISSING_OR_RENAMED = Text(
    "this column is missing. Add it, or give your name for it in read.columns.{table}. "
    "The header has: {header}"
)
TWO_COLUMNS = Text(
    "“{first}” and “{second}” both give {name}. Remove or rename one, or choose in read.columns."
)
BIOCHEM_COLUMN_MISSING = Text("this column is missing. Export it from BioChem too.")
NO_OTHER_UNIT = Text("none, as this column has no other unit")
UNKNOWN_UNIT = Text("read.units.{table}.{column} is “{unit}”. Use one of: {choices}.")
NO_SUCH_COLUMN = Text("[read] names no column “{name}” of {table}. Use: {choices}.")
CELLS_HOLD_LISTS = Text("its cells hold lists. Give one value a cell.")
NOT_WHOLE = Text("“{cell}” is not a whole number. Correct it.")
NOT_A_NAME = Text(
    "“{cell}” is a date, not a name; the spreadsheet may have converted it. Format the "
    "column as text and retype it."
)
TWO_STATIONS = Text("the number {cell} could be station {names}. Store the station names as text.")
UNUSED_COLUMNS = routine(Text("These columns of {file} are not used: {names}."))
NAMED_COLUMN_ABSENT = routine(
    Text("{file} lacks the columns that these settings name, so they are not used for it: {settings}.")
)
UNUSED_SHEET = routine(Text("{file} does not have the columns of this table and was not read."))

# tows.py
YEAR_COLUMN_MISSING = Text("this column is missing. Add it, or a date column.")
NO_SUCH_DAY = Text("month {month_of_year:.0f} of {year:.0f} has no day {day_of_month:.0f}. Correct it.")
FALLBACK_TEMPERATURE = Plural(
    "{n:,} tow has no temperature at the usual depth, and takes its fallback.",
    "{n:,} tows have no temperature at the usual depth, and take their fallback.",
)
DROPPED_TOW = Text("Tow dropped in the settings: {reason}")
OTHER_NET = Text("The other net of this tow is used.")
REPEATED_TOW = Text("This station had already been towed in this pass, and its first tow is used.")

# fish.py
FISH_COLUMN_MISSING = Text(
    "this column is missing. Add it, or empty the setting fish.{setting}, which needs it."
)

# cells.py
UNIT_OVERRULED = Text("{file} gives {column} in “{unit}”, but the settings say “{setting}”, which is used.")
CONVERTED = Text("In {file}, {column} is given in “{unit}”, so its values were multiplied by {factor:g}.")
DFO_UNIT = routine(Text("{file} has DFO's layout, in m and kg, so {column} was multiplied by {factor:g}."))
UNIT_UNKNOWN_OR_SET = Text(
    "the unit “{unit}” cannot be used here. The known ones are: {choices}. Convert the column, or say "
    "which it is in read.units.{table}.{column}."
)
UNIT_IN_FILE_UNKNOWN = Text("the unit “{unit}” cannot be used here. Convert the column to one of: {choices}.")

# cells_of_survey.py
POLYGON_COVARIATES = Text("a polygon has no covariates. Give a table of cells, or empty spatial.covariates.")
CELLS_MADE = routine(Text("The polygon gave {count:,} cells, with {km2:,.0f} km² of sea."))
NO_CELLS = Text("it gives no cell at sea. Check the file; for a lake, set survey.remove_land = false.")
