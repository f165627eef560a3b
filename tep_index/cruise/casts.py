"""Casts among the tows: where one without a position was, which are second files of one cast, and their account."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spatial.geometry import distance_km
from tep_index.cruise import wording
from tep_index.cruise.temperature import hours
from tep_index.locale import Text
from tep_index.records.layouts.casts import unusable_because
from tep_index.records.layouts.tows import KEY
from tep_index.records.log import Log
from tep_index.settings.cruise import Temperature

_SAME_CAST_KM, _SAME_CAST_HOURS = 5.0, 3.0


def locate_casts(casts: pd.DataFrame, tows: pd.DataFrame, options: Temperature) -> pd.DataFrame:
    """Casts with ``located_by``. One that lacks its position or its time takes it from the tow that it points to."""
    casts = casts.assign(hours=hours(casts), located_by="position", tow=-1)
    tows = tows.sort_values(KEY)
    tow_hours = hours(tows)
    for index, cast in casts[casts[["latitude", "longitude", "hours"]].isna().any(axis=1)].iterrows():
        gap = np.abs(tow_hours - cast.hours)
        how, candidates = _tows_pointed_to(cast, tows, gap, options)
        if candidates.any():
            at = np.flatnonzero(candidates)[np.argmin(gap[candidates])]
            tow, when = tows.iloc[at], tow_hours[at] if np.isnan(cast.hours) else cast.hours
            columns = ["latitude", "longitude", "hours", "located_by", "tow"]
            casts.loc[index, columns] = [tow.latitude, tow.longitude, when, how, tow.name]
        else:
            casts.loc[index, "located_by"] = "unmatched"
    return casts.assign(is_second_file=_second_files(casts))


def _tows_pointed_to(
    cast: pd.Series, tows: pd.DataFrame, gap_hours: np.ndarray, options: Temperature
) -> tuple[str, np.ndarray]:
    """How a cast without a position or a time can be matched, and whether each tow matches it in that way."""
    at_station = (tows.station == cast.station).to_numpy()
    if np.isnan(cast.hours):  # then there must be just one tow to choose from
        if at_station.any() or pd.isna(cast.latitude):
            return "station", at_station & (at_station.sum() == 1)
        near = _km_from(cast, tows) < _SAME_CAST_KM
        return "place", near & (near.sum() == 1)
    if at_station.any():
        return "station", at_station & (gap_hours <= options.max_hours)
    both_have_times = tows.time.notna().to_numpy() & pd.notna(cast.time)
    return "time", both_have_times & (gap_hours <= options.match_minutes / 60)


def _km_from(cast: pd.Series, places: pd.DataFrame) -> np.ndarray:
    longitude, latitude = np.full(len(places), cast.longitude), np.full(len(places), cast.latitude)
    return distance_km(longitude, latitude, places.longitude, places.latitude)


def _second_files(casts: pd.DataFrame) -> pd.Series:
    """An upcast, a towed profile or a damaged file, where a better file has the same time and place."""
    rank = casts["rank"] + 4 * casts.fault.notna()
    second = pd.Series(False, casts.index)
    for index, cast in casts[rank > 0].iterrows():
        better = casts[(rank < rank[index]) & ((casts.hours - cast.hours).abs() <= _SAME_CAST_HOURS)]
        second[index] = len(better) > 0 and bool((_km_from(cast, better) <= _SAME_CAST_KM).any())
    return second


def cast_matches(tows: pd.DataFrame, casts: pd.DataFrame) -> pd.DataFrame:
    """A row per tow that takes its temperature from a cast: which cast, how it was found, and its scans."""
    tows = tows.dropna(subset="cast")
    used = casts.loc[tows.cast.astype(int)].set_axis(tows.index)
    table = tows[[*KEY, "temperature_c", "cast_km", "cast_hours"]].assign(
        cast_file=used.file,
        cast_row=used.row,
        located_by=used.located_by,
        n_bins=used.n_bins.astype("Int64"),
        n_warnings=[len(remarks or ()) for remarks in used.remarks],
    )
    return table.reset_index(drop=True)


def account_for_casts(casts: pd.DataFrame, tows: pd.DataFrame, log: Log) -> None:
    """A bad cast that a tow needs is a fault. Every cast that no tow needs is set aside, with its reason."""
    needed = casts.index.to_series().isin(tows.cast)
    for fault in casts.fault[needed].dropna():
        message = wording.CAST_NEEDED.format(why=fault.message)
        log.faults.append(replace(fault, message=message))
    unused = casts[~needed]
    for cast in unused[unused.fault.notna()].itertuples():
        log.set_aside.append((cast.file, cast.row, "bad_cast", unusable_because(cast.fault)))
    sound = unused[unused.fault.isna()]
    sound = log.drop(sound, sound.is_second_file, "second_file", wording.SECOND_FILE)
    log.drop(sound, pd.Series(True, sound.index), "unused_cast", wording.UNUSED_CAST)


def notes_on_casts(casts: pd.DataFrame, tows: pd.DataFrame) -> list[Text]:
    """For the index, which has no findings: the warnings on the casts that it uses."""
    used = casts[casts.index.isin(tows.cast)]
    warned = [(cast.file, remark) for cast in used.itertuples() for remark in cast.remarks or ()]
    notes = [wording.ABOUT_FILE.format(file=file, remark=remark) for file, remark in warned[:5]]
    if len(warned) > len(notes):
        notes.append(wording.MORE_CAST_WARNINGS.format(count=len(warned)))
    return notes
