import re
import signal
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pytest
from selenium.common.exceptions import ElementNotInteractableException, StaleElementReferenceException
from selenium.webdriver.support.ui import WebDriverWait

from tep_index import InputError, load_settings
from tep_index.app.project import Project
from tep_index.records.files import MAX_FILE_BYTES
from tep_index.report.digits import interval_in

pytestmark = pytest.mark.slow

MARKUP = '<img src=x onerror="document.title=1">'


@contextmanager
def serving(*flags, cwd=None):
    """A real `tep app`, and its address."""
    command = [sys.executable, "-m", "tep_index", "app", "--no-browser", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=cwd) as server:
        try:
            yield server, re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with serving(cwd=tmp_path_factory.mktemp("elsewhere")) as (_, address):
        yield address


def find(browser, selector):
    return browser.find_element("css selector", selector)


def wait(browser, condition):
    return WebDriverWait(
        browser, 60, 0.1, [StaleElementReferenceException, ElementNotInteractableException]
    ).until(lambda _: condition())


def shows(browser, selector, words):
    wait(browser, lambda: words in find(browser, selector).text)


def visit(browser, address):
    browser.get(address)
    wait(browser, lambda: browser.execute_script("return window.Shiny?.shinyapp?.isConnected()"))


def cast_of(tow):
    """Simulated: 11 °C at the surface, and 0.1 °C colder with each metre."""
    header = [
        "* Sea-Bird SBE19 Data File:",
        f"** Station: {tow.station}",
        f"# start_time = {tow.date:%b %d %Y} {tow.time}:00",
        "# name 0 = depSM: Depth [salt water, m]",
        "# name 1 = t090C: Temperature [ITS-90, deg C]",
        "*END*",
    ]
    return "\n".join(header + [f"{cm / 100:11.3f}{11 - cm / 1000:11.4f}" for cm in range(55, 2000, 10)])


def test_from_a_workbook_to_a_downloaded_index(browser, address, cruise, tep):
    slip, cast = cruise.iloc[3], cruise.iloc[10]
    tows = cruise.assign(
        latitude=cruise.latitude.mask(cruise.index == 3, slip.latitude + 1),
        temperature_0_10m=cruise.temperature_0_10m.mask(cruise.index == 10),
    )
    pd.concat(
        [
            cruise.assign(
                year=slip.year - 1,
                date=cruise.date - pd.DateOffset(years=1),
                eggs_stage1=cruise.eggs_stage1 + 1,
            ),
            tows,
        ]
    ).to_excel("cruise.xlsx", index=False)
    Path("cast.cnv").write_text(cast_of(cast), encoding="utf-8")
    before = Path("cruise.xlsx").read_bytes()

    visit(browser, address)
    find(browser, "#tows").send_keys(str(Path("cruise.xlsx").resolve()))
    shows(browser, "#findings", "1 error, 1 warning")
    find(browser, "#ctd").send_keys(str(Path("cast.cnv").resolve()))
    shows(browser, "#findings", "1 error, 0 warnings")

    wait(browser, lambda: find(browser, f'#map [data-station="{cast.station}"] circle').click() is None)
    shows(browser, "#tow", "a cast")
    for picture in ("#cast img", "#history img"):
        wait(browser, lambda picture=picture: find(browser, picture).get_property("naturalWidth") > 0)

    find(browser, f'#findings [data-station="{slip.station}"]').click()
    shows(browser, "#tow", "the tow's own")
    find(browser, "#reason").send_keys(f"Torn net {MARKUP}\t")
    find(browser, "#drop").click()
    shows(browser, "#findings", "0 errors")
    shows(browser, "#dropped", f"Torn net {MARKUP}")

    find(browser, "#compute").click()
    shows(browser, "#index", "SIMULATED")
    wait(browser, lambda: "download" in (find(browser, "#download").get_dom_attribute("href") or ""))
    find(browser, "#download").click()
    archive = wait(browser, lambda: next(browser.downloads.glob("*.zip"), None))
    zipfile.ZipFile(archive).extractall("unpacked")

    assert tep("index --config unpacked/settings.toml --out again").exit_code == 0
    assert Path("again/tep.csv").read_bytes() == Path("unpacked/results/tep.csv").read_bytes()
    last = pd.read_csv("again/tep.csv").iloc[-1]
    assert str(interval_in(last, "tep", 1e12).value) in find(browser, "#index").text.splitlines()
    stations = pd.read_csv("again/stations.csv", dtype={"station": str}, index_col=["year", "station"])
    assert stations.source[slip.year, slip.station] == "filled"
    assert stations.temperature_c[cast.year, cast.station] == pytest.approx(10.45, abs=0.06)
    assert load_settings("unpacked/settings.toml").decisions.drop_tows[-1].reason == f"Torn net {MARKUP}"
    assert Path("cruise.xlsx").read_bytes() == before
    assert browser.title != "1"
    assert [entry for entry in browser.get_log("browser") if "favicon" not in entry["message"]] == []


