"""The volumes and depths of all the tows, against which a new cruise is drawn (2024/037, Figures A.1.1 to A.1.3)."""

import numpy as np
import pandas as pd

from tep_index.cruise.protocols import protocol_of
from tep_index.records.survey import Records

_FEWEST_FOR_A_LINE = 10


def tow_efforts(records: Records) -> pd.DataFrame:
    """Each tow, whether the check finds its volume or its depth odd, and the usual volume for its duration."""
    tows = records.tows.dropna(subset="year").astype({"year": int})
    odd_volume, odd_depth = protocol_of(records).odd_efforts(tows)
    table = tows[["year", "pass", "station", "duration_s", "volume_m3", "tow_depth_m"]].assign(
        odd_volume=odd_volume, odd_depth=odd_depth
    )
    numbers = ["duration_s", "volume_m3", "tow_depth_m"]
    table[numbers] = table[numbers].where(np.isfinite(table[numbers]) & (table[numbers] > 0))

    usual = table[~table.odd_volume].dropna(subset=["duration_s", "volume_m3"])
    line = reach_m3 = np.nan
    if len(usual) >= _FEWEST_FOR_A_LINE and usual.duration_s.nunique() > 1:
        fitted = np.polynomial.Polynomial.fit(usual.duration_s, usual.volume_m3, 1)
        line, reach_m3 = fitted(table.duration_s), 1.96 * (usual.volume_m3 - fitted(usual.duration_s)).std()
    return table.assign(usual_m3=line, usual_m3_lower=line - reach_m3, usual_m3_upper=line + reach_m3)
