"""All settings, and the TOML file that holds them."""

import difflib
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError

from tep_index.errors import Fault, InputError, refusal
from tep_index.read.files import decode, read_bytes
from tep_index.settings import stock as st
from tep_index.settings import survey as sv
from tep_index.settings.base import Section, merged
from tep_index.shipped import shipped
from tep_index.text import Language

FORMAT_VERSION = 1
PRESETS = ("gulf", "rebuilding-2018")


class Settings(Section):
    """Every constant of the methods. ``Settings()`` has the defaults and no decision about any year or tow."""

    format_version: Literal[1] = 1
    """Version of this file's format."""
    extends: Literal["gulf", "rebuilding-2018"] | None = None
    """Shipped settings to start from: "gulf" or "rebuilding-2018"."""
    title: str = ""
    """Name of the survey or run, shown on the report."""
    simulated: bool = False
    """Label every output as coming from simulated data."""
    language: Language = "en"
    """Language of reports and findings: "en" or "fr"."""
    seed: Annotated[int, Field(ge=0)] = 1
    """Seed of all random draws."""
    inputs: sv.Inputs = sv.Inputs()
    read: sv.Read = sv.Read()
    survey: sv.Survey = sv.Survey()
    decisions: sv.Decisions = sv.Decisions()
    check: sv.Check = sv.Check()
    eggs: sv.Eggs = sv.Eggs()
    temperature: sv.Temperature = sv.Temperature()
    spatial: sv.Spatial = sv.Spatial()
    fish: sv.Fish = sv.Fish()
    index: sv.Index = sv.Index()
    uncertainty: sv.Uncertainty = sv.Uncertainty()
    indicators: sv.Indicators = sv.Indicators()
    diagnose: sv.Diagnose = sv.Diagnose()
    assessment: st.Assessment = st.Assessment()
    reference: st.Reference = st.Reference()
    projection: st.Projection = st.Projection()
    advice: st.Advice = st.Advice()
    mse: st.Mse = st.Mse()
    limits: st.Limits = st.Limits()

    def changed(self, changes: dict[str, Any], source: str = "settings") -> "Settings":
        """A copy with some settings changed. ``source`` names the changes in an error.

        >>> Settings().changed({"eggs": {"incubation": "mendiola"}}).eggs.incubation
        'mendiola'
        """
        return _validated(merged(self.model_dump(by_alias=True), changes), source)


def load_settings(path: str | Path = "gulf") -> Settings:
    """Read a TOML settings file, or shipped settings by name: ``"gulf"`` or ``"rebuilding-2018"``."""
    if str(path) in PRESETS and not Path(path).is_file():
        return _validated(_parse(shipped(f"{path}.toml"))[0] | {"extends": str(path)}, str(path))
    path = Path(path)
    values, text = _parse(path)
    version = values.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise refusal(path, f"format_version {version} is from a later tep-index. Upgrade to open this file.")
    if values.get("extends") in PRESETS:
        values = merged(_parse(shipped(f"{values['extends']}.toml"))[0], values)
    settings = _validated(values, str(path), text)

    def anchored(value: Any) -> Any:
        if isinstance(value, list):
            return [anchored(item) for item in value]
        return path.parent / value.expanduser() if isinstance(value, Path) else value

    def with_anchored_m(model: st.OperatingModel) -> st.OperatingModel:
        m = model.assessment.get("natural_mortality")
        table = {"natural_mortality": str(anchored(Path(m)))} if isinstance(m, str) else {}
        return model.model_copy(update={"assessment": model.assessment | table})

    changes: dict[str, Any] = {
        name: {"operating_models": [with_anchored_m(m) for m in getattr(settings, name).operating_models]}
        for name in ("advice", "mse")
    }
    changes["inputs"] = {name: anchored(value) for name, value in settings.inputs}
    changes["assessment"] = {"natural_mortality": anchored(settings.assessment.natural_mortality)}
    return settings.changed(changes)


def _parse(path: Path) -> tuple[dict[str, Any], str]:
    text = re.sub(r"\r\n?", "\n", decode(read_bytes(path), str(path)))
    try:
        return tomllib.loads(text), text
    except tomllib.TOMLDecodeError as error:
        hint = " Write Windows paths with / or in 'single quotes'." if "\\" in text else ""
        raise refusal(path, f"this is not valid TOML: {error}.{hint}") from error


def _validated(values: dict[str, Any], source: str, text: str = "") -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        raise InputError(_fault(problem, source, text) for problem in error.errors()) from None


def _fault(problem: Any, source: str, text: str) -> Fault:
    keys = [key for key in problem["loc"] if isinstance(key, str) and not re.search(r"\[|^constrained", key)]
    name = ".".join(keys)
    if problem["type"] == "extra_forbidden":
        known = list(Settings.model_fields)
        for section, field in Settings.model_fields.items():
            known += [f"{section}.{key}" for key in getattr(field.annotation, "model_fields", ())]
        close = [k for k in known if k.endswith(f".{keys[-1]}")] or difflib.get_close_matches(name, known, 1)
        remedy = (
            f"Did you mean {close[0]}?"
            if close
            else "Remove it; `tep init` writes a file with every setting."
        )
        message = f"unknown setting {name}. {remedy}"
    elif problem["type"] == "missing":
        message = f"setting {name} is missing. Add it."
    else:
        given = "" if isinstance(problem["input"], dict) else f", not {problem['input']!r}"
        message = f"setting {name}: {problem['msg'].removeprefix('Value error, ')}{given}. Correct it."
    position = None
    for key in keys:
        found = re.compile(rf"^[^#\n]*?\b{re.escape(key)}\s*[=.\]]", re.M).search(text, position or 0)
        position = found.start() if found else position
    return Fault(source, message, None if position is None else text.count("\n", 0, position) + 1)
