"""The two ways at fixed stations: one cruise a year, as DFO's survey has, or a pass in each of several periods."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import ClassVar

import pandas as pd

from tep_index.cruise.casts import cast_matches
from tep_index.cruise.checks import depth, volume
from tep_index.index import wording
from tep_index.index.checks.coverage import MissedGround, about_missed_stations
from tep_index.index.checks.cruise import about_the_total
from tep_index.index.checks.indicators import rule
from tep_index.index.checks.models import ModelCheck, checks_of
from tep_index.index.checks.wording import AREA_ASSUMED
from tep_index.index.judge import Concern, Verdict
from tep_index.index.production.cruises import Cruise, CruiseKey, MappedCruise
from tep_index.index.production.filling import OtherFit, SpatialFit, spatial_model
from tep_index.index.production.other_model import other_model
from tep_index.index.production.stations import FilledStations, Stations, by_station
from tep_index.index.production.way import ProductionWay, Tables
from tep_index.index.tows import Survey
from tep_index.locale import Text, day_of_year
from tep_index.parallel import meanwhile
from tep_index.records.log import Log
from tep_index.records.survey import Records
from tep_index.result import Progress

_Z95 = 1.96


class FixedStations(ProductionWay):
    """What the two share. A spatial model fills the missed stations, and the tows that were made stay as they are::

        daily production (eggs/day) = area (m²) × the mean over the stations of DEP (eggs/m²/day)

    Source: 2024/037, section 2.5.
    """

    own_settings: ClassVar[tuple[str, ...]] = ("index.refill_low_volume", "index.refill_odd_depth")
    filled: FilledStations

    @classmethod
    def without_refilled(
        cls, tows: pd.DataFrame, archive: pd.DataFrame, records: Records, log: Log
    ) -> pd.DataFrame:
        options, limits = records.settings.index, records.settings.check
        if options.refill_low_volume:
            tows = log.drop(tows, volume.is_low(tows, limits), "low_volume", wording.LOW_VOLUME_FILLED)
        if options.refill_odd_depth:
            is_odd = depth.is_odd(tows, records.grid, limits, archive) & (tows.dep > 0)
            tows = log.drop(tows, is_odd, "odd_depth", wording.ODD_DEPTH_FILLED)
        return tows

    def concerns(self, mapped: MappedCruise, missed: MissedGround) -> Iterator[Concern]:
        # The plain total only copies a tow to each missed station, and the interval allows for that much error.
        eggs = mapped.production.eggs
        yield from about_the_total(mapped, allowed_gap=_Z95 * eggs.value * eggs.error.std())
        yield from about_missed_stations(mapped, missed, self.settings.indicators.min_station_share)
        if self.filled.stations.area_is_assumed:
            yield Concern("area_assumed", AREA_ASSUMED)

    def model_checks(self) -> list[ModelCheck]:
        return checks_of("spatial", self.filled.spatial.sanity())


class StationsInPeriods(FixedStations):
    """Every pass is used, as its period. To the spatial model, a pass is what a year usually is."""

    @classmethod
    def suits(cls, records: Records) -> bool:
        return records.on_stations and records.has_periods

    @classmethod
    def tows_used(cls, archive: pd.DataFrame, records: Records, log: Log) -> pd.DataFrame:
        return archive.assign(period=archive["pass"])

    def estimate(self) -> list[MappedCruise]:
        self.progress(wording.STEP_SPATIAL)
        tows, grid = self.survey.tows, self.survey.records.grid
        stations = Stations.of(self.survey.records)
        number = tows.groupby(["year", "period"]).ngroup()
        observed = by_station(tows.assign(year=number), tows.dep, pd.RangeIndex(number.max() + 1), grid.index)
        fit = spatial_model(self.settings.spatial).fit(observed, stations.xy_km)
        self.filled = FilledStations(self.survey, stations, fit, fit.predict(), uses_model_everywhere=False)
        cruises = []
        for row, towed in tows.groupby(number):
            cruise = Cruise(int(towed.year.iloc[0]), int(towed.period.iloc[0]), towed, grid)
            cruises.append(self.filled.mapped(cruise, row))
        return cruises


class YearlyStations(FixedStations):
    """One pass of each year is used. The model is fitted to all the years at once, while the season is being fitted.

    A sensitivity run gives the ``earlier`` fit, from which its own starts, or which it keeps if the tows are the same.
    """

    own_settings = (*FixedStations.own_settings, "index.predicted_grid", "index.second_pass")

    def __init__(self, survey: Survey, progress: Progress, earlier: FilledStations | None = None) -> None:
        super().__init__(survey, progress)
        self.stations = Stations.of(survey.records)
        self._fitted = self._start_the_fit(earlier)

    @classmethod
    def suits(cls, records: Records) -> bool:
        return records.on_stations

    @classmethod
    def tows_used(cls, archive: pd.DataFrame, records: Records, log: Log) -> pd.DataFrame:
        is_used = archive["pass"] == archive.year.map(_pass_of_each_year(archive, records, log))
        for year in sorted(set(archive.year) - set(archive.year[is_used])):
            log.notes.append(wording.NO_FIRST_PASS.format(year=year))
        return log.drop(archive, ~is_used, "other_pass", wording.OTHER_PASS)

    def _start_the_fit(self, earlier: FilledStations | None) -> Callable[[], SpatialFit]:
        survey, settings, start = self.survey, self.settings, None
        observed = by_station(survey.tows, survey.tows.dep, survey.years, survey.records.grid.index)
        if earlier is not None and earlier.has_the_model_of(settings):
            if earlier.spatial.observed.equals(observed):
                return lambda: earlier.spatial
            start = earlier.spatial.start
        model = spatial_model(settings.spatial, start=start)
        return meanwhile(partial(model.fit, observed, self.stations.xy_km), settings.cores)

    @cached_property
    def filled(self) -> FilledStations:  # type: ignore[override]
        """The DEP of every year and station."""
        self.progress(wording.STEP_SPATIAL)
        fit, everywhere = self._fitted(), self.settings.index.predicted_grid
        return FilledStations(
            self.survey, self.stations, fit, fit.predict(), uses_model_everywhere=everywhere
        )

    def estimate(self) -> list[MappedCruise]:
        self._other_fitted = meanwhile(other_model(self.filled).fit, self.settings.cores)
        tows, grid = self.survey.tows, self.survey.records.grid
        cruises = [Cruise(year, None, tows[tows.year == year], grid) for year in self.survey.years]
        return [self.filled.mapped(cruise, cruise.year) for cruise in cruises]

    @cached_property
    def other(self) -> OtherFit:
        """The fit of the spatial model that was not chosen, which :meth:`estimate` starts."""
        return self._other_fitted()

    def tow_checks(self, cruises: list[MappedCruise]) -> list[ModelCheck]:
        """None: forty years of them would bury the checks of the models. A year that fails one has a concern."""
        return []

    def indicators(self) -> list[pd.DataFrame]:
        share_towed = self.filled.spatial.observed.notna().mean(axis=1)
        least = self.settings.indicators.min_station_share
        return [rule("coverage_stations", share_towed, least, below="coverage_few_stations")]

    def notes(self) -> list[Text]:
        if self.other.predicted is None:
            return [wording.OTHER_MODEL_FAILED.format(model=wording.MODEL_NAMES[self.other.name])]
        return []

    def rests_on(self, year: int) -> Text:
        if year not in self.survey.median_day:
            return super().rests_on(year)
        is_towed = self.filled.spatial.observed.loc[year].notna()
        words = Text("It rests on {n} of the {total} stations, towed around {date}.")
        date = day_of_year(year, self.survey.median_day[year])
        return words.format(n=is_towed.sum(), total=len(is_towed), date=date)

    def tables(self, verdicts: dict[CruiseKey, Verdict]) -> Tables:
        survey, other = self.survey, self.other
        return super().tables(verdicts) | {
            "stations": self.filled.table(),
            "casts": None if survey.casts is None else cast_matches(survey.tows, survey.casts),
            "latest_field": other.field,
            "spatial_starts": {
                self.settings.spatial.model: self.filled.spatial.start,
                other.name: other.start,
            },
        }


def _pass_of_each_year(archive: pd.DataFrame, records: Records, log: Log) -> pd.Series:
    """Pass 1; or with ``index.second_pass``, pass 2 where it is nearly complete and no decision refuses it."""
    options, refusals = records.settings.index, records.settings.decisions.drop_second_passes
    used = pd.Series(1, archive.year.unique())
    if options.second_pass:
        share_towed = archive[archive["pass"] == 2].groupby("year").size() / len(records.grid)
        complete = share_towed.index[share_towed >= options.second_pass_coverage]
        for decision in refusals:
            log.applies(decision, decision.year in complete)
        used[complete.difference([decision.year for decision in refusals])] = 2
    return used
