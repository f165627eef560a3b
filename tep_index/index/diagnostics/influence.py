"""The stations that weigh most on each year's index."""

import pandas as pd

_LISTED = 5


def heaviest_stations(stations: pd.DataFrame) -> pd.DataFrame:
    """Each year's largest shares of the index, and the change in TEP if the mean were taken without each."""
    eggs = stations.dep * stations.area_share
    share = eggs / eggs.groupby(stations.year).transform("sum")
    table = stations[["year", "station", "source", "dep"]].assign(
        share_pct=100 * share, change_without_pct=100 * ((1 - share) / (1 - stations.area_share) - 1)
    )
    table = table.sort_values(["year", "share_pct"], ascending=[True, False])
    table.insert(1, "rank", table.groupby("year").cumcount() + 1)
    return table[table["rank"] <= _LISTED].reset_index(drop=True)
