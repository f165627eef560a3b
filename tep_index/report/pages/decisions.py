"""The columns of the decision table, which the advice and the front page share."""

import pandas as pd

from tep_index.locale import Text
from tep_index.report.page import AS_NUMBER, Column, Columns


def decision_columns(table: pd.DataFrame, form: str = AS_NUMBER) -> Columns:
    """``form`` is that of the chances."""
    (growth,) = table.filter(regex=r"^pct_growth_\d+_\d+$")
    first, last = map(int, growth.split("_")[2:])
    columns = {"tac_t": Column("TAC (t)", ",.0f")}
    for year in (first + 1, last):
        columns[f"pct_above_lrp_{year}"] = Column(Text("Above the LRP in {year} (%)").format(year=year), form)
    columns[growth] = Column(Text("Growth, {first} to {last} (%)").format(first=first, last=last), form)
    for year in (first + 1, last):
        columns[f"ssb_over_lrp_{year}"] = Column(Text("SSB / LRP in {year}").format(year=year), ".2f")
    return columns
