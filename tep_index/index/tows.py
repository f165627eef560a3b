"""The tows that enter the index, each with its DEP, and each year's median day."""

from dataclasses import dataclass
from operator import attrgetter

import pandas as pd

from tep_index.cruise.casts import account_for_casts, locate_casts, notes_on_casts
from tep_index.cruise.checks import depth, volume
from tep_index.cruise.checks.tows import doubt_errors, judge_archive
from tep_index.cruise.dep import with_dep
from tep_index.cruise.temperature import (
    with_positions,
    with_temperatures,
)
from tep_index.errors import Fault, refusal
from tep_index.index import wording
from tep_index.locale import Text, join, years_of
from tep_index.records.layouts.tows import KEY
from tep_index.records.log import Log
from tep_index.records.lost_years import note_lost_years
from tep_index.records.survey import Records, set_aside_dropped, with_decisions
from tep_index.settings import Settings


@dataclass(frozen=True)
class Survey:
    """The ``tows`` of the index, each with its DEP, and the ``archive`` of all those that no decision drops.

    ``median_day`` is that of each year, where gonads give the season.
    """

    tows: pd.DataFrame
    archive: pd.DataFrame
    casts: pd.DataFrame | None
    median_day: pd.Series


def prepare_survey(records: Records, settings: Settings, log: Log) -> Survey:
    """At fixed stations with periods, every pass is used, as its period. Otherwise one pass of each year is."""
    read = records.tows
    if settings.decisions != records.settings.decisions:  # in a sensitivity run
        read = with_decisions(read, settings)
    if records.on_stations:
        read = with_positions(read, records.grid).sort_values(KEY)
    else:
        read = read.assign(stratum=read.period.map("{:.0f}".format) if read.period.notna().any() else "all")
    # A dropped tow still says where its cast was, so that the cast is not taken for another tow's.
    casts = None if records.casts is None else locate_casts(records.casts, read, settings.temperature)
    archive = set_aside_dropped(read, log).astype({"year": int, "pass": int})

    if not records.on_stations:
        tows = _of_the_first_pass(archive, log)
    elif records.periods is None:
        tows = _one_pass_a_year(archive, len(records.grid), settings, log)
    else:
        tows = archive.assign(period=archive["pass"])
    if tows.empty:
        raise refusal("--tows", wording.NO_TOW_LEFT)
    tows = _with_their_dep(tows, casts, settings, log)
    needs_days = records.periods is None and (records.on_stations or records.has_gonads)
    median_day = median_days(tows if needs_days else tows[:0], settings, log)
    for excluded in settings.decisions.exclude_years:
        log.applies(excluded, tows.year == excluded.year)
    _note_idle_settings(records, settings, log)
    note_lost_years("tows", tows.year, log)
    log.raise_faults()
    if records.on_stations:
        tows = _without_refilled(tows, archive, records.grid, settings, log)
    return Survey(tows, archive, casts, median_day)


def _note_idle_settings(records: Records, settings: Settings, log: Log) -> None:
    """Those that were changed, but belong to another kind of survey."""
    idle = ["spatial.covariates", "spatial.far_km", "survey.cell_km"]
    if not records.on_stations:
        idle = ["index.refill_low_volume", "index.refill_odd_depth"]
    if not records.is_one_cruise_at_stations:
        idle += ["index.predicted_grid", "index.second_pass", "index.station_dates"]
    if changed := [name for name in idle if attrgetter(name)(settings)]:
        log.notes.append(wording.IDLE_SETTINGS.format(n=len(changed), names=join(changed)))


def _without_refilled(
    tows: pd.DataFrame, archive: pd.DataFrame, grid: pd.DataFrame, settings: Settings, log: Log
) -> pd.DataFrame:
    """Without the tows that the settings have the model fill instead."""
    if settings.index.refill_low_volume:
        tows = log.drop(tows, volume.is_low(tows, settings.check), "low_volume", wording.LOW_VOLUME_FILLED)
    if settings.index.refill_odd_depth:
        odd = depth.is_odd(tows, grid, settings.check, archive) & (tows.dep > 0)
        tows = log.drop(tows, odd, "odd_depth", wording.ODD_DEPTH_FILLED)
    return tows


