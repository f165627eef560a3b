"""The tows that enter the index, each with its DEP, and each year's median day."""

from dataclasses import dataclass

import pandas as pd

from tep_index.cruise import effort
from tep_index.cruise.casts import account_for_casts, locate_casts, notes_on_casts
from tep_index.cruise.dates import doubt_dates
from tep_index.cruise.dep import with_dep
from tep_index.cruise.plausibility import suspicious_tows
from tep_index.cruise.temperature import (
    with_positions,
    with_temperatures,
)
from tep_index.cruise.unlike import MATTERS, judge_tows
from tep_index.errors import Fault, refusal
from tep_index.index import wording
from tep_index.locale import years_of
from tep_index.records.layouts.tows import KEY
from tep_index.records.log import Log
from tep_index.records.lost_years import note_lost_years
from tep_index.records.survey import Records, apply_decisions
from tep_index.settings import Settings


@dataclass(frozen=True)
class Survey:
    tows: pd.DataFrame
    casts: pd.DataFrame | None
    median_day: pd.Series


def _placed(records: Records, settings: Settings, log: Log) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The tows that no decision drops, and the casts, all with their positions."""
    _note_idle_decisions(records.tows, settings, log)
    archive = apply_decisions(records.tows, settings, log).astype({"year": int, "pass": int}).sort_values(KEY)
    archive = with_positions(archive, records.grid)
    casts = None
    if records.casts is not None:
        # A dropped tow still says where its cast was, so that the cast is not taken for another tow's.
        casts = locate_casts(records.casts, with_positions(records.tows, records.grid), settings.temperature)
    return archive, casts


def prepare_survey(records: Records, settings: Settings, log: Log) -> Survey:
    archive, casts = _placed(records, settings, log)
    tows = _one_pass_a_year(archive, len(records.grid), settings, log)
    tows = with_dep_of_their_own(tows, casts, settings, log)
    median_day = median_days(tows, settings, log)
    note_lost_years("tows", tows.year, log)
    log.raise_faults()

    if settings.index.refill_low_volume:
        tows = log.drop(
            tows, effort.low_volume(tows, settings.check), "low_volume", wording.LOW_VOLUME_FILLED
        )
    if settings.index.refill_odd_depth:
        odd = effort.odd_depth(tows, records.grid, settings.check, archive) & (tows.dep > 0)
        tows = log.drop(tows, odd, "odd_depth", wording.ODD_DEPTH_FILLED)
    if casts is not None and (matched := casts.located_by.isin(["station", "time"]).sum()):
        log.notes.append(wording.CASTS_WITHOUT_POSITION.format(n=matched))
    lost = sum(rule in ("bad_cast", "thin_profile") for _, _, rule, _ in log.set_aside)
    if lost := lost + (0 if casts is None else (casts.located_by == "unmatched").sum()):
        log.notes.append(wording.CASTS_LOST.format(n=lost))
    return Survey(tows, casts, median_day)


def judge_archive(records: Records, used: pd.DataFrame, log: Log) -> None:
    """Hold the tows of every pass against the rest. An error of the cruise check is a doubt too, if its tow matters."""
    settings = records.settings
    archive = apply_decisions(records.tows, settings, Log())
    temperature_c = used.temperature_c.reindex(archive.index).fillna(archive.temperature_0_10m)
    tows = with_dep(archive.assign(temperature_c=temperature_c), settings.eggs)
    judge_tows(tows.assign(is_used=tows.index.isin(used.index)), records.grid, settings, log)
    log.raise_faults()

    share = (used.dep / used.groupby(["year", "pass"]).dep.transform("sum")).set_axis(
        pd.MultiIndex.from_frame(used[KEY])
    )
    doubted: set[tuple[float | None, str | None]] = {
        (doubt.year, doubt.station) for doubt in log.doubts if doubt.table == "tows"
    }
    slight = set()
    for found in suspicious_tows(used, records):
        if found.severity != "error" or doubted & {(found.year, found.station), (found.year, None)}:
            continue
        doubted.add((found.year, found.station))
        if (
            share[found.year, found.survey_pass, found.station] > MATTERS
            or found.rule == "temperature_implausible"
        ):
            log.doubts.append(found.as_doubt())
        else:
            slight.add((found.year, found.station))
    if slight:
        log.notes.append(
            wording.SUSPECT_TOWS.format(n=len(slight), years=years_of(year for year, _ in slight if year))
        )


def prepare_hauls(records: Records, log: Log) -> pd.DataFrame:
    """Tows at their own positions, each with its DEP."""
    settings = records.settings
    tows = apply_decisions(records.tows, settings, log).astype({"year": int, "pass": int})
    if (later := (tows["pass"] != 1) & tows.period.isna()).any():
        log.notes.append(wording.LATER_PASSES.format(n=later.sum(), years=years_of(tows.year[later])))
    tows = log.drop(tows, later, "other_pass", wording.OTHER_PASS)
    tows["stratum"] = tows.period.map("{:.0f}".format) if tows.period.notna().any() else "all"
    if tows.empty:
        raise refusal("--tows", wording.NO_TOW_LEFT)
    note_lost_years("tows", tows.year, log)
    casts = None if records.casts is None else locate_casts(records.casts, tows, settings.temperature)
    counted = with_dep_of_their_own(tows[tows.dep.isna()], casts, settings, log)
    log.raise_faults()
    if borrowed := (counted.temperature_source == "stratum").sum():
        log.notes.append(wording.MEAN_TEMPERATURE.format(n=borrowed))
    tows = tows.assign(
        dep=tows.dep.fillna(counted.dep),
        density_per_m2=counted.density_per_m2,
        temperature_c=counted.temperature_c,
    )
    judge_tows(tows.assign(is_used=True), None, settings, log)
    if tows.period.notna().any():
        doubt_dates(tows, records.periods, settings, log)
    log.raise_faults()
    return tows


def prepare_passes(records: Records, log: Log) -> pd.DataFrame:
    """The tows of every pass over fixed stations, each with its DEP, and its pass as its period."""
    settings = records.settings
    tows, casts = _placed(records, settings, log)
    tows = with_dep_of_their_own(tows, casts, settings, log)
    note_lost_years("tows", tows.year, log)
    log.raise_faults()
    judge_archive(records, tows, log)
    tows = tows.assign(period=tows["pass"])
    doubt_dates(tows, records.periods, settings, log)
    return tows


def with_dep_of_their_own(
    tows: pd.DataFrame, casts: pd.DataFrame | None, settings: Settings, log: Log
) -> pd.DataFrame:
    """Each tow's temperature and DEP. One that can have none leaves a fault in the log."""
    tows = with_dep(with_temperatures(tows, casts, settings.temperature), settings.eggs)
    for tow in tows[tows.temperature_c.isna() & tows.cast.isna()].to_dict("records"):
        log.fault(
            tow, "temperature_0_10m", "no_temperature", wording.NO_TEMPERATURE.format(stratum=tow["stratum"])
        )
    if casts is not None:
        account_for_casts(casts, tows, log)
        log.notes += notes_on_casts(casts, tows)
    return tows


