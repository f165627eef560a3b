"""The DEP of every station: the tows, and the spatial model's values at the stations that were missed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from spatial.geometry import local_crs
from tep_index import streams
from tep_index.index.estimated import Estimated
from tep_index.index.production.cruises import Coverage, Cruise, MappedCruise, places_km
from tep_index.index.production.daily import DailyProduction, with_plain_total
from tep_index.index.production.filling import SpatialFit
from tep_index.index.tows import Survey
from tep_index.records.stations import GULF_AREA_M2, GULF_CRS
from tep_index.records.survey import Records
from tep_index.settings import Settings

_SAME_STATION_KM = 1e-3
_LEAST = 1e-300  # so that every draw has a logarithm
_LEAST_SURVEYED = 0.01  # of the truth: where eggs are very rare, a new survey can find none
_OF_THE_TOW = [
    "date",
    "density_per_m2",
    "temperature_c",
    "temperature_source",
    "incubation_h",
    "larvae_per_m2",
]


@dataclass(frozen=True)
class Stations:
    """Their places, each one's share of the area, and that area, which is assumed if nothing gives it."""

    crs: str
    xy_km: np.ndarray
    weights: np.ndarray
    area_m2: float
    area_is_assumed: bool

    @classmethod
    def of(cls, records: Records) -> "Stations":
        """The stations of some records. Without areas of their own, they have equal weights."""
        grid, options, is_the_gulf = records.grid, records.settings.survey, records.places.is_the_gulf
        crs = options.crs or (GULF_CRS if is_the_gulf else local_crs(grid.longitude, grid.latitude))
        given_m2 = options.area_m2 or grid.area_m2.sum()
        areas = grid.area_m2.fillna(1)
        return cls(
            crs=crs,
            xy_km=places_km(grid, crs),
            weights=areas.to_numpy() / areas.sum(),
            area_m2=given_m2 or GULF_AREA_M2,
            area_is_assumed=not (given_m2 or is_the_gulf),
        )


def by_station(tows: pd.DataFrame, values: pd.Series, years: pd.Index, stations: pd.Index) -> pd.DataFrame:
    """A value of each tow as years × stations."""
    wide = tows.assign(value=values).pivot(index="year", columns="station", values="value")
    return wide.reindex(index=years, columns=stations)


