"""What a header says of its unit, in brackets or in the name itself.

This only finds the words that seem to be a unit. ``units.py`` then understands them whole, or not at all.
"""

import re
from typing import NamedTuple

from tep_index.records.formats.units import factor_for, is_a_unit, quantity_of, tidied

_BRACKETS = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]|\{[^}]*\}")
# Words in brackets that say which value a column holds, and nothing of its unit.
_LABEL = re.compile(
    r"[1-5]|15|i{1,3}[ab]?|iv|v|1[ab]|stages?|stades?|eggs?|oeufs?|larva?es?|larva|and|et|to|a|mackerel|maquereau"
    r"|scomber|scombrus|total|totale|raised|sorted|max|maximum|mean|moy|moyenne?|start|end|debut|fin|port"
    r"|starboard|babord|tribord|bongo|net|filet|ctd|surface|fork|fourche|round|fresh|frozen|wgs|wgs84|corrected"
)
_DEPTH_OF_A_TEMPERATURE = re.compile(r"(?:at |a )?[\d.]+(?: ?(?:-|to|a) ?[\d.]+)? ?m")
# How a date, a time or a name is written.
_FORMAT = re.compile(r"utc|gmt|local|text|unitless|dimensionless|none|[ymdaj]{2,8}|h+m+s*")

_NUMBER = (
    r"x?(?:10+|000|1e\d+|10\^-?\d+)|x|×|hundreds?|thousands?|milliers?|[mb]illions?|milliards?|trillions?"
)
_AREA_OR_VOLUME = r"(?:[cdkn]?m|ft|n?mi)-?[23]|sqk?m|sq|square|cubic|cubes?|carres?|ha"
_OF_A_COUNT = rf"{_NUMBER}|{_AREA_OR_VOLUME}|per|par|/|m|%|pct|percent|log|ln|sqrt"
# For each quantity, the words that are taken for part of a unit in a name, besides the units that are understood.
_SIGNS = {
    "count": _OF_A_COUNT,
    "density": _OF_A_COUNT,
    "daily density": rf"{_OF_A_COUNT}|day|d|jour|j|d-1|day-1|h|hr|hour",
    "mass": rf"{_NUMBER}|tons?|oz|ounces?|log|ln",
    "volume": rf"{_NUMBER}|{_AREA_OR_VOLUME}|ml|gal|gallons?",
    "area": rf"{_NUMBER}|{_AREA_OR_VOLUME}|acres?",
    "length": r"dm|yd|yards?|log|ln",
    "time": r"m|mn|mins|ms|days?|hhmm|mmss",
    "share": r"%|pct|percent|perc|pourcent|percentage|pourcentage|permille|‰",
    "temperature": r"deg|c|celsius|f|fahrenheit|k|kelvins?",
    "age": r"days?|months?|jours?|mois",
}
_SIGNS_BY_COLUMN = {
    "latitude": r"south|rad|radians?|ddmm|dms|min|mins|minutes",
    "longitude": r"w|west|ouest|rad|radians?|ddmm|dms|min|mins|minutes",
}
_SPELT_OUT = ("length", "mass", "volume", "area", "time")  # whose units are no ordinary words of a name
_MEASURES = "depth|prof|weight|wt|poids|mass|length|len|volume|vol|area|duration|temp|landings|catch|fraction"
_STAGE_NUMBERS = ("1", "2", "3", "4", "5", "15", "1-5", "1+5")


class Stated(NamedTuple):
    """``factor`` brings the values to the column's own unit; it is ``None`` if the ``unit`` is not understood."""

    unit: str
    factor: float | None


def without_brackets(header: str) -> str:
    return " ".join(_BRACKETS.sub(" ", header).split())


def _in_brackets(header: str) -> list[str]:
    return [found[1:-1].strip() for found in _BRACKETS.findall(header) if found[1:-1].strip()]


def has_only_a_format(header: str) -> bool:
    """Such as "date (yyyy-mm-dd)" or "time (UTC)"."""
    return all(_FORMAT.fullmatch(re.sub("[^a-z]", "", text.lower())) for text in _in_brackets(header))


def _stated(column: str, unit: str) -> Stated:
    """In a header, a bare area stands for a density: scosco_10m2 is per 10 m². 1000m2 could be thousands per m²."""
    if quantity_of(column) == "density" and re.fullmatch(r"(?:100? ?)?m2", tidied(unit)):
        unit = f"per {unit}"
    return Stated(unit, factor_for(column, unit))


