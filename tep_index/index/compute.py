"""The egg index from survey records: one sequence of steps for stations, cells and periods."""

from typing import overload

from tep_index.index.assemble import assembled
from tep_index.index.checks.review import review
from tep_index.index.choice import production_way_for, season_way_for, survey_for
from tep_index.index.production.way import ProductionWay
from tep_index.index.results import CellIndex, IndexResult
from tep_index.index.season.way import SeasonWay
from tep_index.records.formats.sheets import Source
from tep_index.records.sources import Sources
from tep_index.records.survey import Records, load_records
from tep_index.result import Progress, in_language_of, quiet
from tep_index.settings import Settings


@overload
def compute_index(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> IndexResult: ...


@overload
def compute_index(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    cells: Source,
    periods: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> CellIndex: ...


@overload
def compute_index(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    cells: Source | None = None,
    periods: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> IndexResult | CellIndex: ...


def compute_index(
    tows: Sources,
    fish: Sources = None,
    *,
    ctd: Sources = None,
    curves: Source | None = None,
    stations: Source | None = None,
    cells: Source | None = None,
    periods: Source | None = None,
    settings: Settings | None = None,
    progress: Progress = quiet,
) -> IndexResult | CellIndex:
    """Total egg production by year, with intervals and flags: an :class:`IndexResult`.

    With ``cells`` or ``periods``, the result is a ``CellIndex``. Bad input raises :class:`InputError`.

    Args:
        tows: Tables of tows, BioChem exports or laboratory workbooks. Like every table, each is a path or a
            DataFrame.
        fish: One or more tables of fish with gonad weights.
        ctd: Tables of casts, .cnv or .ODF profiles, or folders of them, for tows without a temperature.
        curves: Known spawning curves (year, asym, xmid, scal), which take the place of those years' fish.
        stations: The station grid, if it is not the Gulf's.
        cells: Cells, rectangles or a survey polygon, for tows at their own positions.
        periods: The dates of each cruise and of the season, for a survey of several cruises a year.
        settings: Without them, the shipped Gulf settings apply to real records on the Gulf's grid.
        progress: Called with the name of each long step.

    >>> from tep_index import simulate_survey
    >>> survey = simulate_survey(n_years=6)
    >>> compute_index(survey.tows, survey.fish).tep.year.tolist()
    [2017, 2018, 2019, 2020, 2021, 2022]
    """
    with in_language_of(settings, progress) as progress:
        records = load_records(tows, fish, ctd, curves, stations, cells, periods, settings=settings)
        return index_of(records, progress)


def index_of(
    records: Records,
    progress: Progress = quiet,
    *,
    production_way: type[ProductionWay] | None = None,
    season_way: type[SeasonWay] | None = None,
) -> IndexResult | CellIndex:
    """The index of records that have been read. Each way is the one that suits them, unless it is given."""
    production_way = production_way or production_way_for(records)
    season_way = season_way or season_way_for(records)

    survey = survey_for(records, production_way, season_way)
    production = production_way(survey, progress)
    season = season_way(survey, production, progress)
    totals = season.totals()
    reviewed = review(production, season, totals)
    return assembled(production, season, totals, reviewed)