@dataclass(frozen=True)
class FilledStations:
    """The tables here have a row for each cruise, which is usually a year, and a column for each station."""

    survey: Survey
    stations: Stations
    spatial: SpatialFit
    predicted: pd.DataFrame  # by the model, in eggs/m²/day
    uses_model_everywhere: bool

    @cached_property
    def model_dep(self) -> pd.DataFrame:
        """The model's values. At the towed stations, one factor for all years makes them add up to the tows."""
        observed = self.spatial.observed
        at_tows = self.predicted.where(observed.notna())
        tows_by_year = observed.sum(axis=1)
        excess = (at_tows.sum(axis=1) / tows_by_year)[tows_by_year > 0].mean()
        return (at_tows / excess).fillna(self.predicted)

    @cached_property
    def dep(self) -> pd.DataFrame:
        """The DEP (eggs/m²/day) that enters the index: each tow's own, and the model's in the gaps."""
        if self.uses_model_everywhere:
            return self.model_dep
        return self.spatial.observed.fillna(self.predicted)

    @cached_property
    def mean_dep(self) -> pd.Series:
        """Each cruise's mean DEP (eggs/m²/day), with the stations weighted by their areas."""
        return self.dep @ self.stations.weights

    def found_eggs(self, row: int) -> bool:
        """Whether any tow of the cruise caught an egg."""
        return bool((self.spatial.observed.loc[row] > 0).any())

    def has_the_model_of(self, settings: Settings) -> bool:
        """Whether other settings would fit the same spatial model."""
        own = self.survey.settings
        return own.spatial == settings.spatial and own.survey == settings.survey

    def production(self, row: int, later_pass: int = 0) -> DailyProduction:
        """A cruise's eggs a day, with draws of their error.

        Each draw takes a true field from the model, and surveys it with new tows::

            error of filling = ln(true mean / the mean with true values at the towed stations)
            error of the tows = ln(that mean / the mean with the new tows)

        A ``later_pass`` of 1 gives tows that are independent of those of the first pass.
        """
        settings, weights, area_m2 = self.survey.settings, self.stations.weights, self.stations.area_m2
        rng = np.random.default_rng([settings.seed, row, streams.TOWS + later_pass])
        draws = self.spatial.draw(row, settings.uncertainty.draws, rng)
        observed = self.spatial.observed.loc[row].to_numpy()
        seen = ~np.isnan(observed)

        filled_in = self.dep.loc[row].to_numpy()[~seen] @ weights[~seen]
        truth = np.maximum(draws.expected @ weights, _LEAST)
        without_tow_noise = np.maximum(draws.expected[:, seen] @ weights[seen] + filled_in, _LEAST)
        with_new_tows = draws.tow[:, seen] @ weights[seen] + filled_in
        with_new_tows = np.maximum(with_new_tows, _LEAST_SURVEYED * without_tow_noise)
        errors = {
            "filled": np.log(truth / without_tow_noise),
            "tow": np.log(without_tow_noise / with_new_tows),
        }
        caught_nothing = seen.any() and not observed[seen].any()
        eggs = Estimated(self.mean_dep[row], errors, possible=truth if caught_nothing else None).times(
            area_m2
        )
        if not seen.any():
            return DailyProduction(eggs, area_m2, plain=np.nan, richest_share=np.nan)
        nearest_tow = KDTree(self.stations.xy_km[seen]).query(self.stations.xy_km)[1]
        return with_plain_total(eggs, observed[seen], area_m2 * np.bincount(nearest_tow, weights, seen.sum()))

    def mapped(self, cruise: Cruise, row: int) -> MappedCruise:
        """A cruise with its production, and its stations as cells. ``row`` is the cruise's in these tables."""
        grid, dep = cruise.cells, self.dep.loc[row].to_numpy()
        seen = self.spatial.observed.loc[row].notna().to_numpy()
        area_m2 = self.stations.area_m2 * self.stations.weights
        eggs = dep * area_m2
        cells = {
            "latitude": grid.latitude.to_numpy(),
            "longitude": grid.longitude.to_numpy(),
            "dep": dep,
            "area_m2": area_m2,
            "source": np.where(seen, "sampled", "filled"),
            "station": grid.index,
        }
        details = {
            "n_sampled_cells": seen.sum(),
            "n_filled_cells": (~seen).sum(),
            "filled_share": eggs[~seen].sum() / (eggs.sum() or np.nan),
        }
        return MappedCruise(
            cruise=cruise,
            production=self.production(row),
            cells=pd.DataFrame(cells),
            details=details,
            tow_area_m2=area_m2[grid.index.get_indexer(cruise.tows.station)],
            coverage=Coverage(self.stations.xy_km, np.full(len(grid), _SAME_STATION_KM), eggs, seen),
            converged=self.spatial.converged,
        )

    def table(self) -> pd.DataFrame:
        """The rows of stations.csv, for a survey with one cruise a year."""
        table = self.dep.rename_axis(columns="station").stack().rename("dep").to_frame()
        tows = self.survey.tows.set_index(["year", "station"])
        is_observed = table.index.isin(tows.index) & (not self.uses_model_everywhere)
        table = table.assign(source=np.where(is_observed, "observed", "filled")).join(tows[_OF_THE_TOW])
        table = table.assign(model_dep=self.model_dep.to_numpy().ravel()).reset_index()
        table = table.join(self.survey.records.grid[["latitude", "longitude", "stratum"]], on="station")
        return table.assign(area_share=np.tile(self.stations.weights, len(self.dep)))
