"""The yearly landings of an ICES folder, put together from its files of total catch; and the bounds of the catch."""

from pathlib import Path

import numpy as np
import pandas as pd

from tep_index.records import wording as records_wording
from tep_index.records.formats import ices
from tep_index.records.log import Log
from tep_index.records.validation import wording
from tep_index.records.validation.rules import Rules
from tep_index.settings.reading import Read
from tep_index.settings.stock import Assessment


def ices_landings(
    canada: Path, unaccounted: Path | None, us: Path | None, options: Read, log: Log
) -> pd.DataFrame:
    """The most that can be unaccounted for comes from ctUnaccounted.dat, or from the upper bound in ct.dat."""
    table = ices.read_catch(canada, log, options.encoding)
    rules = Rules(table, log)
    rules.filled("lower")
    if us is None and unaccounted is None and (table.upper.isna() | (table.upper == table.lower)).all():
        log.notes.append(wording.EXACT_CATCH.format(file=canada))
        return _exact(table, table.lower)
    rules.forbid(table.upper < table.lower, "upper", "crossed_bounds", records_wording.BOUNDS_CROSSED)
    missing_t = table.upper - table.lower
    if unaccounted is not None:
        given_t = _in_the_years_of(table, unaccounted, options, log)
        differs = (missing_t > 0) & ((missing_t - given_t).abs() > 1)
        rules.forbid(differs, "upper", "conflict", wording.UNACCOUNTED_DIFFERS, name=unaccounted.name)
        missing_t = given_t
    else:
        rules.forbid(table.upper.isna(), "upper", "missing_value", wording.NO_UPPER_BOUND)
    if us is None:
        log.notes.append(records_wording.NO_US_CATCH)
    us_t = 0.0 if us is None else _in_the_years_of(table, us, options, log)
    return table.assign(canada_t=table.lower, canada_max_unaccounted_t=missing_t, us_t=us_t)


def _in_the_years_of(canada: pd.DataFrame, path: Path, options: Read, log: Log) -> np.ndarray:
    other = ices.read_catch(path, log, options.encoding)
    other = log.drop(other, ~other.year.isin(canada.year), "outside_years", records_wording.OUTSIDE_YEARS)
    given_t = canada.year.map(other.set_index("year").lower)
    # The fault is put in the year's row of the first file, which says whether that year is assessed.
    Rules(canada, log).forbid(
        given_t.isna(), "lower", "missing_value", wording.YEAR_LACKING_IN, name=path.name
    )
    return given_t.to_numpy()


def _exact(table: pd.DataFrame, catch_t: pd.Series) -> pd.DataFrame:
    return table.assign(canada_t=catch_t, us_t=0.0, canada_max_unaccounted_t=0.0, is_exact=True)


def landed_as_caught(numbers: pd.DataFrame, weights_kg: pd.DataFrame, options: Assessment) -> pd.DataFrame:
    """Where no file gives the total catch: numbers × weights, over the ages assessed."""
    first_age = options.ages[0] if options.ages else int(options.recruitment != "mean")
    ages = [name for name in numbers.filter(regex="^age") if int(name[3:]) >= first_age]
    catch_t = (numbers[ages] * weights_kg.reindex(numbers.index, columns=ages)).sum(axis=1, skipna=False)
    return _exact(numbers[["file", "row"]], catch_t)


def catch_bounds_t(landings: pd.DataFrame, options: Assessment) -> tuple[pd.Series, pd.Series]:
    if "is_exact" in landings:
        return landings.canada_t, landings.canada_t
    unaccounted = options.unaccounted_factor * landings.canada_max_unaccounted_t
    lower = options.canada_lower_factor * landings.canada_t + options.us_share[0] * landings.us_t
    return lower, landings.canada_t + unaccounted + options.us_share[1] * landings.us_t
