"""years.html, in a real browser."""

import base64
import json
import re
from pathlib import Path

import pandas as pd
import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import Select

from tep_index import Settings, compute_index, diagnose, load_settings, write_results
from tep_index.report.digits import interval_in
from tep_index.shipped import shipped

pytestmark = pytest.mark.slow

MARKUP = '</script><img src=x onerror="document.title=1">'


@pytest.fixture(scope="module")
def folder(survey, tmp_path_factory):
    names = {"9.3": f"<b>9.3{MARKUP}"}
    tows = survey.tows.replace({"station": names})
    tows.loc[tows.year == 2019, "date"] -= pd.Timedelta(days=25)
    grid = pd.read_csv(shipped("stations.csv"), dtype={"station": str}).replace({"station": names})
    settings = Settings().changed({"title": MARKUP, "survey": {"area_m2": 7e10}, "diagnose": {"repeats": 1}})
    influence = pd.DataFrame(
        {"year": [2019], "last_year": 2024, "ssb_over_lrp": 0.9, "ssb_over_lrp_without": 1.1}
    )
    result = diagnose(tows, survey.fish, stations=grid, settings=settings).with_stock(influence)
    return write_results(result, tmp_path_factory.mktemp("diagnosis"))


def find(browser, selector):
    return browser.find_element("css selector", selector)


def cells(browser, table):
    script = "return [...document.querySelectorAll(arguments[0])].map(row => [...row.cells].map(c => c.textContent))"
    return browser.execute_script(script, f"#{table} tbody tr")


def chart(browser, name):
    return browser.execute_script("return document.getElementById(arguments[0]).data", name)


def test_a_year_shows_the_values_of_the_files_with_no_request(browser, folder):
    browser.get_log("performance")
    browser.get((folder / "years.html").as_uri())
    years = pd.read_csv(folder / "years.csv")
    assert [int(row[0]) for row in cells(browser, "years")] == years.year.tolist()
    assert years.year[0] == 2019

    find(browser, 'button[data-year="2019"]').send_keys(Keys.ENTER)
    tep = pd.read_csv(folder / "tep.csv", index_col="year").loc[2019]
    shown = list(map(str, interval_in(tep, "tep", 1e12)))
    assert cells(browser, "values")[0][:5] == [*shown, f"{tep.tep_cv:.2f}", tep.status]
    stations = pd.read_csv(folder / "stations.csv").query("year == 2019")
    assert {row[0]: float(row[1].replace(",", "")) for row in cells(browser, "stations")} == dict(
        zip(stations.station, stations.dep.map("{:.3g}".format).astype(float), strict=True)
    )
    runs = pd.read_csv(folder / "sensitivity.csv").query("year == 2019").change_pct
    assert chart(browser, "changes")[0]["x"] == pytest.approx(runs.tolist(), abs=1e-6)
    assert (
        chart(browser, "peak")[0]["y"]
        == pd.read_csv(folder / "peak_shift.csv").query("year == 2019").change_pct.tolist()
    )
    evidence = pd.read_csv(folder / "season_evidence.csv").query("year == 2019")
    for name, column in (("stage6", "stage6_day"), ("larvae", "larval_share")):
        assert chart(browser, name)[-1]["y"] == pytest.approx(evidence[column].tolist(), rel=1e-4)
    assert (
        not re.search(r"0\.000", find(browser, "#indicators").text)
        and "%" in find(browser, "#indicators").text
    )
    names = [label.rect for label in browser.find_elements("css selector", "#map .annotation-text")]
    tops = sorted(name["y"] for name in names)
    assert len(names) == 5 and min(b - a for a, b in zip(tops, tops[1:], strict=False)) >= names[0]["height"]
    sentences = find(browser, "#sentences").text
    assert "came before the main spawning" in sentences and "on which side of its limit" in sentences

    find(browser, "#language").send_keys(Keys.ENTER)
    assert "a précédé le gros de la ponte" in find(browser, "#sentences").text
    find(browser, "#year").send_keys(Keys.ARROW_DOWN)
    assert find(browser, "#heading").text == "2020"

    assert find(browser, "#subtitle").text == MARKUP and not browser.find_elements("css selector", "img")
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = [
        event["params"]["request"]["url"]
        for event in events
        if event["method"] == "Network.requestWillBeSent"
    ]
    assert [url for url in asked if not url.startswith(("file:", "data:", "chrome"))] == []
    assert browser.get_log("browser") == []


def test_its_lines_load_at_the_end_of_any_settings_file(browser, folder, tep):
    browser.get("about:blank")  # else the page stays loaded, in the language last chosen
    browser.get((folder / "years.html").as_uri() + "#2021")
    reason = f'Filet déchiré, \\ "dit-on" {MARKUP}'
    find(browser, "#reason").send_keys(reason)
    lines = find(browser, "#lines").get_property("value")
    actions = Select(find(browser, "#action"))
    names = [option.get_property("textContent") for option in actions.options]
    actions.select_by_index(names.index(f"Drop the tow at station <b>9.3{MARKUP}"))
    lines += find(browser, "#lines").get_property("value")
    tep("init project --gulf")
    for start in ("", Path("project/settings.toml").read_text(encoding="utf-8")):
        Path("pasted.toml").write_text(start + lines, encoding="utf-8")
        decisions = load_settings("pasted.toml").decisions
        assert (decisions.exclude_years[-1].year, decisions.exclude_years[-1].reason) == (2021, reason)
        assert decisions.drop_tows[-1].station == f"<b>9.3{MARKUP}"
    assert [each.year for each in decisions.exclude_years] == [1991, 1999, 2021]


def test_a_year_prints_on_two_pages(browser, folder):
    browser.get((folder / "years.html").as_uri() + "#2019")
    assert len(re.findall(rb"/Type\s*/Page\b", base64.b64decode(browser.print_page()))) == 2


def test_a_later_peak_is_the_same_as_an_earlier_survey(survey, folder):
    moved = pd.read_csv(folder / "peak_shift.csv").query("year == 2021 and shift_days == 4").change_pct.item()
    curves, before = pd.read_csv(folder / "spawning.csv"), pd.read_csv(folder / "tep.csv", index_col="year")
    after = compute_index(survey.tows, curves=curves.assign(xmid=curves.xmid + 4)).tep.set_index("year")
    assert 100 * (before.spawned_proportion[2021] / after.spawned_proportion[2021] - 1) == pytest.approx(
        moved
    )
