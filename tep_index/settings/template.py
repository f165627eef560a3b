"""A settings file that lists every setting with its meaning, written from the settings themselves."""

import json
import re
from typing import Any

from tep_index.settings import FORMAT_VERSION, Settings
from tep_index.settings.base import Section


def _toml(value: Any) -> str:
    if isinstance(value, Section):
        return _toml(value.model_dump(by_alias=True, exclude_defaults=True))
    if isinstance(value, dict):
        pairs = [
            f"{k if re.fullmatch(r'[A-Za-z0-9_]+', k) else _toml(k)} = {_toml(v)}" for k, v in value.items()
        ]
        return "{ " + ", ".join(pairs) + " }" if pairs else "{}"
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], Section):
            return "[\n" + "".join(f"    {_toml(item)},\n" for item in value) + "]"
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(
        value if isinstance(value, int | float) else str(value).replace("\\", "/"), ensure_ascii=False
    )


def _lines(section: Section) -> list[str]:
    lines = []
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, Section):
            lines += ["", f"[{name}]", f"## {type(value).__doc__}", *_lines(value)]
        elif name != "format_version":
            setting = f"{name} = {'' if value is None else _toml(value)}".rstrip()
            prefix = "# " if value == field.default else ""
            lines += ["", f"## {field.description}", *(prefix + line for line in setting.split("\n"))]
    return lines


def settings_file(settings: Settings) -> str:
    """TOML text for ``settings``. Those at their default are there as comments."""
    head = ["## Settings of tep-index. A line with one # shows a default: remove the # to change it."]
    return "\n".join([*head, f"format_version = {FORMAT_VERSION}", *_lines(settings), ""])
