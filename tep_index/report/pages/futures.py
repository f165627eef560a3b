"""What the reports on projections share."""

import pandas as pd

from tep_index.locale import Text
from tep_index.report.page import Column, Columns, Page

MODEL = Column("Operating model")
RECRUITMENT = {
    "curve": Text("fitted curve"),
    "mean": Text("long-term mean"),
    "recent_mean": Text("recent mean"),
}


def with_error(page: Page, table: pd.DataFrame) -> pd.DataFrame:
    """Each percentage as text, with its Monte Carlo standard error."""
    return table.assign(
        **{
            name: [
                f"{page.cell(v, '.1f')}\u00a0±\u00a0{page.cell(se, '.1f')}"
                for v, se in table[[name, f"{name}_se"]].to_numpy()
            ]
            for name in table
            if f"{name}_se" in table
        }
    )


def operating_models(page: Page, table: pd.DataFrame) -> None:
    page.table(
        table,
        {
            "operating_model": MODEL,
            "lrp_t": Column("LRP (t)", ",.0f"),
            "ssb_over_lrp": Column("Last SSB / LRP", ".2f"),
            "recruitment": Column("Recruitment", RECRUITMENT),
            "rho": Column("Its autocorrelation", ".2f"),
            "n_rivals": Column("Rival optima", "d"),
        },
        page(
            "Where each operating model starts. Each has its own LRP.",
        ),
    )


def decision_columns(table: pd.DataFrame, form: str = "") -> Columns:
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
