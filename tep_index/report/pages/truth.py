"""On the front page of simulated data: the estimates beside the truth that they came from."""

import matplotlib
import pandas as pd

from tep_index.records.log import Log
from tep_index.records.results import read_truth
from tep_index.report import plots
from tep_index.report.drawing import BLUE, STYLE, by_year, legend_below
from tep_index.report.formats import csv_bytes
from tep_index.report.page import Page
from tep_index.report.render import figure_files
from tep_index.settings import Settings


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def against_the_truth(page: Page, tables: dict[str, pd.DataFrame], settings: Settings) -> dict[str, bytes]:
    """Returns the files of its figure."""
    assert settings.inputs.truth is not None
    truth, shown = read_truth(settings.inputs.truth, Log()), {}
    for table, column, unit, label in (
        ("tep", "tep", 1e12, page("TEP (trillion eggs)")),
        ("summary", "ssb_june_t", 1000, page("SSB (kt)")),
    ):
        if table in tables and truth[column].notna().any():
            estimates = tables[table].set_index("year")[[column, f"{column}_lower", f"{column}_upper"]]
            estimates = estimates.set_axis(["estimate", "estimate_lower", "estimate_upper"], axis=1)
            shown[label] = (estimates.assign(truth=truth[column]) / unit).dropna(subset="truth").reset_index()
    if not shown:
        return {}
    numbers = pd.concat(table.assign(quantity=label) for label, table in shown.items())
    caption = page(
        "The estimates, beside the truth from which the data were simulated. The 95% intervals hold it in {held} of "
        "these {total} cases.",
        held=numbers.truth.between(numbers.estimate_lower, numbers.estimate_upper).sum(),
        total=len(numbers),
    )
    with page.figure("truth", 2.9, caption, 1, len(shown), squeeze=False) as grid:
        for axes, (label, table) in zip(grid[0], shown.items(), strict=True):
            plots.ribbon(axes, table, "year", "estimate", BLUE, page("estimate"))
            axes.semilogy(table.year, table.truth, "k.", label=page("truth"))
            by_year(axes, label)
        legend_below(axes)
    return figure_files(page, ["truth"], "figures", 1) | {
        "figures/truth.csv": csv_bytes(numbers.assign(simulated="yes"))
    }
