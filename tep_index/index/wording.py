"""The wording of the index's faults, notes and steps, in English. The French is in locale/fr.po."""

from collections.abc import Mapping

from tep_index.locale import Plural, Text, routine, urgent

# season/gonads_and_stages.py
MODELS_DIFFER = Text(
    "The two ways of filling missed stations give TEPs over 2% apart in {years}. The index uses {model}."
)
OTHER_MODEL_FAILED = urgent(
    Text("The fit of {model} did not converge, so the two ways of filling gaps are not compared.")
)
ALL_STAGES = Text(
    "The index uses all egg stages and the larvae. The published one uses the young eggs alone."
)
CLASS_LACKING = {
    "older": Text("The older eggs were not counted in {years}; the index uses the classes that were."),
    "larvae": Text("The larvae were not counted in {years}; the index uses the classes that were."),
}
NO_LARVAE = Text("Every tow of {years} has 0 larvae, so the larvae are taken as not counted.")
SURVIVAL_OF_GULF = Text(
    "With so few years, the survival of older eggs and larvae is taken from the Gulf's mackerel."
)
ALL_STAGES_NEED_STATIONS = Text(
    'index.stages = "all" is for one cruise a year at fixed stations. Set it to "young".'
)
MORTALITY_RUN = Text("egg mortality")
NO_MORTALITY = Text("too few years have counts of stages 2 to 4 to estimate it.")
STEP_INTERVALS = Text("Computing intervals and indicators")
NARROW_BOOTSTRAP = urgent(
    Text(
        "The curves' error comes from the published residual bootstrap, whose intervals are "
        "too narrow; {n} of its refits did not converge."
    )
)

# diagnostics/holdout.py
STEP_HIDING = Text("Hiding stations")
NONE_HIDDEN = Text(
    "No stations were hidden: that needs a year lacking at most one station, and over {n} stations with eggs."
)
HIDING_NOT_CONVERGED = Text("The spatial model did not converge in draw {n} of hidden stations.")

# diagnostics/season.py
TRUNCATION_NOT_CONVERGED = Text("Without its early fish, the curve of {year} did not converge.")

# diagnostics/sensitivity.py
SCENARIOS = {
    "volume": Text("Low volumes filled"),
    "depth": Text("Unusual depths filled"),
    "incubation": Text("The other incubation equation"),
    "predicted_grid": Text("Model values at every station"),
    "second_pass": Text("Second pass"),
    "station_dates": Text("Each tow's own date"),
    "females": Text("Females only"),
    "egg_mortality": Text("Egg mortality of {rate:g} per day"),
}
STEP_SCENARIO = Text("Sensitivity run: {name}")
SCENARIO_IDLE = Text(
    "{settings} cannot change TEP once the files are read. Remove it, and make a separate run."
)
SCENARIO_SKIPPED = Text("The run “{name}” was not made: {why}")
NO_SECOND_PASS = Text("no year has a full second pass.")
NO_FITTED_CURVE = Text("no curve is fitted to fish.")
SCENARIO_NOT_CONVERGED = urgent(Text("A model of the run “{name}” did not converge."))

# season/curves.py
NO_ROWS = Text("there are no rows")
NO_FISH_SELECTED = Text("no fish passes the selection ({removed}). Check the units and the [fish] settings.")
NO_FISH_OR_CURVES = Text("the spawning season needs fish (--fish) or known curves (--curves). Give either.")
NO_GSI_FIT = Text(
    "no curve can be fitted: that needs fish from at least four different days, with a "
    "fall in GSI. Give more fish, or known curves (--curves)."
)
FEW_CURVES = Text(
    "Fewer than {n} years have curves, so a provisional year's interval uses the setting uncertainty.year_sd."
)
CURVES_SUPPLIED = Text(
    "The curves of {years} were supplied and are taken as exact: those intervals leave out the curve's error."
)
FISH_NOT_FITTED = routine(Text("Every survey year has a supplied curve, so no curve is fitted to the fish."))
NO_SAMPLES = routine(Text("The fish have no sample numbers, so those of one day count as one sample."))

