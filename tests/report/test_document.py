"""The documents for Word, read back."""

import re
import shutil
from pathlib import Path

import docx
import pandas as pd
import pytest

from tep_index import InputError, Settings, load_settings, run_year, simulate_periods, simulate_survey
from tep_index.shipped import shipped
from tests.report.word_files import cells, is_rounded_from, numbers, text_from, text_of, written_numbers

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("fits_made_once")]

PROMISES = Path(__file__).parents[1] / "promises"
RULE_TESTS = PROMISES / "release-0.4.0/tested-rules"
MARKUP = "<w:b/>{DATE}\x07 & =1+1"
CLEANED = MARKUP.replace("\x07", " ")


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
        "inputs": {"tows": folder / "tows.csv", "fish": folder / "fish.csv", "mse": RULE_TESTS},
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


def checked_numbers(out):
    """The values of numbers.csv, each of which is computed again from the table that it names."""
    ledger, values = pd.read_csv(out / "document/numbers.csv", dtype=str, keep_default_na=False), []
    for file, column, rows, statistic, value in ledger.itertuples(index=False):
        path = RULE_TESTS / file.removeprefix("mse/") if file.startswith("mse/") else out / file
        table, found = pd.read_csv(path, converters={"decisive_flags": str}), []
        for query in rows.split(" / "):
            own = (table.query(query) if query else table)[column].dropna()
            found.append(own.unique().item() if statistic == "only" else own.agg(statistic))
        again = found[0] / found[1] if len(found) == 2 else found[0]
        assert again == pytest.approx(float(value), rel=1e-8), (file, column, rows, statistic)
        values.append(again)
    return values


def assert_the_text_has_the_numbers_of_the_files(out):
    english, french = (docx.Document(out / f"document/{language}.docx") for language in ("en", "fr"))
    ours, theirs = (
        text_from(english, "Methods"),
        text_from(french, "Méthodes"),
    )
    for text, same in zip(ours, theirs, strict=True):
        assert sorted(numbers(text, "en")) == sorted(numbers(same, "fr")), text

    values = checked_numbers(out)
    years = {year for path in out.glob("*/*.csv") for year in pd.read_csv(path).get("year", [])}
    # Citations, names, the user's own reasons and the terms of the field.
    not_results = (
        r"(Figure|Table)s? \d+((, | and )\d+)*|“.*?”|95%|ln\(1 \+|L50|stage 6|rules? \d+((, | and )\d+)*"
    )
    n_found = 0
    for text in text_from(english, "Results", n_chapters=1):
        text = re.sub(not_results + "|as much as 1%|over 99%|under 1%", "", text.replace(CLEANED, ""))
        for written in written_numbers(text, "en"):
            # As it is, as a percentage, in trillions, in millions from thousands, and in grams from kilograms.
            shown = (scale * value for value in values for scale in (1, 100, 1e-12, 1e-3, 1e3))
            assert float(written) in years or any(is_rounded_from(written, each) for each in shown), (
                written,
                text,
            )
            n_found += 1
    return n_found


def test_each_number_of_the_text_is_in_the_files_and_in_both_languages(year):
    out = year[0].folder
    assert assert_the_text_has_the_numbers_of_the_files(out) > 150
    text = " ".join(text_from(docx.Document(out / "document/en.docx"), "Results", n_chapters=1))
    for subject, file, column, unit in (
        ("The TEP", "index/tep", "tep", 1e12),
        ("The SSB", "assess/summary", "ssb_june_t", 1),
        ("The fishing mortality", "assess/summary", "f", 1),
    ):
        table = pd.read_csv(out / f"{file}.csv").query("year != 2018" if column == "tep" else "year > 0")
        last, highest = table.iloc[-1], table.loc[table[column].idxmax()]
        value, last_year, _, lower, upper = written_numbers(
            re.search(rf"{subject} was \d.*?\)", text)[0], "en"
        )
        assert int(last_year) == last.year
        for written, end in ((value, ""), (lower, "_lower"), (upper, "_upper")):
            assert is_rounded_from(written, last[column + end] / unit)
        assert f"{subject} was highest in {highest.year:.0f}, at " in text


