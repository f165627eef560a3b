"""The years between assessments: each rule's TAC from the real index, and whether that index is as was simulated."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.advice import wording
from tep_index.advice.harvest_rules import Known, tac_t, years_read
from tep_index.advice.revision import Revised, revised
from tep_index.errors import SETTINGS, refusal
from tep_index.flags import in_doubt
from tep_index.locale import Text, join, urgent, years_of
from tep_index.records.formats.sheets import Source
from tep_index.records.log import Log
from tep_index.records.rule_tests import RuleTests, read_rule_tests
from tep_index.records.stock import doubted_years, read_index
from tep_index.result import WORKINGS, Result, in_language_of
from tep_index.settings import Settings
from tep_index.settings.advice import Rule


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
        seen = revised(real, new.index, tests, new.file.iloc[0], log.notes)
        check = _check(real.loc[tests.first_year :], seen.scale, tests, settings.update.rule, log)
    years = range(tests.first_year, seen.series.index[-1] + 2)
    if lacking := [year for year in years[:-1] if year not in seen.series.index]:
        log.notes.append(wording.NO_SURVEY.format(years=years_of(lacking)))
    declared = {rule.name: rule for rule in tests.settings.mse.rules}
    if in_python := [name for name in tests.ranges.rule.unique() if name and name not in declared]:
        log.notes.append(wording.PYTHON_RULES_NOT_APPLIED.format(names=join(in_python)))
    doubted = _doubted_years(new, seen, tests, settings, log)
    tacs = pd.concat([_marked_tacs(rule, seen, years, doubted, tests) for rule in declared.values()])
    doubted = {year: flags for year, flags in doubted.items() if any(year in read for read in tacs.surveys)}
    log.notes += _about_the_marks(tacs, doubted)
    return InterimUpdate(
        settings=settings.changed({"simulated": simulated}),
        log=log,
        converged=True,
        tac=tacs.drop(columns=["surveys", "guessed"]).reset_index(drop=True),
        index_check=check,
        tests=tests,
        index=seen.series,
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
    if len(provisional := recent.index[recent.status == "provisional"]):
        log.notes.append(wording.UPDATE_PROVISIONAL.format(years=years_of(provisional)))
    return new.tep_trillions


def _doubted_years(
    new: pd.DataFrame, seen: Revised, tests: RuleTests, settings: Settings, log: Log
) -> dict[int, str]:
    """A year of the file is judged by the file, and any other as it was in the rule tests."""
    listed = settings.assessment.flagged_index_years + tests.settings.assessment.flagged_index_years
    doubted = {year: flags for year, flags in tests.doubted.items() if year not in new.index}
    doubted |= doubted_years(new, listed, settings, log)
    return {year: doubted[year] for year in seen.series.index if year in doubted}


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
    """As if the rule had been followed since its first year. ``surveys`` has the years on which each TAC rests."""
    tac_now_t, rests_on, rows = last_tac_t, set[int](), []
    for years_in_force, year in enumerate(years):
        surveys = index.loc[: year - 1]
        # A rule that follows the change in the index would apply the same change twice.
        has_no_news = years_in_force > 0 and surveys.index[-1] < year - rule.every_years
        if not has_no_news and years_in_force % rule.every_years == 0:
            known = Known(year, surveys.to_numpy()[None], np.array([tac_now_t]), *levels, years_in_force)
            tac_now_t = float(np.ravel(tac_t(rule, known))[0])
            through_the_last_tac = rests_on if rule.kind == "index_ratio" else set()
            rests_on = through_the_last_tac | years_read(rule, surveys.index)
        rows.append({"rule": rule.name, "year": year, "tac_t": tac_now_t, "surveys": rests_on})
    return pd.DataFrame(rows)


def _marked_tacs(
    rule: Rule, seen: Revised, years: range, doubted: dict[int, str], tests: RuleTests
) -> pd.DataFrame:
    """The rows of tac.csv for one rule. A TAC that rests on doubted years is also found as if they had no survey."""
    last_tac_t = tests.settings.mse.last_tac_t
    tacs, rows = _tacs(rule, seen.series, years, last_tac_t, seen.levels), []
    level_years = seen.level_years if rule.kind == "index_target" else set()
    for row in tacs.itertuples():
        own = sorted(row.surveys & doubted.keys())
        guessed = (row.surveys | level_years) & seen.guessed
        flags = [tests.flags, "doubted_index" if own else "", "index_years_missing" if guessed else ""]
        rest, without_t = seen.series.drop(own), np.nan
        if own and (rest.index < years[0]).sum() > 1:
            without_t = _tacs(rule, rest, years, last_tac_t, seen.levels).tac_t[row.Index]
        rows.append((";".join(filter(None, flags)), ";".join(map(str, own)), without_t, guessed))
    return tacs.join(
        pd.DataFrame(rows, columns=["flags", "doubted_years", "tac_without_doubted_t", "guessed"])
    )


def _about_the_marks(tacs: pd.DataFrame, doubted: dict[int, str]) -> list[Text]:
    notes = []
    if doubted:
        notes.append(urgent(join([in_doubt(doubted), wording.TACS_MARKED], " ")))
    if guessed := set().union(*tacs.guessed):
        rules = tacs.rule[tacs.guessed.map(bool)].unique()
        notes.append(wording.YEARS_GUESSED.format(years=years_of(guessed), n=len(rules), rules=join(rules)))
    return notes
