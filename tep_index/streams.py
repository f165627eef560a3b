"""The streams of random numbers, by name.

A generator is seeded with the run's seed, often a year, and one of these: ``default_rng([seed, year, streams.GAPS])``.
Each source of error thus keeps its own draws, whatever else is computed. To change a value here changes results.
"""

# The index.
TOWS = 1  # a second pass takes the next number
DEPARTURE = 11  # the later cruises of a year take the next numbers
GAPS = 21
HOLES = 22
FECUNDITY = 31
SURVIVAL = 41
RESAMPLED_TOWS = 41  # only their variance is kept, so they can share the stream of survival
EGG_MORTALITY = 42

# The plan of a cruise, and the assessment.
MORE_FISH = 51
MISSED_EGGS = 7

# The projections and the rule tests.
PARAMETERS = 1
FUTURE_BIOLOGY = 2
PROCESS_ERRORS = 3
US_CATCH = 4
US_SHARE = 5
CANADIAN_CATCH = 6

# The simulators.
SIMULATED_FISHERY = 14
SIMULATED_THINNING = 20
SIMULATED_PERIODS = 21
SIMULATED_MORTALITY = 22
SIMULATED_STOCK = 31
