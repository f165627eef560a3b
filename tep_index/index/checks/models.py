"""The table sanity.csv: what the models say of their own fits, and each total beside its tows."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tep_index.index import columns, wording
from tep_index.index.checks.cruise import MOST_FITTED_GAP, MOST_PLAIN_RATIO
from tep_index.index.production.cruises import MappedCruise
from tep_index.locale import Language, Text, say

_MOST_IN_RICHEST = 0.5  # of the eggs, in the five richest tows


class ModelCheck(NamedTuple):
    """A row of the table. One that is named "converged" and is not ``ok`` marks the whole result."""

    model: str
    check: str
    ok: bool
    value: float
    message: Text


def _worded(model: str, check: str, ok: bool, value: float, **fields: object) -> ModelCheck:
    passed, failed = wording.MODEL_CHECKS[model, check]
    message = (passed if ok else failed).format(value=value, n=value, **fields)
    return ModelCheck(model, check, bool(ok), value, message)


def checks_of(model: str, sanity: pd.DataFrame, **fields: object) -> list[ModelCheck]:
    """The ``sanity()`` table of a fit, with words in either language. ``fields`` fill those words."""
    return [_worded(model, row.check, row.ok, row.value, **fields) for row in sanity.itertuples()]


def tow_checks(cruises: list[MappedCruise]) -> list[ModelCheck]:
    """Each cruise's total against its own tows, if it has any eggs."""
    checks = []
    for mapped in cruises:
        production, name = mapped.production, wording.cruise_name(mapped.cruise.key)
        if not production.eggs.value > 0:
            continue
        fitted, richest = mapped.details.get("fitted_over_observed", np.nan), production.richest_share
        over_plain = production.eggs.value / (production.plain or np.nan)
        found = {
            "fitted_at_tows": (fitted, abs(fitted - 1) <= MOST_FITTED_GAP),
            "plain_total": (over_plain, 1 / MOST_PLAIN_RATIO <= over_plain <= MOST_PLAIN_RATIO),
            "richest_tows": (richest, richest <= _MOST_IN_RICHEST),
        }
        for check, (value, ok) in found.items():
            if not np.isnan(value):
                checks.append(_worded("tows", check, ok, value, cruise=name))
    return checks


def sanity_table(checks: list[ModelCheck], language: Language) -> pd.DataFrame:
    """A row for each check, in the user's language."""
    rows = [check._replace(message=say(check.message, language)) for check in checks]  # type: ignore[arg-type]
    return pd.DataFrame(rows, columns=columns.names("sanity")).astype({"ok": bool, "value": float})
