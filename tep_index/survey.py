"""The tows that enter the index, each with its DEP, and each year's median day."""

from dataclasses import dataclass

import pandas as pd

from tep_index import effort
from tep_index.dep import with_dep
from tep_index.errors import Fault, refusal
from tep_index.read.log import Log
from tep_index.read.tows import KEY
from tep_index.records import Records, apply_decisions
from tep_index.settings import Settings
from tep_index.temperature import UNUSED_CAST, locate_casts, with_positions, with_temperatures
from tep_index.text import Text

_OTHER_PASS = Text(
    "The index uses one pass a year, and this tow is of another.",
    "L'indice utilise un passage par année, et ce trait est d'un autre.",
)
_VOLUME = Text("Low volume; filled from the model.", "Volume faible; remplacé par le modèle.")
_DEPTH = Text("Unusual depth; filled from the model.", "Profondeur inhabituelle; remplacé par le modèle.")
_NO_TEMPERATURE = (
    "there is no temperature, no cast in reach, "
    "and no tow with either in stratum {stratum} in this year and pass. "
    "Fill it in, or give the casts with --ctd."
)
_NO_FIRST_PASS = Text(
    "{year} has tows but none of pass 1, so it has no index.",
    "{year} a des traits, mais aucun du passage 1, et n'a donc pas d'indice.",
)
_UNDATED = Text(
    "{n} tows of {year} have no date; its median day comes from the others.",
    "{n} traits de {year} n'ont pas de date; le jour médian vient des autres.",
)
_NO_SUCH_TOW = Text(
    "decisions.drop_tows names station {station} in {year}, pass {number}, which has no tow.",
    "decisions.drop_tows nomme la station {station} en {year}, passage {number}, qui n'a pas de trait.",
)
_LOCATED = Text(
    "{n} casts have no position and were matched by station name or time; see casts.csv.",
    "{n} profils sans position ont été appariés par nom de station ou par heure; voir casts.csv.",
)


@dataclass(frozen=True)
class Survey:
    tows: pd.DataFrame
    casts: pd.DataFrame | None
    median_day: pd.Series


def prepare_survey(records: Records, settings: Settings, log: Log) -> Survey:
    every = records.tows
    for tow in settings.decisions.drop_tows:
        in_pass = every[(every.year == tow.year) & (every["pass"] == tow.survey_pass)]
        if len(in_pass) and tow.station not in in_pass.station.tolist():
            log.notes.append(_NO_SUCH_TOW.format(station=tow.station, year=tow.year, number=tow.survey_pass))
    tows = apply_decisions(every, settings, log).astype({"year": int, "pass": int}).sort_values(KEY)
    tows = with_positions(tows, records.grid)
    # A dropped tow still says where its cast was, so that the cast is not taken for another tow's.
    located = with_positions(every, records.grid)
    casts = None if records.casts is None else locate_casts(records.casts, located, settings.temperature)
    archive, wanted = tows, tows["pass"] == tows.year.map(_pass_used(tows, len(records.grid), settings))
    log.notes += [
        _NO_FIRST_PASS.format(year=year) for year in sorted(set(tows.year) - set(tows.year[wanted]))
    ]
    tows = log.drop(tows, ~wanted, "other_pass", _OTHER_PASS)
    if tows.empty:
        raise refusal("tows", "no tow of pass 1 is left to use. Check the pass column and the decisions.")

    tows = with_dep(with_temperatures(tows, casts, settings.temperature), settings.eggs)
    for record in tows[tows.temperature_c.isna()].to_dict("records"):
        log.fault(record, "temperature_0_10m", "no_temperature", _NO_TEMPERATURE.format(**record))
    median_day = _median_days(tows, settings, log)
    log.raise_faults()
    if settings.index.refill_low_volume:
        tows = log.drop(tows, effort.low_volume(tows, settings.check), "low_volume", _VOLUME)
    if settings.index.refill_odd_depth:
        odd = effort.odd_depth(tows, records.grid, settings.check, archive) & (tows.dep > 0)
        tows = log.drop(tows, odd, "odd_depth", _DEPTH)
    if casts is not None:
        log.drop(casts, ~casts.index.to_series().isin(tows.cast), "unused_cast", UNUSED_CAST)
        if matched := casts.located_by.isin(["station", "time"]).sum():
            log.notes.append(_LOCATED.format(n=matched))
    return Survey(tows, casts, median_day)


def cast_matches(tows: pd.DataFrame, casts: pd.DataFrame) -> pd.DataFrame:
    """A row per tow that takes its temperature from a cast, saying which cast and how it was found."""
    tows = tows.dropna(subset="cast")
    used = casts.loc[tows.cast.astype(int), ["file", "row", "located_by"]].set_axis(tows.index)
    table = tows[[*KEY, "temperature_c", "cast_km", "cast_hours"]]
    return table.join(used.rename(columns={"file": "cast_file", "row": "cast_row"})).reset_index(drop=True)


def _pass_used(tows: pd.DataFrame, n_stations: int, settings: Settings) -> pd.Series:
    used = pd.Series(1, tows.year.unique())
    if settings.index.second_pass:
        coverage = tows[tows["pass"] == 2].groupby("year").size() / n_stations
        complete = coverage.index[coverage >= settings.index.second_pass_coverage]
        used[complete.difference([decision.year for decision in settings.decisions.drop_second_passes])] = 2
    return used


def _median_days(tows: pd.DataFrame, settings: Settings, log: Log) -> pd.Series:
    """The median day of the year, rounded half to even as R does."""
    given = {decision.year: decision.day for decision in settings.decisions.median_days}
    days = {}
    for year, group in tows.groupby("year"):
        undated = group.date.isna().sum()
        if year in given and group["pass"].iloc[0] == 1:
            days[year] = given[year]
        elif undated == len(group):
            message = f"no tow of {year} has a date. Add the dates, or give the day in decisions.median_days."
            log.faults.append(Fault(group.file.iloc[0], message, int(group.row.min()), "date"))
        else:
            days[year] = round(group.date.dt.day_of_year.median())
            if undated:
                log.notes.append(_UNDATED.format(n=undated, year=year))
    return pd.Series(days, dtype=int).rename_axis("year")
