"""The door of the assessment: its tables are read and checked against each other here."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from tep_index.assessment import wording
from tep_index.assessment.fitting.fit import Fit, fit_stock
from tep_index.assessment.inherited import inherited_by_the_model
from tep_index.assessment.stock import Stock, stock_for
from tep_index.errors import SETTINGS
from tep_index.flags import in_doubt, is_doubted_by_its_data
from tep_index.locale import Text, years_of
from tep_index.parallel import cores_used, spread
from tep_index.records.formats.sheets import Source
from tep_index.records.log import Log
from tep_index.records.results import read_estimators
from tep_index.records.settings_file import load_settings
from tep_index.records.stock import (
    StockTables,
    doubted_years,
    read_index,
    read_stock,
    with_new_index,
    with_other_tables,
)
from tep_index.records.validation.catches import catch_bounds_t
from tep_index.records.wording import OUTSIDE_YEARS
from tep_index.result import Progress, counting
from tep_index.settings import Settings
from tep_index.settings.base import Values
from tep_index.settings.stock import Assessment
from tep_index.shipped import shipped

_WEEK = 0.02  # of a year


@dataclass(frozen=True)
class Inputs:
    tables: StockTables
    settings: Settings
    log: Log
    estimators: pd.DataFrame | None = None  # the landings at age by both, if the folder has them
    stocks: dict[str, Stock] = field(default_factory=dict)
    fits: dict[tuple[str, int], Fit] = field(default_factory=dict)
    # The series of each, or why it failed.
    refits: dict[tuple, pd.DataFrame | Text] = field(default_factory=dict)
    swapped: dict[tuple[tuple[str, Path], ...], StockTables] = field(default_factory=dict)

    def _key(self, options: Assessment) -> tuple[str, int]:
        return options.model_dump_json(exclude={"optimum"}), self.settings.seed

    def fit(self, options: Assessment, progress: Progress) -> Fit:
        """The fit under ``options``, made once, at the optimum that they choose."""
        key = self._key(options)
        if key not in self.fits:
            self.fits[key] = fit_stock(
                self.stock(options), self.settings.seed, progress, cores=self.settings.cores
            )
        return self.fits[key].at_optimum(options.optimum if options.method == "laplace" else 0)

    def fit_all(self, variants: list[Assessment], progress: Progress) -> list[Fit]:
        """Several fits, which share the cores. Each is the one that :meth:`fit` would make."""
        new = {
            self._key(options): self.stock(options)
            for options in variants
            if self._key(options) not in self.fits
        }
        # A fit on its own shares its search among the cores.
        if len(new) % cores_used(self.settings.cores) == 1:
            new.popitem()
        if new:
            work = partial(fit_stock, seed=self.settings.seed)
            made = spread(work, new.values(), self.settings.cores, counting(progress, wording.STEP_FITTING))
            self.fits.update(zip(new, made, strict=True))
        return [self.fit(options, progress) for options in variants]

    def by_method(self, method: str) -> Assessment:
        """The settings of the main model, solved by ``method``.

        Under the recommended methods, Laplace's is only a comparison, and its slow search is left out.
        """
        options = self.settings.assessment
        if (method, options.method) == ("laplace", "ep") and self.settings.methods == "recommended":
            options = options.model_copy(update={"search_starts": 0})
        return options.model_copy(update={"method": method})

    def doubted_years(self) -> dict[int, str]:
        """The flags of each year of the index that the main fit uses although it is in doubt."""
        options = self.settings.assessment
        index, stock = self.tables_under(options).index, self.stock(options)
        used = index.loc[stock.index_years]
        return doubted_years(used, options.flagged_index_years, self.settings, self.log)

    def newest_in_doubt(self) -> dict[int, str]:
        """The newest year of the index with its flags, if its own data cast doubt on it."""
        newest = int(self.stock(self.settings.assessment).index_years[-1])
        flags = self.doubted_years().get(newest)
        return {newest: flags} if flags and is_doubted_by_its_data(flags) else {}

    def under(self, settings: Settings | None) -> "Inputs":
        """The same tables and fits for another calculation, with its own notes and perhaps other settings."""
        settings = settings or self.settings
        labelled = settings.changed({"simulated": settings.simulated or self.settings.simulated})
        return replace(self, settings=labelled, log=self.log.branch())

    def stock(self, options: Assessment) -> Stock:
        """The arrays of the model under ``options``, made once."""
        key = options.model_dump_json()
        if key not in self.stocks:
            self.stocks[key] = stock_for(self.tables_under(options), options)
        return self.stocks[key]

    def tables_under(self, options: Assessment) -> StockTables:
        """With the files that ``options`` put in the place of the folder's. Each is read once."""
        files = {str(name): path for name, path in options.tables.items()}
        if isinstance(options.natural_mortality, Path):
            files["natural_mortality"] = options.natural_mortality
        key = tuple(files.items())
        if files and key not in self.swapped:
            settings = self.settings.model_copy(update={"assessment": options})
            self.swapped[key] = with_other_tables(self.tables, files, settings, self.log)
        return self.swapped.get(key, self.tables)

    def options(self, changes: Values, source: str = SETTINGS) -> Assessment:
        """The settings of a changed model. Its optima are its own, so it takes the best unless it names another."""
        own_optimum = {"optimum": 0} if changes else {}
        return self.settings.changed({"assessment": own_optimum | changes}, source).assessment


