"""The wording of the concerns about the stock, in English. The French is in locale/fr.po."""

from tep_index.locale import Plural, Text, urgent

NAMES = {
    "doubted_index_years": Text("the doubted years of the index"),
    "last_index_years": Text("the last years of the index"),
    "doubtful_values": Text("doubtful values in the tables"),
    "retrospective": Text("the retrospective pattern"),
    "sensitivity_runs": Text("the sensitivity runs"),
    "other_method": Text("the other method"),
    "other_optima": Text("the other optima"),
    "all_egg_stages": Text("the index from all egg stages"),
    "calibrated_index": Text("the calibrated spatial model"),
    "usual_landings": Text("the usual estimator of the landings at age"),
}

# concerns.py. Each of these begins a sentence.
WITHOUT = Text("Without the index of {years}")
WITHOUT_DOUBTED = Plural(
    "Without the doubted year of the index ({years})", "Without the doubted years of the index ({years})"
)
USUAL_VALUES = Text("With usual values in the place of the doubtful ones in {file} ({years})")
BY_ALL_STAGES = Text("With the index from all egg stages")
BY_CALIBRATED = Text("With the index from the calibrated spatial model")
BY_USUAL = Text("With the landings at age by the usual estimator")
IN_THE_RUN = Text("In the sensitivity run “{name}”")
RETROSPECTIVE = Plural(
    "If it is corrected for its retrospective pattern (Mohn's ρ is {rho:+.2f}, from {n} peel)",
    "If it is corrected for its retrospective pattern (Mohn's ρ is {rho:+.2f}, from {n} peels)",
)
OTHER_OPTIMUM = Text("At another optimum that fits almost as well")
BY_METHOD = Text("With the same model solved by {method}")

ALL_YEARS = Text("all years")
STEP_SIZING = Text("Sizing the concerns about the stock")
NO_PEELS = Text(
    "The retrospective pattern was not checked, because the model could not be fitted to fewer years."
)
NO_RUNS = Text("The sensitivity runs were not made. {why}")
NO_SEARCH = Text("Other optima were not looked for.")

# standing.py
WOULD_BE = Text("{supposing}, the SSB would be {ratio:.0%} of the LRP, a change of {change:+.0%}.")
WOULD_BE_IN_ZONE = Text(
    "{supposing}, the SSB would be {ratio:.0%} of the LRP, a change of {change:+.0%} that puts it in the {zone} zone."
)
UNBOUNDED = Text("{supposing}, the model gives no result, so the effect on the stock is not known.")
TOGETHER = Text("With the other small concerns in the same direction, that comes to {change:+.0%}.")
SOME_UNFITTED = Plural(
    "{n} other run of this kind could not be fitted.", "{n} other runs of this kind could not be fitted."
)
NOT_SIZED = Text("The concerns about the stock were not sized, because the model did not converge.")
ZONE_HOLDS = urgent(Text("The stock stays in the {zone} zone under every concern that was tried."))
ZONE_HOLDS_SO_FAR = urgent(
    Text(
        "The stock stays in the {zone} zone under every concern that was tried, but these were not fully "
        "checked: {names}."
    )
)
ZONE_FAILS = urgent(Text("The {zone} zone does not hold under every concern. It changes with {names}."))
ZONE_FAILS_TOGETHER = urgent(
    Text("The stock stays in the {zone} zone under each concern, but not under these together: {names}.")
)
ZONE_UNKNOWN = urgent(
    Text(
        "Whether the stock stays in the {zone} zone is not known, because nothing bounds the effect of {names}."
    )
)
NEWEST_IN_DOUBT = urgent(Text("The index of {year}, the newest, is in doubt: {flags}. {without}"))
