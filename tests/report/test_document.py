"""The documents for Word, read back."""

import io
import re
import zipfile
from pathlib import Path

import docx
import pandas as pd
import pytest
from docx.shared import Cm

from tep_index import (
    InputError,
    Settings,
    check_cruise,
    load_settings,
    run_year,
    simulate_periods,
    write_results,
)
from tep_index.report.document.contents import CHAPTERS

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("fits_made_once")]

MARKUP = "<w:b/>{DATE}\x07 & =1+1"


@pytest.fixture(scope="module")
def year(survey, tmp_path_factory):
    folder = tmp_path_factory.mktemp("document")
    survey.tows.to_csv(folder / "tows.csv", index=False)
    pd.concat([survey.fish.assign(age=None, gear="GNS"), survey.fishery.aged_fish]).to_csv(
        folder / "fish.csv", index=False
    )
    changes = {
        "title": MARKUP,
        "language": "fr",
        "document": {"write": True},
        "inputs": {"tows": folder / "tows.csv", "fish": folder / "fish.csv"},
        "decisions": {"exclude_years": [{"year": 2018, "reason": MARKUP}]},
        "assessment": {
            "years": [2003, 2024],
            "search_starts": 0,
            "peels": 1,
            "jitters": 2,
            "profile_m": [0.25],
        },
        "sensitivity": {"published": {"m_0.3": {"natural_mortality": 0.3}}},
        "advice": {"runs": 100, "operating_models": [{"name": "base"}]},
        "diagnose": {"repeats": 1},
    }
    settings = Settings().changed(changes)
    return run_year(settings, folder / "out"), settings


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def numbers(text, language):
    text = text.replace("−", "-")
    text = (
        re.sub("(?<=\\d)[\u00a0\u202f](?=\\d)", "", text).replace(",", ".")
        if language == "fr"
        else re.sub(r"(?<=\d),(?=\d)", "", text)
    )
    return [float(found) for found in re.findall(r"-?\d+(?:\.\d+)?", text)]


def test_both_documents_have_the_numbers_of_the_files(year):
    out = year[0].folder
    english, french = (docx.Document(out / f"document/{language}.docx") for language in ("en", "fr"))
    assert len(english.tables) == len(french.tables) >= 10
    for ours, theirs in zip(english.tables, french.tables, strict=True):
        for row, same in zip(cells(ours)[1:], cells(theirs)[1:], strict=True):
            assert [numbers(cell, "en") for cell in row] == [numbers(cell, "fr") for cell in same]

    def column(heading):
        (rows,) = [cells(table) for table in english.tables if heading in cells(table)[0]][:1]
        return [numbers(row[rows[0].index(heading)], "en")[0] for row in rows[1:]]

    for heading, file, name, unit, rounding in (
        ("S", "index/surveys", "spawned_proportion", 0.01, 0.005),
        ("TEP (trillions)", "index/tep", "tep", 1e12, 0.05),
        ("Recruits (thousands)", "assess/summary", "recruits_thousands", 1, 0.5),
        ("Above the LRP in 2027 (%)", "advise/decision_table", "pct_above_lrp_2027", 1, 0.0501),
        ("AIC", "assess/scenarios", "aic", 1, 0.05),
    ):
        assert column(heading) == pytest.approx(
            (pd.read_csv(out / f"{file}.csv")[name] / unit).tolist(), abs=rounding
        )


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_document_is_real_word(year, language):
    folder = year[0].folder / "document"
    document = docx.Document(folder / f"{language}.docx")
    styles = [paragraph.style.name for paragraph in document.paragraphs]
    pictures = document.element.xpath("//wp:docPr/@descr")
    assert styles.count("Heading 1") == len(CHAPTERS) + 1
    assert (
        styles.count("Caption")
        == len(pictures) + len(document.tables)
        == len(document.element.xpath("//w:fldSimple"))
    )
    assert len(pictures) == len(list(folder.glob(f"figures-{language}/*.png"))) > 30 and all(pictures)
    assert len(document.element.xpath("//w:tblHeader")) == len(document.tables)
    assert set(document.styles.element.xpath("//w:lang/@w:val")) == {f"{language}-CA"}
    assert "SIMUL" in document.sections[0].header.paragraphs[-1].text
    for table in document.tables:
        assert sum(column.width.inches for column in table.columns) < 6.51
    texts = [paragraph.text for paragraph in document.paragraphs]
    texts += [cell for table in document.tables for row in cells(table) for cell in row]
    assert texts.count(MARKUP.replace("\x07", " ")) == 2
    other_language = r"\b(the|and|of|with)\b" if language == "fr" else r"\b(les|des|et|avec)\b"
    assert [text for text in texts if re.search(rf"{other_language}|DFO|MPO|Fisheries", text)] == []


def test_the_manual_names_figures_that_exist(year):
    manual = (Path(__file__).parents[2] / "docs/documents.md").read_text(encoding="utf-8")
    for command, names in re.findall(
        r"^\|[^|]*\| `(check|index|diagnose|biology|assess|advise)[^|]*\|(.*)\|$", manual, re.M
    ):
        for name in re.findall(r"`(.*?)`", names):
            assert (year[0].folder / command / (name if "." in name else f"figures/{name}.png")).exists(), (
                name
            )


def test_nothing_is_redone_and_an_edited_draft_is_kept(year, tmp_path):
    first, settings = year
    assert run_year(settings, first.folder).kept == first.stages
    draft = first.folder / "document/en.docx"
    edited = draft.read_bytes() + b" "
    draft.write_bytes(edited)
    docx.Document().save(tmp_path / "mine.docx")
    again = run_year(settings.changed({"document": {"template": tmp_path / "mine.docx"}}), first.folder)
    assert again.kept == first.stages[:-1] and draft.with_suffix(".kept.docx").read_bytes() == edited


def test_a_survey_of_several_cruises_with_only_two_stages(tmp_path):
    survey, inputs = simulate_periods(), {}
    for name, table in {"tows": survey.tows, "cells": survey.rectangles, "periods": survey.periods}.items():
        inputs[name] = tmp_path / f"{name}.csv"
        table.to_csv(inputs[name], index=False)
    done = run_year(
        load_settings("ices").changed({"inputs": inputs, "document": {"write": True}}), tmp_path / "out"
    )
    document = docx.Document(tmp_path / "out/document/fr.docx")
    assert done.stages == ["check", "index", "document"] and len(document.tables) > 1 < len(
        document.inline_shapes
    )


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
