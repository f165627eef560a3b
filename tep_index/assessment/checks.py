"""Whether a fit can be trusted, in plain words."""

import pandas as pd

from tep_index.assessment import tables, wording
from tep_index.assessment.fitting.fit import Fit
from tep_index.assessment.names import parameter_name
from tep_index.locale import Language, Text, join, say

_METHODS_DIFFER = 0.1  # in the last SSB
SIZED_AS_CONCERNS = ["single_optimum", "methods_agree"]  # so a report warns of them only if they are large

Outcome = tuple[bool, Text]


def _converged(fit: Fit) -> Outcome:
    if fit.converged:
        return True, wording.CONVERGED
    return False, wording.NOT_CONVERGED.format(g=fit.max_gradient)


def _determined(fit: Fit) -> Outcome:
    vague = tables.vague_parameters(fit)
    if vague.empty and fit.converged:
        return True, wording.DETERMINED
    names = join((parameter_name(code, fit.stock.options.recruitment) for code in vague), "; ")
    return False, wording.UNDETERMINED.format(names=names) if len(vague) else wording.SOME_UNDETERMINED


def _single_optimum(fit: Fit, optima: pd.DataFrame) -> Outcome:
    options = fit.stock.options
    if options.method == "ep":
        return True, wording.EP_IS_SMOOTH
    if options.search_starts == 0:
        return False, wording.NO_SEARCH
    ssb = optima[f"ssb_{options.ssb_time}_t"]
    if len(changes := (ssb / ssb[fit.chosen] - 1)[optima.rival]):
        words = wording.ONE_RIVAL if len(changes) == 1 else wording.RIVALS
        return False, words.format(n=len(changes), low=changes.min(), high=changes.max())
    return True, wording.NO_RIVAL


def _methods_agree(methods: pd.DataFrame, ssb_column: str) -> Outcome:
    last = methods[methods.converged].groupby("method").tail(1).set_index("method")
    if len(last) < 2:
        return False, wording.METHODS_NOT_COMPARED
    laplace, ep = last.loc["laplace"], last.loc["ep"]
    change = ep[ssb_column] / laplace[ssb_column] - 1
    both = wording.BOTH_METHODS.format(
        year=ep.year,
        laplace_t=laplace[ssb_column],
        laplace_zone=wording.ZONES[laplace.zone],
        ep_t=ep[ssb_column],
        ep_zone=wording.ZONES[ep.zone],
        change=change,
    )
    if abs(change) <= _METHODS_DIFFER and ep.zone == laplace.zone:
        return True, wording.METHODS_AGREE.format(both=both)
    return False, wording.METHODS_DIFFER.format(both=both)


def fit_checks(fit: Fit, optima: pd.DataFrame, methods: pd.DataFrame, language: Language) -> pd.DataFrame:
    outcomes = {
        "converged": _converged(fit),
        "determined": _determined(fit),
        "single_optimum": _single_optimum(fit, optima),
        "methods_agree": _methods_agree(methods, f"ssb_{fit.stock.options.ssb_time}_t"),
    }
    rows = [(name, ok, say(words, language)) for name, (ok, words) in outcomes.items()]
    return pd.DataFrame(rows, columns=["check", "ok", "message"])


def faults_of_the_fit(checks: pd.DataFrame) -> list[str]:
    """The messages of the failed checks, but for those that are weighed as concerns."""
    return checks.message[~checks.ok & ~checks.check.isin(SIZED_AS_CONCERNS)].tolist()
