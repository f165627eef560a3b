"""Fish selection, the mixed logistic model of the gonadosomatic index (GSI), and the spawning season."""

from gsi_model.model import GsiFit, GsiModel
from gsi_model.season import daily_proportion, gsi_curve, season_limits, spawned_before
from gsi_model.selection import FishRules, LateGsi, Selection, select_fish

__all__ = [
    "FishRules",
    "GsiFit",
    "GsiModel",
    "LateGsi",
    "Selection",
    "daily_proportion",
    "gsi_curve",
    "season_limits",
    "select_fish",
    "spawned_before",
]
