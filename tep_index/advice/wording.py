"""The wording of the faults, notes and steps of the advice, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text, routine, urgent

# advise.py
STEP_REBUILDING = Text("Projecting the rebuilding")
FIT_NOT_COMPARED = Text("The chances cannot be compared under {name}: {why}")
IT_DID_NOT_CONVERGE = Text("it did not converge.")
CHANCES_MOVE = urgent(
    Text(
        "The other fits of the model move the chances of the decision table by {low:+.0f} to {high:+.0f} points. "
        "The error of the simulation is at most {se:.1f} points."
    )
)
STEP_PROJECTING = Text("Projecting")
IF_RECENT = Text("If recruitment stays as it has been since {year}")
UNDER_MODEL = Text("Under the assumption “{name}”")
NEVER_REBUILT = urgent(Text("{condition}, the stock does not rebuild in {n} years, even with no catch."))
NOT_REBUILT_WITH_US = urgent(
    Text("{condition}, the stock does not rebuild in {n} years while the US catch goes on.")
)
RIVAL_TIMES = routine(
    Text("Other fits of the stock model are almost as good, and have rebuilding times of their own.")
)

TACS_SCALED = Text(
    "The default TACs do not suit a stock of this size, so the table goes from 0 to {most_t:,.0f} t instead. To "
    "choose your own, set advice.tacs_t."
)

# assumptions.py
CATCHES_OF_ANOTHER_YEAR = Text(
    "These results may be far out, because the catches that they assume outside the TAC were set for data that end "
    "in {made_for}, and these data end in {year}."
)
CATCHES_OF_ANOTHER_STOCK = Text(
    "These results may be far out, because the catches that they assume outside the TAC were set for Canada's "
    "mackerel, and this is another stock."
)
PASTE_THESE = Text(
    "Paste these lines under `[{section}]` in your settings file, and put in your own values: {lines}."
)

# update.py
NO_SURVEY = Text(
    "There is no index for {years}. A TAC stays as it was when no survey has come in since it was set."
)
PYTHON_RULES_NOT_APPLIED = Text("These rules were Python functions, so they cannot be applied here: {names}.")
UPDATE_EXCLUDED = routine(Text("The index of {years} is excluded, here or in the rule tests."))
UPDATE_EXCLUDED_ROW = Text("This year of the index is excluded.")
UPDATE_ZERO = Text("the index of {year} is 0, which no rule can use. Leave it empty if there was no survey.")
UPDATE_PROVISIONAL = urgent(Text("The index of {years} is provisional, and the TACs rest on it."))
TACS_MARKED = Text("Each TAC that rests on such a year is marked, and is also given without it.")
YEARS_GUESSED = urgent(
    Plural(
        "The TACs of rule {rules} may be far out, and are marked. They need the index of {years}, which this file "
        "lacks and which may have been revised since the rule tests. Add those years to the file.",
        "The TACs of rules {rules} may be far out, and are marked. They need the index of {years}, which this file "
        "lacks and which may have been revised since the rule tests. Add those years to the file.",
    )
)
LEVELS_MOVED = Text(
    "Over their own years, the low level of the rules is now {low:.2f} times that of the rule tests, and the high "
    "level is {high:.2f} times."
)
UPDATE_UNIT = Text("this index is {ratio:.3g} times that of the rule tests. Check its unit.")
INDEX_REVISED = Text(
    "The index has been revised since the rule tests: over the {n} years that both have, it is {scale:.2f} times "
    "what it was. The simulated range follows that revision."
)
NO_SUCH_RULE = Text("the rule tests have no rule named “{name}”. They have: {names}.")
RANGE_OF_ALL_RULES = Text(
    "The simulated range is over all the rules together. If one rule has been followed, name it with --rule for a "
    "sharper test."
)
BEYOND_THE_TESTS = urgent(Text("The rule tests did not reach {years}, so that index cannot be checked."))

# limit_methods.py
LOWEST_SEEN = Text("This is the lowest value of the series, in {year}.")
NO_VALUE = Text("There is no value.")
WITHIN_YEARS = Text("{name} within {years} years")
RECOVERED_FROM = Text("This is the lowest value ({year}) from which the stock rose to {name}.")
NEVER_RECOVERED = Text("The stock has never risen from a low value to {name}.")
ITS_QUANTILE = Text("its {q:.0%} quantile")
NO_PERIOD = Text("No period has enough values.")
LEVEL_OF_PERIOD = Text("its level of {first}–{last}")
ITS_MEAN = Text("its mean")
GOOD_RECRUITS = Text("This is the lowest value ({year}) whose recruits reached their {q:.0%} quantile.")
MEDIAN = Text("median")
MEAN = Text("mean")
SHARE_OF_PERIOD = Text("This is {fraction:.0%} of the {statistic} of {first}–{last}.")
FEW_PAIRS = Text("Too few years have both a biomass and its recruits.")
NO_CEILING = Text("Recruits do not level off as biomass rises, so there is no maximum.")
NO_FALL = Text("Recruits do not fall at low biomass, so the curve has no rising part.")
ON_CURVE = Text(
    "At this value, the curve that was fitted to {n} years gives {fraction:.0%} of its most recruits."
)
BEYOND_THE_DATA = Text(
    "{basis} That is an extrapolation, because the series has not reached this value or that maximum."
)

# limits.py
ZERO_INDEX_LEFT_OUT = Text("The surplus-production model leaves out the years with an index of 0.")
ZEROS_LEFT_OUT = Text("The two curves leave out {years}, as a zero has no logarithm.")

# mse.py
RULE_NAME_TAKEN = Text("the settings already have a rule named {name}. Give yours another name.")
STEP_TESTING_RULES = Text("Testing the rules")
INDEX_LEVELS_CROSSED = Text(
    "the index of mse.low_index_years is not under that of high_index_years. Correct them."
)
INDEX_LEVEL_EMPTY = Text("no year of mse.{setting} has an index. Name years that do.")
TAC_IMPOSSIBLE = Text("its TAC for {year} is negative or not a number. Return 0 or more.")
RULE = Text("rule {name}")
TAC_SHAPE = Text("it must return one number, or one for each run.")
INDEX_LEVEL_GAPS = Text(
    "There is no index for {years}, so the level that mse.{setting} defines comes from its other years."
)
PYTHON_RULES = routine(
    Text("These rules were given as Python functions, so the settings do not record them: {names}.")
)

# operating.py
FITTED_BY = routine(Text("The stock model is solved by {method}."))
BIOLOGY_LAST_YEAR = routine(
    Text(
        "Future weights, maturity and fecundity stay around those of {year}, with the spread of the last "
        "{n} years."
    )
)
BIOLOGY_RECENT_YEARS = Text(
    "Future weights, maturity and fecundity are drawn from the last {n} years. That alone "
    "changes the SSB of the fish of {year} by {ssb:+.0%}."
)
NO_RECRUITS_UNDER = Text(
    "A future whose SSB falls under {min_t:,.0f} t gets no recruits (`projection.min_ssb_t`). The last SSB is "
    "{ssb_t:~} t, and the LRP is {lrp_t:~} t."
)
VAGUE_DRAWS = urgent(
    Text(
        "The futures are unreliable, because the data hardly determine these parameters: {names}. Try a simpler model."
    )
)
MODEL_ENDS_EARLY = Text("it must end in {year}, as the assessment does.")
RECENT_AFTER_LAST = Text("projection.recent_since is after the last year, {year}. Lower it.")
MODEL_NOT_CONVERGED = Text(
    "The stock model did not converge for operating model “{name}”, so it cannot be "
    "projected. Run `tep assess` with its settings to see why, or remove it."
)
OPERATING_MODEL = Text("operating model {name}")

# predator.py
PREDATOR_BASIS = Text(
    "A reconstruction of the published model: the prey that holds the predator at its mean of {first}–{last}. Its "
    "95% interval is {lower} to {upper}, and {share:.0%} of the draws have no limit."
)
PREDATOR_SETS_NO_LIMIT = Text(
    "In almost all draws, the predator either needs none of this prey or never has enough."
)
PREY_EXPLAINS = Text("The prey improves the fit by {gain:.1f} in ln L, where {least:.1f} is needed.")
PREY_EXPLAINS_NOTHING = Text(
    "The predator's changes are explained about as well without this prey, so it sets no limit. The prey changes "
    "the fit by {gain:+.1f} in ln L, where {least:+.1f} is needed."
)
PREDATOR_TOO_SHORT = Text("the predator needs {least} surveys within the years of the prey's series.")
NO_PREY_THEN = Text("The prey's series does not reach this year.")
NO_PREDATOR_YEAR = Text(
    "the predator has no survey from {first} to {last}. Set limits.predator_years to the years of its own limit."
)
PREY_FILLED = Text(
    "For the predator's model, the prey of {years} is filled in from the years on either side."
)
PREDATOR_GEARS = Text(
    "The predator's index by the gear {last} is taken as its biomass. A factor is estimated for: {others}."
)

# production.py
PRIORS_DECIDE = Text(
    "The priors decide the answer: the data say little about {names}, or contradict its prior."
)
PROCESS_DECIDES = Text(
    "Process error decides the answer: its sd is {sd:.2f}, against a production at Bmsy of {f:.2f} of "
    "the biomass a year."
)
SAMPLER_UNSTEADY = Text("The sampler did not converge: do not use these values.")
CHAINS_TOO_SHORT = Text(
    "The sampler did not converge: its chains are {length:.0f} autocorrelation times long, and need "
    "{enough}. Do not use these values."
)
SHARE_OF_BMSY = Text("This is {fraction:.0%} of Bmsy, at the median of the posterior.")
PRODUCTION_TOO_SHORT = Text("The model needs {least} years with both an index and a catch.")
CATCH_GAPS = Text("The catch of {years} is missing, and is never taken as zero.")
