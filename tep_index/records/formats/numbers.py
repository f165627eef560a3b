"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable
from numbers import Real

from tep_index.locale import Text
from tep_index.records.formats import wording

_BLANKS = {"", "na", "n/a", "#n/a", "nan", "<na>", "null", "s.o.", "n.d."}
_SPACES = "[ \u00a0\u202f\u2009'’]"
_SIMPLE = re.compile(r"[+-]?(\d+|\d*(?P<mark>[.,])\d+|\d+[.,])([eE][+-]?\d+)?", re.A)
_SPACED = re.compile(rf"[+-]?\d{{1,3}}({_SPACES}\d{{3}})+([.,]\d+)?", re.A)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}", re.A)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.A),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?", re.A),
}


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


def _marks_shown(cell: str) -> set[str]:
    """The decimal mark of a cell that can be read only one way, with "grouped" if it has thousands marks."""
    if cell.isdigit() or _EITHER.fullmatch(cell):
        return set()
    if simple := _SIMPLE.fullmatch(re.sub(_SPACES, "", cell) if _SPACED.fullmatch(cell) else cell):
        return {simple["mark"]} if simple["mark"] else set()
    for mark, form in _GROUPED.items():
        if form.fullmatch(cell):
            return {mark, "grouped"}
    return set()


def evidence(cells: Iterable[object]) -> set[str]:
    """What the cells show about their decimal mark."""
    return set().union(*(_marks_shown(cell) for cell in cells if isinstance(cell, str)))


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
                raise CellError(wording.AMBIGUOUS_NUMBER, cell)
            value = float(cell.replace(either["mark"], "." if is_decimal[either["mark"]] else ""))
        elif _SIMPLE.fullmatch(cell) or _SPACED.fullmatch(cell):
            value = float(re.sub(_SPACES, "", cell).replace(",", "."))
        elif _GROUPED["."].fullmatch(cell):
            value = float(cell.replace(",", ""))
        elif _GROUPED[","].fullmatch(cell):
            value = float(cell.replace(".", "").replace(",", "."))
    if not math.isfinite(value):
        raise CellError(wording.NOT_A_NUMBER, cell)
    return value
