"""The labels of years.html, in English. The French is in locale/fr.po."""

from tep_index.locale import SIMULATED, Text

LABELS = {
    "title": Text("The egg index, one year at a time"),
    "simulated": SIMULATED,
    "not_converged": Text("A model did not converge, so the numbers that follow cannot be trusted."),
    "intro": Text(
        "Total egg production (TEP) is the number of eggs that the stock spawned in a year. Choose a year "
        "to see what is unusual in it, and whether that matters. This page advises; only you exclude a year."
    ),
    "year": Text("Year"),
    "all_years": Text("All years"),
    "previous": Text("Previous year"),
    "next": Text("Next year"),
    "print": Text("Print"),
    "in_order": Text("The years in order of doubt"),
    "tep": Text("TEP (trillion eggs)"),
    "lower": Text("Lower"),
    "upper": Text("Upper"),
    "cv": Text("Coefficient of variation"),
    "status": Text("Status"),
    "flags": Text("Flags"),
    "largest": Text("Largest change in any test (%)"),
    "without": Text("Biomass over its limit, without this year"),
    "map": Text("Daily egg production (DEP) at each station"),
    "map_key": Text("Triangles were filled by the model. The five stations that weigh most are named."),
    "station": Text("Station"),
    "dep": Text("DEP (eggs/m²/day)"),
    "share": Text("Share of the index (%)"),
    "date": Text("Date"),
    "temperature": Text("Temperature (°C)"),
    "volume": Text("Volume (m³)"),
    "depth": Text("Depth (m)"),
    "filled": Text("filled by the model"),
    "heaviest": Text("Stations that weigh most"),
    "all_stations": Text("Every station"),
    "season": Text("The season and the cruise"),
    "season_key": Text(
        "Gonads shrink as eggs are spawned. Dots are this year's samples, grey curves the other years, and "
        "the orange band the days of the cruise."
    ),
    "day": Text("Day of the year"),
    "gsi": Text("Gonads (% of body weight)"),
    "sample": Text("Sample"),
    "fish": Text("Fish"),
    "indicators": Text("This year among the others"),
    "indicators_key": Text(
        "Each row has its own scale, whose ends are written beside it. Grey dots are the other years, black marks are "
        "this year's limits, and a red dot is outside them."
    ),
    "stage6": Text("The spawning fish against the curve"),
    "stage6_day": Text("Day of the stage 6 fish"),
    "peak_day": Text("Peak of the curve (day of the year)"),
    "larvae": Text("The larvae against the curve"),
    "larval_share": Text("Share of larvae"),
    "spawned_before": Text("Share of the eggs spawned before the survey"),
    "evidence_key": Text(
        "The large dot is this year, if it has a value. A year outside the dashed limits may be biased."
    ),
    "changes": Text("What could move TEP"),
    "changes_key": Text(
        "Dots are sensitivity runs, diamonds other estimators, and bars the 95% range of each error alone."
    ),
    "change": Text("Change in TEP (%)"),
    "peak": Text("If the season's peak was earlier or later"),
    "shift": Text("Days earlier (−) or later (+)"),
    "decide": Text("Your decision"),
    "action": Text("What to do"),
    "exclude": Text("Exclude this year"),
    "drop": Text("Drop the tow at station"),
    "reason": Text("Your reason"),
    "needs_reason": Text("Give a reason, and the lines will appear here."),
    "paste": Text("Paste these lines at the end of your settings file, and run the command again."),
    "new_file": Text(
        "If you have no settings file yet, start one with this line, to keep the Gulf's decisions:"
    ),
}
