"""The table of bias indicators. Each is a value, the limits it should lie within, and a flag if it does not."""

import numpy as np
import pandas as pd

from tep_index.index import columns

Readings = dict[str, float]  # for each flag of a year, the value that raised it

_ORDER = [
    "timing",
    "stage6",
    "larvae",
    "broken_eggs",
    "stages_ratio",
    "coverage_fish",
    "coverage_first_day",
    "coverage_stations",
    "coverage_unsampled",
]


def rule(
    name: str,
    value: pd.Series,
    lower: object = np.nan,
    upper: object = np.nan,
    *,
    below: str = "",
    above: str = "",
) -> pd.DataFrame:
    """A year gets the flag ``below`` if its value is under ``lower``, and ``above`` if it is over ``upper``."""
    table = pd.DataFrame(
        {"indicator": name, "value": value.astype(float), "lower": lower, "upper": upper}, value.index
    )
    flag = np.select([table.value < table.lower, table.value > table.upper], [below, above], "")
    return table.assign(flag=flag).rename_axis("year").reset_index()


def indicator_table(rules: list[pd.DataFrame]) -> pd.DataFrame:
    """A row per survey year and indicator. A rule that lacks its data has no value or limits, and flags nothing."""
    if not rules:
        return pd.DataFrame(columns=columns.names("indicators"))
    table = pd.concat(rules)
    table["place"] = table.indicator.map({name: place for place, name in enumerate(_ORDER)})
    return table.sort_values(["year", "place"], ignore_index=True)[columns.names("indicators")]


def readings_of(year: int, indicators: pd.DataFrame) -> Readings:
    """The year's flags, each with the value that raised it."""
    flagged = indicators[(indicators.year == year) & (indicators.flag != "")]
    return dict(zip(flagged.flag, flagged.value, strict=True))
