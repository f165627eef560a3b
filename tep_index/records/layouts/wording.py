"""The wording of faults and notes about the columns of tables, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text, routine, urgent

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

# long.py
LONG_COLUMN_MISSING = Text("this column is missing, and read.long.tows names it. Correct one of the two.")
NO_NAME_USED = Text(
    "no name of this long table is named in read.columns.tows. Say which are the eggs, as in "
    'eggs_stage1 = "{first}". The commonest names are: {names}.'
)
VALUE_WITHOUT_NAME = Text("this row has a value, but does not say of what. Fill it in.")
NAME_TWICE = Text(
    "this tow already has “{name}” in row {row}. Keep one of the two; or, if they are two tows, name the column that "
    "tells them apart in read.columns.tows.event."
)
TOW_DIFFERS = Text(
    "this differs from row {row}, which seems of the same tow. Make them agree; or, if they are two tows, name the "
    "column that tells them apart in read.columns.tows.event."
)
NAME_NOT_LISTED = Text(
    "this tow has no row of “{name}”. If the table lists no zeros, say so with `values_fill = 0` in read.long.tows; "
    "if a year was not counted so, list it in decisions.drop_years."
)
YEARS_WITHOUT_NAMES = urgent(
    Text("No tow of {years} in {file} has a row of the eggs. Check that they did not have another name then.")
)
OTHER_NAME = Text("This row is of a taxon or a stage that the settings do not name.")
OTHER_NAMES = routine(Text("These names of {file} are not used, the commonest first: {names}."))
ZEROS_FILLED = Plural(
    "Of the {total:,} tows of {file}, {n:,} has no row of “{name}”, and takes {fill:g}.",
    "Of the {total:,} tows of {file}, {n:,} have no row of “{name}”, and take {fill:g}.",
)

# matching.py and table.py
WHICH_FRAME = Text(
    'several of its data frames fit: {titles}. Say which, as in read.objects.{table} = ["{first}"].'
)
FORMULA_UNSAVED = Text("the formula has no saved value. Open the workbook in Excel and save it again.")
COLUMN_MISSING = Text("this column is missing. Add it.")
COLUMN_MISSING_OR_RENAMED = Text(
    "this column is missing. Add it, or give your name for it in read.columns.{table}."
)
HEADER_HAS = Text("The header has: {header}")
TRY_INIT = Text("The command “tep init DIR --from FILE” writes settings that propose which header is which.")
TWO_COLUMNS = Text(
    "“{first}” and “{second}” both give {name}. Remove or rename one, or choose in read.columns."
)
BIOCHEM_COLUMN_MISSING = Text("this column is missing. Export it from BioChem too.")
NO_OTHER_UNIT = Text("none, as this column has no other unit")
UNKNOWN_UNIT = Text("read.units.{table}.{column} is “{unit}”. Use one of: {choices}.")
NO_SUCH_COLUMN = Text("[read] names no column “{name}” of {table}. Use: {choices}.")
CELLS_HOLD_LISTS = Text("its cells hold lists. Give one value a cell.")
UNKNOWN_PASS = Text("“{cell}” is not the number of a pass. Correct it, or give its number in read.passes.")
NO_SUCH_DAY = Text("month {month_of_year:.0f} of {year:.0f} has no day {day_of_month:.0f}. Correct it.")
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
NO_TOW_IN_ROW = Text("This row has no catch, volume or depth, so it stands for a station that was missed.")
ROWS_WITHOUT_TOWS = Plural(
    "{n:,} row of {file} ({years}) has no catch, volume or depth, and is taken as a station that was missed.",
    "{n:,} rows of {file} ({years}) have no catch, volume or depth, and are taken as stations that were missed.",
)
RAISED_AND_DIVIDED = urgent(
    Text(
        "The settings say that the counts are raised, but {file} has a sorted fraction, “{header}”, by which "
        "they were divided. If they are raised already, remove or rename that column."
    )
)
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

# column_units.py
UNIT_OVERRULED = Text("{file} gives {column} in “{unit}”, but the settings say “{setting}”, which is used.")
CONVERTED = Text("In {file}, {column} is given in “{unit}”, so its values were multiplied by {factor:g}.")
DFO_UNIT = routine(Text("{file} has DFO's layout, in m and kg, so {column} was multiplied by {factor:g}."))
UNIT_NOT_UNDERSTOOD = Text("the unit “{unit}” cannot be used here. The known ones are: {choices}.")
UNIT_USED_BOTH_WAYS = Text(
    "“{unit}” is written both for values that were multiplied by that number, and for values that must be."
)
TWO_UNITS = Text("the file gives it two units, “{first}” and “{second}”.")
PERCENT_UNDER_ONE = Text("it is called a percentage, but no value is over 1, so it may hold shares.")
SAY_THE_UNIT = Text("{cause} Convert the column, or say which unit it has in read.units.{table}.{column}.")
CONVERT_THE_COLUMN = Text("{cause} Convert the column.")

# cells_of_survey.py
POLYGON_COVARIATES = Text("a polygon has no covariates. Give a table of cells, or empty spatial.covariates.")
CELLS_MADE = routine(Text("The polygon gave {count:,} cells, with {km2:,.0f} km² of sea."))
NO_CELLS = Text("it gives no cell at sea. Check the file; for a lake, set survey.remove_land = false.")
