"""The wording of the cruise check's findings, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text, routine

# check.py
CAST_FAR_FROM_STATION = Text(
    "The cast is named after station {station}, but its position, which is used, is {km:,.0f} km from there."
)
NO_TOW_OF_YEAR = Text("no tow is of {year}. The files hold: {years}.")
OTHER_YEAR = Text("The tow is not of the year that was checked.")
STATION_MISSING = Text("This station has no tow in pass {number}, so the index fills it from the model.")
IN_COLUMN = Text("{column}: {message}")
ALREADY_DROPPED = Text("{message} (The settings drop this tow.)")
CAST_UNMATCHED = Text(
    "The cast lacks its position or its time, and the rest of its header points to no tow. It is not used."
)

# dep.py
EQUATIONS = {
    "lockwood": Text("the equation of Lockwood et al. (1977), for Atlantic mackerel eggs"),
    "mendiola": Text("the equation of Mendiola et al. (2006), for Atlantic mackerel eggs"),
    "pipe_walker": Text("the equation of Pipe and Walker (1987), for horse mackerel eggs"),
    "own": Text("the survey's own equation, for eggs of its species"),
}
REARED_AT = Text("{equation} reared at about {coldest:g} to {warmest:g} °C")

# temperature.py
UNUSED_CAST = Text("No tow takes its temperature from this cast.")

# checks/
KEPT_IN_SETTINGS = Text("{message} (The settings keep this tow: {reason})")
POSITION_FAR = Text("The position is {km:,.0f} km from the station. Check the position and the station name.")
POSITION_SIGN = Text(
    "The position is {km:,.0f} km from the station, perhaps on land: a minus sign seems lost or added."
)
POSITION_ON_LAND = Text("The position is on land, {inland:.0f} km from the shore. Correct it.")
VOLUME_LOW = Text("The volume, {volume_m3:g} m³, is under {limit:g} m³. The net may have clogged.")
VOLUME_DURATION = Text(
    "{volume_m3:g} m³ in {duration_s:g} s is {flow:.2f} m³/s, outside {least_flow:g} to "
    "{most_flow:g}. Check both."
)
DEPTH_BELOW_BOTTOM = Text(
    "The tow depth, {tow_depth_m:g} m, is below the bottom at {bottom:g} m. Check both."
)
DEPTH_UNUSUAL = Text("The tow depth, {tow_depth_m:g} m, is far from the {target:g} m usual here. Check it.")
TEMPERATURE_IMPLAUSIBLE = Text(
    "{temperature_c:.1f} °C is outside {coldest:g} to {warmest:g} °C. Check the value or its cast."
)
FRACTION_IMPLAUSIBLE = Text("A sorted fraction of {egg_fraction:g} is under {limit:g}. Check it.")
DATE_IMPLAUSIBLE = Text(
    "{day} is outside the survey's months, or over {limit:g} days from the middle of its pass. Check it."
)
DENSITY_IMPLAUSIBLE = Text(
    "{density_per_m2:,.0f} eggs/m² gives a DEP of {likely_dep:,.0f}, over {limit:,.0f} "
    "eggs/m²/day. Check the counts, fraction and volume."
)
OUTSIDE_THE_EQUATION = Text(
    "in {year:.0f}, {share:.0%} of the eggs come from water of about {temperature_c:.0f} °C, far outside the range of "
    "{equation}. For another species, give its equation in eggs.own."
)
NOT_WHOLE_NUMBERS = Plural(
    "in {year:.0f}, {n:,} tow has a count that is not a whole number, so it may be a density or a raised count.",
    "in {year:.0f}, {n:,} tows have counts that are not whole numbers, so they may be densities or raised counts. If "
    "so, name the column as a density, or set read.counts_are_raised.",
)
NO_CAST = Text(
    "The tow has no temperature and no cast in reach, so it takes the mean of its stratum, {temperature_c:.1f} °C."
)
NO_CAST_AT_ALL = Text(
    "Neither this tow nor any other of its stratum has a temperature or a cast in reach. The index needs "
    "one, so add the casts (--ctd)."
)
NO_DATE = Text("The tow has no date.")


CAST_MATCHED = {
    "place": Text("The cast has no time; it was matched to the only tow at its position."),
    "station": Text(
        "The cast has no position; it was matched to this tow by station name.",
    ),
    "time": Text(
        "The cast has no position; it was matched to this tow by time. Check that both clocks "
        "keep one time zone.",
    ),
}

# casts.py
CAST_NEEDED = Text("{why} A tow needs this cast; without it, the tow would take another temperature.")
SECOND_FILE = Text(
    "This is an upcast or a towed profile, so the downcast of the same time and place is used instead."
)
ABOUT_FILE = Text("{file}: {remark}")
MORE_CAST_WARNINGS = Text("The casts used have {count} warnings in all; `tep check` lists them.")

ABOUT_TOW = Text("{year}, station {station}. {message}")

FAR_FROM_PERIOD = Plural(
    "{n:,} tow of period {period:.0f} of {year:.0f} is {days:.0f} days from it. Check the date and the period.",
    "{n:,} tows of period {period:.0f} of {year:.0f} are up to {days:.0f} days from it. Check them.",
)
LONG_CRUISE = Text(
    "The tows of {year:.0f} span over a month. If they are several cruises, give their periods."
)

# check.py: what would stop the index.
BLOCKED_BY_VALUES = Plural(
    "{n:,} value cannot be used: see the errors.", "{n:,} values cannot be used: see the errors."
)
BLOCKED_BY_TEMPERATURES = Plural(
    "{n:,} tow has no temperature. Add the casts (--ctd), or a column of temperatures.",
    "{n:,} tows have no temperature. Add the casts (--ctd), or a column of temperatures.",
)
BLOCKED_BY_DATES = Text("No tow of {years} has a date. Add the dates.")

SUSPECT_TOWS = routine(
    Plural(
        "{n} tow of {years} has an implausible value but holds few eggs; `tep check` shows it.",
        "{n} tows of {years} have an implausible value but hold few eggs; `tep check` lists them.",
    )
)
