"""Diagnostics that fit the model again: peels, jittered starts, other values of M, and fewer index years."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tep_index.assessment import wording
from tep_index.assessment.fitting.fit import Fit, fit_stock
from tep_index.assessment.inputs import Inputs
from tep_index.assessment.tables import PUBLISHED, point_series, stacked
from tep_index.errors import FitError, InputError
from tep_index.locale import Text, join
from tep_index.result import Progress

_JITTER_SD = 0.3
_COLUMNS = ["year", *PUBLISHED, "nll", "converged"]


@dataclass(frozen=True)
class Refits:
    """Every refit is made as the main fit is, search included. One that fails keeps a row and gets a note."""

    inputs: Inputs
    fit: Fit
    progress: Progress

    def _series(self, run: Text, changes: dict[str, Any], jitter: int = 0) -> pd.DataFrame:
        self.progress(wording.STEP_REFITTING.format(run=run))
        settings = self.inputs.settings
        try:
            stock = self.inputs.stock(self.inputs.options(changes))
            fit = fit_stock(stock, settings.seed + jitter, jitter_sd=_JITTER_SD if jitter else 0.0)
            series = point_series(fit.model, fit.mode, settings.reference)
        except (FitError, InputError) as error:
            self.inputs.log.notes.append(wording.REFIT_IMPOSSIBLE.format(run=run, why=error.message))
            empty = {"year": [self.fit.stock.years[-1]], "converged": False}
            return pd.DataFrame(empty).reindex(columns=_COLUMNS)
        if not fit.converged:
            self.inputs.log.notes.append(wording.REFIT_NOT_CONVERGED.format(run=run))
        return series.assign(nll=fit.mode.nll, converged=fit.converged)[_COLUMNS]

    def without_flagged(self) -> pd.DataFrame:
        """The series without all the flagged index years and without each in turn."""
        stock, index = self.fit.stock, self.inputs.tables.index
        doubtful = index.index[index.status.isin(["uncertain", "provisional"])]
        used = stock.years[np.isfinite(stock.tep_trillions)]
        flagged = sorted({*doubtful, *stock.options.flagged_index_years} & set(used.tolist()))
        sets = [flagged] * bool(flagged) + [[year] for year in flagged if len(flagged) > 1]
        runs = {
            " ".join(map(str, years)): self._series(
                Text("without the index of {years}").format(years=join(years)),
                {"drop_index_years": [*stock.options.drop_index_years, *years]},
            )
            for years in sets
        }
        return stacked(runs, "left_out") if runs else pd.DataFrame(columns=["left_out", *_COLUMNS])

    def retrospective(self) -> pd.DataFrame:
        years, runs = self.fit.stock.years.tolist(), {}
        for peel in range(1, self.inputs.settings.assessment.peels + 1):
            last = max(years[-1] - peel, years[0])
            blocks = [b for b in self.inputs.settings.assessment.selectivity_blocks if min(b)[0] <= last]
            changes = {"years": [years[0], last], "selectivity_blocks": blocks}
            runs[peel] = self._series(Text("peel {n}").format(n=peel), changes)
        return stacked(runs, "peel")

    def jitter(self) -> pd.DataFrame:
        """The last year of fits that each have their own starting values and their own search."""
        name, starts = (
            Text("jittered start {n}"),
            range(1, self.inputs.settings.assessment.jitters + 1),
        )
        return stacked({n: self._series(name.format(n=n), {}, n).tail(1) for n in starts}, "start")

    def profile_m(self) -> pd.DataFrame:
        runs = {
            m: self._series(Text("M = {m:g}").format(m=m), {"natural_mortality": m}).tail(1)
            for m in sorted(self.inputs.settings.assessment.profile_m)
        }
        return stacked(runs, "m")


def mohn_rho(retrospective: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    """The mean, over the peels that converged, of (a peel's last value − the full fit's) / the full fit's."""
    names = ["ssb_january_t", "ssb_june_t", "recruits_thousands", "f"]
    tips = retrospective[retrospective.converged].groupby("peel").tail(1).set_index("year")[names]
    rho = (tips / summary.set_index("year").loc[tips.index, names] - 1).mean()
    return rho.rename_axis("quantity").reset_index(name="rho").assign(n_peels=len(tips))
