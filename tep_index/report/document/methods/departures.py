"""Where the run departs from the published method: each setting that differs, in words."""

import re
from pathlib import Path

from tep_index import __version__
from tep_index.advice.names import quoted_models
from tep_index.assessment.names import CURVES, SOLVED_BY
from tep_index.locale import LANGUAGES, Text, in_both, join, say
from tep_index.report.digits import figure
from tep_index.report.document.draft import Draft
from tep_index.report.document.stored import Stored
from tep_index.settings import Settings, preset_values, validated
from tep_index.settings.base import Section

# The sections of the settings that can change each stage's estimates, and the shipped settings of its published method.
_SECTIONS = {
    "index": [
        "survey",
        "eggs",
        "temperature",
        "spatial",
        "fish",
        "index",
        "uncertainty",
        "indicators",
        "spawners",
    ],
    "biology": ["biology"],
    "assess": ["assessment", "reference"],
    "advise": ["projection", "advice"],
    "mse": ["assessment", "reference", "projection", "mse"],
}
_PUBLISHED = {"mse": "rebuilding-2018"}
# Where the description of a setting would not do. Any other is named by the start of its description.
_NAMES = {
    "survey.area_m2": Text("The area of the survey, in m²"),
    "eggs.incubation": Text("The incubation equation"),
    "spatial.model": Text("The spatial model"),
    "index.stages": Text("The eggs of the index"),
    "uncertainty.spawning": Text("The error of the spawning curve"),
    "biology.estimator": Text("The estimator of the landings at age"),
    "biology.update": Text("The years of the tables by age that were renewed"),
    "assessment.method": Text("The solution of the stock model"),
    "assessment.natural_mortality": Text("The natural mortality"),
    "assessment.optimum": Text("The rank of the optimum, counted from 0"),
    "assessment.search_starts": Text("The fruitless starts that end the search for the best optimum"),
    "assessment.flagged_index_years": Text("The years of the index that are listed as doubtful"),
    "assessment.use_index_cv": Text("The use of each year's own CV"),
    "advice.tacs_t": Text("The TACs, in tonnes"),
    "advice.data_year": Text("The last year of the data for which the missing catches were set"),
    "mse.data_year": Text("The last year of the data for which the missing catches were set"),
}
_CHOICES = {
    "lockwood": Text("that of Lockwood"),
    "mendiola": Text("that of Mendiola"),
    "pipe_walker": Text("that of Pipe and Walker"),
    "own": Text("the survey's own"),
    "hurdle_gamma": Text("a hurdle gamma model"),
    "calibrated": Text("a calibrated Gaussian process"),
    "rectangles": Text("rectangles"),
    "young": Text("the young eggs"),
    "all": Text("all egg stages and the larvae"),
    "samples": Text("by samples"),
    "residual_bootstrap": Text("by a bootstrap of the residuals"),
    "published": Text("shares by number taken as shares by weight"),
    "usual": Text("division by the mean weight"),
    "new_years": Text("the new years"),
    "all_years": Text("all years"),
    **SOLVED_BY,
    **CURVES,
    "mean": Text("long-term mean"),
    "natural": Text("from natural mortality alone"),
    "total": Text("from total mortality"),
    "june": Text("that of June"),
    "january": Text("that of January"),
    "eggs": Text("eggs"),
    "biomass": Text("spawning biomass"),
    "last_year": Text("around those of the last year"),
    "recent_years": Text("those of recent years"),
}


def _in_words(value: object) -> Text | str:
    if isinstance(value, bool):
        return Text("yes") if value else Text("no")
    if isinstance(value, int | float):
        return figure(value, ",.15g" if abs(value) >= 10_000 else ".10g")
    if isinstance(value, Path):
        return Text("a table of its own")
    if isinstance(value, dict):
        return join(
            [Text("{name} ({value})").format(name=key, value=_in_words(each)) for key, each in value.items()],
            "; ",
        )
    if isinstance(value, list | tuple):
        is_nested = any(isinstance(each, list | tuple) for each in value)
        return join(map(_in_words, value), " / " if is_nested else "; ") or Text("none")
    return _CHOICES.get(str(value), str(value))


def _value_in_words(value: object, settings: Settings) -> Text | str:
    """Operating models and rules go by their names."""
    if isinstance(value, list) and value and isinstance(value[0], Section):
        return quoted_models((each.name for each in value), settings)
    return _in_words(value)


def _start_of(description: Text) -> Text:
    """A setting's description up to its choices or its examples."""
    end = re.compile(r"\s*[:;]|\.(?: |$)|, (?:such as|comme|par exemple)")
    return in_both(*(end.split(say(description, language))[0] for language in LANGUAGES))


def _published(stage: str, settings: Settings) -> Settings:
    name = "ices" if stage == "index" and settings.inputs.periods else _PUBLISHED.get(stage, "gulf")
    return validated(preset_values(name), name)


def _differences(stage: str, stored: Stored) -> list[Text]:
    """A setting at its default is no departure, although the shipped ones of a survey may set it."""
    settings, found = stored.settings(stage), []
    published, defaults = _published(stage, settings), Settings()
    for section in _SECTIONS[stage]:
        own, usual, default = (getattr(each, section) for each in (settings, published, defaults))
        for name, value in own:
            if value in (getattr(usual, name), getattr(default, name)):
                continue
            setting = _NAMES.get(f"{section}.{name}") or _start_of(
                Text(type(own).model_fields[name].description)
            )
            ours, theirs = _value_in_words(value, settings), _value_in_words(getattr(usual, name), published)
            words = Text("{setting}: {value}, instead of {published}.")
            if getattr(usual, name) is None or ours == theirs:
                words = Text("{setting}: {value}.")
            found.append(words.format(setting=setting, value=ours, published=theirs))
    return found


def write(draft: Draft, stored: Stored) -> None:
    stages = [stage for stage in _SECTIONS if stage in stored.runs]
    differences = {stage: _differences(stage, stored) for stage in stages}
    of_the_rule_tests = differences.pop("mse", [])
    if stored.has("index/cells") and not stored.has(
        "index/cells", "source"
    ):  # neither rectangles nor stations
        differences["index"].append(Text("The surface over the cells is not a published estimator."))
    if stages:
        draft.heading(Text("Departures from the published methods"))
    if found := [words for of_a_stage in differences.values() for words in of_a_stage]:
        draft.say(Text("These choices differ from those of the published methods:"))
        for words in found:
            draft.point(words)
    elif stages:
        draft.say(Text("The choices and constants of the estimates are those of the published methods."))
    if "index" in stages:
        draft.say(
            Text(
                "The intervals of the index, and the status of each year, are not part of its published method."
            )
        )
    if of_the_rule_tests:
        draft.say(Text("In the tests of harvest rules, these choices differ:"))
        for words in of_the_rule_tests:
            draft.point(words)
    draft.new_paragraph()
    draft.say(Text("The calculations were made with tep-index {version}.").format(version=__version__))
