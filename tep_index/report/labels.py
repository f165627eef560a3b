"""Words for the codes that the tables hold. The codes themselves are the same in every language."""

from typing import TYPE_CHECKING

from tep_index.index.wording import FLAGS
from tep_index.locale import Text, join

if TYPE_CHECKING:
    from tep_index.index.diagnostics.diagnose import Diagnosis


def flag_words(flags: str) -> Text:
    """The words for a cell of the column ``flags``."""
    return join([FLAGS[flag] for flag in flags.split(";")], "; ")


def scenario_names(result: "Diagnosis") -> dict[str, Text]:
    """The names of the index's sensitivity runs. A user's run keeps its own."""
    return {
        code: name.format(rate=result.mortality_per_day or 0)
        for code, name in _SCENARIOS.items()
        if code not in result.settings.diagnose.scenarios
    }


STATUS = {
    "ok": Text("ok"),
    "uncertain": Text("uncertain"),
    "provisional": Text("provisional"),
    "excluded": Text("excluded"),
}


_SCENARIOS = {
    "volume": Text("Low volumes filled"),
    "depth": Text("Unusual depths filled"),
    "incubation": Text("The other incubation equation"),
    "predicted_grid": Text("Model values at every station"),
    "second_pass": Text("Second pass"),
    "station_dates": Text("Each tow's own date"),
    "females": Text("Females only"),
    "egg_mortality": Text("Egg mortality of {rate:g} per day"),
}


LIMIT_NAMES = {
    "b_loss": Text("B-loss"),
    "b_recover": Text("B-recover"),
    "b_min": Text("B-min"),
    "b0_proxy": Text("Share of a B0 proxy"),
    "bmsy_proxy": Text("Share of a Bmsy proxy"),
    "beverton_holt": Text("Beverton–Holt"),
    "ricker": Text("Ricker"),
    "schaefer": Text("Surplus production, Schaefer"),
    "fox": Text("Surplus production, Fox"),
}
METHOD_NAMES = {"laplace": Text("Laplace, as published"), "ep": Text("expectation propagation (ep)")}

# The options of a plan.
OPTIONS = {
    "as_now": Text("as now"),
    "no_station_missed": Text("no station missed"),
    "first_stations_twice": Text("a second tow at the first {n} stations"),
    "all_stations_twice": Text("a second tow at every station"),
    "second_pass": Text("a second pass, a week later"),
    "fish_before": Text("{n} more fish samples before the main spawning"),
    "fish_during": Text("{n} more fish samples during the main spawning"),
    "fish_after": Text("{n} more fish samples after the main spawning"),
}

VARIANCE_SOURCES = {
    "curve": Text("spawning curve"),
    "filled": Text("filled stations"),
    "tow": Text("tow noise"),
    "season": Text("departure from the curve"),
    "survival": Text("survival of older eggs"),
}
INDICATORS = {
    "timing": Text("Median survey day"),
    "stage6": Text("Stage 6 day minus peak day"),
    "larvae": Text("Larvae / (larvae + eggs)"),
    "broken_eggs": Text("Broken or dead / young eggs"),
    "stages_ratio": Text("All stages / young eggs"),
    "coverage_fish": Text("Fish selected"),
    "coverage_first_day": Text("First sample of fish"),
    "coverage_stations": Text("Share of the stations towed"),
}
