"""A report under construction: a list of blocks that page.html lays out, escaping all their text."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from tep_index.locale import ESTIMATE, SIMULATED, Importance, Language, Text, number, say
from tep_index.report.digits import estimates_in, interval_in
from tep_index.result import Result, notes_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Column(NamedTuple):
    """A column of a table: its heading in English, and a number format or the words for its codes.

    As an ``ESTIMATE``, a row has the digits that its interval supports, or that of the column it is ``like``.
    """

    heading: str
    form: str | Mapping[Any, str] = ""
    like: str = ""

    def title(self, language: Language) -> str:
        return say(self.heading if isinstance(self.heading, Text) else Text(self.heading), language)


Columns = dict[str, Column]
Block = dict[str, Any]  # a heading, paragraph, list, table or figure: its ``kind`` and its content
AS_NUMBER = "s"  # the form of a column whose numbers are already worded
YEAR = Column("Year", ".0f")
YES_NO = {True: Text("yes"), False: Text("no")}


class Page:
    def __init__(self, language: Language, simulated: bool) -> None:
        self.language, self.simulated, self.title = language, simulated, ""
        self.opening: list[str] = []
        self.blocks: list[Block] = []
        self.figures: dict[str, Figure] = {}  # by name; they are drawn once the page is whole
        self.numbers: dict[str, pd.DataFrame] = {}
        self._labels: list[str] = []

    def words(self) -> str:
        """All that the page and its figures say, but for the cells of its tables."""
        return " ".join([*self.opening, *self._labels])

    def __call__(self, english: str, **values: object) -> str:
        """Words in the page's language, with their fields filled."""
        return self.say(Text(english).format(**values))

    def say(self, words: object) -> str:
        self._labels.append(say(words, self.language))
        return self._labels[-1]

    def cell(self, value: object, form: str | Mapping[Any, str]) -> str:
        if not isinstance(value, Text) and pd.isna(value):
            return "–"
        if not isinstance(form, str):
            return self.say(form.get(value, value))
        return (
            number(value, form, self.language) if form not in ("", AS_NUMBER) else say(value, self.language)
        )

    def between(self, lower: object, upper: object, form: str) -> str:
        """A 95% interval."""
        if pd.isna(lower) or pd.isna(upper):
            return self.say(Text("no interval could be computed"))
        words = Text("95% interval {a} to {b}")
        return self.say(words.format(a=self.cell(lower, form), b=self.cell(upper, form)))

    def estimate_card(self, label: str, row: pd.Series, column: str, unit: float = 1) -> tuple[str, str, str]:
        """A value of the row, and its 95% interval."""
        value, lower, upper = interval_in(row, column, unit)
        if row[[f"{column}_lower", f"{column}_upper"]].isna().any():
            return label, self.say(value), self.between(None, None, AS_NUMBER)
        return label, self.say(value), self.between(lower, upper, AS_NUMBER)

    def warnings(self, converged: bool) -> list[str]:
        """For the top of the page."""
        failed = Text("A model did not converge, so the numbers that follow cannot be trusted.")
        warnings = [self.say(SIMULATED)] if self.simulated else []
        if not converged:
            warnings.append(self.say(failed))
        return warnings

    def add(self, block: Block) -> int:
        """Returns its number among those of its kind."""
        number = 1 + sum(other["kind"] == block["kind"] for other in self.blocks)
        self.blocks.append(block | {"number": number})
        return number

    def _add(self, kind: str, **content: object) -> None:
        self.add({"kind": kind, **content})

    def heading(self, english: str) -> None:
        self._add("heading", text=self(english))

    def paragraph(self, text: str) -> None:
        self._add("paragraph", text=text)

    def cards(self, *cards: tuple[str, str, str]) -> None:
        """Headline figures, each a label, a value and a detail."""
        self._add("cards", cards=cards)

    def points(self, points: Iterable[tuple[object, bool | None]], name: str = "") -> None:
        """A list, each point marked as good, as a warning or not at all."""
        if listed := [(self.say(text), {True: "good", False: "warn", None: ""}[ok]) for text, ok in points]:
            self._add("points", points=listed, name=name)

    def link(self, address: str, text: str) -> None:
        self._add("link", address=address, text=text)

    def notes(self, result: Result) -> None:
        """The routine ones are left for the inputs."""
        self.points([(note, False) for note in notes_of(result, Importance.URGENT)], name="cautions")
        self.points((note, None) for note in notes_of(result, Importance.USUAL))

    def table(
        self, table: pd.DataFrame, columns: Columns, caption: str, folded: bool = False, name: str = ""
    ) -> None:
        """A table with a ``name`` can be taken into the document."""
        if table.empty:
            return
        estimates = {name: column for name, column in columns.items() if column.form == ESTIMATE}
        table = table.assign(
            **{name: estimates_in(table, name, column.like) for name, column in estimates.items()}
        )
        forms = [AS_NUMBER if name in estimates else column.form for name, column in columns.items()]
        rows = [list(map(self.cell, row, forms)) for row in table[list(columns)].itertuples(index=False)]
        heads = [self.say(column.title(self.language)) for column in columns.values()]
        numeric = [isinstance(form, str) and form != "" for form in forms]
        self._add("table", heads=heads, rows=rows, numeric=numeric, caption=caption, folded=folded, name=name)

    @contextmanager
    def figure(
        self,
        name: str,
        height_in: float,
        caption: str,
        *grid: int,
        numbers: pd.DataFrame | None = None,
        **options: Any,
    ) -> Iterator[Any]:
        """Yield the axes of a figure, then put it on the page and among the files.

        ``numbers`` is what it shows, unless the tables of the result already hold that.
        """
        from matplotlib.figure import Figure

        from tep_index.report.drawing import WIDTH_IN

        figure = Figure((WIDTH_IN, height_in), layout="constrained")
        yield figure.subplots(*grid, **options)
        if self.simulated:
            figure.suptitle(self.say(Text("SIMULATED DATA")), color="#b3261e", fontsize=8, x=0.99, ha="right")
        self.figures[name] = figure
        if numbers is not None:
            self.numbers[name] = numbers
        self.picture(name, caption)

    def picture(self, name: str, caption: str) -> None:
        self._add("figure", caption=caption, name=name)
