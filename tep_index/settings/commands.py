"""Which settings each command's results depend on."""

from tep_index.settings.base import Values

_OF_A_CRUISE = ["read", "survey", "check", "eggs", "temperature"]
_OF_THE_SURVEY = [*_OF_A_CRUISE, "spatial", "fish", "index", "uncertainty", "indicators", "spawners"]
_OF_THE_STOCK = ["read", "assessment", "reference"]
SECTIONS = {
    "check": _OF_A_CRUISE,
    "index": _OF_THE_SURVEY,
    "diagnose": [*_OF_THE_SURVEY, "diagnose"],
    "plan": [*_OF_THE_SURVEY, "plan"],
    "biology": ["read", "biology"],
    "assess": [*_OF_THE_STOCK, "sensitivity"],
    "advise": [*_OF_THE_STOCK, "sensitivity", "projection", "advice"],
    "mse": [*_OF_THE_STOCK, "projection", "mse"],
    "update": ["read", "update"],
    "limits": ["read", "limits"],
    "compare": [],
    "export": ["export"],
    "document": [],
}
# Single settings of other sections. The ICES files hold these two.
_IN_ICES_FILES = [("assessment", "spawning_time"), ("assessment", "female_share")]
_BORROWED = {"index": _IN_ICES_FILES, "biology": _IN_ICES_FILES}
# These change no result, or count in another way: an input by its content, and a decision by its kind.
_NOT_FOR_ALL = {"cores", "inputs", "decisions", "document"}
_DECISIONS_ON_YEARS = ("exclude_years", "drop_years")  # which hold wherever the index is read
_DECISIONS_OF_INDEX = ("exclude_years", "drop_second_passes", "late_gsi")
_DECISIONS_OF_BIOLOGY = ("drop_cohorts", "spread_landings")


def uses_decisions(command: str, kind: str) -> bool:
    sections = SECTIONS[command]
    if kind == "keep_values":
        return "read" in sections
    if kind in _DECISIONS_OF_BIOLOGY:
        return "biology" in sections
    if kind in _DECISIONS_OF_INDEX and command == "check":
        return False
    return "survey" in sections or (
        kind in _DECISIONS_ON_YEARS and command not in ("biology", "compare", "export", "document")
    )


def settings_used(command: str, values: Values) -> Values:
    """Of all the settings, as run.json holds them: those of a command, under names such as ``eggs.incubation``."""
    used = {"seed": values.get("seed")}
    if {"index", "biology", "assessment"} & set(SECTIONS[command]):
        used["methods"] = values.get("methods", "published")
    for section in SECTIONS[command]:
        used |= {f"{section}.{name}": value for name, value in values.get(section, {}).items()}
    if "assessment" in SECTIONS[command]:  # which can take either index
        used["index.stages"] = values.get("index", {}).get("stages", "young")
    for name, decisions in values.get("decisions", {}).items():
        if uses_decisions(command, name):
            used[f"decisions.{name}"] = decisions
    return used


def settings_behind(command: str, values: Values) -> Values:
    """All that can change a command's files. A setting that is listed for no command counts for every one."""
    listed = _NOT_FOR_ALL.union(*SECTIONS.values())
    behind = {name: value for name, value in values.items() if name not in listed}
    for section, name in [("document", "write"), *_BORROWED.get(command, [])]:
        behind[f"{section}.{name}"] = values[section][name]
    return behind | settings_used(command, values)