# tows.py
CASTS_LOST = Plural(
    "{n} cast is unusable or matches no tow; see set_aside.csv.",
    "{n} casts are unusable or match no tow; see set_aside.csv.",
)
NO_DATES = Text("no tow of {year} has a date. Add the dates, or give the day in decisions.median_days.")
OTHER_PASS = Text("The index uses one pass a year, and this tow is of another.")
LOW_VOLUME_FILLED = Text("The tow's volume is low, so the model's value takes its place.")
ODD_DEPTH_FILLED = Text("The tow's depth is unusual, so the model's value takes its place.")
NO_TEMPERATURE = Text(
    "there is no temperature, no cast in reach, and no tow with either in stratum {stratum} in {year} and this pass. "
    "Fill it in, add the casts (--ctd), or list the year in decisions.drop_years."
)
NO_FIRST_PASS = urgent(Text("{year} has tows but none of pass 1, so it has no index."))
UNDATED_TOWS = Plural(
    "{n} tow of {year} has no date; the year's median day comes from the others.",
    "{n} tows of {year} have no date; the year's median day comes from the others.",
)
CASTS_WITHOUT_POSITION = Plural(
    "{n} cast has no position and was matched by station name or time; see casts.csv.",
    "{n} casts have no position and were matched by station name or time; see casts.csv.",
)

IDLE_SETTINGS = Plural(
    "The setting {names} is for another kind of survey, and is not used.",
    "The settings {names} are for another kind of survey, and are not used.",
)
NO_TOW_LEFT = Text("no tow of pass 1 is left to use. Check the pass column and the decisions.")

# checks/models.py: each check of a model, when it passes and when it fails.
MODEL_CHECKS = {
    ("spatial", "converged"): (
        Text("The spatial model converged."),
        Text("The spatial model did not converge: do not trust the filled stations."),
    ),
    ("spatial", "positive_tows"): (
        Text("{value:.0f} tows with eggs inform the spatial model."),
        Text("Only {value:.0f} tows have eggs: filled values and intervals rest mostly on the priors."),
    ),
    ("spatial", "range"): (
        Text("The spatial range ({value:.0f} km) exceeds the spacing of the stations."),
        Text(
            "The spatial range ({value:.0f} km) is under the spacing of the stations: neighbours "
            "say little about a missed station."
        ),
    ),
    ("tows", "fitted_at_tows"): (
        Text("In {cruise}, at the tows, the surface adds up to {value:.2f} times what they caught."),
        Text(
            "In {cruise}, at the tows, the surface adds up to {value:.2f} times what they caught. It does not fit them."
        ),
    ),
    ("tows", "plain_total"): (
        Text(
            "In {cruise}, the total is {value:.2f} times the plain one, in which each tow stands for the area "
            "nearest to it."
        ),
        Text(
            "In {cruise}, the total is {value:.2f} times the plain one, in which each tow stands for the area "
            "nearest to it. It rests more on the model than on the tows."
        ),
    ),
    ("tows", "richest_tows"): (
        Text("In {cruise}, the five richest tows hold {value:.0%} of the eggs."),
        Text(
            "In {cruise}, the five richest tows hold {value:.0%} of the eggs, so the total rests on very few."
        ),
    ),
    ("gsi", "converged"): (
        Text("The GSI model converged."),
        Text("The GSI model did not converge: do not trust the spawning curves."),
    ),
    ("gsi", "curves"): (
        Text("Every year's GSI curve falls through the season."),
        Text("The GSI curve does not describe a spawning season in {years}."),
    ),
    ("gsi", "years"): (
        Text("{value:.0f} years of fish inform the spread between years."),
        Plural(
            "The fish are from only {n:.0f} year, so the spread between years is poorly known.",
            "The fish are from only {n:.0f} years, so the spread between years is poorly known.",
        ),
    ),
}


FISH_RULES = {
    "first_year": Text("The fish was caught before the first year that is used."),
    "division": Text("The fish is from a division that is not used."),
    "maturity_stage": Text("The fish's maturity stage is unknown, or is not one that is used."),
    "sex": Text("The fish's sex is unknown, or is not one that is used."),
    "not_measured": Text("The fish lacks a length, a weight or a gonad weight."),
    "length": Text("The fish is too short."),
    "weight": Text("The fish is too light, or lighter than its gonads."),
    "gsi": Text("The fish's GSI is too high."),
    "late_gsi": Text("The fish's GSI is too high for so late in the year."),
    "weight_for_age": Text("The fish's weight is extreme for its age."),
}

# The steps, and the refusals of the two fits.
STEP_CURVES = Text("Fitting the spawning curves")
STEP_SPATIAL = Text("Fitting the spatial model")
NO_EGGS_ON_DAY = Text(
    "the spawning curve gives no eggs on the survey day of {years}. Check dates and curves."
)
BAD_CRS = Text(
    "survey.crs: {crs} is not a known projected system that covers the stations. Correct "
    "it, or leave it unset."
)
NO_SPATIAL_FIT = Text("the spatial model cannot be fitted: no tow has a value above zero. Check the counts.")