def test_both_documents_have_the_tables_of_the_files(year):
    out = year[0].folder
    english, french = (docx.Document(out / f"document/{language}.docx") for language in ("en", "fr"))
    assert len(english.tables) == len(french.tables) >= 10
    for ours, theirs in zip(english.tables, french.tables, strict=True):
        for row, same in zip(cells(ours)[1:], cells(theirs)[1:], strict=True):
            assert [numbers(cell, "en") for cell in row] == [numbers(cell, "fr") for cell in same]

    def column(heading):
        (rows,) = [cells(table) for table in english.tables if heading in cells(table)[0]][:1]
        return [written_numbers(row[rows[0].index(heading)], "en")[0] for row in rows[1:]]

    for heading, file, name, unit in (
        ("S", "index/surveys", "spawned_proportion", 0.01),
        ("TEP (trillions)", "index/tep", "tep", 1e12),
        ("Recruits (thousands)", "assess/summary", "recruits_thousands", 1),
        ("Above the LRP in 2027 (%)", "advise/decision_table", "pct_above_lrp_2027", 1),
        ("AIC", "assess/scenarios", "aic", 1),
    ):
        for written, value in zip(
            column(heading), pd.read_csv(out / f"{file}.csv")[name] / unit, strict=True
        ):
            assert is_rounded_from(written, value), (heading, written, value)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_document_is_real_word(year, language):
    folder = year[0].folder / "document"
    document = docx.Document(folder / f"{language}.docx")
    styles = [paragraph.style.name for paragraph in document.paragraphs]
    pictures = document.element.xpath("//wp:docPr/@descr")
    assert styles.count("Heading 1") == 6  # methods, results, references, abbreviations, tables and figures
    assert styles.count("Caption") == len(pictures) + len(document.tables)
    assert len(pictures) == len(list(folder.glob(f"figures-{language}/*.png"))) > 30 and all(pictures)
    assert len(document.element.xpath("//w:tblHeader")) == len(document.tables)
    assert set(document.styles.element.xpath("//w:lang/@w:val")) == {f"{language}-CA"}
    assert "SIMUL" in document.sections[0].header.paragraphs[-1].text
    for table in document.tables:
        assert sum(column.width.inches for column in table.columns) < 6.51
    texts = [paragraph.text for paragraph in document.paragraphs]
    texts += [cell for table in document.tables for row in cells(table) for cell in row]
    assert texts.count(CLEANED) == 2  # the title, and the table of excluded years
    assert sum(text.count(CLEANED) for text in texts) == 4  # and in the methods and the results
    references = [
        paragraph.text for paragraph in document.paragraphs if paragraph.style.name == "Bibliography"
    ]
    other_language = (
        r"\b(the|and|of|with|Abbreviations)\b" if language == "fr" else r"\b(les|des|et(?! al)|avec)\b"
    )
    ours = [text for text in texts if text not in references]
    assert [text for text in ours if re.search(other_language, text)] == []
    # DFO is named only by the references, and so among the abbreviations.
    defined = {"en": "DFO: Fisheries and Oceans Canada", "fr": "MPO\u00a0: Pêches et Océans Canada"}
    assert [text for text in ours if re.search("DFO|MPO|Fisheries", text)] == [defined[language]]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_every_table_and_figure_is_cited_by_a_live_reference(year, language):
    document = docx.Document(year[0].folder / f"document/{language}.docx")
    captions = {}
    for paragraph in document.paragraphs:
        for name in paragraph._p.xpath("w:bookmarkStart/@w:name"):
            captions[name] = re.match(r"(Tab|Fig)\w+ (\d+)\. ", text_of(paragraph)).groups()
    assert len(captions) == len(document.tables) + len(document.inline_shapes)
    cited = []
    for field in document.element.xpath("//w:fldSimple[starts-with(@w:instr, 'REF ')]"):
        name = field.values()[0].split()[1]
        assert "".join(each.text or "" for each in field.iter("{*}t")) == captions[name][1]
        cited.append(captions[name])
    for kind in ("Tab", "Fig"):  # in the order of their numbers
        firsts = [int(number) for of_kind, number in dict.fromkeys(cited) if of_kind == kind]
        assert firsts == list(range(1, 1 + sum(of_kind == kind for of_kind, _ in captions.values())))


def test_the_text_speaks_neither_to_the_user_nor_of_the_program(year):
    document = docx.Document(year[0].folder / "document/en.docx")
    texts = [text_of(paragraph) for paragraph in document.paragraphs]
    of_the_program = (
        r"\b(you|your|settings?|warnings?|reports?|folder|command|if fish)\b|\.csv|[a-z]_[a-z]|\bnan\b"
    )
    assert [text for text in texts if re.search(of_the_program, text, re.I)] == []
    assert "Further results" not in " ".join(texts)
    for reference in [each.text for each in document.paragraphs if each.style.name == "Bibliography"]:
        author, published = re.match(r"(.*?),.*?(\d{4})", reference).groups()
        assert re.search(rf"{author}( et al\.)? {published}", " ".join(texts)), reference


