"""A year's TEP, however it was reached, and its row of tep.csv."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tep_index.index import wording
from tep_index.index.estimated import Estimated
from tep_index.index.judge import Verdict
from tep_index.records.log import Log
from tep_index.settings import Settings

_GRAMS_PER_TONNE = 1e6
# Those that a table has come first, in this order. Programs may count on the places of the released ones.
_COLUMNS = [
    "year",
    "n_observed",
    "n_filled",
    "mean_dep",
    "median_day",
    "spawned_proportion",
    "tep",
    "tep_cv",
    "tep_lower",
    "tep_upper",
    "status",
    "flags",
]


@dataclass(frozen=True)
class YearTotal:
    """``plain`` is the TEP of the tows with no spatial model, and ``details`` the other columns of the year's row.

    Each cruise's daily production is multiplied by its ``stands_for_days``. With gonads, each has a median day.
    """

    year: int
    tep: Estimated
    plain: float
    details: dict[str, float | str]
    stands_for_days: np.ndarray
    median_days: Sequence[int] = ()


def tep_table(
    totals: Iterable[YearTotal], verdicts: dict[int, Verdict], settings: Settings, log: Log, then: list[str]
) -> pd.DataFrame:
    """The rows of tep.csv. ``then`` names the columns that follow the usual ones."""
    rows: list[dict[str, float | str]] = []
    for total in totals:
        rows.append(
            {
                "year": total.year,
                **total.tep.columns("tep"),
                **verdicts[total.year].columns(settings.language),
                "tep_plain": total.plain,
                **total.details,
                **total.tep.variance_shares(),
                **_biomass(total, settings),
            }
        )
    table = pd.DataFrame(rows)
    if "ssb_t" in table and settings.spawners.eggs_per_g_cv is None:
        log.notes.append(wording.FECUNDITY_EXACT)
    first = [name for name in _COLUMNS + then if name in table]
    return table[first + [name for name in table if name not in first]]


def _of_year(value: float | dict[int, float] | None, year: int) -> float | None:
    return value.get(year) if isinstance(value, dict) else value


def _biomass(total: YearTotal, settings: Settings) -> dict[str, float]:
    """SSB = TEP / realised fecundity / share of females × the weight factor. The squares of the two CVs add up."""
    options = settings.spawners
    eggs_per_g, cv = (
        _of_year(options.eggs_per_g, total.year),
        _of_year(options.eggs_per_g_cv, total.year) or 0,
    )
    if eggs_per_g is None:
        return {}
    deviates = np.random.default_rng([settings.seed, total.year, 31]).standard_normal(
        settings.uncertainty.draws
    )
    fecundity = Estimated(eggs_per_g, {"fecundity": np.sqrt(np.log1p(cv**2)) * deviates})
    ssb_t = total.tep.divided_by(fecundity).times(
        options.weight_factor / options.female_share / _GRAMS_PER_TONNE
    )
    columns = ssb_t.columns("ssb_t") | {"ssb_t_cv": np.hypot(total.tep.columns("tep")["tep_cv"], cv)}
    if "tep_cv_group" in total.details:
        columns["ssb_t_cv_group"] = np.hypot(total.details["tep_cv_group"], cv)
    return columns
