"""The blank document that a report is written into: the user's own template, or a plain page."""

import io
import re
import zipfile
from pathlib import Path
from typing import NamedTuple

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.parts.numbering import NumberingPart
from docx.shared import Emu, Inches, Pt, RGBColor

from tep_index.errors import refusal
from tep_index.locale import Language
from tep_index.records.files import read_bytes
from tep_index.report import wording

_TYPES = "[Content_Types].xml"
_MOST_BYTES = 250_000_000  # once unpacked
_REGIONS = {"en": "en-CA", "fr": "fr-CA"}
# For each job, the styles that a template may have for it, the best first. The last is made if it has none of them.
_STYLES = {
    "title": ["Cover: Document title", "Title"],
    "heading 1": ["Heading 1"],
    "heading 2": ["Heading 2"],
    "body": ["Body Text"],
    "figure caption": ["Caption - Figure", "Figure Caption", "Image Caption", "Caption"],
    "table caption": ["Caption - Table", "Table Caption", "Caption"],
    "point": ["List Bullet"],
    "reference": ["citation", "Bibliography"],
    "equation": ["Equation"],
    "cell": ["Table Text"],
}
# Of those that are made: the size in points, unless it is that of the body, and whether they are bold.
_LOOKS = {
    "Title": (20, True),
    "Heading 1": (14, True),
    "Heading 2": (12, True),
    "Caption": (9, False),
    "Table Text": (8.5, False),
}
_WORD_2013 = 15  # an older version opens in compatibility mode


