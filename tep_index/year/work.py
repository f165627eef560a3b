"""The work of a command, which `tep run` and the command of the same name both start from here.

A ``Work`` holds everything that its result depends on, and `tep run` takes a stage's fingerprint from the whole of it.
So an input or an option that is added here cannot leave a stale result. Libraries are loaded only when work starts.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from tep_index.advice.advise import CatchAdvice
    from tep_index.advice.mse import RuleEvaluation
    from tep_index.assessment.assess import StockAssessment
    from tep_index.assessment.inputs import Inputs
    from tep_index.biology.compute import BiologyTables
    from tep_index.cruise.check import CruiseCheck
    from tep_index.index.diagnostics.diagnose import Diagnosis
    from tep_index.index.results import CellIndex, IndexResult
    from tep_index.plan.compute import CruisePlan
    from tep_index.records.survey import Records
    from tep_index.result import Progress
    from tep_index.settings import Settings
    from tep_index.settings.base import Values

# What each command reads, by the names of the section [inputs] of the settings.
_AT_STATIONS = ("tows", "fish", "ctd", "curves", "stations")
INPUTS = {
    "check": ("tows", "ctd", "stations", "cells", "periods"),
    "index": (*_AT_STATIONS, "cells", "periods"),
    "diagnose": _AT_STATIONS,
    "plan": _AT_STATIONS,
    "biology": ("fish", "fecundity", "lengths", "landings", "data", "region_groups", "gear_groups"),
    "assess": ("data", "index"),
    "advise": ("data", "index"),
    "mse": ("data", "index"),
}


@dataclass
class Shared:
    """What an earlier stage of the same run has made from the same inputs, so that a later one need not."""

    index: "IndexResult | CellIndex | None" = None
    stock: "Inputs | None" = None  # with the assessment's fits


@dataclass(frozen=True)
class Work:
    """Without ``settings``, the readers choose them. ``changes`` are those that the command's flags make to them."""

    command: str
    inputs: dict[str, Any]  # a path, a list of paths, or None
    options: dict[str, Any]  # the other arguments of the command's function below
    settings: "Settings | None"
    changes: "Values" = field(default_factory=dict)

    @classmethod
    def of(cls, command: str, settings: "Settings | None", changes: "Values", **given: Any) -> "Work":
        """An input that is not ``given`` comes from the settings. All else that is given is an option."""
        inputs = {}
        for name in INPUTS[command]:
            in_settings = getattr(settings.inputs, name) if settings else None
            inputs[name] = given.pop(name, None) or in_settings or None
        return cls(command, inputs, options=given, settings=settings, changes=changes)

    def start(self, progress: "Progress", shared: Shared | None = None) -> Any:
        """Do the work, and return its result."""
        return _FUNCTIONS[self.command](self, progress, shared or Shared(), **self.options)


def _records(work: Work, strict: bool = True) -> "Records":
    from tep_index.records.survey import load_records

    return load_records(**work.inputs, settings=work.settings, changes=work.changes, strict=strict)


def _stock(work: Work, shared: Shared) -> "Inputs":
    from tep_index.assessment.inputs import load_inputs

    if shared.stock is None:
        shared.stock = load_inputs(**work.inputs, settings=work.settings, changes=work.changes)
    return shared.stock


def _check(
    work: Work, progress: "Progress", shared: Shared, year: int | Literal["newest"] | None
) -> "CruiseCheck":
    from tep_index.cruise.check import check_records

    records = _records(work, strict=False)  # the check reports the faults that the index would refuse
    if year == "newest":
        years = records.tows.year.dropna()
        year = int(years.max()) if len(years) else None
    return check_records(records, year)


def _index(work: Work, progress: "Progress", shared: Shared) -> "IndexResult | CellIndex":
    from tep_index.index.compute import index_of

    shared.index = index_of(_records(work), progress)
    return shared.index


def _diagnose(
    work: Work, progress: "Progress", shared: Shared, assessment: Path | None, index: Path | None = None
) -> "Diagnosis":
    """``index`` is for an ``assessment`` that is a folder of inputs."""
    from tep_index.index.diagnostics.diagnose import diagnosis_of, diagnosis_of_records
    from tep_index.index.results import IndexResult
    from tep_index.year.influence import stock_of, with_influence

    stock = None if assessment is None else stock_of(assessment, index, work.settings, work.changes)
    if isinstance(shared.index, IndexResult):
        result = diagnosis_of(shared.index, progress)
    else:
        result = diagnosis_of_records(_records(work), progress)
    return result if stock is None else with_influence(result, stock, progress)


def _plan(
    work: Work, progress: "Progress", shared: Shared, made: Path | None, year: int | None
) -> "CruisePlan":
    from tep_index.plan.compute import plan_of

    return plan_of(_records(work), made, year, progress)


def _biology(work: Work, progress: "Progress", shared: Shared, index: Path | None = None) -> "BiologyTables":
    """``index`` replaces that of the folder of data. The groups of regions and gears are read from the settings."""
    from tep_index.biology.compute import biology_of_samples
    from tep_index.records.samples import load_samples

    inputs = {name: path for name, path in work.inputs.items() if not name.endswith("_groups")}
    samples = load_samples(**inputs, settings=work.settings, changes=work.changes, index=index)
    return biology_of_samples(samples, progress)


def _assess(work: Work, progress: "Progress", shared: Shared, **refits: bool) -> "StockAssessment":
    from tep_index.assessment.assess import assessment_of

    return assessment_of(_stock(work, shared), progress=progress, **refits)


def _advise(work: Work, progress: "Progress", shared: Shared) -> "CatchAdvice":
    from tep_index.advice.advise import advice_of

    return advice_of(_stock(work, shared).under(None), progress)


def _mse(work: Work, progress: "Progress", shared: Shared) -> "RuleEvaluation":
    from tep_index.advice.mse import evaluation_of

    return evaluation_of(_stock(work, shared), {}, progress)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "check": _check,
    "index": _index,
    "diagnose": _diagnose,
    "plan": _plan,
    "biology": _biology,
    "assess": _assess,
    "advise": _advise,
    "mse": _mse,
}
