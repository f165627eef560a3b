"""What only the user can say of a file, each with the line of settings that would answer it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from tep_index.locale import Text, join
from tep_index.locale.numbers import significant
from tep_index.records.formats.sheet import Sheet
from tep_index.records.layouts.long import names_of_rows
from tep_index.records.layouts.tows import KEY
from tep_index.records.proposal import wording
from tep_index.records.proposal.names import like_catches, numbers_of
from tep_index.settings import Settings, preset_values

_MOST_LISTED = 20


class Question(NamedTuple):
    """``answers`` are settings, each a name and a value, that the user may write in ``section``."""

    section: str
    words: Text
    answers: tuple[tuple[str, object], ...] = ()


def with_its_range(sheet: Sheet, position: int) -> Text:
    numbers = numbers_of(sheet, position)
    if numbers.empty:
        return wording.QUOTED.format(header=sheet.header[position])
    lowest, highest = significant(numbers.min(), 4), significant(numbers.max(), 4)
    return wording.WITH_RANGE.format(header=sheet.header[position], lowest=lowest, highest=highest)


def _examples(names: list[str], is_a_density: bool) -> tuple[tuple[str, object], ...]:
    """The two young stages, if some names seem to be theirs; else their total."""

    def ending_in(stage: str) -> list[str]:
        return [name for name in names if re.search(rf"(?i)(?<!\d)(?<!\d_)({stage})\)?$", name)]

    first, fifth, both = ending_in("1|[ _]i"), ending_in("5|[ _]v"), ending_in("1[_+]?5")
    examples = [("eggs_stage1_5", (both or first or names or [""])[0])]
    if first and fifth and not both:
        examples = [("eggs_stage1", first[0]), ("eggs_stage5", fifth[0])]
    return tuple((f"{column}_per_m2" if is_a_density else column, name) for column, name in examples)


def about_the_eggs(sheet: Sheet, found: dict[str, int], names_at: list[int]) -> Iterator[Question]:
    """Which columns are the young eggs; or, in a long table, which of the names that are ``names_at`` some columns."""
    young = {name.removesuffix("_per_m2") for name in found}
    if young & {"eggs_stage1_5", "dep"} or young >= {"eggs_stage1", "eggs_stage5"}:
        return
    if names_at:
        names = sorted(
            names_of_rows(sheet, names_at).value_counts().index.drop("NA", errors="ignore")[:_MOST_LISTED]
        )
        words = wording.WHICH_NAMES.format(choices=join(wording.QUOTED.format(header=name) for name in names))
    else:
        candidates = like_catches(sheet, set(found.values()))[:_MOST_LISTED]
        names = [sheet.header[at] for at in candidates]
        words = wording.WHICH_EGGS.format(choices=join(with_its_range(sheet, at) for at in candidates))
    examples = _examples(names, is_a_density="volume_m3" not in found)
    yield Question("read.columns.tows", join([words, wording.OR_DENSITIES], " "), examples)


def about_the_counts(found: dict[str, int], sheet: Sheet, settings: Settings) -> Iterator[Question]:
    if "egg_fraction" in found:
        yield Question(
            "read.columns.tows", wording.IS_IT_DIVIDED.format(header=sheet.header[found["egg_fraction"]])
        )
    elif "volume_m3" in found and not settings.read.counts_are_raised:
        yield Question("read", wording.ARE_THEY_RAISED, (("counts_are_raised", True),))


def about_the_places(
    tows: pd.DataFrame, header: list[str], gulf_stations: pd.Index, settings: Settings
) -> Iterator[Question]:
    """``tows`` has the columns that were found or proposed, and a row for each tow."""
    stations = pd.Series(tows.station.dropna().unique() if "station" in tows else [], dtype=object)
    is_in_the_gulf, has_a_grid = (
        stations.isin(gulf_stations),
        settings.inputs.stations or settings.inputs.cells,
    )
    if is_in_the_gulf.mean() > 0.5 and not has_a_grid:
        if settings.extends != "gulf-public" and set(
            preset_values("gulf-public")["read"]["columns"]["tows"].values()
        ) <= set(header):
            yield Question("", wording.IS_IT_PUBLIC, (("extends", "gulf-public"),))
        elif not settings.extends_the_gulf:
            yield Question("", wording.IS_IT_THE_GULF, (("extends", "gulf"),))
        if not is_in_the_gulf.all() and settings.read.off_grid == "refuse":
            words = wording.OFF_GRID.format(stations=join(stations[~is_in_the_gulf][:_MOST_LISTED]))
            yield Question("read", words, (("off_grid", "set_aside"),))
    else:
        if not has_a_grid:
            yield Question(
                "inputs", wording.WHICH_AREA, (("stations", "stations.csv"), ("cells", "cells.csv"))
            )
        if not settings.extends:
            yield Question(
                "eggs", wording.WHICH_SPECIES, (("incubation", "own"), ("own", settings.eggs.lockwood))
            )

    if len(stations) and not settings.inputs.cells and settings.read.repeats == "refuse":
        if "year" not in tows and "date" in tows:
            tows = tows.assign(year=tows.date.dt.year)
        if n_repeats := tows.reindex(columns=KEY).dropna(subset="station").duplicated().sum():
            yield Question("read", wording.TOWED_TWICE.format(n=n_repeats), (("repeats", "first"),))


def about_other_inputs(tows: pd.DataFrame, settings: Settings) -> Iterator[Question]:
    inputs = settings.inputs
    has_temperatures = "temperature_0_10m" in tows and not tows.temperature_0_10m.isna().mean() > 0.5
    if not (has_temperatures or inputs.ctd or "dep" in tows):
        yield Question("inputs", wording.NO_TEMPERATURES, (("ctd", ["casts.csv"]),))
    if not (inputs.fish or inputs.curves or inputs.periods):
        yield Question("inputs", wording.NO_SEASON, (("fish", ["fish.csv"]), ("periods", "periods.csv")))
