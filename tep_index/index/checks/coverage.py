"""The ground that a cruise did not see. Its size is what the neighbours in space and in time imply for it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tep_index.index.checks import wording
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.wording import cruise_name

# Shares of a cruise's eggs, above which a check speaks.
_MOST_AT_MISSED_STATIONS = 0.5  # the model fills these, and its error is in the interval
_MOST_ON_MISSED_GROUND = 0.25
_MOST_FAR = 0.1
_MOST_ON_EDGE = 0.2
_MOST_BEYOND_EDGE = 0.1
_MOST_IN_HOLES = 1 / 3  # a smaller share is left to the interval

_MOST_FAR_TO_JUDGE = 1 / 3  # of the area; beyond that, too little was seen to say what the rest holds
_NEAREST_YEARS = 8


class MissedGround(NamedTuple):
    """What the neighbouring cruises say of it. Both numbers are NaN if there are none with eggs."""

    share: float  # of their eggs, on the ground that this cruise did not see
    change: float  # the eggs a day that they imply there, beyond the estimate


def missed_ground(
    mapped: MappedCruise, of_year: list[MappedCruise], days: np.ndarray, every: list[MappedCruise]
) -> MissedGround:
    """By the periods before and after the cruise; or, if its year has no periods, by the nearest years.

    ``of_year`` are the year's cruises in order of time, and ``days`` those of the season's start, of the middle of
    each, and of its end. ``every`` has all the cruises of the survey.
    """
    if mapped.cruise.period is None:
        return _by_nearest_years(mapped, every)
    return _by_adjacent_periods(mapped, of_year, days)


def _eggs_of(neighbours: list[MappedCruise], mapped: MappedCruise) -> tuple[np.ndarray, np.ndarray]:
    """Each neighbour's eggs on the ground that the cruise missed, and on all its ground."""
    on_missed = [mapped.coverage.eggs_not_seen_of(each.coverage) for each in neighbours]
    return np.array(on_missed), np.array([each.coverage.eggs.sum() for each in neighbours])


def _by_nearest_years(mapped: MappedCruise, every: list[MappedCruise]) -> MissedGround:
    """The ground could hold as many eggs as it usually does, or its usual share of them. The larger change is taken."""
    others = [each for each in every if each is not mapped and each.production.eggs.value > 0]
    others.sort(key=lambda each: abs(each.cruise.year - mapped.cruise.year))
    on_missed, totals = _eggs_of(others[:_NEAREST_YEARS], mapped)
    if not totals.any():
        return MissedGround(np.nan, np.nan)
    coverage, share = mapped.coverage, np.mean(on_missed / totals)
    seen_eggs = coverage.eggs[coverage.is_seen].sum()
    in_proportion = seen_eggs * share / (1 - share) if share < 1 else np.nan
    changes = np.array([on_missed.mean(), in_proportion]) - coverage.unseen_eggs
    return MissedGround(share, changes[np.abs(changes).argmax()])


def _by_adjacent_periods(mapped: MappedCruise, of_year: list[MappedCruise], days: np.ndarray) -> MissedGround:
    """The two are weighted as on the line between them. Spawning moves, so their share says little of this cruise.

    The first and the last period have one neighbour, from which a season falls away faster than a line: as its square.
    """
    position = [each.cruise.period for each in of_year].index(mapped.cruise.period)
    before, own, after = days[position : position + 3]
    towards_later = (own - before) / (after - before)
    weight_at = {position - 1: 1 - towards_later, position + 1: towards_later}
    positions = [at for at in weight_at if 0 <= at < len(of_year)]
    weights = np.array([weight_at[at] for at in positions])
    if len(positions) == 1:
        weights = weights**2
    on_missed, totals = _eggs_of([of_year[at] for at in positions], mapped)
    if not totals.any():
        return MissedGround(np.nan, np.nan)
    implied = weights @ on_missed
    return MissedGround(implied / (weights @ totals), implied - mapped.coverage.unseen_eggs)


def about_missed_ground(
    mapped: MappedCruise, missed: MissedGround, most_share: float = _MOST_ON_MISSED_GROUND
) -> Iterator[Concern]:
    """Ground that was not seen, where the neighbouring cruises have many of their eggs."""
    if missed.share > most_share:
        seen = wording.RICH_GROUND_MISSED.format(cruise=cruise_name(mapped.cruise.key), share=missed.share)
        yield Concern("rich_ground_missed", seen, missed.change)


def about_missed_stations(
    mapped: MappedCruise, missed: MissedGround, least_towed: float
) -> Iterator[Concern]:
    """Under the share ``least_towed`` of the stations towed, or most of the eggs at those that were not."""
    name, coverage = cruise_name(mapped.cruise.key), mapped.coverage
    is_towed, total = coverage.is_seen, coverage.eggs.sum()
    if is_towed.mean() < least_towed:
        seen = wording.FEW_STATIONS.format(cruise=name, towed=is_towed.sum(), total=len(is_towed))
        yield Concern("coverage_few_stations", seen, missed.change)
    if missed.share > _MOST_AT_MISSED_STATIONS:
        yield from about_missed_ground(mapped, missed, _MOST_AT_MISSED_STATIONS)
    elif coverage.unseen_eggs > _MOST_AT_MISSED_STATIONS * total:
        seen = wording.MOSTLY_FILLED.format(cruise=name, share=coverage.unseen_eggs / total)
        yield Concern("rich_ground_missed", seen, missed.change)


def about_edges_and_holes(mapped: MappedCruise) -> Iterator[Concern]:
    """Rich rectangles on the edge of the coverage, and empty ones between the tows."""
    name, coverage = cruise_name(mapped.cruise.key), mapped.coverage
    total, share_on_edge = coverage.eggs.sum(), mapped.details["edge_share"]
    if share_on_edge > _MOST_ON_EDGE or coverage.implied_beyond > _MOST_BEYOND_EDGE * total:
        beyond = np.fmax(coverage.implied_beyond, share_on_edge * total)
        yield Concern("rich_edge", wording.RICH_EDGE.format(cruise=name), beyond)
    if coverage.implied_in_holes > _MOST_IN_HOLES * (total + coverage.implied_in_holes):
        yield Concern("holes", wording.HOLES.format(cruise=name), coverage.implied_in_holes)


def about_far_cells(mapped: MappedCruise) -> Iterator[Concern]:
    """Cells so far from any tow that their eggs are largely a guess."""
    cells, coverage = mapped.cells, mapped.coverage
    share_of_area = cells.area_m2[cells.far].sum() / cells.area_m2.sum()
    seen = wording.FAR_CELLS.format(cruise=cruise_name(mapped.cruise.key), share=share_of_area)
    at_stake = np.fmax(coverage.implied_beyond, coverage.unseen_eggs)
    if share_of_area > _MOST_FAR_TO_JUDGE:
        yield Concern("far_cells", seen)
    elif at_stake > _MOST_FAR * coverage.eggs.sum():
        yield Concern("far_cells", seen, at_stake)
