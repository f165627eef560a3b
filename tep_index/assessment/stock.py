"""The data of one model fit: the tables under a set of assessment settings, as arrays of years by ages."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd

from tep_index.assessment import wording
from tep_index.errors import SETTINGS, Fault, InputError, refusal
from tep_index.locale import join
from tep_index.records.stock import REQUIRED, StockTables, age_columns, ages_assessed
from tep_index.records.validation.catches import catch_bounds_t
from tep_index.records.validation.wording import VALUE_MISSING
from tep_index.settings.stock import Assessment

DEFAULT_M = 0.28
_NEGLIGIBLE = 0.01  # of a catch
_CATCH = "landings_at_age_thousands"
_BEFORE_SPAWNING = ("m_before_spawning", "f_before_spawning")
_MIN_YEARS, _MIN_AGES, _MIN_INDEX_YEARS = 10, 3, 3


@dataclass(frozen=True)
class Biology:
    """By year and age. ``spawner_kg`` and ``january_kg`` are weight × maturity; ``eggs`` is per fish.

    The last two are the shares of each mortality that come before spawning.
    """

    m: np.ndarray
    catch_kg: np.ndarray
    spawner_kg: np.ndarray
    january_kg: np.ndarray
    eggs: np.ndarray
    m_before_spawning: np.ndarray
    f_before_spawning: np.ndarray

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
    tables: dict[str, np.ndarray] = field(default_factory=dict)  # those from which ``biology`` is made

    @property
    def index_years(self) -> np.ndarray:
        """The years whose index is fitted."""
        return self.years[np.isfinite(self.tep_trillions)]

    @property
    def index_is_biomass(self) -> bool:
        return "fecundity" not in self.tables


def biology_of(tables: dict[str, np.ndarray]) -> Biology:
    maturity, weight_kg = tables["maturity"], tables["stock_weight_kg"]
    if "fecundity" in tables:
        eggs = tables["fecundity"] * maturity * tables["female_share"]
    else:  # the index is of spawning biomass, and a tonne of it stands for a trillion eggs
        eggs = 1e9 * weight_kg * maturity
    return Biology(
        m=tables["natural_mortality"],
        catch_kg=tables["catch_weight_kg"],
        spawner_kg=weight_kg * maturity,
        january_kg=tables.get("january_weight_kg", weight_kg) * maturity,
        eggs=eggs,
        m_before_spawning=tables["m_before_spawning"],
        f_before_spawning=tables["f_before_spawning"],
    )


def stock_for(tables: StockTables, options: Assessment) -> Stock:
    catch = tables.by_age[_CATCH]
    all_ages = [int(name[3:]) for name in age_columns(catch)]
    first_year, last_year = options.years or (catch.index[0], catch.index[-1])
    first_age, plus_age = ages_assessed(catch, options)
    if options.ages is None and first_age > 1:  # a curve gives recruits of age 1 from the year before
        options = options.model_copy(update={"recruitment": "mean"})
    years, ages = np.arange(first_year, last_year + 1), np.arange(first_age, plus_age + 1)
    if faults := _mismatches(tables, options, years) + _unusable_spans(catch, options, years, ages):
        raise InputError(faults)
    columns = [f"age{age}" for age in range(first_age, all_ages[-1] + 1)]
    given = {name: table.loc[years, columns].to_numpy(float) for name, table in tables.by_age.items()}
    for name, values in given.items():
        for year in years[np.isnan(values).any(axis=1) & ~(np.isnan(values).all(axis=1) & (name == _CATCH))]:
            raise refusal(tables.by_age[name].file[year], VALUE_MISSING, int(tables.by_age[name].row[year]))
    given |= spawning_shares(tables, given, options)

    plus = len(ages) - 1
    caught = np.column_stack([given[_CATCH][:, :plus], given[_CATCH][:, plus:].sum(1)])
    landings = tables.landings.loc[years]
    caught[(caught.sum(1) == 0) & (landings.canada_t == 0)] = np.nan  # a closure leaves nothing to sample
    for year in years[caught.sum(1) == 0]:
        raise refusal(catch.file[year], wording.NO_CATCH_AT_ANY_AGE.format(year=year), int(catch.row[year]))
    lower_t, upper_t = _catch_bounds(landings, options)
    tep_trillions, tep_cv = _index(tables.index, years, options)
    biology, biology_tables = _biology(given, years, plus, options)
    return Stock(
        options=options,
        years=years,
        ages=ages,
        biology=biology,
        tables=biology_tables,
        catch_at_age=np.where(caught == 0, options.zero_catch, caught),
        lower_t=lower_t,
        upper_t=upper_t,
        us_t=landings.us_t.to_numpy(),
        tep_trillions=tep_trillions,
        tep_cv=tep_cv,
    )


def _biology(
    given: dict[str, np.ndarray], years: np.ndarray, plus: int, options: Assessment
) -> tuple[Biology, dict[str, np.ndarray]]:
    """The biology and its tables. ``plus`` is the position of the plus group among the ages of the tables."""
    tables = {name: values for name, values in given.items() if name != _CATCH}
    shape = tables["maturity"].shape
    if "natural_mortality" not in tables or isinstance(options.natural_mortality, float):
        tables["natural_mortality"] = np.full(shape, options.natural_mortality or DEFAULT_M)
    tables.setdefault("female_share", np.full(shape, options.female_share))
    if options.smooth_maturity:
        smoothed = [_smoothed(tuple(years), tuple(at_age)) for at_age in tables["maturity"].T]
        tables["maturity"] = np.column_stack(smoothed)
    caught_in_plus = np.nan_to_num(given[_CATCH][:, plus:]) + options.zero_catch

    def grouped(by_name: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """The ages of the plus group are averaged with the catch as weights."""
        return {
            name: np.column_stack([values[:, :plus], np.average(values[:, plus:], 1, caught_in_plus)])
            for name, values in by_name.items()
        }

    biology = Biology(**grouped(vars(biology_of(tables))))
    for name, values in vars(biology).items():
        if name not in _BEFORE_SPAWNING:
            for year in years[~values.any(axis=1)]:
                raise refusal("--data", wording.ZERO_AT_EVERY_AGE.format(name=name, year=year))
    return biology, grouped(tables)


@lru_cache(maxsize=256)  # every operating model asks for the same splines
def _smoothed(years: tuple[int, ...], values: tuple[float, ...]) -> np.ndarray:
    from scipy.interpolate import make_smoothing_spline

    if np.ptp(values) == 0:
        return np.array(values)
    return np.clip(make_smoothing_spline(np.array(years, float), values)(years), 0, 1)


def spawning_shares(
    tables: StockTables, given: dict[str, np.ndarray], options: Assessment
) -> dict[str, np.ndarray]:
    """The shares of M and of F that come before spawning: as the folder has them, unless the settings were changed.

    DFO's folders repeat the spawning time in both tables, although its model applies no F before spawning.
    """
    time, shape = options.spawning_time, given[_CATCH].shape
    of_m, of_f = (given.get(name) for name in _BEFORE_SPAWNING)
    only_repeats_the_time = False
    if of_f is not None and of_f.any() and not tables.catch_is_exact:
        only_repeats_the_time = np.allclose(of_f, of_f[0, 0] if of_m is None else of_m)
    if of_m is None and only_repeats_the_time:
        of_m = of_f
    if of_m is None or time != Assessment().spawning_time:
        of_m = np.full(shape, time)
    if options.spawning_survival == "total":
        of_f = of_m
    elif of_f is None or only_repeats_the_time:
        of_f = np.zeros(shape)
    return {"m_before_spawning": of_m, "f_before_spawning": of_f}


def _mismatches(tables: StockTables, options: Assessment, years: np.ndarray) -> list[Fault]:
    """Every table must have the ages and the years of the catch at age."""
    catch, faults = tables.by_age[_CATCH], []
    columns, source = age_columns(catch), catch.file.iloc[0]
    spanned = [f"age{age}" for age in range(int(columns[0][3:]), int(columns[-1][3:]) + 1)]
    for name, table in {**tables.by_age, "landings": tables.landings}.items():
        file, lacking = table.file.iloc[0], np.setdiff1d(years, table.index).tolist()
        if name != "landings" and age_columns(table) != spanned:
            ages = join(column[3:] for column in age_columns(table))
            faults.append(
                Fault(
                    file,
                    wording.AGES_DIFFER.format(ages=ages, source=source, first=columns[0], last=columns[-1]),
                )
            )
        if lacking:
            listed = join(lacking if len(lacking) <= 12 else [*lacking[:12], "..."])
            faults.append(Fault(file, wording.YEARS_LACKING.format(years=listed)))
        elif (
            name in (*REQUIRED, "landings")
            and options.years is None
            and not tables.catch_is_exact
            and table.index[-1] > years[-1]
        ):
            message = wording.LAST_YEARS_DIFFER.format(own=table.index[-1], source=source, last=years[-1])
            faults.append(Fault(file, message, int(table.row.iloc[-1])))
    return faults


def _unusable_spans(
    catch: pd.DataFrame, options: Assessment, years: np.ndarray, ages: np.ndarray
) -> list[Fault]:
    faults = []
    if any(f"age{age}" not in catch for age in ages) or len(ages) < _MIN_AGES:
        faults.append(Fault(SETTINGS, wording.TOO_FEW_AGES.format(least=_MIN_AGES)))
    if ages[0] != 1 and options.recruitment != "mean":
        faults.append(Fault(SETTINGS, wording.CURVE_NEEDS_AGE_1))
    if len(years) < _MIN_YEARS:
        faults.append(
            Fault(catch.file.iloc[0], wording.TOO_FEW_YEARS.format(count=len(years), least=_MIN_YEARS))
        )
    return faults


def _catch_bounds(landings: pd.DataFrame, options: Assessment) -> tuple[np.ndarray, np.ndarray]:
    lower, upper = catch_bounds_t(landings, options)
    for year in landings.index[lower.isna()]:
        raise refusal(
            landings.file[year], wording.NO_CATCH_TO_WEIGH.format(year=year), int(landings.row[year])
        )
    if not (lower > 0).any():
        raise refusal(landings.file.iloc[0], wording.NO_CATCH_AT_ALL)
    faults = []
    for year in landings.index[lower > upper * (1 + 1e-12)]:
        message = wording.BOUNDS_CROSSED.format(year=year, lower=lower[year], upper=upper[year])
        faults.append(Fault(landings.file[year], message, int(landings.row[year])))
    if faults:
        raise InputError(faults)
    # A closure: F is a random walk on the log scale, so its catch is "too little to matter" and not exactly 0.
    closed = lower == 0
    upper = upper.mask(
        closed, upper.clip(lower=min(_NEGLIGIBLE * lower[~closed].median(), lower[~closed].min()))
    )
    return lower.mask(closed, _NEGLIGIBLE * upper).to_numpy(), upper.to_numpy()


def _index(index: pd.DataFrame, years: np.ndarray, options: Assessment) -> tuple[np.ndarray, np.ndarray]:
    for year in set(options.drop_index_years) - set(index.index):
        raise refusal(SETTINGS, wording.NO_SUCH_INDEX_YEAR.format(year=year))
    used = index[(index.status != "excluded") & ~index.index.isin(options.drop_index_years)].reindex(years)
    for year in years[used.tep_trillions == 0]:
        message = wording.INDEX_IS_ZERO.format(year=year)
        raise refusal(used.file[year], message, int(used.row[year]))
    if used.tep_trillions.count() < _MIN_INDEX_YEARS:
        raise refusal(index.file.iloc[0], wording.TOO_FEW_INDEX_YEARS.format(least=_MIN_INDEX_YEARS))
    cv = used.tep_cv.where(used.tep_trillions.notna())
    if options.use_index_cv and cv.isna().all():
        raise refusal(SETTINGS, wording.INDEX_CV_MISSING)
    own_cv = cv.fillna(cv.median()).to_numpy(float) if options.use_index_cv else np.zeros(len(years))
    return used.tep_trillions.to_numpy(float), own_cv
