"""The scans of a Sea-Bird .cnv or .pcnv file."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.records.formats import wording
from tep_index.records.formats.ctd.facts import SATELLITE, Facts
from tep_index.records.formats.ctd.profile import Scans
from tep_index.records.formats.ctd.scans import (
    ScanTable,
    celsius,
    degrees_of,
    metres_per,
    not_a_cast,
    number_in,
    unit_in,
)
from tep_index.records.formats.ctd.seabird_header import first_match

_WIDTH = 11  # characters to a value
# A temperature of the water: not a potential one, a difference, or that of another sensor's insides.
_WATER_TEMPERATURE = re.compile(r"temp(erature)?([ ,]+(\d|pri\w*|sec\w*|ip?ts-?\d\d))* *(\[|\(|$)", re.I)
_TEMPERATURE_NAME = re.compile(r"t[01v]?[0-9]?(90|68)[CF]?|temp", re.I)


class Variable(NamedTuple):
    position: int
    name: str
    description: str

    @property
    def unit(self) -> str:
        return unit_in(self.description)


def _variables(header: str, file: str) -> list[Variable]:
    listed = re.findall(r"^#\s*name (\d{1,4}) *= *([^:\n]*):?(.*)", header, re.M | re.A)
    variables = [Variable(int(number), name.strip(), words.strip()) for number, name, words in listed]
    if [variable.position for variable in variables] != list(range(len(variables))):
        raise refusal(file, wording.NAMES_OUT_OF_ORDER)
    return variables


def _words(line: str, count: int) -> list[str]:
    words, line = line.split(), line.rstrip()
    if len(words) != count and len(line) == _WIDTH * count:  # wide values touch
        return [line[start : start + _WIDTH].strip() for start in range(0, len(line), _WIDTH)]
    return words


def _thermometers(variables: list[Variable]) -> list[Variable]:
    """Those of the water that are in a known unit, the primary one first."""
    named = [
        v for v in variables if _WATER_TEMPERATURE.match(v.description) or _TEMPERATURE_NAME.fullmatch(v.name)
    ]
    usable = [variable for variable in named if degrees_of(variable.unit)]
    return sorted(usable, key=lambda variable: bool(re.search(r", *2\b|sec", variable.description)))


def seabird_scans(header: str, lines: dict[int, str], file: str, facts: Facts) -> Scans:
    if (first_match(r"^#\s*file_type *=(.*)", header) or "ascii").lower() != "ascii":
        raise refusal(file, wording.SCANS_BINARY)
    variables = _variables(header, file)

    def described(start: str) -> list[Variable]:
        return [variable for variable in variables if re.match(start, variable.description, re.I)]

    thermometers = _thermometers(variables)
    levels = [v for v in described(r"depth\b") + described(r"pressure\b(?! temp)") if metres_per(v.unit)]
    if not thermometers or not levels:
        raise not_a_cast(file)
    cells = {row: _words(line, len(variables)) for row, line in lines.items()}
    table = ScanTable(file, [variable.name for variable in variables], cells)
    facts.remarks += table.remarks_on_length(first_match(r"^#\s*nvalues *=(.*)", header))
    bad = number_in(first_match(r"^#\s*bad_flag *=(.*)", header) or "-9.990e-29")

    def values(variable: Variable) -> np.ndarray:
        return table.column(variable.position, bad)

    # The second thermometer stands in only if the first gave nothing.
    thermometer = next((v for v in thermometers if not np.isnan(values(v)).all()), thermometers[0])
    temperature = celsius(values(thermometer), thermometer.unit, is_of_1968="68" in thermometer.description)
    for variable in variables:
        if variable.name == "flag":
            temperature[np.isnan(values(variable))] = np.nan
    if (north := described("latitude")) and (east := described("longitude")):
        fixes = pd.DataFrame({"north": values(north[0]), "east": values(east[0])}).median()
        facts.add_degrees(SATELLITE, fixes.north, fixes.east)
    salt = described("conductivity") + described("salinity")
    depth = values(levels[0]) * (metres_per(levels[0].unit) or 1)
    return Scans(depth, temperature, values(salt[0]) if salt else None)
