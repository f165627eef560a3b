"""What the reports on projections share."""

import pandas as pd

from tep_index.advice.names import model_name
from tep_index.locale import Text
from tep_index.report.page import Column, Columns, Page
from tep_index.settings import Settings

RECRUITMENT = {
    "curve": Text("fitted curve"),
    "mean": Text("long-term mean"),
    "recent_mean": Text("recent mean"),
}


def model_names(table: pd.DataFrame, settings: Settings) -> dict[str, str]:
    return {name: model_name(name, settings) for name in table.operating_model.unique()}


def model_column(table: pd.DataFrame, settings: Settings) -> Column:
    return Column("Operating model", model_names(table, settings))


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


def operating_models(page: Page, table: pd.DataFrame, settings: Settings) -> None:
    page.table(
        table.assign(code="`" + table.operating_model + "`"),
        {
            "operating_model": model_column(table, settings),
            "code": Column("Name in the files"),
            "lrp_t": Column("LRP (t)", ",.0f"),
            "ssb_over_lrp": Column("Last SSB / LRP", ".2f"),
            "recruitment": Column("Recruitment", RECRUITMENT),
            "rho": Column("Its autocorrelation", ".2f"),
            "n_rivals": Column("Other fits", "d"),
        },
        page(
            "An operating model is one set of assumptions about the stock. Each has its own LRP.",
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
