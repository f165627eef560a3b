"""How far a season departs from its logistic curve, from the years that were surveyed twice.

Both passes of a year share one curve. What their other errors do not explain of the difference between their TEPs is
put down to the season, with an independent lognormal departure on each survey day.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from tep_index.errors import InputError, summarised
from tep_index.index import wording
from tep_index.index.estimate import Estimate, begin_estimate
from tep_index.index.intervals import Errors, draw_errors, season_errors
from tep_index.locale import Text
from tep_index.settings import Settings

# What `fitted_sd` gives on the Gulf's seven years, for a survey with too few of its own.
GULF_SEASON_SD = 0.25
_FEWEST_YEARS = 3
_COLUMNS = ["year", "tep_first", "tep_second", "change_pct", "lower_pct", "upper_pct", "agree"]
_COLUMNS += ["strict_lower_pct", "strict_upper_pct", "strict_agree", "season_sd"]


@dataclass(frozen=True)
class Departure:
    """``pairs`` holds, for each year with two passes, their TEPs and their errors without any departure."""

    pairs: dict[int, tuple[float, float, Errors, Errors]]
    settings: Settings

    def sd(self, without: int | None = None) -> float:
        """As set; else by maximum likelihood, ``without`` one year; else the Gulf's."""
        pairs = [pair for year, pair in self.pairs.items() if year != without]
        if self.settings.uncertainty.season_sd is not None:
            return self.settings.uncertainty.season_sd
        if len(pairs) < _FEWEST_YEARS:
            return GULF_SEASON_SD
        gaps = np.array([np.log(second / first) for first, second, _, _ in pairs])
        return fitted_sd(gaps, np.array([(one.total - two.total).var() for _, _, one, two in pairs]))

    def note(self) -> Text:
        if self.settings.uncertainty.season_sd is not None:
            source = wording.DEPARTURE_SET
        elif len(self.pairs) < _FEWEST_YEARS:
            source = wording.DEPARTURE_OF_GULF
        else:
            source = wording.DEPARTURE_FITTED.format(count=len(self.pairs))
        return wording.DEPARTURE.format(sd=self.sd(), source=source)

    def two_passes(self) -> pd.DataFrame:
        """The change from pass 1 to pass 2, and the 95% range of changes that their errors alone would give.

        The joint range takes the two intervals as independent. The strict one lets the error of their shared
        curve cancel. Each year is tested with a departure that is estimated from the other years.
        """
        rows = []
        for year, (first, second, one, two) in self.pairs.items():
            change, sd = 100 * (second / first - 1), self.sd(without=year)
            departures = season_errors(sd, year, self.settings) - season_errors(sd, year, self.settings, 1)
            row: list[Any] = [year, first, second, change]
            for gap in (one.total - np.roll(two.total, 1), one.total - two.total):
                lower, upper = 100 * np.expm1(np.quantile(gap + departures, [0.025, 0.975]))
                row += [lower, upper, lower <= change <= upper]
            rows.append([*row, sd])
        return pd.DataFrame(rows, columns=_COLUMNS)


def fitted_sd(gaps: np.ndarray, variances: np.ndarray) -> float:
    """Each gap is normal, with its own variance plus that of two departures.

    >>> round(fitted_sd(np.array([0.5, -0.5]), np.array([0.07, 0.07])), 2)
    0.3
    """

    def deviance(sd: float) -> float:
        total = variances + 2 * sd**2
        return (np.log(total) + gaps**2 / total).sum()

    return float(minimize_scalar(deviance, bounds=(0, 3), method="bounded").x)


def second_pass_years(run: Estimate) -> pd.Index:
    return pd.Index(run.survey.tows.year[run.survey.tows["pass"] == 2].unique())


def begin_other_pass(base: Estimate) -> Callable[[], Estimate | None]:
    """The index again with the other pass, if any year has one. Another core can make its spatial fit."""
    if not (base.records.tows["pass"] == 2).any():
        return lambda: None
    flipped = base.settings.changed({"index": {"second_pass": not base.settings.index.second_pass}})

    def unless_refused(step: Callable[[], Any]) -> Any:
        try:
            return step()
        except InputError as error:
            base.log.notes.append(wording.PASSES_NOT_COMPARED.format(why=summarised(error.faults)[0]))
            return None

    finish = unless_refused(lambda: begin_estimate(base.records, flipped, earlier=base))
    return lambda: unless_refused(finish) if finish else None


def departure_of(base: Estimate, errors: dict[int, Errors], other_pass: Estimate | None) -> Departure:
    """``errors`` are those of ``base``, by year."""
    pairs = {}
    if other_pass is not None:
        first, second = (other_pass, base) if base.settings.index.second_pass else (base, other_pass)
        for year in second_pass_years(second).intersection(first.table.index):
            if first.found_eggs(year) and second.found_eggs(year):
                of_first = errors[year] if first is base else draw_errors(first, year)
                of_second = draw_errors(second, year, stream=1)
                pairs[year] = first.table.tep[year], second.table.tep[year], of_first, of_second
    return Departure(pairs, base.settings)
