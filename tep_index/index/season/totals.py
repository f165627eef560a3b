"""Each year's TEP from its cruises, by whichever answer the season has."""

from dataclasses import replace

import numpy as np

from tep_index.index.departure import Departure
from tep_index.index.fits import Fits
from tep_index.index.fixed_stations import Estimate
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.season.gonads import by_gonads
from tep_index.index.season.periods import by_periods
from tep_index.index.total import YearTotal
from tep_index.index.tows import median_days
from tep_index.records.log import Log


def year_totals(fits: Fits) -> dict[int, YearTotal]:
    """By the way chosen, with the TEP of any other way beside it. There is none if the season is unknown."""
    if fits.gonads is None and not fits.calendars:
        return {}
    totals, departure_sd = {}, fits.departures["young"].sd()
    for year in fits.by_year:
        by_way = {
            way: _over_the_season(fits.of_year(year, way), fits, departure_sd) for way in fits.ways.cruises
        }
        total = by_way[fits.ways.chosen]
        for way, other in by_way.items() if len(by_way) > 1 else ():
            converged = all(mapped.converged for mapped in fits.of_year(year, way))
            total.details[f"tep_{way}"] = other.tep.value if converged else np.nan
        totals[year] = total
    return totals if fits.base is None else _with_all_stages(totals, fits.base, fits.departures)


def _over_the_season(cruises: list[MappedCruise], fits: Fits, departure_sd: float) -> YearTotal:
    settings, year = fits.records.settings, cruises[0].cruise.year
    if fits.gonads is None:
        return by_periods(cruises, fits.calendars[year], settings)
    days, log = [int(fits.survey.median_day[year])], Log()
    if len(cruises) > 1:
        days = [median_days(mapped.cruise.tows, settings, log).get(year) for mapped in cruises]
        log.raise_faults()
    total = by_gonads([mapped.production for mapped in cruises], days, fits.gonads, year, departure_sd)
    total.details["n_observed"] = sum(len(mapped.cruise.tows) for mapped in cruises)
    total.details["n_filled"] = 0 if fits.base is None else int(fits.base.table.n_filled[year])
    return total


def _with_all_stages(
    totals: dict[int, YearTotal], base: Estimate, departures: dict[str, Departure]
) -> dict[int, YearTotal]:
    """Each year's TEP from the stages that the settings choose, with both indices among its details."""
    stages, departure_sd, with_both = base.stages, departures["all"].sd(), {}
    pairs = zip(departures["all"].pairs, departures["young"].pairs, strict=True)
    survival_sd = stages.survival_sd(np.array([every.gap - young.gap for every, young in pairs]))
    for year, total in totals.items():
        # With index.station_dates, each station has its own share of the season.
        young = every = replace(total.tep, value=base.table.tep[year])
        if year in stages.cruises and (combined := stages.estimated(year, young)) is not young:
            every = stages.with_yearly_errors(year, combined, departure_sd, survival_sd)
        chosen = every if base.settings.index.stages == "all" else young
        details = total.details | young.columns("tep_young") | every.columns("tep_all_stages")
        with_both[year] = replace(
            total,
            tep=chosen,
            plain=total.plain * chosen.value / (young.value or np.nan),
            details=details | {"stages_counted": stages.table.stages_counted.get(year, "young")},
            stands_for_days=total.stands_for_days * chosen.value / (total.tep.value or np.nan),
        )
    return with_both
