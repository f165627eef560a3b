"""The surplus-production model in the report of `tep limits`."""

import numpy as np
from scipy.stats import norm

from tep_index.advice.limits import LimitPoints
from tep_index.advice.production_model import PARAMETERS
from tep_index.locale import ESTIMATE, Text
from tep_index.report.drawing import BLUE, GREY, ORANGE, RED, band, by_year, legend_below, panels
from tep_index.report.labels import LIMIT_NAMES
from tep_index.report.page import Column, Page

_FORMS = {"schaefer": ("Schaefer", BLUE), "fox": ("Fox", ORANGE)}
_QUANTITIES = {
    "r": Text("r"),
    "k": Text("K"),
    "first_depletion": Text("B / K in the first year"),
    "process_sd": Text("sd of the process error"),
    "index_sd": Text("sd of the index"),
    "msy": Text("MSY"),
    "b_msy": Text("Bmsy"),
    "b_over_bmsy": Text("B / Bmsy in the last year"),
    "limit": Text("Limit, as biomass"),
}


def production(page: Page, result: LimitPoints, unit: str, scale: float) -> None:
    assert result.production is not None and result.production_series is not None
    page.heading("Surplus production")
    for form, model in result.models.items():
        doubts = [(doubt, False) for doubt in model.doubts().values() if doubt]
        trusted = Text("The data, not the priors or the process error, decide the answer.")
        named = Text("{name}: {words}")
        page.points(
            (named.format(name=_FORMS[form][0], words=words), ok) for words, ok in doubts or [(trusted, True)]
        )
    table = result.production[result.production.quantity.isin(_QUANTITIES)]
    columns = {
        "method": Column("Method", LIMIT_NAMES),
        "quantity": Column("Parameter", _QUANTITIES),
        "median": Column("Estimate", ESTIMATE),
        "lower": Column("Lower", ESTIMATE),
        "upper": Column("Upper", ESTIMATE),
    }
    page.table(
        table, columns, page("Posterior medians and 95% intervals. Biomass is in the unit of the catches.")
    )

    caption = page("The fit to the index, and B / Bmsy with its 95% interval. The red line is the limit.")
    with page.figure("production", 2.8, caption, 1, 2) as (left, right):
        for form, series in result.production_series.groupby("method"):
            name, colour = _FORMS[form]
            left.plot(series.year, series.fitted_index / scale, color=colour, label=name)
            band(right, series, "b_over_bmsy", colour=colour)
        left.plot(series.year, series["index"] / scale, "ko", ms=3)
        right.axhline(result.settings.limits.bmsy_fraction, color=RED)
        right.set_ylim(0)
        by_year(left, unit)
        by_year(right, page("B / Bmsy"))
        legend_below(left)
    _priors(page, result)


def _priors(page: Page, result: LimitPoints) -> None:
    caption = page(
        "Priors (grey) against posteriors, on log scales. A posterior that looks like its prior owes "
        "little to the data."
    )
    with page.figure("production_priors", 3.8, caption, 2, 3) as grid:
        for at, axes in enumerate(panels(grid, len(PARAMETERS))):
            for form, model in result.models.items():
                density, edges = np.histogram(model.posterior.logs[:, at], 30, density=True)
                axes.stairs(density, np.exp(edges), color=_FORMS[form][1], label=_FORMS[form][0])
            mean, sd = (values[at] for values in model.model.priors)
            logs = np.linspace(mean - 3 * sd, mean + 3 * sd, 80)
            axes.fill_between(np.exp(logs), norm.pdf(logs, mean, sd), color=GREY, alpha=0.3, lw=0)
            axes.set(xscale="log", yticks=[], xlabel=page.say(_QUANTITIES[PARAMETERS[at]]))
            axes.tick_params("x", labelsize=6.5, labelrotation=45)
        legend_below(grid[0, 0])
