"""Surveys of every kind, and ways of losing a part of them. The test and the benchmark share these."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tep_index import InputError, Settings, compute_index, load_settings, simulate_periods, simulate_survey

QUICK = {"uncertainty": {"draws": 400}}
CURVE = pd.DataFrame({"year": [2020], "asym": 15, "xmid": 168, "scal": -9})


@dataclass
class Survey:
    """Only the years ``thinned`` lose anything, so that the others stay their neighbours."""

    inputs: dict
    thinned: list[int]

    def tep(self, **changed) -> pd.DataFrame:
        return compute_index(**self.inputs | changed).tep.set_index("year").reindex(self.thinned)


def at_stations(seed):
    survey = simulate_survey(seed, n_years=9)
    return Survey(
        {"tows": survey.tows, "fish": survey.fish, "settings": Settings().changed(QUICK)}, [2015, 2018, 2021]
    )


def in_periods(seed):
    season, settings = simulate_periods(seed), load_settings("ices").changed(QUICK)
    inputs = {
        "tows": season.tows,
        "cells": season.rectangles,
        "periods": season.periods,
        "settings": settings,
    }
    return Survey(inputs, [2022])


def in_passes(seed):
    """Five passes over one simulated year's stations, in a season that rises and falls."""
    rng, tows = np.random.default_rng(seed), simulate_survey(seed, n_years=1).tows
    days = pd.Timestamp(2022, 5, 1) + pd.to_timedelta([0, 8, 24, 40, 56, 72, 0, 96], "D")
    periods = pd.DataFrame(
        {"period": range(6), "start": days[:6], "end": [days[7], *(days[1:6] + pd.Timedelta(days=12))]}
    )
    passes, counts = [], ["eggs_stage1", "eggs_stage5"]
    for number, height in enumerate([0.15, 0.6, 1, 0.6, 0.15], 1):
        own = tows.assign(**{"pass": number}, date=tows.date - tows.date.min() + days[number])
        own[counts] = rng.poisson(tows[counts].mul(height * rng.gamma(4, 1 / 4, len(tows)), axis=0))
        passes.append(own.drop(columns=["eggs_stage2", "eggs_stage3", "eggs_stage4"]))
    inputs = {
        "tows": pd.concat(passes, ignore_index=True),
        "periods": periods,
        "settings": Settings().changed(QUICK),
    }
    return Survey(inputs, [2022])


def over_cells(seed):
    season = simulate_periods(seed)
    tows = season.tows.query("period == 3").sample(120, random_state=seed).sort_values("latitude")
    tows = tows.drop(columns="period").assign(
        year=2020, date=pd.Timestamp(2020, 6, 10) + pd.to_timedelta(np.arange(120) // 10, "D")
    )
    middles = season.rectangles.assign(latitude=lambda r: r.south + 0.25, longitude=lambda r: r.west + 0.25)
    cells, settings = middles[["latitude", "longitude", "area_m2"]], load_settings("ices").changed(QUICK)
    return Survey({"tows": tows, "cells": cells, "curves": CURVE, "settings": settings}, [2020])


def real_gulf(reference):
    tows = pd.read_csv(reference / "gulf/tows.csv", dtype={"station": str}, parse_dates=["date"])
    fish = pd.read_csv(reference / "gulf/fish.csv.gz", parse_dates=["date"], low_memory=False)
    inputs = {"tows": tows, "fish": fish, "settings": load_settings("gulf").changed(QUICK)}
    return Survey(inputs, [1987, 1990, 1994, 2002, 2007, 2010, 2013, 2016, 2021])


def real_periods(reference, name="atlantic-2019"):
    tows, cells, periods = (
        pd.read_csv(reference / name / f"{table}.csv") for table in ("tows", "rectangles", "periods")
    )
    return Survey(
        {"tows": tows, "cells": cells, "periods": periods, "settings": Settings().changed(QUICK)}, [2019]
    )


def real_cells(reference):
    tows, cells = (pd.read_csv(reference / "atlantic-1992" / f"{table}.csv") for table in ("tows", "cells"))
    inputs = {"tows": tows.assign(date="1992-06-15"), "cells": cells, "curves": CURVE.assign(year=1992)}
    return Survey(inputs | {"settings": Settings().changed(QUICK)}, [1992])


def _cruise(tows: pd.DataFrame) -> pd.Series:
    return tows.get("period", tows.get("pass", tows.year))


def block_of_space(tows, rng):
    """The same block in every cruise: around a tow, or all of one side."""
    if rng.random() < 0.5:
        middle = tows.iloc[rng.integers(len(tows))]
        along = np.hypot(tows.latitude - middle.latitude, 0.65 * (tows.longitude - middle.longitude))
    else:
        angle = rng.uniform(0, 2 * np.pi)
        along = np.sin(angle) * tows.latitude + 0.65 * np.cos(angle) * tows.longitude
    return along.fillna(np.inf).rank(pct=True) <= rng.uniform(0.15, 0.7)


def block_of_days(tows, rng):
    """The first or the last days of some cruises. Undated tows are in the order in which they were made."""
    order = tows.date if "date" in tows else pd.Series(range(len(tows)), tows.index)
    progress = order.groupby(_cruise(tows)).rank(pct=True, method="first", ascending=bool(rng.random() < 0.5))
    cruises = _cruise(tows).unique()
    struck = rng.choice(cruises, rng.integers(1, len(cruises) + 1), replace=False)
    return _cruise(tows).isin(struck) & (progress <= rng.uniform(0.2, 0.9))


def block_of_periods(tows, rng):
    cruises = np.sort(_cruise(tows).unique())
    count = rng.integers(1, 4)
    first = rng.integers(len(cruises) - count + 1)
    return _cruise(tows).isin(cruises[first : first + count])


def every_second_row(tows, rng):
    return (np.floor(tows.latitude * 2) + rng.integers(2)) % 2 == 0


def random_half(tows, rng):
    return pd.Series(rng.random(len(tows)) < 0.5, tows.index)


def random_fifth(tows, rng):
    return pd.Series(rng.random(len(tows)) < 0.2, tows.index)


def days_of_fish(fish, rng):
    first = rng.integers(110, 200)
    return fish.date.dt.day_of_year.between(first, first + rng.integers(15, 120))


def ways_of_losing(survey: Survey) -> list[Callable]:
    ways = [block_of_space, block_of_days]
    return (
        ways + [block_of_periods] * ("periods" in survey.inputs) + [days_of_fish] * ("fish" in survey.inputs)
    )


def thinned_cases(survey: Survey, ways: list[Callable], seed: int) -> Iterator[dict]:
    """For each way and thinned year: whether the loss was ``noticed``, or the whole survey's TEP is still held."""
    try:
        whole, rng = survey.tep(), np.random.default_rng(seed)
    except InputError:  # a short simulated archive can give a curve that is a mere step
        return
    for lose in ways:
        name = "fish" if lose is days_of_fish else "tows"
        table = survey.inputs[name]
        years = table.date.dt.year if name == "fish" else table.year
        lost = pd.concat([lose(table[years == year], rng) for year in survey.thinned])
        try:
            thin = survey.tep(**{name: table.drop(lost.index[lost])})
        except InputError:
            thin = whole.assign(status="refused")
        for year in survey.thinned:
            yield {
                "way": lose.__name__,
                "was_ok": whole.status[year] == "ok",
                "noticed": thin.status[year] != "ok",
                "held": thin.tep_lower[year] <= whole.tep[year] <= thin.tep_upper[year],
                "ratio": thin.tep[year] / whole.tep[year],
                "flags": thin["flags"][year],
            }
