"""The few lines that each command prints about its result."""

import math
from typing import TYPE_CHECKING

from tep_index.assessment.wording import ZONES
from tep_index.cli.console import indented
from tep_index.errors import Fault, summarised
from tep_index.index.wording import cruise_name
from tep_index.locale import Plural, Text, join, number
from tep_index.report.labels import LIMIT_NAMES, STATUS, flag_words, scenario_names

if TYPE_CHECKING:
    from tep_index.advice.advise import CatchAdvice
    from tep_index.advice.limits import LimitPoints
    from tep_index.advice.mse import RuleEvaluation
    from tep_index.assessment.assess import StockAssessment
    from tep_index.biology.compute import BiologyTables
    from tep_index.comparison.compare import Comparison
    from tep_index.cruise.check import CruiseCheck
    from tep_index.index.cells import CellIndex
    from tep_index.index.compute import IndexResult
    from tep_index.index.diagnostics.diagnose import Diagnosis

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
    lines: list[str] = [
        Text("Error: {fault}").format(fault=fault) for fault in summarised(errors)[:_ERRORS_SHOWN]
    ]
    n_warnings = (findings.severity == "warning").sum()
    counts = Text("{tows}: {errors}, {warnings}; see findings.csv.").format(
        tows=Plural("{n:,} tow", "{n:,} tows").format(n=len(result.checked_tows)),
        errors=Plural("{n:,} error", "{n:,} errors").format(n=len(errors)),
        warnings=Plural("{n:,} warning", "{n:,} warnings").format(n=n_warnings),
    )
    return [*lines, counts]


def index_lines(result: "IndexResult | CellIndex") -> list[str]:
    from tep_index.index.cells import CellIndex

    checks, language = result.sanity, result.settings.language
    lines = checks.message[~checks.ok | (checks.check == "converged")].tolist()
    if isinstance(result, CellIndex):
        words = Text(
            "Daily production in {cruise}: {daily_production:.3g} eggs (95% interval "
            "{daily_production_lower:.3g} to {daily_production_upper:.3g}; plain total {daily_production_plain:.3g})."
        )
        daily = result.daily_production
        lines += [
            words.format(cruise=cruise_name(row), **row)
            for row in daily[daily.year == daily.year.max()].to_dict("records")
        ]
    if result.tep is None:
        return lines
    last = result.tep.iloc[-1]
    form = ",.1f" if last.tep >= 1e12 else ".3g"
    trillions = {
        name: number(last[name] / 1e12, form, language) for name in ("tep", "tep_lower", "tep_upper")
    }
    status = STATUS[last.status]
    if last["flags"]:
        status = join([status, " (", flag_words(last["flags"]), ")"], "")
    headline = Text("TEP in {year}: {tep} trillion eggs (95% interval {tep_lower} to {tep_upper}), {status}.")
    lines.append(headline.format(year=last.year, status=status, **trillions))
    if last.get("ssb_t", 0) > 0:
        words = Text(
            "Spawning biomass: {ssb_t:,.0f} t (95% interval {ssb_t_lower:,.0f} to {ssb_t_upper:,.0f})."
        )
        lines.append(words.format(**last))
    return lines


def diagnosis_lines(result: "Diagnosis") -> list[str]:
    lines = [*index_lines(result.index), Text("Change in TEP:")]
    names = scenario_names(result)
    for scenario, change in result.sensitivity.groupby("scenario", sort=False).change_pct:
        words = Text("{mean:+.1f}% on average ({low:+.0f} to {high:+.0f}%)").format(
            mean=change.mean(), low=change.min(), high=change.max()
        )
        lines.append(indented(_NAMED.format(name=names.get(scenario, scenario), words=words)))
    return lines


def assessment_lines(result: "StockAssessment") -> list[str]:
    last = result.summary.iloc[-1]
    headline = Text(
        "SSB in {year}: {ssb_t:,.0f} t, {ssb_over_lrp:.2f} of the LRP ({lrp_t:,.0f} t), in "
        "the {zone} zone; chance of being above the LRP {p_above_lrp:.0%}."
    )
    values = dict(last) | {"ssb_t": last.ssb_over_lrp * last.lrp_t, "zone": ZONES[last.zone]}
    return [*result.fit_checks.message, headline.format(**values)]


def advice_lines(result: "CatchAdvice") -> list[str]:
    lines: list[str] = [Text("Years to rebuild:")]
    for name, times in result.rebuilding.fillna({"years": -1}).groupby("operating_model", sort=False):
        parts = []
        for time in times.itertuples():
            years = time.years if time.years >= 0 else Text("not reached")
            parts.append(Text("{years} at {scenario}").format(years=years, scenario=time.scenario))
        lines.append(indented(_NAMED.format(name=name, words=join(parts))))
    return lines


def rule_test_lines(result: "RuleEvaluation") -> list[str]:
    scores = result.performance
    first = scores.operating_model.iloc[0]
    lines: list[str] = [Text("Rules that meet the rebuilding objective under {name}:").format(name=first)]
    for years, at in scores[scores.operating_model == first].groupby("years"):
        horizon = Plural("in {n} year", "in {n} years").format(n=years)
        lines.append(indented(_NAMED.format(name=horizon, words=", ".join(at.rule[at.meets_lrp]) or _NONE)))
    return lines


def limit_lines(result: "LimitPoints") -> list[str]:
    lines: list[str] = []
    for limit in result.limits.itertuples():
        value = _NONE if math.isnan(limit.value) else number(limit.value, ",.6g", result.settings.language)
        words = join([value, limit.basis], ". ")
        lines.append(indented(_NAMED.format(name=LIMIT_NAMES[limit.method], words=words)))
    return lines


def biology_lines(result: "BiologyTables") -> list[str]:
    years = result.maturity.year
    lines: list[str] = [
        Text("The tables by age go from {first} to {last}.").format(first=years.min(), last=years.max())
    ]
    if len(result.missing):
        lines.append(Text("The assessment still needs:"))
    for lacking in result.missing.itertuples():
        span = "–".join(map(str, dict.fromkeys([lacking.first_year, lacking.last_year])))
        lines.append(indented(_NAMED.format(name=lacking.table, words=span)))
    return lines


def comparison_lines(result: "Comparison") -> list[str]:
    lines: list[str] = []
    revised = Text("{name}: {last:+.1f}% in {last_year}; the largest revision is {largest:+.1f}% in {year}.")
    for name, table in result.changes.dropna(subset="change_pct").groupby("quantity", sort=False):
        last, largest = table.iloc[-1], table.loc[table.change_pct.abs().idxmax()]
        if abs(largest.change_pct) < 0.05:
            lines.append(Text("{name}: no revision.").format(name=name))
            continue
        lines.append(
            revised.format(
                name=name,
                last=last.change_pct,
                last_year=last.year,
                largest=largest.change_pct,
                year=largest.year,
            )
        )
    differing = ", ".join(result.differences.name[result.differences.kind != "status"]) or _NONE
    return [*lines, Text("Differences between the runs: {names}").format(names=differing)]
