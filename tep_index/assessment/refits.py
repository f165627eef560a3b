"""Diagnostics that fit the model again: peels, jittered starts, other values of M, and fewer index years."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from tep_index.assessment import wording
from tep_index.assessment.fitting.fit import Fit, fit_stock
from tep_index.assessment.inputs import Inputs
from tep_index.assessment.stock import Stock
from tep_index.assessment.tables import PUBLISHED, Key, point_series, stacked
from tep_index.errors import FitError, InputError
from tep_index.locale import Text, years_of
from tep_index.parallel import spread
from tep_index.result import Progress, counting
from tep_index.settings.base import Values
from tep_index.settings.stock import Reference

_JITTER_SD = 0.3
COLUMNS = ["year", *PUBLISHED, "nll", "converged"]


class Refit(NamedTuple):
    """A run's name and its data. With a ``jitter``, it has its own random numbers and starts afresh."""

    name: Text | str
    stock: Stock | Text  # or why there is none
    jitter: int = 0

    @property
    def key(self) -> tuple:
        """The same for two runs that are one fit, as a sensitivity run and a point of the profile can be."""
        if isinstance(self.stock, Text):
            return (self.stock,)
        return self.stock.options.model_dump_json(), self.stock.tep_trillions.tobytes(), self.jitter


def _series_of(earlier: Fit, seed: int, reference: Reference, refit: Refit) -> pd.DataFrame | Text:
    """The refit's yearly series, or why it could not be fitted."""
    if isinstance(refit.stock, Text):
        return refit.stock
    try:
        if refit.jitter:
            fit = fit_stock(refit.stock, seed + refit.jitter, jitter_sd=_JITTER_SD)
        else:
            fit = fit_stock(refit.stock, seed, earlier=earlier)
        series = point_series(fit.model, fit.mode, reference)
    except (FitError, InputError) as error:
        return error.message
    return series.assign(nll=fit.mode.nll, converged=fit.converged)[COLUMNS]


@dataclass(frozen=True)
class Refits:
    """A refit starts from the main fit and has its own search. One that fails keeps a row and gets a note."""

    inputs: Inputs
    fit: Fit
    progress: Progress
    _made: dict[tuple, pd.DataFrame | Text] = field(default_factory=dict)

    def changed(self, name: Text | str, changes: Values, jitter: int = 0) -> Refit:
        try:
            return Refit(name, self.inputs.stock(self.inputs.options(changes)), jitter)
        except InputError as error:
            return Refit(name, error.message)

    def make(self, step: Text, refits: Iterable[Refit]) -> None:
        """Fit those that are new. The more come at once, the less a core has to wait for another."""
        settings = self.inputs.settings
        new = {refit.key: refit for refit in refits if refit.key not in self._made}
        work = partial(_series_of, self.fit, settings.seed, settings.reference)
        self._made.update(
            zip(new, spread(work, new.values(), settings.cores, counting(self.progress, step)), strict=True)
        )

    def table(self, refits: Mapping[Key, Refit], key: str) -> pd.DataFrame:
        """The series of all the refits, one under another, with their ``key`` as the first column."""
        self.make(wording.STEP_REFITS, refits.values())
        notes, tables = self.inputs.log.notes, {}
        for label, refit in refits.items():
            series = self._made[refit.key]
            if isinstance(series, Text):
                notes.append(wording.REFIT_IMPOSSIBLE.format(run=refit.name, why=series))
                series = pd.DataFrame({"year": [self.fit.stock.years[-1]], "converged": False}).reindex(
                    columns=COLUMNS
                )
            elif not series.converged.all():
                notes.append(wording.REFIT_NOT_CONVERGED.format(run=refit.name))
            tables[label] = series
        return stacked(tables, key) if tables else pd.DataFrame(columns=[key, *COLUMNS])

    def without_flagged(self) -> dict[str, Refit]:
        """Without all the flagged index years and without each in turn."""
        stock, index = self.fit.stock, self.inputs.tables_under(self.fit.stock.options).index
        doubtful = index.index[index.status.isin(["uncertain", "provisional"])]
        used = stock.years[np.isfinite(stock.tep_trillions)]
        flagged = sorted({*doubtful, *stock.options.flagged_index_years} & set(used.tolist()))
        sets = [[year] for year in flagged]
        if len(flagged) > 1:
            sets.insert(0, flagged)
        refits = {}
        for years in sets:
            name = wording.RUN_WITHOUT_YEARS.format(years=years_of(years))
            refits[" ".join(map(str, years))] = self.changed(
                name, {"drop_index_years": [*stock.options.drop_index_years, *years]}
            )
        return refits

    def without_each_year(self) -> dict[int, Refit]:
        """Each stays by the optimum of the main fit, so that a leap to another is not taken for the year's doing."""
        stock, refits = self.fit.stock, {}
        for year in stock.years[np.isfinite(stock.tep_trillions)].tolist():
            changes = {"drop_index_years": [*stock.options.drop_index_years, year], "search_starts": 0}
            refits[year] = self.changed(wording.RUN_WITHOUT_YEARS.format(years=year), changes)
        return refits

    def peels(self) -> dict[int, Refit]:
        options, years, refits = self.inputs.settings.assessment, self.fit.stock.years.tolist(), {}
        for peel in range(1, options.peels + 1):
            last = max(years[-1] - peel, years[0])
            blocks = [block for block in options.selectivity_blocks if min(block)[0] <= last]
            refits[peel] = self.changed(
                wording.RUN_PEEL.format(n=peel), {"years": [years[0], last], "selectivity_blocks": blocks}
            )
        return refits

    def jittered(self) -> dict[int, Refit]:
        """Each has its own starting values and its own search."""
        starts = range(1, self.inputs.settings.assessment.jitters + 1)
        return {n: self.changed(wording.RUN_JITTER.format(n=n), {}, n) for n in starts}

    def other_m(self) -> dict[float, Refit]:
        values = sorted(self.inputs.settings.assessment.profile_m)
        return {m: self.changed(wording.RUN_M.format(m=m), {"natural_mortality": m}) for m in values}


def last_years(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.groupby(runs.columns[0], sort=False).tail(1).reset_index(drop=True)


def index_influence(refits: Refits, summary: pd.DataFrame) -> pd.DataFrame:
    """For each year of the index, the last SSB / LRP without it."""
    last, tips = summary.iloc[-1], last_years(refits.table(refits.without_each_year(), "left_out"))
    table = {
        "year": tips.left_out,
        "last_year": int(last.year),
        "ssb_over_lrp": last.ssb_over_lrp,
        "ssb_over_lrp_without": tips.ssb_over_lrp.where(tips.converged.astype(bool)),
    }
    return pd.DataFrame(table)


def mohn_rho(retrospective: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    """The mean, over the peels that converged, of (a peel's last value − the full fit's) / the full fit's."""
    names = ["ssb_january_t", "ssb_june_t", "recruits_thousands", "f"]
    tips = last_years(retrospective[retrospective.converged]).set_index("year")[names]
    rho = (tips / summary.set_index("year").loc[tips.index, names] - 1).mean()
    return rho.rename_axis("quantity").reset_index(name="rho").assign(n_peels=len(tips))