def element(tag: str, **attributes: object) -> BaseOxmlElement:
    """For what python-docx has no method."""
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def _as_a_document(content: bytes) -> io.BytesIO:
    """A .dotx differs from a .docx only by the type that it declares."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(part.file_size for part in source.infolist()) > _MOST_BYTES:
            raise ValueError
        for name in source.namelist():
            part = source.read(name)
            target.writestr(
                name, part.replace(b"template.main+xml", b"document.main+xml") if name == _TYPES else part
            )
    return copy


def _plain_page() -> Document:
    document = docx.Document()
    document.sections[0].left_margin = document.sections[0].right_margin = Inches(1)
    document.styles["Normal"].font.name, document.styles["Normal"].font.size = "Arial", Pt(10.5)
    caption = document.styles["Caption"].font
    caption.bold, caption.color.rgb = False, RGBColor(0, 0, 0)
    (compatibility,) = document.settings.element.xpath("w:compat")
    for setting in compatibility.xpath("*[@*[local-name()='name']='compatibilityMode']"):
        compatibility.remove(setting)
    word = "http://schemas.microsoft.com/office/word"
    compatibility.append(element("compatSetting", name="compatibilityMode", uri=word, val=_WORD_2013))
    return document


def _new_bullets(document: Document) -> int:
    """Define a list with bullets, and return its number."""
    try:
        numbering = document.part.numbering_part.element
    except NotImplementedError:  # the template has no list at all, and python-docx cannot start one
        address = PackURI("/word/numbering.xml")
        part = NumberingPart(address, CONTENT_TYPE.WML_NUMBERING, element("numbering"), document.part.package)
        document.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
        numbering = part.element
    number = 1 + max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0)
    kind, level, indent = element("abstractNum", abstractNumId=number), element("lvl", ilvl=0), element("pPr")
    indent.append(element("ind", left=360, hanging=360))
    level.extend(
        [element("start", val=1), element("numFmt", val="bullet"), element("lvlText", val="•"), indent]
    )
    kind.append(level)
    numbering.insert(len(numbering.xpath("w:numPicBullet | w:abstractNum")), kind)
    return numbering.add_num(number).numId


def _make_style(document: Document, name: str) -> None:
    style = document.styles.add_style(
        name, WD_STYLE_TYPE.PARAGRAPH, builtin=name not in ("Table Text", "Equation")
    )
    style.base_style, form = document.styles.default(WD_STYLE_TYPE.PARAGRAPH), style.paragraph_format
    if name in _LOOKS:
        style.font.size, style.font.bold = Pt(_LOOKS[name][0]), _LOOKS[name][1]
    if name == "Table Text":
        form.space_before, form.space_after, form.line_spacing = Pt(1), Pt(1), 1
    elif name.startswith("Heading"):
        form.keep_with_next, form.space_before = True, Pt(12)
        style.element.get_or_add_pPr().append(element("outlineLvl", val=int(name[-1]) - 1))
    elif name == "Equation":
        form.alignment = WD_ALIGN_PARAGRAPH.CENTER
    elif name == "Bibliography":
        form.left_indent, form.first_line_indent = Pt(18), Pt(-18)
    elif name == "List Bullet":
        style.element.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = _new_bullets(document)


def styles_of(document: Document) -> dict[str, str]:
    """The name of the style for each job. Any that the template lacks is made."""
    for names in _STYLES.values():
        if not any(name in document.styles for name in names):
            _make_style(document, names[-1])
    return {job: next(name for name in names if name in document.styles) for job, names in _STYLES.items()}


def _fields(part: BaseOxmlElement) -> list[str]:
    """The instructions of its fields. Word may split one over several runs."""
    simple = [field.get(qn("w:instr")) for field in part.iter(qn("w:fldSimple"))]
    split = [
        "".join(each.text or "" for each in paragraph.iter(qn("w:instrText")))
        for paragraph in part.iter(qn("w:p"))
    ]
    return [*simple, *split]


def has_page_numbers(document: Document) -> bool:
    """In any header or footer."""
    kinds = (RELATIONSHIP_TYPE.HEADER, RELATIONSHIP_TYPE.FOOTER)
    margins = [each.target_part.element for each in document.part.rels.values() if each.reltype in kinds]
    return any(re.search(r"\bPAGE\b", field) for margin in margins for field in _fields(margin))


class Numbered(NamedTuple):
    """The figures or the tables that a template already holds: the name of their sequence, and their last number."""

    sequence: str | None
    last: int
    is_typed: bool  # then Word does not count them


def already_numbered(document: Document, labels: str) -> Numbered:
    """``labels`` is a pattern of the words for them."""
    sequences = re.findall(rf"\bSEQ\s+({labels})\b", " ".join(_fields(document.element.body)), re.I)
    captions = (re.match(rf"(?:{labels})\s(\d+)\s?[.:–—-]", each.text, re.I) for each in document.paragraphs)
    typed = max((int(found[1]) for found in captions if found), default=0)
    return Numbered(next(iter(sequences), None), max(len(sequences), typed), typed > len(sequences))


def room_of(document: Document) -> tuple[float, float]:
    """The width and the height of a column of the last section, in points."""
    section = document.sections[-1]
    width, height = section.page_width or Pt(612), section.page_height or Pt(792)
    width_pt = Emu(
        width - (section.left_margin or 0) - (section.right_margin or 0) - (section.gutter or 0)
    ).pt
    height_pt = Emu(height - abs(section.top_margin or 0) - abs(section.bottom_margin or 0)).pt

    def given(path: str) -> list[float]:
        return [float(each) for each in document.element.xpath(f"w:body/w:sectPr/w:cols/{path}")]

    n_columns, gap_pt = int(max(given("@w:num"), default=1)), max(given("@w:space"), default=720) / 20
    even_pt = (width_pt - gap_pt * (n_columns - 1)) / n_columns
    return min([even_pt, *(twips / 20 for twips in given("w:col/@w:w"))]), height_pt


def blank_document(template: Path | None, language: Language) -> Document:
    """Whatever the template holds, such as a cover page, stays at the start."""
    if template is None:
        document = _plain_page()
    else:
        content = read_bytes(template)
        try:
            document = docx.Document(_as_a_document(content))
        except Exception as error:  # the zip, XML and Word readers each have errors of their own
            raise refusal(template, wording.NOT_A_TEMPLATE) from error
    if (normal := document.styles.default(WD_STYLE_TYPE.PARAGRAPH)) is not None:
        properties = normal.element.get_or_add_rPr()
        if properties.find(qn("w:lang")) is None:
            properties.append(element("lang"))
    for marked in document.styles.element.iter(qn("w:lang")):
        marked.set(qn("w:val"), _REGIONS[language])
    properties = document.core_properties
    properties.language, properties.author, properties.comments = _REGIONS[language], "", ""
    return document
