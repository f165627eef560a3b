"""The assessment's tables by age, from the fish and the landings."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import ClassVar

import pandas as pd
from threadpoolctl import threadpool_limits

from tep_index.biology import fecundity as eggs
from tep_index.biology import selection, weight, wording
from tep_index.biology.landings import landings_at_age
from tep_index.biology.maturity import l50_by_cohort, maturity_at_age, staged
from tep_index.biology.remedies import remedy_for
from tep_index.biology.table import AgeTable
from tep_index.biology.update import still_missing, updated
from tep_index.errors import Fault, InputError, refusal
from tep_index.locale import Language, Text, join, routine, say, years_of
from tep_index.records.formats.sheets import Source
from tep_index.records.log import Log
from tep_index.records.samples import Samples, load_samples
from tep_index.records.sources import Sources
from tep_index.result import WORKINGS, Progress, Result, in_language_of, quiet
from tep_index.settings import Settings
from tep_index.settings.biology import Biology

_MOST_YEARS = 150


@dataclass(frozen=True, repr=False)
class BiologyTables(Result):
    """The tables of `tep biology`; see docs/outputs.md. A table that cannot be made is ``None``."""

    command: ClassVar[str] = "biology"
    # The tables carried over from an existing folder.
    other_inputs: dict[str, pd.DataFrame] = field(metadata=WORKINGS)
    maturity: pd.DataFrame | None
    stock_weight_kg: pd.DataFrame | None
    fecundity: pd.DataFrame | None
    landings_at_age_thousands: pd.DataFrame | None
    catch_weight_kg: pd.DataFrame | None
    l50: pd.DataFrame
    age_cells: pd.DataFrame
    fish_use: pd.DataFrame
    fecundity_regression: pd.DataFrame
    estimators: pd.DataFrame | None
    borrowing: pd.DataFrame | None
    missing: pd.DataFrame
    gillnets: pd.DataFrame
    # Whether there is a folder, which lacks nothing, and of which these fish changed no table.
    changes_nothing: bool = field(metadata=WORKINGS)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return super().tables | self.other_inputs

    @property
    def cautions(self) -> list[str]:
        """None, if these fish change nothing."""
        return [] if self.changes_nothing else super().cautions


def compute_biology(
    fish: Sources,
    *,
    fecundity: Source | None = None,
    lengths: Sources = None,
    landings: Source | None = None,
    data: str | Path | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> BiologyTables:
    """Maturity, stock weight and fecundity at age, and L50; with ``lengths`` and ``landings``, the landings at age.

    Args:
        fish: One or more tables of aged fish. Like every table, each is a path or a DataFrame.
        fecundity: Females whose eggs were counted, to refit that regression.
        lengths: One or more tables of length samples of the landings.
        landings: Landings (t) by year, quarter, region and gear group.
        data: A folder of the assessment's inputs. The result then holds all its tables, with the new years added. The
            folder is not changed.
        settings: Without them, the shipped Gulf settings apply to real fish of division 4T.
        progress: Called with the name of each long step.
    """
    with in_language_of(settings, progress) as progress:
        return biology_of_samples(load_samples(fish, fecundity, lengths, landings, data, settings), progress)


@dataclass
class _Made:
    """The tables by age as they are made, each under the name of its file."""

    by_age: dict[str, pd.DataFrame] = field(default_factory=dict)  # years × ages
    fits: dict[str, AgeTable] = field(default_factory=dict)  # of those that come from a fit
    sieves: dict[str, selection.Sieve] = field(default_factory=dict)  # the fish behind each
    not_made: dict[str, Text] = field(default_factory=dict)  # and why

    def add(self, name: str, table: AgeTable) -> None:
        self.fits[name], self.by_age[name] = table, table.values

    @contextmanager
    def making(self, name: str, fish: pd.DataFrame, options: Biology) -> Iterator[None]:
        """A table that cannot be made costs no other. ``fish`` are all of them, from which a remedy is found."""
        try:
            yield
        except InputError as error:
            why = error.faults[0]
            is_for_want_of_fish = why.file == "--fish" and name in self.sieves
            remedy = [remedy_for(name, fish, options)] if is_for_want_of_fish else []
            self.not_made[name] = join([why.message, *remedy], " ")

    def why_not(self, name: str) -> Text:
        return wording.NOT_MADE.format(table=f"{name}.csv", remedy=self.not_made[name])


@threadpool_limits.wrap(1)
def biology_of_samples(samples: Samples, progress: Progress = quiet) -> BiologyTables:
    """The tables by age of samples that have been read, laid over those of their folder if they have one."""
    settings, options, log = samples.settings, samples.settings.biology, samples.log.branch()
    fish = samples.fish.drop(columns=["file", "row", "fish", "gear", "simulated"])
    aged = selection.aged(fish, options)
    screened, years, made = selection.screened(aged, options), _years(samples), _Made()
    making = partial(made.making, fish=fish, options=options)

    progress(wording.STEP_MATURITY)
    made.sieves["maturity"] = staged(screened, options.months, options)
    with making("maturity"):
        made.add("maturity", maturity_at_age(made.sieves["maturity"].fish, years, options, log))
    l50, made.sieves["l50"] = l50_by_cohort(staged(screened, options.l50_months, options), settings, log)

    progress(wording.STEP_SMOOTHING)
    weighed = made.sieves["stock_weight_kg"] = weight.weighed(aged, options)
    with making("stock_weight_kg"):
        made.add("stock_weight_kg", weight.stock_weight_kg(weighed.fish, years, options, log))
    females = made.sieves["fecundity"] = eggs.ripe_females(screened, options)
    regression = None
    with making("fecundity"):
        regression = eggs.regression_of(samples.egg_counts, settings, log)
        made.add("fecundity", eggs.fecundity_at_age(females.fish, regression, years, options, log))

    landed = None
    if samples.landings is not None:
        progress(wording.STEP_LANDINGS)
        with making("landings_at_age_thousands"):
            landed = landings_at_age(samples, screened, log)
    if landed is not None:
        made.sieves |= landed.sieves
        made.by_age["landings_at_age_thousands"] = landed.numbers_thousands(options.estimator)
        with making("catch_weight_kg"):
            made.add("catch_weight_kg", landed.weight_kg(options.estimator, years[0]))
    if not made.fits:
        raise InputError(Fault("--fish", made.why_not(name)) for name in made.not_made)
    if len(unaged := years.difference(screened.fish.year.unique())):
        log.notes.append(wording.EXTRAPOLATED.format(years=years_of(unaged)))

    tables, changed = _with_the_folder(made, samples, years[-1], log)
    missing = _missing(tables, made, settings.language)
    written = {
        name: table.rename_axis(index="year", columns=None).reset_index() for name, table in tables.items()
    }
    cells = pd.concat({name: table.cells() for name, table in made.fits.items()}, names=["table", None])
    fish_use = selection.account(samples.fish, made.sieves, log)
    _forget_doubts_about_unused_fish(log)
    return BiologyTables(
        settings=settings,
        log=log,
        converged=all(table.converged for table in made.fits.values()),
        maturity=written.pop("maturity", None),
        stock_weight_kg=written.pop("stock_weight_kg", None),
        fecundity=written.pop("fecundity", None),
        landings_at_age_thousands=written.pop("landings_at_age_thousands", None),
        catch_weight_kg=written.pop("catch_weight_kg", None),
        other_inputs=written,
        l50=l50,
        gillnets=weight.by_season(screened.fish, options),
        age_cells=cells.reset_index("table").reset_index(drop=True),
        fish_use=fish_use,
        fecundity_regression=pd.DataFrame(
            [regression] if regression else [], columns=eggs.Regression._fields
        ),
        estimators=None if landed is None else landed.by_age,
        borrowing=None if landed is None else landed.borrowing,
        missing=missing,
        changes_nothing=not changed and missing.empty,
    )


def _with_the_folder(
    made: _Made, samples: Samples, last_year: int, log: Log
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The tables to write, and the names of those that are new or changed. Each that was not made gets its note."""
    options = samples.settings.biology
    tables = {name: table.rename(columns=lambda age: f"age{int(age)}") for name, table in made.by_age.items()}
    changed, up_to_date = list(tables), []
    if samples.existing is not None:
        tables, changed = updated(tables, samples.existing, options, log)
        if options.update == "new_years":
            up_to_date = [name for name, table in tables.items() if table.index[-1] >= last_year]
    elif options.update == "all_years":
        log.notes.append(wording.ALL_YEARS_IDLE)
    for name in made.not_made:
        # A folder that already has every year of a table loses nothing if these fish cannot make it.
        log.notes.append(routine(made.why_not(name)) if name in up_to_date else made.why_not(name))
    return tables, changed


