"""How the stock was projected, and how the harvest rules were tested."""

from tep_index.locale import Plural, Text, join
from tep_index.report.document.draft import Draft
from tep_index.report.document.stored import Stored
from tep_index.settings import Settings

_BIOLOGY = {
    "last_year": Text(
        "Future weights, maturity, fecundity and M varied around those of the last year, as much as they did in "
        "the last {years} years."
    ),
    "recent_years": Text(
        "Future weights, maturity, fecundity and M were those of one of the last {years} years, at random."
    ),
}
_BORROWED = {
    "catches_of_another_year": Text("These assumptions about catches were set for the data of another year."),
    "catches_of_another_stock": Text("These assumptions about catches were set for another stock."),
}


def write(draft: Draft, stored: Stored) -> None:
    if "advise" in stored.runs:
        draft.heading(Text("Projections"))
        _projections(draft, stored.settings("advise"))
        draft.say(_BORROWED.get(stored.runs["advise"].get("flags", "")))
    if "mse" in stored.runs:
        draft.heading(Text("Tests of harvest rules"))
        _rule_tests(draft, stored)
        draft.say(_BORROWED.get(stored.runs["mse"].get("flags", "")))


def _by_year(given: tuple | list, words: Text) -> Text:
    """One set of values, or one for each year ahead."""
    sets = given if isinstance(given, list) else [given]
    each = [words.format(**dict(zip("abc", values, strict=False))) for values in sets]
    return (
        each[0] if len(each) == 1 else Text("{values}, in successive years").format(values=join(each, "; "))
    )


def _projections(draft: Draft, settings: Settings) -> None:
    options, projection = settings.advice, settings.projection
    words = Text(
        "The stock was projected in {runs:,} runs, whose parameters and last states were drawn from their joint "
        "covariance. Each year added process error, and F was at most {max_f:g}."
    )
    draft.say(words.format(runs=options.runs, max_f=projection.max_f), "2025/054")
    draft.say(_BIOLOGY[projection.biology].format(years=options.biology_years))
    words = Text(
        "The decision table averages two assumptions about recruits: that they follow the fitted model, and that they "
        "vary around their mean since {year}, with an autocorrelation of {rho:g}."
    )
    draft.say(words.format(year=projection.recent_since, rho=options.recent_rho))
    words = Text(
        "The time to rebuild is that until the chance of being above the LRP first reaches {probability:.0%}, within "
        "{rebuilding_years} years."
    )
    draft.say(words.format(**dict(options)))
    draft.new_paragraph()
    draft.say(
        Text(
            "Each total allowable catch (TAC) was taken for three years, and two missing catches were added to it."
        )
    )
    canada = _by_year(
        options.canada_missing_t, Text("a mean of {a:,g} t and a standard deviation of {b:,g} t")
    )
    draft.say(Text("The unreported Canadian catch was normal, with {values}.").format(values=canada))
    us = _by_year(
        options.us_catch_t,
        Text("a least value of {a:,g} t, a mode of {b:,g} t and a highest value of {c:,g} t"),
    )
    low, high = settings.assessment.us_share
    words = Text(
        "The US catch had a PERT distribution, with {values}; from {low:.0%} to {high:.0%} of it came from this stock."
    )
    draft.say(words.format(values=us, low=low, high=high))


def _rule_tests(draft: Draft, stored: Stored) -> None:
    settings, scores = stored.settings("mse"), stored.values("mse/performance", "rule")
    options = settings.mse
    words = Text("The tests covered {rules} under {models}, each in {runs:,} runs of {years} years.")
    rules = Plural("{n} harvest rule", "{n} harvest rules").format(n=scores.of("nunique"))
    models = Plural("{n} operating model", "{n} operating models").format(
        n=scores.beside("operating_model").of("nunique")
    )
    draft.say(
        words.format(rules=rules, models=models, runs=options.runs, years=options.years),
        "2020/021",
        "mse rules",
        "mse models",
    )
    first_year = stored.values("mse/trajectories", "year").of("min")
    words = Text(
        "From {year} on, the rule set each year's TAC from the index, the missing catches were added, the stock moved "
        "on, and a new index was observed with error."
    )
    draft.say(words.format(year=first_year))
    if "assess" in stored.runs and stored.table("assess/summary").year.max() != first_year - 1:
        draft.say(
            Text("These tests rest on other data than the assessment above, which ends in another year.")
        )
    draft.say(_BIOLOGY[settings.projection.biology].format(years=options.biology_years))
    words = Text(
        "The objectives were a chance of at least {a:g}% of being above the LRP, and a decline in at most {b:g}% "
        "of the years. Up to {n} years, the milestones were {c:g}% and {d:g}%."
    )
    limits = dict(zip("abcd", options.objective_pct + options.milestone_pct, strict=True))
    draft.say(words.format(n=options.milestone_years, **limits))
