"""The answers to the two questions of any survey: each cruise's daily production, and the season around it."""

from dataclasses import dataclass, field
from functools import cached_property

from tep_index.errors import SETTINGS, refusal
from tep_index.index import wording
from tep_index.index.departure import Departure, departures_of, other_pass_index
from tep_index.index.fixed_stations import Estimate, fit_stations
from tep_index.index.production.cruises import MappedCruise, cruises_of
from tep_index.index.production.stations import Stations
from tep_index.index.production.ways import Ways, over_cells, over_passes, over_years
from tep_index.index.season.curves import Season, fit_season
from tep_index.index.season.periods import Calendar, calendar_of, in_order_of_time
from tep_index.index.tows import Survey
from tep_index.records.log import Log
from tep_index.records.survey import Records
from tep_index.result import Progress


@dataclass(frozen=True)
class Fits:
    """The season is that of the ``gonads``, or of each year's calendar of periods, or unknown.

    ``base`` is for one cruise a year at fixed stations. ``departures`` has that of the "young" eggs, and perhaps
    of "all".
    """

    records: Records
    survey: Survey
    ways: Ways
    gonads: Season | None
    departures: dict[str, Departure]
    area_is_assumed: bool
    base: Estimate | None = None
    calendars: dict[int, Calendar] = field(default_factory=dict)

    @cached_property
    def by_year(self) -> dict[int, list[MappedCruise]]:
        """By the way chosen."""
        years = dict.fromkeys(mapped.cruise.year for mapped in self.ways.mapped)
        return {year: self.of_year(year, self.ways.chosen) for year in years}

    def of_year(self, year: int, way: str) -> list[MappedCruise]:
        """In order of time."""
        cruises = [mapped for mapped in self.ways.cruises[way] if mapped.cruise.year == year]
        return in_order_of_time(cruises, self.calendars[year]) if self.calendars else cruises


def fit_survey(survey: Survey, records: Records, log: Log, progress: Progress) -> Fits:
    settings, periods = records.settings, records.periods
    if records.is_one_cruise_at_stations:
        base = fit_stations(survey, records, settings, log, progress)
        progress(wording.STEP_INTERVALS)
        departures = departures_of(base, other_pass_index(base))
        return Fits(
            records, survey, over_years(base), base.season, departures, base.stations.area_is_assumed, base
        )
    if settings.index.stages == "all":
        raise refusal(SETTINGS, wording.ALL_STAGES_NEED_STATIONS)

    gonads, area_is_assumed, calendars = None, False, {}
    if records.has_gonads and periods is None:
        progress(wording.STEP_CURVES)
        gonads = fit_season(records, settings, survey.median_day.index, log)
    elif records.has_gonads:
        log.notes.append(wording.GONADS_NOT_NEEDED)

    if records.on_stations:
        progress(wording.STEP_SPATIAL)
        stations = Stations.of(records, settings)
        ways, area_is_assumed = (
            over_passes(survey.tows, records.grid, stations, settings),
            stations.area_is_assumed,
        )
    else:
        ways = over_cells(cruises_of(survey.tows, records.grid, settings), settings, progress)

    if periods is not None:
        for year, towed in survey.tows.groupby("year").period:
            calendars[year] = calendar_of(periods[periods.year == year], towed.unique().tolist())
    return Fits(
        records, survey, ways, gonads, {"young": Departure([], settings)}, area_is_assumed, None, calendars
    )
