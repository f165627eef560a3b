"""What the reports on projections share."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd

from tep_index.advice.names import model_name
from tep_index.locale import ESTIMATE, Text, join
from tep_index.report import plots
from tep_index.report.drawing import by_year, legend_below
from tep_index.report.page import YEAR, Column, Page
from tep_index.settings import Settings
from tep_index.settings.advice import Rule

if TYPE_CHECKING:
    from tep_index.advice.advise import CatchAdvice
    from tep_index.advice.mse import RuleEvaluation

RECRUITMENT = {
    "curve": Text("fitted curve"),
    "mean": Text("long-term mean"),
    "recent_mean": Text("recent mean"),
}


_CLASSES = {"base": Text("base"), "core": Text("core"), "stress": Text("stress test")}
_GENERATION_TIMES = {
    "unfished": Text("mean age of spawners with no fishing"),
    "fished": Text("mean age of the estimated spawners"),
    "unfished_to_plus_age": Text("with no fishing and no age past the plus group, as published"),
    "maturity_and_m": Text("age at maturity plus 1 / M"),
}
_DEADLINES = {
    "1.5_generations": Text("One and a half generations"),
    "2_generations": Text("Two generations"),
    "twice_the_least_time": Text("Twice the time that it takes with no catch"),
}
_KINDS = {
    "no_fishing": Text("Nothing is caught, in Canada or in the US."),
    "constant": Text("The TAC stays at {tac_t:,.0f} t."),
    "index_ratio": Text(
        "The TAC follows the change in the index, by a factor of {least:g} to {most:g} a year.",
    ),
    "index_target": Text(
        "The TAC rises from {start:,.0f} t at the low index level to {high_t:,.0f} t at the high one. "
        "Below the low level it is {under}.",
    ),
}


def rule_words(rule: Rule) -> Text:
    under = Text("a cubic fall to {t:,.0f} t") if rule.cubic else Text("{t:,.0f} t")
    least, most = rule.ratio_limits
    words = _KINDS[rule.kind].format(
        **dict(rule),
        least=least,
        most=most,
        start=max(rule.low_t, rule.floor_t),
        under=under.format(t=rule.floor_t),
    )
    seldom = Text("It is set only once in {n} years.").format(n=rule.every_years)
    return words if rule.every_years == 1 else join([words, seldom], " ")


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
    named = {"operating_model": model_column(table, settings)}
    classes = (
        {"class": Column("Class", _CLASSES), "weight": Column("Weight", ".2f")} if "class" in table else {}
    )
    columns = {
        "code": Column("Name in the files"),
        **classes,
        "recruitment": Column("Recruitment", RECRUITMENT),
        "rho": Column("Its autocorrelation", ".2f"),
        "n_rivals": Column("Other fits", "d"),
    }
    caption = page("The operating models. Each is one set of assumptions about the stock.")
    page.table(table.assign(code="`" + table.operating_model + "`"), named | columns, caption, name="models")
    columns = {
        "f40": Column("Reference F", ".2f"),
        "ssb_f40_t": Column("SSB at that F (t)", ESTIMATE),
        "lrp_t": Column("LRP (t)", ESTIMATE),
        "usr_t": Column("Upper stock reference (t)", ESTIMATE),
        "f": Column("Last F", ".2f"),
        "ssb_t": Column("Last SSB (t)", ESTIMATE),
        "ssb_over_lrp": Column("Last SSB / LRP", ".2f"),
        "aic": Column("AIC", ".1f"),
    }
    caption = page(
        "Each operating model has its own reference points. AIC compares only models that have the same catch bounds."
    )
    page.table(table, named | columns, caption, name="model_points")


def deadlines(page: Page, result: "CatchAdvice | RuleEvaluation", options: Mapping[str, str]) -> None:
    """``options`` has the words for each catch or rule."""
    page.heading("Deadlines for rebuilding")
    met_by = [
        page.say(join(options.get(name, name) for name in names.split(";") if name)) or "–"
        for names in result.deadlines.met_by
    ]
    columns = {
        "basis": Column("Time allowed", _DEADLINES),
        "years": Column("Years", ".1f"),
        "year": YEAR,
        "met_by": Column("Rebuilt by then with"),
        "years_to_plus_age": Column("Years, as in the published method", ".1f"),
    }
    caption = page(
        "Reasonable times to rebuild under the first or base model. A generation is {years:.1f} years, which is the "
        "mean age of the spawners if there were no fishing. The published method counts no age past that of the plus "
        "group, and gives {published:.1f} years.",
        published=result.generation_time.unfished_to_plus_age.iloc[-1],
        years=result.generation_time.unfished.iloc[-1],
    )
    page.table(result.deadlines.assign(met_by=met_by), columns, caption, name="deadlines")
    times = result.generation_time.melt(
        "year", list(_GENERATION_TIMES), var_name="method", value_name="years"
    )
    with page.figure("generation_time", 2.4, page("Generation time in each year, by each method.")) as axes:
        names = {method: page.say(words) for method, words in _GENERATION_TIMES.items()}
        plots.lines(axes, times, "year", "years", "method", names)
        by_year(axes, page("Years"))
        legend_below(axes, 2)
