"""The blank document that a report is written into: the user's own template, or a plain page."""

import io
import zipfile
from pathlib import Path

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Inches, Pt, RGBColor

from tep_index.errors import refusal
from tep_index.locale import Language
from tep_index.records.files import read_bytes
from tep_index.report import wording

_TYPES = "[Content_Types].xml"
_MOST_BYTES = 250_000_000  # once unpacked
_REGIONS = {"en": "en-CA", "fr": "fr-CA"}
# The size in points and the weight of each style that the template lacks.
_STYLES = {
    "Title": (20, True),
    "Heading 1": (14, True),
    "Caption": (9, False),
    "List Bullet": (10.5, False),
    "Table Text": (8.5, False),
}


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
    return document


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
    for name, (size, is_bold) in _STYLES.items():
        if name not in document.styles:
            style = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name != "Table Text")
            style.base_style = document.styles.default(WD_STYLE_TYPE.PARAGRAPH)
            style.font.size, style.font.bold = Pt(size), is_bold
            if name == "Table Text":
                style.paragraph_format.space_before = style.paragraph_format.space_after = Pt(1)
                style.paragraph_format.line_spacing = 1
            if name == "Heading 1":
                style.paragraph_format.keep_with_next = True
                style.element.get_or_add_pPr().append(element("outlineLvl", val=0))
    if (normal := document.styles.default(WD_STYLE_TYPE.PARAGRAPH)) is not None:
        properties = normal.element.get_or_add_rPr()
        if properties.find(qn("w:lang")) is None:
            properties.append(element("lang"))
    for marked in document.styles.element.iter(qn("w:lang")):
        marked.set(qn("w:val"), _REGIONS[language])
    properties = document.core_properties
    properties.language, properties.author, properties.comments = _REGIONS[language], "", ""
    return document
