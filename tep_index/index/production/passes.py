"""Daily production of every pass over fixed stations, where the passes are the periods of a season."""

import numpy as np
import pandas as pd

from tep_index.index.estimate import by_station, station_km
from tep_index.index.production.cruises import Cruise, MappedCruise
from tep_index.index.production.filling import spatial_model
from tep_index.index.production.stations import Stations, station_production
from tep_index.records.survey import Records


def by_passes(tows: pd.DataFrame, records: Records) -> tuple[list[MappedCruise], pd.DataFrame]:
    """Each pass, and the checks of the spatial model. To that model a pass is what a year usually is."""
    settings, grid = records.settings, records.grid
    stations = Stations.of(records, settings, station_km(records, settings))
    number = tows.groupby(["year", "period"]).ngroup()
    observed = by_station(tows.assign(year=number), tows.dep, pd.RangeIndex(number.max() + 1), grid.index)
    fit = spatial_model(settings.spatial).fit(observed, stations.xy_km)
    filled, mapped = observed.fillna(fit.predict()), []
    for row, towed in tows.groupby(number):
        production, seen = (
            station_production(fit, filled.loc[row], stations, settings),
            observed.loc[row].notna(),
        )
        if seen.mean() < settings.indicators.min_station_share:
            production = production.flagged("coverage_few_stations")
        cells = grid[["latitude", "longitude"]].assign(
            dep=filled.loc[row],
            area_m2=stations.area_m2 * stations.weights,
            source=np.where(seen, "sampled", "filled"),
        )
        eggs = cells.dep * cells.area_m2
        details = {
            "n_sampled_cells": seen.sum(),
            "n_filled_cells": (~seen).sum(),
            "filled_share": eggs[~seen].sum() / (eggs.sum() or np.nan),
        }
        cruise = Cruise(int(towed.year.iloc[0]), int(towed.period.iloc[0]), towed, grid)
        mapped.append(
            MappedCruise(cruise, production, cells.assign(station=grid.index).reset_index(drop=True), details)
        )
    return mapped, fit.sanity()
