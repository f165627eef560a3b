"""Numbers as each language writes them."""

import re
from functools import cache

from tep_index.locale.catalogue import Language

_SIGNED_ZERO = re.compile(r"[+-]0(\.0*)?%?")


@cache
def _symbols(language: Language) -> dict[int, str]:
    """What the comma, the point and the percent sign of an English number become."""
    from babel.numbers import format_percent, get_decimal_symbol, get_group_symbol

    return {
        ord(","): get_group_symbol(language),
        ord("."): get_decimal_symbol(language),
        ord("%"): format_percent(0, locale=language).removeprefix("0"),
    }


def number(value: object, form: str, language: Language) -> str:
    """A number in one of Python's formats, with the marks of the language.

    >>> number(12345.678, ",.1f", "fr").split()
    ['12', '345,7']
    >>> number(-0.0004, "+.1%", "en")
    '0.0%'
    """
    english = format(value, form)
    if "nan" in english:
        return "–"
    if _SIGNED_ZERO.fullmatch(english):
        english = english[1:]
    return english if language == "en" else english.translate(_symbols(language))
