"""How the tables by age were made, and how the stock was assessed."""

import numpy as np

from tep_index.locale import Text, years_of
from tep_index.locale.dates import month_names
from tep_index.report.document.draft import Draft
from tep_index.report.document.stored import Stored
from tep_index.settings.biology import Biology
from tep_index.settings.stock import Assessment

_RECRUITS = {
    "beverton_holt": Text(
        "Recruits were lognormal around a Beverton–Holt curve of the SSB of the year before:"
    ),
    "ricker": Text("Recruits were lognormal around a Ricker curve of the SSB of the year before:"),
    "mean": Text("Recruits were lognormal around their mean."),
}
_CURVES = {"beverton_holt": Text("R = α SSB / (1 + β SSB)"), "ricker": Text("R = α SSB exp(−β SSB)")}
_SOLVED = {
    "laplace": Text("The numbers and F were integrated out by Laplace's method."),
    "ep": Text("The numbers and F were integrated out by expectation propagation."),
}


def write(draft: Draft, stored: Stored) -> None:
    if "biology" in stored.runs:
        draft.heading(
            Text("Biology and landings at age") if stored.has("biology/estimators") else Text("Biology")
        )
        _biology(draft, stored, stored.settings("biology").biology)
    if "assess" in stored.runs:
        options = stored.settings("assess").assessment
        draft.heading(Text("The stock model"))
        _dynamics(draft, stored, options)
        _observations(draft, stored, options)
        _solution(draft, stored, options)


def _biology(draft: Draft, stored: Stored, options: Biology) -> None:
    made, fields = set(stored.table("biology/age_cells").get("table", [])), dict(options)
    fields["months"] = month_names(options.months)
    if "maturity" in made:
        words = Text(
            "Maturity came from the fish of {months}, which were mature from stage {mature_from_stage}. A "
            "logistic "
            "curve on age was fitted in each year, and each age was then smoothed over the years by a spline. All fish "
            "were mature from age {all_mature_from_age}."
        )
        draft.say(words.format(**fields), "2025/054")
    if stored.has("biology/l50"):
        words = Text(
            "The length at which half of a cohort is mature (L50) came from a logistic curve on length, and its "
            "interval from {l50_replicates:,} bootstrap replicates."
        )
        draft.say(words.format(**fields))
    if "stock_weight_kg" in made:
        words = Text(
            "Stock weights were the means of each year and age with {weight_min_fish} fish or more in {months}, "
            "smoothed with autocorrelated effects of age, year and cohort."
        )
        draft.say(words.format(**fields))
    if "fecundity" in made:
        line = stored.values("biology/fecundity_regression", "intercept")
        a, b, c = (line.beside(name).of("only") for name in ("intercept", "gsi_power", "age_power"))
        is_pelletiers = options.fecundity == Biology().fecundity and not len(line.beside("n_females"))
        words = Text(
            "Fecundity came from the mean GSI of the stage {ripe_stage} females of each year and age, and was smoothed:"
        )
        draft.say(words.format(**fields), *(["pelletier"] if is_pelletiers else []))
        draft.equation(Text("ln eggs = {a:.2f} + {b:.3f} ln GSI + {c:.3f} ln age").format(a=a, b=b, c=c))
    if stored.has("biology/estimators"):
        _landings_at_age(draft, options)
    if "assess" in stored.runs and made:
        _years_renewed(draft, stored, made)


def _landings_at_age(draft: Draft, options: Biology) -> None:
    words = Text(
        "In each year, quarter, region and gear, the landed weight C gave the numbers at age, through the shares p of "
        "the {length_bin_mm} mm length classes, the age–length key q and the weight at length w:"
    )
    draft.say(words.format(**dict(options)))
    draft.equation(
        Text("N = Σ C p q / w") if options.estimator == "published" else Text("N = Σ C p q / Σ p w")
    )
    words = Text(
        "A stratum with under {min_length_samples} length samples or {min_age_samples} aged ones borrowed from other "
        "quarters, regions, gears and years, in that order."
    )
    draft.say(words.format(**dict(options)))


def _years_renewed(draft: Draft, stored: Stored, made: set[str]) -> None:
    """By default the earlier tables keep their years, so the assessment may have used none of the new values."""
    name = next(each for each in ("stock_weight_kg", "fecundity", "maturity") if each in made)
    cells, used = stored.table("biology/age_cells"), stored.table(f"biology/{name}").set_index("year")
    new = cells[cells.table == name].pivot(index="year", columns="age", values="value").add_prefix("age")
    new, used = new.align(used, join="inner")
    renewed = new.index[np.isclose(new, used, rtol=1e-6).all(axis=1)]
    draft.new_paragraph()
    if renewed.empty:
        draft.say(
            Text(
                "The assessment kept the tables by age of earlier work, so these estimates did not enter it."
            )
        )
    else:
        words = Text(
            "These estimates entered the assessment for {years}. Any other year kept the values of earlier work."
        )
        draft.say(words.format(years=years_of(renewed)))


