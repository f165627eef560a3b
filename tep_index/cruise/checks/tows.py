"""Every check of the tows, in order."""

import pandas as pd

from tep_index.cruise import wording
from tep_index.cruise.checks import counts, dates, depth, temperature, volume
from tep_index.cruise.checks.rule import MATTERS, Archive, TowRule
from tep_index.cruise.findings import Finding, finding
from tep_index.cruise.protocols import protocol_of
from tep_index.locale import Text, years_of
from tep_index.records.doubts import Doubt
from tep_index.records.log import Log, Record
from tep_index.records.plausible.judge import Judge
from tep_index.records.survey import Records
from tep_index.settings import Settings


def _worded(rule: TowRule, tow: Record, settings: Settings, log: Log) -> tuple[str, Text]:
    """The severity and the message. An error in a tow that the settings keep is only a warning."""
    (least_flow, most_flow), (coldest, warmest) = settings.check.flow_m3_s, settings.check.temperature_c
    ranges = {"least_flow": least_flow, "most_flow": most_flow, "coldest": coldest, "warmest": warmest}
    message = rule.message.format(**tow, **ranges, limit=rule.limit)
    doubt = Doubt("tows", tow["year"], "", (), "", rule.name, message, tow["station"], tow["pass"])
    if rule.severity == "error" and (kept := doubt.kept_by(settings.decisions)):
        log.applies(kept)
        return "warning", wording.KEPT_IN_SETTINGS.format(message=message, reason=Text(kept.reason))
    return rule.severity, message


def broken_rules(tows: pd.DataFrame, records: Records, log: Log) -> list[Finding]:
    """For the cruise check. The tows have their positions, temperatures and DEP."""
    tows, rules = protocol_of(records).rules(tows)
    findings = []
    for rule in rules:
        for tow in tows[rule.broken].to_dict("records"):
            severity, message = _worded(rule, tow, records.settings, log)
            findings.append(finding(tow, rule.column, severity, rule.name, message))
    return findings


def judge_archive(tows: pd.DataFrame, is_used: pd.Series, records: Records, log: Log) -> Archive:
    """Hold cruises, then single tows, against the rest. ``is_used`` marks the tows of the index."""
    protocol = protocol_of(records)
    cruise = [name for name in ("year", "pass", "period") if tows[name].notna().any()]
    eggs = tows.dep.fillna(tows.density_per_m2) if tows.density_per_m2.isna().any() else tows.density_per_m2
    share = eggs / eggs.groupby([tows[name] for name in cruise]).transform("sum")
    archive = Archive(
        judge=Judge(tows, "tows", log),
        cruise=cruise,
        eggs=eggs,
        share=share.where(is_used, 0),
        aimed_m=protocol.aimed_depth_m(tows),
        regularity=protocol.regularity,
    )

    volume.judge_cruises(archive)
    depth.judge_cruises(archive)
    temperature.judge_cruises(archive)
    counts.judge_cruises(archive)
    for subject in (volume, depth, temperature, counts):
        subject.judge_tows(archive)
    temperature.judge_for_the_equation(archive, records.settings.eggs)
    counts.judge_whole_numbers(archive, records.settings.read.counts_are_raised)
    tows = protocol.with_periods(tows)
    if tows.period.notna().any():
        dates.judge_periods(Judge(tows, "tows", log), records.periods, records.settings)
    return archive


def doubt_errors(used: pd.DataFrame, judge: Judge, records: Records) -> None:
    """For the index: an error of the cruise check is a doubt too, if its tow matters and is not yet in doubt."""
    slight = set()
    tows, rules = protocol_of(records).index_rules(used)
    share = used.dep / used.groupby(["year", "pass"]).dep.transform("sum")
    for rule in rules:
        if rule.severity != "error" or not rule.broken.any():
            continue
        to_usual = pd.Series(rule.to_usual, tows.index)
        for index, tow in tows[rule.broken].to_dict("index").items():
            severity, message = _worded(rule, tow, records.settings, judge.log)
            if severity != "error" or judge.explained[index]:
                continue
            if share[index] > MATTERS or rule.name == "temperature_implausible":
                message = wording.ABOUT_TOW.format(year=tow["year"], station=tow["station"], message=message)
                judge.doubt(pd.Index([index]), rule.column, rule.name, message, to_usual[index])
            else:
                slight.add(index)
    if slight:
        years = years_of(tows.year[list(slight)])
        judge.log.notes.append(wording.SUSPECT_TOWS.format(n=len(slight), years=years))
