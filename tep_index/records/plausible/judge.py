"""The one mechanism. A value is divided by what other rows and columns lead one to expect, and the ratio is judged::

    under its doubtful limit   nothing
    over it                    a doubt, which flags the year
    over its sure limit        a fault, which names the rows, unless a decision keeps the value

Limits hold both ways: 2 means over twice, or under half. Coarse checks come first, and a row that one has explained is
left out of the later ones, so that a year in cm is reported once and for its true cause.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from tep_index.errors import Fault
from tep_index.locale import Text, join
from tep_index.locale.numbers import significant
from tep_index.records.doubts import Doubt
from tep_index.records.log import Log, place
from tep_index.records.plausible import wording

NEAR_YEARS = 4
_FEWEST_IN_A_GROUP = 5  # rows, for their median to speak for the group
_CAUSE_WITHIN = 1.45  # of a unit's factor


class Limits(NamedTuple):
    doubtful: float
    sure: float = np.inf


@dataclass(frozen=True)
class Measure:
    """``ratio`` is each row's value over its expectation, and ``basis`` words that expectation.

    ``units`` gives the ratio that each likely slip would cause. A tow's eggs vary as the value to the ``egg_power``.
    ``is_of_whole_rows`` says that a ratio speaks for all the cells of its row.
    """

    column: str
    ratio: pd.Series
    basis: Text
    units: Mapping[Text, float] | None = None
    egg_power: float = np.nan
    is_of_whole_rows: bool = False


class Judge:
    """Of one table, whose rows have a ``file``, a ``row`` and a ``year``. ``name`` is that of decisions.keep_values.

    ``part`` says which of the assessment's tables it is.
    """

    def __init__(self, table: pd.DataFrame, name: str, log: Log, part: str = "") -> None:
        self.table, self.name, self.log, self.part = table, name, log, part
        self.explained = pd.Series(False, table.index)
        self.doubted_column = pd.Series("", table.index)

    def rows(self, measure: Measure, limits: Limits, matters: pd.Series | bool = True) -> None:
        """Each row. One that is not surely wrong is reported only if it ``matters``."""
        size = _size(measure.ratio).mask(self.explained)
        for index in size.index[(size > limits.sure) | ((size > limits.doubtful) & matters)]:
            self._report(pd.Index([index]), measure, measure.ratio[index], limits)

    def tried(self, check: str, applies: pd.Series, is_made: pd.Series | bool) -> None:
        """Note in which years a check could be made on any of the rows to which it ``applies``."""
        rows = applies.index[applies]
        is_made = pd.Series(is_made, self.table.index).fillna(False).astype(bool)
        for year, was_made in is_made[rows].groupby(self.table.year[rows]).any().items():
            self.log.tried(check, int(year), was_made)

    def groups(
        self, measure: Measure, by: list[str], limits: Limits, among_groups: bool = True, check: str = ""
    ) -> None:
        """The median of each year, cruise or sample: against that of the other groups, or else as it is.

        With the name of a ``check``, the years in which there was no other group are noted.
        """
        if check:
            n_values = _logs(measure.ratio).groupby([self.table[name] for name in by], dropna=False)
            has_another = (n_values.count() >= _FEWEST_IN_A_GROUP).sum() > 1
            is_made = has_another & (n_values.transform("count") >= _FEWEST_IN_A_GROUP)
            self.tried(check, measure.ratio.notna(), is_made)
        logs = _logs(measure.ratio).mask(self.explained[measure.ratio.index]).dropna()
        group = self.table.loc[logs.index, by].groupby(by, dropna=False).ngroup()
        found = logs.groupby(group).agg(["median", "size"])
        medians = found["median"][found["size"] >= _FEWEST_IN_A_GROUP]
        if among_groups:  # of two groups, either can be the wrong one
            medians = medians - (medians.to_numpy()[::-1] if len(medians) == 2 else medians.median())
        for number, median in medians[medians.abs() > np.log(limits.doubtful)].items():
            self._report(group.index[group == number], measure, np.exp(median), limits)

    def together(self, measure: Measure, limits: Limits) -> None:
        """All the rows of the measure as one, however few."""
        logs = _logs(measure.ratio).mask(self.explained[measure.ratio.index]).dropna()
        if abs(logs.median()) > np.log(limits.doubtful):
            self._report(logs.index, measure, np.exp(logs.median()), limits)

    def doubt(self, rows: pd.Index, column: str, rule: str, message: Text, to_usual: float = np.nan) -> None:
        """About some rows of one year. Their eggs would be multiplied by ``to_usual`` if the value were usual."""
        self.log.doubts.append(self._doubt(rows, column, rule, message, to_usual))

    def _doubt(self, rows: pd.Index, column: str, rule: str, message: Text, to_usual: float) -> Doubt:
        first, places = self.table.loc[rows[0]], self._places(rows, column)
        file = places[0][0]
        is_one_tow = len(rows) == 1 and "pass" in first and isinstance(first.get("station"), str)
        self.explained[rows], self.doubted_column[rows] = True, column
        return Doubt(
            table=self.name,
            year=int(first.year) if self.table.year[rows].nunique() == 1 and pd.notna(first.year) else None,
            file=file,
            rows=tuple(sorted(row for own, row in places if own == file)),
            column=self._header(file, column),
            rule=rule,
            message=message,
            station=first.station if is_one_tow else None,
            survey_pass=int(first["pass"]) if "pass" in first else None,
            records=tuple(rows),
            to_usual=to_usual,
            part=self.part,
        )

    def _report(self, rows: pd.Index, measure: Measure, ratio: float, limits: Limits) -> None:
        values = self.table.loc[rows]
        said = wording.ONE_VALUE if len(rows) == 1 else wording.VALUES
        message = said.format(who=_who(values), ratio=significant(ratio, 2), basis=measure.basis)
        units = measure.units or {}
        if len(rows) == 1 and not measure.is_of_whole_rows:
            # A lone cell can lose its decimal mark, but nobody measures just one value in pounds or fathoms.
            units = {unit: factor for unit, factor in units.items() if np.log10(factor).is_integer()}
        if cause := _likely_cause(ratio, units):
            message = join([message, wording.LIKELY_UNIT.format(unit=cause)], " ")
        doubt = self._doubt(rows, measure.column, "unlike_the_rest", message, ratio**-measure.egg_power)
        if self.part:
            cells = self.table.filter(regex="^age").columns if measure.is_of_whole_rows else [measure.column]
            doubt = replace(doubt, to_usual=1 / ratio, cells=tuple(cells))
        if max(ratio, 1 / ratio) <= limits.sure:
            self.log.doubts.append(doubt)
            return
        remedy = wording.CORRECT_ONE if len(rows) == 1 else wording.CORRECT_ALL
        message = join([message, remedy, wording.OR_KEEP.format(table=self.name)], " ")
        places = self._places(rows, measure.column)
        faults = [
            Fault(file, message, row, self._header(file, measure.column), "unit") for file, row in places
        ]
        self.log.refuse_unless_kept(doubt, faults)

    def _places(self, rows: pd.Index, column: str) -> list[tuple[str, int]]:
        named = self.table.loc[rows, self.table.columns.intersection(["file", "row", "places"])]
        return [place(record, column) for record in named.to_dict("records")]

    def _header(self, file: str, column: str) -> str:
        return self.log.headers.get(file, {}).get(column, column)


def _logs(ratio: pd.Series) -> pd.Series:
    """Zeros and empty cells are for the validation to judge."""
    return np.log(ratio.where((ratio > 0) & (ratio < np.inf)).astype(float))


def _size(ratio: pd.Series) -> pd.Series:
    return np.exp(_logs(ratio).abs())


def _likely_cause(ratio: float, units: Mapping[Text, float]) -> Text | None:
    gaps = {unit: abs(np.log(ratio / factor)) for unit, factor in units.items()}
    nearest = min(gaps, key=gaps.__getitem__, default=None)
    return nearest if nearest and gaps[nearest] < np.log(_CAUSE_WITHIN) else None


def _who(rows: pd.DataFrame) -> Text:
    """The years, and the pass, station or sample if the rows share one."""
    years = rows.year.dropna().astype(int)
    parts: list[Text | str] = [wording.THIS_TABLE]
    if len(years):
        parts = ["–".join(map(str, sorted({years.min(), years.max()})))]
    for column, words in wording.SHARED.items():
        values = rows[column].unique() if column in rows else []
        if len(values) == 1 and pd.notna(values[0]) and not (column == "pass" and values[0] == 1):
            parts.append(words.format(value=values[0]))
    return join(parts)


def over_median(values: pd.Series, by: list[pd.Series] | None = None) -> pd.Series:
    """Each value over the median of its kind. Zeros take no part."""
    positive = values.where(values > 0)
    return positive / (positive.groupby(by, dropna=False).transform("median") if by else positive.median())


def beyond(values: pd.Series, lowest: pd.Series | float, highest: pd.Series | float) -> pd.Series:
    """1 within the range, and else the ratio to its nearer end.

    >>> beyond(pd.Series([1.0, 5, 30]), 4, 10).tolist()
    [0.25, 1.0, 3.0]
    """
    return values / np.minimum(np.maximum(values, lowest), highest)


def beyond_nearest_years(series: pd.Series) -> pd.Series:
    """Each value of a series in order of time, against the range of the nearest others, which holds a trend."""
    known = series[series > 0]
    if len(known) < 2:
        return pd.Series(np.nan, series.index)
    steps = np.abs(np.subtract.outer(np.arange(len(known)), np.arange(len(known))))
    others = known.to_numpy()[np.argsort(steps, axis=1, kind="stable")[:, 1 : NEAR_YEARS + 1]]
    if len(known) == 2:
        return (known / others[:, 0]).reindex(series.index)
    return beyond(known, others.min(axis=1), others.max(axis=1)).reindex(series.index)


def over_next_largest(values: pd.Series, by: list[pd.Series]) -> pd.Series:
    """For the largest value of each group, its ratio to the second largest; empty for the others."""
    rank = values.where(values > 0).groupby(by, dropna=False).rank(method="first", ascending=False)
    second = values.where(rank == 2).groupby(by, dropna=False).transform("max")
    return (values / second).where(rank == 1)


def copied_groups(
    table: pd.DataFrame, group: pd.Series, same: list[str], fewest: int
) -> list[tuple[pd.Index, pd.Series]]:
    """The groups most of whose rows have a twin in one other group: their twin rows, and a row of that group."""
    rows = table.assign(group=group).drop_duplicates([*same, "group"])
    twins = rows[rows.duplicated(same, keep=False)]
    twin_of = twins.groupby(same, dropna=False).group
    earliest, latest = twin_of.transform("min"), twin_of.transform("max")
    other = earliest.where(earliest != twins.group, latest)
    sizes, found = rows.group.value_counts(), []
    firsts = twins.drop_duplicates("group").set_index("group", drop=False)
    for (own, source), places in twins.groupby([twins.group, other]).indices.items():
        if len(places) >= fewest and len(places) > min(sizes[own], sizes[source]) / 2:
            found.append((twins.index[places], firsts.loc[source]))
    return found
