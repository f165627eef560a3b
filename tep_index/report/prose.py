"""A sentence as HTML: what a reader must type is code, and numbers keep their units on the line."""

import re

from markupsafe import Markup

from tep_index.settings import Settings

_SECTIONS = "|".join(Settings.model_fields)
_KINDS_OF_CODE = {
    "quoted": r"`(?P<quoted>[^`\n]+)`",
    "option": r"(?<![\w-])--[a-z][a-z-]+",
    "section": rf"\[(?:{_SECTIONS})\]",
    "setting": rf"""\b(?:{_SECTIONS})(?:\.\w+)+(?: = (?:"\w+"|true|false))?""",
    "file": r"(?<![\w-])[\w-]{1,80}\.(?i:csv|dat|json|toml|html|xlsx?|txt|rdata|rds)(?:\.gz)?\b",
    "column": r"\b[a-z][a-z0-9]{0,40}_\w+|\bage\d+\b",
}
_CODE = re.compile("|".join(_KINDS_OF_CODE.values()))
_UNITS = "t kt g kg mm m km m² m³ km² °C % h day days jour jours year years an ans points trillion billion billions"
_BEFORE_A_UNIT = re.compile(rf"(?<=\d) (?=(?:{_UNITS.replace(' ', '|')})(?![\w'’]))")
_MINUS = re.compile(r"(?:^|(?<=[ (]))-(?=\d)")


def typeset(text: str) -> str:
    """With true minus signs, and spaces that do not break before units."""
    return _MINUS.sub("−", _BEFORE_A_UNIT.sub("\u00a0", text))


def marked_up(text: str) -> Markup:
    """
    >>> print(marked_up("Set read.timezone <now>, or lose -3%."))
    Set <code>read.timezone</code> &lt;now&gt;, or lose −3%.
    """
    parts, end = [], 0
    for found in _CODE.finditer(text):
        parts += [
            typeset(text[end : found.start()]),
            Markup("<code>%s</code>") % (found["quoted"] or found[0]),
        ]
        end = found.end()
    return Markup("").join([*parts, typeset(text[end:])])
