"""Words for the operating models and the fits, whose codes the tables hold."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from tep_index.assessment.names import MORTALITY, US_SHARE
from tep_index.locale import Text, listed

if TYPE_CHECKING:
    from tep_index.settings import Settings

CATCHES = {"F=0": Text("no catch at all"), "TAC=0": Text("the US catch alone")}
_MODELS = {
    "base": Text("main model"),
    "curve": Text("main model"),
    "recent_mean": Text("recruits as since {year}"),
    "recent_mean_fitted_rho": Text("recruits as since {year}, fitted persistence"),
    "m_0.25": MORTALITY.format(m=0.25),
    "us_25_50": US_SHARE.format(low=0.25, high=0.5),
    "us_50_75": US_SHARE.format(low=0.5, high=0.75),
    "core1": Text("mean recruits, in long runs"),
    "core2": MORTALITY.format(m=0.15),
    "core3": Text("future mortality 20% higher"),
    "core4": US_SHARE.format(low=0.5, high=0.75),
    "stress1": Text("mean recruits"),
    "stress2": US_SHARE.format(low=0, high=0.25),
    "stress3": Text("US catch follows the TAC"),
}


def is_shipped(name: str, settings: "Settings") -> bool:
    """No model of the user's has taken that name."""
    usual = type(settings)()
    shipped = usual.advice.operating_models + usual.mse.operating_models
    chosen = settings.advice.operating_models + settings.mse.operating_models
    dumps = [model.model_dump() for model in shipped]
    return name in _MODELS and all(model.model_dump() in dumps for model in chosen if model.name == name)


def model_name(name: str, settings: "Settings") -> str:
    """A user's model keeps its own."""
    main, _, rival = name.rpartition("_rival")
    if main and rival.isdigit():
        return Text("{name}, other fit {n}").format(name=model_name(main, settings), n=rival)
    if is_shipped(name, settings):
        words = _MODELS[name]
        return words if words.fields else words.format(year=settings.projection.recent_since)
    return name


def quoted_models(names: Iterable[str], settings: "Settings") -> Text:
    """For a sentence."""
    return listed(Text("“{header}”").format(header=model_name(name, settings)) for name in names)


def fit_name(name: str) -> Text:
    method, _, optimum = name.partition("_")
    if method == "ep":
        return Text("expectation propagation")
    if optimum in ("", "0"):
        return Text("the published method")
    return Text("the published method, other fit {n}").format(n=optimum)
