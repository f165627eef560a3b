"""The few kinds of sentence that describe a series: its range, its extremes, its last value, a comparison, a trend.

Each takes its numbers from ``Values``, which can keep an account of where every one came from.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from tep_index.locale import ESTIMATE, Text, join, years_of
from tep_index.report.digits import figure, interval

_RECENT_YEARS, _FEWEST_RECENT = 5, 2


class Taken(NamedTuple):
    """A number of the text: the ``statistic`` of a ``column`` over some ``rows``, which are a query of pandas."""

    file: str
    column: str
    rows: str
    statistic: str
    value: float


@dataclass(frozen=True)
class Values:
    """One column of a table of results, over the rows that meet a query. ``taken`` lists each number drawn from it."""

    whole: pd.DataFrame
    column: str
    file: str = ""
    rows: str = ""
    taken: list[Taken] = field(default_factory=list)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The rows that have a value."""
        return (self.whole.query(self.rows) if self.rows else self.whole).dropna(subset=self.column)

    def __len__(self) -> int:
        return len(self.table)

    def where(self, query: str) -> "Values":
        return replace(self, rows=f"{self.rows} and {query}" if self.rows else query)

    def beside(self, column: str) -> "Values":
        """Another column of the same rows."""
        return replace(self, column=column)

    def of(self, statistic: str) -> float:
        """Such as "min", "mean" or "count". "only" is the one value that the rows have."""
        column = self.table[self.column]
        value = column.drop_duplicates().item() if statistic == "only" else column.agg(statistic)
        self.taken.append(Taken(self.file, self.column, self.rows, statistic, value))
        return value

    def over(self, other: "Values", statistic: str) -> float:
        """The ratio of a statistic to the same over the ``other`` rows."""
        ratio = self.of(statistic) / other.of(statistic)
        self.taken.append(Taken(self.file, self.column, f"{self.rows} / {other.rows}", statistic, ratio))
        return ratio

    def at(self, position: int, key: str = "year") -> "Values":
        """The row of one year, by its position in ``table``."""
        return self.where(f"{key} == {self.table[key].iloc[position]:.0f}")

    def year(self, key: str = "year") -> int:
        """That of the one row."""
        return int(self.beside(key).of("only"))

    def years(self, key: str = "year") -> Text:
        """All those that have a value."""
        return years_of(self.table[key])


class Quantity(NamedTuple):
    """``subject`` begins a sentence, and is singular in French. Values over ``scale`` are in ``unit``."""

    subject: Text
    unit: Text | None = None  # with the field {value}
    scale: float = 1.0
    form: str = ESTIMATE

    def with_unit(self, shown: Text) -> Text:
        return self.unit.format(value=shown) if self.unit else shown

    def shown(self, value: float) -> Text:
        return self.with_unit(figure(value / self.scale, self.form))

    def of_one(self, row: Values) -> tuple[Text, Text | None]:
        """The value of a row, to the digits that its interval supports; and that interval, if it has one."""
        ends = [row.beside(end if end in row.whole else f"{row.column}_{end}") for end in ("lower", "upper")]
        if self.form != ESTIMATE or not all(end.column in row.whole and len(end) for end in ends):
            return self.shown(row.of("only")), None
        value, lower, upper = interval(*(each.of("only") / self.scale for each in (row, *ends)))
        return self.with_unit(value), Text("95% interval {a} to {b}").format(a=lower, b=upper)


def a_range(quantity: Quantity, values: Values) -> Text:
    """
    >>> print(a_range(SSB, Values(pd.DataFrame({"ssb": [1000, 2000, 6500]}), "ssb")))
    The SSB ranged from 1,000 to 6,500 t, with a mean of 3,170 t.
    """
    lowest, highest = values.of("min"), values.of("max")
    if quantity.shown(lowest) == quantity.shown(highest):
        return Text("{subject} was {value}.").format(subject=quantity.subject, value=quantity.shown(highest))
    return Text("{subject} ranged from {lowest} to {highest}, with a mean of {mean}.").format(
        subject=quantity.subject,
        lowest=quantity._replace(unit=None).shown(lowest),
        highest=quantity.shown(highest),
        mean=quantity.shown(values.of("mean")),
    )