def test_it_says_what_blocks_the_index_then_shows_the_year_on_the_published_series(
    browser, address, cruise, tep
):
    cruise.drop(columns="temperature_0_10m").to_csv("tows.csv", index=False)
    cruise[["date", "time", "latitude", "longitude", "temperature_0_10m"]].to_csv("casts.csv", index=False)
    visit(browser, address)
    find(browser, "#tows").send_keys(str(Path("tows.csv").resolve()))
    shows(
        browser,
        "#findings .alert-danger",
        "65 tows have no temperature. Add the casts (drop them in the second box)",  # the Gulf's decisions drop one
    )
    assert len(browser.find_elements("css selector", "#findings tbody tr")) == 1
    assert "--ctd" not in find(browser, "#findings").get_property("textContent")

    find(browser, "#ctd").send_keys(str(Path("casts.csv").resolve()))
    shows(browser, "#findings .alert-success", "0 errors, 0 warnings")
    shows(browser, "#cast", "comes from a table of casts")
    find(browser, "#compute").click()
    shows(browser, "#index .steps", "Starting")
    first_tab = browser.current_window_handle
    browser.switch_to.new_window()
    visit(browser, address)
    browser.close()
    browser.switch_to.window(first_tab)
    shows(browser, "#index", "published series")


def test_it_offers_the_page_of_years_and_the_list_of_stations(browser, survey, tmp_path):
    survey.tows[survey.tows.year > 2019][:-20].to_csv(tmp_path / "tows.csv", index=False)
    (tmp_path / "s.toml").write_text('[inputs]\ntows = "tows.csv"\n[diagnose]\nrepeats = 1', encoding="utf-8")
    with serving("--config", "s.toml", cwd=tmp_path) as (_, address):
        visit(browser, address)
        shows(browser, "#findings", "2022")
        for control in ("under_way", "make_years", "make_plan"):
            wait(browser, lambda control=control: find(browser, f"#{control}").click() is None)
        for name, file in (("years", "years.html"), ("plan", "station_list.html")):
            wait(
                browser,
                lambda name=name: (
                    "download" in (find(browser, f"#download_{name}").get_dom_attribute("href") or "")
                ),
            )
            find(browser, f"#download_{name}").click()
            wait(browser, (browser.downloads / file).exists)
    left = 66 - (survey.tows.year == 2022).sum() + 20
    assert (browser.downloads / "station_list.html").read_text(encoding="utf-8").count("☐") == left


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="Windows closes a console in its own way")
def test_closing_the_terminal_during_a_computation_leaves_nothing(
    browser, cruise, tmp_path, monkeypatch, capfd
):
    temporary = tmp_path / "temporary"
    (temporary / "tep-app-99999999-abandoned").mkdir(parents=True)
    monkeypatch.setenv("TMPDIR", str(temporary))
    cruise.to_csv(tmp_path / "tows.csv", index=False)
    with serving(cwd=tmp_path) as (server, address):
        visit(browser, address)
        find(browser, "#tows").send_keys(str(tmp_path / "tows.csv"))
        shows(browser, "#findings", "0 errors")
        find(browser, "#compute").click()
        shows(browser, "#index", "Starting")
        assert list(temporary.rglob("tows.csv"))
        server.send_signal(signal.SIGHUP)
        server.wait(30)
    assert list(temporary.iterdir()) == []
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_bad_file_gives_the_message_of_the_command_line(browser, address, cruise, tep, language):
    cruise.drop(columns="volume_m3").assign(**{MARKUP: 1}).to_csv("bad&lt;.csv", index=False)
    message = tep(f"check --tows bad&lt;.csv --out out --lang {language}").output.splitlines()[-1].strip()
    assert "volume_m3" in message
    visit(browser, f"{address}?lang={language}")
    find(browser, "#tows").send_keys(str(Path("bad&lt;.csv").resolve()))
    shows(browser, "#problem", "volume_m3")
    assert find(browser, "#problem").get_property("textContent").strip() == message
    assert not browser.find_elements("css selector", "#problem img")
    assert find(browser, "html").get_attribute("lang") == language


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "other.example"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Content-Length": str(MAX_FILE_BYTES + 1)}, 413),
    ],
)
def test_only_its_own_requests_of_a_fair_size_get_through(address, headers, status):
    assert urlsplit(address).hostname == "127.0.0.1"
    connection = HTTPConnection(urlsplit(address).netloc)
    connection.request("GET", "/", headers=headers)
    assert connection.getresponse().status == status


