"""The temperature of a tow, against what the sea can be and the rest of its cruise."""

import pandas as pd

from tep_index.cruise import wording
from tep_index.cruise.checks.rule import MATTERS, Archive, TowRule
from tep_index.cruise.dep import equation_words, incubation_hours, reared_c
from tep_index.records.plausible import wording as basis
from tep_index.records.plausible.judge import Limits, Measure, over_median
from tep_index.settings.cruise import Check, Eggs

_COLUMN = "temperature_0_10m"
_FAR_C = 3.0  # beyond the temperatures at which the eggs were reared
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
    archive.judge.groups(
        warmth, archive.cruise, archive.regularity.cruise_temperature, check="temperature_by_cruise"
    )


def judge_tows(archive: Archive) -> None:
    """Doubt a tow that is much warmer or colder than its cruise, if its eggs matter."""
    ratio = over_median(archive.tows.temperature_c, archive.in_cruise)
    warmth = Measure(_COLUMN, ratio, basis.USUAL_IN_CRUISE, egg_power=_EGG_POWER)
    archive.judge.rows(warmth, Limits(1.7), archive.matters(ratio**-_EGG_POWER))


def judge_for_the_equation(archive: Archive, eggs: Eggs) -> None:
    """Doubt the eggs from water far outside the range of the incubation equation, if they matter to their cruise.

    The size of the doubt is the change in their DEP if they developed as at the nearer end of that range.
    """
    tows, judge, known_range = archive.tows, archive.judge, reared_c(eggs)
    judge.tried("equation_range", tows.temperature_c.notna(), known_range is not None)
    if known_range is None:
        return
    within_c = tows.temperature_c.clip(*known_range)
    is_far = ((tows.temperature_c - within_c).abs() > _FAR_C) & (tows.temperature_c > 0) & (archive.share > 0)
    for _, far in tows[is_far & (judge.doubted_column != _COLUMN)].groupby(archive.cruise):
        share = archive.share[far.index]
        slower = incubation_hours(far.temperature_c, eggs) / incubation_hours(within_c[far.index], eggs)
        to_usual = (share * slower).sum() / share.sum()
        if share.sum() * abs(to_usual - 1) > MATTERS:
            message = wording.OUTSIDE_THE_EQUATION.format(
                year=far.year.iloc[0],
                share=share.sum(),
                temperature_c=far.temperature_c.median(),
                equation=equation_words(eggs),
            )
            judge.doubt(far.index, _COLUMN, "outside_equation", message, to_usual)
