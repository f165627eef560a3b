"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable
from numbers import Real

from tep_index.text import Text

_BLANKS = {"", "na", "n/a", "#n/a", "nan", "<na>", "null", "s.o.", "n.d."}
_SPACES = "[ \u00a0\u202f\u2009'’]"
_SIMPLE = re.compile(r"[+-]?(\d+|\d*(?P<mark>[.,])\d+|\d+[.,])([eE][+-]?\d+)?", re.A)
_SPACED = re.compile(rf"[+-]?\d{{1,3}}({_SPACES}\d{{3}})+([.,]\d+)?", re.A)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}", re.A)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.A),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?", re.A),
}
_NOT_A_NUMBER = Text(
    "“{cell}” is not a number. Correct it, or leave the cell empty if the value is unknown.",
    "« {cell} » n'est pas un nombre. Corrigez-le, ou laissez la cellule vide si la valeur est inconnue.",
)
_AMBIGUOUS = Text(
    '“{cell}” could have a decimal or a thousands mark. Set read.decimal to "." or ",".',
    '« {cell} » peut avoir une marque décimale ou de milliers. Réglez read.decimal à "." ou ",".',
)


class CellError(ValueError):
    """A cell that cannot be read; the message gives the remedy."""

    def __init__(self, message: Text, cell: object, **fields: object) -> None:
        self.message = message.format(cell=str(cell)[:60], **fields)


def tidy(cell: object) -> object:
    """None for an empty cell; text without outer spaces and with a plain minus sign."""
    if not isinstance(cell, str):
        return cell
    cell = cell.strip().strip("\u200b\ufeff").replace("\u2212", "-")
    return None if cell.lower() in _BLANKS else cell


def evidence(cells: Iterable[object]) -> set[str]:
    """The decimal marks shown by cells that can be read only one way, with "grouped" if any has thousands marks."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and not cell.isdigit() and not _EITHER.fullmatch(cell):
            simple = _SIMPLE.fullmatch(re.sub(_SPACES, "", cell) if _SPACED.fullmatch(cell) else cell)
            if simple:
                marks.add(simple["mark"])
            else:
                marks.update(*({mark, "grouped"} for mark, form in _GROUPED.items() if form.fullmatch(cell)))
    return marks - {None}


def meaning_of_marks(
    column: set[str], table: set[str], setting: str | None, delimiter: str | None
) -> dict[str, bool]:
    """For cells such as 1,234: whether each mark is decimal (True) or groups thousands (False), where known."""
    if setting:
        return {mark: mark == setting for mark in ".,"}
    seen = (column or table) - {"grouped"}
    if len(seen) == 1:
        (decimal,) = seen
        # The other mark may be a slip of the hand, unless the table shows that it groups thousands.
        return {mark: mark == decimal for mark in ".," if mark == decimal or "grouped" in table}
    return {".": True} if not seen and delimiter != ";" else {}


def parse_number(cell: object, is_decimal: dict[str, bool]) -> float:
    """The value of a tidy, non-empty cell.

    >>> parse_number("1 374,8", {}), parse_number("1,374", {",": True}), parse_number("1,374", {",": False})
    (1374.8, 1.374, 1374.0)
    """
    value = math.nan
    if isinstance(cell, Real) and not isinstance(cell, bool):
        value = float(cell)
    elif isinstance(cell, str):
        if either := _EITHER.fullmatch(cell):
            if either["mark"] not in is_decimal:
                raise CellError(_AMBIGUOUS, cell)
            value = float(cell.replace(either["mark"], "." if is_decimal[either["mark"]] else ""))
        elif _SIMPLE.fullmatch(cell) or _SPACED.fullmatch(cell):
            value = float(re.sub(_SPACES, "", cell).replace(",", "."))
        elif _GROUPED["."].fullmatch(cell):
            value = float(cell.replace(",", ""))
        elif _GROUPED[","].fullmatch(cell):
            value = float(cell.replace(".", "").replace(",", "."))
    if not math.isfinite(value):
        raise CellError(_NOT_A_NUMBER, cell)
    return value