def test_another_site_gets_no_socket(address):
    def status(origin):
        connection = HTTPConnection(urlsplit(address).netloc)
        upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
        connection.request(
            "GET", "/websocket/", headers=upgrade | {"Sec-WebSocket-Key": "A" * 22 + "==", "Origin": origin}
        )
        return connection.getresponse().status

    assert (status(address.rstrip("/")), status("http://other.example")) == (101, 403)


def test_a_port_in_use_is_a_clear_fault(address, tep):
    run = tep(f"app --no-browser --port {urlsplit(address).port}")
    assert (run.exit_code, "cannot be used" in run.output) == (2, True)


def test_uploads_stay_in_their_folder_and_within_the_limit(tmp_path, monkeypatch):
    (tmp_path / "upload").write_text("content", encoding="utf-8")
    names = ["../../out.csv", "C:\\out.csv", "con.csv", "..", "same.csv", "same.csv"]
    uploads = [{"name": name, "datapath": tmp_path / "upload"} for name in names]
    project = Project(load_settings("gulf"))
    project.receive("tows", uploads)
    copies = [path for path in project.folder.rglob("*") if path.is_file()]
    assert [path.parent for path in copies] == [project.folder / "inputs/tows"] * len(names)
    monkeypatch.setattr("tep_index.app.project.MAX_UPLOAD_BYTES", 10)
    with pytest.raises(InputError):
        project.receive("tows", uploads)
    project.close()
    assert not project.folder.exists()


def test_a_cruise_in_two_files_lets_the_newer_be_chosen(browser, address, cruise, tmp_path):
    cruise.to_csv(tmp_path / "archive.csv", index=False)
    cruise[1:].rename(columns={"tow_depth_m": "tow_depth (meters)"}).to_excel(
        tmp_path / "new.xlsx", index=False
    )
    visit(browser, address)
    find(browser, "#tows").send_keys(f"{tmp_path / 'archive.csv'}\n{tmp_path / 'new.xlsx'}")
    shows(browser, "#findings", "1 error")
    shows(browser, "#understood", "tow_depth (meters) tow_depth_m meters the header")
    find(browser, '[data-newer^="new.xlsx"]').click()
    shows(browser, "#findings", "0 errors, 1 warning")
    shows(browser, "#understood", "takes the place of 66 tows")