def test_the_rule_tests_of_an_earlier_release_join_the_document(year, tmp_path):
    done, settings = year
    text = " ".join(text_from(docx.Document(done.folder / "document/en.docx"), "Methods"))
    scores = pd.read_csv(RULE_TESTS / "performance.csv")
    assert f"The tests covered {scores.rule.nunique()} harvest rules" in text
    assert f"After {scores.years.max()} years, the target for the LRP is met by " in text

    edited = shutil.copytree(RULE_TESTS, tmp_path / "edited")
    scores.assign(meets_lrp=True).to_csv(edited / "performance.csv", index=False)
    with pytest.raises(InputError, match="performance.csv"):
        run_year(settings.changed({"inputs": {"mse": edited}}), tmp_path / "out")


def test_each_changed_setting_is_in_the_methods(year, tmp_path):
    done, settings = year
    changes = {
        "eggs": {"incubation": "mendiola"},
        "spatial": {"model": "calibrated"},
        "fish": {"sexes": ["F"]},
        "assessment": {"natural_mortality": 0.33},
        "advice": {"runs": 120},
        "reference": {"lrp_fraction": 0.35},
    }
    phrases = {
        "(Lockwood et al. 1977)": "(Mendiola et al. 2006)",
        "exp(7.759 − 1.614 ln T)": "exp(6.902 − 1.313 ln T)",
        "filled by a hurdle gamma model": "filled by a Gaussian process",
        "Both sexes were used.": "Only these were used: females.",
        "(M) was 0.28 per year": "(M) was 0.33 per year",
        "projected in 100 runs": "projected in 120 runs",
        "(LRP) is 40% of it": "(LRP) is 35% of it",
    }
    quicker = {"diagnose": {"in_run": False}}
    other = run_year(settings.changed(changes).changed(quicker), tmp_path)
    before, after = (
        " ".join(text_from(docx.Document(run.folder / "document/en.docx"), "Methods", n_chapters=1))
        for run in (done, other)
    )
    for old, new in phrases.items():
        assert (old in before, new in before, old in after, new in after) == (True, False, False, True), old
    for departure in (
        "The incubation equation: that of Mendiola, instead of that of Lockwood.",
        "The spatial model: a calibrated Gaussian process, instead of a hurdle gamma model.",
        "The natural mortality: 0.33",
        ": 0.35, instead of 0.4.",
    ):
        assert departure in after and departure not in before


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
    assert assert_the_text_has_the_numbers_of_the_files(done.folder) > 15


@pytest.mark.parametrize("n_years, has_fish", [(1, True), (2, True), (1, False)])
def test_a_short_series_with_or_without_its_fish(tmp_path, n_years, has_fish):
    # Under other names, the stations are a survey of its own, which has no stock.
    survey = simulate_survey(seed=3, n_years=6)
    tows, stations = survey.tows, pd.read_csv(shipped("stations.csv"), dtype={"station": str})
    tows = tows[tows.year > tows.year.max() - n_years]
    tables = {
        name: own.assign(station="s" + own.station) for name, own in (("tows", tows), ("stations", stations))
    }
    tables |= {"fish": survey.fish} if has_fish else {}
    inputs = {name: tmp_path / f"{name}.csv" for name in tables}
    for name, table in tables.items():
        table.to_csv(inputs[name], index=False)
    changes = {
        "inputs": inputs,
        "document": {"write": True},
        "diagnose": {"repeats": 1},
        "survey": {"area_m2": 7e10},
    }
    done = run_year(Settings().changed(changes), tmp_path / "out")
    text = " ".join(text_from(docx.Document(done.folder / "document/en.docx"), "Methods"))
    assert "The stock model" not in text and "Further results" not in text and not re.search(r"\bnan\b", text)
    assert ("The TEP was" in text, "The TEP was highest" in text) == (has_fish, n_years > 1)
    assert assert_the_text_has_the_numbers_of_the_files(done.folder) >= (30 if has_fish else 3)


def test_an_assessment_alone(year, tmp_path):
    inputs = {"tows": [], "fish": [], "mse": None, "data": shipped("assessment-2024")}
    done = run_year(year[1].changed({"inputs": inputs}), tmp_path)
    text = " ".join(text_from(docx.Document(tmp_path / "document/en.docx"), "Methods"))
    assert done.stages == ["assess", "advise", "document"]
    assert "comes from earlier work" in text and "DEP" not in text and "Further results" not in text
    assert assert_the_text_has_the_numbers_of_the_files(tmp_path) > 50


def test_a_surface_over_cells_is_not_called_published(tmp_path):
    inputs = {"tows": PROMISES / "release-0.2.0/hauls.csv", "cells": PROMISES / "release-0.2.0/cells.csv"}
    run_year(Settings().changed({"inputs": inputs, "document": {"write": True}}), tmp_path)
    text = " ".join(text_from(docx.Document(tmp_path / "document/en.docx"), "Methods"))
    assert "is not a published estimator" in text and "are those of the published methods" not in text
    assert "TEP" not in text and assert_the_text_has_the_numbers_of_the_files(tmp_path) > 3
