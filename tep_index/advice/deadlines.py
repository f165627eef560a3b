"""Generation time (2020/021, annex), and the deadlines for rebuilding that follow from it."""

import numpy as np
import pandas as pd

from tep_index.assessment.fitting.fit import Fit

_GENERATIONS = {"1.5_generations": 1.5, "2_generations": 2.0}


def _age_at_half_mature(ages: np.ndarray, maturity: np.ndarray) -> float:
    """Along straight lines between the ages. No fish is mature a year before the first."""
    rising = np.maximum.accumulate(np.append(0, maturity))
    return float(np.interp(0.5, rising, np.append(ages[0] - 1, ages)))


def generation_times(fit: Fit) -> pd.DataFrame:
    """For each year, in years. Most of the methods are the mean age of the mature fish, among different numbers.

    ``fished`` is the document's method 1a and ``maturity_and_m`` its method 2. ``unfished`` is both 1b and 3, whose
    unfished numbers and survival to each age are the same thing. The document stops at the plus age A, as the columns
    ``_to_plus_age`` do. But fish live on. If the share s of them survives each year::

        fish in the plus group = those of age A / (1 − s)
        their mean age         = A + s / (1 − s)
    """
    stock = fit.stock
    maturity, m = stock.tables["maturity"], stock.biology.m
    numbers, f = fit.model.numbers_and_f(fit.mode.states, fit.values)
    survival, s = np.exp(m - m.cumsum(1)), np.exp(-m[:, -1])
    unfished = np.column_stack([survival[:, :-1], survival[:, -1] / (1 - s)])
    plus_age = stock.ages[-1]

    def mean_age(fish: np.ndarray, age_of_plus_group: np.ndarray | float) -> np.ndarray:
        ages = np.tile(stock.ages.astype(float), (len(fish), 1))
        ages[:, -1] = age_of_plus_group
        return np.average(ages, 1, weights=maturity * fish)

    half_mature = np.array([_age_at_half_mature(stock.ages, of_year) for of_year in maturity])
    return pd.DataFrame(
        {
            "year": stock.years,
            "fished": mean_age(numbers, _ages_of_plus_group(plus_age, numbers, np.exp(-m - f))),
            "unfished": mean_age(unfished, plus_age + s / (1 - s)),
            "maturity_and_m": half_mature + 1 / np.average(m, 1, maturity),
            "fished_to_plus_age": mean_age(numbers, plus_age),
            "unfished_to_plus_age": mean_age(survival, plus_age),
        }
    )


def _ages_of_plus_group(plus_age: int, numbers: np.ndarray, surviving: np.ndarray) -> np.ndarray:
    """Its mean age in each year: its survivors are a year older, and its newcomers are of the plus age.

    The first year is taken to follow a long run of years like itself.
    """
    first = surviving[0, -1]
    ages = [plus_age + first / (1 - first)]
    for newcomers, survivors in (numbers * surviving)[:-1, -2:]:
        ages.append(np.average([plus_age, ages[-1] + 1], weights=[newcomers, survivors]))
    return np.array(ages)


def deadlines(generations: pd.DataFrame, rebuilt_in: pd.Series, no_catch: str | None) -> pd.DataFrame:
    """Each reasonable time to rebuild, and the options that keep to it.

    ``rebuilt_in`` has the years that each option takes, and ``no_catch`` names the one with no fishing, if any.
    """
    last = generations.iloc[-1]
    allowed = {basis: times * last.unfished for basis, times in _GENERATIONS.items()}
    if no_catch is not None:
        allowed["twice_the_least_time"] = 2 * rebuilt_in[no_catch]
    table = pd.DataFrame({"basis": list(allowed), "years": list(allowed.values())})
    as_in_the_document = {basis: times * last.unfished_to_plus_age for basis, times in _GENERATIONS.items()}
    return table.assign(
        year=np.floor(last.year + table.years).astype("Int64"),
        met_by=[";".join(rebuilt_in.index[rebuilt_in <= years]) for years in table.years],
        years_to_plus_age=table.basis.map(as_in_the_document),
    )
