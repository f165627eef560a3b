"""The report of `tep mse`."""

import numpy as np
import pandas as pd

from tep_index.advice.mse import RuleEvaluation
from tep_index.report.drawing import BLUE, GREY, RED, band, by_year, panels
from tep_index.report.page import YES_NO, Column, Columns, Page
from tep_index.report.pages import objectives
from tep_index.report.pages.futures import (
    deadlines,
    model_column,
    model_names,
    operating_models,
    rule_words,
    with_error,
)
from tep_index.settings import Settings

_RULE = Column("Rule")
_SCORES: Columns = {
    "rule": _RULE,
    "years": Column("Years", "d"),
    "pct_above_lrp": Column("Above the LRP (%)"),
    "meets_lrp": Column("Met", YES_NO),
    "pct_decline": Column("Declines (%)"),
    "meets_decline": Column("Met", YES_NO),
    "catch_kt": Column("Canadian catch (kt)", ".1f"),
}


def build(page: Page, result: RuleEvaluation) -> None:
    page.title = page("Harvest rules on trial")
    scores, options = result.performance, result.settings.mse
    first, names = options.base_name, model_names(scores, result.settings)
    base, n_rules = scores[scores.operating_model == first], scores.rule.nunique()
    page.cards(
        *(
            (
                page(
                    "Rules meeting the LRP objective at {years} years",
                    years=years,
                ),
                f"{at.meets_lrp[at.operating_model == first].sum()} / {n_rules}",
                page(
                    "under “{name}”; {n} under every model",
                    name=names[first],
                    n=at.groupby("rule").meets_lrp.all().sum(),
                ),
            )
            for years, at in scores.groupby("years")
        )
    )
    page.paragraph(
        page(
            "The objectives are a chance of at least {a:g}% of being above the limit reference "
            "point (LRP), at most {b:g}% of years with a decline, and a high catch. Up to {n} "
            "years, the milestones are {c:g}% and {d:g}%.",
            **dict(zip("abcd", options.objective_pct + options.milestone_pct, strict=True)),
            n=options.milestone_years,
        )
    )
    page.notes(result)

    page.heading("Scorecard")
    scorecard(page, scores, names)
    caption = page(
        "Scores under “{name}”, ± Monte Carlo standard error ({n:,} runs). The catch is the "
        "median of TAC and missing Canadian catch taken.",
        name=names[first],
        n=options.runs,
    )
    page.table(with_error(page, base), _SCORES, caption)
    page.table(
        with_error(page, scores),
        {"operating_model": model_column(scores, result.settings), **_SCORES},
        page("The scores under every operating model."),
        folded=True,
    )
    objectives.worst_and_ranks(page, result.rule_scores)
    objectives.long_term(page, result)
    deadlines(page, result, {})
    page.heading("Trade-offs")
    _trade_offs(page, scores, base, names[first])
    _paths(page, result.trajectories[result.trajectories.operating_model == first], names[first])
    objectives.through_time(page, result)
    page.heading("Rules and operating models")
    rules_table(page, result.settings)
    objectives.rule_shapes(page, result)
    operating_models(page, result.operating_models, result.settings)


def rules_table(page: Page, settings: Settings) -> None:
    rules = pd.DataFrame(
        [(rule.name, rule_words(rule)) for rule in settings.mse.rules],
        columns=["rule", "words"],
        dtype=object,
    )
    page.table(rules, {"rule": _RULE, "words": Column("TAC")}, page("The harvest rules."), name="rules")


