"""What the reports on projections share."""

import pandas as pd

from tep_index.report.page import Page
from tep_index.text import Text

MODEL = ("Operating model", "Modèle d'exploitation", "")
RECRUITMENT = {
    "curve": Text("fitted curve", "courbe ajustée"),
    "mean": Text("long-term mean", "moyenne à long terme"),
    "recent_mean": Text("recent mean", "moyenne récente"),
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
            "lrp_t": ("LRP (t)", "PRL (t)", ",.0f"),
            "ssb_over_lrp": ("Last SSB / LRP", "Dernière BSR / PRL", ".2f"),
            "recruitment": ("Recruitment", "Recrutement", RECRUITMENT),
            "rho": ("Its autocorrelation", "Son autocorrélation", ".2f"),
            "n_rivals": ("Rival optima", "Optimums rivaux", "d"),
        },
        page(
            "Where each operating model starts. Each has its own LRP.",
            "Point de départ de chaque modèle d'exploitation. Chacun a son PRL.",
        ),
    )
