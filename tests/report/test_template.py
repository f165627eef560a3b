"""A user's template is obeyed."""

import io
import zipfile

import docx
import pytest
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Cm
from PIL import Image

from tep_index import InputError, Settings, check_cruise, run_year, write_results
from tep_index.report.document.template import element
from tep_index.report.document.word import Writer
from tep_index.report.page import Page
from tests.report.word_files import cells, text_of

HEADS = ["Year", *(f"Measurement {number}" for number in range(6))]
TABLE = {"kind": "table", "caption": "Ours", "heads": HEADS, "rows": [list("1234567")], "numeric": [True] * 7}
FIGURE = {"kind": "figure", "caption": "Ours"}


def written(template, tmp_path, language="en"):
    """A sentence, a point, a table and a figure in the template, which is a document, a path or None."""
    if hasattr(template, "save"):
        template.save(tmp_path / "template.docx")
        template = tmp_path / "template.docx"
    writer = Writer(Page(language, False), Settings().changed({"document": {"template": template}}), str)
    table, figure, png = writer.numbered(TABLE), writer.numbered(FIGURE), io.BytesIO()
    Image.new("RGB", (650, 300), "white").save(png, "png")
    writer.margins([])
    writer.sentence(writer.paragraph(""), "It rose: a lot (twice).", ["Someone 2000"], [figure, table])
    writer.paragraph("A point", "point")
    writer.table(table)
    writer.figure(figure, png.getvalue())
    return docx.Document(io.BytesIO(writer.content()))


def starting(document, words):
    return [paragraph for paragraph in document.paragraphs if text_of(paragraph).startswith(words)][-1]


def page_numbers(document):
    kinds = (RELATIONSHIP_TYPE.HEADER, RELATIONSHIP_TYPE.FOOTER)
    return sum(
        each.target_part.blob.count(b"PAGE") for each in document.part.rels.values() if each.reltype in kinds
    )


def test_the_default_file_has_page_numbers_and_no_compatibility_mode(tmp_path):
    document = written(None, tmp_path)
    modes = document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']/@w:val")
    assert modes == ["15"] and page_numbers(document) == 1
    assert text_of(document.paragraphs[0]) == "It rose (Someone 2000; Table 1; Figure 1): a lot (twice)."


def test_dfos_template_keeps_its_styles_and_its_own_page_numbers(reference, tmp_path):
    template = reference / "as-saved/resdoc_template.docx"
    document = written(template, tmp_path)
    styles = [starting(document, words).style.name for words in ("It rose", "Table ", "Figure ")]
    assert styles == ["Body Text", "Caption - Table", "Caption - Figure"]
    assert page_numbers(document) == page_numbers(docx.Document(template)) > 0


def test_figures_and_tables_fit_one_of_two_columns(tmp_path):
    template = docx.Document()
    section = template.sections[0]
    section._sectPr.xpath("w:cols")[0].set(qn("w:num"), "2")
    column = (section.page_width - section.left_margin - section.right_margin) / 2
    document = written(template, tmp_path)
    assert 0.85 * column < document.inline_shapes[0].width < column
    assert all(sum(each.width for each in table.columns) < column for table in document.tables)
    heads = [cells(table)[0] for table in document.tables]  # it comes in parts, and loses no column
    assert len(heads) > 1 and ["Year", *(head for part in heads for head in part[1:])] == HEADS


@pytest.mark.parametrize("is_typed", [False, True])
def test_our_numbers_follow_those_of_the_template(tmp_path, is_typed):
    template = docx.Document()
    for number in (1, 2):
        caption = template.add_paragraph(f"Figure {number}. Theirs" if is_typed else "Figure ")
        if not is_typed:
            caption._p.append(element("fldSimple", instr=" SEQ Figure \\* ARABIC "))
    document = written(template, tmp_path)
    caption = starting(document, "Figure ")
    assert text_of(caption) == "Figure 3. Ours" and "Table 1; Figure 3)" in text_of(
        starting(document, "It rose")
    )
    # Word does not count typed numbers, so it is told where to start.
    assert caption._p.xpath("w:fldSimple/@w:instr") == ["SEQ Figure" + " \\r 3" * is_typed + " \\* ARABIC"]


@pytest.mark.parametrize("has_other_lists", [True, False])
def test_a_list_has_bullets_in_a_template_with_no_style_for_it(tmp_path, has_other_lists):
    template = docx.Document()
    template.styles["List Bullet"].delete()
    if not has_other_lists:
        (link,) = [
            key for key, each in template.part.rels.items() if each.reltype == RELATIONSHIP_TYPE.NUMBERING
        ]
        del template.part.rels[link]
    document = written(template, tmp_path)
    (number,) = starting(document, "A point").style.element.xpath(".//w:numId/@w:val")
    numbering = document.part.numbering_part.element
    (kind,) = numbering.xpath(f"w:num[@w:numId={number}]/w:abstractNumId/@w:val")
    assert numbering.xpath(f"w:abstractNum[@w:abstractNumId={kind}]/w:lvl/w:numFmt/@w:val") == ["bullet"]


@pytest.mark.slow
def test_one_command_writes_into_a_bare_template(cruise, tmp_path):
    template, content = docx.Document(), io.BytesIO()
    template.add_paragraph("Our cover")
    template.sections[0].left_margin, template.sections[0].different_first_page_header_footer = Cm(9), True
    for name in ("Caption", "Heading 1", "Title", "List Bullet"):
        template.styles[name].delete()
    template.save(content)
    with zipfile.ZipFile(content) as source, zipfile.ZipFile(tmp_path / "ours.dotx", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"document.main+xml", b"template.main+xml"))
    settings = Settings().changed({"document": {"write": True, "template": tmp_path / "ours.dotx"}})
    report = docx.Document(
        write_results(check_cruise(cruise, settings=settings), tmp_path / "out") / "report.docx"
    )
    assert [paragraph.text for paragraph in report.paragraphs[:2]] == ["Our cover", "Cruise check"]
    assert "SIMULATED" in report.sections[0].first_page_header.paragraphs[-1].text
    assert max(sum(column.width.cm for column in table.columns) for table in report.tables) < 9.5

    (tmp_path / "ours.dotx").write_text("not Word", encoding="utf-8")
    with pytest.raises(InputError, match="not a Word file"):
        run_year(settings.changed({"inputs": {"tows": "tows.csv"}}), tmp_path / "run")
