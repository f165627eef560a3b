"""The assessment's tables against their neighbouring years and ages, and against each other."""

import numpy as np
import pandas as pd

from tep_index.locale import Text
from tep_index.records.log import Log
from tep_index.records.plausible import wording
from tep_index.records.plausible.judge import Judge, Limits, Measure, beyond, beyond_nearest_years
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.wording import OUT_OF_RANGE

# For each table by age: the limits for a whole year and for one cell, and the likely slips.
_LIMITS: dict[str, tuple[Limits, Limits, dict[Text, float]]] = {
    "catch_weight_kg": (Limits(1.4, sure=8), Limits(1.7, sure=50), wording.FOR_KG),
    "stock_weight_kg": (Limits(1.3, sure=8), Limits(1.7, sure=50), wording.FOR_KG),
    "january_weight_kg": (Limits(1.3, sure=8), Limits(1.7, sure=50), wording.FOR_KG),
    "fecundity": (Limits(1.4, sure=8), Limits(1.5, sure=50), {}),
    "maturity": (Limits(1.3, sure=50), Limits(1.7), {}),
    "natural_mortality": (Limits(1.7), Limits(1.7), {}),
    "female_share": (Limits(1.4), Limits(1.5), {}),
}
_HIGHEST = {"landings_at_age_thousands": 1e12, "fecundity": 1e9, "natural_mortality": 3}
_LARGE_FISH_KG, _TIMES_THE_MEDIAN = 50, 20
_LEAST_MATURITY = 0.1  # smaller shares vary by large factors that change nothing
_YOUNGEST = 2.1  # the first age grows fast, so its values depend on the month of the catch
_CATCH = "landings_at_age_thousands"


def _judge(table: pd.DataFrame, part: str, log: Log) -> Judge:
    return Judge(table.assign(year=table.index).rename_axis(None), "stock", log, part)


def refuse_unbelievable(table: pd.DataFrame, name: str, log: Log) -> None:
    """A weight may be large, as long as the other weights of its table are too."""
    values, most = table.filter(regex="^age"), _HIGHEST.get(name, np.inf)
    if name.endswith("_kg"):
        most = max(_LARGE_FISH_KG, round(np.nan_to_num(_TIMES_THE_MEDIAN * values.stack().median())))
    for age in values:
        Rules(table, log, "stock").forbid(
            values[age] > most, age, "bad_value", OUT_OF_RANGE, low=0, high=most
        )


def judge_by_age(table: pd.DataFrame, name: str, log: Log) -> None:
    judge, values = _judge(table, name, log), table.filter(regex="^age")
    if name == _CATCH:
        _doubt_copied_years(judge, values.dropna()[values.dropna().sum(axis=1) > 0])
    if name not in _LIMITS or len(table) < 3:
        return
    of_year, of_cell, units = _LIMITS[name]
    ratios = values.apply(beyond_nearest_years)
    year = Measure(
        values.columns[-1], ratios.median(axis=1), wording.NEAREST_YEARS, units, is_of_whole_rows=True
    )
    judge.rows(year, of_year)
    for age in values:
        limits = of_cell._replace(doubtful=_YOUNGEST) if age == values.columns[0] else of_cell
        matters = values[age] / np.minimum(ratios[age], 1) > _LEAST_MATURITY if name == "maturity" else True
        judge.rows(Measure(age, ratios[age], wording.NEAREST_YEARS, units), limits, matters)
    if name.endswith("_kg") or name == "fecundity":  # which rise with age
        for younger, age, older in zip(values, values.columns[1:], [*values.columns[2:], None], strict=False):
            sides = values[younger], values[older] if older else 2 * values[younger]
            ratio = beyond(values[age], np.minimum(*sides), np.maximum(*sides))
            if not 0.5 <= ratio.median() <= 2:
                judge.together(Measure(age, ratio, wording.NEXT_AGES, units), Limits(2))


def _doubt_copied_years(judge: Judge, values: pd.DataFrame) -> None:
    first = values.assign(own=values.index).groupby(list(values)).own.transform("first")
    for year in values.index[first != values.index]:
        message = wording.YEAR_COPIED.format(year=year, other=first[year])
        judge.doubt(pd.Index([year]), values.columns[0], "copied", message)


def judge_index(index: pd.DataFrame, log: Log) -> None:
    """A stock can collapse, so nothing here is sure."""
    used = index[index.status != "excluded"]
    column = "tep" if used.tep.notna().any() else "tep_trillions"
    _judge(used, "tep", log).rows(
        Measure(column, beyond_nearest_years(used.tep_trillions), wording.NEAREST_YEARS), Limits(5)
    )


def judge_stock(by_age: dict[str, pd.DataFrame], landings: pd.DataFrame, log: Log) -> None:
    """The landed weight against the numbers times their weights, and each series against its other years."""
    numbers, catch_kg, stock_kg = (
        by_age[name].filter(regex="^age") for name in (_CATCH, "catch_weight_kg", "stock_weight_kg")
    )
    judge = _judge(landings, "landings", log)
    implied_t = (numbers * catch_kg).sum(axis=1).reindex(landings.index)
    ratio = (landings.canada_t / implied_t).where((implied_t > 0) & (landings.canada_t > 0))
    usual, is_heavy = ratio.median(), catch_kg.max(axis=None) > _LARGE_FISH_KG
    judge.rows(Measure("canada_t", ratio / usual, wording.CATCH_AT_AGE, wording.FOR_T), Limits(1.5))
    judge.together(
        Measure("canada_t", ratio, wording.CATCH_AT_AGE, wording.FOR_T),
        Limits(2, sure=100 if is_heavy else np.inf),
    )
    if is_heavy and "is_exact" in landings and landings.file.iloc[0] == by_age[_CATCH].file.iloc[0]:
        # No landed weight is there to show that these are kg and not grams.
        heavy = _judge(by_age["catch_weight_kg"], "catch_weight_kg", log)
        heavy.doubt(
            catch_kg.index,
            catch_kg.columns[-1],
            "unit",
            wording.HEAVY_FISH.format(kg=catch_kg.max(axis=None)),
        )
    for column in ("canada_t", "us_t", "canada_max_unaccounted_t"):
        ratio = beyond_nearest_years(landings[column])
        change_t = (landings[column] - landings[column] / ratio).abs()
        matters = change_t > 0.1 * (landings.canada_t + landings.us_t)
        _judge(landings, "landings", log).rows(
            Measure(column, ratio, wording.NEAREST_YEARS, wording.FOR_T), Limits(4), matters
        )
    heavier = (stock_kg / catch_kg).median(axis=1).reindex(stock_kg.index)
    weights = _judge(by_age["stock_weight_kg"], "stock_weight_kg", log)
    weights.together(
        Measure(stock_kg.columns[-1], heavier, wording.CATCH_WEIGHTS, wording.FOR_KG, is_of_whole_rows=True),
        Limits(1.8, sure=100),
    )
