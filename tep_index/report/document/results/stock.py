"""The results of the biology and of the assessment (2025/054, section 3)."""

from tep_index.assessment.concern_wording import NAMES
from tep_index.assessment.names import SOLVED_BY, run_name
from tep_index.assessment.wording import ZONES
from tep_index.flags import with_reasons
from tep_index.locale import Plural, Text, join
from tep_index.report.document.draft import Draft
from tep_index.report.document.stored import Stored
from tep_index.report.headlines import chance
from tep_index.report.sentences import SSB, TONNES, Quantity, Values, a_range, extremes, latest, time_in_zone

_F = Quantity(Text("The fishing mortality"))
_RECRUITS = Quantity(Text("The number of recruits"), Text("{value} million fish"), 1000)
_CATCH = Quantity(Text("The estimated total catch"), TONNES)
_AT_AGE = {
    "maturity": Quantity(Text("The share of mature fish at age {age}"), form=".0%"),
    "stock_weight_kg": Quantity(Text("The stock weight at age {age}"), Text("{value} g"), 0.001),
    "fecundity": Quantity(Text("The fecundity at age {age}"), Text("{value} eggs")),
}
_NORMAL_LIMIT = 1.96


def write(draft: Draft, stored: Stored) -> None:
    if "biology" in stored.runs:
        draft.heading(Text("Biology"))
        _biology(draft, stored)
    if "assess" in stored.runs:
        draft.heading(Text("State of the stock"))
        ssb = stored.values("assess/summary", f"ssb_{stored.settings('assess').assessment.ssb_time}_t")
        _state(draft, stored, ssb)
        _ages(draft, stored, ssb.at(-1).year())
        draft.heading(Text("The fit, and what could change its result"))
        _fit(draft, stored, ssb)
        _concerns(draft, stored)


def _biology(draft: Draft, stored: Stored) -> None:
    for table, quantity in _AT_AGE.items() if stored.has("biology/age_cells") else ():
        cells = stored.values("biology/age_cells", "value", f"table == '{table}' and basis == 'fish'")
        if not len(cells):
            continue
        # The age at which maturity varies most; else that with the most fish.
        by_age = cells.table.groupby("age")
        age = (by_age.value.std(ddof=0) if table == "maturity" else by_age.n_fish.sum()).idxmax()
        own = cells.where(f"age == {age}")
        quantity = quantity._replace(subject=quantity.subject.format(age=own.beside("age").of("max")))
        draft.say(extremes(quantity, own) or a_range(quantity, own), f"biology {table}")
    if stored.has("biology/l50", "l50_mm"):
        l50 = Quantity(Text("The L50 of the cohorts"), Text("{value} mm"), form=".0f")
        draft.say(a_range(l50, stored.values("biology/l50", "l50_mm")), "biology l50")
    draft.show(
        Text("The ages and sexes of the gillnet samples are shown in and out of the spawning months."),
        "biology gillnets",
    )


def _state(draft: Draft, stored: Stored, ssb: Values) -> None:
    last = ssb.at(-1)
    draft.say(extremes(SSB, ssb), "assess stock_by_year", "assess stock")
    draft.say(latest(SSB, ssb))
    words = Text("That is {ratio:.0%} of the LRP, which is {lrp}.")
    lrp = SSB.of_one(last.beside("lrp_t"))[0]
    draft.say(words.format(ratio=last.beside("ssb_over_lrp").of("only"), lrp=lrp), "assess reference_points")
    if len(above := last.beside("p_above_lrp")):
        words = Text("The chance that the stock was above the LRP in that year is {chance}.")
        draft.say(words.format(chance=chance(above.of("only"))), "advise chance_above_lrp")
    draft.say(time_in_zone(ssb.beside("zone"), ZONES))
    draft.new_paragraph()
    for quantity, column in ((_F, "f"), (_RECRUITS, "recruits_thousands"), (_CATCH, "catch_t")):
        draft.say(extremes(quantity, ssb.beside(column)))
        draft.say(latest(quantity, ssb.beside(column)))


