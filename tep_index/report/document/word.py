"""The blocks of a page as a Word document, with real headings, captions and tables. All text goes in as text."""

import io
import re
from collections.abc import Callable, Mapping

import numpy as np
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Emu, Length, Pt, RGBColor
from docx.text.paragraph import Paragraph
from PIL import Image

from tep_index import __version__
from tep_index.locale import Text
from tep_index.report.document.template import blank_document, element
from tep_index.report.drawing import WIDTH_IN
from tep_index.report.page import Block, Page
from tep_index.report.prose import typeset
from tep_index.report.terms import Terms
from tep_index.settings import Settings

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SIZES_PT = (8.5, 7.5, 7)  # a table takes the largest at which it fits
_LETTER, _PADDING_PT = 0.58, 6  # a letter's width over the size of the font, and the two margins of a cell
_LONGEST_WORD, _LONGEST_CELL = 24, 45  # letters; a longer word is broken, and a longer cell wraps
_CAPTION_ROOM_PT = 90
_SHORT_TABLE = 25  # rows, which are kept on one page


class Writer:
    def __init__(self, page: Page, settings: Settings, shorten: Callable[[str], str]) -> None:
        self.page, self.shorten = page, shorten
        self.document = blank_document(settings.document.template, page.language)
        section = self.document.sections[-1]
        width, height = section.page_width or Pt(612), section.page_height or Pt(792)
        self.width_pt = Emu(width - (section.left_margin or 0) - (section.right_margin or 0)).pt
        self.height_pt = Emu(height - abs(section.top_margin or 0) - abs(section.bottom_margin or 0)).pt

    def clean(self, text: str) -> str:
        return typeset(_NOT_IN_XML.sub(" ", self.shorten(text))).replace("`", "")

    def paragraph(self, text: str, style: str | None = None) -> Paragraph:
        return self.document.add_paragraph(self.clean(text), style)

    @staticmethod
    def field(paragraph: Paragraph, instruction: str, shown: object) -> None:
        """A number that Word keeps up to date."""
        field, run = element("fldSimple", instr=instruction), paragraph.add_run(str(shown))
        run.element.addprevious(field)
        field.append(run.element)

    def caption(self, label: str, block: Block) -> Paragraph:
        paragraph = self.document.add_paragraph(f"{label}\u00a0", "Caption")
        self.field(paragraph, f"SEQ {label} \\* ARABIC", block["number"])
        paragraph.add_run(f". {self.clean(block['caption'])}")
        paragraph.paragraph_format.keep_together = True
        return paragraph

    def figure(self, block: Block, png: bytes) -> None:
        across, down = Image.open(io.BytesIO(png)).size
        width_pt = min(self.width_pt, 72 * WIDTH_IN, (self.height_pt - _CAPTION_ROOM_PT) * across / down)
        paragraph = self.document.add_paragraph()
        paragraph.paragraph_format.keep_with_next, paragraph.alignment = True, WD_ALIGN_PARAGRAPH.CENTER
        paragraph.paragraph_format.space_after = Pt(2)
        run = paragraph.add_run()
        run.add_picture(io.BytesIO(png), Pt(width_pt))
        run.element.xpath(".//wp:docPr")[0].set("descr", self.clean(block["caption"]))
        self.caption("Figure", block)

    def table(self, block: Block) -> None:
        caption = self.caption(self.page.say(Text("Table")), block).paragraph_format
        caption.keep_with_next, caption.space_before, caption.space_after = True, Pt(10), Pt(3)
        rows = [[self.clean(cell) for cell in row] for row in [block["heads"], *block["rows"]]]
        columns = list(zip(*rows, strict=True))
        least = np.array(
            [min(max(map(len, " ".join(column).split(" "))), _LONGEST_WORD) for column in columns]
        )
        least = np.maximum(least, [1 + max(map(len, head.split(" "))) for head in rows[0]])  # which are bold
        wanted = np.array([min(max(map(len, column[1:])), _LONGEST_CELL) for column in columns]).clip(least)

        def room(letters: np.ndarray, size: float) -> np.ndarray:
            return _LETTER * size * letters + _PADDING_PT

        size = next((size for size in _SIZES_PT if room(least, size).sum() <= self.width_pt), _SIZES_PT[-1])
        for shown in self._parts_that_fit(room(least, size)):
            narrowest, widest = room(least[shown], size), room(wanted[shown], size)
            spare = self.width_pt - narrowest.sum()
            widths = narrowest + (widest - narrowest) * min(spare / max((widest - narrowest).sum(), 1), 1)
            part = [[row[at] for at in shown] for row in rows]
            self._grid(
                part, [block["numeric"][at] for at in shown], widths * self.width_pt / widths.sum(), Pt(size)
            )

    def _parts_that_fit(self, widths_pt: np.ndarray) -> list[list[int]]:
        """A table that is too wide for the page comes in parts, each of which repeats its first column."""
        parts = [[0]]
        for at in range(1, len(widths_pt)):
            if widths_pt[[*parts[-1], at]].sum() > self.width_pt and len(parts[-1]) > 1:
                parts.append([0])
            parts[-1].append(at)
        return parts

    def _grid(self, rows: list[list[str]], numeric: list[bool], widths_pt: np.ndarray, size: Length) -> None:
        table, style = self.document.add_table(0, len(numeric)), self.document.styles["Table Text"].style_id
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
        self.document.add_paragraph().paragraph_format.space_after = Pt(2)

    def margins(self, warnings: list[str]) -> None:
        """On every page: the warnings at the top, and at the foot that this is a draft."""
        draft = self.page.say(Text("Draft, written by tep-index {version}. Page").format(version=__version__))
        for section in self.document.sections:
            headers, footers = [section.header], [section.footer]
            if section.different_first_page_header_footer:
                headers, footers = (
                    [*headers, section.first_page_header],
                    [*footers, section.first_page_footer],
                )
            if self.document.settings.odd_and_even_pages_header_footer:
                headers, footers = [*headers, section.even_page_header], [*footers, section.even_page_footer]
            if warnings:
                for header in headers:
                    if header.paragraphs[-1:] and header.paragraphs[-1].text == " ".join(warnings):
                        continue  # it is that of the section before
                    font = header.add_paragraph().add_run(" ".join(warnings)).font
                    font.bold, font.size, font.color.rgb = True, Pt(9), RGBColor(0xB3, 0x26, 0x1E)
            for footer in footers:
                if not any(paragraph.text.startswith(draft) for paragraph in footer.paragraphs):
                    self.field(footer.add_paragraph(f"{draft} ", "Table Text"), "PAGE", 1)


