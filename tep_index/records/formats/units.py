"""Units as files and settings write them."""

import re
from collections.abc import Sequence
from typing import Any

from tep_index.records.formats.names import plain

# Factors to the unit in which a column's own name ends.
FACTORS: dict[str, dict[str, float]] = {
    "mm": {"mm": 1, "cm": 10, "m": 1000},
    "g": {"mg": 0.001, "g": 1, "kg": 1000},
    "kg": {"g": 0.001, "kg": 1, "t": 1000},
    "t": {"kg": 0.001, "t": 1, "kt": 1000},
    "m": {"m": 1, "cm": 0.01, "km": 1000, "ft": 0.3048, "fathom": 1.8288},
    "s": {"s": 1, "min": 60, "h": 3600},
    "m3": {"m3": 1, "l": 0.001},
    "m2": {"per_m2": 1, "per_10m2": 0.1},
    "area": {"m2": 1, "ha": 1e4, "km2": 1e6},
    "fraction": {"fraction": 1, "percent": 0.01},
    "10m": {"celsius": 1},
}
_SPELLINGS = {
    "m": "metre meter metres meters",
    "ft": "feet foot pi pieds",
    "fathom": "fathoms fm brasses",
    "g": "gram grams gramme grammes gr",
    "t": "tonne tonnes mt metrictons metrictonnes tonnesmetriques",
    "kg": "kilogram kilograms kilogrammes kilos",
    "m2": "squaremetres squaremeters sqm metrescarres",
    "km2": "squarekilometres squarekilometers sqkm",
    "s": "sec secs second seconds seconde secondes",
    "min": "mins minute minutes",
    "h": "hr hour hours heures",
    "m3": "cubicmetres cubicmeters metrescubes",
    "l": "litre litres liter liters",
    "per_m2": "perm2 1m2 nm2 nom2 nbm2 eggsm2 oeufsm2 indm2",
    "per_10m2": "per10m2 n10m2 eggs10m2 oeufs10m2",
    "fraction": "1 01 proportion ratio",
    "percent": "pct pourcent",
    "celsius": "c oc degc degreec degreesc degreecelsius degreescelsius degresc",
}
_USUAL_NAME = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_VALUE = re.compile(r"(?![01] ?[-–] ?\d{1,2}$)[-+]?[.,]?\d")  # but not a range, such as 1-4 for the quarter
_OTHER_LABELS = re.compile(
    r"n|nb|count|nombre|deg\w*|dd|utc|f|k|years?|ans|y+m+d+|d+m+y+|a+m+j+|j+m+a+|hhmm(ss)?"
)


def usual_name(unit: str) -> str:
    """The name under which ``FACTORS`` lists a unit.

    >>> [usual_name(unit) for unit in ("(m³)", "Litres", "%", "°C", "m-2")]
    ['m3', 'l', 'percent', 'celsius', 'per_m2']
    """
    if "%" in unit:
        return "percent"
    if re.search(r"(/ ?m\^?[2²]|m\^?[-⁻][2²])", unit):
        return "per_m2" if "10" not in unit else "per_10m2"
    return _USUAL_NAME.get(plain(unit), plain(unit))


def factors_of(column: str) -> dict[str, float]:
    """The units that a column can be given in; none for a count, a year or a position."""
    return FACTORS.get("area" if column == "area_m2" else column.rpartition("_")[2], {})


def units_in_row(row: Sequence[Any], header: list[str]) -> dict[int, str]:
    """A row's cells by position, if it holds no value, and mostly units or one that fits its column."""
    cells = {
        position: cell.strip() if isinstance(cell, str) else cell
        for position, cell in enumerate(row)
        if cell is not None and str(cell).strip() not in ("", "-", header[position])
    }
    if not all(isinstance(cell, str) and not _VALUE.match(cell) for cell in cells.values()):
        return {}
    names = {position: usual_name(cell) for position, cell in cells.items()}
    if any(name in factors_of(header[position].lower()) for position, name in names.items()):
        return cells
    known = [
        name
        for name in names.values()
        if _OTHER_LABELS.fullmatch(name) or any(name in f for f in FACTORS.values())
    ]
    return cells if 2 * len(known) >= len(cells) else {}
