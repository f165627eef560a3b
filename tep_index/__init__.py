"""From a fish egg survey to the egg production index. The names below are the public API; see docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tep_index.advice.advise import advise
    from tep_index.advice.limits import limit_points
    from tep_index.advice.mse import evaluate_rules
    from tep_index.advice.update import update_advice
    from tep_index.assessment.assess import assess
    from tep_index.biology.compute import compute_biology
    from tep_index.comparison.compare import compare_results
    from tep_index.cruise.check import check_cruise
    from tep_index.errors import FitError, InputError
    from tep_index.export.compute import export_results
    from tep_index.index.compute import compute_index
    from tep_index.index.diagnostics.diagnose import diagnose
    from tep_index.plan.compute import plan_cruise
    from tep_index.records.settings_file import load_settings
    from tep_index.report.write import write_results
    from tep_index.settings import Settings
    from tep_index.simulate import simulate_periods, simulate_survey
    from tep_index.year.run import run_year

__version__ = "0.5.0"
__all__ = [
    "FitError",
    "InputError",
    "Settings",
    "advise",
    "assess",
    "check_cruise",
    "compare_results",
    "compute_biology",
    "compute_index",
    "diagnose",
    "evaluate_rules",
    "export_results",
    "limit_points",
    "load_settings",
    "plan_cruise",
    "run_year",
    "simulate_periods",
    "simulate_survey",
    "update_advice",
    "write_results",
]
_MODULES = {
    "FitError": "errors",
    "InputError": "errors",
    "Settings": "settings",
    "advise": "advice.advise",
    "assess": "assessment.assess",
    "check_cruise": "cruise.check",
    "compare_results": "comparison.compare",
    "compute_biology": "biology.compute",
    "compute_index": "index.compute",
    "diagnose": "index.diagnostics.diagnose",
    "evaluate_rules": "advice.mse",
    "export_results": "export.compute",
    "run_year": "year.run",
    "limit_points": "advice.limits",
    "load_settings": "records.settings_file",
    "plan_cruise": "plan.compute",
    "simulate_periods": "simulate",
    "simulate_survey": "simulate",
    "update_advice": "advice.update",
    "write_results": "report.write",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `tep --help` does not wait for pandas and torch.
    if name in _MODULES:
        return getattr(import_module(f"tep_index.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'tep_index' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
