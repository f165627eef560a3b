"""Each year's flags, and the status that follows from them."""

import pandas as pd

from tep_index.index.estimate import Estimate
from tep_index.locale import translated


def year_status(base: Estimate, indicators: pd.DataFrame) -> pd.DataFrame:
    """Any flag makes a year ``uncertain``; only the settings make one ``excluded``."""
    settings, rows = base.settings, {}
    reasons = {decision.year: decision.reason for decision in settings.decisions.exclude_years}
    for year in base.table.index:
        flags = flags_of(year, base, indicators)
        source = base.season.curves.source[year]
        if year in reasons:
            status = "excluded"
        elif source == "population":
            status = "provisional"
        else:
            status = "uncertain" if flags else "ok"
        rows[year] = status, ";".join(flags), source, translated(reasons.get(year, ""), settings.language)
    return pd.DataFrame.from_dict(
        rows, "index", columns=["status", "flags", "curve_source", "exclusion_reason"]
    )


def flags_of(year: int, base: Estimate, indicators: pd.DataFrame) -> list[str]:
    """The flags of the bias indicators, then those about the calculation itself."""
    flags = [flag for flag in indicators.flag[indicators.year == year] if flag]
    source, fit = base.season.curves.source[year], base.season.fit
    if source == "population":
        flags.append("no_fish")
    if not base.found_eggs(year):
        flags.append("no_eggs")
    if source == "fitted" and fit is not None and year in fit.implausible_years():
        flags.append("implausible_curve")
    if not base.converged:
        flags.append("not_converged")
    if base.area_is_assumed:
        flags.append("area_assumed")
    return flags
