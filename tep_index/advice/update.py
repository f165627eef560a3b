"""The years between assessments: each rule's TAC from the real index, and whether that index is as was simulated."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.advice import wording
from tep_index.advice.harvest_rules import Known, index_levels, tac_t
from tep_index.errors import SETTINGS, refusal
from tep_index.locale import join, years_of
from tep_index.records.formats.sheets import Source
from tep_index.records.log import Log
from tep_index.records.rule_tests import RuleTests, read_rule_tests
from tep_index.records.stock import read_index
from tep_index.result import WORKINGS, Result, in_language_of
from tep_index.settings import Settings
from tep_index.settings.advice import Rule

_OTHER_UNIT = 100  # times the index of the rule tests
_SHARED_YEARS = 3  # the fewest that can show a change of scale
_SAME_SCALE = 0.01


@dataclass(frozen=True, repr=False)
class InterimUpdate(Result):
    """The tables of `tep update`; see docs/outputs.md."""

    command: ClassVar[str] = "update"
    tac: pd.DataFrame
    index_check: pd.DataFrame
    tests: RuleTests = field(metadata=WORKINGS)
    index: pd.Series = field(metadata=WORKINGS)  # every year's, as the rules see it


def update_advice(index: Source, mse: str | Path, *, settings: Settings | None = None) -> InterimUpdate:
    """Each tested rule's TAC from the real index, and whether that index is in the tested range. Nothing is fitted.

    Args:
        index: A tep.csv with the latest surveys, or that table.
        mse: The folder that `tep mse` wrote.
        settings: Without them, the defaults.
    """
    settings = settings or Settings()
    log = Log(decisions=settings.decisions)
    with in_language_of(settings):
        tests = read_rule_tests(Path(mse), log)
        new = read_index(index, settings, log, tests.settings.index.stages, is_biomass=tests.unit == 1)
        log.raise_faults()
        simulated = settings.simulated or tests.settings.simulated or bool(new.simulated.any())
        real = _usable(new, tests, log)
        scale = _change_of_scale(real, tests, new.file.iloc[0], log)
        series = pd.concat([scale * tests.past.drop(new.index, errors="ignore"), real]).sort_index()
        levels = index_levels(series, tests.settings.mse, log.notes)
        check = _check(real.loc[tests.first_year :], scale, tests, settings.update.rule, log)
    years = range(tests.first_year, series.index[-1] + 2)
    if lacking := [year for year in years[:-1] if year not in series.index]:
        log.notes.append(wording.NO_SURVEY.format(years=years_of(lacking)))
    declared = {rule.name: rule for rule in tests.settings.mse.rules}
    if in_python := [name for name in tests.ranges.rule.unique() if name and name not in declared]:
        log.notes.append(wording.PYTHON_RULES_NOT_APPLIED.format(names=join(in_python)))
    last_tac_t = tests.settings.mse.last_tac_t
    tacs = pd.concat([_tacs(rule, series, years, last_tac_t, levels) for rule in declared.values()])
    return InterimUpdate(
        settings=settings.changed({"simulated": simulated}),
        log=log,
        converged=True,
        tac=tacs.reset_index(drop=True).assign(flags=tests.flags),
        index_check=check,
        tests=tests,
        index=series,
    )


def _usable(new: pd.DataFrame, tests: RuleTests, log: Log) -> pd.Series:
    """Without the years that are excluded here, or that were left out of the rule tests."""
    stored = tests.settings
    left_out = [decision.year for decision in [*stored.decisions.exclude_years, *stored.decisions.drop_years]]
    is_excluded = (new.status == "excluded") | new.index.isin(left_out + stored.assessment.drop_index_years)
    if is_excluded.any():
        log.notes.append(wording.UPDATE_EXCLUDED.format(years=years_of(new.index[is_excluded])))
    new = log.drop(new, is_excluded, "excluded", wording.UPDATE_EXCLUDED_ROW).dropna(subset="tep_trillions")
    for year, row in new[new.tep_trillions == 0].iterrows():
        raise refusal(row.file, wording.UPDATE_ZERO.format(year=year), int(row.row))
    recent = new.loc[tests.first_year :]
    if len(doubtful := recent.index[recent.status != "ok"]):
        log.notes.append(wording.UPDATE_DOUBTFUL.format(years=years_of(doubtful)))
    return new.tep_trillions


def _change_of_scale(real: pd.Series, tests: RuleTests, file: str, log: Log) -> float:
    """An index that has been revised since the rule tests is on another scale, and their range must follow it."""
    ratios = (real / tests.past).dropna()
    usual = ratios.median() if len(ratios) else real.median() / tests.past.median()
    if max(usual, 1 / usual) > _OTHER_UNIT:
        raise refusal(file, wording.UPDATE_UNIT.format(ratio=usual))
    scale = float(np.exp(np.log(ratios).mean())) if len(ratios) >= _SHARED_YEARS else 1.0
    if abs(scale - 1) <= _SAME_SCALE:
        return 1.0
    log.notes.append(wording.INDEX_REVISED.format(n=len(ratios), scale=scale))
    return scale


def _check(real: pd.Series, scale: float, tests: RuleTests, rule: str | None, log: Log) -> pd.DataFrame:
    names = [name for name in tests.ranges.rule.unique() if name]
    if rule is not None and rule not in names:
        raise refusal(SETTINGS, wording.NO_SUCH_RULE.format(name=rule, names=join(names)))
    if rule is None and len(names) > 1:
        log.notes.append(wording.RANGE_OF_ALL_RULES)
    ranges = tests.ranges[tests.ranges.rule == (rule or "")].set_index("year")[["lower", "upper"]]
    table = (tests.unit * real).rename("tep").to_frame().join(scale * ranges).rename_axis("year")
    if len(late := table.index[table.lower.isna()]):
        log.notes.append(wording.BEYOND_THE_TESTS.format(years=years_of(late)))
    inside = table.tep.between(table.lower, table.upper).astype("boolean").mask(table.lower.isna())
    return table.assign(inside=inside).reset_index()


def _tacs(
    rule: Rule, index: pd.Series, years: range, last_tac_t: float, levels: tuple[float, float]
) -> pd.DataFrame:
    """As if the rule had been followed since its first year."""
    tacs_t = [last_tac_t]
    for years_in_force, year in enumerate(years):
        surveys = index.loc[: year - 1]
        # A rule that follows the change in the index would apply the same change twice.
        has_no_news = years_in_force > 0 and surveys.index[-1] < year - rule.every_years
        known = Known(year, surveys.to_numpy()[None], np.array(tacs_t[-1:]), *levels, years_in_force)
        tacs_t.append(tacs_t[-1] if has_no_news else float(np.ravel(tac_t(rule, known))[0]))
    return pd.DataFrame({"rule": rule.name, "year": years, "tac_t": tacs_t[1:]})
