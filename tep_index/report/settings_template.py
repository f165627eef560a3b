"""A settings file in which each setting comes with its meaning, written from the settings themselves."""

import json
import re
from pathlib import Path

from tep_index.locale import Language, Text, say, translated
from tep_index.settings import FORMAT_VERSION, Settings
from tep_index.settings.base import Section

# What most projects change. Any other setting is listed only if it is not at its default, or with `--all`.
_USUAL = {
    "": ["title", "language", "methods"],
    "inputs": ["tows", "fish", "ctd", "stations", "lengths", "landings", "data"],
    "assessment": ["method"],
    "advice": ["tacs_t", "canada_missing_t", "us_catch_t", "data_year"],
    "document": ["template"],
    "read": ["decimal", "date_order"],
    "survey": ["area_m2"],
    "decisions": ["exclude_years", "drop_tows"],
}
_USUAL_WITH_PERIODS = {
    "": _USUAL[""],
    "spatial": ["model"],
    "spawners": ["eggs_per_g", "eggs_per_g_cv"],
    "decisions": ["exclude_years", "keep_values"],
}


def toml_value(value: object) -> str:
    if isinstance(value, Section):
        return toml_value(value.model_dump(by_alias=True, exclude_defaults=True))
    if isinstance(value, dict):
        pairs = [f"{_toml_key(str(key))} = {toml_value(item)}" for key, item in value.items()]
        return "{ " + ", ".join(pairs) + " }" if pairs else "{}"
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], Section):
            return "[\n" + "".join(f"    {toml_value(item)},\n" for item in value) + "]"
        return "[" + ", ".join(map(toml_value, value)) + "]"
    if isinstance(value, Path):
        value = value.as_posix()
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_]+", key) else toml_value(key)


def _section_lines(
    name: str,
    section: Section,
    unset: Section,
    language: Language,
    every: bool,
    usual: dict[str, list[str]],
    more: list[str],
) -> list[str]:
    """``unset`` has the values that the section would have if the file said nothing of it."""
    lines = []
    for setting, field in type(section).model_fields.items():
        value = getattr(section, setting)
        at_default = value == getattr(unset, setting)
        if isinstance(value, Section) or setting == "format_version":
            continue
        if at_default and not every and setting not in usual.get(name, ()):
            continue
        assignment = f"{setting} =" if value is None else f"{setting} = {toml_value(value)}"
        lines += ["", f"## {translated(field.description or '', language)}"]
        lines += [f"# {line}" if at_default else line for line in assignment.split("\n")]
    lines += more
    if name and lines:
        return ["", f"[{name}]", f"## {translated(type(section).__doc__ or '', language)}", *lines]
    return lines


def _with_reasons_translated(settings: Settings) -> Settings:
    values = settings.model_dump(by_alias=True)
    for decisions in values["decisions"].values():
        for decision in decisions:
            decision["reason"] = translated(decision["reason"], settings.language)
    return Settings.model_validate(values)


def settings_file(settings: Settings, every: bool = True, more: dict[str, list[str]] | None = None) -> str:
    """TOML text for ``settings``, in their language. Those at their default are there as comments.

    ``more`` has lines for the end of some sections. They take the place of the usual settings.
    """
    settings, language = _with_reasons_translated(settings), settings.language
    head = [Text("Settings of tep-index. A line with one # shows a default: remove the # to change it.")]
    if not every:
        head.append(Text("`tep init --all` lists every setting."))
    lines = [f"## {say(line, language)}" for line in head] + [f"format_version = {FORMAT_VERSION}"]
    usual = _USUAL if settings.inputs.periods is None else _USUAL_WITH_PERIODS
    usual, more = ({}, more) if more else (usual, {})
    lines += _section_lines("", settings, Settings(), language, every, usual, more.get("", []))
    unset = Settings(methods=settings.methods)
    for name, section in settings:
        if isinstance(section, Section):
            lines += _section_lines(
                name, section, getattr(unset, name), language, every, usual, more.get(name, [])
            )
    return "\n".join([*lines, ""])
