"""The one place where the ways of estimating are chosen. Nothing after it asks what kind of survey this is."""

from operator import attrgetter

from tep_index.errors import SETTINGS, refusal
from tep_index.index import wording
from tep_index.index.production.at_stations import StationsInPeriods, YearlyStations
from tep_index.index.production.over_rectangles import Rectangles
from tep_index.index.production.over_surface import Surface
from tep_index.index.production.way import ProductionWay
from tep_index.index.season.gonads import GonadCurves
from tep_index.index.season.gonads_and_stages import GonadsAndEggStages
from tep_index.index.season.several_cruises import SeveralCruises
from tep_index.index.season.way import SeasonWay, UnknownSeason
from tep_index.index.tows import Survey, doubt_tows, prepare_survey
from tep_index.locale import join
from tep_index.records.log import Log
from tep_index.records.survey import Records
from tep_index.settings import own_methods

# Of each list, the first that suits the records is taken.
PRODUCTION_WAYS: list[type[ProductionWay]] = [StationsInPeriods, YearlyStations, Rectangles, Surface]
SEASON_WAYS: list[type[SeasonWay]] = [SeveralCruises, GonadsAndEggStages, GonadCurves, UnknownSeason]


def production_way_for(records: Records) -> type[ProductionWay]:
    """The way that gives each cruise's daily production."""
    return next(way for way in PRODUCTION_WAYS if way.suits(records))


def season_way_for(records: Records) -> type[SeasonWay]:
    """The way that leads from those cruises to the year's eggs."""
    return next(way for way in SEASON_WAYS if way.suits(records))


def survey_for(records: Records, production_way: type[ProductionWay], season_way: type[SeasonWay]) -> Survey:
    """The tows that these two ways use, each with its DEP, and with the doubts about them in the survey's log."""
    survey = prepare_survey(records, production_way, season_way.needs_survey_days)
    doubt_tows(survey)
    _name_unused_settings(records, [*production_way.own_settings, *season_way.own_settings], survey.log)
    return survey


def _name_unused_settings(records: Records, used: list[str], log: Log) -> None:
    """A setting that belongs to other ways is not ignored in silence."""
    settings = records.settings
    if settings.index.stages == "all" and "index.stages" not in used and "index" in own_methods(settings):
        raise refusal(SETTINGS, wording.ALL_STAGES_NEED_STATIONS)
    of_any_way = {name for way in PRODUCTION_WAYS + SEASON_WAYS for name in way.own_settings}
    unused = sorted(of_any_way - {*used, "index.stages"})
    if changed := [name for name in unused if attrgetter(name)(settings)]:
        log.notes.append(wording.IDLE_SETTINGS.format(n=len(changed), names=join(changed)))
