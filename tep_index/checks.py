"""Rules for tows that could be used, but look wrong."""

from typing import Any

import numpy as np
import pandas as pd

from spatial.geometry import distance_km
from tep_index import effort
from tep_index.coast import inland_km
from tep_index.read.log import place
from tep_index.settings import Settings
from tep_index.text import Text

FINDINGS = ["file", "row", "year", "station", "severity", "rule", "message", "pass"]
_MESSAGES = {
    "position_far": Text(
        "The position is {km:,.0f} km from the station. Check the position and the station name.",
        "La position est à {km:,.0f} km de la station. Vérifiez la position et le nom de la station.",
    ),
    "position_sign": Text(
        "The position is {km:,.0f} km from the station, perhaps on land: a minus sign seems lost or added.",
        "La position est à {km:,.0f} km de la station, peut-être à terre : "
        "un signe moins semble perdu ou ajouté.",
    ),
    "position_on_land": Text(
        "The position is on land, {inland:.0f} km from the shore. Correct it.",
        "La position est à terre, à {inland:.0f} km de la côte. Corrigez-la.",
    ),
    "volume_low": Text(
        "The volume, {volume_m3:g} m³, is under {limit:g} m³. The net may have clogged.",
        "Le volume, {volume_m3:g} m³, est sous {limit:g} m³. Le filet était peut-être colmaté.",
    ),
    "volume_duration": Text(
        "{volume_m3:g} m³ in {duration_s:g} s is {flow:.2f} m³/s, outside {low:g} to {high:g}. Check both.",
        "{volume_m3:g} m³ en {duration_s:g} s donne {flow:.2f} m³/s, hors de {low:g} à {high:g}. "
        "Vérifiez les deux.",
    ),
    "depth_below_bottom": Text(
        "The tow depth, {tow_depth_m:g} m, is below the bottom at {bottom:g} m. Check both.",
        "La profondeur du trait, {tow_depth_m:g} m, dépasse le fond à {bottom:g} m. Vérifiez les deux.",
    ),
    "depth_unusual": Text(
        "The tow depth, {tow_depth_m:g} m, is far from the {target:g} m usual here. Check it.",
        "La profondeur du trait, {tow_depth_m:g} m, est loin des {target:g} m habituels ici. Vérifiez-la.",
    ),
    "temperature_implausible": Text(
        "{temperature_c:.1f} °C is outside {low:g} to {high:g} °C. Check the value or its cast.",
        "{temperature_c:.1f} °C est hors de {low:g} à {high:g} °C. Vérifiez la valeur ou son profil.",
    ),
    "fraction_implausible": Text(
        "A sorted fraction of {egg_fraction:g} is under {limit:g}. Check it.",
        "Une fraction triée de {egg_fraction:g} est sous {limit:g}. Vérifiez-la.",
    ),
    "date_implausible": Text(
        "{day} is outside the survey's months, or over {limit:g} days from the middle of its pass. Check it.",
        "Le {day} est hors des mois du relevé, "
        "ou à plus de {limit:g} jours du milieu de son passage. Vérifiez.",
    ),
    "density_implausible": Text(
        "{density_per_m2:,.0f} eggs/m² gives a DEP of {likely_dep:,.0f}, over {limit:,.0f} eggs/m²/day. "
        "Check the counts, fraction and volume.",
        "{density_per_m2:,.0f} œufs/m² donne une PQO de {likely_dep:,.0f}, "
        "plus de {limit:,.0f} œufs/m²/jour. "
        "Vérifiez les comptes, la fraction et le volume.",
    ),
    "no_cast": Text(
        "No temperature and no cast in reach; the stratum mean, {temperature_c:.1f} °C, is used.",
        "Aucune température ni profil à portée; la moyenne de la strate, {temperature_c:.1f} °C, "
        "est utilisée.",
    ),
    "no_cast_at_all": Text(
        "No temperature and no cast in reach, here or in the stratum. The index needs one: give --ctd.",
        "Aucune température ni profil à portée, ici ou dans la strate. L'indice en exige : donnez --ctd.",
    ),
    "no_date": Text("The tow has no date.", "Le trait n'a pas de date."),
}
_TYPICAL_INCUBATION_H = 53.0  # the Gulf's mean, to judge the density of a tow without a temperature


