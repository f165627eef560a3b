"""Units as files and settings write them. A unit is understood whole, with its multiplier, or not at all.

The libraries of units (Pint, UDUNITS) do not serve here. They read "eggs 100 m-2" as a hundred eggs per m², where
plankton tables mean eggs per 100 m², and "mt" as a millitonne; and they know no French.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

_NO_UNIT = "dimensionless|unitless|none|sans unite|sans dimension"
_DEGREES = "deg|dd|decimal deg|deg decimaux"
# For each quantity, its units: the factor to the first one, and their spellings as ``tidied`` leaves them.
_UNITS: dict[str, list[tuple[float, str]]] = {
    "length": [
        (1, "m"),
        (0.001, "mm"),
        (0.01, "cm"),
        (1000, "km"),
        (0.0254, "inch|inches|in|pouce"),
        (0.3048, "ft|feet|foot|pi|pied"),
        (1.8288, "fathom|fm|brasse"),
    ],
    "mass": [
        (1, "g|gram|gramme|gr"),
        (0.001, "mg|milligram|milligramme"),
        (1000, "kg|kgs|kilogram|kilogramme|kilo"),
        (1e6, "t|tonne|mt|metric ton|metric tonne|tonnes metrique"),
        (1e9, "kt|kilotonne"),
        (453.59237, "lb|lbs|pound|livre"),
    ],
    "time": [(1, "s|sec|second|seconde"), (60, "min|minute"), (3600, "h|hr|hrs|hour|heure")],
    "volume": [(1, "m3|cubic m|m cube|m cubed|cu m"), (0.001, "l|litre|liter|dm3")],
    "area": [
        (1, "m2|square m|sq m|sqm|m carre|m squared"),
        (1e4, "ha|hectare"),
        (1e6, "km2|square km|sq km|sqkm|km carre|km squared"),
    ],
    "share": [
        (1, f"fraction|1|0-1|proportion|ratio|%/100|percent/100|{_NO_UNIT}"),
        (0.01, "percent|%|pct|per cent|pourcent|pour cent"),
    ],
    "count": [
        (1, f"count|n|no|nb|#|1|number|nombre|ind|individual|individu|{_NO_UNIT}"),
        (1, "egg|oeuf|larva|larvae|larve|fish|poisson"),
    ],
    "temperature": [(1, "celsius|c|oc|deg c|deg celsius|deg centigrade")],
    "latitude": [(1, f"{_DEGREES}|deg north|deg n|deg nord|decimal deg north|decimal deg n")],
    "longitude": [(1, f"{_DEGREES}|deg east|deg e|deg est|decimal deg east|decimal deg e")],
    "days": [(1, "day|d|jour|j|day of year|doy|jour julien|julian day")],
    "age": [(1, "year|yr|yrs|y|a|an|annee")],
    "rate": [(1, "per year|1/year|1/yr|1/y|1/a|1/an|/year|/yr|/an|par an|year-1|yr-1|y-1|a-1|an-1")],
}
_WITH_MULTIPLIERS = ("length", "mass", "volume", "area", "count")
_MULTIPLIERS = {"hundred": 100, "centaine": 100, "thousand": 1e3, "000": 1e3, "millier": 1e3}
_MULTIPLIERS |= {"million": 1e6, "milliard": 1e9, "trillion": 1e12}  # a "billion" is 1e9, or in French 1e12
_MULTIPLIER = rf"10\^-?\d\d?|1e[-+]?\d\d?|10?0?(?:[ ,]000)+|10*|(?:{'|'.join(_MULTIPLIERS)})s?"
_MEGA_OR_MILLI = re.compile(r"\b(?:Mg|MG|Mt|Mm)\b")  # which only their case tells apart
# "× 1000" says that the values were multiplied by 1000, or else that they must be.
TIMES_A_NUMBER = re.compile(r"(?:×|(?<![a-z])x|(?<!\*)\*)[\s_]*(?:1[0e ,]|thousand|mill)", re.I)
_PER_DAY = re.compile(r"(?: ?/ ?| per | par )(?:day|d|jour|j)$| (?:day|d|jour|j)-1$")
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")

# The quantity of a column, and the unit that it is kept in: by its whole name, or else by the end of it.
_BY_NAME = {
    "area_m2": ("area", "m2"),
    "dep": ("daily density", "per m2 per day"),
    "sea_ratio": ("share", "fraction"),
    "asym": ("share", "percent"),
    "age": ("age", "year"),
    "tep_trillions": ("count", "trillion"),
    **dict.fromkeys(["xmid", "scal"], ("days", "day")),
    **dict.fromkeys(["latitude", "south", "north"], ("latitude", "degrees north")),
    **dict.fromkeys(["longitude", "west", "east"], ("longitude", "degrees east")),
    **dict.fromkeys(["larvae", "count", "fecundity", "tep", "eggs_stage1_5"], ("count", "count")),
    **{f"eggs_stage{stage}": ("count", "count") for stage in range(1, 6)},
    **dict.fromkeys(["maturity", "female_share"], ("share", "fraction")),
    "natural_mortality": ("rate", "per year"),
}
_BY_ENDING = {
    **{unit: ("length", unit) for unit in ("mm", "m")},
    **{unit: ("mass", unit) for unit in ("g", "kg", "t")},
    **dict.fromkeys(["10m", "c"], ("temperature", "°C")),
    "s": ("time", "s"),
    "m3": ("volume", "m3"),
    "m2": ("density", "per m2"),
    "fraction": ("share", "fraction"),
    "thousands": ("count", "thousand"),
}
_EXAMPLES = {
    "density": "per m2, per 10 m2, per 100 m2",
    "daily density": "per m2 per day, per 10 m2 per day",
    "count": "count, thousand, million",
}

_VALUE = re.compile(r"(?![01] ?[-–] ?\d{1,2}$)[-+]?[.,]?\d")  # but not a range, such as 1-4 for the quarter
_OTHER_LABELS = re.compile(r"utc|f|k|deg\w*|y+m+d+|d+m+y+|a+m+j+|j+m+a+|hhmm(ss)?")


def tidied(unit: str) -> str:
    """In lower case, with plain digits, single spaces and short names, and without accents or outer brackets.

    >>> tidied("[Mètres³]"), tidied("degreesN"), tidied("°C")
    ('m3', 'deg n', 'deg c')
    """
    unit = _SUPERSCRIPTS.sub(lambda power: f"^{power[0]}", unit.replace("œ", "oe").replace("º", "°"))
    unit = unicodedata.normalize("NFKD", unit).lower().replace("°", " deg ").replace("**", "^")
    unit = re.sub("[\u0300-\u036f'’]", "", re.sub("[−–]", "-", unit))
    unit = re.sub(r"(?<=[a-z)])\^", "", unit)  # m^2 is m2, but 10^2 is not 102
    unit = re.sub(r"[_·*\s]+|\.(?!\d)", " ", unit)
    for prefix, symbol in {"kilo": "k", "centi": "c", "milli": "m", "": ""}.items():
        unit = re.sub(rf"(?<![a-z]){prefix}met(?:re|er)s?(?![a-z])", f"{symbol}m", unit)
    unit = re.sub(r"\bdeg(?:ree?s?)?(?=(?:[cnefkw]|celsius|north|east)?\b)", "deg ", unit)
    unit = re.sub(r" ?/ ?", "/", " ".join(unit.split()))
    outer = re.fullmatch(r"\(([^()]*)\)|\[(.*)\]", unit)
    return (outer[1] or outer[2] or "").strip() if outer else unit


def _multiplier(text: str | None) -> float:
    if not text:
        return 1.0
    if (word := text.removesuffix("s")) in _MULTIPLIERS:
        return _MULTIPLIERS[word]
    return float(re.sub("[ ,]", "", text).replace("10^", "1e"))


def _of_one_quantity(text: str, quantity: str) -> float | None:
    def spelt(name: str) -> float | None:
        for factor, spellings in _UNITS[quantity]:
            if name in spellings.split("|") or (
                len(name) > 3 and name.removesuffix("s") in spellings.split("|")
            ):
                return factor
        return None

    if (factor := spelt(text)) is not None or quantity not in _WITH_MULTIPLIERS:
        return factor
    if quantity == "count" and re.fullmatch(_MULTIPLIER, text):
        return _multiplier(text)
    found = re.fullmatch(rf"({_MULTIPLIER}) ?(?:of |de |d ?(?=[aeiouh]))?([a-z#].*)", text)
    factor = spelt(found[2]) if found else None
    return None if found is None or factor is None else _multiplier(found[1]) * factor


def _density(text: str) -> float | None:
    """Such as "eggs/10 m2", "n per 100 m2", "count (10 m2)-1" or "eggs 100 m-2"."""
    if found := re.fullmatch(r"(.*?) ?(?:/|\bper ?|\bpar )\(?([^()/]*)\)?|(.*?) ?\(([^()]*)\)-1", text):
        counted, area = found[1] or found[3], found[2] or found[4] or ""
    elif found := re.fullmatch(r"(?:(.*?) )??(10{1,3} ?)?(k?m)-2", text):
        counted, area = found[1], f"{found[2] or ''}{found[3]}2"
        # "1000 m-2" or "10^3 m-2" could as well be thousands per m².
        if not re.search("[a-z#]", counted or "") and (counted, (found[2] or "10").strip()) not in (
            (None, "10"),
            (None, "100"),
            ("1", "10"),
        ):
            return None
    else:
        return None
    number, m2 = _of_one_quantity(counted or "1", "count"), _of_one_quantity(area.strip(), "area")
    return None if number is None or m2 is None else number / m2


def _size(unit: str, quantity: str) -> float | None:
    text = tidied(unit)
    if _MEGA_OR_MILLI.search(unit) or TIMES_A_NUMBER.search(unit):
        return None
    if quantity == "daily density":
        return _density(_PER_DAY.sub("", text)) if _PER_DAY.search(text) else None
    return _density(text) if quantity == "density" else _of_one_quantity(text, quantity)


def _quantity_and_unit(column: str) -> tuple[str, str] | None:
    return _BY_NAME.get(column) or _BY_ENDING.get(column.rpartition("_")[2] if "_" in column else "")


def quantity_of(column: str) -> str:
    """Such as "length". It is empty for a year, and for a series in its own unit."""
    return (_quantity_and_unit(column) or ("", ""))[0]


def own_unit(column: str) -> str:
    """The unit in which the column is kept."""
    return (_quantity_and_unit(column) or ("", ""))[1]


def factor_for(column: str, unit: str) -> float | None:
    """What brings values in ``unit`` to the column's own unit; None if that unit is not wholly understood.

    >>> [factor_for("larvae_per_m2", unit) for unit in ("m-2", "eggs 100 m⁻²", "n/10m^2", "eggs/m3")]
    [1.0, 0.01, 0.1, None]
    >>> [factor_for("egg_fraction", unit) for unit in ("%", "%/100", "% dry")], factor_for("us_t", "'000 tonnes")
    ([0.01, 1.0, None], 1000.0)
    """
    if (found := _quantity_and_unit(column)) is None:
        return None
    given, own = _size(unit, found[0]), _size(found[1], found[0])
    return None if given is None or own is None else float(f"{given / own:.12g}")


def known_units(column: str) -> str:
    """For a message."""
    quantity = quantity_of(column)
    usual = [spellings.split("|")[0] for _, spellings in _UNITS.get(quantity, [])]
    return _EXAMPLES.get(quantity) or ", ".join(usual)


def is_a_unit(cell: str, *quantities: str) -> bool:
    """Of one of the ``quantities``, or else of any. A bare number is not."""
    quantities = quantities or (*_UNITS, "density", "daily density")
    return bool(re.search(r"[^\d\s.,e+-]", cell)) and any(_size(cell, quantity) for quantity in quantities)


def units_in_row(row: Sequence[Any], header: list[str]) -> dict[int, str]:
    """A row's cells by position, if it holds no value, and mostly units or one that fits its column."""
    cells = {
        position: cell.strip() if isinstance(cell, str) else cell
        for position, cell in enumerate(row)
        if cell is not None and str(cell).strip() not in ("", "-", header[position])
    }
    if not all(isinstance(cell, str) for cell in cells.values()):
        return {}
    if any(_VALUE.match(cell) and cell != "1" and not is_a_unit(cell) for cell in cells.values()):
        return {}
    units = {position: cell for position, cell in cells.items() if is_a_unit(cell)}
    if any(factor_for(header[position].lower(), cell) for position, cell in units.items()):
        return cells
    labels = [cell for cell in cells.values() if _OTHER_LABELS.fullmatch(re.sub("[^a-z]", "", cell.lower()))]
    return cells if 2 * (len(units) + len(labels)) >= len(cells) else {}