def doubt_tows(survey: Survey, records: Records, log: Log) -> None:
    """Hold the tows against each other, those of the other passes included."""
    used, judged = survey.tows, survey.tows
    if records.on_stations:
        temperature_c = used.temperature_c.reindex(survey.archive.index).fillna(
            survey.archive.temperature_0_10m
        )
        judged = with_dep(survey.archive.assign(temperature_c=temperature_c), records.settings.eggs)
    archive = judge_archive(judged, judged.index.to_series().isin(used.index), records, log)
    log.raise_faults()
    if records.on_stations:
        doubt_errors(used, archive.judge, records)


def _of_the_first_pass(hauls: pd.DataFrame, log: Log) -> pd.DataFrame:
    if (later := (hauls["pass"] != 1) & hauls.period.isna()).any():
        log.notes.append(wording.LATER_PASSES.format(n=later.sum(), years=years_of(hauls.year[later])))
    return log.drop(hauls, later, "other_pass", wording.OTHER_PASS)


def _with_their_dep(
    tows: pd.DataFrame, casts: pd.DataFrame | None, settings: Settings, log: Log
) -> pd.DataFrame:
    """Each tow's temperature and DEP, unless it gives its own. One that can have none leaves a fault in the log."""
    gives_dep = tows.dep.notna() if "dep" in tows else pd.Series(False, tows.index)
    counted = with_dep(with_temperatures(tows[~gives_dep], casts, settings.temperature), settings.eggs)
    for tow in counted[counted.temperature_c.isna() & counted.cast.isna()].to_dict("records"):
        message = wording.NO_TEMPERATURE.format(stratum=tow["stratum"])
        log.fault(tow, "temperature_0_10m", "no_temperature", message)
    if casts is not None:
        account_for_casts(casts, counted, log)
        log.notes += notes_on_casts(casts, counted) + _notes_on_matches(casts, log)
    if "dep" not in tows:
        return counted
    if borrowed := (counted.temperature_source == "stratum").sum():
        log.notes.append(wording.MEAN_TEMPERATURE.format(n=borrowed))
    return tows.assign(
        dep=tows.dep.fillna(counted.dep),
        density_per_m2=counted.density_per_m2,
        temperature_c=counted.temperature_c,
    )


def _notes_on_matches(casts: pd.DataFrame, log: Log) -> list[Text]:
    notes = []
    if matched := casts.located_by.isin(["station", "time"]).sum():
        notes.append(wording.CASTS_WITHOUT_POSITION.format(n=matched))
    unusable = sum(rule in ("bad_cast", "thin_profile") for _, _, rule, _ in log.set_aside)
    if lost := unusable + (casts.located_by == "unmatched").sum():
        notes.append(wording.CASTS_LOST.format(n=lost))
    return notes


def _one_pass_a_year(tows: pd.DataFrame, n_stations: int, settings: Settings, log: Log) -> pd.DataFrame:
    wanted = tows["pass"] == tows.year.map(_pass_used(tows, n_stations, settings, log))
    for year in sorted(set(tows.year) - set(tows.year[wanted])):
        log.notes.append(wording.NO_FIRST_PASS.format(year=year))
    return log.drop(tows, ~wanted, "other_pass", wording.OTHER_PASS)


def _pass_used(tows: pd.DataFrame, n_stations: int, settings: Settings, log: Log) -> pd.Series:
    used = pd.Series(1, tows.year.unique())
    if settings.index.second_pass:
        coverage = tows[tows["pass"] == 2].groupby("year").size() / n_stations
        complete = coverage.index[coverage >= settings.index.second_pass_coverage]
        for decision in settings.decisions.drop_second_passes:
            log.applies(decision, decision.year in complete)
        refused = [decision.year for decision in settings.decisions.drop_second_passes]
        used[complete.difference(refused)] = 2
    return used


def median_days(tows: pd.DataFrame, settings: Settings, log: Log) -> pd.Series:
    """The median day of the year, rounded half to even as R does."""
    given = {decision.year: decision for decision in settings.decisions.median_days}
    days = {}
    for year, group in tows.groupby("year"):
        undated = group.date.isna().sum()
        if year in given and group["pass"].iloc[0] == 1:
            log.applies(given[year])
            days[year] = given[year].day
        elif undated == len(group):
            message = wording.NO_DATES.format(year=year)
            log.faults.append(Fault(group.file.iloc[0], message, int(group.row.min()), "date"))
        else:
            days[year] = round(group.date.dt.day_of_year.median())
            if undated:
                log.notes.append(wording.UNDATED_TOWS.format(n=undated, year=year))
    return pd.Series(days, dtype=int).rename_axis("year")