def finding(record: dict[str, Any], column: str, severity: str, rule: str, message: Text | str) -> tuple:
    return (
        *place(record, column),
        record["year"],
        record["station"],
        severity,
        rule,
        message,
        record["pass"],
    )


def suspicious_tows(
    tows: pd.DataFrame, grid: pd.DataFrame, settings: Settings, archive: pd.DataFrame
) -> pd.DataFrame:
    """Findings on tows that have positions, temperatures and DEP. The ``archive`` gives the usual depths."""
    limits, nominal = settings.check, grid.reindex(tows.station).set_axis(tows.index)

    def km_from_station(east: int, north: int) -> np.ndarray:
        return distance_km(east * tows.longitude, north * tows.latitude, nominal.longitude, nominal.latitude)

    t = tows.assign(
        km=km_from_station(1, 1),
        inland=inland_km(tows.longitude, tows.latitude),
        flow=effort.flow_m3_s(tows),
        bottom=tows.bottom_depth_m.fillna(nominal.bottom_depth_m),
        target=effort.target_depth_m(tows, grid, limits),
        day=tows.date.dt.strftime("%Y-%m-%d"),
        likely_dep=tows.dep.fillna(tows.density_per_m2 / _TYPICAL_INCUBATION_H * 24).replace(np.inf, np.nan),
    )
    rows = []

    def report(
        which: Any, error: Any, rule: str, column: str, words: str | None = None, **fields: float
    ) -> None:
        chosen = t.assign(severity=np.where(error, "error", "warning"))[which]
        for record in chosen.to_dict("records"):
            message = _MESSAGES[words or rule].format(**record, **fields)
            rows.append(finding(record, column, record["severity"], rule, message))

    far = t.km > limits.error_km
    sign = far & (np.fmin(km_from_station(-1, 1), km_from_station(1, -1)) < limits.error_km)
    report(sign, True, "position_far", "longitude", "position_sign")
    report((t.km > limits.warn_km) & ~sign, far, "position_far", "longitude")
    report(t.inland > limits.inland_km, True, "position_on_land", "longitude")

    low, high = limits.flow_m3_s
    report(
        t.volume_m3.between(0, limits.min_volume_m3, "neither"),
        False,
        "volume_low",
        "volume_m3",
        limit=limits.min_volume_m3,
    )
    report(
        (t.flow > 0) & ~t.flow.between(low, high), False, "volume_duration", "volume_m3", low=low, high=high
    )

    # The grid's depth is a median over years, so only the tow's own sounding can show an error.
    sounded, below = t.bottom_depth_m.notna(), t.tow_depth_m - t.bottom
    too_deep = below > np.where(sounded, 0, limits.depth_gap_m)
    report(too_deep, sounded & (below > limits.bottom_margin_m), "depth_below_bottom", "tow_depth_m")
    report(
        effort.odd_depth(t, grid, limits, archive) & (t.tow_depth_m > 0),
        False,
        "depth_unusual",
        "tow_depth_m",
    )

    low, high = limits.temperature_c
    measured = t.temperature_source.isin(["tow", "cast"])
    odd = measured & ~t.temperature_c.between(low, high)
    report(odd, True, "temperature_implausible", "temperature_0_10m", low=low, high=high)
    report(t.temperature_source == "stratum", False, "no_cast", "temperature_0_10m")
    report(t.temperature_source == "none", False, "no_cast", "temperature_0_10m", "no_cast_at_all")

    tiny = t.egg_fraction.between(0, limits.min_fraction, "neither")
    report(tiny, True, "fraction_implausible", "egg_fraction", limit=limits.min_fraction)
    report(t.likely_dep > limits.max_dep, True, "density_implausible", "eggs_stage1", limit=limits.max_dep)

    day = t.date.dt.day_of_year
    astray = (day - day.groupby([t.year, t["pass"]]).transform("median")).abs() > limits.max_days
    out_of_season = t.date.notna() & ~t.date.dt.month.isin(limits.months or range(1, 13))
    report(astray | out_of_season, True, "date_implausible", "date", limit=limits.max_days)
    report(
        t.date.isna() & ~t.year.isin([d.year for d in settings.decisions.median_days]),
        False,
        "no_date",
        "date",
    )
    return pd.DataFrame(rows, columns=FINDINGS)
