"""What is given twice: a whole cruise in two files, or a station that was towed twice in one pass."""

from itertools import combinations
from pathlib import PurePath

import pandas as pd

from tep_index.errors import Fault
from tep_index.locale import Text, join, years_of
from tep_index.records import wording
from tep_index.records.layouts.columns import COUNTS
from tep_index.records.layouts.tows import KEY, first_tows
from tep_index.records.log import Log, rows_of

_FEWEST_SHARED = 4  # tows; fewer are each named


def _short_name(file: str, other: str) -> str:
    """The end of a path, from as few folders up as tell it from the other."""
    parts, other_parts = PurePath(file).parts, PurePath(other).parts
    n_parts = next((n for n in range(1, len(parts)) if parts[-n:] != other_parts[-n:]), len(parts))
    return PurePath(*parts[-n_parts:]).as_posix()


def _is_named(file: str, names: list[str]) -> bool:
    """A workbook's name stands for all its sheets."""
    paths = [f"/{path}".replace("\\", "/").casefold() for path in (file, file.rpartition(" [")[0])]
    return any(path.endswith(f"/{name}".replace("\\", "/").casefold()) for name in names for path in paths)


def without_older_cruises(
    tows: pd.DataFrame, place: pd.Series, is_whole_cruise: bool, newer_files: list[str], log: Log
) -> pd.DataFrame:
    """Where two files hold one cruise, the tows of the newer. If the settings do not say which that is, it is a fault.

    They hold one cruise if they share most of the smaller one's tows, which ``place`` tells apart. With
    ``is_whole_cruise``, a file that has most of a cruise replaces all of it; else only the tows that both have.
    """
    is_older = pd.Series(False, tows.index)
    found: dict[tuple[str, str, bool], list[dict[str, float]]] = {}
    for (year, *_), cruise in tows.groupby(["year", "pass", "period"], dropna=False):
        for pair in combinations(cruise.file.unique(), 2):
            is_chosen = [_is_named(file, newer_files) for file in pair]
            older, newer = pair[::-1] if is_chosen == [True, False] else pair
            old, new = (place[cruise.index[cruise.file == file]].dropna() for file in (older, newer))
            is_shared, was_chosen = old.isin(new), sum(is_chosen) == 1
            is_one_cruise = (
                is_shared.sum() >= _FEWEST_SHARED and is_shared.sum() > min(len(old), len(new)) / 2
            )
            if is_one_cruise or (was_chosen and is_shared.any()):
                replaced = is_shared | (is_whole_cruise and is_shared.mean() > 0.5)
                is_older[replaced.index[replaced]] = True
                counts = {
                    "year": year,
                    "shared": is_shared.sum(),
                    "n": replaced.sum(),
                    "kept": (~replaced).sum(),
                }
                found.setdefault((older, newer, was_chosen), []).append(counts)

    for (older, newer, was_chosen), cruises in found.items():
        _tell_of_two_files(older, newer, was_chosen, pd.DataFrame(cruises), log)
    if idle := [name for name in newer_files if not any(_is_named(newer, [name]) for _, newer, _ in found)]:
        log.notes.append(wording.NOTHING_TO_REPLACE.format(names=join(idle)))
    log.forgive(tows[is_older])
    return log.drop(tows, is_older, "older_file", wording.IN_A_NEWER_FILE)


def _tell_of_two_files(older: str, newer: str, was_chosen: bool, cruises: pd.DataFrame, log: Log) -> None:
    years, total = years_of(cruises.year.dropna()), cruises.sum()
    if not was_chosen:
        message = wording.CRUISE_TWICE.format(
            years=years, other=older, count=total.shared, name=_short_name(newer, older)
        )
        log.rival_files.append([_short_name(newer, older), _short_name(older, newer)])
        log.faults.append(Fault(newer, message, rule="cruise_repeated"))
        return
    sentences: list[Text] = [wording.CRUISE_REPLACED.format(newer=newer, older=older, years=years, n=total.n)]
    if total.n > total.shared:
        sentences.append(wording.NOT_IN_THE_NEWER.format(n=total.n - total.shared))
    if total.kept:
        sentences.append(wording.KEPT_FROM_THE_OLDER.format(n=total.kept))
    log.notes.append(join(sentences, " "))


def _in_order_of_time(tows: pd.DataFrame) -> pd.DataFrame:
    """Tows with no time of their own keep the order of their rows."""
    return tows.sort_values(["date", "time"], kind="stable")


def _note_repeats(tows: pd.DataFrame, words: Text, log: Log) -> pd.Series:
    """Returns whether each tow shares its station and pass with another."""
    is_repeated = tows.duplicated(KEY, keep=False) & tows[KEY].notna().all(axis=1)
    if len(stations := tows[is_repeated].drop_duplicates(KEY)):
        log.notes.append(words.format(n=len(stations), years=years_of(stations.year)))
    return is_repeated


def with_first_tows(tows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Only the first tow of each station in each pass."""
    _note_repeats(tows, wording.FIRST_TOW_TAKEN, log)
    return first_tows(_in_order_of_time(tows), log).sort_index()


def _densities(tows: pd.DataFrame) -> pd.DataFrame:
    """Each tow's own, or else those of its counts."""
    densities = pd.DataFrame(index=tows.index)
    for count in COUNTS:
        fraction = tows.larvae_fraction if count == "larvae" else tows.egg_fraction
        counted = tows[count] / fraction / tows.volume_m3 * tows.tow_depth_m
        densities[f"{count}_per_m2"] = tows[f"{count}_per_m2"].fillna(counted)
    both_stages = densities.eggs_stage1_per_m2 + densities.eggs_stage5_per_m2
    return densities.assign(eggs_stage1_5_per_m2=both_stages.fillna(densities.eggs_stage1_5_per_m2))


def with_mean_tows(tows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Of valid tows, the first of each station in each pass, with the mean densities and temperature of all of them."""
    is_repeated = _note_repeats(tows[tows.dropped_by.isna()], wording.MEAN_TOW_TAKEN, log)
    tows, repeated = tows.astype({"places": object}), tows.loc[is_repeated.index[is_repeated]]
    for _, same in _in_order_of_time(repeated).groupby(KEY):
        first = same.index[0]
        densities = _densities(same).mean(skipna=False)
        tows.loc[first, densities.index] = densities
        tows.loc[first, "temperature_0_10m"] = same.temperature_0_10m.mean()
        own_places = same.places[first] if isinstance(same.places[first], dict) else {}
        others = {f"repeat {number}": row for number, row in enumerate(rows_of(same[1:]))}
        tows.at[first, "places"] = own_places | others
        tows = tows.drop(same.index[1:])
    return tows
