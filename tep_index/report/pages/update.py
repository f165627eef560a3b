"""The one page of `tep update`."""

from tep_index.advice.update import InterimUpdate
from tep_index.report import plots
from tep_index.report.drawing import GREY, SKY, bars, by_year, legend_below
from tep_index.report.page import Column, Page
from tep_index.report.pages.futures import rule_words

_YEARS_SHOWN, _PAST_YEARS = 6, 12


def build(page: Page, result: InterimUpdate) -> None:
    page.title = page("Update between assessments")
    page.notes(result)
    tests, check = result.tests, result.index_check
    shown = check.assign(**(check[["tep", "lower", "upper"]] / tests.unit))
    recent = result.index.loc[tests.first_year - _PAST_YEARS :].rename_axis("year").reset_index(name="tep")
    caption = page(
        "The real index, and the range that held {share:.0%} of the indices that the rule tests simulated.",
        share=tests.settings.mse.index_range,
    )
    with page.figure("index_check", 2.4, caption) as axes:
        bars(
            axes,
            shown.year,
            shown.lower,
            shown.upper,
            0.7,
            color=SKY,
            alpha=0.5,
            label=page("simulated range"),
        )
        plots.points(axes, recent, "year", "tep", GREY, page("real index"))
        axes.set_yscale("log")
        plots.marked(axes, shown[~shown.inside.fillna(True)], "year", "tep", "year", page("exceptional"))
        by_year(axes, page("Trillion eggs") if tests.unit > 1 else page("In its own unit"))
        legend_below(axes)

    wide = result.tac.pivot(index="rule", columns="year", values="tac_t").loc[result.tac.rule.unique()]
    words = [page.say(rule_words(rule)) for rule in tests.settings.mse.rules]
    columns = {"rule": Column("Rule"), "words": Column("TAC")}
    columns |= {str(year): Column(str(year), ",.0f") for year in wide.columns[-_YEARS_SHOWN:]}
    caption = page(
        "The TAC of each rule, in tonnes, if it had been followed since {year}. Each TAC rests on the index up to "
        "the year before.",
        year=tests.first_year,
    )
    page.table(wide.rename(columns=str).assign(words=words).reset_index(), columns, caption)
    _doubted(page, result)


def _doubted(page: Page, result: InterimUpdate) -> None:
    marked = result.tac[(result.tac.doubted_years != "") & (result.tac.year == result.tac.year.max())]
    columns = {
        "rule": Column("Rule"),
        "tac_t": Column("TAC (t)", ",.0f"),
        "doubted_years": Column("Doubted years"),
        "tac_without_doubted_t": Column("TAC without them (t)", ",.0f"),
    }
    caption = page(
        "The TACs of {year} that rest on a doubted year of the index, and what they would be if it had no survey.",
        year=result.tac.year.max(),
    )
    page.table(marked.assign(doubted_years=marked.doubted_years.str.replace(";", ", ")), columns, caption)
