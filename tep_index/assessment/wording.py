"""The wording of the assessment's faults, notes and steps, in English. The French is in locale/fr.po."""

from tep_index.locale import Text, routine, urgent

# inputs.py
TIMING_DIFFERS = urgent(
    Text(
        "The timing of the survey in {file}, {begins:g} to {ends:g} of the year, is not followed. The model "
        "sets the index against the stock at spawning ({time:.2f} of the year); see assessment.spawning_time."
    )
)
SHIPPED_INPUTS = routine(
    Text("The inputs are those of DFO's 2025 mackerel assessment (data to 2024), as shipped.")
)
GULF_SETTINGS = routine(
    Text("The shipped Gulf settings apply, with their decisions about particular years and tows.")
)
DEFAULT_SETTINGS = routine(
    Text(
        "No settings were given: those of the 2025 assessment apply, without its decisions "
        "about particular years."
    )
)
INDEX_YEARS_LEFT_OUT = routine(Text("The index of {years} is left out."))
INDEX_YEARS_OUTSIDE = routine(Text("The index of {years} is outside the years assessed and is not used."))
INDEX_PROVISIONAL = Text("The index of {years} is provisional, and is used.")
INDEX_WITHOUT_CV = Text("The index of {years} has no CV of its own and takes the median CV.")
M_FROM_FILE = routine(Text("Natural mortality comes from {file}."))
M_REPLACED = routine(Text("The setting assessment.natural_mortality takes the place of {file}."))
CLOSURE = Text(
    "The catch of {years} is 0, which has no logarithm. The model takes it as anything up to {most_t:,.0f} t."
)
ALL_STAGES_NEED_AN_INDEX = Text(
    "The index is that of the data folder. For all egg stages, give a tep.csv with `--index`."
)
BIOMASS_INDEX = Text(
    "There are no fecundities, so {file} is taken as an index of spawning biomass, in any unit. If it counts "
    "eggs, add them."
)
CATCH_FROM_NUMBERS = Text(
    "No file gives the total catch, so it is numbers × weights at age, and is taken as exact."
)
AGE_0_LEFT_OUT = Text(
    "The recruitment curve gives fish of age 1, so age 0 and its catch are left out. To keep them, set "
    'assessment.recruitment = "mean".'
)
NO_CURVE = Text(
    "The first age is {age}, so recruits vary around their mean, with no curve from the spawning biomass."
)
SHARES_FROM_FILES = routine(
    Text(
        "As the folder has it, {m:.0%} of the natural mortality and {f:.0%} of the fishing come before spawning, "
        "on average. The biomass at that time is the one that is called the June SSB."
    )
)
SHARE_NOT_FOLLOWED = routine(
    Text(
        "The share of {given:.2f} in {file} is not used. The model takes {used:.2f}, from "
        "assessment.spawning_time and assessment.spawning_survival."
    )
)
INDEX_EXCLUDED = Text("This year of the index is left out.")

# inherited.py
INHERITED = Text(
    "These settings have the values that were chosen for the Gulf's mackerel, and this is another stock. Check "
    "that they suit it: {settings}."
)
INHERITED_M = urgent(
    Text(
        "No natural mortality was given, so that of the Gulf's mackerel is used ({m:g} a year). Set this stock's "
        "own in `assessment.natural_mortality`."
    )
)

# refits.py
RUN_WITHOUT_YEARS = Text("without the index of {years}")
STEP_REFITS = Text("Making the refits")
RUN_PEEL = Text("peel {n}")
RUN_JITTER = Text("jittered start {n}")
RUN_M = Text("M = {m:g}")
REFIT_NOT_CONVERGED = urgent(Text("The model did not converge in this refit: {run}."))
REFIT_IMPOSSIBLE = Text("{run} could not be fitted: {why}")

# reference.py
SPR_UNREACHABLE = Text(
    "no fishing mortality brings the SSB per recruit down to the share {spr}. Raise reference.spr."
)

# parameters.py
GROUPS_MISS_AGES = Text("assessment.{setting} must name each age from {first} to {last} once. Correct it.")
BLOCK_OVERLAPS = Text(
    "block {number} of assessment.selectivity_blocks overlaps another, or holds no year assessed. Correct it."
)
FLAT_AGE_OUTSIDE = Text("assessment.flat_from_age must be from {first} to {last}. Correct it.")

