"""What every section of the settings shares."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from tep_index.settings import wording

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Probability = Annotated[float, Field(gt=0, lt=1)]
Count = Annotated[int, Field(ge=1)]
Words = Annotated[str, Field(min_length=1)]
Values = dict[str, Any]  # settings as a file gives them, before they are validated


class Section(BaseModel):
    # Frozen, with no unknown key. The docstring under each setting is its documentation in the settings file.

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        populate_by_name=True,
        defer_build=True,
    )


def merged(base: Values, changes: Values, append: bool = False) -> Values:
    """``base`` with ``changes`` laid over it. Lists are replaced, except that decisions add up."""
    result = dict(base)
    for key, value in changes.items():
        old = result.get(key)
        if isinstance(value, dict) and isinstance(old, dict) and key not in ("stages", "published", "tables"):
            result[key] = merged(old, value, key == "decisions")
        elif append and isinstance(value, list) and isinstance(old, list):
            result[key] = old + value
        else:
            result[key] = value
    return result


def rising(values: tuple) -> tuple:
    if list(values) != sorted(values):
        raise ValueError(wording.NOT_RISING)
    return values
