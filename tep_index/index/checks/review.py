"""Every check, run once, and its concerns brought before the judge."""

from dataclasses import dataclass, replace

import numpy as np

from tep_index.index.checks.coverage import missed_ground
from tep_index.index.checks.values import about_tows_and_cells
from tep_index.index.judge import Concern, Verdict, verdict_on, with_their_sizes
from tep_index.index.production.cruises import CruiseKey, MappedCruise
from tep_index.index.production.way import ProductionWay
from tep_index.index.season.way import SeasonWay
from tep_index.index.total import YearTotal
from tep_index.records.doubts import Doubt


@dataclass(frozen=True)
class Review:
    """The verdict on each cruise, and on each year that has a TEP."""

    of_cruises: dict[CruiseKey, Verdict]
    of_years: dict[int, Verdict]

    @property
    def verdicts(self) -> list[Verdict]:
        """On the result: the years' TEP if there is any, and else the cruises' daily production."""
        return list((self.of_years or self.of_cruises).values())


def review(production: ProductionWay, season: SeasonWay, totals: dict[int, YearTotal]) -> Review:
    """Ask both ways for their concerns, and have them judged. The doubts in the log are then given their sizes."""
    settings, log = production.settings, production.survey.log
    of_cruises, of_years = {}, {}
    for year, cruises in season.cruises_by_year.items():
        doubts = [doubt for doubt in log.doubts if doubt.year in (None, year)]
        by_cruise = [_about_a_cruise(mapped, production, season) for mapped in cruises]
        for mapped, concerns in zip(cruises, by_cruise, strict=True):
            doubted = _doubts_of_a_cruise(doubts, mapped, is_the_only_one=len(cruises) == 1)
            verdict = verdict_on(year, mapped.production.eggs, concerns + doubted, settings)
            of_cruises[year, mapped.cruise.period] = verdict
        if year in totals:
            total = totals[year]
            concerns = [
                *_carried_to_the_year(by_cruise, total),
                *about_tows_and_cells(doubts, cruises, total.stands_for_days),
                *season.about_fish_and_curves(total, doubts),
                *season.concerns(total, cruises),
            ]
            for check in season.checks_not_made(year):
                log.tried(check, year, was_made=False)
            of_years[year] = verdict_on(year, total.tep, concerns, settings)
    reviewed = Review(of_cruises, of_years)
    log.doubts = with_their_sizes(log.doubts, reviewed.verdicts)
    return reviewed


def _about_a_cruise(mapped: MappedCruise, production: ProductionWay, season: SeasonWay) -> list[Concern]:
    year, period = mapped.cruise.year, mapped.cruise.period
    missed = missed_ground(mapped, season.cruises_by_year[year], season.cruise_days(year), production.cruises)
    if not mapped.coverage.is_seen.all():
        production.survey.log.tried("missed_ground", year, not np.isnan(missed.share))
    return [replace(concern, period=period) for concern in production.concerns(mapped, missed)]


def _doubts_of_a_cruise(doubts: list[Doubt], mapped: MappedCruise, is_the_only_one: bool) -> list[Concern]:
    """Among several cruises, one that a doubt does not move is not flagged for it."""
    concerns = about_tows_and_cells(doubts, [mapped], stands_for_days=np.ones(1))
    return [concern for concern in concerns if is_the_only_one or concern.change != 0]


def _carried_to_the_year(by_cruise: list[list[Concern]], total: YearTotal) -> list[Concern]:
    """A cruise's concerns are in eggs a day. To its year, they are that times the days for which it stands."""
    year_has_eggs = total.tep.possible is None  # in another period, or of another stage
    carried = []
    for concerns, days in zip(by_cruise, total.stands_for_days, strict=True):
        for concern in concerns:
            if not (concern.flag == "no_eggs" and year_has_eggs):
                carried.append(concern.times(days))
    return carried
