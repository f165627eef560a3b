"""The wording of the faults, notes and steps of the advice, in English. The French is in locale/fr.po."""

from tep_index.locale import Text

# advise.py
STEP_PROJECTING = Text("Projecting")
NEVER_REBUILT = Text("{name}, {scenario}: the stock is not rebuilt within {n} years.")
RIVAL_TIMES = Text(
    "Other optima of the stock model fit almost as well; their rebuilding times are under {names}."
)
CATCHES_OF_2025 = Text(
    "The missing Canadian and US catches are the defaults, set for the 2025 advice; see "
    "[advice] in the settings."
)

# limit_methods.py
FEW_PAIRS = Text("Too few years have both a biomass and its recruits.")
NO_CEILING = Text("Recruits do not level off as biomass rises, so there is no maximum.")
NO_FALL = Text("Recruits do not fall at low biomass, so the curve has no rising part.")
ON_CURVE = Text("Where the curve fitted to {n} years gives {fraction:.0%} of its maximum.")
BEYOND_THE_DATA = Text("{basis} That maximum or this point lies outside the values seen.")

# limits.py
ZEROS_LEFT_OUT = Text("The two curves leave out {years}, as a zero has no logarithm.")

# mse.py
RULE_NAME_TAKEN = Text("the settings already have a rule named {name}. Give yours another name.")
STEP_TESTING_RULES = Text("Testing the rules under {name}")
INDEX_LEVELS_CROSSED = Text(
    "the index of mse.low_index_years is not under that of high_index_years. Correct them."
)
INDEX_LEVEL_EMPTY = Text("no year of mse.{setting} has an index. Name years that do.")
TAC_IMPOSSIBLE = Text("its TAC for {year} is negative or not a number. Return 0 or more.")
RULE = Text("rule {name}")
TAC_SHAPE = Text("it must return one number, or one for each run.")
INDEX_LEVEL_GAPS = Text(
    "mse.{setting} names years without an index ({years}); the level comes from the others."
)
CATCHES_OF_2018 = Text(
    "The last TAC and the missing Canadian catch are the defaults, set for 2018, but the "
    "data end in {year}; see [mse] in the settings."
)
PYTHON_RULES = Text("Rules given as Python functions, which the settings do not record: {names}.")

# operating.py
MODEL_ENDS_EARLY = Text("it must end in {year}, as the assessment does.")
RECENT_AFTER_LAST = Text("projection.recent_since is after the last year, {year}. Lower it.")
MODEL_NOT_CONVERGED = Text(
    "The stock model did not converge for operating model {name}, so it cannot be "
    "projected. Run `tep assess` with its settings to see why, or remove it."
)
STEP_OF_MODEL = Text("{name}: {step}")
UNUSUAL_BIOLOGY = Text(
    "Future weights and maturity are drawn from the last {n} years, and {year} is unlike "
    "them: they make its fish {ssb:+.0%} in SSB and {catch:+.0%} in catch weight. "
    "{setting} = 1 shows the case in which {year} lasts."
)
OPERATING_MODEL = Text("operating model {name}")
