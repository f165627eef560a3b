"""The numbers behind the figures by which the two models are judged (2024/037, Figures 3, 7, 8 and A.2 to A.3)."""

import numpy as np
import pandas as pd
from scipy.special import gamma, kv

from gsi_model import daily_proportion, spawned_before
from gsi_model.season import PARAMETERS, curve_and_slopes
from spatial.hurdle import HurdleFit
from tep_index.cruise.dep import with_dep
from tep_index.index.checks.egg_stages import larval_shares
from tep_index.index.production.filling import spatial_model
from tep_index.index.results import IndexResult
from tep_index.index.season.curves import SpawningCurves

_DAYS_AROUND_PEAK = np.arange(-80, 121, 2)
_DRAWS_OF_A_BAND = 500
_Z95 = 1.96


def season_evidence(index: IndexResult) -> pd.DataFrame:
    """For each survey: what the spawning fish and the larvae say of the season, beside what its curve says.

    The limits and the flags are those of the bias indicators, and belong to the pass of the index.
    """
    station_index = index.estimate
    tows = with_dep(station_index.survey.archive.assign(temperature_c=np.nan), station_index.settings.eggs)
    shares = (
        larval_shares(tows).groupby([tows.year, tows["pass"]]).agg(larval_share="mean", larval_share_sd="std")
    )
    table = index.surveys[["year", "pass", "median_day", "xmid", "scal"]].join(
        shares[shares.larval_share > 0], on=["year", "pass"]
    )
    table["spawned_before"] = spawned_before(table.median_day.astype(float), table.xmid, table.pop("scal"))
    table["is_used"] = table["pass"] == table.year.map(
        station_index.survey.tows.groupby("year")["pass"].first()
    )
    year = table.year.where(table.is_used)
    stage6, larvae = (
        index.indicators[index.indicators.indicator == name].set_index("year")
        for name in ("stage6", "larvae")
    )
    return table.assign(
        stage6_day=table.xmid + year.map(stage6.value),
        stage6_day_lower=table.xmid + year.map(stage6.lower),
        stage6_day_upper=table.xmid + year.map(stage6.upper),
        stage6_flagged=year.map(stage6.flag) == "stage6",
        larval_share_lower=year.map(larvae.lower),
        larval_share_upper=year.map(larvae.upper),
        larvae_flagged=year.map(larvae.flag) == "larvae",
    )


def curve_bands(season: SpawningCurves) -> pd.DataFrame:
    """Each year's GSI and share spawned by day, with the 95% intervals that the error of its curve gives."""
    days, tables = round(season.curves.xmid.median()) + _DAYS_AROUND_PEAK, []
    for year, curve in season.curves.iterrows():
        gsi, slopes = curve_and_slopes(
            days.astype(float), np.tile(curve[PARAMETERS].to_numpy(float), (len(days), 1))
        )
        error = np.zeros((3, 3)) if curve.source == "supplied" else season.population_error
        if curve.source == "fitted" and season.fit is not None:
            error = season.fit.error_covariance(year)
        reach = _Z95 * np.sqrt(((slopes @ error) * slopes).sum(1))
        xmid, scal = (draws[:_DRAWS_OF_A_BAND] for draws in season.draws_of(year))
        lower, upper = np.quantile(daily_proportion(days[:, None], xmid, scal), [0.025, 0.975], 1)
        columns = {
            "gsi": gsi,
            "gsi_lower": np.maximum(gsi - reach, 0),
            "gsi_upper": gsi + reach,
            "spawned_pct": 100 * daily_proportion(days, curve.xmid, curve.scal),
            "spawned_pct_lower": 100 * lower,
            "spawned_pct_upper": 100 * upper,
        }
        tables.append(pd.DataFrame({"year": year, "day": days, **columns}))
    return pd.concat(tables, ignore_index=True)


def published_fields(index: IndexResult) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The two fields of the published spatial model at each year and station, and their correlation by distance."""
    station_index, options = index.estimate, index.settings.spatial
    fit = station_index.filled.spatial
    if not isinstance(fit, HurdleFit):
        model = spatial_model(options, "hurdle_gamma", index.spatial_starts["hurdle_gamma"])
        fit = model.fit(station_index.filled.spatial.observed, station_index.filled.stations.xy_km)
    assert isinstance(fit, HurdleFit)
    fields = pd.DataFrame(
        {part: field.rename_axis(columns="station").stack() for part, field in fit.fields.items()}
    )

    ranges_km, smoothness = fit.parameters.range_km, options.smoothness
    table = pd.DataFrame({"distance_km": np.linspace(1e-3, 1.5 * ranges_km.max(), 80)})
    for part, range_km in ranges_km.items():
        x = np.sqrt(8 * smoothness) * table.distance_km / range_km
        table[part] = 2 ** (1 - smoothness) / gamma(smoothness) * x**smoothness * kv(smoothness, x)
        table[f"{part}_range_km"] = range_km
    return fields.reset_index(), table
