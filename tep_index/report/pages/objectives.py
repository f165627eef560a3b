"""The rule tests over all their models: the worst scores, the ranks, the long term, and the years one by one."""

import numpy as np
import pandas as pd

from tep_index.advice.harvest_rules import Known, tac_t
from tep_index.advice.mse import RuleEvaluation
from tep_index.advice.scores import SCORES
from tep_index.locale import Plural, Text
from tep_index.report import plots
from tep_index.report.drawing import GREEN, GREY, RED, by_year, legend_below, panels
from tep_index.report.page import YES_NO, Column, Columns, Page
from tep_index.report.pages.futures import model_column, model_names

_SCORE_NAMES = {
    "pct_above_lrp": Text("Above the LRP (%)"),
    "pct_decline": Text("Declines (%)"),
    "catch_kt": Text("Canadian catch (kt)"),
}
_AFTER = Plural("{score} after {n} year", "{score} after {n} years")


def worst_and_ranks(page: Page, scores: pd.DataFrame) -> None:
    worst, ranks = (pd.DataFrame(index=pd.Index(scores.rule.unique(), name="rule")) for _ in range(2))
    columns = {"rule": Column("Rule")}
    for name, (_, decimals) in SCORES.items():
        for years, at in scores.set_index("rule").groupby("years"):
            key, form = f"{name}_{years}", f".{decimals}f"
            pairs = at[[f"worst_{name}", f"base_{name}"]].to_numpy()
            worst[key] = [f"{page.cell(low, form)} ({page.cell(base, form)})" for low, base in pairs]
            ranks[key] = at[f"rank_{name}"]
            columns[key] = Column(_AFTER.format(score=_SCORE_NAMES[name], n=years))
    caption = page(
        "Each rule's worst score over the base and core models. That of the base model is in brackets."
    )
    page.table(worst.reset_index(), columns, caption, name="worst_scores")
    caption = page("The ranks of the rules that allow a fishery, under the base model. The best is 1.")
    as_ranks = {key: column._replace(form="" if key == "rule" else "d") for key, column in columns.items()}
    page.table(ranks.dropna().reset_index(), as_ranks, caption, name="ranks")


def long_term(page: Page, result: RuleEvaluation) -> None:
    options, table = result.settings.mse, result.long_term
    columns: Columns = {
        "rule": Column("Rule"),
        "pct_above_usr": Column("Above the upper stock reference (%)", ".0f"),
        "meets_usr": Column("Met", YES_NO),
        "pct_above_lrp": Column("Above the LRP (%)", ".0f"),
        "meets_lrp": Column("Met", YES_NO),
        "catch_kt": Column("Canadian catch (kt)", ".1f"),
        "pct_stable_tac": Column("Years with a stable TAC (%)", ".0f"),
    }
    caption = page(
        "The long term under the base model. After {years} years, the objectives are a {upper:g}% chance of being "
        "above the upper stock reference and a {limit:g}% chance of being above the LRP. A TAC is stable if it "
        "changes by less than {change:.0%}.",
        years=options.years,
        upper=options.long_term_pct[0],
        limit=options.long_term_pct[1],
        change=options.stable_tac_change,
    )
    page.table(table[table.operating_model == options.base_name], columns, caption, name="long_term")
    every = {"operating_model": model_column(table, result.settings), **columns}
    page.table(table, every, page("The long term under every operating model."), folded=True)


def through_time(page: Page, result: RuleEvaluation) -> None:
    """For the rules with no fishery, and for the two that catch the least and the most."""
    options, tracks = result.settings.mse, result.trajectories
    closed = [rule.name for rule in options.rules if not rule.allows_fishing][:2]
    fished = (
        result.rule_scores.dropna(subset="rank_catch_kt").groupby("rule", sort=False).base_catch_kt.first()
    )
    shown = list(
        dict.fromkeys([*closed, *fished.sort_values(kind="stable").index[[0, -1] if len(fished) else []]])
    )
    names = {name: page.say(words) for name, words in model_names(tracks, result.settings).items()}
    tracks = tracks.assign(catch_kt=tracks.canada_catch_t / 1000)
    caption = page(
        "The three scores year by year, under every operating model. The rows are the rules that allow no fishery, "
        "and those that catch the least and the most. The dashed line is the objective."
    )
    height = 1.2 + 1.25 * len(shown)
    with page.figure("through_time", height, caption, len(shown), 3, sharex=True, squeeze=False) as grid:
        for row, rule in zip(grid, shown, strict=True):
            for axes, (name, title) in zip(row, _SCORE_NAMES.items(), strict=True):
                plots.lines(axes, tracks[tracks.rule == rule], "year", name, "operating_model", names)
                axes.set(title=page.say(title) * (rule == shown[0]), ylim=(0, 100 if "pct" in name else None))
                axes.locator_params("x", nbins=3, integer=True)
                axes.locator_params("y", nbins=3)
            for axes, objective in zip(row, options.objective_pct, strict=False):
                plots.level(axes, objective)
            row[0].set_ylabel(page("Rule {name}", name=rule[:16]))
        legend_below(grid[0, 0], 2)


def rule_shapes(page: Page, result: RuleEvaluation) -> None:
    rules, (low, high) = (
        [rule for rule in result.settings.mse.rules if rule.kind == "index_target"],
        result.levels,
    )
    if not rules:
        return
    index = np.sort(np.append(np.linspace(low / 100, 1.3 * high, 80), [0.9999 * low, low, high]))
    known = Known(0, np.tile(index[:, None], 3), 0 * index, low, high)
    shapes = pd.concat(
        pd.DataFrame({"rule": rule.name, "index": index, "tac_t": tac_t(rule, known)}) for rule in rules
    )
    past = result.past_index.assign(index=result.past_index.tep / result.past_index.unit)
    unit = page("Trillion eggs") if past.unit.iloc[0] > 1 else page("In its own unit")
    caption = page(
        "Left: the index, with its low level (red) and its high level (green). Right: the TAC that each rule gives "
        "for the geometric mean of the last three surveys."
    )
    with page.figure("rule_shapes", 3.1, caption, 1, 2, numbers=shapes) as grid:
        left, right = panels(grid, 2)
        plots.points(left, past, "year", "index", GREY)
        by_year(left, unit)
        names = {rule.name: page("Rule {name}", name=rule.name[:16]) for rule in rules}
        plots.lines(right, shapes, "index", "tac_t", "rule", names)
        for value, colour in ((low, RED), (high, GREEN)):
            plots.level(left, value, colour)
            right.axvline(value, color=colour, ls="--", lw=0.8)
        right.set(xlabel=unit, ylabel=page("TAC (t)"))
        legend_below(right)
