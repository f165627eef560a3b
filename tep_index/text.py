"""Words that reach a report, kept in English and French side by side."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

Language = Literal["en", "fr"]


class Text(NamedTuple):
    en: str
    fr: str

    def __str__(self) -> str:
        return self.en

    def format(self, **values: Any) -> "Text":
        """Fill the named fields of both versions. Numbers get each language's decimal mark."""

        def fill(language: Language) -> str:
            return say(self, language).format(**{k: _Field(v, language) for k, v in values.items()})

        return Text(fill("en"), fill("fr"))


class _Field:
    def __init__(self, value: Any, language: Language) -> None:
        self.value, self.language = value, language

    def __format__(self, spec: str) -> str:
        if isinstance(self.value, str | Text):
            return say(self.value, self.language)
        return number(self.value, spec, self.language)


def say(words: Any, language: Language) -> str:
    """A :class:`Text` in one language; anything else as it is."""
    return getattr(words, language) if isinstance(words, Text) else str(words)


def number(value: Any, spec: str, language: Language) -> str:
    """A number as the language writes it.

    >>> number(12345.678, ",.1f", "fr").split()
    ['12', '345,7']
    """
    shown = format(value, spec)
    return (
        shown.replace(",", "\u202f").replace(".", ",").replace("%", "\u202f%") if language == "fr" else shown
    )


def join(parts: Iterable[Any], separator: str = ", ") -> Text:
    parts = list(parts)
    return Text(separator.join(say(p, "en") for p in parts), separator.join(say(p, "fr") for p in parts))