# stock.py
NO_CATCH_AT_ALL = Text(
    "the catch is 0 in every year. Correct it, or assessment.canada_lower_factor and us_share."
)
INDEX_IS_ZERO = Text("an index of 0 has no logarithm. Add {year} to assessment.drop_index_years.")
NO_CATCH_AT_ANY_AGE = Text(
    "no fish is caught at any age in {year}. Leave the ages empty if the year was not sampled."
)
BOUNDS_CROSSED = Text(
    "the catch bounds of {year}, {lower:,.0f} and {upper:,.0f} t, are crossed. Correct "
    "the row, or assessment.canada_lower_factor and us_share."
)
NO_SUCH_INDEX_YEAR = Text("assessment.drop_index_years names {year}, which the index lacks. Correct it.")
TOO_FEW_INDEX_YEARS = Text(
    "the model needs an index in at least {least} of the years assessed. Add more years of the index."
)
INDEX_CV_MISSING = Text("assessment.use_index_cv needs a column tep_cv. Give a tep.csv with --index.")
ZERO_AT_EVERY_AGE = Text("{name} is 0 at every age in {year}. Check the weights, maturity and fecundity.")
NO_CATCH_TO_WEIGH = Text(
    "{year} has no catch at age, and no file gives its total catch. Add either, or narrow assessment.years."
)
LAST_YEARS_DIFFER = Text(
    "this table goes to {own}, but {source} ends in {last}. Give both the same years, or set assessment.years."
)
TOO_FEW_AGES = Text("assessment.ages must span {least} or more of the data's ages. Correct it.")
CURVE_NEEDS_AGE_1 = Text(
    'a recruitment curve needs a first age of 1. Set assessment.ages, or assessment.recruitment = "mean".'
)
TOO_FEW_YEARS = Text(
    "the model needs at least {least} years of data, and there are only {count}. Add more years."
)
AGES_DIFFER = Text(
    "this table has the ages {ages}, but {source} goes from {first} to {last}. Give both the same ages."
)
YEARS_LACKING = Text(
    "this table has no row for {years}. Add those years, or narrow the setting assessment.years."
)

# fitting/fit.py
NO_SUCH_OPTIMUM = Text(
    "assessment.optimum is {number}, but the optima found go from 0 to {last}. Lower it, or raise "
    "assessment.search_starts."
)
STEP_FITTING = Text("Fitting the stock model")
NO_FIT = Text(
    "The stock model did not converge: no numbers at age fit these data. Check the "
    "tables' units, or use fewer variance groups and selectivity blocks."
)

# fitting/optimise.py
STEP_SEARCHING = Text("Searching for a better optimum")
ZONES = {"critical": Text("critical"), "cautious": Text("cautious"), "healthy": Text("healthy")}

# checks.py
CONVERGED = Text("The stock model converged.")
NOT_CONVERGED = Text("The stock model did not converge (largest gradient {g:.2g}): do not use these results.")
DETERMINED = Text("The data determine every parameter.")
SOME_UNDETERMINED = Text("The data hardly determine some parameters.")
UNDETERMINED = Text("The data hardly determine these parameters: {names}.")
EP_IS_SMOOTH = Text(
    "Expectation propagation gives a smooth likelihood, so no search for other optima is needed."
)
NO_SEARCH = Text("No search for other optima was made.")
ONE_RIVAL = Text("One other fit of the model is almost as good. Its last SSB differs by {low:+.0%}.")
RIVALS = Text(
    "{n} other fits of the model are almost as good. Their last SSB differs by {low:+.0%} to {high:+.0%}."
)
NO_RIVAL = Text("The search found no other optimum close to the best.")
METHODS_NOT_COMPARED = Text("The two methods cannot be compared, because one of them did not converge.")
BOTH_METHODS = Text(
    "the SSB of {year} is {laplace_t:~} t ({laplace_zone} zone) by Laplace's method, as published, "
    "and {ep_t:~} t ({change:+.0%}, {ep_zone} zone) by expectation propagation"
)
METHODS_AGREE = Text("The two methods agree: {both}.")
METHODS_DIFFER = Text(
    "The two methods differ: {both}. The second solves the same model more exactly; that does not show "
    "that the model is right."
)

# scenarios.py
BASE_NAME_TAKEN = Text("this name is that of the main fit. Give another.")
SCENARIOS_UNSUITED = Text(
    "These published sensitivity runs do not suit your data, and were left out: {names}."
)
RUNS_DISAGREE = Text(
    "The two methods disagree about the effect of these sensitivity runs: {names}. A refit by Laplace's method can "
    "leap to another optimum, so expectation propagation is the better guide to the size of an effect."
)
RUN_MISSED = Text("missed eggs, run {n}")
STEP_MISSED = Text("Refitting with eggs missed outside the survey")

# assess.py
METHODS = {"laplace": Text("Laplace, as published"), "ep": Text("expectation propagation")}
OTHER_OPTIMUM = Text(
    "Results come from optimum {number}, whose −ln L is {gap:.2f} above the best. Refits use their own "
    "best optimum."
)
TABLE_SWAPPED = Text("As the settings ask, {file} takes the place of the table `{name}`.")
