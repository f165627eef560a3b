"""Which way gives a cruise's daily production: fixed stations, a surface over cells, or rectangles."""

from dataclasses import dataclass
from functools import partial
from itertools import groupby

import pandas as pd

from tep_index.errors import SETTINGS, refusal
from tep_index.index import wording
from tep_index.index.fixed_stations import Estimate
from tep_index.index.production.cruises import Cruise, MappedCruise
from tep_index.index.production.filling import spatial_model
from tep_index.index.production.rectangles import (
    Tally,
    by_rectangles,
    tally_of,
    tow_cvs,
)
from tep_index.index.production.stations import Stations, at_stations, by_station
from tep_index.index.production.surface import empty_surface, fit_surfaces, fitted_together
from tep_index.index.production.unsampled import with_unsampled
from tep_index.parallel import spread
from tep_index.records.validation.hauls import are_rectangles
from tep_index.result import Progress, counting
from tep_index.settings import Settings


@dataclass(frozen=True)
class Ways:
    """The cruises by each way that their cells allow, the way ``chosen``, and the checks of its model."""

    chosen: str
    cruises: dict[str, list[MappedCruise]]
    checks: pd.DataFrame

    @property
    def mapped(self) -> list[MappedCruise]:
        """By the way chosen, in order of year and period."""
        return self.cruises[self.chosen]


def over_years(base: Estimate) -> Ways:
    """One cruise a year at fixed stations."""
    settings, tows, mapped = base.settings, base.survey.tows, []
    for year, dep in base.dep.iterrows():
        cruise = Cruise(year, None, tows[tows.year == year], base.records.grid)
        mapped.append(at_stations(cruise, base.spatial, dep, base.stations, settings))
    return Ways(settings.spatial.model, {settings.spatial.model: mapped}, base.spatial.sanity())


def over_passes(tows: pd.DataFrame, grid: pd.DataFrame, stations: Stations, settings: Settings) -> Ways:
    """Several passes a year over fixed stations. To the spatial model, a pass is what a year usually is."""
    number = tows.groupby(["year", "period"]).ngroup()
    observed = by_station(tows.assign(year=number), tows.dep, pd.RangeIndex(number.max() + 1), grid.index)
    fit = spatial_model(settings.spatial).fit(observed, stations.xy_km)
    filled, mapped = observed.fillna(fit.predict()), []
    for row, towed in tows.groupby(number):
        cruise = Cruise(int(towed.year.iloc[0]), int(towed.period.iloc[0]), towed, grid)
        mapped.append(at_stations(cruise, fit, filled.loc[row], stations, settings))
    return Ways(settings.spatial.model, {settings.spatial.model: mapped}, fit.sanity())


def over_cells(cruises: list[Cruise], settings: Settings, progress: Progress) -> Ways:
    """Rectangles are the default where there are periods. The surface is then summed over the same ones."""
    model, has_periods = settings.spatial.model, cruises[0].period is not None
    if model == "rectangles" and not are_rectangles(cruises[0].cells):
        raise refusal(SETTINGS, wording.NO_RECTANGLES)
    if not any(cruise.tows.dep.any() for cruise in cruises):
        raise refusal("--tows", wording.NO_SPATIAL_FIT)
    if model != "rectangles" and not (has_periods and are_rectangles(cruises[0].cells)):
        surfaces, checks = _by_surface(cruises, settings, progress)
        return Ways("calibrated", {"calibrated": surfaces}, checks)

    tallies = [tally_of(cruise) for cruise in cruises]
    ways = {"rectangles": by_all_rectangles(tallies, settings)}
    checks = pd.DataFrame(columns=["check", "ok", "value", "message"])
    if model == "calibrated" or all((tally.n_tows > 0).sum() > 1 for tally in tallies):
        ways["calibrated"], checks = _by_surface([tally.covered for tally in tallies], settings, progress)
    for position, tally in enumerate(tallies):
        by_way = with_unsampled({way: mapped[position] for way, mapped in ways.items()}, tally, settings)
        for way, mapped in by_way.items():
            ways[way][position] = mapped
    return Ways("calibrated", ways, checks) if model == "calibrated" else Ways("rectangles", ways, checks[:0])


def by_all_rectangles(tallies: list[Tally], settings: Settings) -> list[MappedCruise]:
    least_dep, mapped = _least_dep([tally.cruise for tally in tallies]), []
    for _, group in groupby(tallies, lambda tally: tally.cruise.year):
        of_year = list(group)
        for tally, cv in zip(of_year, tow_cvs(of_year), strict=True):
            mapped.append(by_rectangles(tally, cv, least_dep, settings))
    return mapped


def _least_dep(cruises: list[Cruise]) -> float:
    dep = pd.concat([cruise.tows.dep for cruise in cruises])
    return dep[dep > 0].min()


def _by_surface(
    cruises: list[Cruise], settings: Settings, progress: Progress
) -> tuple[list[MappedCruise], pd.DataFrame]:
    """Every cruise in order, and the checks of all the fits as those of one."""
    progress(wording.STEP_SPATIAL)
    work = partial(fit_surfaces, settings=settings)
    fits = spread(work, fitted_together(cruises), settings.cores, counting(progress, wording.STEP_CELLS))
    mapped = [each for fit in fits for each in fit.cruises]
    mapped += [
        empty_surface(cruise, _least_dep(cruises), settings)
        for cruise in cruises
        if not cruise.tows.dep.any()
    ]
    checks = pd.concat([fit.checks for fit in fits])
    # A fit that did not converge, if there is one; and the tows with eggs of the richest.
    worst = [
        checks[checks.check == "converged"].nsmallest(1, "ok"),
        checks[checks.check != "converged"].nlargest(1, "value"),
    ]
    return sorted(mapped, key=lambda each: list(each.cruise.key.values())), pd.concat(worst)
