"""How far a season departs from its logistic curve, from the years that were surveyed twice.

Both passes of a year share one curve. What their other errors do not explain of the difference between their TEPs is
put down to the season, with an independent lognormal departure on each survey day.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import softmax

from tep_index import streams
from tep_index.index import wording
from tep_index.index.estimated import Estimated
from tep_index.locale import Text
from tep_index.settings import Settings

GULF_SEASON_SD = 0.25  # by maximum likelihood on the Gulf's seven years
_PRIOR_LOG_SD = 0.5  # another survey's sd is likely to be within a factor of 2.7 of the Gulf's
_COLUMNS = [
    "year",
    "tep_first",
    "tep_second",
    "change_pct",
    "lower_pct",
    "upper_pct",
    "agree",
    "strict_lower_pct",
    "strict_upper_pct",
    "strict_agree",
    "season_sd",
]


def departure_errors(sd: float, year: int, settings: Settings, later_cruise: int = 0) -> np.ndarray:
    """Draws of ln(true S / the curve's S) on the day of one cruise. Each ``later_cruise`` of a year has its own."""
    rng = np.random.default_rng([settings.seed, year, streams.DEPARTURE + later_cruise])
    return sd * rng.standard_normal(settings.uncertainty.draws)


@dataclass(frozen=True)
class TwoPasses:
    """The TEP of each pass of a year, with its errors but for the departure."""

    year: int
    first: Estimated
    second: Estimated

    @property
    def gap(self) -> float:
        """ln(second / first)."""
        return float(np.log(self.second.value / self.first.value))


@dataclass(frozen=True)
class Departure:
    """The ``pairs`` of passes, if there are any, and what they say of the departure."""

    pairs: list[TwoPasses]
    settings: Settings

    def sd(self, without: int | None = None) -> float:
        """The log sd of the departure: as set; else the Gulf's, updated by the pairs, perhaps ``without`` one year."""
        if self.settings.uncertainty.season_sd is not None:
            return self.settings.uncertainty.season_sd
        pairs = [pair for pair in self.pairs if pair.year != without]
        if not pairs:
            return GULF_SEASON_SD
        gaps = np.array([pair.gap for pair in pairs])
        return posterior_sd(gaps, np.array([(pair.first.error - pair.second.error).var() for pair in pairs]))

    def note(self) -> Text:
        """A sentence that gives the sd, and where it comes from."""
        if self.settings.uncertainty.season_sd is not None:
            source = wording.DEPARTURE_SET
        elif self.pairs:
            source = wording.DEPARTURE_FITTED.format(n=len(self.pairs))
        else:
            source = wording.DEPARTURE_OF_GULF
        return wording.DEPARTURE.format(sd=self.sd(), source=source)

    def two_passes(self) -> pd.DataFrame:
        """The change from pass 1 to pass 2, and the 95% range of changes that their errors alone would give.

        The joint range takes the two intervals as independent. The strict one lets the error of their shared
        curve cancel. Each year is tested with a departure that is estimated from the other years.
        """
        rows = []
        for pair in self.pairs:
            year, first, second, sd = pair.year, pair.first, pair.second, self.sd(without=pair.year)
            change_pct = 100 * (second.value / first.value - 1)
            on_first_day = departure_errors(sd, year, self.settings)
            departures = on_first_day - departure_errors(sd, year, self.settings, later_cruise=1)
            row = {
                "year": year,
                "tep_first": first.value,
                "tep_second": second.value,
                "change_pct": change_pct,
            }
            gaps = {"": first.error - np.roll(second.error, 1), "strict_": first.error - second.error}
            for kind, gap in gaps.items():
                lower, upper = 100 * np.expm1(np.quantile(gap + departures, [0.025, 0.975]))
                row[f"{kind}lower_pct"], row[f"{kind}upper_pct"] = lower, upper
                row[f"{kind}agree"] = lower <= change_pct <= upper
            rows.append(row | {"season_sd": sd})
        return pd.DataFrame(rows, columns=_COLUMNS)


def posterior_sd(gaps: np.ndarray, variances: np.ndarray) -> float:
    """The root of the posterior mean variance, which carries its own uncertainty and is never near zero.

    Each gap is normal, with its own variance plus that of two departures. The prior is lognormal, and alone gives the
    Gulf's value.

    >>> round(posterior_sd(np.zeros(3), np.full(3, 0.1)), 2), round(posterior_sd(np.ones(30), np.zeros(30)), 1)
    (0.18, 0.7)
    """
    deviates = np.linspace(-6, 6, 241)
    sds = GULF_SEASON_SD * np.exp(_PRIOR_LOG_SD * deviates - _PRIOR_LOG_SD**2)
    total = variances + 2 * sds[:, None] ** 2
    deviance = (np.log(total) + gaps**2 / total).sum(axis=1) + deviates**2
    return float(np.sqrt(softmax(-deviance / 2) @ sds**2))