def _ages(draft: Draft, stored: Stored, year: int) -> None:
    every = stored.values("assess/at_age", "numbers_thousands")
    last, old_age = every.where(f"year == {year}"), stored.settings("assess").assessment.flat_from_age
    most = last.at(last.table.numbers_thousands.argmax(), "age")
    draft.new_paragraph()
    words = Text(
        "In {year}, the most numerous fish were those of age {age}, at {share:.0%} of the stock in numbers."
    )
    draft.say(
        words.format(year=year, age=most.year("age"), share=most.over(last, "sum")), "assess numbers_at_age"
    )
    words = Text(
        "The fully selected fish, of age {age} and over, made up {share:.0%}, against {usual:.0%} over all the years."
    )
    old, old_in_last = every.where(f"age >= {old_age}"), last.where(f"age >= {old_age}")
    draft.say(
        words.format(
            age=old.beside("age").of("min"), share=old_in_last.over(last, "sum"), usual=old.over(every, "sum")
        )
    )
    draft.show(Text("The ages and weights of the landed fish are shown for each year."), "assess landed_ages")


def _outside(stored: Stored, series: str) -> tuple[float, float]:
    """How many of a series' one-step-ahead residuals are outside their 95% limits, and how many there are."""
    residuals = stored.values("assess/residuals", "one_step", f"series == '{series}'")
    return residuals.where(f"abs(one_step) > {_NORMAL_LIMIT}").of("count"), residuals.of("count")


def _fit(draft: Draft, stored: Stored, ssb: Values) -> None:
    checks = stored.table("assess/fit_checks").set_index("check").ok
    words = Text("The model converged, and the data determine every parameter.")
    if not checks.get("determined", True):
        words = Text("The model converged, but the data hardly determine some of its parameters.")
    draft.say(words, "assess parameters")
    (of_index, n_index), (of_ages, n_ages) = _outside(stored, "index"), _outside(stored, "catch_at_age")
    words = Text(
        "The one-step-ahead residuals lay outside their 95% limits for {of_index} of the {n_index} values of the "
        "index, and for {of_ages} of the {n_ages:,} of the catch at age."
    )
    cited = "assess fit", "assess residuals_at_age", "assess against_predictions"
    draft.say(words.format(of_index=of_index, n_index=n_index, of_ages=of_ages, n_ages=n_ages), *cited)
    if stored.has("assess/mohn_rho", "rho"):
        rho = stored.values("assess/mohn_rho", "rho", f"quantity == '{ssb.column}'")
        words = Plural(
            "With {n} retrospective peel, Mohn's ρ was {ssb:+.2f} for SSB, {f:+.2f} for F and {recruits:+.2f} "
            "for recruitment.",
            "Over {n} retrospective peels, Mohn's ρ was {ssb:+.2f} for SSB, {f:+.2f} for F and {recruits:+.2f} "
            "for recruitment.",
        )
        f, recruits = (
            stored.values("assess/mohn_rho", "rho", f"quantity == '{name}'").of("only")
            for name in ("f", "recruits_thousands")
        )
        draft.say(
            words.format(n=rho.beside("n_peels").of("only"), ssb=rho.of("only"), f=f, recruits=recruits),
            "assess retrospective*",
        )
    _other_solutions(draft, stored, ssb)


