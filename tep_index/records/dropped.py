"""The tows that the decisions drop."""

import numpy as np
import pandas as pd

from tep_index.locale import Text
from tep_index.records import wording
from tep_index.records.layouts import wording as layout_wording
from tep_index.records.log import Log
from tep_index.settings import Settings
from tep_index.settings.decisions import TowDecision


def with_decisions(tows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The tows with ``dropped_by``: the decision that drops each one, if there is any."""
    dropped_by = np.full(len(tows), None)
    for tow in settings.decisions.drop_tows:
        dropped_by[
            (tows.year == tow.year) & (tows["pass"] == tow.survey_pass) & (tows.station == tow.station)
        ] = tow
    for year in settings.decisions.drop_years:
        dropped_by[tows.year == year.year] = year
    return tows.assign(dropped_by=dropped_by)


def not_dropped(tows: pd.DataFrame) -> pd.DataFrame:
    return tows[tows.dropped_by.isna()]


def set_aside_dropped(tows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The other tows."""
    for decision in dict.fromkeys(tows.dropped_by.dropna()):
        rule, words = "dropped_year", wording.DROPPED_YEAR
        if isinstance(decision, TowDecision):
            rule, words = "dropped_tow", layout_wording.DROPPED_TOW
        log.applies(decision)
        is_its_own = tows.dropped_by.map(id) == id(decision)
        log.drop(tows, is_its_own, rule, words.format(reason=Text(decision.reason)))
    return not_dropped(tows)
