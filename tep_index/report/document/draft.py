"""The text of the document as it is being written, before it has a language or its tables and figures have numbers."""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import NamedTuple

from tep_index.locale import Text
from tep_index.report.document.references import REFERENCES


class Sentence(NamedTuple):
    """``sources`` are keys of ``REFERENCES``, and ``shown_in`` the tables and figures that it cites."""

    words: Text
    sources: list[str]
    shown_in: list[str]


@dataclass
class Part:
    """A heading, a paragraph, an equation or a point of a list."""

    kind: str
    sentences: list[Sentence] = field(default_factory=list)
    level: int = 0


class Draft:
    """``available`` are the tables and figures that the stages made, each as its stage and its name."""

    def __init__(self, available: list[str]) -> None:
        self.available = available
        self.parts: list[Part] = []
        self._is_open = False  # whether the last paragraph takes more sentences

    def _sentence(self, words: Text, cited: tuple[str, ...]) -> Sentence:
        shown_in = [name for pattern in cited for name in self.available if fnmatchcase(name, pattern)]
        return Sentence(words, [key for key in cited if key in REFERENCES], shown_in)

    def _add(self, kind: str, words: Text, cited: tuple[str, ...] = (), level: int = 0) -> None:
        self.parts.append(Part(kind, [self._sentence(words, cited)], level))
        self._is_open = kind == "text"

    def heading(self, words: Text, level: int = 2) -> None:
        self._add("heading", words, level=level)

    def equation(self, words: Text) -> None:
        self._add("equation", words)

    def point(self, words: Text) -> None:
        self._add("point", words)

    def say(self, words: Text | None, *cited: str) -> None:
        """Add a sentence, if there is one. It cites references, and tables or figures: ``*`` stands for any ending."""
        if words is not None and self._is_open:
            self.parts[-1].sentences.append(self._sentence(words, cited))
        elif words is not None:
            self._add("text", words, cited)

    def show(self, words: Text, *cited: str) -> None:
        """Add a sentence that only leads to tables or figures, if any of them was made."""
        if self._sentence(words, cited).shown_in:
            self.say(words, *cited)

    def new_paragraph(self) -> None:
        self._is_open = False

    @property
    def cited(self) -> list[str]:
        """The tables and figures, in the order in which they are first cited."""
        return list(
            dict.fromkeys(name for part in self.parts for each in part.sentences for name in each.shown_in)
        )

    @property
    def sources(self) -> set[str]:
        return {key for part in self.parts for each in part.sentences for key in each.sources}