def _write_block(writer: Writer, page: Page, block: Block, pngs: Mapping[str, bytes]) -> None:
    match block["kind"]:
        case "heading":
            writer.paragraph(block["text"], "Heading 1")
        case "paragraph":
            writer.paragraph(block["text"])
        case "points":
            for text, _ in block["points"]:
                writer.paragraph(text, "List Bullet")
        case "cards":
            for label, value, detail in block["cards"]:
                words = page("{label}: {value} ({detail})", label=label, value=value, detail=detail)
                writer.paragraph(words.removesuffix(" ()"), "List Bullet")
        case "figure":
            writer.figure(block, pngs[block["name"]])
        case "table":
            writer.table(block)


def as_word(
    page: Page, settings: Settings, converged: bool, pngs: Mapping[str, bytes], shorten: Callable[[str], str]
) -> bytes:
    """``shorten`` takes the folders out of the paths that a text names."""
    writer = Writer(page, settings, shorten)
    writer.margins(page.warnings(converged))
    writer.document.core_properties.title = page.title
    writer.paragraph(page.title, "Title")
    for text in filter(None, [settings.title, " ".join(page.opening)]):
        writer.paragraph(text)
    for block in page.blocks:
        _write_block(writer, page, block, pngs)
    if terms := Terms(page.language).to_define(page.words(), ""):
        writer.paragraph(page("Abbreviations"), "Heading 1")
        for term in terms:
            writer.paragraph(term, "List Bullet")
    content = io.BytesIO()
    writer.document.save(content)
    return content.getvalue()
