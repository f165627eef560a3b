"""Words for the parameters and the sensitivity runs, whose codes the tables hold."""

import re
from typing import TYPE_CHECKING

from tep_index.locale import Text, join, years_of

if TYPE_CHECKING:
    from tep_index.settings import Settings

_PARAMETERS = {
    "log_q": Text("Catchability of the index (q)"),
    "log_sd_f": Text("Process error in log F (sd)"),
    "log_sd_recruits": Text("Process error in recruitment (sd)"),
    "log_sd_survival": Text("Process error in survival (sd)"),
    "log_sd_index": Text("Observation error of the index (sd)"),
    "log_alpha": Text("{curve} α"),
    "log_beta": Text("{curve} β"),
    "log_sd_catch": Text("Observation error of the catch at age {numbers} (sd)"),
    "log_sd": Text("Process error in numbers at age {numbers} (sd)"),
    "logit_sel": Text("Selectivity at age {numbers}"),
}
CURVES = {"beverton_holt": Text("Beverton–Holt"), "ricker": Text("Ricker")}
SOLVED_BY = {"laplace": Text("Laplace's method"), "ep": Text("expectation propagation")}
_VARIANTS = {
    "landings_all_us_recreational.csv": Text("all US recreational catches"),
    "landings_no_us_recreational.csv": Text("no US recreational catches"),
    "landings_at_age_unmodified.csv": Text("ages as sampled"),
    "landings_at_age_modified_2022_2024.csv": Text("ages modified to 2024"),
}
US_SHARE, MORTALITY = Text("{low:.0%} to {high:.0%} of the US catch"), Text("natural mortality {m:g}")


def parameter_name(code: str, recruitment: str) -> str:
    """``recruitment`` is the setting of that name.

    >>> str(parameter_name("log_sd_catch_age2_7", "mean")), str(parameter_name("log_beta", "ricker"))
    ('Observation error of the catch at age 2, 7 (sd)', 'Ricker β')
    """
    if code == "log_alpha" and recruitment not in CURVES:
        return Text("Mean recruitment")
    own, _, block = code.partition("_block")
    for start, words in _PARAMETERS.items():
        if own.startswith(start):
            name = words.format(numbers=", ".join(re.findall(r"\d+", own)), curve=CURVES.get(recruitment))
            return Text("{name}, block {block}").format(name=name, block=block) if block else name
    return code


def run_name(name: str, settings: "Settings") -> str:
    """A published run is named by what it changes. A user's keeps its own name."""
    changes = settings.sensitivity.published.get(name, {})
    if name == "base":
        return Text("main model")
    if name in settings.sensitivity.scenarios:
        return name
    match list(changes.items()):
        case [("tables", dict(files)), *others] if set(files.values()) <= _VARIANTS.keys():
            words = [_VARIANTS[file] for file in files.values()]
            return join(words + [_change_name(other, name) for other in others], "; ")
        case [change]:
            return _change_name(change, name)
    return name


def _change_name(change: tuple[str, object], name: str) -> str:
    match change:
        case ("us_share", [low, high]):
            return US_SHARE.format(low=low, high=high)
        case ("natural_mortality", float(m)):
            return MORTALITY.format(m=m)
        case ("drop_index_years", list(years)):
            return Text("without the index of {years}").format(years=years_of(years))
        case ("selectivity_blocks", [[[first, last]]]):
            return Text("own selectivity in {first}–{last}").format(first=first, last=last)
        case ("catch_sd_groups", list(groups)):
            ages = " | ".join(" ".join(map(str, group)) for group in groups)
            return Text("catch error by ages {ages}").format(ages=ages)
    return name
