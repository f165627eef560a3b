"""What each check of the index saw, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text

# cruise.py
NO_EGGS = Text("No egg was caught in {cruise}. The interval shows how many the tows could have missed.")
NOT_CONVERGED = Text("A model behind the index did not converge.")
AREA_ASSUMED = Text(
    "The survey's area is not given, so TEP is only relative. Set `survey.area_m2`, or give each station its area."
)
LONG_CRUISE = Text(
    "The tows of {cruise} span over a month, yet count as one cruise. If they are several, give "
    "them a column period, or give `--periods`."
)
UNLIKE_TOWS = Text("In {cruise}, the total is {ratio:.2f} times the plain sum of the tows.")
UNLIKE_AT_TOWS = Text("In {cruise}, the surface adds up to {ratio:.2f} times what the tows caught.")

# coverage.py
FEW_STATIONS = Text("In {cruise}, only {towed} of the {total} stations were towed.")
RICH_GROUND_MISSED = Text(
    "In {cruise}, the tows missed ground that holds {share:.0%} of the eggs in the neighbouring cruises."
)
MOSTLY_FILLED = Text("In {cruise}, {share:.0%} of the eggs are at stations that were not towed.")
FAR_CELLS = Text(
    "In {cruise}, {share:.0%} of the area is far from any tow, and its eggs are largely a guess."
)
RICH_EDGE = Text(
    "In {cruise}, rich tows lie on the edge of the coverage, so eggs were probably missed beyond it."
)
HOLES = Text("In {cruise}, many rectangles between the tows could not be filled, and count as empty.")

# periods.py
PEAK_AT_EDGE = Text(
    "The highest period of {year} is its first or its last, so the peak of the season may have been missed."
)
LOST_PERIOD = Plural(
    "Period {periods} of {year} has no tows, so its days are bridged like a gap.",
    "Periods {periods} of {year} have no tows, so their days are bridged like a gap.",
)
GAP_AT_PEAK = Text("In {year}, no cruise covers the {days:.0f} days beside the highest period.")
LONG_GAP = Text("In {year}, no cruise covers {days:.0f} days in a row.")

# season.py
TIMING = {
    "timing_early": Text("The survey of {year}, around {date}, came before the main spawning."),
    "timing_late": Text("The survey of {year}, around {date}, came after the main spawning."),
}
NO_FISH = Text("There are no fish of {year} yet, so its survey is set against the average season.")
IMPLAUSIBLE_CURVE = Text("The curve that was fitted to the fish of {year} describes no real season.")
STAGE_6 = Text("In {year}, the spawning fish point to a peak {days:.0f} days from that of the curve.")
FEW_FISH = Text("The curve of {year} rests on only {count:,.0f} fish.")
NO_EARLY_FISH = Text("The first fish of {year} were sampled on {date}, after the usual peak of spawning.")
PART_OF_SEASON = Text("In {year}, {share:.0%} of the spawning falls in one stretch without a sample of fish.")

# stages.py
LARVAE = Text("In {year}, the number of larvae does not agree with how much of the season had passed.")
BROKEN_EGGS = Text(
    "In {year}, {share:.0%} of the young eggs were broken or dead, so some may have been older ones."
)
STAGES_DIFFER = Text("In {year}, the index of all stages is {ratio:.2f} times that of the young eggs.")

# values.py
DOUBTFUL = Text("Doubtful: {doubt}")
