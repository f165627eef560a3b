"""A year's TEP, however it was reached, and its row of tep.csv."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from tep_index import streams
from tep_index.index.estimated import Estimated
from tep_index.index.judge import Verdict
from tep_index.locale import say
from tep_index.settings import Settings

_GRAMS_PER_TONNE = 1e6


@dataclass(frozen=True)
class YearTotal:
    """A year's TEP, and what the checks and the tables need of how it was reached."""

    year: int
    tep: Estimated  # in eggs
    plain: float  # the TEP of the tows, with no spatial model
    # For each cruise: the eggs that the year gains for each egg a day of that cruise.
    stands_for_days: np.ndarray
    details: dict[str, float | str] = field(default_factory=dict)  # the other columns of the year's row
    median_days: Sequence[int] = ()  # of each cruise, where a curve is read on that day


def tep_table(totals: Iterable[YearTotal], verdicts: dict[int, Verdict], settings: Settings) -> pd.DataFrame:
    """The rows of tep.csv."""
    rows: list[dict[str, float | str]] = []
    for total in totals:
        verdict = verdicts[total.year]
        rows.append(
            {
                "year": total.year,
                **total.tep.columns("tep"),
                "status": verdict.status,
                "flags": verdict.flags,
                "decisive_flags": verdict.decisive_flags,
                "exclusion_reason": say(verdict.exclusion_reason, settings.language),
                "tep_plain": total.plain,
                "tep_all_stages": np.nan,  # unless the details have it
                **total.details,
                **total.tep.variance_shares(),
                **_biomass(total, settings),
            }
        )
    return pd.DataFrame(rows)


def _of_year(value: float | dict[int, float] | None, year: int) -> float | None:
    return value.get(year) if isinstance(value, dict) else value


def _biomass(total: YearTotal, settings: Settings) -> dict[str, float]:
    """The columns of the spawning biomass, if the year has a fecundity. As ICES has it, the two CV² add up::

    SSB (g) = TEP (eggs) / realised fecundity (eggs per g of female) / share of females × the weight factor
    """
    options = settings.spawners
    eggs_per_g = _of_year(options.eggs_per_g, total.year)
    if eggs_per_g is None:
        return {}
    cv = _of_year(options.eggs_per_g_cv, total.year) or 0
    rng = np.random.default_rng([settings.seed, total.year, streams.FECUNDITY])
    errors = np.sqrt(np.log1p(cv**2)) * rng.standard_normal(settings.uncertainty.draws)
    females_g = total.tep.divided_by(Estimated(eggs_per_g, {"fecundity": errors}))
    ssb_t = females_g.times(options.weight_factor / options.female_share / _GRAMS_PER_TONNE)
    columns = ssb_t.columns("ssb_t") | {"ssb_t_cv": np.hypot(total.tep.cv, cv)}
    if "tep_cv_group" in total.details:
        columns["ssb_t_cv_group"] = np.hypot(total.details["tep_cv_group"], cv)
    return columns
