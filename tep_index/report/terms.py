"""The abbreviations of the reports. A page defines each one that it uses, once."""

import re

from tep_index.locale import Language, Text, say

TERMS = [
    Text("TEP: total egg production"),
    Text("DEP: daily egg production"),
    Text("S: share of the season's eggs spawned on a day"),
    Text("GSI: gonadosomatic index, the gonads' share of the body weight"),
    Text("CV: coefficient of variation"),
    Text("sd: standard deviation"),
    Text("RMSE: root mean square error"),
    Text("CTD: the probe that measures temperature by depth"),
    Text("SSB: spawning stock biomass"),
    Text("LRP: limit reference point"),
    Text("TAC: total allowable catch"),
    Text("F: fishing mortality"),
    Text("M: natural mortality"),
    Text("kt: thousand tonnes"),
    Text("−ln L: minus the log likelihood, where less is a better fit"),
    Text("AIC: Akaike's information criterion"),
    Text("L50: length at which half of the fish are mature"),
    Text("B0: biomass without fishing"),
    Text("MSY: maximum sustainable yield"),
    Text("Bmsy: biomass that gives the maximum sustainable yield"),
    Text("DFO: Fisheries and Oceans Canada"),
    Text("ICES: International Council for the Exploration of the Sea"),
]


class Terms:
    """In one language. A sentence defines a term by writing it out, as in "total egg production (TEP)"."""

    def __init__(self, language: Language) -> None:
        self.entries, self.definitions = {}, {}
        for term in TERMS:
            short, meaning = (part.strip() for part in say(term, language).split(":", 1))
            self.entries[short] = say(term, language)
            self.definitions[short] = re.compile(
                rf"({re.escape(meaning)}) \({re.escape(short)}\)", re.IGNORECASE
            )

    def to_define(self, text: str, opening: str) -> list[str]:
        """The entries of the terms that ``text`` uses and that the ``opening`` does not define."""
        return [
            entry
            for short, entry in self.entries.items()
            if re.search(rf"(?<![\w.-]){re.escape(short)}(?!\w|['’]\w\w)", text)
            and not self.definitions[short].search(opening)
        ]

    def without_definitions(self, text: str) -> str:
        if "(" in text:
            for definition in self.definitions.values():
                text = definition.sub(r"\1", text)
        return text