def _missing(tables: dict[str, pd.DataFrame], made: _Made, language: Language) -> pd.DataFrame:
    """The rows of missing.csv, each with its remedy."""
    missing, remedies = still_missing(tables), []
    for name in missing.table:
        is_landed = name in ("landings_at_age_thousands", "catch_weight_kg")
        remedy = made.not_made.get(name, wording.GIVE_LANDINGS if is_landed else wording.ADD_YEARS)
        remedies.append(say(remedy, language))
    return missing.assign(remedy=remedies)


def _forget_doubts_about_unused_fish(log: Log) -> None:
    unused = {(file, row) for file, row, _, _ in log.set_aside}
    log.doubts = [
        doubt
        for doubt in log.doubts
        if doubt.table != "fish" or not all((doubt.file, row) in unused for row in doubt.rows)
    ]


def _years(samples: Samples) -> pd.Index:
    options, seen = samples.settings.biology, samples.fish.year
    if samples.landings is not None:
        seen = pd.concat([seen, samples.landings.year])
    if samples.fish.empty:
        raise refusal("--fish", wording.NO_DATED_FISH)
    first, last = options.first_year or int(seen.min()), options.last_year or int(seen.max())
    if not 0 <= last - first < _MOST_YEARS:
        raise refusal("--fish", wording.BAD_SPAN.format(first=first, last=last))
    return pd.RangeIndex(first, last + 1)
