"""The rows that each program reads, after its manual or its source."""

import numpy as np
import pandas as pd

from tep_index.export.sources import StoredIndex

_ASAP_MISSING = {"value": -999, "cv": 1}
# The four panels of an advisory report: each series under its name there, with our column and its unit.
PANELS = {
    "Catch": {"Catch-MT": "catch_t", "TAC-MT": "tac_t"},
    "SSB": {
        "SSB-MT": "ssb_t",
        "SSBlow-MT": "ssb_t_lower",
        "SSBhigh-MT": "ssb_t_upper",
        "SSBlrp-MT": "lrp_t",
        "SSBusr-MT": "usr_t",
    },
    "Fishing": {
        "F-1/yr": "f",
        "Flow-1/yr": "f_lower",
        "Fhigh-1/yr": "f_upper",
        "Flim-1/yr": "f40",
        "M-1/yr": "m",
    },
    "Recruitment": {"R-E06": "recruits", "Rlow-E06": "recruits_lower", "Rhigh-E06": "recruits_upper"},
}


def _log_se(index: StoredIndex) -> pd.Series:
    return np.sqrt(np.log1p(index.table.cv**2))


def ss3(index: StoredIndex, fleet: int) -> pd.DataFrame:
    """Stock Synthesis counts months from 1.0, which is the start of the year. The user's file has the closing row."""
    table = index.table
    columns = {"month": 1 + 12 * table.fraction, "fleet": fleet, "value": table.value, "se": _log_se(index)}
    return pd.DataFrame(columns).reset_index()


def asap(index: StoredIndex, years: range, n_ages: int) -> pd.DataFrame:
    """Every year of the model has a row. The index has no ages."""
    table = index.table[["value", "cv"]].reindex(pd.Index(years, name="year")).fillna(_ASAP_MISSING)
    return table.assign(**{f"age{age}": 0 for age in range(1, n_ages + 1)}, sample_size=0).reset_index()


def spict(index: StoredIndex) -> pd.DataFrame:
    table, se = index.table, _log_se(index)
    columns = {"timeI": table.index + table.fraction, "obsI": table.value, "stdevfacI": se / se.mean()}
    return pd.DataFrame(columns).reset_index(drop=True)


def fsar(stock: pd.DataFrame) -> pd.DataFrame:
    """A row with no value would stop DFO's plotting code."""
    series = [
        pd.DataFrame(
            {"panel.category": panel, "year": stock.index, "ts.name": name, "ts.value": stock[column]}
        )
        for panel, names in PANELS.items()
        for name, column in names.items()
    ]
    return pd.concat(series).dropna(subset="ts.value", ignore_index=True)
