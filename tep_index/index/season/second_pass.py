"""The years that were surveyed twice, each as a pair of TEPs."""

import pandas as pd

from tep_index.errors import InputError, summarised
from tep_index.index import wording
from tep_index.index.estimated import Estimated
from tep_index.index.season.departure import Departure, TwoPasses
from tep_index.index.station_index import StationIndex


def second_pass_years(index: StationIndex) -> pd.Index:
    """The years for which an index uses pass 2."""
    tows = index.survey.tows
    return pd.Index(tows.year[tows["pass"] == 2].unique())


def other_pass_index(index: StationIndex) -> StationIndex | None:
    """The index again with the other pass; ``None`` if no year has one, or if it cannot be computed."""
    if not (index.survey.records.tows["pass"] == 2).any():
        return None
    flipped = index.settings.changed({"index": {"second_pass": not index.settings.index.second_pass}})
    try:
        return index.under(flipped)
    except InputError as error:
        index.survey.log.notes.append(wording.PASSES_NOT_COMPARED.format(why=summarised(error.faults)[0]))
        return None


def departures_of(index: StationIndex, other_pass: StationIndex | None) -> dict[str, Departure]:
    """For the index of the "young" eggs, and for that of "all" stages, whose days span more of the season."""
    young, every = [], []
    if other_pass is not None:
        first, second = (other_pass, index) if index.settings.index.second_pass else (index, other_pass)
        for year in second_pass_years(second).intersection(first.table.index):
            if not (first.filled.found_eggs(year) and second.filled.found_eggs(year)):
                continue
            of_first, of_second = (
                _young_eggs(first, year, later_pass=0),
                _young_eggs(second, year, later_pass=1),
            )
            young.append(TwoPasses(year, of_first, of_second))
            survival = first.egg_stages.survival(year)
            all_of_first = first.egg_stages.estimated(year, of_first, survival)
            all_of_second = second.egg_stages.estimated(year, of_second, survival)
            every.append(TwoPasses(year, all_of_first, all_of_second))
    return {"young": Departure(young, index.settings), "all": Departure(every, index.settings)}


def _young_eggs(index: StationIndex, year: int, later_pass: int) -> Estimated:
    """A pass's TEP, with all its errors but the departure."""
    share = index.spawning.share(year, index.table.median_day[year], departure_sd=0)
    return index.young_eggs(year, index.filled.production(year, later_pass).eggs, share)
