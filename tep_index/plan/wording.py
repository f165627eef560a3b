"""The wording of the plan's faults, notes and steps, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text

STEP_REPLAYS = Text("Replaying past years without their last stations")
NO_EARLIER_TOWS = Text("no tow is from before {year}. The plan needs earlier surveys.")
ALL_TOWED = Text("every station has been towed, so none is left to plan.")
FEW_SURVEYS = Plural(
    "The order rests on only {n} survey, and may change much from year to year.",
    "The order rests on only {n} surveys, and may change much from year to year.",
)
NO_ERRORS = Text(
    "There are too few years to say what dropping stations would cost. That needs {least} nearly full surveys."
)
REPLAY_NOT_CONVERGED = Text("The spatial model did not converge in some replays, which were left out.")
NEVER_TOWED = Text("No earlier survey towed {stations}, so their place in the order is a guess.")
NO_SEASON = Text(
    "The best dates and the worth of more effort need fish (`--fish`) or spawning curves (`--curves`)."
)
FEW_SEASONS = Text(
    "There are too few seasons to judge the dates or the worth of more effort. That needs {least}."
)
NO_FISH = Text("The curves were supplied, so their error and the worth of more fish are not known.")
MADE = Plural(
    "{n} station has been towed, and is not in the list.",
    "{n} stations have been towed, and are not in the list.",
)
NEWS = Text("Their eggs were counted, so stations near the richer tows come earlier.")
LATER = Text("This is not from before the cruise that is being planned.")
