"""The check of a cruise before it enters the series. It needs no fish and no model."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.cruise import wording
from tep_index.cruise.archive import tow_efforts
from tep_index.cruise.casts import account_for_casts, cast_matches, locate_casts
from tep_index.cruise.checks.casts import cast_warnings, matched_casts
from tep_index.cruise.checks.tows import broken_rules, judge_archive
from tep_index.cruise.dep import with_dep
from tep_index.cruise.findings import Finding, finding, findings_table
from tep_index.cruise.protocols import protocol_of
from tep_index.cruise.temperature import (
    hours,
    with_temperatures,
)
from tep_index.errors import Fault, refusal
from tep_index.locale import Text, years_of
from tep_index.records.dropped import not_dropped
from tep_index.records.formats.sheets import Source
from tep_index.records.layouts.tows import KEY
from tep_index.records.log import Log, rows_of
from tep_index.records.lost_years import note_lost_years
from tep_index.records.not_made import not_made_table, notes_on_not_made
from tep_index.records.sources import Sources
from tep_index.records.survey import Records, load_records
from tep_index.result import WORKINGS, Result, in_language_of
from tep_index.settings import Settings

_TOW_COLUMNS = [
    "year",
    "pass",
    "station",
    "date",
    "latitude",
    "longitude",
    "tow_depth_m",
    "duration_s",
    "volume_m3",
    "density_per_m2",
    "temperature_c",
    "temperature_source",
    "dep",
    "file",
    "row",
]


@dataclass(frozen=True, repr=False)
class CruiseCheck(Result):
    """``findings`` has a row per thing found, ``checked_tows`` each tow's DEP, and ``casts`` each tow's cast."""

    command: ClassVar[str] = "check"
    findings: pd.DataFrame
    checked_tows: pd.DataFrame
    casts: pd.DataFrame | None
    records: Records = field(metadata=WORKINGS)
    profiles: pd.DataFrame = field(metadata=WORKINGS)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        years = set(self.checked_tows.year.dropna())
        return super().tables | {"checks_not_made": not_made_table(years, self.log, self.settings.language)}

    @property
    def blockers(self) -> list[Text]:
        """What would stop the index, whatever the severity of its findings."""
        blockers = []
        kept = not_dropped(self.records.tows)[["file", "row"]].drop_duplicates()
        used = self.checked_tows[self.checked_tows["pass"] == 1].merge(kept)
        if faults := [*self.records.log.faults, *self.log.faults]:
            blockers.append(wording.BLOCKED_BY_VALUES.format(n=len(faults)))
        lacking = (used.temperature_source == "none") & used.dep.isna()
        if lacking.any():
            blockers.append(wording.BLOCKED_BY_TEMPERATURES.format(n=lacking.sum()))
        return blockers + protocol_of(self.records).blockers(used)

    @property
    def cautions(self) -> list[str]:
        """Its findings say what is wrong with the cruise, and the index what is wrong with the archive."""
        return []

    @property
    def efforts(self) -> pd.DataFrame:
        """The volume and depth of every tow that was read, whatever year was checked."""
        return tow_efforts(self.records)

    @property
    def ok(self) -> bool:
        """No finding is an error."""
        return not (self.findings.severity == "error").any()


def check_cruise(
    tows: Sources,
    *,
    ctd: Sources = None,
    year: int | None = None,
    stations: Source | None = None,
    cells: Source | None = None,
    periods: Source | None = None,
    settings: Settings | None = None,
) -> CruiseCheck:
    """The faults of a cruise's tows, each with its place.

    Faults in single rows become findings; only a file that cannot be read raises :class:`InputError`.

    Args:
        tows: Tables of tows, BioChem exports or laboratory workbooks. Like every table, each is a path or a
            DataFrame.
        ctd: Tables of casts, .cnv or .ODF profiles, or folders of them, for tows without a temperature.
        year: The one year to check; by default, all.
        stations: The station grid, if it is not the Gulf's.
        cells: Cells, rectangles or a survey polygon, for tows at their own positions.
        periods: The dates of each cruise and of the season, for a survey of several cruises a year.
        settings: Without them, the shipped Gulf settings apply to real records on the Gulf's grid.
    """
    with in_language_of(settings):
        records = load_records(
            tows, ctd=ctd, stations=stations, cells=cells, periods=periods, settings=settings, strict=False
        )
        return check_records(records, year)


def check_records(records: Records, year: int | None) -> CruiseCheck:
    """The check of one ``year`` of the records, or of all."""
    settings, log, protocol = records.settings, records.log.branch(), protocol_of(records)
    tows = protocol.placed(records.tows)
    casts = None if records.casts is None else locate_casts(records.casts, tows, settings.temperature)
    tows = _of_the_year(tows, year, log).sort_values(KEY)
    tows = _with_any_dep(with_temperatures(tows, casts, settings.temperature), settings)

    # The door skips the tows that the settings drop, but a check reports on them too.
    dropped = tows[tows.dropped_by.notna()]
    for decision in dropped.dropped_by:
        log.applies(decision)
    for day in settings.decisions.median_days:  # which excuses tows without a date
        log.applies(day, (tows.year == day.year) & tows.date.isna())
    of_dropped = log.branch()
    records.places.validate(dropped, records.has_periods, of_dropped)
    if casts is not None:
        account_for_casts(casts, tows, log)
    if year is None:
        note_lost_years("tows", tows.year, log)
    findings = _faults_as_findings([*records.log.faults, *of_dropped.faults, *log.faults], records.tows, year)
    findings += broken_rules(tows, records, log)
    findings += _unlike_the_archive(records, tows, year, log)
    findings = _softened_where_dropped(findings, dropped)
    findings += protocol.cruise_findings(tows)
    findings += _set_aside_in_reading(records.log, year)
    if casts is not None:
        findings += matched_casts(casts, tows)
        findings += cast_warnings(casts, tows, records.grid, settings.check.error_km)

    if tows.year.notna().any():
        log.notes += notes_on_not_made(int(tows.year.max()), log)

    tows = tows.astype(dict.fromkeys(["year", "pass", "period"], "Int64"))
    return CruiseCheck(
        settings=settings,
        log=log,
        converged=True,
        findings=findings_table(findings, settings.language),
        checked_tows=_in_order_of_time(tows),
        casts=None if casts is None else cast_matches(tows, casts),
        records=records,
        profiles=_profiles_used(casts, tows),
    )


def _with_any_dep(tows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The tow's own DEP, else that of its counts; none where they are impossible."""
    computed = with_dep(tows, settings.eggs)
    dep = tows.dep.fillna(computed.dep) if "dep" in tows else computed.dep
    return computed.assign(dep=dep.where(np.isfinite(dep) & (dep >= 0)))


