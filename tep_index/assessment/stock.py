"""The data of one model fit: the tables under a set of assessment settings, as arrays of years by ages."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.interpolate import make_smoothing_spline

from tep_index.errors import Fault, InputError, refusal
from tep_index.read.stock import REQUIRED, StockTables, age_columns
from tep_index.settings.stock import Assessment

DEFAULT_M = 0.28
_MIN_YEARS, _MIN_AGES, _MIN_INDEX_YEARS = 10, 3, 3


@dataclass(frozen=True)
class Biology:
    """By year and age. ``spawner_kg`` and ``january_kg`` are weight × maturity; ``eggs`` is per fish."""

    m: np.ndarray
    catch_kg: np.ndarray
    spawner_kg: np.ndarray
    january_kg: np.ndarray
    eggs: np.ndarray

    def ssb_kg(self, time: str) -> np.ndarray:
        """Weight × maturity in "january" or "june"."""
        return self.january_kg if time == "january" else self.spawner_kg

    def rows(self, which: np.ndarray | slice | int) -> "Biology":
        return Biology(**{name: values[which] for name, values in vars(self).items()})


@dataclass(frozen=True)
class Stock:
    """Numbers are in thousands, so that numbers × kg are tonnes. NaN marks a year without an observation."""

    options: Assessment
    years: np.ndarray
    ages: np.ndarray
    biology: Biology
    catch_at_age: np.ndarray
    lower_t: np.ndarray
    upper_t: np.ndarray
    us_t: np.ndarray
    tep_trillions: np.ndarray
    tep_cv: np.ndarray


def stock_for(tables: StockTables, options: Assessment) -> Stock:
    catch = tables.by_age[REQUIRED[0]]
    all_ages = [int(name[3:]) for name in age_columns(catch)]
    first_year, last_year = options.years or (catch.index[0], catch.index[-1])
    first_age, plus_age = options.ages or (all_ages[0], all_ages[-1])
    years, ages = np.arange(first_year, last_year + 1), np.arange(first_age, plus_age + 1)
    _check_shapes(tables, options, years, ages)
    columns = [f"age{age}" for age in range(first_age, all_ages[-1] + 1)]
    given = {name: table.loc[years, columns].to_numpy(float) for name, table in tables.by_age.items()}
    caught = given[REQUIRED[0]]
    _check_spawning_time(tables, given, options)
    if isinstance(options.natural_mortality, float) or "natural_mortality" not in given:
        given["natural_mortality"] = np.full(caught.shape, options.natural_mortality or DEFAULT_M)
    maturity = given["maturity"]
    if options.smooth_maturity:
        maturity = np.column_stack([_smoothed(years, at_age) for at_age in maturity.T])

    last = len(ages) - 1
    in_plus = np.nan_to_num(caught[:, last:]) + options.zero_catch

    def grouped(values: np.ndarray) -> np.ndarray:
        """The ages of the plus group are averaged with the catch as weights."""
        return np.column_stack([values[:, :last], np.average(values[:, last:], 1, in_plus)])

    biology = Biology(
        m=grouped(given["natural_mortality"]),
        catch_kg=grouped(given["catch_weight_kg"]),
        spawner_kg=grouped(given["stock_weight_kg"] * maturity),
        january_kg=grouped(given.get("january_weight_kg", given["stock_weight_kg"]) * maturity),
        eggs=grouped(given["fecundity"] * maturity * given.get("female_share", options.female_share)),
    )
    for name, values in vars(biology).items():
        for year in years[~values.any(axis=1)]:
            raise refusal(
                "data", f"{name} is 0 at every age in {year}. Check the weights, maturity and fecundity."
            )
    caught = np.column_stack([caught[:, :last], caught[:, last:].sum(1)])
    for year in years[caught.sum(1) == 0]:
        message = f"no fish is caught at any age in {year}. Leave the ages empty if the year was not sampled."
        raise refusal(catch.file[year], message, int(catch.row[year]))
    landings = tables.landings.loc[years]
    return Stock(
        options,
        years,
        ages,
        biology,
        np.where(caught == 0, options.zero_catch, caught),
        *_catch_bounds(landings, options),
        landings.us_t.to_numpy(),
        *_index(tables.index, years, options),
    )


def _smoothed(years: np.ndarray, values: np.ndarray) -> np.ndarray:
    if np.ptp(values) == 0:
        return values
    return np.clip(make_smoothing_spline(years.astype(float), values)(years), 0, 1)


def _check_shapes(tables: StockTables, options: Assessment, years: np.ndarray, ages: np.ndarray) -> None:
    catch, faults = tables.by_age[REQUIRED[0]], []
    columns, source = age_columns(catch), catch.file.iloc[0]
    spanned = [f"age{age}" for age in range(int(columns[0][3:]), int(columns[-1][3:]) + 1)]
    for name, table in {**tables.by_age, "landings": tables.landings}.items():
        file, lacking = table.file.iloc[0], np.setdiff1d(years, table.index)
        if name != "landings" and age_columns(table) != spanned:
            have = ", ".join(column[3:] for column in age_columns(table))
            faults.append(
                Fault(
                    file,
                    f"its ages are {have}, but {source} spans {columns[0]} to {columns[-1]}. Match them.",
                )
            )
        if len(lacking):
            listed = ", ".join(map(str, lacking[:12])) + "..." * (len(lacking) > 12)
            faults.append(
                Fault(file, f"it lacks {listed}. Add them, or narrow the setting assessment.years.")
            )
        elif name in (*REQUIRED, "landings") and options.years is None and table.index[-1] > years[-1]:
            message = (
                f"it goes to {table.index[-1]}, but {source} to {years[-1]}. Match them, "
                "or set assessment.years."
            )
            faults.append(Fault(file, message, int(table.row.iloc[-1])))
    if not {f"age{age}" for age in ages} <= set(spanned) or len(ages) < _MIN_AGES:
        faults.append(
            Fault(
                "settings", f"assessment.ages must span {_MIN_AGES} or more of the data's ages. Correct it."
            )
        )
    if ages[0] != 1 and options.recruitment != "mean":
        message = 'a recruitment curve needs a first age of 1. Set assessment.ages, or assessment.recruitment = "mean".'
        faults.append(Fault("settings", message))
    if len(years) < _MIN_YEARS:
        faults.append(
            Fault(source, f"{len(years)} years are too few; the model needs {_MIN_YEARS}. Add years.")
        )
    if faults:
        raise InputError(faults)


def _check_spawning_time(tables: StockTables, given: dict[str, np.ndarray], options: Assessment) -> None:
    for name in ("m_before_spawning", "f_before_spawning"):
        if name in given and not np.allclose(given[name], options.spawning_time):
            raise refusal(
                tables.by_age[name].file.iloc[0],
                f"it differs from assessment.spawning_time ({options.spawning_time}), "
                "which the model uses at all "
                "ages and years. Change that setting, or take the file out of the folder.",
            )


def _catch_bounds(landings: pd.DataFrame, options: Assessment) -> tuple[np.ndarray, np.ndarray]:
    unaccounted = options.unaccounted_factor * landings.canada_max_unaccounted_t
    lower = options.canada_lower_factor * landings.canada_t + options.us_share[0] * landings.us_t
    upper = landings.canada_t + unaccounted + options.us_share[1] * landings.us_t
    faults = [
        Fault(
            landings.file[year],
            f"the catch bounds of {year}, {lower[year]:,.0f} and {upper[year]:,.0f} t, "
            + ("are crossed" if lower[year] > 0 else "must be above 0")
            + ". Correct the row, or assessment.canada_lower_factor and us_share.",
            int(landings.row[year]),
        )
        for year in landings.index[(lower > upper * (1 + 1e-12)) | (lower <= 0)]
    ]
    if faults:
        raise InputError(faults)
    return lower.to_numpy(), upper.to_numpy()


def _index(index: pd.DataFrame, years: np.ndarray, options: Assessment) -> tuple[np.ndarray, np.ndarray]:
    for year in set(options.drop_index_years) - set(index.index):
        raise refusal(
            "settings", f"assessment.drop_index_years names {year}, which the index lacks. Correct it."
        )
    used = index[(index.status != "excluded") & ~index.index.isin(options.drop_index_years)].reindex(years)
    for year in years[used.tep_trillions == 0]:
        message = f"an index of 0 has no logarithm. Add {year} to assessment.drop_index_years."
        raise refusal(used.file[year], message, int(used.row[year]))
    if used.tep_trillions.count() < _MIN_INDEX_YEARS:
        raise refusal(
            index.file.iloc[0], f"the index needs {_MIN_INDEX_YEARS} or more of the years assessed. Add some."
        )
    cv = used.tep_cv.where(used.tep_trillions.notna())
    if options.use_index_cv and cv.isna().all():
        raise refusal(
            "settings", "assessment.use_index_cv needs a column tep_cv. Give a tep.csv with --index."
        )
    own_cv = cv.fillna(cv.median()).to_numpy(float) if options.use_index_cv else np.zeros(len(years))
    return used.tep_trillions.to_numpy(float), own_cv
