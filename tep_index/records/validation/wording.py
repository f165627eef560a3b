"""The wording of values that cannot be used, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text, routine

# survey.py
DEP_MISSING = Text("the value is missing, and is never taken as zero. Fill it in, or remove the tow.")
VALUE_MISSING = Text("the value is missing. Fill it in.")
COUNT_MISSING = Text(
    "the value is missing, and is never taken as zero. Fill it in, or list the tow in decisions.drop_tows."
)
NOT_POSITIVE = Text("{value:g} must be above 0. Correct it.")
NEGATIVE = Text("{value:g} is negative. Correct it.")
OUT_OF_RANGE = Text("{value:g} is outside {low:g} to {high:g}. Correct it.")
BAD_FRACTION = Text("{value:g} is outside (0, 1]. Give the share sorted, such as 0.25 for a quarter.")
BAD_TEMPERATURE = Text(
    "{value:g} °C cannot give an incubation time; it must be above 0 and under 40. "
    "Correct it, or leave it empty."
)
STATION_OFF_GRID = Text(
    "station {value} is not on the grid. Correct the name, give another grid "
    '(--stations), or set read.off_grid = "set_aside".'
)
SECOND_TOW = Text(
    "station {value} already has a tow in this year and pass ({first}). Correct the "
    'station or the pass; or, if it was towed twice, set read.repeats to "first" or "mean".'
)
CRUISE_IN_FILE_TWICE = Text(
    "from here on, {count:,} stations of {year:.0f} come a second time. If the cruise was pasted twice, keep one copy. "
    'If it had two passes, give them a column pass; and if each station was towed twice, set read.repeats = "mean".'
)
VALUE_TWICE = Text("{value} is also in {first}. Keep one of the two.")
SAME_FISH = Text("this fish is also in {first}, so it would count twice. Give files that do not overlap.")
FISH_TWICE = Text("this fish repeats {first}, so it would count twice. Keep one of the two.")
DATE_IN_OTHER_YEAR = Text("the date is not in {year:.0f}. Correct one of the two.")
NOT_THE_SUM = Text("{value:g} is not stage 1 plus stage 5. Correct it, or leave it empty.")
SCAL_NOT_NEGATIVE = Text("{value:g} must be negative, as GSI falls through the season. Correct it.")
FILE_AND_ROW = Text("{file}, row {row}")

# yearly.py
NO_YEARS = Text("it has no year of data. Add some.")
UNKNOWN_STATUS = Text("“{value}” is not ok, uncertain, provisional or excluded. Correct it.")
INDEX_NOT_CONVERGED = Text("the model behind this value did not converge. Run `tep index` again.")

# catches.py
UNACCOUNTED_DIFFERS = Text("this is not the catch plus that of {name}. Make them agree, or write NA here.")
YEAR_LACKING_IN = Text("{name} has no value for {year:.0f}. Add it, or narrow the setting assessment.years.")
EXACT_CATCH = Text(
    "{file} gives one catch a year, with no upper bound, so the catch is taken as exactly known."
)
NO_UPPER_BOUND = Text(
    "the catch has no upper bound, and the unaccounted catch is never taken as zero. Add a second "
    "column, or ctUnaccounted.dat."
)

# hauls.py
SAME_TOW = Text(
    "this tow has the place and the catch of {first}, so it would count twice. Keep one of the two."
)
SAME_CELL = Text(
    "this cell is also in {first}, so its area would count twice. Keep one, or add a column year or "
    "period that tells them apart."
)
CELLS_REPEATED = Text("{file}: rows {rows} repeat the position of other cells. The same area counts once.")
YEARS_WITHOUT_CELLS = Text("there are tows of {years}, but no cells. Add them, or remove this column.")
COVARIATE_DIFFERS = Text(
    "it is about {cells:.4g} where the tows have {tows:.4g}. Give it the same sign and unit in both tables."
)
NOT_A_RECTANGLE = Text("the sides are not in order: west, east, south and north, in degrees. Correct them.")
RECTANGLES_OVERLAP = Text(
    "this rectangle overlaps that of row {other}, so some sea would count twice. Correct one of them."
)
OUTSIDE_RECTANGLES = Text("The tow is outside every rectangle.")
TOWS_OUTSIDE_RECTANGLES = Plural(
    "{n:,} tow ({years}) is outside every rectangle, and was set aside.",
    "{n:,} tows ({years}) are outside every rectangle, and were set aside.",
)
PERIODS_WITHOUT_CELLS = Text(
    "there are tows of period {periods}, but no cells. Add them, or remove this column."
)
CELLS_BY_PERIOD_ALONE = Text(
    "the cells have periods, but the tows do not. Give the tows a column period, or give --periods."
)

# periods.py
ENDS_BEFORE_START = Text("the period ends before it starts. Correct its dates.")
PERIODS_OVERLAP = Text(
    "period {period:.0f} starts before period {earlier:.0f} has ended. Correct their dates."
)
NO_SEASON = Text("{year} has no period 0, which gives the start and the end of the whole season. Add it.")
BEYOND_SEASON = Text("Period {period:.0f} of {year} reaches beyond the season. All its days are counted.")
SAME_DATES_EACH_YEAR = routine(
    Text("The periods have no column year, so their dates of {year} serve for every year.")
)
NO_PERIOD_OR_DATE = Text("the tow has neither a period nor a date. Give one of the two.")
OUTSIDE_PERIODS = Text("The tow is outside every period.")
TOWS_OUTSIDE_PERIODS = Plural(
    "{n:,} tow ({years}) is outside every period, and was set aside.",
    "{n:,} tows ({years}) are outside every period, and were set aside.",
)
ALL_SEA = Text("The rectangles have no share of sea (`sea_ratio`), so the whole area of each is counted.")
OVER_A_YEAR = Text(
    "period {period:.0f} would last {days:,.0f} days. Check the year of its start and of its end."
)
FAR_FROM_SEASON = Text(
    "period {period:.0f} is far outside its season, which goes from {first} to {last}. Check the years of both."
)
IN_OTHER_SEASON = Plural(
    "{n:,} tow of {own} belongs to the season of {season:.0f}, and is counted in that year.",
    "{n:,} tows of {own} belong to the season of {season:.0f}, and are counted in that year.",
)
NOT_THE_YEAR_PLANNED = Text(
    "this tow is of {value:.0f}, but the cruise being planned is that of {planned}. Give this year's sheet, or --year."
)
SAME_AS_EARLIER_CRUISE = Text(
    "its tows have the stations and the volumes of the cruise of {year:.0f}. Give this year's sheet."
)
