"""The tows that enter the index, each with its DEP, and each year's median day."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from tep_index.cruise.casts import account_for_casts, locate_casts, notes_on_casts
from tep_index.cruise.checks.tows import doubt_errors, judge_archive
from tep_index.cruise.dep import equation_words, with_dep
from tep_index.cruise.protocols import protocol_of
from tep_index.cruise.temperature import with_temperatures
from tep_index.errors import Fault, refusal
from tep_index.index import wording
from tep_index.locale import Text, join, years_of
from tep_index.locale.numbers import significant
from tep_index.records.dropped import set_aside_dropped
from tep_index.records.log import Log
from tep_index.records.lost_years import note_lost_years
from tep_index.records.survey import Records
from tep_index.settings import Settings

if TYPE_CHECKING:
    from tep_index.index.production.way import ProductionWay


@dataclass(frozen=True)
class Survey:
    """What every way of estimating starts from."""

    records: Records
    log: Log  # to which this calculation adds its notes and the rows that it sets aside
    tows: pd.DataFrame  # those of the index, each with its DEP
    archive: pd.DataFrame  # all those that no decision drops, the other passes included
    casts: pd.DataFrame | None
    years: pd.Index
    median_day: pd.Series  # of each year; empty unless the season needs it

    @property
    def settings(self) -> Settings:
        return self.records.settings


def prepare_survey(records: Records, way: type["ProductionWay"], needs_days: bool) -> Survey:
    """The tows that a ``way`` uses, with their temperatures and DEP; and the median days, if the season needs them."""
    settings, log = records.settings, records.log.branch()
    every_tow = protocol_of(records).placed(records.tows)
    casts = None
    if records.casts is not None:
        # A dropped tow still says where its cast was, so that the cast is not taken for another tow's.
        casts = locate_casts(records.casts, every_tow, settings.temperature)
    archive = set_aside_dropped(every_tow, log).astype({"year": int, "pass": int})

    tows = way.tows_used(archive, records, log)
    if tows.empty:
        raise refusal("--tows", wording.NO_TOW_LEFT)
    tows = _with_their_dep(tows, casts, settings, log)
    median_day = median_days(tows if needs_days else tows[:0], settings, log)
    for excluded in settings.decisions.exclude_years:
        log.applies(excluded, tows.year == excluded.year)
    note_lost_years("tows", tows.year, log)
    log.raise_faults()
    return Survey(
        records=records,
        log=log,
        tows=way.without_refilled(tows, archive, records, log),
        archive=archive,
        casts=casts,
        years=pd.Index(sorted(set(tows.year)), name="year"),
        median_day=median_day,
    )


def doubt_tows(survey: Survey) -> None:
    """Hold the tows against each other, and leave the doubts about them in the survey's log."""
    records = survey.records
    compared = protocol_of(records).to_compare(survey.tows, survey.archive)
    is_used = compared.index.to_series().isin(survey.tows.index)
    archive = judge_archive(compared, is_used, records, survey.log)
    survey.log.raise_faults()
    doubt_errors(survey.tows, archive.judge, records)


def _with_their_dep(
    tows: pd.DataFrame, casts: pd.DataFrame | None, settings: Settings, log: Log
) -> pd.DataFrame:
    """Each tow's temperature and DEP, unless it gives its own. One that can have none leaves a fault in the log."""
    gives_dep = tows.dep.notna() if "dep" in tows else pd.Series(False, tows.index)
    counted = with_dep(with_temperatures(tows[~gives_dep], casts, settings.temperature), settings.eggs)
    for tow in counted[counted.temperature_c.isna() & counted.cast.isna()].to_dict("records"):
        message = wording.NO_TEMPERATURE.format(stratum=tow["stratum"], year=tow["year"])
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


def at_a_glance(survey: Survey, year: int) -> Text:
    """What a biologist can judge with no archive: the year's densities, and what its incubation equation is for."""
    tows = survey.tows[survey.tows.year == year]
    is_counted = tows.density_per_m2.notna().any()
    values, unit = (tows.density_per_m2, wording.PER_M2) if is_counted else (tows.dep, wording.PER_M2_A_DAY)
    with_eggs = values[values > 0]
    sentences = [wording.ALL_EMPTY.format(year=year, n=len(tows))]
    if len(with_eggs):
        typical, richest = significant(with_eggs.median(), 2), significant(with_eggs.max(), 2)
        fields = {"year": year, "count": len(with_eggs), "total": len(tows), "unit": unit}
        sentences = [wording.DENSITIES.format(typical=typical, richest=richest, **fields)]
    if is_counted:
        coldest, warmest = tows.temperature_c.min(), tows.temperature_c.max()
        words = wording.ONE_TEMPERATURE if round(coldest) == round(warmest) else wording.TEMPERATURES
        sentences.append(
            words.format(coldest=coldest, warmest=warmest, equation=equation_words(survey.settings.eggs))
        )
    return join(sentences, " ")


def median_days(tows: pd.DataFrame, settings: Settings, log: Log) -> pd.Series:
    """The median day of the year of each year's tows, rounded half to even as R does.

    A decision can give the day instead. A year with neither leaves a fault in the log.
    """
    given = {decision.year: decision for decision in settings.decisions.median_days}
    days, n_undated = {}, {}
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
            n_undated[year] = undated
    if years := [year for year in n_undated if n_undated[year]]:
        log.notes.append(wording.UNDATED_TOWS.format(n=sum(n_undated.values()), year=years_of(years)))
    return pd.Series(days, dtype=int).rename_axis("year")
