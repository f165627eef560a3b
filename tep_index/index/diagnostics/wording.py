"""The wording of the remarks on a year, in English. The French is in locale/fr.po."""

from tep_index.locale import Text

PEAK_MOVED = Text(
    "A peak {days} days earlier would move TEP by {earlier:+,.0f}%, and one as much later by {later:+,.0f}%."
)
SEASON_FLAGS = {
    "timing_early": Text(
        "The survey, around {date}, came before the main spawning, when the curve is least sure."
    ),
    "timing_late": Text(
        "The survey, around {date}, came after the main spawning, when the curve is least sure."
    ),
    "no_fish": Text(
        "This year has no fish yet, so its survey of around {date} is set against the average season."
    ),
    "implausible_curve": Text(
        "The fitted curve describes no real season, so the share spawned on {date} is a guess."
    ),
}
STAGE_6_LATER = Text(
    "The spawning fish point to a peak {days:.0f} days later than the curve has it. If they are right, TEP "
    "moves by {change:+,.0f}%."
)
STAGE_6_EARLIER = Text(
    "The spawning fish point to a peak {days:.0f} days earlier than the curve has it. If they are right, TEP "
    "moves by {change:+,.0f}%."
)
EARLIEST = Text("among the {most} earliest of {count}")
LATEST = Text("among the {most} latest of {count}")
LONGEST = Text("among the {most} longest of {count}")
ODD_SEASON = Text("The fitted season is unusual: {how}. The usual season would move TEP by {change:+,.0f}%.")
FEW_LARVAE = Text(
    "There were few larvae for that date: {found:.1%} of the young eggs and larvae, where about {expected:.0%} "
    "is expected. Spawning may have begun later than the curve has it."
)
MANY_LARVAE = Text(
    "There were many larvae for that date: {found:.1%} of the young eggs and larvae, where about {expected:.0%} "
    "is expected. Spawning may have begun earlier than the curve has it."
)
BROKEN = Text("{share:.0%} of the young eggs were broken or dead, so some may have been older ones.")
ALL_STAGES_GIVE = Text("The index of all stages differs from that of the young eggs by {change:+,.0f}%.")
HEAVY_STATION = Text(
    "Station {station} alone holds {share:.0f}% of the index. Without it, TEP moves by {change:+,.0f}%."
)
RUNS = {
    "volume": Text("Replacing the tows of low volume moves TEP by {change:+,.0f}%."),
    "depth": Text("Replacing the tows of unusual depth moves TEP by {change:+,.0f}%."),
    "predicted_grid": Text("Taking the model's value at every station moves TEP by {change:+,.0f}%."),
    "second_pass": Text("The year's second pass gives a TEP that differs by {change:+,.0f}%."),
    "station_dates": Text("Taking each tow on its own date moves TEP by {change:+,.0f}%."),
    "females": Text("A curve from the females alone moves TEP by {change:+,.0f}%."),
}
