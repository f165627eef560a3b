"""The end of every report: the rows read, and the settings that differ from the defaults."""

import json

import pandas as pd

from tep_index.provenance import Result
from tep_index.report.page import Page
from tep_index.settings import Settings

_OF_THE_SURVEY = [
    "read",
    "survey",
    "check",
    "eggs",
    "temperature",
    "spatial",
    "fish",
    "index",
    "uncertainty",
    "indicators",
]
_OF_THE_STOCK = ["read", "assessment", "reference"]
_SECTIONS = {
    "check": _OF_THE_SURVEY[:5],
    "index": _OF_THE_SURVEY,
    "diagnose": [*_OF_THE_SURVEY, "diagnose"],
    "assess": _OF_THE_STOCK,
    "advise": [*_OF_THE_STOCK, "projection", "advice"],
    "mse": [*_OF_THE_STOCK, "projection", "mse"],
    "limits": ["read", "limits"],
}


def about(page: Page, result: Result) -> None:
    page.heading("Inputs and settings", "Intrants et réglages")
    page.table(
        result._log.account(),
        {
            "file": ("File", "Fichier", ""),
            "read": ("Rows read", "Lignes lues", ",d"),
            "used": ("Used", "Utilisées", ",d"),
            "set_aside": ("Set aside", "Écartées", ",d"),
        },
        page("Every row read is used or set aside.", "Chaque ligne lue est utilisée ou écartée."),
    )
    page.table(
        result.set_aside.groupby(["file", "reason"]).size().reset_index(name="n"),
        {"file": ("File", "Fichier", ""), "reason": ("Reason", "Raison", ""), "n": ("Rows", "Lignes", ",d")},
        page(
            "Why rows were set aside; set_aside.csv lists each.",
            "Raisons des lignes écartées; set_aside.csv les énumère.",
        ),
        folded=True,
    )
    used, defaults = (
        settings.model_dump(mode="json", by_alias=True) for settings in (result.settings, Settings())
    )
    sections = _SECTIONS[result._command]
    changed = [
        (f"{section}.{name}", json.dumps(value, ensure_ascii=False), "")
        for section in sections
        for name, value in used[section].items()
        if value != defaults[section][name]
    ]
    decided = [
        (
            f"decisions.{name}",
            ", ".join(f"{k} {v}" for k, v in decision.items() if k != "reason"),
            decision["reason"],
        )
        for name, decisions in used["decisions"].items()
        for decision in decisions
        if "survey" in sections
    ]
    page.table(
        pd.DataFrame(decided + changed, columns=["setting", "value", "reason"]),
        {
            "setting": ("Setting", "Réglage", ""),
            "value": ("Value", "Valeur", ""),
            "reason": ("Reason", "Raison", ""),
        },
        page(
            "Decisions, and settings that differ from the defaults.",
            "Décisions, et réglages qui diffèrent des valeurs par défaut.",
        ),
    )