def load_inputs(
    data: str | Path | None,
    index: Source | None,
    settings: Settings | None,
    changes: Values | None = None,
) -> Inputs:
    """Without ``data``, the shipped inputs; without ``settings``, the Gulf's apply to those alone."""
    log = Log()
    if settings is None:
        settings = load_settings("gulf") if data is None else Settings()
        log.notes.append(wording.GULF_SETTINGS if data is None else wording.DEFAULT_SETTINGS)
    settings = settings.changed(changes or {})
    log.decisions = settings.decisions
    if data is None:
        log.notes.append(wording.SHIPPED_INPUTS)
    tables = read_stock(shipped("assessment-2024") if data is None else Path(data), settings, log)
    if index is not None:
        new = read_index(index, settings, log, settings.index.stages, tables.index_is_biomass)
        log.raise_faults()
        tables = with_new_index(tables, new, log)
    elif settings.index.stages == "all":
        log.notes.append(wording.ALL_STAGES_NEED_AN_INDEX)
    if tables.simulated:
        settings = settings.changed({"simulated": True})
    inputs = Inputs(
        tables, settings, log, estimators=None if data is None else read_estimators(Path(data), log)
    )
    stock = inputs.stock(settings.assessment)
    _account(inputs, stock)
    log.notes += _what_the_model_does_instead(tables, stock, settings.assessment)
    log.notes += inherited_by_the_model(tables, settings)
    if doubted := inputs.doubted_years():
        log.notes.append(in_doubt(doubted))
    return inputs


def _account(inputs: Inputs, stock: Stock) -> None:
    """Say what the main fit leaves unused."""
    log, options = inputs.log, inputs.settings.assessment
    tables = inputs.tables_under(options.model_copy(update={"natural_mortality": None}))
    for name, path in options.tables.items():
        log.notes.append(wording.TABLE_SWAPPED.format(file=path, name=name))
    for table in (*tables.by_age.values(), tables.landings, tables.index):
        if not table.duplicated(["file", "row"]).any():  # not one row that stands for all years
            log.drop(table, ~table.index.isin(stock.years), "outside_years", OUTSIDE_YEARS)
    index = tables.index.dropna(subset="tep_trillions")
    inside, used = (
        index.index.isin(stock.years),
        index.index.isin(stock.index_years),
    )
    log.drop(index, inside & ~used, "excluded", wording.INDEX_EXCLUDED)
    for which, note in (
        (inside & ~used, wording.INDEX_YEARS_LEFT_OUT),
        (~inside, wording.INDEX_YEARS_OUTSIDE),
        (used & (index.status == "provisional"), wording.INDEX_PROVISIONAL),
        (used & index.tep_cv.isna() & options.use_index_cv, wording.INDEX_WITHOUT_CV),
    ):
        if which.any():
            log.notes.append(note.format(years=years_of(index.index[which])))
    log.doubts = [doubt for doubt in log.doubts if doubt.year is None or doubt.year in stock.years]
    if len(closed := stock.years[catch_bounds_t(tables.landings.loc[stock.years], options)[0] == 0]):
        log.notes.append(
            wording.CLOSURE.format(
                years=years_of(closed), most_t=stock.upper_t[np.isin(stock.years, closed)].max()
            )
        )
    if "survey_begins" in index and index.survey_begins.notna().any():
        begins, ends = index.survey_begins.min(), index.survey_ends.max()
        time = stock.biology.m_before_spawning.mean()
        # An ICES index of no age is one of the spawners, whatever its timing says.
        if not stock.index_is_biomass and not begins - _WEEK <= time <= ends + _WEEK:
            log.notes.append(
                wording.TIMING_DIFFERS.format(
                    file=index.dropna(subset="survey_begins").file.iloc[0],
                    begins=begins,
                    ends=ends,
                    time=time,
                )
            )
    if "natural_mortality" in tables.by_age:
        note = wording.M_FROM_FILE if options.natural_mortality is None else wording.M_REPLACED
        log.notes.append(note.format(file=tables.by_age["natural_mortality"].file.iloc[0]))


def _what_the_model_does_instead(tables: StockTables, stock: Stock, options: Assessment) -> list[Text]:
    """Where a folder is not laid out as DFO's is."""
    notes, catch = [], tables.by_age["landings_at_age_thousands"]
    if tables.index_is_biomass and options.index_of is None:
        notes.append(wording.BIOMASS_INDEX.format(file=tables.index.file.iloc[0]))
    if tables.catch_is_exact and tables.landings.file.iloc[0] == catch.file.iloc[0]:
        notes.append(wording.CATCH_FROM_NUMBERS)
    if options.ages is None and "age0" in catch and stock.ages[0] > 0:
        notes.append(wording.AGE_0_LEFT_OUT)
    if stock.options.recruitment != options.recruitment:
        notes.append(wording.NO_CURVE.format(age=stock.ages[0]))
    used = {name: stock.tables[name] for name in ("m_before_spawning", "f_before_spawning")}
    for name in sorted(used.keys() & tables.by_age.keys()):
        given = tables.by_age[name].loc[stock.years, [f"age{age}" for age in stock.ages[:-1]]].to_numpy()
        if not np.allclose(given, used[name][:, :-1]):
            file = tables.by_age[name].file.iloc[0]
            notes.append(
                wording.SHARE_NOT_FOLLOWED.format(file=file, given=given.mean(), used=used[name].mean())
            )
    of_m, of_f = (shares.mean() for shares in used.values())
    if not np.allclose([of_m, of_f], [options.spawning_time, of_m * (options.spawning_survival == "total")]):
        notes.append(wording.SHARES_FROM_FILES.format(m=of_m, f=of_f))
    return notes
