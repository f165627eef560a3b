"""A table in Word, with columns as wide as their words need."""

import numpy as np
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Length, Pt

from tep_index.report.document.template import element

_SIZES_PT = (8.5, 7.5, 7)  # a table takes the largest at which it fits
_LETTER, _PADDING_PT = 0.58, 6  # a letter's width over the size of the font, and the two margins of a cell
_LONGEST_WORD, _LONGEST_CELL = 24, 45  # letters; a longer word is broken, and a longer cell wraps
_SHORT_TABLE = 12  # rows, which are kept on one page


def add_table(
    document: Document, rows: list[list[str]], numeric: list[bool], width_pt: float, style: str
) -> None:
    """The first of the ``rows`` is the head."""
    columns = list(zip(*rows, strict=True))
    least = np.array([min(max(map(len, " ".join(column).split(" "))), _LONGEST_WORD) for column in columns])
    least = np.maximum(least, [1 + max(map(len, head.split(" "))) for head in rows[0]])  # which are bold
    wanted = np.array([min(max(map(len, column[1:])), _LONGEST_CELL) for column in columns]).clip(least)

    def room(letters: np.ndarray, size: float) -> np.ndarray:
        return _LETTER * size * letters + _PADDING_PT

    size = next((size for size in _SIZES_PT if room(least, size).sum() <= width_pt), _SIZES_PT[-1])
    for shown in _parts_that_fit(room(least, size), width_pt):
        narrowest, widest = room(least[shown], size), room(wanted[shown], size)
        spare = width_pt - narrowest.sum()
        widths = narrowest + (widest - narrowest) * min(spare / max((widest - narrowest).sum(), 1), 1)
        part = [[row[at] for at in shown] for row in rows]
        _grid(
            document, style, part, [numeric[at] for at in shown], widths * width_pt / widths.sum(), Pt(size)
        )


def _parts_that_fit(widths_pt: np.ndarray, width_pt: float) -> list[list[int]]:
    """A table that is too wide for the page comes in parts, each of which repeats its first column."""
    parts = [[0]]
    for at in range(1, len(widths_pt)):
        if widths_pt[[*parts[-1], at]].sum() > width_pt and len(parts[-1]) > 1:
            parts.append([0])
        parts[-1].append(at)
    return parts


def _grid(
    document: Document,
    style_name: str,
    rows: list[list[str]],
    numeric: list[bool],
    widths_pt: np.ndarray,
    size: Length,
) -> None:
    table, style = document.add_table(0, len(numeric)), document.styles[style_name].style_id
    table.autofit = False
    borders, margins = element("tblBorders"), element("tblCellMar")
    for side, colour in {"top": "000000", "bottom": "000000", "insideH": "D0D0D0"}.items():
        borders.append(element(side, val="single", sz=4, color=colour))
    margins.extend(element(side, w=10 * _PADDING_PT, type="dxa") for side in ("left", "right"))
    (layout,) = table._tbl.xpath("w:tblPr/w:tblLayout")  # noqa: SLF001
    layout.addprevious(borders)
    layout.addnext(margins)
    for column, width_pt in zip(table.columns, widths_pt, strict=True):
        column.width = Pt(width_pt)
    for number, texts in enumerate(rows):
        row = table.add_row()
        row._tr.get_or_add_trPr().extend(map(element, ["cantSplit"] + ["tblHeader"] * (number == 0)))  # noqa: SLF001
        for cell, text, is_numeric in zip(row.cells, texts, numeric, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style  # noqa: SLF001 (by its name, it would be looked up for every cell)
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_numeric else None
            if number == 0 or number + 1 < len(rows) <= _SHORT_TABLE:
                paragraph.paragraph_format.keep_with_next = True
            font = paragraph.add_run(text).font
            font.size, font.bold = size, number == 0 or None
    document.add_paragraph().paragraph_format.space_after = Pt(2)
