"""All settings, with their defaults and limits."""

import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from tep_index.errors import SETTINGS, InputError, speaking
from tep_index.locale import Language
from tep_index.settings import advice as ad
from tep_index.settings import stock as st
from tep_index.settings.base import Section, Values, merged
from tep_index.settings.biology import Biology
from tep_index.settings.cruise import Check, Eggs, Temperature
from tep_index.settings.decisions import Decisions
from tep_index.settings.faults import faults_of
from tep_index.settings.index import (
    Diagnose,
    Fish,
    Index,
    Indicators,
    Plan,
    Spatial,
    Spawners,
    Survey,
    Uncertainty,
)
from tep_index.settings.outputs import Document, Export
from tep_index.settings.reading import Inputs, Read
from tep_index.shipped import shipped

FORMAT_VERSION = 1
PRESETS = ("gulf", "gulf-public", "ices", "rebuilding-2018")

# The better estimators, by section and setting. Each does at least as well on simulated stocks, from tows to SSB.
RECOMMENDED = {
    ("spatial", "model"): "calibrated",
    ("index", "stages"): "all",
    ("biology", "estimator"): "usual",
    ("assessment", "method"): "ep",
}


def preset_values(name: str) -> Values:
    """The values that one of the shipped ``PRESETS`` sets, over those of any that it extends."""
    values = tomllib.loads(shipped(f"{name}.toml").read_text(encoding="utf-8"))
    return merged(preset_values(values["extends"]), values) if "extends" in values else values


class Settings(Section):
    """Every constant of the methods. ``Settings()`` has the defaults and no decision about any year or tow."""

    format_version: Literal[1] = 1
    """Version of this file's format."""
    extends: Literal["gulf", "gulf-public", "ices", "rebuilding-2018"] | None = None
    """Shipped settings to start from: "gulf", "gulf-public", "ices" or "rebuilding-2018"."""
    title: str = ""
    """Name of the survey or run, shown on the report."""
    simulated: bool = False
    """Label every output as coming from simulated data."""
    language: Language = "en"
    """Language of reports and messages: "en" or "fr"."""
    methods: Literal["published", "recommended"] = "published"
    """All the "published" methods, or all the better, "recommended" ones. A method's own setting wins."""
    seed: Annotated[int, Field(ge=0)] = 1
    """Seed of all random draws."""
    cores: Annotated[int, Field(ge=1, le=61)] | None = None
    """Processor cores to use, which changes no result; unset, all of them, up to 4."""
    inputs: Inputs = Inputs()
    read: Read = Read()
    survey: Survey = Survey()
    decisions: Decisions = Decisions()
    check: Check = Check()
    eggs: Eggs = Eggs()
    temperature: Temperature = Temperature()
    spatial: Spatial = Spatial()
    fish: Fish = Fish()
    index: Index = Index()
    uncertainty: Uncertainty = Uncertainty()
    indicators: Indicators = Indicators()
    spawners: Spawners = Spawners()
    diagnose: Diagnose = Diagnose()
    plan: Plan = Plan()
    biology: Biology = Biology()
    assessment: st.Assessment = st.Assessment()
    sensitivity: st.Sensitivity = st.Sensitivity()
    reference: st.Reference = st.Reference()
    projection: ad.Projection = ad.Projection()
    advice: ad.Advice = ad.Advice()
    mse: ad.Mse = ad.Mse()
    update: ad.Update = ad.Update()
    limits: ad.Limits = ad.Limits()
    document: Document = Document()
    export: Export = Export()

    @model_validator(mode="after")
    def _with_the_chosen_methods(self) -> Self:
        """A method that follows ``methods`` is not counted as set, so that it follows a later change too."""
        for (name, setting), better in RECOMMENDED.items():
            section = getattr(self, name)
            if self.methods == "recommended" and setting not in section.model_fields_set:
                following = section.model_copy(update={setting: better})
                following.model_fields_set.discard(setting)
                self.__dict__[name] = following  # as the class is frozen
        return self

    def changed(self, changes: Values, source: str = SETTINGS) -> "Settings":
        """A copy with some settings changed.

        Args:
            changes: The new values, nested by section as in the file. Decisions are added to those already there.
            source: What an error should call the changes.

        >>> Settings().changed({"eggs": {"incubation": "mendiola"}}).eggs.incubation
        'mendiola'
        """
        with speaking("fr" if changes.get("language", self.language) == "fr" else "en"):
            values = self.model_dump(by_alias=True, exclude={"methods"})
            for name, setting in RECOMMENDED:
                del values[name][setting]
            return validated(merged(merged(values, own_methods(self)), changes), source)

    @property
    def extends_the_gulf(self) -> bool:
        """Whether these start from the Gulf's shipped settings."""
        return self.extends in ("gulf", "gulf-public")

    def preset_columns(self) -> dict[str, dict[str, str]]:
        """Those names of ``read.columns`` that came from the shipped settings which these extend."""
        return preset_values(self.extends).get("read", {}).get("columns", {}) if self.extends else {}

    def with_paths(self, change: Callable[[Path], Path]) -> "Settings":
        """A copy with every path changed: the inputs, the template, and any table of the assessment.

        Args:
            change: Gives the new path for an old one.
        """

        def moved(value: Any) -> Any:
            if isinstance(value, list):
                return [moved(item) for item in value]
            return change(value) if isinstance(value, Path) else value

        def with_table_moved(assessment: Values) -> Values:
            if isinstance(assessment.get("assessment"), dict):  # a scenario may name its section
                return assessment | {"assessment": with_table_moved(assessment["assessment"])}
            if isinstance(swapped := assessment.get("tables"), dict):
                paths = {name: str(change(Path(str(path)))) for name, path in swapped.items()}
                assessment = assessment | {"tables": paths}
            table = assessment.get("natural_mortality")
            if not isinstance(table, str | Path):
                return assessment
            return assessment | {"natural_mortality": str(change(Path(table)))}

        changes: Values = {
            "inputs": {name: moved(value) for name, value in self.inputs},
            "document": {"template": moved(self.document.template)},
            "assessment": with_table_moved(
                self.assessment.model_dump(include={"natural_mortality", "tables"})
            ),
        }
        for section in ("advice", "mse"):
            models = [model.model_dump(by_alias=True) for model in getattr(self, section).operating_models]
            for model in models:
                model["assessment"] = with_table_moved(model["assessment"])
            changes[section] = {"operating_models": models}
        scenarios = self.sensitivity.scenarios.items()
        changes["sensitivity"] = {
            "scenarios": {name: with_table_moved(changed) for name, changed in scenarios}
        }
        return self.changed(changes)

    def paths(self) -> list[Path]:
        """Every path that the settings name."""
        found: list[Path] = []

        def noted(path: Path) -> Path:
            found.append(path)
            return path

        self.with_paths(noted)
        return found


def own_methods(settings: Settings) -> Values:
    """Those of the settings that choose a method which were given, even if at their default. The others follow."""
    own: Values = {"methods": settings.methods} if "methods" in settings.model_fields_set else {}
    for name, setting in RECOMMENDED:
        section = getattr(settings, name)
        if setting in section.model_fields_set:
            own[name] = {setting: getattr(section, setting)}
    return own


def validated(values: Values, source: str, text: str = "") -> Settings:
    """Settings from plain values. With the ``text`` of their file, each fault names its line."""
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        raise InputError(faults_of(error, Settings, source, text)) from None
