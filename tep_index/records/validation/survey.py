"""What tows, fish, casts, curves and stations must satisfy."""

import pandas as pd

from tep_index.errors import Fault
from tep_index.records.layouts.columns import STAGES
from tep_index.records.layouts.tows import KEY
from tep_index.records.log import Log
from tep_index.records.validation import wording
from tep_index.records.validation.rules import Rules

_MOST_ALIKE, _FEWEST_REPEATS = 0.4, 5  # of the fish of a sample, or of the stations of a cruise


def validate_tows(tows: pd.DataFrame, grid: pd.DataFrame, log: Log, has_periods: bool = False) -> None:
    rules = Rules(tows, log)
    rules.filled(*KEY)
    rules.within("year", 1800, 2200, "date_implausible")
    rules.positive("pass")
    off_grid = tows.station.notna() & ~tows.station.isin(grid.index)
    rules.forbid(off_grid, "station", "station_off_grid", wording.STATION_OFF_GRID)
    if not has_periods:  # whose season may run into the next year
        dates_in_their_year(tows, rules)
    rules.position()
    rules.temperature()
    validate_counts(tows, log)


def refuse_repeated_stations(tows: pd.DataFrame, log: Log) -> None:
    """A fault for each second tow of a station; or a single one, if a file repeats most of a cruise."""
    placed = tows.dropna(subset=KEY)
    is_second = placed.duplicated(["file", *KEY])
    told = pd.Series(False, placed.index)
    for (file, year, _), own in is_second.groupby([placed.file, placed.year, placed["pass"]]):
        if own.sum() >= _FEWEST_REPEATS and own.sum() > (~own).sum() / 2:
            message = wording.CRUISE_IN_FILE_TWICE.format(count=own.sum(), year=year)
            log.faults.append(Fault(file, message, int(placed.row[own.idxmax()]), rule="station_repeated"))
            told[own.index] = own
    Rules(placed[~told], log).unique(KEY, "station_repeated", wording.SECOND_TOW)


def dates_in_their_year(tows: pd.DataFrame, rules: Rules) -> None:
    in_other_year = tows.date.notna() & (tows.date.dt.year != tows.year)
    rules.forbid(in_other_year, "date", "date_implausible", wording.DATE_IN_OTHER_YEAR)


def validate_counts(tows: pd.DataFrame, log: Log) -> None:
    """A tow needs its counts with their fraction, volume and depth; or else its densities."""
    rules = Rules(tows, log)
    rules.positive("volume_m3", "volume_impossible")
    rules.positive("tow_depth_m", "depth_impossible")
    for name in ("egg_fraction", "larvae_fraction"):
        rules.forbid((tows[name] <= 0) | (tows[name] > 1), name, "fraction_implausible", wording.BAD_FRACTION)
    egg_densities = ["eggs_stage1_per_m2", "eggs_stage5_per_m2", "eggs_stage1_5_per_m2"]
    rules.not_negative(*(f"{stage}_per_m2" for stage in STAGES[1:4]))
    rules.not_negative(
        *STAGES, "eggs_stage1_5", "larvae", "duration_s", "bottom_depth_m", *egg_densities, "larvae_per_m2"
    )

    counted = file_has(tows, "volume_m3", log) & tows[egg_densities].isna().all(axis=1)
    _validate_stages(rules, counted, "eggs_stage1", "eggs_stage5", "eggs_stage1_5")
    _validate_stages(rules, ~counted, *egg_densities)
    for name in ("egg_fraction", "volume_m3", "tow_depth_m"):
        rules.forbid(counted & tows[name].isna(), name, "missing_value", wording.COUNT_MISSING)


def file_has(table: pd.DataFrame, column: str, log: Log) -> pd.Series:
    """For each row, whether its file has the column."""
    return table.file.isin([file for file, columns in log.headers.items() if column in columns])


