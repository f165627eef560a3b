"""What more tows, a second pass or more fish would take off the CV of the recent years."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gsi_model import GsiFit
from tep_index import streams
from tep_index.index.season.curves import SpawningCurves
from tep_index.index.station_index import StationIndex

COLUMNS = ["option", "added", "cv", "change_pct"]
TOWED_TWICE = 10  # stations, the first in order
_DAYS_BETWEEN_PASSES = 7
_DAYS_OF_A_PART = 20  # before the 15% day, and after the 85% day
_ALIKE = 20  # samples, among which a new one borrows its scatter


def gains(station_index: StationIndex, years: pd.Index, first: pd.Index, departure_sd: float) -> pd.DataFrame:
    """The median CV over ``years`` under each option. ``first`` are the stations that matter most."""
    options, season, days = (
        station_index.settings.plan,
        station_index.spawning,
        station_index.table.median_day,
    )
    now = pd.DataFrame({year: _variances(station_index, year, departure_sd) for year in years}).T
    squares = (station_index.filled.predicted.loc[years] * station_index.filled.stations.weights) ** 2
    in_first = squares[first].sum(axis=1) / squares.sum(axis=1)
    n_stations = len(station_index.survey.records.grid)
    variances = {
        ("as_now", 0): now,
        ("no_station_missed", round(station_index.table.n_filled[years].mean())): now.assign(filled=0),
        ("first_stations_twice", len(first)): now.assign(tow=now.tow * (1 - in_first / 2)),
        ("all_stations_twice", n_stations): now.assign(tow=now.tow / 2),
        ("second_pass", n_stations): (now / 2).assign(
            curve=[_of_two_days(season, year, days[year]) for year in years]
        ),
    }
    fitted = years[season.curves.source[years] == "fitted"]
    if season.fit is not None and len(fitted):
        for part in ("before", "during", "after"):
            better = replace(season, fit=_with_more_samples(season, fitted, part))
            curve = [better.curve_errors(year, days[year]).var() for year in years]
            variances[f"fish_{part}", options.more_samples] = now.assign(curve=curve)

    cvs = {option: np.sqrt(np.expm1(table.sum(axis=1).clip(upper=50))) for option, table in variances.items()}
    usual = cvs["as_now", 0]
    rows = []
    for (option, added), cv in cvs.items():
        ratio = (cv / usual).mean()
        rows.append((option, added, usual.median() * ratio, 100 * (ratio - 1)))
    return pd.DataFrame(rows, columns=COLUMNS)


def _variances(station_index: StationIndex, year: int, departure_sd: float) -> dict[str, float]:
    of_stations = {
        source: draws.var() for source, draws in station_index.filled.production(year).eggs.errors.items()
    }
    curve = station_index.spawning.curve_errors(year, station_index.table.median_day[year]).var()
    return of_stations | {"curve": curve, "season": departure_sd**2}


def _of_two_days(season: SpawningCurves, year: int, day: int) -> float:
    """Both passes share one curve, whose errors on their two days partly cancel."""
    return float(
        np.mean([season.curve_errors(year, day + later) for later in (0, _DAYS_BETWEEN_PASSES)], axis=0).var()
    )


def _with_more_samples(season: SpawningCurves, years: pd.Index, part: str) -> GsiFit:
    """The same curves, with the errors that they would have if each year had more samples in one part of its season.

    A new sample has the residuals of a real one that was taken at about the same height of its curve.
    """
    assert season.fit is not None
    fit, count = season.fit, season.settings.plan.more_samples
    rng = np.random.default_rng([season.settings.seed, streams.MORE_FISH])
    samples = fit.fish.reset_index(drop=True).groupby(["year", "day", "sample"])
    height, residuals = samples.fitted.first(), fit.fish.residual.to_numpy()
    added = []
    for year in years:
        curve = season.curves.loc[year]
        first, last = {
            "before": (curve.day_15 - _DAYS_OF_A_PART, curve.day_15),
            "during": (curve.day_15, curve.day_85),
            "after": (curve.day_85, curve.day_85 + _DAYS_OF_A_PART),
        }[part]
        for number, day in enumerate(np.round(first + (last - first) * (np.arange(count) + 0.5) / count)):
            gsi = float(fit.predict(year, day))
            like = height.index[rng.choice(np.argsort(np.abs(height.to_numpy() - gsi))[:_ALIKE])]
            new = {
                "year": year,
                "day": day,
                "sample": f"+{number}",
                "gsi": gsi + residuals[samples.indices[like]],
            }
            added.append(pd.DataFrame(new))
    return replace(fit, fish=pd.concat([fit.fish, *added]).sort_values(["year", "day"], kind="stable"))
