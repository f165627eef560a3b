"""A yearly series of biomass or index, such as tep.csv or summary.csv."""

import pandas as pd

from tep_index.errors import refusal
from tep_index.read.columns import Column, yearly
from tep_index.read.log import Log
from tep_index.read.sheets import Source, plain
from tep_index.read.table import TableReader
from tep_index.read.yearly import INDEX_LABELS, by_year, check_index_labels
from tep_index.settings import Settings
from tep_index.text import Text
from tep_index.validation import Rules

_BIOMASS = [
    "ssb_june_t",
    "tep",
    "tep_trillions",
    "biomass",
    "biomasse",
    "ssb",
    "bsr",
    "index",
    "indice",
    "value",
    "valeur",
]
_RECRUITS = ["recruits_thousands", "recruits", "recruitment", "recrues", "recrutement"]
_MIN_YEARS = 5
_USED = Text("The series is the column {name}.", "La série est la colonne {name}.")
_WITH_RECRUITS = Text(
    "The recruits are the column {name}, {n} year(s) after their parents.",
    "Les recrues sont la colonne {name}, {n} an(s) après leurs parents.",
)
_NO_RECRUITS = Text(
    "No column of recruits was found; name one with limits.recruits_column.",
    "Aucune colonne de recrues n'a été trouvée; nommez-en une avec limits.recruits_column.",
)
_OUTSIDE = Text("Outside limits.years.", "Hors de limits.years.")
_EXCLUDED = Text("Its status is excluded.", "Son statut est excluded.")
_EMPTY = Text("The year has no value.", "L'année n'a pas de valeur.")


def read_series(source: Source, settings: Settings, log: Log) -> tuple[pd.DataFrame, str, bool]:
    """``biomass`` and ``recruits`` by year, the name of the column used, and whether the series is simulated."""
    options, reader = settings.limits, TableReader(settings.read, log)
    names = [options.column] if options.column else _BIOMASS
    for_recruits = [options.recruits_column] if options.recruits_column else _RECRUITS
    every = [Column("biomass", aliases=tuple(names)), Column("recruits", aliases=tuple(for_recruits))]
    sheets = reader.sheets(source, yearly("series", *every, required=((),)))
    headers = {plain(header): header for sheet in sheets for header in sheet.header if header}
    mapped = settings.read.columns.get("series", {})

    def first_of(role: str, choices: list[str]) -> str | None:
        wanted = [mapped[role]] if role in mapped else choices
        return next((headers[plain(name)] for name in wanted if plain(name) in headers), None)

    column, recruits = first_of("biomass", names), first_of("recruits", for_recruits)
    others = [h for key, h in headers.items() if key not in ("year", "annee", "an") and h != recruits]
    if column is None and not options.column and len(others) == 1:
        column = others[0]
    if column is None or (recruits is None and options.recruits_column):
        setting = "column" if column is None else "recruits_column"
        raise refusal(
            sheets[0].name,
            f"name its column in limits.{setting}. The header has: {', '.join(headers.values())}",
        )
    # Columns that merely share a role's plain name must not be read in the place of those chosen.
    for sheet in sheets:
        for position, header in enumerate(sheet.header):
            if plain(header) in ("biomass", "recruits") and header not in (column, recruits):
                sheet.header[position] = ""
    chosen = [Column("biomass", aliases=(column,)), Column("recruits", aliases=(recruits or "recruits",))]
    layout = yearly("series", *chosen, *INDEX_LABELS, required=(("biomass",),))
    table = check_index_labels(reader.tables(sheets, layout, note_unused=False), log)
    Rules(table, log).not_negative("biomass", "recruits")
    table = by_year(table, source, log)
    log.raise_faults()

    first, last = options.years or (table.index[0], table.index[-1])
    table = log.drop(table, (table.index < first) | (table.index > last), "outside_years", _OUTSIDE)
    table = log.drop(table, table.status == "excluded", "excluded", _EXCLUDED)
    table = log.drop(table, table.biomass.isna() & table.recruits.isna(), "no_value", _EMPTY)
    if table.biomass.count() < _MIN_YEARS:
        raise refusal(
            sheets[0].name, f"{column} has under {_MIN_YEARS} usable years. Give more, or widen limits.years."
        )
    if options.productive_years and table.biomass.loc[slice(*options.productive_years)].isna().all():
        raise refusal("settings", "limits.productive_years holds no year of the series. Correct it.")
    log.notes.append(_USED.format(name=column))
    log.notes.append(
        _WITH_RECRUITS.format(name=recruits, n=options.recruit_age) if recruits else _NO_RECRUITS
    )
    return table[["biomass", "recruits"]], column, bool(table.simulated.any())
