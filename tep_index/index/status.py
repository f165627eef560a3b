"""Each year's flags, and the status that follows from them."""

import pandas as pd

from tep_index.index import wording
from tep_index.index.estimate import Estimate
from tep_index.index.spawning import Season
from tep_index.locale import join, say, translated
from tep_index.settings import Settings


def status_of(year: int, flags: list[str], season: Season, settings: Settings) -> dict[str, str]:
    """Any flag makes a year ``uncertain``; only the settings make one ``excluded``."""
    reasons = {decision.year: decision.reason for decision in settings.decisions.exclude_years}
    source = season.curves.source[year]
    if year in reasons:
        status = "excluded"
    elif source == "population":
        status = "provisional"
    else:
        status = "uncertain" if flags else "ok"
    reason = translated(reasons.get(year, ""), settings.language)
    return {"status": status, "flags": ";".join(flags), "curve_source": source, "exclusion_reason": reason}


def year_status(base: Estimate, indicators: pd.DataFrame) -> pd.DataFrame:
    rows = {
        year: status_of(year, flags_of(year, base, indicators), base.season, base.settings)
        for year in base.table.index
    }
    return pd.DataFrame.from_dict(rows, "index")


def calculation_flags(year: int, season: Season, found_eggs: bool, converged: bool) -> list[str]:
    source, flags = season.curves.source[year], []
    if source == "population":
        flags.append("no_fish")
    if not found_eggs:
        flags.append("no_eggs")
    if source == "fitted" and season.fit is not None and year in season.fit.implausible_years():
        flags.append("implausible_curve")
    if not converged:
        flags.append("not_converged")
    return flags


def flags_of(year: int, base: Estimate, indicators: pd.DataFrame) -> list[str]:
    """The flags of the bias indicators, then those about the calculation itself."""
    flags = [flag for flag in indicators.flag[indicators.year == year] if flag]
    flags += calculation_flags(year, base.season, base.found_eggs(year), base.converged)
    if base.area_is_assumed:
        flags.append("area_assumed")
    return flags


def model_checks(spatial: pd.DataFrame, season: Season | None, settings: Settings) -> pd.DataFrame:
    """The checks that the models make of themselves, in the user's language."""
    tables, implausible = [spatial.assign(model="spatial")], []
    if season is not None and season.fit is not None:
        tables.append(season.fit.sanity().assign(model="gsi"))
        implausible = season.fit.implausible_years()
    checks = pd.concat(tables, ignore_index=True)
    for check in checks.itertuples():
        passed, failed = wording.MODEL_CHECKS[check.model, check.check]
        words = (passed if check.ok else failed).format(
            value=check.value, n=check.value, years=join(implausible)
        )
        checks.loc[check.Index, "message"] = say(words, settings.language)
    return checks[["model", "check", "ok", "value", "message"]]