def _is_a_label(text: str, column: str) -> bool:
    if quantity_of(column) == "temperature" and _DEPTH_OF_A_TEMPERATURE.fullmatch(tidied(text)):
        return True
    words = re.findall(r"\w+|%|/(?![1-5]$)", tidied(text))
    return not is_a_unit(text) and all(_LABEL.fullmatch(word) for word in words)


def units_in_brackets(header: str, column: str) -> list[Stated]:
    """All that is in brackets seems a unit, but for a few labels.

    >>> units_in_brackets("Eggs (stage 1) [n/10 m²]", "larvae_per_m2"), units_in_brackets("V (gal)", "volume_m3")
    ([Stated(unit='n/10 m²', factor=0.1)], [Stated(unit='gal', factor=None)])
    """
    found = []
    for text in _in_brackets(header):
        for part in [text] if _stated(column, text).factor else re.split(r"[,;] +", text):
            if (stated := _stated(column, part)).factor or not _is_a_label(part, column):
                found.append(stated)
    return found


def _spaced_area(found: re.Match[str]) -> str:
    per, number, area = found.groups(default="")
    return f" {per} {re.sub('[_,]', '.', number)} {area} "


def words_of(name: str) -> list[str]:
    """
    >>> words_of("EggsPer100m2"), words_of("depthft"), words_of("n.m.2")
    (['Eggs', 'Per', '100', 'm2'], ['depth', 'ft'], ['n', 'm', '2'])
    """
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    name = re.sub(rf"(?i)(?<![a-z])({_MEASURES})(?=(?:kg|g|cm|mm|m|ft|lbs?|l|min|f|pct)\b)", r"\1 ", name)
    name = re.sub(r"(?i)(per)?((?<!\d)0[._,]\d+|\d*)_?([cdk]?m\^?[-⁻]?[23²³])(?![a-z\d])", _spaced_area, name)
    name = re.sub(r"(?i)(?<=[a-z]{2})(?=\d)(?<!ft)(?<![cdkn]m)(?<!mi)|(?<=\d)(?=[a-df-z])", " ", name)
    name = re.sub(r"(?<!\d)/|/(?![1-5]\b)|[%‰×]", r" \g<0> ", name)
    return re.sub(r"[_,;:()\[\]{}]|(?<!\d)\.|\.(?!\d)|-(?!\d)", " ", name).split()


def _is_a_sign(words: list[str], at: int, column: str) -> bool:
    word, quantity, is_last = tidied(words[at]), quantity_of(column), at == len(words) - 1
    if word == "in" or (word == "m" and quantity.endswith(("count", "density"))):
        return is_last or (word == "m" and words[at + 1] in ("2", "3"))  # else "depth in m", or "M eggs"
    if at == 0 and len(word) == 1 and word.isalpha() and len(words) > 1:
        return False  # as in T_weight, for the total weight
    signs = _SIGNS_BY_COLUMN.get(column) or _SIGNS.get(quantity)
    if signs and all(re.fullmatch(signs, part) for part in word.split() or [""]):
        return True
    return quantity in _SPELT_OUT and is_a_unit(word, quantity)


def unit_in_name(name: str, column: str) -> list[Stated]:
    """The words from the first to the last that could be part of a unit of this column, if there are any.

    >>> unit_in_name("scosco_10m2", "larvae_per_m2"), unit_in_name("scosco_100m3", "larvae_per_m2")
    ([Stated(unit='per 10 m2', factor=0.1)], [Stated(unit='100 m3', factor=None)])
    """
    words = words_of(name)
    signs = [at for at in range(len(words)) if _is_a_sign(words, at, column)]
    if not signs:
        return []
    first, last = signs[0], signs[-1]
    if first and re.fullmatch(r"[\d.]+", words[first - 1]) and words[first - 1] not in _STAGE_NUMBERS:
        first -= 1
    if tidied(words[last]) in ("per", "par", "/", "sq", "square", "cubic"):
        last += 1
    unit = " ".join(words[first : last + 1])
    # A number by a length is as likely a depth as a multiplier, and a bare one, or "in", could be anything.
    is_doubtful = re.fullmatch(r"10+|in", unit.lower()) or (
        quantity_of(column) == "length" and re.search(r"\d", unit)
    )
    return [Stated(unit, None) if is_doubtful else _stated(column, unit)]


def units_in_header(header: str, column: str) -> list[Stated]:
    """Of a header that the user has named for this column."""
    return unit_in_name(without_brackets(header), column) + units_in_brackets(header, column)
