"""The table of numbers under a profile's header, and the units of its columns."""

import re
from dataclasses import dataclass

import numpy as np

from tep_index.errors import Fault, InputError, refusal
from tep_index.locale import Text
from tep_index.records.formats import wording
from tep_index.records.formats.names import plain

_METRES_PER_DBAR = 0.992  # sea water near the surface; within 1% at any latitude and salinity
_METRES = {
    **dict.fromkeys(["m", "metres", "meters", "metre", "meter"], 1.0),
    **dict.fromkeys(["ft", "feet"], 0.3048),
    **dict.fromkeys(["db", "dbar", "dbars", "decibar", "decibars"], _METRES_PER_DBAR),
    **dict.fromkeys(["bar", "bars"], 10 * _METRES_PER_DBAR),
    "psi": 0.689476 * _METRES_PER_DBAR,
    "kpa": 0.1 * _METRES_PER_DBAR,
}
_DEGREES = {
    **dict.fromkeys(["", "c", "oc", "celsius", "celcius", "centigrade"], "c"),
    **dict.fromkeys(["f", "fahrenheit"], "f"),
    **dict.fromkeys(["k", "kelvin"], "k"),
}
_NO_VALUE = re.compile(r"\*+|[-+]?(nan|inf(inity)?|1\.#\w+)", re.I)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.A)


def unit_in(description: str) -> str:
    """What a Sea-Bird description has in brackets, as in "Depth [salt water, m]"."""
    found = re.search(r"[\[(]([^\])]*)", description)
    return found[1] if found else ""


def metres_per(unit: str) -> float | None:
    """Of a depth or a pressure; None unless the unit, or a part of it between commas, is wholly known."""
    known = [_METRES[part] for part in re.split(r" *, *", unit.strip().lower()) if part in _METRES]
    return known[0] if known else None


def degrees_of(unit: str) -> str | None:
    """ "c", "f" or "k"; None for any other unit, such as a sensor's counts. With none at all, it is Celsius."""
    without_scale = re.sub(r"ip?ts[- ]?\d\d|\b(?:68|90)\b", "", unit.lower())
    return _DEGREES.get(re.sub("^deg(rees?|res?)?s?", "", plain(without_scale)))


def celsius(values: np.ndarray, unit: str, is_of_1968: bool = False) -> np.ndarray:
    """On the scale of 1990."""
    if degrees_of(unit) == "f":
        values = (values - 32) / 1.8
    elif degrees_of(unit) == "k":
        values = values - 273.15
    return values / 1.00024 if is_of_1968 else values


def number_in(word: str | None) -> float:
    """A number of the header, or NaN."""
    word = (word or "").strip().lower().replace("d", "e").replace(",", ".")
    return float(word) if _NUMBER.fullmatch(word) else np.nan


@dataclass(frozen=True)
class ScanTable:
    """``cells`` holds the words of each scan, by the number of its line."""

    file: str
    names: list[str]
    cells: dict[int, list[str]]

    def __post_init__(self) -> None:
        for row, words in self.cells.items():
            if len(words) != len(self.names):
                raise refusal(
                    self.file, wording.SCAN_WIDTH.format(count=len(words), width=len(self.names)), row
                )

    def column(self, position: int, missing: float) -> np.ndarray:
        """With NaN for the ``missing`` value."""
        words = [scan[position] for scan in self.cells.values()]
        distinct = {word: number_in(word) for word in set(words)}
        for word, value in sorted(distinct.items()):
            if np.isnan(value) and not _NO_VALUE.fullmatch(word):
                row = list(self.cells)[words.index(word)]
                raise refusal(
                    self.file, wording.SCAN_NOT_A_NUMBER.format(word=word[:40]), row, self.names[position]
                )
        values = np.array([distinct[word] for word in words], float)
        return np.where((values == missing) | np.isinf(values), np.nan, values)

    def remarks_on_length(self, declared: str | None) -> list[Text]:
        if not len(self.cells) < number_in(declared):
            return []
        return [wording.FEWER_SCANS.format(count=len(self.cells), declared=number_in(declared))]


def not_a_cast(file: str) -> InputError:
    message = wording.NO_DEPTH_OR_TEMPERATURE
    return InputError([Fault(file, message, rule="not_a_cast")])
