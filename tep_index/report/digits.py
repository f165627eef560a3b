"""Estimates with only the digits that their errors support. The CSV files keep them all."""

import math
from typing import NamedTuple

import pandas as pd

from tep_index.locale import Text
from tep_index.locale.numbers import rounded, supported_decimals

_BEYOND_MEANING = 1000  # times the estimate: a higher bound says only that there is none


def figure(value: float, form: str) -> Text:
    """A number whose format is only known when it is shown."""
    return Text("{value:" + form + "}").format(value=value)


class Interval(NamedTuple):
    """An estimate and the ends of its 95% interval, as they are shown."""

    value: Text
    lower: Text
    upper: Text


def interval(value: float, lower: float, upper: float) -> Interval:
    """
    >>> print(*interval(13_120, 4_860, 35_423), *interval(2.0, 0.001, 1e112))
    13,100 4,900 35,400 2.0 0.001 >2,000
    """
    decimals = supported_decimals(value, lower, upper)
    shown = Interval(*(figure(*rounded(float(each), decimals)) for each in (value, lower, upper)))
    if lower >= 0 and upper > _BEYOND_MEANING * value > 0:
        most, form = rounded(_BEYOND_MEANING * value, decimals - 3)
        return shown._replace(upper=Text(">{value:" + form + "}").format(value=most))
    return shown


def interval_in(row: pd.Series, column: str, unit: float = 1) -> Interval:
    """That of a column whose ends are named as it is, with _lower and _upper."""
    return interval(*(row.get(f"{column}{end}", math.nan) / unit for end in ("", "_lower", "_upper")))


def estimates_in(table: pd.DataFrame, column: str, like: str = "") -> list[Text]:
    """The cells of a column of estimates, or of the ends of their intervals. Each row is rounded by its own interval.

    A column that has none takes that of the column which it is ``like``; with neither, it has three digits.
    """
    of_value = like or column.removesuffix("_lower").removesuffix("_upper")
    names = [of_value, f"{of_value}_lower", f"{of_value}_upper"]
    if "lower" in table:  # a table of one estimate a row
        names = ["value" if "value" in table else "median", "lower", "upper"]
    cells = []
    for own, *ends in table.reindex(columns=[column, *names]).astype(float).itertuples(index=False):
        if column in names:
            cells.append(interval(*ends)[names.index(column)])
        else:
            cells.append(figure(*rounded(own, supported_decimals(*ends))))
    return cells
