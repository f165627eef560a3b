"""The defaults were chosen for the Gulf's mackerel. Another stock is told which of them it meets."""

from functools import cache

import pandas as pd

from tep_index.assessment import wording
from tep_index.assessment.stock import DEFAULT_M
from tep_index.locale import Text, join
from tep_index.records.stock import StockTables
from tep_index.settings import Settings
from tep_index.shipped import shipped

_SHARED_YEARS, _SAME_LANDINGS = 5, 1.25  # revisions of the landings stay well within this factor


@cache
def _shipped_landings_t() -> pd.Series:
    return pd.read_csv(shipped("assessment-2024/landings.csv"), index_col="year").canada_t


def is_the_shipped_stock(tables: StockTables) -> bool:
    """A stock is known by the history of its landings."""
    ratio = (tables.landings.canada_t / _shipped_landings_t()).dropna()
    return len(ratio) >= _SHARED_YEARS and ratio.between(1 / _SAME_LANDINGS, _SAME_LANDINGS).mean() > 0.8


def inherited(names: list[str], tables: StockTables, settings: Settings) -> list[Text]:
    """A note on those of the settings, named as ``section.setting``, that another stock leaves at their defaults."""
    left = []
    for name in names:
        section, setting = name.split(".")
        own, usual = (getattr(getattr(each, section), setting) for each in (settings, Settings()))
        if own == usual:
            shown = list(own) if isinstance(own, tuple) else own
            left.append(f"`{name} = {shown}`" if isinstance(own, int | float | tuple) else f"`{name}`")
    if not left or is_the_shipped_stock(tables):
        return []
    return [wording.INHERITED.format(settings=join(left))]


def inherited_by_the_model(tables: StockTables, settings: Settings) -> list[Text]:
    """Only the settings that these tables leave something to decide."""
    by_age, has_bounds = tables.by_age, not tables.catch_is_exact
    is_used = {
        "spawning_time": "m_before_spawning" not in by_age,
        "female_share": not tables.index_is_biomass and "female_share" not in by_age,
        "flat_from_age": True,
        "catch_sd_groups": True,
        "canada_lower_factor": has_bounds,
        "us_share": has_bounds and tables.landings.us_t.any(),
        "zero_catch": (by_age["landings_at_age_thousands"].filter(regex="^age") == 0).any(axis=None),
    }
    notes = inherited([f"assessment.{name}" for name in is_used if is_used[name]], tables, settings)
    has_no_m = "natural_mortality" not in by_age and settings.assessment.natural_mortality is None
    if has_no_m and not is_the_shipped_stock(tables):
        notes.append(wording.INHERITED_M.format(m=DEFAULT_M))
    return notes
