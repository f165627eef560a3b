"""The door of the assessment: its tables are read and checked against each other here."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tep_index.assessment.fit import Fit, fit_stock
from tep_index.assessment.stock import Stock, stock_for
from tep_index.errors import refusal
from tep_index.provenance import Progress
from tep_index.read.log import Log
from tep_index.read.sheets import Source
from tep_index.read.stock import OUTSIDE, StockTables, read_by_age, read_index, read_stock
from tep_index.settings import Settings, load_settings
from tep_index.settings.stock import Assessment
from tep_index.shipped import shipped
from tep_index.text import Text, join

_SHIPPED = Text(
    "The inputs are those of DFO's 2025 mackerel assessment (data to 2024), as shipped.",
    "Les intrants sont ceux de l'évaluation du maquereau de 2025 du MPO (données jusqu'en 2024), "
    "tels que fournis.",
)
_GULF = Text("The shipped Gulf settings apply.", "Les réglages fournis pour le golfe s'appliquent.")
_DEFAULTS = Text(
    "No settings were given: those of the 2025 assessment apply, "
    "without its decisions about particular years.",
    "Aucun réglage n'est donné : ceux de l'évaluation de 2025 s'appliquent, "
    "sans ses décisions sur certaines années.",
)
_KEPT = Text(
    "The new index does not cover {years}, which keep the values of the data folder.",
    "Le nouvel indice ne couvre pas {years}, qui gardent les valeurs du dossier de données.",
)
_SCALE = Text(
    "The new index is {ratio:.2f} times the old one, yet both share one catchability.",
    "Le nouvel indice vaut {ratio:.2f} fois l'ancien, mais les deux partagent une même capturabilité.",
)
_LEFT_OUT = Text("Index years left out: {years}.", "Années de l'indice omises : {years}.")
_BEYOND = Text(
    "The index of {years} is outside the years assessed and is not used.",
    "L'indice de {years} est hors des années évaluées et n'est pas utilisé.",
)
_PROVISIONAL = Text(
    "The index of {years} is provisional, and is used.",
    "L'indice de {years} est provisoire, et il est utilisé.",
)
_NO_CV = Text(
    "The index of {years} has no CV of its own and takes the median CV.",
    "L'indice de {years} n'a pas de CV propre et prend le CV médian.",
)
_M = Text("Natural mortality comes from {file}.", "La mortalité naturelle vient de {file}.")
_M_REPLACED = Text(
    "The setting assessment.natural_mortality takes the place of {file}.",
    "Le réglage assessment.natural_mortality remplace {file}.",
)
_REPLACED = Text("Replaced by the new index.", "Remplacé par le nouvel indice.")
_EXCLUDED = Text("Index year left out.", "Année de l'indice omise.")


@dataclass(frozen=True)
class Inputs:
    tables: StockTables
    settings: Settings
    log: Log
    fits: dict[tuple[str, int], Fit] = field(default_factory=dict)
    m_tables: dict[Path, pd.DataFrame] = field(default_factory=dict)

    def fit(self, options: Assessment, progress: Progress) -> Fit:
        """The fit under ``options``, made once."""
        key = options.model_dump_json(), self.settings.seed
        if key not in self.fits:
            self.fits[key] = fit_stock(self.stock(options), self.settings.seed, progress)
        return self.fits[key]

    def under(self, settings: Settings | None) -> "Inputs":
        """The same tables and fits for another calculation, with its own notes and perhaps other settings."""
        settings = settings or self.settings
        labelled = settings.changed({"simulated": settings.simulated or self.settings.simulated})
        return replace(self, settings=labelled, log=self.log.branch())

    def stock(self, options: Assessment) -> Stock:
        """The arrays of the model under ``options``."""
        tables = self.tables
        if isinstance(path := options.natural_mortality, Path):
            if path not in self.m_tables:
                table = read_by_age(path, "natural_mortality", self.settings.read, self.log)
                self.log.raise_faults()
                self.m_tables[path] = table
            tables = replace(tables, by_age=tables.by_age | {"natural_mortality": self.m_tables[path]})
        return stock_for(tables, options)

    def options(self, changes: dict[str, Any], source: str = "settings") -> Assessment:
        return self.settings.changed({"assessment": changes}, source).assessment


def load_inputs(
    data: str | Path | None,
    index: Source | None,
    settings: Settings | None,
    changes: dict[str, Any] | None = None,
) -> Inputs:
    """Without ``data``, the shipped inputs; without ``settings``, the Gulf's apply to those alone."""
    log = Log()
    if settings is None:
        settings = load_settings("gulf") if data is None else Settings()
        log.notes.append(_GULF if data is None else _DEFAULTS)
    settings = settings.changed(changes or {})
    if data is None:
        log.notes.append(_SHIPPED)
    new = None
    if index is not None:
        with log.collecting():
            new = read_index(index, settings.read, log)
    tables = read_stock(shipped("assessment-2024") if data is None else Path(data), settings.read, log)
    if new is not None:
        tables = replace(tables, index=_with_new_index(tables.index, new, log))
    if tables.index.simulated.any():
        settings = settings.changed({"simulated": True})
    inputs = Inputs(tables, settings, log)
    _account(inputs, inputs.stock(settings.assessment))
    return inputs


