"""What pydantic finds wrong in the settings, as faults in the user's language."""

import difflib
import re
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from tep_index.errors import Fault
from tep_index.locale import Text
from tep_index.settings import wording


def faults_of(error: ValidationError, model: type[BaseModel], source: str, text: str) -> list[Fault]:
    faults: dict[tuple, Fault] = {}
    for problem in error.errors():
        # Beside the keys, pydantic lists positions in lists and the names of the types that it tried.
        keys = [
            key for key in problem["loc"] if isinstance(key, str) and not re.search(r"\[|^constrained", key)
        ]
        fault = Fault(source, _message(problem, keys, model), _line_of(keys, text))
        faults.setdefault((*keys, str(problem["input"])), fault)
    return list(faults.values())


def _message(problem: Mapping[str, Any], keys: list[str], model: type[BaseModel]) -> Text:
    name = ".".join(keys)
    if problem["type"] == "extra_forbidden":
        if close := _closest_name(keys, model):
            return wording.MISSPELT.format(name=name, close=close)
        return wording.UNKNOWN.format(name=name)
    if problem["type"] == "missing":
        return wording.MISSING.format(name=name)
    if isinstance(problem["input"], dict):
        return wording.BAD_SECTION.format(name=name, need=_need(problem))
    return wording.BAD_VALUE.format(name=name, need=_need(problem), value=repr(problem["input"]))


def _need(problem: Mapping[str, Any]) -> Text:
    """What the value should have been."""
    context = problem.get("ctx", {})
    if problem["type"] == "value_error":  # one of our own rules, which is already worded
        return context["error"].args[0]
    if problem["type"] == "literal_error":
        context = {"expected": context["expected"].replace(" or ", ", ")}
    kind = problem["type"] if problem["type"] in wording.NEEDS else problem["type"].split("_")[0]
    return wording.NEEDS.get(kind, wording.NEEDS_OTHER).format(**context)


def _closest_name(keys: list[str], model: type[BaseModel]) -> str | None:
    known = list(model.model_fields)
    for section, field in model.model_fields.items():
        known += [f"{section}.{key}" for key in getattr(field.annotation, "model_fields", ())]
    in_another_section = [name for name in known if name.endswith(f".{keys[-1]}")]
    close = in_another_section or difflib.get_close_matches(".".join(keys), known, 1)
    return close[0] if close else None


def _line_of(keys: list[str], text: str) -> int | None:
    """The line on which the last key stands, after those before it."""
    position = None
    for key in keys:
        found = re.compile(rf"^[^#\n]*?\b{re.escape(key)}\s*[=.\]]", re.M).search(text, position or 0)
        if found:
            position = found.start()
    return None if position is None else text.count("\n", 0, position) + 1
