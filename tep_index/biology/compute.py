"""The assessment's tables by age, from the fish and the landings."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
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
from tep_index.locale import Text, join, routine, say, years_of
from tep_index.records.formats.sheets import Source
from tep_index.records.samples import Samples, load_samples
from tep_index.records.sources import Sources
from tep_index.result import WORKINGS, Progress, Result, in_language_of, quiet
from tep_index.settings import Settings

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

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return super().tables | self.other_inputs

    @property
    def cautions(self) -> list[str]:
        """None, if these fish changed no table of the folder."""
        is_idle = wording.NOTHING_NEW in self.log.notes and self.missing.empty
        return [] if is_idle else super().cautions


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

    ``fecundity`` is a table of egg counts, to refit that regression. With ``data``, a folder of the assessment's
    inputs, the result holds all its tables with the new years added. The folder is not changed.
    """
    with in_language_of(settings, progress) as progress:
        return biology_of_samples(load_samples(fish, fecundity, lengths, landings, data, settings), progress)


@threadpool_limits.wrap(1)
def biology_of_samples(samples: Samples, progress: Progress = quiet) -> BiologyTables:
    settings, options, log = samples.settings, samples.settings.biology, samples.log.branch()
    fish = samples.fish.drop(columns=["file", "row", "fish", "gear", "simulated"])
    aged = selection.aged(fish, options)
    screened, years = selection.screened(aged, options), _years(samples)
    sieves = {"maturity": staged(screened, options.months, options)}
    found: dict[str, AgeTable] = {}
    not_made: dict[str, Text] = {}

    @contextmanager
    def making(table: str) -> Iterator[None]:
        """A table that cannot be made costs no other."""
        try:
            yield
        except InputError as error:
            why = error.faults[0]
            is_for_want_of_fish = why.file == "--fish" and table in sieves
            remedy = [remedy_for(table, fish, options)] if is_for_want_of_fish else []
            not_made[table] = join([why.message, *remedy], " ")

    progress(wording.STEP_MATURITY)
    with making("maturity"):
        found["maturity"] = maturity_at_age(sieves["maturity"].fish, years, options, log)
    l50, sieves["l50"] = l50_by_cohort(staged(screened, options.l50_months, options), settings, log)

    progress(wording.STEP_SMOOTHING)
    sieves["stock_weight_kg"] = weight.weighed(aged, options)
    sieves["fecundity"] = eggs.ripe_females(screened, options)
    with making("stock_weight_kg"):
        found["stock_weight_kg"] = weight.stock_weight_kg(sieves["stock_weight_kg"].fish, years, options, log)
    regressions = []
    with making("fecundity"):
        regressions.append(eggs.regression_of(samples.egg_counts, settings, log))
        found["fecundity"] = eggs.fecundity_at_age(
            sieves["fecundity"].fish, regressions[0], years, options, log
        )

    landed, by_age = None, {name: table.values for name, table in found.items()}
    if samples.landings is not None:
        progress(wording.STEP_LANDINGS)
        with making("landings_at_age_thousands"):
            landed = landings_at_age(samples, screened, log)
    if landed is not None:
        sieves |= landed.sieves
        by_age["landings_at_age_thousands"] = landed.numbers_thousands(options.estimator)
        with making("catch_weight_kg"):
            found["catch_weight_kg"] = landed.weight_kg(options.estimator, years[0])
            by_age["catch_weight_kg"] = found["catch_weight_kg"].values
    reasons = [wording.NOT_MADE.format(table=f"{name}.csv", remedy=why) for name, why in not_made.items()]
    if not found:
        raise InputError(Fault("--fish", reason) for reason in reasons)
    if options.update == "all_years" and samples.existing is None:
        log.notes.append(wording.ALL_YEARS_IDLE)
    if len(unaged := years.difference(screened.fish.year.unique())):
        log.notes.append(wording.EXTRAPOLATED.format(years=years_of(unaged)))

    tables = {name: values.rename(columns=lambda age: f"age{int(age)}") for name, values in by_age.items()}
    if samples.existing is not None:
        tables = updated(tables, samples.existing, options, log)
    missing, remedies = still_missing(tables), []
    # A folder that already has every year loses nothing by a table that these fish cannot make.
    is_enough = samples.existing is not None and options.update == "new_years"
    for name, reason in zip(not_made, reasons, strict=True):
        is_needed = not is_enough or name not in tables or tables[name].index[-1] < years[-1]
        log.notes.append(reason if is_needed else routine(reason))
    for name in missing.table:
        is_landed = name in ("landings_at_age_thousands", "catch_weight_kg")
        remedies.append(not_made.get(name, wording.GIVE_LANDINGS if is_landed else wording.ADD_YEARS))
    written = {
        name: table.rename_axis(index="year", columns=None).reset_index() for name, table in tables.items()
    }
    cells = {name: table.cells() for name, table in found.items()}
    fish_use = selection.account(samples.fish, sieves, log)
    unused = {entry[:2] for entry in log.set_aside}
    log.doubts = [  # one about fish that no table uses changes nothing
        doubt
        for doubt in log.doubts
        if doubt.table != "fish" or not all((doubt.file, row) in unused for row in doubt.rows)
    ]
    return BiologyTables(
        settings=settings,
        log=log,
        converged=all(table.converged for table in found.values()),
        maturity=written.pop("maturity", None),
        stock_weight_kg=written.pop("stock_weight_kg", None),
        fecundity=written.pop("fecundity", None),
        landings_at_age_thousands=written.pop("landings_at_age_thousands", None),
        catch_weight_kg=written.pop("catch_weight_kg", None),
        other_inputs=written,
        l50=l50,
        gillnets=weight.by_season(screened.fish, options),
        age_cells=pd.concat(cells, names=["table", None]).reset_index("table").reset_index(drop=True),
        fish_use=fish_use,
        fecundity_regression=pd.DataFrame(regressions, columns=eggs.Regression._fields),
        estimators=None if landed is None else landed.by_age,
        borrowing=None if landed is None else landed.borrowing,
        missing=missing.assign(remedy=[say(words, settings.language) for words in remedies]),
    )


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
