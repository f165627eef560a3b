"""Every check, run once, and its concerns brought before the judge."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tep_index.index.checks import values, wording
from tep_index.index.checks.coverage import about_the_coverage, adjacent_periods, nearest_years
from tep_index.index.checks.cruise import about_the_total
from tep_index.index.checks.indicators import indicator_table, readings_of, rule
from tep_index.index.checks.periods import about_the_gaps
from tep_index.index.checks.season import about_the_season, season_indicators
from tep_index.index.checks.stages import about_the_stages, stage_indicators
from tep_index.index.fits import Fits
from tep_index.index.judge import Concern, Verdict, verdict_on
from tep_index.index.total import YearTotal
from tep_index.records.doubts import Doubt


@dataclass(frozen=True)
class Review:
    """The verdict on each cruise, by its year and period, and on each year that has a TEP."""

    indicators: pd.DataFrame
    of_cruises: dict[tuple[int, int | None], Verdict]
    of_years: dict[int, Verdict]

    @property
    def verdicts(self) -> list[Verdict]:
        """On the result: the years' TEP if there is any, and else the cruises' daily production."""
        return list((self.of_years or self.of_cruises).values())


def review(fits: Fits, totals: dict[int, YearTotal], doubts: list[Doubt]) -> Review:
    settings, season, indicators = fits.records.settings, fits.gonads, _indicators(fits)
    refitted = None if season is None else values.curves_without_doubted_fish(doubts, season)
    of_cruises, of_years = {}, {}
    for year, cruises in fits.by_year.items():
        own_doubts = [doubt for doubt in doubts if doubt.year in (None, year)]
        by_cruise = [_about_a_cruise(fits, year, position) for position in range(len(cruises))]
        for mapped, concerns in zip(cruises, by_cruise, strict=True) if fits.base is None else ():
            doubted = values.about_tows_and_cells(own_doubts, [mapped], np.ones(1))
            in_cruise = [each for each in doubted if each.change != 0 or len(cruises) == 1]
            verdict = verdict_on(year, mapped.production.eggs, concerns + in_cruise, settings)
            of_cruises[year, mapped.cruise.period] = verdict
        if year not in totals:
            continue

        total = totals[year]
        found_eggs = total.tep.possible is None  # in another period, or of another stage
        concerns = [
            concern.times(days)
            for of_cruise, days in zip(by_cruise, total.stands_for_days, strict=True)
            for concern in of_cruise
            if concern.flag != "no_eggs" or not found_eggs
        ]
        concerns += values.about_tows_and_cells(own_doubts, cruises, total.stands_for_days)
        concerns += values.about_fish_and_curves(own_doubts, total, season, refitted)
        if season is None:
            daily = np.array([mapped.production.eggs.value for mapped in cruises])
            concerns += about_the_gaps(year, daily, fits.calendars[year])
        else:
            flagged = readings_of(year, indicators)
            concerns += [*about_the_season(total, season, flagged), *about_the_stages(total, flagged)]
        of_years[year] = verdict_on(year, total.tep, concerns, settings)
    return Review(indicators, of_cruises, of_years)


def _about_a_cruise(fits: Fits, year: int, position: int) -> list[Concern]:
    of_year = fits.by_year[year]
    mapped = of_year[position]
    if mapped.cruise.period is None:
        neighbours = nearest_years(mapped, fits.ways.mapped)
    else:
        neighbours = adjacent_periods(position, of_year, fits.calendars.get(year))
    concerns = [*about_the_total(mapped), *about_the_coverage(mapped, neighbours, fits.records.settings)]
    if fits.area_is_assumed:
        concerns.append(Concern("area_assumed", wording.AREA_ASSUMED))
    return [replace(concern, period=mapped.cruise.period) for concern in concerns]


def _indicators(fits: Fits) -> pd.DataFrame:
    rules = [] if fits.gonads is None else season_indicators(fits.gonads, fits.survey.median_day)
    if fits.base is not None:
        table, least = fits.base.table, fits.records.settings.indicators.min_station_share
        towed = table.n_observed / (table.n_observed + table.n_filled)
        rules += [
            *stage_indicators(fits.base),
            rule("coverage_stations", towed, least, below="coverage_few_stations"),
        ]
    return indicator_table(rules)