def extremes(quantity: Quantity, values: Values) -> Text | None:
    """The highest and the lowest year, if the years differ."""
    series = values.table[values.column]
    if len(series) < 2 or quantity.shown(series.min()) == quantity.shown(series.max()):
        return None
    high, low = values.at(series.argmax()), values.at(series.argmin())
    return Text(
        "{subject} was highest in {high_year}, at {high}, and lowest in {low_year}, at {low}."
    ).format(
        subject=quantity.subject,
        high_year=high.year(),
        high=quantity.of_one(high)[0],
        low_year=low.year(),
        low=quantity.of_one(low)[0],
    )


def latest(quantity: Quantity, values: Values) -> Text:
    """The last year, with its interval."""
    last = values.at(-1)
    value, ends = quantity.of_one(last)
    words = (
        Text("{subject} was {value} in {year} ({interval}).")
        if ends
        else Text("{subject} was {value} in {year}.")
    )
    return words.format(subject=quantity.subject, value=value, year=last.year(), interval=ends)


def comparison(quantity: Quantity, values: Values) -> Text | None:
    """The last year against the mean of the few before it, if there are enough."""
    earlier = values.table.year.iloc[:-1].tail(_RECENT_YEARS)
    if len(earlier) < _FEWEST_RECENT:
        return None
    last, recent = values.at(-1), values.where(f"{earlier.min():.0f} <= year <= {earlier.max():.0f}")
    if not recent.of("mean") > 0:
        return None
    words = Text("The value of {year} is {ratio:,.0%} of the mean of {years}, which was {mean}.")
    ratio, mean = last.over(recent, "mean"), quantity.shown(recent.of("mean"))
    compared = words.format(year=last.year(), ratio=ratio, years=recent.years(), mean=mean)
    doubted = values.where(f"year >= {earlier.min():.0f} and decisive_flags != ''")
    if "decisive_flags" not in values.whole or not len(doubted):
        return compared
    return join(
        [compared, Text("That rests on the uncertain index of {years}.").format(years=doubted.years())], " "
    )


def trend(subject: Text, slope: Values) -> Text:
    """Of a row with the days per year of a linear trend, and the ``lower`` and ``upper`` ends of its interval."""
    value, lower, upper = slope.of("only"), slope.beside("lower").of("only"), slope.beside("upper").of("only")
    words = Text("{subject} changed by {value:+.2f} days a year (95% interval {lower:+.2f} to {upper:+.2f}).")
    if lower <= 0 <= upper:
        words = Text(
            "{subject} showed no clear trend (95% interval {lower:+.2f} to {upper:+.2f} days a year)."
        )
    return words.format(subject=subject, value=value, lower=lower, upper=upper)


def time_in_zone(summary: Values, zone_words: dict[str, Text]) -> Text:
    """Since when the stock has been in its last zone. ``summary`` is the column of the zones."""
    zones = summary.table.zone.tolist()
    start = max([at + 1 for at, zone in enumerate(zones) if zone != zones[-1]], default=0)
    words = Text("The stock has been in the {zone} zone since {year}.")
    if start == 0:
        words = Text("The stock has been in the {zone} zone since the series began, in {year}.")
    elif start == len(zones) - 1:
        words = Text("The stock entered the {zone} zone in {year}.")
    return words.format(zone=zone_words[zones[-1]], year=summary.at(start).year())


TONNES = Text("{value} t")
TEP = Quantity(Text("The TEP"), Text("{value} trillion eggs"), 1e12)
SSB = Quantity(Text("The SSB"), TONNES)
