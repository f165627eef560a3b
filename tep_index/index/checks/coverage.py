"""The ground that a cruise did not see. Its size is what the neighbours in space and in time imply for it."""

from collections.abc import Iterator

import numpy as np

from tep_index.index.checks import wording
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.season.periods import Calendar
from tep_index.index.wording import cruise_name
from tep_index.settings import Settings

Neighbours = list[tuple[MappedCruise, float]]  # each with its weight

# Shares of a cruise's eggs, above which a check speaks.
_MOST_AT_MISSED_STATIONS = 0.5  # the model fills these, and its error is in the interval
_MOST_ON_MISSED_GROUND = 0.25
_MOST_FAR = 0.1
_MOST_ON_EDGE = 0.2
_MOST_BEYOND_EDGE = 0.1
_MOST_IN_HOLES = 1 / 3  # a smaller share is left to the interval

_MOST_FAR_TO_JUDGE = 1 / 3  # of the area; beyond that, too little was seen to say what the rest holds
_NEAREST_YEARS = 8


def nearest_years(mapped: MappedCruise, every: list[MappedCruise]) -> Neighbours:
    """Of a survey with one cruise a year."""
    others = [each for each in every if each is not mapped and each.production.eggs.value > 0]
    others.sort(key=lambda each: abs(each.cruise.year - mapped.cruise.year))
    return [(each, 1 / len(others[:_NEAREST_YEARS])) for each in others[:_NEAREST_YEARS]]


def adjacent_periods(position: int, of_year: list[MappedCruise], calendar: Calendar | None) -> Neighbours:
    """The periods before and after, weighted as on the line between them.

    The first and the last have one neighbour, from which a season falls away faster than a line: as its square.
    """
    knots = np.arange(len(of_year) + 2) if calendar is None else calendar.knots
    before, own, after = knots[position : position + 3]
    towards_later = (own - before) / (after - before)
    weights = {position - 1: 1 - towards_later, position + 1: towards_later}
    found = [(of_year[at], weight) for at, weight in weights.items() if 0 <= at < len(of_year)]
    return found if len(found) == 2 else [(each, weight**2) for each, weight in found]


def about_the_coverage(mapped: MappedCruise, neighbours: Neighbours, settings: Settings) -> Iterator[Concern]:
    name, coverage = cruise_name(mapped.cruise.key), mapped.coverage
    total, estimated = coverage.eggs.sum(), coverage.unseen_eggs
    share, change = _by_the_neighbours(mapped, neighbours)
    on_stations = "station" in mapped.cells

    if on_stations and coverage.is_seen.mean() < settings.indicators.min_station_share:
        seen = wording.FEW_STATIONS.format(
            cruise=name, towed=coverage.is_seen.sum(), total=len(coverage.is_seen)
        )
        yield Concern("coverage_few_stations", seen, change)
    if share > (_MOST_AT_MISSED_STATIONS if on_stations else _MOST_ON_MISSED_GROUND):
        yield Concern(
            "rich_ground_missed", wording.RICH_GROUND_MISSED.format(cruise=name, share=share), change
        )
    elif on_stations and estimated > _MOST_AT_MISSED_STATIONS * total:
        yield Concern(
            "rich_ground_missed", wording.MOSTLY_FILLED.format(cruise=name, share=estimated / total), change
        )

    if "edge_share" in mapped.details:
        on_edge = mapped.details["edge_share"]
        if on_edge > _MOST_ON_EDGE or coverage.implied_beyond > _MOST_BEYOND_EDGE * total:
            beyond = np.fmax(coverage.implied_beyond, on_edge * total)
            yield Concern("rich_edge", wording.RICH_EDGE.format(cruise=name), beyond)
        if coverage.implied_in_holes > _MOST_IN_HOLES * (total + coverage.implied_in_holes):
            yield Concern("holes", wording.HOLES.format(cruise=name), coverage.implied_in_holes)
    elif "far" in mapped.cells:
        area_share = mapped.cells.area_m2[mapped.cells.far].sum() / mapped.cells.area_m2.sum()
        seen, at_stake = (
            wording.FAR_CELLS.format(cruise=name, share=area_share),
            np.fmax(coverage.implied_beyond, estimated),
        )
        if area_share > _MOST_FAR_TO_JUDGE:
            yield Concern("far_cells", seen)
        elif at_stake > _MOST_FAR * total:
            yield Concern("far_cells", seen, at_stake)


def _by_the_neighbours(mapped: MappedCruise, neighbours: Neighbours) -> tuple[float, float]:
    """Their share of eggs on the ground that was not seen, and what they imply there beyond the estimate."""
    coverage, weights = mapped.coverage, np.array([weight for _, weight in neighbours])
    missed = np.array([coverage.eggs_not_seen_of(each.coverage) for each, _ in neighbours])
    totals = np.array([each.coverage.eggs.sum() for each, _ in neighbours])
    if not totals.any():
        return np.nan, np.nan
    if (
        mapped.cruise.period is not None
    ):  # spawning moves through the season, so a share says little of this cruise
        return weights @ missed / (weights @ totals), weights @ missed - coverage.unseen_eggs
    share = weights @ (missed / totals)
    in_proportion = coverage.eggs[coverage.is_seen].sum() * share / (1 - share) if share < 1 else np.nan
    changes = np.array([weights @ missed, in_proportion]) - coverage.unseen_eggs
    return share, changes[np.abs(changes).argmax()]
