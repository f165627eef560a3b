"""Tables as ICES (Lowestoft) files, which CCAM reads."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tep_index.records.stock import BY_AGE, age_columns
from tep_index.records.stock_folder import ICES_FILES
from tep_index.settings import Settings

if TYPE_CHECKING:
    from tep_index.assessment.assess import StockAssessment

# The second line of a file says what it holds.
_CODES = {
    "cn.dat": 2,
    "cw.dat": 3,
    "sw.dat": 4,
    "sw0.dat": 4,
    "nm.dat": 5,
    "mo.dat": 6,
    "pf.dat": 7,
    "pm.dat": 8,
}


def _title(words: str, settings: Settings, converged: bool) -> str:
    return words + " (SIMULATED DATA)" * settings.simulated + " (NOT CONVERGED)" * (not converged)


def _text(header: list[str], rows: np.ndarray) -> bytes:
    lines = ["\t".join("NA" if np.isnan(value) else f"{value:.10g}" for value in row) for row in rows]
    return "\n".join([*header, *lines, ""]).encode()


def _every_year(table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """With an empty row for each gap; and the header's line of years."""
    first, last = table.year.min(), table.year.max()
    return table.set_index("year").reindex(range(first, last + 1)), f"{first}\t{last}"


def ices_folder(tables: dict[str, pd.DataFrame], settings: Settings, converged: bool) -> dict[str, bytes]:
    """The assessment's inputs that are among the tables, and the constants that other programs want as files."""
    options, files = settings.assessment, {}
    shape = next(tables[name] for name in BY_AGE if name in tables).filter(regex="^(year|age)")
    constants = {
        "female_share": options.female_share,
        "m_before_spawning": options.spawning_time,
        "f_before_spawning": options.spawning_time * (options.spawning_survival == "total"),
    }
    implied = {
        name: shape.assign(**dict.fromkeys(age_columns(shape), value)) for name, value in constants.items()
    }
    if "stock_weight_kg" in tables:
        implied["january_weight_kg"] = tables["stock_weight_kg"]
    tables = implied | tables
    ages = "\t".join(name.removeprefix("age") for name in (age_columns(shape)[0], age_columns(shape)[-1]))
    for name in BY_AGE:
        if name in tables:
            file = ICES_FILES[name][0]
            table, years = _every_year(tables[name])
            header = [_title(name, settings, converged), f"1\t{_CODES.get(file, 3)}", years, ages, "1"]
            files[file] = _text(header, table[age_columns(table)].to_numpy(float))
    if "landings" in tables:
        landings, years = _every_year(tables["landings"])
        bounds = {
            "ct.dat": (landings.canada_t, landings.canada_t + landings.canada_max_unaccounted_t),
            "ctUSA.dat": (landings.us_t, np.nan * landings.us_t),
        }
        if "is_exact" in landings:
            del bounds["ctUSA.dat"]
        for file, columns in bounds.items():
            files[file] = _text(
                [_title("landings_t", settings, converged), "1\t2", years, ages, "6"],
                np.column_stack(columns),
            )
        index = tables["tep"].assign(tep=1e12 * tables["tep"].tep_trillions)
        time = tables["m_before_spawning"].filter(regex="^age").mean(axis=None)
        files["tep.dat"] = ices_survey(index, settings, converged, time)
    return files


def assessed_folder(result: "StockAssessment") -> dict[str, bytes]:
    """What the main fit used: its years and ages, its M, and its index without the years that were left out."""
    stock, settings = result.fit.stock, result.settings
    ages = [f"age{age}" for age in stock.ages]
    arrays = stock.tables | {"landings_at_age_thousands": stock.catch_at_age}
    tables = {
        name: pd.DataFrame(values, columns=ages).assign(year=stock.years) for name, values in arrays.items()
    }
    tables["landings"] = result.inputs.tables.landings.loc[stock.years].reset_index()
    assert result.index_used is not None
    tables["tep"] = result.index_used
    header = [
        _title("catch_bounds_t", settings, result.converged),
        "1\t2",
        f"{stock.years[0]}\t{stock.years[-1]}",
        f"{stock.ages[0]}\t{stock.ages[-1]}",
        "6",
    ]
    bounds = _text(header, np.column_stack([stock.lower_t, stock.upper_t]))
    return ices_folder(tables, settings, result.converged) | {"ctBounds.dat": bounds}


def ices_survey(tep: pd.DataFrame, settings: Settings, converged: bool, time: float) -> bytes:
    """The index in trillions of eggs, as a survey file of one fleet, with NA for missing and excluded years.

    ``time`` is the share of the year that has passed at spawning. Only the title has room for the years in doubt.
    """
    table, years = _every_year(tep)
    trillions = (table.tep / 1e12).where(table.status != "excluded")
    doubted = table.index[trillions.notna() & (table.decisive_flags != "")]
    in_doubt = f" (IN DOUBT: {' '.join(map(str, doubted))})" if len(doubted) else ""
    header = [
        _title("Total Egg Production", settings, converged) + in_doubt,
        "101",
        "TEP",
        years,
        f"1\t1\t{time:g}\t{time:g}",
        "-1\t-1",
    ]
    return _text(header, np.column_stack([np.ones(len(table)), trillions]))
