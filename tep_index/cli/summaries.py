"""The details that each command prints after its opening sentences."""

import math
from typing import TYPE_CHECKING, cast

from tep_index.advice.names import CATCHES, model_name
from tep_index.cli.console import indented
from tep_index.errors import Fault, summarised
from tep_index.index.wording import cruise_name
from tep_index.locale import Plural, Text, join
from tep_index.report.labels import LIMIT_NAMES, scenario_names

if TYPE_CHECKING:
    from tep_index.advice.advise import CatchAdvice
    from tep_index.advice.limits import LimitPoints
    from tep_index.advice.mse import RuleEvaluation
    from tep_index.advice.update import InterimUpdate
    from tep_index.assessment.assess import StockAssessment
    from tep_index.comparison.compare import Comparison
    from tep_index.cruise.check import CruiseCheck
    from tep_index.index.diagnostics.diagnose import Diagnosis
    from tep_index.index.results import CellIndex, IndexResult
    from tep_index.result import Result

_ERRORS_SHOWN = 20
_NAMED = Text("{name}: {words}")
_NONE = Text("none")


def check_lines(result: "CruiseCheck") -> list[str]:
    findings = result.findings.astype({"row": object}).fillna({"row": 0})
    errors = [
        Fault(found.file, found.message, found.row)
        for found in findings.itertuples()
        if found.severity == "error"
    ]
    return [Text("Error: {fault}").format(fault=fault) for fault in summarised(errors)[:_ERRORS_SHOWN]]


def index_lines(result: "IndexResult | CellIndex") -> list[str]:
    from tep_index.report.digits import interval_in
    from tep_index.report.headlines import in_trillions

    lines, daily = result.failed_checks, result.tables.get("daily_production")
    if daily is not None and "period" in daily:
        words = Text(
            "Daily production in {cruise}: {value} trillion eggs (95% interval {lower} to {upper}; "
            "plain total {plain:~})."
        )
        for _, row in in_trillions(daily[daily.year == daily.year.max()]).iterrows():
            shown = interval_in(row, "daily_production")._asdict()
            lines.append(words.format(cruise=cruise_name(row), plain=row.daily_production_plain, **shown))
    return lines


def diagnosis_lines(result: "Diagnosis") -> list[str]:
    lines = [*index_lines(result.index), Text("Each sensitivity run changes TEP as follows:")]
    names = scenario_names(result)
    for scenario, change in result.sensitivity.groupby("scenario", sort=False).change_pct:
        words = Text("{mean:+.1f}% on average ({low:+.0f} to {high:+.0f}%)").format(
            mean=change.mean(), low=change.min(), high=change.max()
        )
        lines.append(indented(_NAMED.format(name=names.get(scenario, scenario), words=words)))
    return lines


def assessment_lines(result: "StockAssessment") -> list[str]:
    from tep_index.assessment.checks import faults_of_the_fit

    return [concern.message for concern in result.standing.largest] + faults_of_the_fit(result.fit_checks)


def advice_lines(result: "CatchAdvice") -> list[str]:
    lines: list[str] = [concern.message for concern in result.standing.largest]
    lines.append(Text("Under each assumption, rebuilding takes this many years:"))
    for name, times in result.rebuilding.fillna({"years": -1}).groupby("operating_model", sort=False):
        parts = []
        for time in times.itertuples():
            years = time.years if time.years >= 0 else Text("not reached")
            parts.append(Text("{years} with {catch}").format(years=years, catch=CATCHES[time.scenario]))
        lines.append(indented(_NAMED.format(name=model_name(name, result.settings), words=join(parts))))
    return lines


def rule_test_lines(result: "RuleEvaluation") -> list[str]:
    scores = result.performance
    first = result.settings.mse.base_name
    lines: list[str] = [Text("These rules meet the rebuilding objective:")]
    for years, at in scores[scores.operating_model == first].groupby("years"):
        horizon = Plural("in {n} year", "in {n} years").format(n=years)
        lines.append(indented(_NAMED.format(name=horizon, words=", ".join(at.rule[at.meets_lrp]) or _NONE)))
    return lines


def update_lines(result: "InterimUpdate") -> list[str]:
    from tep_index.report.openings.stock import tac_marks

    words, lines = Text("Rule {rule} gives {tac_t:,.0f} t for {year}."), list[str]()
    for _, row in result.tac[result.tac.year == result.tac.year.max()].iterrows():
        lines.append(join([words.format(**row), *tac_marks(row)], " "))
    return lines


def limit_lines(result: "LimitPoints") -> list[str]:
    from tep_index.report.headlines import amount

    lines: list[str] = []
    for limit in result.limits.itertuples():
        value = _NONE if math.isnan(limit.value) else amount(limit.value)
        words = join([value, limit.basis], ". ")
        lines.append(indented(_NAMED.format(name=LIMIT_NAMES[limit.method], words=words)))
    return lines


def comparison_lines(result: "Comparison") -> list[str]:
    differing = ", ".join(result.differences.name[result.differences.kind != "status"]) or _NONE
    return [Text("Differences between the runs: {names}").format(names=differing)]


def stage_lines(stage: str, result: "Result | None") -> list[str]:
    """For `tep run`."""
    if result is None:
        return [Text("{stage}: unchanged, and kept.").format(stage=stage)]
    errors = check_lines(cast("CruiseCheck", result)) if stage == "check" else []
    cautions = result.cautions
    if stage == "advise":  # the assessment has just said these
        said = cast("CatchAdvice", result).standing.said_first(result.settings.language)
        cautions = [caution for caution in cautions if caution not in said]
    return [Text("{stage}: done.").format(stage=stage), *map(indented, errors + cautions)]
