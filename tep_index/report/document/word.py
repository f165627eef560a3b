"""The blocks of a page as a Word document, with real headings, captions and tables. All text goes in as text."""

import io
import re
from collections.abc import Callable, Mapping

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Pt, RGBColor
from docx.text.paragraph import Paragraph
from PIL import Image

from tep_index import __version__
from tep_index.locale import Text, listed
from tep_index.report.document import template
from tep_index.report.document.pagination import Size, scales
from tep_index.report.document.tables import add_table
from tep_index.report.document.template import element
from tep_index.report.drawing import WIDTH_IN
from tep_index.report.page import Block, Page
from tep_index.report.prose import typeset
from tep_index.report.terms import Terms
from tep_index.settings import Settings

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LABELS = {"table": (Text("Table"), Text("Tables")), "figure": (Text("Figure"), Text("Figures"))}
_IN_TEMPLATES = {"table": "Table|Tableau", "figure": r"Figure|Fig\.?"}
_FIRST_BOOKMARK = 900_000_000  # beyond any that a template has
# To foresee the height of a caption: the width of a letter and the height of a line, in ems, and the space around it.
_LETTER, _LINE, _AROUND_PT = 0.49, 1.2, 34
_HEADING_PT, _WARNING_PT = 50, 30


class Writer:
    """``shorten`` takes the folders out of the paths that a text names."""

    def __init__(self, page: Page, settings: Settings, shorten: Callable[[str], str]) -> None:
        self.page, self.shorten = page, shorten
        self.document = template.blank_document(settings.document.template, page.language)
        self.has_a_cover = any(paragraph.text for paragraph in self.document.paragraphs)
        self.styles = template.styles_of(self.document)
        self.width_pt, self.height_pt = template.room_of(self.document)
        self.before = {
            kind: template.already_numbered(self.document, labels) for kind, labels in _IN_TEMPLATES.items()
        }
        self.last_number = {kind: before.last for kind, before in self.before.items()}
        self.document.core_properties.comments = f"tep-index {__version__}"

    def clean(self, text: str) -> str:
        return typeset(_NOT_IN_XML.sub(" ", self.shorten(text))).replace("`", "")

    def paragraph(self, text: str, job: str = "body") -> Paragraph:
        return self.document.add_paragraph(self.clean(text), self.styles[job])

    def title(self, text: str) -> None:
        self.document.core_properties.title = self.clean(text)[:255]
        self.paragraph(text, "title").paragraph_format.page_break_before = self.has_a_cover or None

    def heading(self, text: str, level: int = 1) -> Paragraph:
        return self.paragraph(text, f"heading {level}")

    def abbreviations(self, terms: list[str]) -> None:
        if terms:
            self.heading(self.page.say(Text("Abbreviations")))
        for term in terms:
            self.paragraph(term, "point")

    def content(self) -> bytes:
        stream = io.BytesIO()
        self.document.save(stream)
        return stream.getvalue()

    # Numbers that Word keeps up to date.

    @staticmethod
    def field(paragraph: Paragraph, instruction: str, shown: object) -> None:
        field, run = element("fldSimple", instr=instruction), paragraph.add_run(str(shown))
        run.element.addprevious(field)
        field.append(run.element)

    def numbered(self, block: Block) -> Block:
        """A table or a figure with the next number of its kind, and the bookmark by which the text cites it."""
        self.last_number[block["kind"]] += 1
        return block | {
            "number": self.last_number[block["kind"]],
            "mark": _FIRST_BOOKMARK + sum(self.last_number.values()),
        }

    def sentence(self, paragraph: Paragraph, text: str, authors: list[str], cited: list[Block]) -> None:
        """What it cites comes in brackets: before the colon that starts a list, or else before its last stop."""
        text = (" " if paragraph.text else "") + self.clean(text)
        if not (authors or cited):
            paragraph.add_run(text)
            return
        found = re.fullmatch(r"([^(“«]*?)(\s?: .*)", text, re.S) or re.fullmatch(
            r"(.*?)(\s?[.:]?)", text, re.S
        )
        words, rest = found.groups()  # type: ignore[union-attr]
        # Words that already end in brackets take it inside them.
        paragraph.add_run((f"{words[:-1]}; " if words.endswith(")") else f"{words} (") + "; ".join(authors))
        separator = "; " if authors else ""
        for kind, (one, several) in _LABELS.items():
            marks = {block["number"]: block["mark"] for block in cited if block["kind"] == kind}
            if not marks:
                continue
            paragraph.add_run(f"{separator}{self.page.say(one if len(marks) == 1 else several)}\u00a0")
            separator = "; "
            for piece in re.findall(r"\d+|\D+", self.page.say(listed(map(str, sorted(marks))))):
                if piece.isdigit():
                    self.field(paragraph, f"REF _Ref{marks[int(piece)]} \\h", piece)
                else:
                    paragraph.add_run(piece)
        paragraph.add_run(f"){rest}")

    def caption(self, block: Block) -> Paragraph:
        kind = block["kind"]
        label, before = self.page.say(_LABELS[kind][0]), self.before[kind]
        restart = f" \\r {block['number']}" if before.is_typed and block["number"] == before.last + 1 else ""
        paragraph = self.paragraph(f"{label}\u00a0", f"{kind} caption")
        paragraph._p.append(element("bookmarkStart", id=block["mark"], name=f"_Ref{block['mark']}"))  # noqa: SLF001
        self.field(paragraph, f"SEQ {before.sequence or label}{restart} \\* ARABIC", block["number"])
        paragraph._p.append(element("bookmarkEnd", id=block["mark"]))  # noqa: SLF001
        paragraph.add_run(f". {self.clean(block['caption'])}")
        paragraph.paragraph_format.keep_together = True
        return paragraph

    # Tables and figures.

    def table(self, block: Block) -> None:
        self.caption(block).paragraph_format.keep_with_next = True
        rows = [[self.clean(cell) for cell in row] for row in [block["heads"], *block["rows"]]]
        add_table(self.document, rows, block["numeric"], self.width_pt, self.styles["cell"])

    def _width_and_size(self, block: Block, png: bytes) -> tuple[float, Size]:
        """At its own size, or at that of the column."""
        across, down = Image.open(io.BytesIO(png)).size
        width_pt, font = (
            min(self.width_pt, 72 * WIDTH_IN),
            self.document.styles[self.styles["figure caption"]].font,
        )
        font_pt = font.size.pt if font.size else 11
        n_lines = 1 + int(_LETTER * font_pt * (len(block["caption"]) + 12) / self.width_pt)
        return width_pt, Size(width_pt * down / across, n_lines * _LINE * font_pt + _AROUND_PT)

    def figure(self, block: Block, png: bytes, scale: float | None = None) -> None:
        """Without a ``scale``, it is shrunk only to fit a page."""
        width_pt, size = self._width_and_size(block, png)
        scale = scale or scales([size], self.height_pt, self.height_pt)[0]
        paragraph = self.document.add_paragraph()
        form = paragraph.paragraph_format
        form.keep_with_next, form.alignment = True, WD_ALIGN_PARAGRAPH.CENTER
        form.space_before, form.space_after, form.line_spacing = Pt(4), Pt(2), 1
        run = paragraph.add_run()
        run.add_picture(io.BytesIO(png), Pt(scale * width_pt))
        run.element.xpath(".//wp:docPr")[0].set("descr", self.clean(block["caption"]))
        self.caption(block)

    def pages_of_figures(self, heading: str, figures: list[tuple[Block, bytes]]) -> None:
        """They start a page, and are sized to fill each one."""
        if not figures:
            return
        self.heading(heading).paragraph_format.page_break_before = True
        sizes = [self._width_and_size(block, png)[1] for block, png in figures]
        room_pt = self.height_pt - (_WARNING_PT if self.page.simulated else 0)
        for (block, png), scale in zip(figures, scales(sizes, room_pt, room_pt - _HEADING_PT), strict=True):
            self.figure(block, png, scale)

    def margins(self, warnings: list[str]) -> None:
        """On every page: the warnings at the top, and its number at the foot, unless the template has its own."""
        needs_numbers = not template.has_page_numbers(self.document)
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
            for footer in footers if needs_numbers else []:
                if not footer._element.xpath(".//w:fldSimple"):  # noqa: SLF001 (else it is that of the section before)
                    paragraph = footer.add_paragraph(style=self.styles["cell"])
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
                    self.field(paragraph, "PAGE", 1)


def _write_block(writer: Writer, page: Page, block: Block, pngs: Mapping[str, bytes]) -> None:
    match block["kind"]:
        case "heading":
            writer.heading(block["text"])
        case "paragraph":
            writer.paragraph(block["text"])
        case "points":
            for text, _ in block["points"]:
                writer.paragraph(text, "point")
        case "cards":
            for label, value, detail in block["cards"]:
                words = page("{label}: {value} ({detail})", label=label, value=value, detail=detail)
                writer.paragraph(words.removesuffix(" ()"), "point")
        case "figure":
            writer.figure(writer.numbered(block), pngs[block["name"]])
        case "table":
            writer.table(writer.numbered(block))


def as_word(
    page: Page, settings: Settings, converged: bool, pngs: Mapping[str, bytes], shorten: Callable[[str], str]
) -> bytes:
    """One command's whole report."""
    writer = Writer(page, settings, shorten)
    writer.margins(page.warnings(converged))
    writer.title(page.title)
    for text in filter(None, [settings.title, " ".join(page.opening)]):
        writer.paragraph(text)
    for block in page.blocks:
        _write_block(writer, page, block, pngs)
    writer.abbreviations(Terms(page.language).to_define(page.words(), ""))
    return writer.content()
