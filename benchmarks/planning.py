"""Plans made from earlier years alone, against what the index then loses. Takes about 5 minutes."""

from functools import partial

import numpy as np
import pandas as pd
from common import TOWS

from tep_index import compute_index, load_settings, plan_cruise
from tep_index.parallel import spread
from tep_index.shipped import shipped

YEARS, COUNTS = 20, (5, 10, 20)


def replay(tows: pd.DataFrame, year: int) -> list[dict[str, float]]:
    settings = load_settings("gulf").changed({"uncertainty": {"draws": 100}})
    known, curves = tows[(tows.year <= year) & (tows["pass"] == 1)], shipped("published/spawning_curves.csv")
    plan = plan_cruise(known[known.year < year], settings=settings)
    predicted = plan.dropped_stations.set_index("n_dropped").rmse_pct

    def mean_dep(dropped: pd.Series) -> float:
        kept = known[(known.year < year) | ~known.station.isin(dropped)]
        return compute_index(kept, curves=curves, settings=settings).tep.mean_dep.iloc[-1]

    whole, rows = mean_dep(pd.Series([])), []
    for count in COUNTS:
        change_pct = 100 * (mean_dep(plan.station_priority.station.tail(count)) / whole - 1)
        rows.append(
            {
                "dropped": count,
                "year": year,
                "replayed": change_pct,
                "predicted": predicted.get(count, np.nan),
            }
        )
    return rows


if __name__ == "__main__":
    tows = pd.read_csv(TOWS, dtype={"station": str})
    years = sorted(set(tows.year))[-YEARS:]
    table = pd.DataFrame([row for rows in spread(partial(replay, tows), years, None) for row in rows])
    print(np.sqrt((table[["replayed", "predicted"]] ** 2).groupby(table.dropped).mean()).round(2).to_string())
    latest = plan_cruise(TOWS).dropped_stations
    print(latest.round(2).to_string())
