"""The results of the projections (2025/054) and of the tests of harvest rules (2020/021)."""

import pandas as pd

from tep_index.advice.names import model_name, quoted_models
from tep_index.locale import Plural, Text
from tep_index.report.document.draft import Draft
from tep_index.report.document.stored import Stored
from tep_index.report.headlines import chance, named_rules
from tep_index.report.sentences import TONNES, Quantity, Values

_MISSING = Quantity(Text("The missing catch"), TONNES)
_CATCHES = {"F=0": Text("With no catch at all"), "TAC=0": Text("With the US catch alone")}


def write(draft: Draft, stored: Stored) -> None:
    if "advise" in stored.runs:
        draft.heading(Text("Projections"))
        _decision_table(draft, stored)
        _rebuilding(draft, stored)
    if "mse" in stored.runs:
        draft.heading(Text("Tests of harvest rules"))
        _rule_tests(draft, stored)


def _at_both_ends(chances: Values) -> Text:
    """Under the lowest and the highest TAC."""
    tacs_t = chances.beside("tac_t")
    ends = [
        Text("{chance} with a TAC of {tac_t:,.0f} t").format(
            chance=chance(chances.where(f"tac_t == {tac_t}").of("only") / 100), tac_t=tac_t
        )
        for tac_t in sorted({tacs_t.of("min"), tacs_t.of("max")})
    ]
    return Text("{first}, and {second}").format(first=ends[0], second=ends[1]) if len(ends) > 1 else ends[0]


def _decision_table(draft: Draft, stored: Stored) -> None:
    missing = stored.values("advise/missing_catches", "median")
    first, last = missing.beside("year").of("min"), missing.beside("year").of("max")
    above = stored.values("advise/decision_table", f"pct_above_lrp_{last}")
    words = Text("The chance that the stock is above the LRP in {year} is {chances}.")
    draft.say(words.format(year=last, chances=_at_both_ends(above)), "advise decision_table")
    words = Text("The chance that it grows from {first} to {last} is {chances}.")
    draft.say(
        words.format(
            first=first, last=last, chances=_at_both_ends(above.beside(f"pct_growth_{first}_{last}"))
        )
    )
    canada, us = (
        _MISSING.of_one(missing.where(f"country == '{name}' and year == {first}"))[0]
        for name in ("canada", "us")
    )
    words = Text("In {year}, the median missing catch is {canada} in Canada and {us} in the United States.")
    draft.say(words.format(year=first, canada=canada, us=us), "advise missing_catch*")


def _rebuilding(draft: Draft, stored: Stored) -> None:
    settings, times = stored.settings("advise"), stored.table("advise/rebuilding")
    main = times.operating_model.iloc[0]
    draft.new_paragraph()
    words = Text("The first operating model, “{name}”, gives the following times to rebuild.")
    draft.say(words.format(name=model_name(main, settings)), "advise rebuilding*")
    for scenario, supposing in _CATCHES.items():
        years = stored.values("advise/rebuilding", "years", f"scenario == '{scenario}'")
        if len(own := years.where(f"operating_model == {main!r}")):
            words = Plural(
                "{supposing}, the stock rebuilds in {n:.0f} year, or by {year}.",
                "{supposing}, the stock rebuilds in {n:.0f} years, or by {year}.",
            )
            draft.say(words.format(supposing=supposing, n=own.of("only"), year=own.year()))
        else:
            draft.say(
                Text("{supposing}, the stock does not rebuild within the projection.").format(
                    supposing=supposing
                )
            )
    others = stored.values("advise/rebuilding", "years", f"scenario == 'F=0' and operating_model != {main!r}")
    if len(others):
        words = Text(
            "In the other operating models where it rebuilds, that takes {least:.0f} to {most:.0f} years with "
            "no catch."
        )
        if others.of("min") == others.of("max"):
            words = Plural(
                "In any other operating model where it rebuilds, that takes {n:.0f} year with no catch.",
                "In any other operating model where it rebuilds, that takes {n:.0f} years with no catch.",
            ).format(n=others.of("max"))
        draft.say(words.format(least=others.of("min"), most=others.of("max")))
    never = times.operating_model[
        (times.scenario == "F=0") & times.years.isna() & (times.operating_model != main)
    ]
    if len(never):
        names = quoted_models(never, settings)
        draft.say(
            Text("Even with no catch, it does not rebuild within the projection under {names}.").format(
                names=names
            )
        )
    generation = stored.values("advise/generation_time", "unfished").at(-1)
    words = Text("A generation, from which the deadlines follow, is {years:.1f} years.")
    draft.say(words.format(years=generation.of("only")), "advise deadlines")


def _rule_tests(draft: Draft, stored: Stored) -> None:
    settings, scores = stored.settings("mse"), stored.table("mse/performance")
    options, classes = settings.mse, settings.mse.classes
    words = Text("The base model is “{name}”, and the worst score is that over the base and core models.")
    draft.say(words.format(name=model_name(options.base_name, settings)), "mse worst_scores", "mse scorecard")
    counted = scores[scores.operating_model.map(classes) != "stress"]

    def meeting(table: pd.DataFrame, objective: str) -> Text:
        is_met = table.groupby("rule", sort=False)[objective].all()
        return named_rules(is_met.index[is_met])

    for years, at_worst in counted.groupby("years"):
        base = at_worst[at_worst.operating_model == options.base_name]
        words = Text(
            "After {years} years, the target for the LRP is met by {lrp} under the base model, and by {worst_lrp} at "
            "worst. The target for declines is met by {decline} under the base model, and by {worst_decline} at worst."
        )
        draft.say(
            words.format(
                years=stored.values("mse/performance", "years", f"years == {years}").of("max"),
                lrp=meeting(base, "meets_lrp"),
                worst_lrp=meeting(at_worst, "meets_lrp"),
                decline=meeting(base, "meets_decline"),
                worst_decline=meeting(at_worst, "meets_decline"),
            )
        )
    rows = f"operating_model == {options.base_name!r} and years == {scores.years.max()} and meets_lrp"
    if len(catches := stored.values("mse/performance", "catch_kt", rows)) > 1:
        words = Text(
            "Of the rules that then meet the target for the LRP under the base model, rule {rule} gives the highest "
            "median Canadian catch, {catch_kt:.1f} kt a year."
        )
        draft.say(
            words.format(
                rule=catches.table.rule.iloc[catches.table.catch_kt.argmax()], catch_kt=catches.of("max")
            )
        )
