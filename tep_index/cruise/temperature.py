"""The temperature of each tow: its own, else the nearest cast's, else the mean of its stratum."""

import numpy as np
import pandas as pd

from tep_index.settings.cruise import Temperature

_EARTH_RADIUS_KM = 6371.0


def hours(records: pd.DataFrame) -> np.ndarray:
    """Hours since 1970; a record with a date and no time is taken at noon."""
    midnight = records.date.dt.normalize()
    attached = (records.date - midnight).dt.total_seconds() / 3600
    of_day = records.time.fillna(attached.where(attached > 0)).fillna(12)
    return ((midnight - pd.Timestamp(0)).dt.total_seconds() / 3600 + of_day).to_numpy(float)


def with_positions(tows: pd.DataFrame, grid: pd.DataFrame) -> pd.DataFrame:
    """Tows with their stratum, and the station's nominal position where they have none."""
    nominal = grid.reindex(tows.station).set_axis(tows.index)
    known = tows.latitude.notna() & tows.longitude.notna()
    return tows.assign(
        latitude=tows.latitude.where(known, nominal.latitude),
        longitude=tows.longitude.where(known, nominal.longitude),
        stratum=nominal.stratum,
    )


def _nearest_casts(tows: pd.DataFrame, casts: pd.DataFrame, options: Temperature) -> pd.DataFrame:
    """For each tow with a cast in reach, the nearest in space, then in time."""
    from sklearn.neighbors import BallTree

    position = ["latitude", "longitude"]
    tows = tows.dropna(subset=position)
    casts = casts[~casts.is_second_file].dropna(subset=[*position, "hours"])
    if tows.empty or casts.empty:
        return pd.DataFrame(columns=["cast", "cast_km", "cast_hours"], dtype=float)
    tree = BallTree(np.radians(casts[position].to_numpy(float)), metric="haversine")
    found, angles = tree.query_radius(
        np.radians(tows[position].to_numpy(float)), options.max_km / _EARTH_RADIUS_KM, return_distance=True
    )
    tow, cast = np.repeat(np.arange(len(tows)), [len(f) for f in found]), np.concatenate(found)
    pairs = pd.DataFrame(
        {
            "cast": casts.index[cast],
            "cast_km": (np.concatenate(angles) * _EARTH_RADIUS_KM).round(3),
            "cast_hours": np.abs(hours(tows)[tow] - casts.hours.to_numpy()[cast]),
            "gaps": -casts.n_bins.to_numpy(float)[cast],
            "tie": casts.temperature_0_10m.to_numpy()[cast],  # so that the order of the rows never decides
        },
        tows.index[tow],
    )
    pairs = pairs[pairs.cast_hours <= options.max_hours].sort_values(["cast_km", "cast_hours", "gaps", "tie"])
    return pairs[~pairs.index.duplicated()].drop(columns=["gaps", "tie"])


def with_temperatures(tows: pd.DataFrame, casts: pd.DataFrame | None, options: Temperature) -> pd.DataFrame:
    """The tows with ``temperature_c``, its ``temperature_source`` and the ``cast`` used (2024/037, section 2.4).

    The temperature is the mean over the surface layer, in °C: the tow's own; else that of the nearest cast within the
    distance and the time of the ``options``; else the mean of the tows of that year, pass and stratum.
    The tows have their positions, and the casts have been located.
    """
    own = tows.temperature_0_10m
    tows = tows.assign(cast=np.nan, cast_km=np.nan, cast_hours=np.nan, temperature_c=own)
    if casts is not None and own.isna().any():
        nearest = _nearest_casts(tows[own.isna()], casts, options)
        tows = tows.assign(**{name: nearest[name].astype(float) for name in nearest})
        tows["temperature_c"] = own.fillna(tows.cast.map(casts.temperature_0_10m.where(casts.fault.isna())))
    measured = tows.temperature_c
    stratum_mean = measured.groupby([tows.year, tows["pass"], tows.stratum]).transform("mean")
    source = np.select(
        [own.notna(), measured.notna(), stratum_mean.notna()], ["tow", "cast", "stratum"], "none"
    )
    return tows.assign(temperature_c=measured.fillna(stratum_mean), temperature_source=source)
