"""The wording of the faults, notes and steps of the tables by age, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text, routine, urgent

# compute.py
STEP_MATURITY = Text("Fitting maturity and L50")
STEP_SMOOTHING = Text("Smoothing weight and fecundity")
STEP_LANDINGS = Text("Applying the age–length keys")
EXTRAPOLATED = Text(
    "The fish of {years} have not been aged, so the values of those years are extrapolated from other years."
)
NO_DATED_FISH = Text("no fish has a date. Check the file.")
BAD_SPAN = Text(
    "the years would go from {first} to {last}. Check the dates, or set biology.first_year and last_year."
)

# fecundity.py
FECUNDITY_OF_THE_GULF = Text(
    "The fecundities follow the line that was fitted to the Gulf's mackerel. For another stock, give your own egg "
    "counts, or set `biology.fecundity`."
)
COUNT_INCOMPLETE = Text("The female lacks a weight, a gonad weight, an age or a count of eggs.")
COUNT_EXTREME = Text("The female is too old, or her gonads are too heavy.")
FEW_COUNTS = Text(
    "The regression on egg counts needs {least} usable females, of three ages or more. Give more, or leave it out."
)
FECUNDITY = Text("fecundity")

# landings.py
CATCH_WEIGHT = Text("catch weight")
SMALL_SAMPLE = Text("The length sample has too few fish.")
NO_LANDINGS_NEAR = Text("No landings are given for its year or the adjacent ones.")
NO_STRATUM_SAMPLED = Text(
    "No year of the landings has enough length samples and aged fish. Check that the files cover the "
    "same years."
)
SAMPLE_NOT_NEEDED = Text("No stratum of the landings needs its sample.")
NOTHING_TO_SPREAD_LIKE = Text(
    "The landings have none of the years {years}. Add them, or remove the decision."
)
LANDINGS_SPREAD = routine(Text("The landings of {year} are spread over the strata as those of {years} are."))
YEARS_NOT_SAMPLED = Text(
    "The landings of {years} have too few samples, even in the adjacent years, so their ages are left empty."
)
YEARS_ALL_BORROWED = Text(
    "The landings at age of {years} are extrapolated: they rest on samples of the adjacent years, "
    "which misplaces strong year classes."
)

# maturity.py
NO_MATURITY = Text("No year has {least} staged fish of ages 1 and 2 in the months used.")
OGIVE_SEPARATES = Text(
    "In {years}, mature and immature fish do not overlap in age, so the year's maturity curve is a step."
)
FEW_YOUNG_FISH = Text("The maturity of {years} comes from other years, for lack of young fish.")
L50_OUTSIDE = Text(
    "The share of mature fish does not rise through one half within the lengths that were sampled."
)
NO_L50 = Text("The length at maturity (L50) is not estimated for the fish born in {years}. {why}")
L50_FEW_FISH = Text("The samples hold too few immature fish, or too few mature ones.")
L50_FEW_AGES = Text("The fish were sampled at too few ages.")
L50_SEPARATES = Text("The mature and the immature fish do not overlap in length.")

# smoother.py
AGES_NEVER_SAMPLED = Text("For {table}, no year has enough fish of ages {ages}.")
SMOOTHER_COLLAPSED = Text(
    "The smoother of {table} collapsed: it finds no change over the years, so every year has the same values."
)
SMOOTHER_FAILED = urgent(Text("The smoother of {table} did not converge: do not use that table."))

# update.py
OTHER_AGES = Text("its ages are not 1 to {plus}. Set biology.plus_age to match.")
TABLE_UPDATED = routine(Text("The table {table} has new values for {first}–{last}."))
NOTHING_NEW = Text(
    "The folder already has every year of these fish, so its tables are unchanged. --all-years replaces them."
)

# weight.py
STOCK_WEIGHT = Text("stock weight")

# remedies.py
NOT_MADE = urgent(Text("The table {table} was not made. {remedy}"))
GIVE_COLUMNS = Plural(
    "Give the fish a column {columns}, with values.", "Give the fish the columns {columns}, with values."
)
CHANGE_SETTINGS = Text("It can be made with these settings, if they suit your stock: {lines}.")
GIVE_FISH = {
    "maturity": Text("Give staged fish of two ages or more in one year."),
    "stock_weight_kg": Text("Give weighed fish of those ages, two or more in one year."),
    "fecundity": Text(
        "Give ripe females (sex F, at stage {stage}) of those ages, or set biology.ripe_stage."
    ),
}
GIVE_LANDED_AGES = Text("Give length samples and aged fish that hold those ages, or lower biology.plus_age.")
ALL_YEARS_IDLE = Text("There is no folder to update (--data), so --all-years changes nothing.")

# update.py
ADD_YEARS = Text("Add these years to the table.")
GIVE_LANDINGS = Text("Give the length samples and the landings of these years (--lengths, --landings).")
