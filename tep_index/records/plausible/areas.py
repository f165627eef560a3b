"""The areas of cells and stations, against their spacing and each other."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from spatial.geometry import project_km
from spatial.rectangles import Rectangles
from tep_index.records.layouts.columns import SIDES
from tep_index.records.log import Log
from tep_index.records.plausible import wording
from tep_index.records.plausible.judge import Judge, Limits, Measure, over_median

_MATTERS = 0.02  # of the whole area


def judge_areas(places: pd.DataFrame, log: Log) -> None:
    """Cells tile the sea, so each is about the square of the distance to its neighbours."""
    if "west" in places and places.west.notna().all():
        whole = Measure(
            "area_m2",
            places.area_m2 / Rectangles(places[SIDES]).area_m2,
            wording.FOR_THE_SIDES,
            wording.FOR_M2,
        )
        judge = Judge(places, "cells", log)
        judge.groups(whole, ["year"], Limits(1.3, sure=20), among_groups=False)
        judge.rows(whole, Limits(1.3), whole.ratio > 1)  # a smaller one may be that of its sea
        return
    xy_km = project_km(places.longitude, places.latitude)
    distinct = np.unique(xy_km, axis=0)
    if len(distinct) < 3:
        return
    judge = Judge(places.assign(year=places.get("year", np.nan)), "cells", log)
    spacing_m = 1000 * KDTree(distinct).query(xy_km, 3)[0][:, 1:].mean(axis=1)
    for_spacing = Measure("area_m2", places.area_m2 / spacing_m**2, wording.FOR_THE_SPACING, wording.FOR_M2)
    judge.groups(for_spacing, ["year"], Limits(8), among_groups=False)
    size = over_median(places.area_m2)
    is_large = (for_spacing.ratio > 3) & (places.area_m2 > _MATTERS * places.area_m2.sum())
    judge.rows(Measure("area_m2", size, wording.OTHER_PLACES), Limits(3), is_large & (size > 1))