def scorecard(page: Page, scores: pd.DataFrame, names: dict[str, str]) -> None:
    rules, models, horizons = scores.rule.unique(), scores.operating_model.unique(), scores.groupby("years")
    caption = page(
        "The chance (%) of being above the LRP, by rule and operating model. A number in bold meets the "
        "objective. The Monte Carlo standard error is at most {se:.1f} points.",
        se=scores.pct_above_lrp_se.max(),
    )
    rows = (len(horizons) + 2) // 3
    with page.figure(
        "scorecard", rows * (1.9 + 0.22 * len(rules)), caption, rows, min(len(horizons), 3), sharey=True
    ) as grid:
        for axes, (years, at) in zip(panels(grid, len(horizons)), horizons, strict=True):
            pct, met = (
                at.pivot(index="rule", columns="operating_model", values=v).loc[rules, models].to_numpy()
                for v in ("pct_above_lrp", "meets_lrp")
            )
            axes.pcolormesh(
                np.arange(len(models) + 1) - 0.5,
                np.arange(len(rules) + 1) - 0.5,
                pct,
                cmap="Blues",
                vmin=0,
                vmax=190,
            )
            for (row, column), value in np.ndenumerate(pct):
                axes.text(
                    column,
                    row,
                    f"{value:.0f}",
                    ha="center",
                    va="center",
                    fontsize=6.5,
                    weight="bold" if met[row, column] else "normal",
                )
            axes.set_xticks(
                range(len(models)),
                [page.say(names[name])[:36] for name in models],
                rotation=60,
                ha="right",
                rotation_mode="anchor",
            )
            axes.set_yticks(range(len(rules)), [name[:16] for name in rules])
            axes.set(ylim=(len(rules) - 0.5, -0.5), title=page("After {n} years", n=years))
        np.ravel(grid)[0].set_ylabel(page("Rule"))


def _trade_offs(page: Page, scores: pd.DataFrame, base: pd.DataFrame, base_name: str) -> None:
    caption = page(
        "Each rule's scores against its catch. The dots are for the assumption “{name}”, and the lines "
        "span all the operating models.",
        name=base_name,
    )
    horizons = base.groupby("years")
    with page.figure(
        "trade_offs", 4.6, caption, 2, len(horizons), sharex=True, sharey="row", squeeze=False
    ) as grid:
        for row, name in zip(grid, ("pct_above_lrp", "pct_decline"), strict=True):
            for axes, (years, at) in zip(row, horizons, strict=True):
                span = scores[scores.years == years].groupby("rule")[name].agg(["min", "max"]).loc[at.rule]
                axes.vlines(at.catch_kt, span["min"], span["max"], GREY, lw=0.6)
                axes.plot(at.catch_kt, at[name], "o", color=BLUE)
                at = at.sort_values("catch_kt")
                near = (
                    (at.catch_kt.diff() > 0.05 * base.catch_kt.max()) | (at[name].diff().abs() > 7)
                ).cumsum()
                for _, same in at.groupby(near):  # one label for rules whose dots would share it
                    place = same.catch_kt.mean(), same[name].max()
                    axes.annotate(
                        ",".join(same.rule.str[:12]),
                        place,
                        (0, 5),
                        ha="center",
                        textcoords="offset points",
                        fontsize=7,
                        in_layout=False,
                    )
                axes.set(ylim=(0, 105), title=page("{n} years", n=years) * (name == "pct_above_lrp"))
            row[0].set_ylabel(_SCORES[name].title(page.language))
        grid[0, 0].figure.supxlabel(
            page("Median Canadian catch (kt a year)"),
            fontsize=8,
        )


def _paths(page: Page, tracks: pd.DataFrame, model: str) -> None:
    by_rule = tracks.groupby("rule", sort=False)
    caption = page(
        "SSB under each rule, in “{name}”: the median, and the range of 95% of the runs. The red "
        "line is the LRP.",
        name=model,
    )
    rows = (len(by_rule) + 3) // 4
    with page.figure(
        "trajectories", 0.4 + 1.4 * rows, caption, rows, min(len(by_rule), 4), sharey=True
    ) as grid:
        for axes, (rule, track) in zip(panels(grid, len(by_rule)), by_rule, strict=True):
            band(axes, track, "ssb_over_lrp")
            axes.axhline(1, color=RED, lw=0.8)
            by_year(axes, title=page("Rule {name}", name=rule[:16]))
            axes.locator_params("x", nbins=3)
            axes.set_ylim(0, 1.5 * max(tracks.ssb_over_lrp.max(), 1))
        axes.figure.supylabel(page("SSB / LRP"), fontsize=8)