def _dynamics(draft: Draft, stored: Stored, options: Assessment) -> None:
    draft.say(
        Text(
            "The stock was assessed with a state-space model of the catch at age, whose total catch is censored."
        ),
        "2025/054",
    )
    words = Text(
        "The logarithm of the fishing mortality (F) followed a random walk, and selectivity was 1 from age {age}. "
        "Survivors had a lognormal process error:"
    )
    draft.say(words.format(age=options.flat_from_age))
    draft.equation(Text("N(age + 1, year + 1) = N(age, year) exp(−selectivity × F − M)"))
    if (mortality := stored.fitted_input("nm.dat")) is not None:
        lowest, highest = mortality.min(axis=None), mortality.max(axis=None)
        words = Text(
            "The natural mortality (M) varied by age or by year, from {lowest:g} to {highest:g} per year."
        )
        if lowest == highest:
            words = Text("The natural mortality (M) was {highest:g} per year.")
        draft.say(words.format(lowest=lowest, highest=highest))
    for spans in options.selectivity_blocks:
        years = years_of(year for first, last in spans for year in range(first, last + 1))
        draft.say(Text("The selectivity of {years} was estimated apart.").format(years=years))
    in_june = Text("The spawning stock biomass (SSB) was that at the time of spawning, in June.")
    draft.say(
        in_june
        if options.ssb_time == "june"
        else Text("The spawning stock biomass (SSB) was that of January.")
    )
    has_a_curve = "log_beta" in set(stored.table("assess/parameters").parameter)
    draft.say(_RECRUITS[options.recruitment if has_a_curve else "mean"])
    if has_a_curve:
        draft.equation(_CURVES[options.recruitment])


def _observations(draft: Draft, stored: Stored, options: Assessment) -> None:
    draft.new_paragraph()
    if stored.fitted_input("fec.dat") is None:
        draft.say(Text("The index was lognormal around the SSB, times a catchability q."))
    else:
        draft.say(
            Text("The index was lognormal around the eggs of the mature females, times a catchability q.")
        )
    natural, fishing = stored.fitted_input("pm.dat"), stored.fitted_input("pf.dat")
    if natural is not None and fishing is not None:
        words = Text(
            "Before spawning came {m:.0%} of the year's natural mortality, and {f:.0%} of its fishing mortality."
        )
        draft.say(words.format(m=natural.mean(axis=None), f=fishing.mean(axis=None)))
    if options.use_index_cv:
        draft.say(Text("Each year's own variance was added to the observation error of the index."))
    if options.drop_index_years:
        draft.say(Text("The index of {years} was left out.").format(years=years_of(options.drop_index_years)))
    draft.say(Text("The continuation-ratio logits of the catch at age were normal."))
    if stored.has_exact_catches:
        draft.say(Text("The total catch was taken as exactly known."))
        return
    draft.say(
        Text("The total catch lay between two bounds, which were soft by {sd:g} on the log scale:").format(
            sd=options.bound_sd
        )
    )
    low, high = options.us_share
    draft.equation(
        Text("lower = {factor:g} × Canadian landings + {share:g} × US landings").format(
            factor=options.canada_lower_factor, share=low
        )
    )
    words = Text(
        "upper = Canadian landings + {factor:g} × highest unaccounted catch + {share:g} × US landings"
    )
    draft.equation(words.format(factor=options.unaccounted_factor, share=high))


def _solution(draft: Draft, stored: Stored, options: Assessment) -> None:
    draft.new_paragraph()
    draft.say(_SOLVED[options.method])
    if options.method == "laplace" and options.optimum:
        words = Text("The likelihood has several optima, and the results are from one that is not the best.")
        draft.say(words)
    elif options.method == "laplace" and options.search_starts:
        draft.say(
            Text("Its likelihood can have several optima, so the best was sought from many starting points.")
        )
    draft.say(
        Text(
            "Standard errors came from the delta method, and the fit was judged by its one-step-ahead residuals."
        )
    )
    words = Text("The effect of each concern about the data or the assumptions was found from refits.")
    if stored.sizes_concerns_by_ep:
        words = Text(
            "The effect of each concern about the data or the assumptions was found from refits by expectation "
            "propagation, which has a single optimum."
        )
    draft.say(words)
    draft.say(
        Text(
            "A concern is called decisive if it could move the last SSB / LRP by over half of its standard error, or "
            "into another zone."
        )
    )
    draft.new_paragraph()
    words = Text(
        "The reference F leaves {spr:.0%} of the unfished SSB per recruit, under the last selectivity and the "
        "mean biology "
        "of the last {biology_years} years. The SSB at that F is the SSB per recruit times the mean recruitment. The "
        "limit reference point (LRP) is {lrp_fraction:.0%} of it, and the upper stock reference {upper_fraction:.0%}. "
        "They bound the critical, cautious and healthy zones."
    )
    draft.say(words.format(**dict(stored.settings("assess").reference)))
