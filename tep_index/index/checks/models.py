"""The table sanity.csv: what the two models say of their own fits, and each total beside its tows."""

import numpy as np
import pandas as pd

from tep_index.index import wording
from tep_index.index.checks.cruise import MOST_FITTED_GAP, MOST_PLAIN_RATIO
from tep_index.index.season.curves import Season
from tep_index.locale import say, years_of
from tep_index.settings import Settings

_COLUMNS = ["model", "check", "ok", "value", "message"]
_MOST_IN_RICHEST = 0.5  # of the eggs, in the five richest tows


def model_checks(spatial: pd.DataFrame, season: Season | None, settings: Settings) -> pd.DataFrame:
    """A row for each, in the user's language."""
    tables, implausible = [spatial.assign(model="spatial")], []
    if season is not None and season.fit is not None:
        tables.append(season.fit.sanity().assign(model="gsi"))
        implausible = season.implausible_years
    checks = pd.concat(tables, ignore_index=True)
    for check in checks.itertuples():
        passed, failed = wording.MODEL_CHECKS[check.model, check.check]
        words = (passed if check.ok else failed).format(
            value=check.value, n=check.value, years=years_of(implausible)
        )
        checks.loc[check.Index, "message"] = say(words, settings.language)
    return checks[_COLUMNS]


def tow_checks(daily: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Each cruise's total against its own tows. ``daily`` is the table of daily production."""
    rows = []
    for cruise in daily[daily.daily_production > 0].to_dict("records"):
        fitted, richest = cruise.get("fitted_over_observed", np.nan), cruise["richest_share"]
        over_plain = cruise["daily_production"] / (cruise["daily_production_plain"] or np.nan)
        found = {
            "fitted_at_tows": (fitted, abs(fitted - 1) <= MOST_FITTED_GAP),
            "plain_total": (over_plain, 1 / MOST_PLAIN_RATIO <= over_plain <= MOST_PLAIN_RATIO),
            "richest_tows": (richest, richest <= _MOST_IN_RICHEST),
        }
        for check, (value, ok) in found.items():
            if np.isnan(value):
                continue
            passed, failed = wording.MODEL_CHECKS["tows", check]
            words = (passed if ok else failed).format(cruise=wording.cruise_name(cruise), value=value)
            rows.append(("tows", check, ok, value, say(words, settings.language)))
    return pd.DataFrame(rows, columns=_COLUMNS)