def _with_new_index(old: pd.DataFrame, new: pd.DataFrame, log: Log) -> pd.DataFrame:
    before, after = old.tep_trillions, new.tep_trillions.where(new.status != "excluded")
    before, after = before[before > 0], after[after > 0]
    ratios = (after / before).dropna()
    ratio = ratios.median() if len(ratios) else after.median() / before.median()
    if max(ratio, 1 / ratio) > 100:
        raise refusal(
            new.file.iloc[0],
            f"the index is {ratio:.3g} times that of {old.file.iloc[0]}, so the units seem to differ. "
            "Give tep in eggs, or tep_trillions.",
        )
    for year in ratios.index[np.abs(np.log10(ratios / ratio)) > 2]:
        message = f"the value of {year} is {ratios[year]:.3g} times the one it replaces. Check its unit."
        raise refusal(new.file[year], message, int(new.row[year]))
    old = log.drop(old, old.index.isin(new.index), "replaced", _REPLACED)
    if len(kept := old.tep_trillions.dropna()):
        log.notes.append(_KEPT.format(years=join(kept.index)))
        if max(ratio, 1 / ratio) > 1.25:
            log.notes.append(_SCALE.format(ratio=ratio))
    return pd.concat([old, new]).sort_index()


def _account(inputs: Inputs, stock: Stock) -> None:
    """Say what the main fit leaves unused."""
    log, tables, options = inputs.log, inputs.tables, inputs.settings.assessment
    for table in (*tables.by_age.values(), tables.landings, tables.index):
        if not table.duplicated(["file", "row"]).any():  # not one row that stands for all years
            log.drop(table, ~table.index.isin(stock.years), "outside_years", OUTSIDE)
    index = tables.index.dropna(subset="tep_trillions")
    inside, used = (
        index.index.isin(stock.years),
        index.index.isin(stock.years[np.isfinite(stock.tep_trillions)]),
    )
    log.drop(index, inside & ~used, "excluded", _EXCLUDED)
    for which, note in (
        (inside & ~used, _LEFT_OUT),
        (~inside, _BEYOND),
        (used & (index.status == "provisional"), _PROVISIONAL),
        (used & index.tep_cv.isna() & options.use_index_cv, _NO_CV),
    ):
        if which.any():
            log.notes.append(note.format(years=join(index.index[which])))
    if "natural_mortality" in tables.by_age:
        note = _M if options.natural_mortality is None else _M_REPLACED
        log.notes.append(note.format(file=tables.by_age["natural_mortality"].file.iloc[0]))
