"""The words of every report, in both languages: a plain opening, no code names, and each term defined once."""

import re
import runpy
from dataclasses import replace
from html import unescape
from pathlib import Path

import pytest
from babel.messages.pofile import read_po
from matplotlib.text import Text as Label

import tep_index
from tep_index import Settings
from tep_index.locale import say
from tep_index.report.front import write_front_page
from tep_index.report.html import html
from tep_index.report.pages.about import about
from tep_index.report.render import page_of
from tep_index.report.terms import TERMS

pytestmark = pytest.mark.slow

TOOL = runpy.run_path(str(Path(__file__).parents[2] / ".ci/catalogue.py"))
LOOKS_LIKE_CODE = re.compile(
    r"\w_\w|[a-z]\.[a-z]{3}|--[a-z]|\b(?:F|TAC)=0|\b(?:core|stress)\d|\b(?:ep|laplace|xmid|scal)\b|`"
)
# Nobody types these, so prose never has them, even as code.
NEVER_TYPED = re.compile(
    r"laplace_|_rival|recent_mean|hurdle_gamma|predicted_grid|log_sd|logit_|us_25|m_0\.|timing_"
)
SIGNED_ZERO = re.compile(r"(?<![\w.,])[-+−]0(?:[.,]0+)?(?![\d.,])")


@pytest.fixture(scope="module")
def results(survey, index, tmp_path_factory):
    options = {"years": [2003, 2024], "search_starts": 1, "peels": 1, "jitters": 2, "profile_m": [0.25]}
    quick = Settings().changed(
        {
            "assessment": options | {"method": "ep"},
            "advice": {"runs": 100, "biology_years": 10},
            "mse": {"runs": 100, "years": 10, "biology_years": 10, "high_index_years": [2003, 2004]},
            "diagnose": {"repeats": 1},
        }
    )
    stock = tep_index.assess(settings=quick, diagnostics=True, sensitivity=True)
    periods, fishery = tep_index.simulate_periods(), survey.fishery
    stored = tep_index.write_results(index, tmp_path_factory.mktemp("index"))
    released = Path(__file__).parents[1] / "promises"
    return {
        "check": tep_index.check_cruise(
            survey.tows.assign(volume_m3=survey.tows.volume_m3.shift(1, fill_value=-1))
        ),
        "index": index,
        "periods": tep_index.compute_index(
            periods.tows,
            cells=periods.rectangles,
            periods=periods.periods,
            settings=tep_index.load_settings("ices"),
        ),
        "cells": tep_index.compute_index(
            released / "release-0.2.0/hauls.csv", cells=released / "release-0.2.0/cells.csv"
        ),
        "diagnose": tep_index.diagnose(survey.tows, survey.fish, settings=quick),
        "plan": tep_index.plan_cruise(survey.tows, survey.fish),
        "biology": tep_index.compute_biology(
            fishery.aged_fish, lengths=fishery.lengths, landings=fishery.landings
        ),
        "assess": stock,
        "advise": tep_index.advise(stock),
        "mse": tep_index.evaluate_rules(stock),
        "limits": tep_index.limit_points(stock.summary.filter(regex="^(?!catch)")),
        "compare": tep_index.compare_results(released / "release-0.1.0/index", stored),
    }


def text_of(markup):
    return unescape(re.sub(r"<[^>]*>", " ", markup))


