"""Words whose language is chosen when they are shown, not when they are made."""

from collections.abc import Iterable
from enum import IntEnum
from numbers import Real
from typing import NamedTuple, cast

from tep_index.locale.catalogue import Language, catalogue
from tep_index.locale.numbers import number


class Importance(IntEnum):
    """Urgent notes could change a decision, and come first. Routine ones go with the inputs."""

    URGENT = 0
    USUAL = 1
    ROUTINE = 2


class Text(str):
    """English words, which :func:`say` can also give in French. Joining or slicing them keeps only the English.

    >>> found = Text("The volume, {volume_m3:g} m³, is under {limit:g} m³. The net may have clogged.")
    >>> say(found.format(volume_m3=61.5, limit=80), "fr")
    'Le volume, 61,5 m³, est sous 80 m³. Le filet était peut-être colmaté.'
    """

    template: str
    plural: str | None
    fields: dict[str, object] | None
    importance = Importance.USUAL  # as a note

    def __new__(
        cls, template: str, plural: str | None = None, fields: dict[str, object] | None = None
    ) -> "Text":
        text = super().__new__(cls, _worded(template, plural, fields, "en"))
        text.template, text.plural, text.fields = str(template), plural, fields
        return text

    def __getnewargs__(self) -> tuple:
        return self.template, self.plural, self.fields

    def format(self, **fields: object) -> "Text":  # type: ignore[override]
        """The same words with their named fields filled."""
        text = Text(self.template, self.plural, fields)
        text.importance = self.importance
        return text

    @property
    def en(self) -> str:
        return say(self, "en")

    @property
    def fr(self) -> str:
        return say(self, "fr")


class Plural(Text):
    """Words in the singular and in the plural. The field ``n`` decides, by the rule of each language."""


def urgent(words: Text) -> Text:
    words.importance = Importance.URGENT
    return words


def routine(words: Text) -> Text:
    words.importance = Importance.ROUTINE
    return words


class _Both(NamedTuple):
    en: str
    fr: str


def in_both(english: str, french: str) -> Text:
    """Words that were made in each language, and so are in no catalogue."""
    return join([_Both(english, french)])


class _Field:
    """A value that formats itself in a language."""

    def __init__(self, value: object, language: Language) -> None:
        self.value, self.language = value, language

    def __format__(self, form: str) -> str:
        if isinstance(self.value, Real):
            return number(self.value, form, self.language)
        if isinstance(self.value, _Both):
            return getattr(self.value, self.language)
        return say(self.value, self.language)


def _worded(template: str, plural: str | None, fields: dict[str, object] | None, language: Language) -> str:
    if plural is not None and fields is not None:
        words = catalogue(language).ngettext(template, plural, int(cast(float, fields["n"])))
    else:
        words = catalogue(language).gettext(template) if template else ""
    if fields is None:
        return words
    return words.format_map({name: _Field(value, language) for name, value in fields.items()})


def say(words: object, language: Language) -> str:
    """A :class:`Text` in one language; anything else as it is."""
    if not isinstance(words, Text) or language == "en":
        return str(words)
    try:
        return _worded(words.template, words.plural, words.fields, language)
    except (KeyError, IndexError, ValueError, AttributeError):
        return str(words)  # a slip in a field of the catalogue must not hide the message


def translated(english: str, language: Language) -> str:
    """Words kept as plain text, such as a shipped decision's reason. A user's own words stay as they are."""
    return say(Text(english), language)


def join(parts: Iterable[object], separator: str = ", ") -> Text:
    """The parts one after another, each in the language of the whole."""
    fields = {f"part{i}": part for i, part in enumerate(parts)}
    return Text(separator.join("{" + name + "}" for name in fields)).format(**fields)


def listed(parts: Iterable[object]) -> Text:
    """
    >>> listed([1983, 1984, 2006]).fr
    '1983, 1984 et 2006'
    """
    every = list(parts)
    if len(every) < 2:
        return join(every)
    return Text("{others} and {last}").format(others=join(every[:-1]), last=every[-1])