def _unlike_the_archive(
    records: Records, checked: pd.DataFrame, year: int | None, of_check: Log
) -> list[Finding]:
    """What the index would refuse is an error, and what it would flag a warning. A doubt is given at its first row."""
    settings, log = records.settings, records.log.branch()
    archive = protocol_of(records).identified(not_dropped(records.tows))
    temperature_c = checked.temperature_c.reindex(archive.index).fillna(archive.temperature_0_10m)
    tows = _with_any_dep(archive.assign(temperature_c=temperature_c), settings)
    tows["density_per_m2"] = tows.density_per_m2.replace(np.inf, np.nan)
    judge_archive(tows, pd.Series(True, tows.index), records, log)
    findings = []
    for doubt in log.doubts:
        if kept := doubt.kept_by(settings.decisions):
            log.applies(kept)
        elif doubt.table == "tows" and year in (None, doubt.year):
            message = wording.IN_COLUMN.format(column=doubt.column, message=doubt.message)
            findings.append(
                Finding(
                    doubt.file,
                    doubt.rows[0],
                    doubt.year,
                    doubt.station,
                    "warning",
                    doubt.rule,
                    message,
                    doubt.survey_pass,
                )
            )
    of_check.faults += log.faults
    of_check.checks_made = log.checks_made
    return _faults_as_findings(log.faults, records.tows, year) + findings


def _of_the_year(tows: pd.DataFrame, year: int | None, log: Log) -> pd.DataFrame:
    if year is None:
        return tows
    if not (tows.year == year).any():
        years = years_of(tows.year.dropna())
        raise refusal("--year", wording.NO_TOW_OF_YEAR.format(year=year, years=years))
    return log.drop(tows, tows.year.notna() & (tows.year != year), "other_year", wording.OTHER_YEAR)


def _in_order_of_time(tows: pd.DataFrame) -> pd.DataFrame:
    timed = tows.assign(date=pd.to_datetime(np.round(hours(tows) * 3600), unit="s"))
    columns = _TOW_COLUMNS + (["period"] if tows.period.notna().any() else [])
    return timed.sort_values(["year", "pass", "date"], ignore_index=True)[columns]


def _tow_of_each_row(tows: pd.DataFrame) -> dict[tuple[str, int], dict]:
    """For each file and row, the tow that was read from it."""
    owner = {}
    for tow in tows.reindex(columns=["file", "row", "places", *KEY]).to_dict("records"):
        other_rows = tow["places"].values() if isinstance(tow["places"], dict) else ()
        for row in [(tow["file"], tow["row"]), *other_rows]:
            owner[row] = tow
    return owner


def _faults_as_findings(faults: list[Fault], tows: pd.DataFrame, year: int | None) -> list[Finding]:
    """The door's faults, the first of each cell, with the tow that each belongs to."""
    owner = _tow_of_each_row(tows) if faults else {}
    by_cell: dict[tuple, Finding] = {}
    for fault in faults:
        tow = owner.get((fault.file, fault.row or 0), dict.fromkeys(KEY))
        if year is not None and pd.notna(tow["year"]) and tow["year"] != year:
            continue
        message = fault.message
        if fault.column:
            message = wording.IN_COLUMN.format(column=fault.column, message=message)
        found = Finding(
            fault.file, fault.row, tow["year"], tow["station"], "error", fault.rule, message, tow["pass"]
        )
        by_cell.setdefault((fault.file, fault.row, fault.column), found)
    return list(by_cell.values())


def _softened_where_dropped(findings: list[Finding], dropped: pd.DataFrame) -> list[Finding]:
    """What is wrong with a tow that the settings already drop is only a warning."""
    decided, softened = set(rows_of(dropped)), []
    for found in findings:
        if (found.file, found.row) in decided:
            found = found._replace(
                severity="warning", message=wording.ALREADY_DROPPED.format(message=found.message)
            )
        softened.append(found)
    return softened


def _set_aside_in_reading(log: Log, year: int | None) -> list[Finding]:
    """Tows and casts that reading set aside, where a slip could be the cause."""
    return [
        finding(record, "", "warning", rule, reason)
        for record, rule, reason in log.noticed
        if year is None or record["year"] in (year, None)
    ]


def _profiles_used(casts: pd.DataFrame | None, tows: pd.DataFrame) -> pd.DataFrame:
    """The tows whose temperature comes from a profile file, with that ``profile``."""
    profile = tows.cast.map(casts.profile) if casts is not None else None
    return tows[[*KEY, "temperature_c"]].assign(profile=profile).dropna(subset="profile")
