"""The temperature of a tow, against what the sea can be and the rest of its cruise."""

import pandas as pd

from tep_index.cruise import wording
from tep_index.cruise.checks.rule import Archive, TowRule
from tep_index.records.plausible import wording as basis
from tep_index.records.plausible.judge import Limits, Measure, over_median
from tep_index.settings.cruise import Check

_COLUMN = "temperature_0_10m"
_EGG_POWER = 1.6  # DEP rises about as this power of the temperature


def rules(tows: pd.DataFrame, limits: Check) -> list[TowRule]:
    """A temperature that the sea cannot have, and a tow with no cast."""
    source = tows.temperature_source
    implausible = source.isin(["tow", "cast"]) & ~tows.temperature_c.between(*limits.temperature_c)
    to_usual = (tows.temperature_c.median() / tows.temperature_c.where(tows.temperature_c > 0)) ** _EGG_POWER
    message = wording.TEMPERATURE_IMPLAUSIBLE
    return [
        TowRule("temperature_implausible", "error", _COLUMN, message, implausible, to_usual=to_usual),
        TowRule("no_cast", "warning", _COLUMN, wording.NO_CAST, source == "stratum"),
        TowRule("no_cast", "warning", _COLUMN, wording.NO_CAST_AT_ALL, source == "none"),
    ]


def haul_rules(hauls: pd.DataFrame, limits: Check) -> list[TowRule]:
    """The same, as warnings. A haul that gives its own DEP needs no temperature."""
    counted = hauls.density_per_m2.notna()
    return [rule._replace(severity="warning", broken=rule.broken & counted) for rule in rules(hauls, limits)]


def judge_cruises(archive: Archive) -> None:
    """Doubt a cruise that is much warmer or colder than the others."""
    warmth = Measure(_COLUMN, archive.tows.temperature_c, basis.OTHER_CRUISES, egg_power=_EGG_POWER)
    archive.judge.groups(warmth, archive.cruise, archive.regularity.cruise_temperature)


def judge_tows(archive: Archive) -> None:
    """Doubt a tow that is much warmer or colder than its cruise, if its eggs matter."""
    ratio = over_median(archive.tows.temperature_c, archive.in_cruise)
    warmth = Measure(_COLUMN, ratio, basis.USUAL_IN_CRUISE, egg_power=_EGG_POWER)
    archive.judge.rows(warmth, Limits(1.7), archive.matters(ratio**-_EGG_POWER))
