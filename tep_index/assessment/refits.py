"""Diagnostics that fit the model again: peels, jittered starts, other values of M, and fewer index years."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import pandas as pd

from tep_index.assessment import wording
from tep_index.assessment.fitting.fit import Fit, fit_stock
from tep_index.assessment.fitting.nearby import nearby_optimum
from tep_index.assessment.inputs import Inputs
from tep_index.assessment.stock import Stock
from tep_index.assessment.tables import PUBLISHED, Key, optima, point_series, stacked
from tep_index.errors import FitError, InputError
from tep_index.locale import Text, years_of
from tep_index.parallel import spread
from tep_index.records.files import checksum
from tep_index.result import Progress, counting
from tep_index.settings.base import Values
from tep_index.settings.stock import Reference

_JITTER_SD = 0.3
COLUMNS = ["year", *PUBLISHED, "nll", "converged"]
# How many other optima fit almost as well, and the range of the last SSB / LRP over them and the best.
RIVALS = ["n_rivals", "ssb_over_lrp_lowest", "ssb_over_lrp_highest"]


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
        stock = self.stock
        data = [stock.tep_trillions, stock.catch_at_age, stock.lower_t, stock.upper_t, *stock.tables.values()]
        return (
            stock.options.model_dump_json(),
            checksum(b"".join(each.tobytes() for each in data)),
            self.jitter,
        )


def _series_of(
    earlier: Fit, seed: int, reference: Reference, is_rough: bool, refit: Refit
) -> pd.DataFrame | Text:
    """The refit's yearly series, or why it could not be fitted."""
    if isinstance(refit.stock, Text):
        return refit.stock
    try:
        if is_rough and (near := nearby_optimum(refit.stock, earlier)):
            return point_series(*near, reference).assign(converged=True)
        if refit.jitter:
            fit = fit_stock(refit.stock, seed + refit.jitter, jitter_sd=_JITTER_SD)
        else:
            fit = fit_stock(refit.stock, seed, earlier=earlier)
        series = point_series(fit.model, fit.mode, reference)
    except (FitError, InputError) as error:
        return error.message
    return series.assign(nll=fit.mode.nll, converged=fit.converged, **rivals_of(fit, reference))


def rivals_of(fit: Fit, reference: Reference) -> dict[str, float]:
    """The columns ``RIVALS``."""
    found = optima(fit, reference)
    close = found.ssb_over_lrp[found.rival | found.chosen]
    return dict(zip(RIVALS, (len(close) - 1, close.min(), close.max()), strict=True))


@dataclass(frozen=True)
class Refits:
    """A refit starts from the main fit and has its own search. One that fails keeps a row and gets a note."""

    inputs: Inputs
    fit: Fit
    progress: Progress
    is_rough: bool = False  # good to 2% of the last SSB, and several times quicker

    def by_method(self, method: str) -> "Refits":
        """The same refits by either method. They keep their notes to themselves."""
        inputs = self.inputs.under(self.inputs.settings.changed({"assessment": {"method": method}}))
        return Refits(inputs, inputs.fit(inputs.settings.assessment, self.progress), self.progress)

    def _key(self, refit: Refit) -> tuple:
        settings = self.inputs.settings
        return (
            refit.key,
            self.is_rough,
            self.fit.mode.theta.tobytes(),
            settings.seed,
            settings.reference.model_dump_json(),
        )

    def changed(self, name: Text | str, changes: Values, jitter: int = 0) -> Refit:
        try:
            return Refit(name, self.inputs.stock(self.inputs.options(changes)), jitter)
        except InputError as error:
            return Refit(name, error.message)

    def make(self, step: Text, refits: Iterable[Refit]) -> None:
        """Fit those that are new. The more come at once, the less a core has to wait for another."""
        settings = self.inputs.settings
        made = self.inputs.refits
        new = {key: refit for refit in refits if (key := self._key(refit)) not in made}
        work = partial(_series_of, self.fit, settings.seed, settings.reference, self.is_rough)
        made.update(
            zip(new, spread(work, new.values(), settings.cores, counting(self.progress, step)), strict=True)
        )

    def table(self, refits: Mapping[Key, Refit], key: str, columns: list[str] = COLUMNS) -> pd.DataFrame:
        """The series of all the refits, one under another, with their ``key`` as the first column."""
        self.make(wording.STEP_REFITS, refits.values())
        notes, tables = self.inputs.log.notes, {}
        for label, refit in refits.items():
            series = self.inputs.refits[self._key(refit)]
            if isinstance(series, Text):
                notes.append(wording.REFIT_IMPOSSIBLE.format(run=refit.name, why=series))
                series = pd.DataFrame({"year": [self.fit.stock.years[-1]], "converged": False})
            elif not series.converged.all():
                notes.append(wording.REFIT_NOT_CONVERGED.format(run=refit.name))
            tables[label] = series.reindex(columns=columns)
        return stacked(tables, key) if tables else pd.DataFrame(columns=[key, *columns])

    def without_flagged(self) -> dict[str, Refit]:
        """Without all the flagged index years and without each in turn."""
        stock, index = self.fit.stock, self.inputs.tables_under(self.fit.stock.options).index
        used = stock.index_years.tolist()
        provisional = index.index[index.status == "provisional"].intersection(used)
        flagged = sorted({*self.inputs.doubted_years(), *provisional})
        sets = [[year] for year in flagged]
        if len(flagged) > 1:
            sets.insert(0, flagged)
        return {" ".join(map(str, years)): self.without(years) for years in sets}

    def without(self, years: list[int]) -> Refit:
        """Without these years of the index."""
        name = wording.RUN_WITHOUT_YEARS.format(years=years_of(years))
        return self.changed(name, {"drop_index_years": [*self.fit.stock.options.drop_index_years, *years]})

    def without_each_year(self) -> dict[int, Refit]:
        """Each stays by the optimum of the main fit, so that a leap to another is not taken for the year's doing."""
        stock, refits = self.fit.stock, {}
        for year in stock.index_years.tolist():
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