def check_words(markup, language, labels=()):
    body = markup.partition("<body>")[2]
    prose = text_of(re.sub(r"<code>.*?</code>", "", body)) + " ".join(labels)
    assert [
        prose[max(found.start() - 40, 0) : found.end() + 30] for found in LOOKS_LIKE_CODE.finditer(prose)
    ] == []
    assert NEVER_TYPED.findall(text_of(re.sub(r"(?s)<table>.*?</table>", "", body))) == []
    assert SIGNED_ZERO.findall(prose) == []
    sentences = " | ".join(re.findall(r"<(?:p|li|figcaption)\b[^>]*>(.*?)</(?:p|li|figcaption)>", body))
    assert re.findall(r".{20}\d (?:t|kt|km|m³|%)(?!\w)", sentences) == []
    years = [
        list(map(int, re.findall(r"\d+", run))) for run in re.findall(r"(?:(?:19|20)\d\d, ){2,}\d{4}", prose)
    ]
    assert [
        run for run in years for a, b, c in zip(run, run[1:], run[2:], strict=False) if a + 2 == b + 1 == c
    ] == []

    opening = text_of(re.search(r'<p class="opening">(.*?)</p>', body)[1])
    assert 3 <= len(re.findall(r"\.(?: |$)", opening)) <= 6  # a blocker comes with its remedy
    for term in TERMS:
        short, meaning = (part.strip() for part in say(term, language).split(":", 1))
        if len(short) > 2 and re.search(rf"\b{re.escape(short)}\b", prose):
            defined = prose.lower().count(f"{meaning} ({short})".lower()) + prose.count(say(term, language))
            assert defined == 1, short


NAMES = "check index periods cells diagnose plan biology assess advise mse limits compare".split()  # noqa: SIM905


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("name", NAMES)
def test_a_report_is_in_plain_words(results, name, language):
    result = replace(results[name], settings=results[name].settings.changed({"language": language}))
    page = page_of(result)
    about(page, result, result.set_aside)
    labels = [label.get_text() for figure in page.figures.values() for label in figure.findobj(Label)]
    paths = [*result.log.checksums, *result.log.rows_read]
    markup = html(page, result.settings, True, dict.fromkeys(page.figures, b""), paths).decode()
    check_words(markup, language, [label for label in labels if "$" not in label])
    assert 3 <= len(page.opening) <= 5


def test_the_front_page_is_in_plain_words(results, tmp_path):
    for language in ("en", "fr"):
        for stage in ("index", "advise"):
            settings = results[stage].settings.changed({"language": language})
            tep_index.write_results(replace(results[stage], settings=settings), tmp_path / language / stage)
        write_front_page(tmp_path / language, ["index", "advise"], [], None, settings, {})
        check_words((tmp_path / language / "report.html").read_text(encoding="utf-8"), language)


def test_the_french_has_no_code_name_that_the_english_lacks():
    """This covers the sentences that tables hold in the language of their run."""
    with TOOL["FRENCH"].open("rb") as stream:
        entries = [entry for entry in read_po(stream) if entry.id and not entry.pluralizable]

    def names(words):
        return set(re.findall(r"\b[a-z]+_\w+|\(ep\)", re.sub(r"\{.*?\}", "", words)))

    assert {entry.id: extra for entry in entries if (extra := names(entry.string) - names(entry.id))} == {}


def test_notes_come_in_order_of_importance(results):
    notes = results["advise"].notes
    assert "other fits of the model" in notes[0]
    assert any("as shipped" in note for note in notes[1:])
    markup = results["advise"]._repr_html_()
    assert "other fits of the model" in markup and "as shipped" not in markup


def test_a_result_plots_and_keeps_users_text_as_text(index):
    assert index.plot().axes[0].get_ylabel() == "TEP (trillion eggs)"
    assert index.plot("variance")._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="tep, .*variance"):
        index.plot("nothing")
    excluded = replace(index.verdicts[-1], status="excluded", exclusion_reason="<script>")
    assert "&lt;script&gt;" in replace(index, verdicts=[excluded])._repr_html_()


def test_the_front_page_never_quotes_a_doubted_index_bare(index, tmp_path):
    tep, verdict = index.tep.assign(status="provisional"), replace(index.verdicts[-1], status="provisional")
    tep_index.write_results(replace(index, tep=tep, verdicts=[verdict]), tmp_path / "index")
    assert "is provisional" in write_front_page(tmp_path, ["index"], [], None, index.settings, {})[1]