def _note_idle_decisions(tows: pd.DataFrame, settings: Settings, log: Log) -> None:
    """A decision that names no tow is likely a slip of the hand."""
    for named in settings.decisions.drop_tows:
        in_pass = tows[(tows.year == named.year) & (tows["pass"] == named.survey_pass)]
        if len(in_pass) and named.station not in in_pass.station.tolist():
            log.notes.append(
                wording.NO_SUCH_TOW.format(station=named.station, year=named.year, number=named.survey_pass)
            )


def _one_pass_a_year(tows: pd.DataFrame, n_stations: int, settings: Settings, log: Log) -> pd.DataFrame:
    wanted = tows["pass"] == tows.year.map(_pass_used(tows, n_stations, settings))
    for year in sorted(set(tows.year) - set(tows.year[wanted])):
        log.notes.append(wording.NO_FIRST_PASS.format(year=year))
    if not wanted.any():
        raise refusal("--tows", wording.NO_TOW_LEFT)
    return log.drop(tows, ~wanted, "other_pass", wording.OTHER_PASS)


def _pass_used(tows: pd.DataFrame, n_stations: int, settings: Settings) -> pd.Series:
    used = pd.Series(1, tows.year.unique())
    if settings.index.second_pass:
        coverage = tows[tows["pass"] == 2].groupby("year").size() / n_stations
        complete = coverage.index[coverage >= settings.index.second_pass_coverage]
        refused = [decision.year for decision in settings.decisions.drop_second_passes]
        used[complete.difference(refused)] = 2
    return used


def median_days(tows: pd.DataFrame, settings: Settings, log: Log) -> pd.Series:
    """The median day of the year, rounded half to even as R does."""
    given = {decision.year: decision.day for decision in settings.decisions.median_days}
    days = {}
    for year, group in tows.groupby("year"):
        undated = group.date.isna().sum()
        if year in given and group["pass"].iloc[0] == 1:
            days[year] = given[year]
        elif undated == len(group):
            message = wording.NO_DATES.format(year=year)
            log.faults.append(Fault(group.file.iloc[0], message, int(group.row.min()), "date"))
        else:
            days[year] = round(group.date.dt.day_of_year.median())
            if undated:
                log.notes.append(wording.UNDATED_TOWS.format(n=undated, year=year))
    return pd.Series(days, dtype=int).rename_axis("year")
