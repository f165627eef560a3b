"""The wording of faults and notes about file formats, in English. The French is in locale/fr.po."""

from tep_index.locale import Text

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
PROTECTED_WORKBOOK = Text("this is an old .xls or a protected workbook. Save it as .xlsx with no password.")
EMPTY_WORKBOOK = Text("the workbook is empty. Check that it was saved.")
UNPAIRED_QUOTES = Text("the quotation marks do not pair up. Mend them.")
DAMAGED_WORKBOOK = Text("this is not a readable workbook. Save it again as .xlsx.")
RAGGED_ROW = Text(
    "the row has {n} cells and the header {width}. Look for a lost or extra separator, "
    "such as a decimal comma."
)
COMMENT_LINE = Text("A comment line.")
