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
    """For each year, in years. Three of the methods are the mean age of the mature fish, among different numbers.

    ``fished`` is the document's method 1a and ``maturity_and_m`` its method 2. ``unfished`` is both 1b and 3, whose
    unfished numbers and survival to each age are the same thing.
    """
    stock = fit.stock
    maturity, m = stock.tables["maturity"], stock.biology.m
    numbers, _ = fit.model.numbers_and_f(fit.mode.states, fit.values)
    survival = np.exp(m - m.cumsum(1))

    def mean_age(fish: np.ndarray) -> np.ndarray:
        return (maturity * fish) @ stock.ages / (maturity * fish).sum(1)

    half_mature = np.array([_age_at_half_mature(stock.ages, of_year) for of_year in maturity])
    return pd.DataFrame(
        {
            "year": stock.years,
            "fished": mean_age(numbers),
            "unfished": mean_age(survival),
            "maturity_and_m": half_mature + 1 / np.average(m, 1, maturity),
        }
    )


def deadlines(generations: pd.DataFrame, rebuilt_in: pd.Series, no_catch: str | None) -> pd.DataFrame:
    """Each reasonable time to rebuild, and the options that keep to it.

    ``rebuilt_in`` has the years that each option takes, and ``no_catch`` names the one with no fishing, if any.
    """
    last = generations.iloc[-1]
    allowed = {basis: times * last.unfished for basis, times in _GENERATIONS.items()}
    if no_catch is not None:
        allowed["twice_the_least_time"] = 2 * rebuilt_in[no_catch]
    table = pd.DataFrame({"basis": list(allowed), "years": list(allowed.values())})
    return table.assign(
        year=np.floor(last.year + table.years).astype("Int64"),
        met_by=[";".join(rebuilt_in.index[rebuilt_in <= years]) for years in table.years],
    )
