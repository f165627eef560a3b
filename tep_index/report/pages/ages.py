"""In the report of `tep assess`: the stock by age, its recruitment curve, and the fit against its predictions."""

import numpy as np
import pandas as pd

from tep_index.assessment import dynamics
from tep_index.assessment.assess import StockAssessment
from tep_index.report import plots
from tep_index.report.drawing import BLUE, GREY, by_year, legend_below
from tep_index.report.page import Page
from tep_index.report.pages.stock_columns import ssb_column


def landings(page: Page, result: StockAssessment) -> None:
    stock = result.fit.stock
    table = result.at_age[["year", "age"]].assign(
        share_landed=(stock.catch_at_age / stock.catch_at_age.sum(1, keepdims=True)).ravel(),
        catch_weight_kg=stock.biology.catch_kg.ravel(),
    )
    caption = page(
        "The share of each year's landed fish at each age, shown by area and colour, and their weights."
    )
    with page.figure("landed_ages", 4.7, caption, 2, sharex=True, numbers=table) as (top, bottom):
        plots.bubbles(top, table.dropna(), "year", "age", "share_landed")
        top.set_ylabel(page("Age"))
        names = {age: page("age {age}", age=age) for age in stock.ages}
        plots.lines(bottom, table, "year", "catch_weight_kg", "age", names, ordered=True)
        by_year(bottom, page("Catch weight (kg)"))
        legend_below(bottom, 5)


def numbers_and_recruits(page: Page, result: StockAssessment) -> None:
    (column, name), summary, values = ssb_column(result), result.summary, result.fit.values
    pairs = pd.DataFrame({"year": summary.year, "parents_kt": summary[column].shift() / 1000}).assign(
        recruits_millions=summary.recruits_thousands / 1000
    )[1:]
    parents_kt = np.linspace(0, pairs.parents_kt.max(), 101)[1:]
    curve = dynamics.log_recruits(
        1000 * parents_kt, values.log_alpha, values.log_beta, result.fit.stock.options.recruitment
    )
    line = pd.DataFrame({"parents_kt": parents_kt, "curve_millions": np.exp(curve) / 1000})
    caption = page(
        "Left: the estimated numbers at age, shown by area and colour. Right: recruits against the SSB of the year "
        "before, with the model's own curve."
    )
    with page.figure(
        "numbers_at_age", 2.9, caption, 1, 2, width_ratios=[3, 2], numbers=pd.concat([pairs, line])
    ) as (left, right):
        plots.bubbles(left, result.at_age, "year", "age", "numbers_thousands")
        by_year(left, page("Age"))
        plots.points(right, pairs, "parents_kt", "recruits_millions", GREY)
        right.plot(line.parents_kt, line.curve_millions, color=BLUE)
        right.set(xlim=0, ylim=0, xlabel=f"{page.say(name)} (kt)", ylabel=page("Recruits (millions)"))


def against_predictions(page: Page, result: StockAssessment) -> None:
    caption = page(
        "The residuals at the estimated states, and the observations, against the model's predictions. The index is "
        "on a log scale, and the catch at age on that of its logits."
    )
    titles = {"index": page("Index"), "catch_at_age": page("Catch at age")}
    with page.figure("against_predictions", 4, caption, 2, 2, sharex="col") as grid:
        for (top, bottom), (series, title) in zip(grid.T, titles.items(), strict=True):
            own = result.residuals[result.residuals.series == series].dropna(subset="observed")
            plots.points(top, own, "expected", "residual")
            plots.level(top, 0)
            top.set(title=title, ylabel=page("Residual (sd)"))
            plots.against_fitted(bottom, own, "expected", "observed")
            bottom.set(xlabel=page("Predicted"), ylabel=page("Observed"))
