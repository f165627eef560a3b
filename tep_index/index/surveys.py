"""The table of each survey and its season, second passes included (2024/037, Table 1)."""

import numpy as np
import pandas as pd

from gsi_model import daily_proportion
from tep_index.index.season.curves import LEAST_SHARE
from tep_index.index.station_index import StationIndex

_SHARE = ["spawned_proportion", "spawned_proportion_lower", "spawned_proportion_upper"]


def surveys_table(station_index: StationIndex, tep: pd.DataFrame, departure_sd: float) -> pd.DataFrame:
    """The pass of the index has the day and the share of ``tep``. Those of another pass are found in the same way."""
    tows, curves = station_index.survey.archive, station_index.spawning.curves
    days = tows.date.dt.day_of_year.groupby([tows.year, tows["pass"]])
    table = days.agg(first_day="min", median_day="median", last_day="max", n_stations="size").round()
    table[_SHARE] = np.nan
    of_the_index = tep.assign(
        **{"pass": tep.year.map(station_index.survey.tows.groupby("year")["pass"].first())}
    )
    of_the_index = of_the_index.set_index(["year", "pass"])[["median_day", *_SHARE]]
    table.update(of_the_index)
    for (year, number), day in table.median_day.drop(of_the_index.index, errors="ignore").dropna().items():
        if year in curves.index and daily_proportion(day, curves.xmid[year], curves.scal[year]) > LEAST_SHARE:
            share = station_index.spawning.share(year, day, departure_sd).columns("spawned_proportion")
            table.loc[(year, number), _SHARE] = [share[name] for name in _SHARE]
    table = table.reset_index().join(curves[["asym", "xmid", "scal", "duration_days"]], on="year")
    return table.astype(dict.fromkeys(["first_day", "median_day", "last_day", "duration_days"], "Int64"))
