"""A predator's yearly index and catch, perhaps with the gear of each survey."""

import pandas as pd

from tep_index.errors import refusal
from tep_index.locale import join
from tep_index.records import wording
from tep_index.records.formats.names import plain
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts.columns import Column, yearly
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.yearly import by_year
from tep_index.settings.reading import Read

_PAIRS = [("biomass", "catch"), *((f"biomass_{a}", f"catch_{b}") for a in ("t", "kt") for b in ("t", "kt"))]
_OTHER_NAMES = {"biomass": ("index", "indice", "biomasse"), "catch": ("prises", "captures")}
_NUMBERS = list(dict.fromkeys(name for pair in _PAIRS for name in pair))
_LAYOUT = yearly(
    "predator",
    *(Column(name, aliases=_OTHER_NAMES.get(name, ())) for name in _NUMBERS),
    Column("gear", "code", ("engin",)),
    Column("simulated", "text"),
    required=tuple(_PAIRS),
)


def read_predator(source: Source, options: Read, log: Log) -> pd.DataFrame:
    """By year: ``biomass``, ``gear``, and ``catch`` in the unit of the biomass."""
    table = TableReader(options, log).read(source, _LAYOUT)
    Rules(table, log).not_negative(*_NUMBERS)
    table = by_year(table, source, log)
    log.raise_faults()
    file, given = table.file.iloc[0], [name for name in _NUMBERS if table[name].notna().any()]
    pairs = [pair for pair in _PAIRS if set(pair) == set(given)]
    if not pairs:
        raise refusal(file, wording.PREDATOR_COLUMNS.format(names=join(given)))
    biomass, catch = pairs[0]
    rules = Rules(table, log)
    rules.positive(biomass)
    if table.gear.notna().any():
        rules.forbid(
            table.gear.isna() & table[biomass].notna(), "gear", "missing", wording.PREDATOR_GEAR_LACKING
        )
    log.raise_faults()
    # "Engel" and "Engel." are one gear.
    table["gear"] = table.gear.groupby(table.gear.map(lambda name: plain(name) or name)).transform("first")
    factor = 1000.0 ** (catch.endswith("_kt") - biomass.endswith("_kt"))
    if factor != 1:
        log.notes.append(wording.PREDATOR_CATCH_CONVERTED.format(catch=catch, factor=factor, biomass=biomass))
    table = table.assign(biomass=table[biomass], catch=factor * table[catch])
    if (table.catch / table.biomass).median() > 1:
        raise refusal(file, wording.PREDATOR_UNITS)
    return table
