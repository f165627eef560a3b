"""Rules for tows that could be used, but look wrong."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spatial.geometry import distance_km
from tep_index.cruise import effort, wording
from tep_index.cruise.findings import Finding, finding
from tep_index.locale import Text
from tep_index.records.coastline import inland_km, on_land
from tep_index.records.survey import Records
from tep_index.settings import Settings
from tep_index.settings.cruise import Check

_TYPICAL_INCUBATION_H = 53.0  # the Gulf's mean, to judge the density of a tow without a temperature


class TowRule(NamedTuple):
    """``broken`` marks the tows that get the finding; ``limit`` fills the field of that name in the message."""

    name: str
    severity: str
    column: str
    message: Text
    broken: pd.Series
    limit: float | None = None


def suspicious_tows(tows: pd.DataFrame, records: Records) -> list[Finding]:
    """Findings on tows that have positions, temperatures and DEP. The ``records`` give the usual depths."""
    settings, grid, archive, limits = records.settings, records.grid, records.tows, records.settings.check
    tows = _with_measures(tows, grid, limits)
    rules = [
        *_position_rules(tows, limits),
        *_volume_rules(tows, limits),
        *_depth_rules(tows, limits, effort.odd_depth(tows, grid, limits, archive)),
        *_temperature_rules(tows, limits),
        *_count_rules(tows, limits),
        *_date_rules(tows, settings, records.periods is not None),
    ]
    return _findings(tows, rules, settings)


def suspicious_hauls(hauls: pd.DataFrame, settings: Settings) -> list[Finding]:
    """Of tows at their own positions. The limits on volume, depth and DEP are those of a protocol, and do not apply."""
    limits, placed = settings.check, hauls.latitude.abs() <= 90
    inland = pd.Series(0.0, hauls.index)
    if settings.survey.remove_land:
        inland[placed] = inland_km(hauls.longitude[placed], hauls.latitude[placed])
    hauls = hauls.assign(inland=inland, bottom=hauls.bottom_depth_m)
    too_deep = hauls.tow_depth_m > hauls.bottom + limits.bottom_margin_m
    counted = hauls.density_per_m2.notna()
    rules = [
        TowRule(
            "position_on_land", "warning", "longitude", wording.POSITION_ON_LAND, inland > limits.inland_km
        ),
        TowRule("depth_below_bottom", "warning", "tow_depth_m", wording.DEPTH_BELOW_BOTTOM, too_deep),
        *(
            rule._replace(severity="warning", broken=rule.broken & counted)
            for rule in _temperature_rules(hauls, limits)
        ),
    ]
    return _findings(hauls, rules, settings)


def _findings(tows: pd.DataFrame, rules: list[TowRule], settings: Settings) -> list[Finding]:
    (least_flow, most_flow), (coldest, warmest) = settings.check.flow_m3_s, settings.check.temperature_c
    ranges = {"least_flow": least_flow, "most_flow": most_flow, "coldest": coldest, "warmest": warmest}
    kept = {(tow.year, tow.survey_pass, tow.station): tow.reason for tow in settings.decisions.keep_tows}
    findings = []
    for rule in rules:
        if not rule.broken.any():
            continue
        for tow in tows[rule.broken].to_dict("records"):
            severity, message = rule.severity, rule.message.format(**tow, **ranges, limit=rule.limit)
            if severity == "error" and (reason := kept.get((tow["year"], tow["pass"], tow["station"]))):
                severity, message = (
                    "warning",
                    wording.KEPT_IN_SETTINGS.format(message=message, reason=Text(reason)),
                )
            findings.append(finding(tow, rule.column, severity, rule.name, message))
    return findings


def _with_measures(tows: pd.DataFrame, grid: pd.DataFrame, limits: Check) -> pd.DataFrame:
    """The tows with what the rules judge and their messages quote."""
    station = grid.reindex(tows.station).set_axis(tows.index)

    def km_from_station(longitude: pd.Series, latitude: pd.Series) -> np.ndarray:
        return distance_km(longitude, latitude, station.longitude, station.latitude)

    typical_dep = tows.density_per_m2 / _TYPICAL_INCUBATION_H * 24
    return tows.assign(
        km=km_from_station(tows.longitude, tows.latitude),
        km_with_other_sign=np.fmin(
            km_from_station(-tows.longitude, tows.latitude), km_from_station(tows.longitude, -tows.latitude)
        ),
        # The coastline has no lakes, so it says nothing of a survey whose stations are all inland.
        inland=0.0
        if on_land(grid.longitude, grid.latitude).all()
        else inland_km(tows.longitude, tows.latitude),
        flow=effort.flow_m3_s(tows),
        bottom=tows.bottom_depth_m.fillna(station.bottom_depth_m),
        target=effort.target_depth_m(tows, grid, limits),
        day=tows.date.dt.strftime("%Y-%m-%d"),
        likely_dep=tows.dep.fillna(typical_dep).replace(np.inf, np.nan),
    )


def _position_rules(tows: pd.DataFrame, limits: Check) -> list[TowRule]:
    far = tows.km > limits.error_km
    wrong_sign = far & (tows.km_with_other_sign < limits.error_km)
    astray = (tows.km > limits.warn_km) & ~far
    ashore = tows.inland > limits.inland_km
    return [
        TowRule("position_far", "error", "longitude", wording.POSITION_SIGN, wrong_sign),
        TowRule("position_far", "error", "longitude", wording.POSITION_FAR, far & ~wrong_sign),
        TowRule("position_far", "warning", "longitude", wording.POSITION_FAR, astray),
        TowRule("position_on_land", "error", "longitude", wording.POSITION_ON_LAND, ashore),
    ]


def _volume_rules(tows: pd.DataFrame, limits: Check) -> list[TowRule]:
    low = tows.volume_m3.between(0, limits.min_volume_m3, "neither")
    odd_flow = (tows.flow > 0) & ~tows.flow.between(*limits.flow_m3_s)
    return [
        TowRule("volume_low", "warning", "volume_m3", wording.VOLUME_LOW, low, limits.min_volume_m3),
        TowRule("volume_duration", "warning", "volume_m3", wording.VOLUME_DURATION, odd_flow),
    ]


def _depth_rules(tows: pd.DataFrame, limits: Check, odd_depth: pd.Series) -> list[TowRule]:
    # The grid's depth is a median over years, so only the tow's own sounding can show an error.
    sounded = tows.bottom_depth_m.notna()
    below_bottom_m = tows.tow_depth_m - tows.bottom
    surely = sounded & (below_bottom_m > limits.bottom_margin_m)
    perhaps = ~surely & (below_bottom_m > np.where(sounded, 0, limits.depth_gap_m))
    unusual = odd_depth & (tows.tow_depth_m > 0)
    return [
        TowRule("depth_below_bottom", "error", "tow_depth_m", wording.DEPTH_BELOW_BOTTOM, surely),
        TowRule("depth_below_bottom", "warning", "tow_depth_m", wording.DEPTH_BELOW_BOTTOM, perhaps),
        TowRule("depth_unusual", "warning", "tow_depth_m", wording.DEPTH_UNUSUAL, unusual),
    ]


def _temperature_rules(tows: pd.DataFrame, limits: Check) -> list[TowRule]:
    source, column = tows.temperature_source, "temperature_0_10m"
    implausible = source.isin(["tow", "cast"]) & ~tows.temperature_c.between(*limits.temperature_c)
    return [
        TowRule("temperature_implausible", "error", column, wording.TEMPERATURE_IMPLAUSIBLE, implausible),
        TowRule("no_cast", "warning", column, wording.NO_CAST, source == "stratum"),
        TowRule("no_cast", "warning", column, wording.NO_CAST_AT_ALL, source == "none"),
    ]


def _count_rules(tows: pd.DataFrame, limits: Check) -> list[TowRule]:
    least, most = limits.min_fraction, limits.max_dep
    tiny = tows.egg_fraction.between(0, least, "neither")
    dense = tows.likely_dep > most
    return [
        TowRule("fraction_implausible", "error", "egg_fraction", wording.FRACTION_IMPLAUSIBLE, tiny, least),
        TowRule("density_implausible", "error", "eggs_stage1", wording.DENSITY_IMPLAUSIBLE, dense, most),
    ]


def _date_rules(tows: pd.DataFrame, settings: Settings, has_periods: bool) -> list[TowRule]:
    limits, day = settings.check, tows.date.dt.day_of_year
    middle_of_pass = day.groupby([tows.year, tows["pass"]]).transform("median")
    out_of_season = tows.date.notna() & ~tows.date.dt.month.isin(limits.months or range(1, 13))
    astray = out_of_season | ((day - middle_of_pass).abs() > limits.max_days)
    astray &= not has_periods  # whose own dates then judge the tows
    day_is_given = tows.year.isin([decision.year for decision in settings.decisions.median_days])
    return [
        TowRule("date_implausible", "error", "date", wording.DATE_IMPLAUSIBLE, astray, limits.max_days),
        TowRule("no_date", "warning", "date", wording.NO_DATE, tows.date.isna() & ~day_is_given),
    ]
