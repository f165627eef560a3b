"""The wording of values that are unlike the rest, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text

# judge.py
ONE_VALUE = Text("in {who}, the value is {ratio:,g} times {basis}.")
VALUES = Text("in {who}, the values are {ratio:,g} times {basis}.")
LIKELY_UNIT = Text("The unit may be {unit}.")
CORRECT_ONE = Text("Check its unit, and correct it.")
CORRECT_ALL = Text("Check their unit; correct them, or see read.units.")
THIS_TABLE = Text("this table")
SHARED = {
    "pass": Text("pass {value:.0f}"),
    "period": Text("period {value:.0f}"),
    "station": Text("station {value}"),
    "sample": Text("sample {value}"),
}

# The ratio that each slip causes, by the unit that the column should have.
CM, INCHES, METRES = Text("cm"), Text("inches"), Text("metres")
KG, POUNDS, GRAMS = Text("kg"), Text("pounds"), Text("grams")
FOR_MM = {CM: 0.1, INCHES: 1 / 25.4, METRES: 0.001}
FOR_G = {KG: 0.001, POUNDS: 1 / 453.6, Text("ounces"): 1 / 28.35, Text("mg"): 1000}
FOR_KG = {GRAMS: 1000, POUNDS: 2.205, Text("tonnes"): 0.001}
FOR_T = {KG: 1000, POUNDS: 2205, Text("thousands of tonnes"): 0.001}
FOR_M = {Text("feet"): 3.281, Text("fathoms"): 1 / 1.829, CM: 100, Text("km"): 0.001}
FOR_M3 = {Text("litres"): 1000, Text("cubic feet"): 35.31}
FOR_M2 = {Text("km²"): 1e-6, Text("hectares"): 1e-4}

# What a value is held against.
OTHER_CRUISES = Text("those of the other cruises")
OTHER_YEARS = Text("those of the other years")
NEAREST_YEARS = Text("the closest value of the neighbouring years")
FOR_THE_DURATION = Text("what is usual for the duration")
USUAL_IN_CRUISE = Text("what is usual in the cruise")
ANY_NET = Text("what a large plankton net can filter")
AT_THE_STATION = Text("what is usual at the station")
AIMED_AT = Text("the depth aimed at")
FOR_THE_OTHER_STAGES = Text("what the older eggs imply")
NEXT_RICHEST = Text("that of the next richest tow")
NEXT_LARGEST = Text("the next largest of its sample")
FOR_THE_AGE = Text("what is usual for the age")
FOR_THE_LENGTH = Text("what is usual for the length")
FOR_THE_WEIGHT = Text("what the weight implies")
FOR_THE_STAGE = Text("what is usual for the weight, stage and month")
AGED_FISH = Text("the length of the aged fish")
ANY_SEASON = Text("the nearest value that a spawning season can have")
CATCH_AT_AGE = Text("what the numbers and weights at age imply")
CATCH_WEIGHTS = Text("the catch weights")
NEXT_AGES = Text("those of the ages on either side")
FOR_THE_SPACING = Text("what the spacing of the cells implies")
FOR_THE_SIDES = Text("what the sides of the rectangles enclose")
OTHER_PLACES = Text("that of the usual place")

# Repeats.
COUNTS_COPIED = Text(
    "{count} tows of {year} have the same counts as in {other}. One cruise seems copied from the other."
)
FISH_COPIED = Text(
    "{count} fish of {year} have the same measures as those of {other}. One sample seems copied."
)
SAMPLE_OF = Text("sample {sample} of {year:.0f}")
YEAR_COPIED = Text("{year} has the same values as {other}. One seems copied from the other.")
SAME_STRATUM = Text("this row repeats {first}, so its landings would count twice. Keep one of the two.")
IS_A_TOTAL = Text(
    "{value:,g} t is the sum of {count} other rows of {year:.0f}, so it would count twice. Remove totals."
)

# fish.py and landings.py
MANY_ODD_FISH = Text(
    "in {year}, {share:.0%} of the fish have a weight that is far from what their length implies."
)
ODD_LENGTH = Text("This length is far outside those of the aged fish.")
ODD_LENGTHS = Plural(
    "{n:,} row of lengths ({years}) is far outside those of the aged fish, and was set aside.",
    "{n:,} rows of lengths ({years}) are far outside those of the aged fish, and were set aside.",
)
ODD_PEAK = Text("in {year:.0f}, the peak of the season is {days:.0f} days from that of the other years.")
OR_KEEP = Text("If it is right, keep it with a reason in `decisions.keep_values`, for the table “{table}”.")
HEAVY_FISH = Text(
    "fish of up to {kg:,.0f} kg are taken as they are given. Check that the weights are not in grams."
)
