"""From a fish egg survey to the egg production index. The names below are the public API; see docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tep_index.assessment.advice import advise
    from tep_index.assessment.limits import limit_points
    from tep_index.assessment.mse import evaluate_rules
    from tep_index.assessment.status import assess
    from tep_index.cruise import check_cruise
    from tep_index.diagnostics import diagnose
    from tep_index.errors import FitError, InputError
    from tep_index.index import compute_index
    from tep_index.settings import Settings, load_settings
    from tep_index.simulate import simulate_survey
    from tep_index.write import write_results

__version__ = "0.1.0"
__all__ = [
    "FitError",
    "InputError",
    "Settings",
    "advise",
    "assess",
    "check_cruise",
    "compute_index",
    "diagnose",
    "evaluate_rules",
    "limit_points",
    "load_settings",
    "simulate_survey",
    "write_results",
]
_MODULES = {
    "FitError": "errors",
    "InputError": "errors",
    "Settings": "settings",
    "advise": "assessment.advice",
    "assess": "assessment.status",
    "check_cruise": "cruise",
    "compute_index": "index",
    "diagnose": "diagnostics",
    "evaluate_rules": "assessment.mse",
    "limit_points": "assessment.limits",
    "load_settings": "settings",
    "simulate_survey": "simulate",
    "write_results": "write",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `tep --help` does not wait for pandas and torch.
    if name in _MODULES:
        return getattr(import_module(f"tep_index.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'tep_index' has no attribute {name!r}")