# diagnostics/diagnose.py
STEP_TRUNCATING = Text("Refitting each year without its early fish")

# production/over_surface.py, production/over_rectangles.py and the seasons of such surveys
STEP_CELLS = Text("Predicting the cells")
CELLS_ELSEWHERE = Text(
    "every cell is far from all the tows. Check the signs of the longitudes and the unit of area_m2, "
    "or set spatial.far_km."
)
MEAN_TEMPERATURE = Plural(
    "{n} tow has no temperature and no cast, and takes the mean of its year.",
    "{n} tows have no temperature and no cast, and take the mean of their year.",
)
MODEL_NAMES = {
    "hurdle_gamma": Text("the published model"),
    "calibrated": Text("the calibrated surface"),
    "rectangles": Text("the rectangles"),
}
NO_RECTANGLES = Text(
    'spatial.model = "rectangles" needs --cells with the columns west, east, south and north.'
)
NO_REPEATS = Text(
    "No rectangle has two tows with eggs in one period, so the working group's CV cannot be computed."
)
GONADS_NOT_NEEDED = routine(
    Text("The periods trace the season, so the fish and curves are not used for the index.")
)
FECUNDITY_EXACT = Text(
    "The interval of the biomass takes the fecundity as exact; `spawners.eggs_per_g_cv` gives its CV."
)
TOO_FEW_PLACES = Text("a surface needs tows at two places or more, and a cruise of {year} has one. Add tows.")
LATER_PASSES = Plural(
    "{n:,} tow of a later pass ({years}) is not used. To use both passes, rename the column pass to period.",
    "{n:,} tows of a later pass ({years}) are not used. To use both passes, rename the column pass to period.",
)
AREA_OF_CELLS = routine(Text("The area is that of the cells; survey.area_m2 is not used."))
NO_TEP = Text(
    "There is no TEP, only daily production: TEP needs the dates of the periods (`--periods`), fish "
    "(`--fish`) or spawning curves (`--curves`)."
)

# season/departure.py
DEPARTURE_SET = Text("as set")
DEPARTURE_OF_GULF = Text("the Gulf's, which rests on only seven years")
DEPARTURE_FITTED = Plural(
    "from {n} year with two passes, drawn towards the Gulf's",
    "from {n} years with two passes, drawn towards the Gulf's",
)
DEPARTURE = routine(
    Text("The intervals allow for a season's departure from its curve, with a log sd of {sd:.2f} ({source}).")
)
PASSES_NOT_COMPARED = Text("The two passes cannot be compared: {why}")

# judge.py
SIZE = Text("That could move the result by {effect:+,.0f}%.")
SIZE_TINY = Text("That could move the result by under 1%.")
SIZE_UNKNOWN = Text("How far that could move the result is not known.")
EARLIER_YEARS = Plural("An earlier year is in doubt: {years}.", "Earlier years are in doubt: {years}.")
YEAR_AND_FLAG = Text("{year} ({flag})")
YEAR_FLAG_AND_SIZE = Text("{year} ({flag}, {effect:+,.0f}%)")
CORRECT_OR_KEEP = Text("Correct each doubtful value, or keep it with a reason in `decisions.keep_values`.")

# The flags, in the order in which a year lists them.


def cruise_name(row: Mapping[str, float]) -> Text:
    """Of a row that has a year, and perhaps a period."""
    if "period" in row:
        return Text("period {period:.0f} of {year:.0f}").format(period=row["period"], year=row["year"])
    return Text("{year:.0f}").format(year=row["year"])


# tows.py: a year at a glance.
PER_M2, PER_M2_A_DAY = Text("eggs/m²"), Text("eggs/m²/day")
ALL_EMPTY = Plural(
    "In {year}, the {n} tow caught no egg.", "In {year}, none of the {n:,} tows caught an egg."
)
DENSITIES = Text(
    "In {year}, {count:,} of the {total:,} tows caught young eggs: typically {typical:,.10g} {unit} (the median), and "
    "{richest:,.10g} in the richest."
)
ONE_TEMPERATURE = Text("The water was at {coldest:.0f} °C, and incubation follows {equation}.")
TEMPERATURES = Text("The water was at {coldest:.0f} to {warmest:.0f} °C, and incubation follows {equation}.")