def _other_solutions(draft: Draft, stored: Stored, ssb: Values) -> None:
    year, method = ssb.at(-1).year(), stored.settings("assess").assessment.method
    draft.new_paragraph()
    if len(rivals := stored.values("assess/optima", ssb.column, "rival").where("not chosen")):
        words: Text = Plural(
            "The search found {n} other optimum that fits almost as well, with an SSB of {highest:~} t in {year}.",
            "The search found {n} other optima that fit almost as well, with an SSB of {lowest:~} to {highest:~} "
            "t in {year}.",
        )
        draft.say(
            words.format(n=rivals.of("count"), lowest=rivals.of("min"), highest=rivals.of("max"), year=year)
        )
    other = stored.values("assess/methods", ssb.column, f"method != '{method}' and converged").where(
        f"year == {year}"
    )
    if len(other):
        words = Text(
            "Solved by {method}, the same model gave an SSB of {value} in {year}, which is in the {zone} zone."
        )
        row = other.table.iloc[0]
        fields = {"method": SOLVED_BY[row.method], "value": SSB.of_one(other)[0], "zone": ZONES[row.zone]}
        draft.say(words.format(year=year, **fields), "assess methods")
    if stored.has("assess/scenarios"):
        _sensitivity(draft, stored, method)


def _sensitivity(draft: Draft, stored: Stored, method: str) -> None:
    runs = stored.values("assess/scenarios", f"change_pct_{method}", "scenario != 'base' and converged")
    draft.show(
        Text("The model was also solved by {method} under each sensitivity run.").format(
            method=SOLVED_BY[method]
        ),
        "assess scenario*",
    )
    raised = Text("The one that raised the last SSB / LRP most was “{name}” ({change:+.0f}%).")
    lowered = Text("The one that lowered the last SSB / LRP most was “{name}” ({change:+.0f}%).")
    for sign, words in ((">", raised), ("<", lowered)):
        if len(own := runs.where(f"{runs.column} {sign} 0")):
            scenario = own.table.scenario.iloc[own.table[runs.column].abs().argmax()]
            change = runs.where(f"scenario == {scenario!r}").of("only")
            draft.say(words.format(name=run_name(scenario, stored.settings("assess")), change=change))


def _concerns(draft: Draft, stored: Stored) -> None:
    draft.new_paragraph()
    used = stored.table("assess/index_used")
    if doubted := {row.year: row.decisive_flags for row in used.itertuples() if row.decisive_flags}:
        words: Text = Plural(
            "This year of the index is in doubt, and was used: {years}.",
            "These years of the index are in doubt, and were used: {years}.",
        )
        draft.say(words.format(n=len(doubted), years=with_reasons(doubted)))
    if not stored.has("assess/stock_concerns"):
        return
    concerns, zone = (
        stored.values("assess/stock_concerns", "effect_pct"),
        stored.table("assess/summary").zone.iloc[-1],
    )
    table = concerns.whole

    def names(rows: object) -> Text:
        return join((NAMES[name] for name in table.concern[rows]), "; ")

    sized = Text("{name} ({change:+.0f}%)")
    decisive = [
        sized.format(name=NAMES[name], change=concerns.where(f"concern == '{name}'").of("only"))
        for name in concerns.where("decisive").table.concern
    ]
    if stored.sizes_concerns_by_ep and stored.settings("assess").assessment.method != "ep":
        draft.say(
            Text(
                "The concerns were sized by expectation propagation, so their effects can differ from those above."
            )
        )
    words = Text("These concerns are decisive, with their effect on the last SSB / LRP: {concerns}.")
    if not decisive:
        words = Text("No concern that could be sized is decisive.")
    draft.say(words.format(concerns=join(decisive, "; ")), "assess stock_concerns")
    if (in_another_zone := table.zone.notna() & (table.zone != zone)).any():
        draft.say(
            Text("The stock would be in another zone under these: {names}.").format(
                names=names(in_another_zone)
            )
        )
    elif len(concerns):
        words = Text(
            "The stock stayed in the {zone} zone under each concern that could be sized, taken alone."
        )
        draft.say(words.format(zone=ZONES[zone]))
    if table.effect_pct.isna().any():
        draft.say(
            Text("The effect of these could not be sized: {names}.").format(
                names=names(table.effect_pct.isna())
            )
        )
