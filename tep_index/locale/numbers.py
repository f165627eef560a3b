"""Numbers as each language writes them."""

import math
import re
from functools import cache

from tep_index.locale.catalogue import Language

ESTIMATE = "~"  # the format of an estimate whose error is not at hand: three significant digits
_ESTIMATE_DIGITS, _MOST_DECIMALS = 3, 7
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


def significant(value: float, n_digits: int) -> float:
    """As R's ``signif``.

    >>> significant(1234.5, 2)
    1200.0
    """
    return float(f"{value:.{n_digits}g}")


def decimals_for(value: float, n_digits: int) -> int:
    """The decimals that leave a value ``n_digits`` significant digits. At −2, it is rounded to hundreds."""
    if value == 0 or not math.isfinite(value):
        return 0
    return n_digits - 1 - int(f"{value:.{n_digits - 1}e}".partition("e")[2])


def supported_decimals(value: float, lower: float, upper: float) -> int:
    """Those of a value with a 95% interval: up to the second digit of its standard error, and two or three in all.

    The interval of a positive amount is taken on the log scale, where such errors are symmetric.

    >>> supported_decimals(13_120, 4_860, 35_423), supported_decimals(0.3575, 0.13, 0.98)
    (-2, 2)
    """
    error = (upper - lower) / 3.92
    if lower > 0 and upper > 0:
        error = value * math.log(upper / lower) / 3.92
    most = decimals_for(value, _ESTIMATE_DIGITS)
    return max(min(decimals_for(error, 2), most), most - 1) if error > 0 else most


def rounded(value: float, decimals: int) -> tuple[float, str]:
    """A value and the format that shows it to these decimals; but with one digit at least, and three at most."""
    decimals = min(max(decimals, decimals_for(value, 1)), decimals_for(value, _ESTIMATE_DIGITS))
    if decimals > _MOST_DECIMALS:
        return value, ".1e"
    return round(value, decimals), f",.{max(decimals, 0)}f"


def number(value: object, form: str, language: Language) -> str:
    """A number in one of Python's formats, or in that of an ``ESTIMATE``, with the marks of the language.

    >>> number(40_706.98, ESTIMATE, "en")
    '40,700'

    >>> number(12345.678, ",.1f", "fr").split()
    ['12', '345,7']
    >>> number(-0.0004, "+.1%", "en")
    '0.0%'
    """
    if form == ESTIMATE:
        value, form = rounded(float(value), _MOST_DECIMALS)  # type: ignore[arg-type]
    english = format(value, form)
    if "nan" in english:
        return "–"
    if _SIGNED_ZERO.fullmatch(english):
        english = english[1:]
    return english if language == "en" else english.translate(_symbols(language))