def _validate_stages(rules: Rules, needed: pd.Series, first: str, fifth: str, total: str) -> None:
    """Where ``needed``, there are both stages or their total; and where there are all three, they add up."""
    tows = rules.table
    no_total = needed & tows[total].isna()
    only_total_given = file_has(tows, total, rules.log) & ~file_has(tows, first, rules.log)
    for stage in (first, fifth):
        rules.forbid(
            no_total & ~only_total_given & tows[stage].isna(), stage, "missing_value", wording.COUNT_MISSING
        )
    rules.forbid(no_total & only_total_given, total, "missing_value", wording.COUNT_MISSING)
    gap = (tows[first] + tows[fifth] - tows[total]).abs()
    rules.forbid(gap > 0.005 * tows[total] + 1e-9, total, "conflict", wording.NOT_THE_SUM)


def validate_fish(fish: pd.DataFrame, log: Log) -> None:
    measures = ["length_mm", "weight_g", "gonad_weight_g"]
    Rules(fish, log).not_negative(*measures)
    measured, identity = fish.dropna(subset=measures), ["date", "sample", "fish", *measures]
    if measured.file.nunique() > 1:
        _refuse_overlapping_files(measured, identity, log)
    _refuse_repeated_fish(fish.dropna(subset=["length_mm", "weight_g"]), identity, log)


def _refuse_repeated_fish(fish: pd.DataFrame, identity: list[str], log: Log) -> None:
    """Without their numbers two fish can be alike, but not most of a sample."""
    same = ["file", *identity, "sex", "age"]
    repeats = fish.duplicated(same)
    if not repeats.any():
        return
    in_sample = repeats.groupby([fish.file, fish.date, fish["sample"]], dropna=False)
    many = (in_sample.transform("mean") > _MOST_ALIKE) & (in_sample.transform("sum") >= _FEWEST_REPEATS)
    numbered = fish["sample"].notna() & fish.fish.notna()
    Rules(fish.assign(year=fish.date.dt.year)[numbered | many], log, "fish").no_copies(
        same, "fish", wording.FISH_TWICE
    )


def _refuse_overlapping_files(fish: pd.DataFrame, identity: list[str], log: Log) -> None:
    copies = fish[fish.duplicated(identity, keep=False)]
    original = copies.groupby(identity, dropna=False)[["file", "row"]].transform("first")
    in_another_file = copies[copies.file != original.file]
    for index, copy in in_another_file.groupby("file").head(1).iterrows():  # one fault a file says it all
        first = wording.FILE_AND_ROW.format(**original.loc[index])
        log.fault(dict(copy), "fish", "repeated", wording.SAME_FISH.format(first=first))


def validate_casts(casts: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The casts, with a ``fault`` where the temperature gives no incubation time. That matters only if it is used."""
    Rules(casts, log).position()
    faults = casts.fault.astype(object)
    for index, cast in casts[(casts.temperature_0_10m <= 0) | (casts.temperature_0_10m >= 40)].iterrows():
        column = log.headers.get(cast.file, {}).get("temperature_0_10m")
        message = wording.BAD_TEMPERATURE.format(value=round(cast.temperature_0_10m, 2))
        faults[index] = Fault(
            cast.file, message, cast.row if column else None, column, "temperature_implausible"
        )
    return casts.assign(fault=faults)


def validate_curves(curves: pd.DataFrame, log: Log) -> None:
    rules = Rules(curves, log)
    rules.filled("year", "asym", "xmid", "scal")
    rules.unique(["year"])
    rules.positive("asym")
    rules.within("xmid", 1, 365)
    rules.forbid(curves.scal >= 0, "scal", "bad_value", wording.SCAL_NOT_NEGATIVE)


def validate_grid(stations: pd.DataFrame, log: Log) -> None:
    rules = Rules(stations, log)
    rules.filled("station", "latitude", "longitude", *(["stratum"] if stations.stratum.notna().any() else []))
    rules.unique(["station"])
    rules.position()
    rules.positive("bottom_depth_m")
    if stations.area_m2.notna().any():
        rules.filled("area_m2")
        rules.positive("area_m2")
