"""The stations that weigh most on each year's index."""

import pandas as pd

_LISTED = 5


def heaviest_stations(stations: pd.DataFrame) -> pd.DataFrame:
    """Each year's largest shares of the index, and the change in TEP if the mean were taken without each."""
    by_year = stations.groupby("year").dep
    share, n = stations.dep / by_year.transform("sum"), by_year.transform("size")
    table = stations[["year", "station", "source", "dep"]].assign(
        share_pct=100 * share, change_without_pct=100 * ((1 - share) * n / (n - 1) - 1)
    )
    table = table.sort_values(["year", "dep"], ascending=[True, False])
    table.insert(1, "rank", table.groupby("year").cumcount() + 1)
    return table[table["rank"] <= _LISTED].reset_index(drop=True)
