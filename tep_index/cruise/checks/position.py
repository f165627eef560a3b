"""The position of a tow, against its station and the coast."""

import numpy as np
import pandas as pd

from spatial.geometry import distance_km
from tep_index.cruise import wording
from tep_index.cruise.checks.rule import TowRule
from tep_index.records.coastline import inland_km, on_land
from tep_index.settings import Settings
from tep_index.settings.cruise import Check


def measures(tows: pd.DataFrame, grid: pd.DataFrame) -> dict[str, np.ndarray | float]:
    """What the rules judge and their messages quote."""
    station = grid.reindex(tows.station)

    def km_from_station(longitude: pd.Series, latitude: pd.Series) -> np.ndarray:
        return distance_km(longitude, latitude, station.longitude, station.latitude)

    # The coastline has no lakes, so it says nothing of a survey whose stations are all inland.
    is_in_a_lake = on_land(grid.longitude, grid.latitude).all()
    return {
        "km": km_from_station(tows.longitude, tows.latitude),
        "km_with_other_sign": np.fmin(
            km_from_station(-tows.longitude, tows.latitude), km_from_station(tows.longitude, -tows.latitude)
        ),
        "inland": 0.0 if is_in_a_lake else inland_km(tows.longitude, tows.latitude),
    }


def rules(tows: pd.DataFrame, limits: Check) -> list[TowRule]:
    """A tow far from its station, perhaps by a wrong sign, or on land."""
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


def hauls_inland_km(hauls: pd.DataFrame, settings: Settings) -> pd.Series:
    """How far inland each haul is; 0 at sea, or if the settings keep the land."""
    inland, placed = pd.Series(0.0, hauls.index), hauls.latitude.abs() <= 90
    if settings.survey.remove_land:
        inland[placed] = inland_km(hauls.longitude[placed], hauls.latitude[placed])
    return inland


def haul_rules(hauls: pd.DataFrame, limits: Check) -> list[TowRule]:
    """A haul on land."""
    ashore = hauls.inland > limits.inland_km
    return [TowRule("position_on_land", "warning", "longitude", wording.POSITION_ON_LAND, ashore)]
