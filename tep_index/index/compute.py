"""The egg index from survey records: one sequence of steps for stations, cells and periods."""

from typing import overload

from tep_index.index.cell_result import cell_result
from tep_index.index.checks.review import Review, review
from tep_index.index.fits import fit_survey
from tep_index.index.judge import with_their_sizes
from tep_index.index.production.other_model import other_model
from tep_index.index.results import CellIndex, IndexResult
from tep_index.index.season.totals import year_totals
from tep_index.index.station_result import station_result
from tep_index.index.total import YearTotal
from tep_index.index.tows import doubt_tows, prepare_survey
from tep_index.parallel import side_by_side
from tep_index.records.formats.sheets import Source
from tep_index.records.hauls import load_survey
from tep_index.records.sources import Sources
from tep_index.records.survey import Records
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

    Each input is a DataFrame or a path; ``tows``, ``fish`` and ``ctd`` can be lists of them. Without
    ``settings``, the shipped Gulf settings apply to real records on the Gulf's grid. ``progress`` is called
    with the name of each long step. Bad input raises :class:`InputError`.

    With ``cells``, a table or a polygon, the tows are at their own positions. With ``periods``, several cruises
    a year trace the season. With either, the result is a ``CellIndex``.

    >>> from tep_index import simulate_survey
    >>> survey = simulate_survey(n_years=6)
    >>> compute_index(survey.tows, survey.fish).tep.year.tolist()
    [2017, 2018, 2019, 2020, 2021, 2022]
    """
    with in_language_of(settings, progress) as progress:
        records = load_survey(tows, fish, ctd, curves, stations, cells, periods, settings)
        return index_of(records, progress)


def index_of(records: Records, progress: Progress = quiet) -> IndexResult | CellIndex:
    settings, log = records.settings, records.log.branch()
    survey = prepare_survey(records, settings, log)
    doubt_tows(survey, records, log)
    fits = fit_survey(survey, records, log, progress)

    def totals_and_verdicts() -> tuple[dict[int, YearTotal], Review]:
        totals = year_totals(fits)
        reviewed = review(fits, totals, log.doubts)
        log.doubts = with_their_sizes(log.doubts, reviewed.verdicts)
        return totals, reviewed

    if fits.base is None:
        return cell_result(fits, *totals_and_verdicts(), log)
    (totals, reviewed), other = side_by_side(totals_and_verdicts, other_model(fits.base).fit, settings.cores)
    return station_result(fits, totals, reviewed, other)
