"""Words for the codes that the tables hold. The codes themselves are the same in every language."""

from typing import TYPE_CHECKING

from tep_index.index.wording import SCENARIOS
from tep_index.locale import Text

if TYPE_CHECKING:
    from tep_index.index.diagnostics.diagnose import Diagnosis


def scenario_names(result: "Diagnosis") -> dict[str, Text]:
    """The names of the index's sensitivity runs. A user's run keeps its own."""
    return {
        code: name.format(rate=result.mortality_per_day or 0)
        for code, name in SCENARIOS.items()
        if code not in result.settings.diagnose.scenarios
    }


STATUS = {
    "ok": Text("ok"),
    "uncertain": Text("uncertain"),
    "provisional": Text("provisional"),
    "excluded": Text("excluded"),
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
    "predator": Text("A predator's needs (reconstruction)"),
}
TABLE_NAMES = {
    "landings_at_age_thousands": Text("landings at age"),
    "catch_weight_kg": Text("catch weights"),
    "stock_weight_kg": Text("stock weights"),
    "january_weight_kg": Text("January weights"),
    "maturity": Text("maturity"),
    "fecundity": Text("fecundity"),
    "natural_mortality": Text("natural mortality"),
    "female_share": Text("share of females"),
    "landings": Text("total landings"),
    "tep": Text("the egg index"),
}
_QUANTITIES = {
    "tep": Text("Total egg production"),
    "daily_production": Text("Daily production"),
    "mean_dep": Text("Mean daily egg production"),
    "spawned_proportion": Text("Share spawned on the survey day"),
    "ssb_t": Text("Spawning biomass"),
    "ssb_june_t": Text("Spawning biomass in June"),
    "ssb_january_t": Text("Spawning biomass in January"),
    "recruits_thousands": Text("Recruits"),
    "f": Text("Fishing mortality"),
    "lrp_t": Text("Limit reference point"),
    "ssb_over_lrp": Text("SSB / LRP"),
}


def quantity_name(code: str) -> str:
    """Of a comparison."""
    return _QUANTITIES.get(code, code)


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
    "coverage_unsampled": Text("Spawning between two samples"),
}
