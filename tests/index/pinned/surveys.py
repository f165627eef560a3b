"""A simulated survey of each kind, whose tables are pinned in the folder of its name.

When a change is meant to move their numbers, write them again with `make pins`, and read the difference.
The inputs are files that the releases stored, so that a change to a simulator moves nothing here.
"""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from tep_index import Settings, compute_index, load_settings
from tep_index.report.formats import csv_bytes

HERE = Path(__file__).parent
RELEASES = HERE.parents[1] / "promises"
FEW_DRAWS = {"uncertainty": {"draws": 200}, "simulated": True}
SPAWNERS = {"spawners": {"eggs_per_g": 1100, "eggs_per_g_cv": 0.1}}
CURVES = pd.DataFrame({"year": [2021, 2022], "asym": 15, "xmid": [150, 120], "scal": [-12, -25]})


def stored(release, name, **options):
    return pd.read_csv(RELEASES / f"release-{release}" / name, **options)


def station_tows():
    """With older eggs, a second pass in 2020, a corner missed in 2021, and a wrong volume in 2022."""
    tows = stored("0.1.0", "tows.csv", dtype={"station": str}, parse_dates=["date"])
    wobble = 1 + 0.5 * np.sin(np.arange(len(tows)))
    for stage, share in ((2, 0.6), (3, 0.4), (4, 0.2)):
        tows[f"eggs_stage{stage}"] = np.round(tows.eggs_stage1 * share * wobble)
    again = tows[tows.year == 2020]
    again = again.assign(
        **{"pass": 2},
        date=again.date + pd.Timedelta(days=9),
        eggs_stage1=np.round(again.eggs_stage1 * (2 - wobble[again.index])),
    )
    tows.loc[tows[tows.year == 2022].eggs_stage1.idxmax(), "volume_m3"] = 40
    is_missed = (tows.year == 2021) & (tows.longitude < -64)
    return pd.concat([tows[~is_missed], again], ignore_index=True)


def fish():
    return stored("0.1.0", "fish.csv.gz", parse_dates=["date"])


def stations():
    """The published method, with an excluded year, and no fish yet in the last."""
    decisions = {"decisions": {"exclude_years": [{"year": 2019, "reason": "A storm."}]}}
    return {
        "tows": station_tows(),
        "fish": fish().query("date < '2022'"),
        "ctd": stored("0.1.0", "casts.csv"),
        "settings": Settings().changed(FEW_DRAWS | decisions),
    }


def stations_every_option():
    options = {"stages": "all", "station_dates": True, "predicted_grid": True, "second_pass": True}
    options |= {"refill_low_volume": True, "refill_odd_depth": True}
    changes = {"index": options, "spatial": {"model": "calibrated"}}
    return {
        "tows": station_tows().dropna(subset="temperature_0_10m"),
        "fish": fish(),
        "settings": Settings().changed(FEW_DRAWS | SPAWNERS | changes),
    }


def stations_in_periods():
    """The tows of four years stand for four passes of one season."""
    tows = station_tows().dropna(subset="temperature_0_10m").query("year > 2018 and `pass` == 1")
    starts = pd.to_datetime(["2022-05-01", "2022-05-10", "2022-05-30", "2022-06-20", "2022-07-10"])
    ends = [pd.Timestamp("2022-08-10"), *(starts[1:] + pd.Timedelta(days=15))]
    number = tows.year.map({2019: 1, 2020: 2, 2021: 3, 2022: 4})
    date = starts[number] + (tows.date - tows.groupby("year").date.transform("min"))
    return {
        "tows": tows.assign(**{"pass": number}, year=2022, date=date),
        "periods": pd.DataFrame({"period": range(5), "start": starts, "end": ends}),
        "settings": Settings().changed(FEW_DRAWS),
    }


def cells():
    """No season, and so no TEP."""
    return {
        "tows": stored("0.2.0", "hauls.csv"),
        "cells": stored("0.2.0", "cells.csv"),
        "settings": Settings().changed(FEW_DRAWS),
    }


def cells_with_curves():
    """The cruise of 2021 saw only the south."""
    hauls = stored("0.2.0", "hauls.csv")
    south = hauls[hauls.latitude < hauls.latitude.quantile(0.6)]
    earlier = south.assign(year=2021, date="2021-06-01", dep=np.roll(south.dep, 1))
    return cells() | {"tows": pd.concat([earlier, hauls.assign(date="2022-06-15")]), "curves": CURVES}


def rectangles_in_periods():
    """Period 2 is lost, and the north of period 5."""
    tows = stored("0.3.0", "period_tows.csv.gz")
    is_lost = (tows.period == 2) | ((tows.period == 5) & (tows.latitude > 53))
    return {
        "tows": tows[~is_lost],
        "cells": stored("0.3.0", "rectangles.csv"),
        "periods": stored("0.3.0", "periods.csv"),
        "settings": load_settings("ices").changed(FEW_DRAWS | SPAWNERS),
    }


def surface_with_curves_in_periods():
    """Two cruises of one year under one curve, each summed by the surface over its rectangles."""
    return {
        "tows": stored("0.3.0", "period_tows.csv.gz").query("period in (2, 5)"),
        "cells": stored("0.3.0", "rectangles.csv"),
        "curves": CURVES,
        "settings": load_settings("ices").changed(FEW_DRAWS | {"spatial": {"model": "calibrated"}}),
    }


SURVEYS = {
    survey.__name__: survey
    for survey in (
        stations,
        stations_every_option,
        stations_in_periods,
        cells,
        cells_with_curves,
        rectangles_in_periods,
        surface_with_curves_in_periods,
    )
}


def files_of(result):
    """Every table of a result, and its notes."""
    tables = result.tables | {"set_aside": result.set_aside.groupby("rule").size().reset_index(name="rows")}
    tables["notes"] = pd.DataFrame({"note": sorted(result.notes)})
    return {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}


if __name__ == "__main__":
    for name, inputs in SURVEYS.items():
        shutil.rmtree(HERE / name, ignore_errors=True)
        (HERE / name).mkdir()
        for file, content in files_of(compute_index(**inputs())).items():
            (HERE / name / file).write_bytes(content)
