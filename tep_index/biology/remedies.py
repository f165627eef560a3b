"""Why a table by age cannot be made, and what would make it. A change of settings is tried before it is proposed."""

import json
from collections.abc import Callable

import pandas as pd

from tep_index.biology import selection, wording
from tep_index.biology.fecundity import ripe_females
from tep_index.biology.maturity import staged
from tep_index.biology.weight import weighed
from tep_index.locale import Text, join
from tep_index.settings.base import Values
from tep_index.settings.biology import Biology

_ALL_MONTHS = list(range(1, 13))
_LOWEST_PLUS_AGE = 3
_COLUMNS_NEEDED = {
    "maturity": ["length_mm", "maturity_stage"],
    "stock_weight_kg": ["weight_g"],
    "fecundity": ["length_mm", "weight_g", "gonad_weight_g", "sex", "maturity_stage"],
}
# The widest value of each setting that chooses a table's fish. The last are the first to be given up as needless.
_WIDEST: dict[str, Values] = {
    "maturity": {"min_young_fish": 0, "maturity_first_year": 1800, "months": _ALL_MONTHS},
    "stock_weight_kg": {
        "weight_divisions": [],
        "weight_gear_groups": [],
        "min_weight_g": 0,
        "weight_min_fish": 2,
        "months": _ALL_MONTHS,
    },
    "fecundity": {"ripe_last_month": 12, "fecundity_min_fish": 2, "ripe_gsi": [0.1, 100]},
}


def _has_maturity(fish: pd.DataFrame, options: Biology) -> bool:
    used = staged(selection.screened(selection.aged(fish, options), options), options.months, options).fish
    young = used.age.isin([1, 2]).groupby(used.year).sum()
    return bool(((used.groupby("year").age.nunique() > 1) & (young >= options.min_young_fish)).any())


def _has_weights(fish: pd.DataFrame, options: Biology) -> bool:
    used = weighed(selection.aged(fish, options), options).fish
    return set(range(1, options.plus_age + 1)) <= set(used.age_group)


def _has_fecundity(fish: pd.DataFrame, options: Biology) -> bool:
    used = ripe_females(selection.screened(selection.aged(fish, options), options), options).fish
    return set(range(2, options.plus_age + 1)) <= set(used.age_group)


_CAN_BE_MADE: dict[str, Callable[[pd.DataFrame, Biology], bool]] = {
    "maturity": _has_maturity,
    "stock_weight_kg": _has_weights,
    "fecundity": _has_fecundity,
}


def remedy_for(table: str, fish: pd.DataFrame, options: Biology) -> Text:
    if lacking := [column for column in _COLUMNS_NEEDED[table] if fish[column].isna().all()]:
        return wording.GIVE_COLUMNS.format(n=len(lacking), columns=join(f"`{name}`" for name in lacking))

    def works(changes: Values) -> bool:
        return _CAN_BE_MADE[table](fish, options.model_copy(update=changes))

    for plus_age in range(options.plus_age, _LOWEST_PLUS_AGE - 1, -1):
        changes = {"plus_age": plus_age} | _WIDEST[table]
        if works(changes):
            for name in reversed(list(changes)):
                fewer = {other: value for other, value in changes.items() if other != name}
                changes = fewer if works(fewer) else changes
            lines = [f"`biology.{name} = {json.dumps(value)}`" for name, value in changes.items()]
            return wording.CHANGE_SETTINGS.format(lines=join(lines))
    return wording.GIVE_FISH[table].format(stage=options.ripe_stage)
