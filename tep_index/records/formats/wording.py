"""The wording of faults and notes about file formats, in English. The French is in locale/fr.po."""

from tep_index.locale import Text, routine

# dates.py
NOT_A_DATE = Text("“{cell}” is not a date, or not in the order of the others. Write it as 2019-06-15.")
AMBIGUOUS_DATE = Text(
    '“{cell}” can be read as two different dates. Set read.date_order to "dmy", "mdy" or "ymd".'
)
NOT_A_TIME = Text("“{cell}” is not a time of day. Write it as 14:05.")

# numbers.py
NOT_A_NUMBER = Text("“{cell}” is not a number. Correct it, or leave the cell empty if the value is unknown.")
AMBIGUOUS_NUMBER = Text('“{cell}” could have a decimal or a thousands mark. Set read.decimal to "." or ",".')

# sheets.py
NO_SUCH_OBJECT = Text("read.objects names {chosen}, but this file holds {titles}. Correct it.")
PROTECTED_WORKBOOK = Text("this workbook is damaged or protected. Save it as .xlsx with no password.")
EMPTY_WORKBOOK = Text("the file is empty. Check that it was saved.")
UNPAIRED_QUOTES = Text("the quotation marks do not pair up. Mend them.")
DAMAGED_WORKBOOK = Text("this is not a readable workbook. Save it again as .xlsx.")
RAGGED_ROW = Text(
    "the row has {n} cells and the header {width}. Look for a lost or extra separator, "
    "such as a decimal comma."
)
COMMENT_LINE = Text("This line is a comment.")

# ctd/cast_file.py
HEADER_UNENDED = Text("the line {marker} that ends the header is missing. Copy the file again.")
LAST_LINE_CUT = Text("the last line is cut in the middle. Copy the file again.")

# ctd/facts.py
POSITION_UNREADABLE = Text("The position “{text}” cannot be read, and is not used.")
NO_HEMISPHERE = Text("The longitude “{text}” is marked neither W nor E, so the position is not used.")
SOURCES_DISAGREE = Text(
    "The header disagrees with itself: {used} from {source} is used, not {other} from {other_source}."
)

# ctd/odf.py
OTHER_DATA_TYPE = Text("its DATA_TYPE is {kind}, which is no cast.")

# ctd/scans.py
SCAN_WIDTH = Text("the scan has {count} values and the header {width}. Copy or convert the cast again.")
SCAN_NOT_A_NUMBER = Text("“{word}” is not a number. Convert the cast again.")
FEWER_SCANS = Text(
    "The file has {count:,} scans and its header says {declared:,.0f}: it was trimmed or cut short."
)
NO_DEPTH_OR_TEMPERATURE = Text(
    "it lacks a water temperature, or a depth or pressure in a known unit. Convert the cast with both."
)

# ctd/seabird.py
NAMES_OUT_OF_ORDER = Text(
    "the “# name” lines of its header are not numbered in order. Convert the cast again."
)
SCANS_BINARY = Text("its scans are binary. Convert the cast to ASCII.")

# ctd/seabird_header.py
TYPED_DATE_UNREADABLE = Text(
    "The typed date “{text}” is unreadable or can be read two ways, and is not used; see read.date_order."
)
UPLOAD_TIME = Text("The only time in the header is that of the upload, which may be later than the cast.")

# r/classes.py
R_CLASS_UNKNOWN = Text(
    "its R class, {name}, is not known here. Convert it to numbers, text or dates, and save it again."
)
R_NO_TIME_ZONE = Text("its date-times have no time zone, so their day is uncertain. Set read.timezone.")
R_TIME_ZONE_UNKNOWN = Text("the time zone “{zone}” is not known. Use a name such as America/Toronto.")

# r/frames.py
R_UNREADABLE = Text(
    "this R file is damaged, or holds something that cannot be read. Save the data frame alone, with saveRDS."
)
R_NO_FRAME = Text("this R file holds no data frame. Save one with saveRDS.")

# sheet.py
ROW_OF_UNITS = Text("This row gives the units, which were applied.")

# workbooks.py
HIDDEN_SHEET = Text("{file} is a hidden sheet and was set aside. Unhide it to have it read.")
IN_HIDDEN_SHEET = Text("This row is in a hidden sheet.")

# ices.py
ICES_YEARS = Text("the first and the last year should be here. Mend the header.")
ICES_AGES = Text("the first and the last age should be here. Mend the header.")
ICES_REMARKS = routine(Text("Some lines of {file} hold only text, and were left out ({rows})."))
ICES_ROW_COUNT = Text("the header says {first} to {last}, but {count} rows follow. Mend one or the other.")
ICES_VALUE_COUNT = Text("{needed} values are needed, not {count}. Write NA for a gap.")
ICES_EXTRA_COLUMNS = routine(
    Text("Only the first {count} values of each row of {file} are used, and the rest were left out.")
)
ICES_FORMAT = Text("the fifth line should give the format: 1, 2, 3 or 5. Mend the header.")
WHICH_FLEET = Text("it is not clear which of its fleets is an egg index: {names}. Name it in read.fleet.")
FLEET_BY_AGE = Text("the fleet {name} is by age. An egg index has an effort and one value in each row.")
FLEET_SET_ASIDE = Text(
    "The index of {file} is taken from the fleet {used}, and the fleet {name} is set aside. To choose "
    "another, set read.fleet."
)
OTHER_FLEET = Text("This row belongs to another fleet.")
ICES_EFFORT = Text("the effort, in the first column, must be above 0. Write 1.")

# polygons.py
NOT_A_MAP = Text("this is not a readable GeoPackage, shapefile or GeoJSON file. Export it again.")
SEVERAL_LAYERS = Text("it has several layers: {names}. Save the survey's outline alone.")
NOT_POLYGONS = Text("it must hold polygons and nothing else. Give cells as a table instead.")
NO_PROJECTION = Text(
    "its coordinates are not degrees, and it does not state their projection. Export it again with one."
)
