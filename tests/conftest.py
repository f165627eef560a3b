import gc
import hashlib
import io
import os
import pickle
import shutil
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from PIL import Image
from typer.testing import CliRunner

from tep_index import assess, compute_index, simulate_survey
from tep_index.cli import app
from tep_index.report import render

hypothesis_settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=120,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("quick")
# pytest already uses the cores. The tests of work on several cores ask for them in their settings.
os.environ["LOKY_MAX_CPU_COUNT"] = "1"
gc.set_threshold(100_000)  # as in the command: the libraries hold millions of objects, which collections walk


class Pictures:
    """Every figure is built, but saving it takes most of a report's time. It is blank unless its test `draws` it."""

    def __init__(self, figure_files):
        self.figure_files, self.marker, png = figure_files, None, io.BytesIO()
        Image.new("RGB", (65, 30), "white").save(png, "png")
        svg = b'<svg xmlns="http://www.w3.org/2000/svg" width="65" height="30" viewBox="0 0 65 30"></svg>'
        self.blank = {"png": png.getvalue(), "svg": svg}

    def is_drawn(self, name):
        return self.marker is not None and (name in self.marker.args or not self.marker.args)

    def __call__(self, page, names, folder, cores):
        blanks = {f"{folder}/{name}.{kind}": blank for name in names for kind, blank in self.blank.items()}
        return blanks | self.figure_files(page, list(filter(self.is_drawn, names)), folder, cores)


PICTURES = render.figure_files = Pictures(render.figure_files)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    PICTURES.marker = item.get_closest_marker("draws")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Whatever needs the real records or a browser is slow.

    The files with the most slow tests come first, so that both cores finish together.
    """
    for item in items:
        if {"reference", "browser"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("slow")
    n_slow = Counter(item.path for item in items if item.get_closest_marker("slow"))
    items.sort(key=lambda item: -n_slow[item.path])


FITS = {}


@pytest.fixture
def fits_made_once(monkeypatch):
    """For tests that compute the index many times over: a spatial fit to the very same numbers is made once."""

    from spatial import CalibratedGP, HurdleGP

    def remembered(fit):
        def once(model, *data):
            key = hashlib.sha256(pickle.dumps([model, *map(plain, data)])).digest()
            if key not in FITS:
                FITS[key] = fit(model, *data)
            return FITS[key]

        return once

    def plain(value):
        return value.to_csv() if hasattr(value, "to_csv") else value

    for model, method in [(HurdleGP, "fit"), (CalibratedGP, "fit"), (CalibratedGP, "fit_tows")]:
        monkeypatch.setattr(model, method, remembered(getattr(model, method)))


@pytest.fixture(scope="session")
def reference():
    folder = Path(os.environ.get("TEP_REFERENCE_DATA", Path(__file__).parents[2] / "shared" / "reference"))
    if not folder.is_dir():
        pytest.skip(f"the real records are not in {folder}; set TEP_REFERENCE_DATA")
    return folder


@pytest.fixture(scope="session")
def survey():
    return simulate_survey(seed=3, n_years=6)


@pytest.fixture(scope="session")
def index(survey):
    return compute_index(survey.tows, survey.fish)


@pytest.fixture(scope="session")
def cruise():
    """One simulated cruise at all 66 stations, in which the check finds nothing."""
    tows = simulate_survey(seed=3, n_years=30, samples_per_year=1).tows
    complete = tows.groupby("year").filter(lambda year: len(year) == 66 and year.egg_fraction.min() > 0.02)
    return complete[complete.year == complete.year.max()].reset_index(drop=True)


@pytest.fixture(scope="session")
def assessment():
    return assess()


@pytest.fixture
def tep(tmp_path, monkeypatch):
    """Run the command in an empty folder. Its line is split at spaces, so it should name no absolute path."""
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(app, line.split(), catch_exceptions=False)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service

    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        (pytest.fail if os.environ.get("TEP_TEST_EVERYTHING") else pytest.skip)(
            "chromium and chromedriver are not installed"
        )
    options, downloads = webdriver.ChromeOptions(), tmp_path_factory.mktemp("downloads")
    options.binary_location = chromium
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking"]
    flags += [
        "disable-component-update",
        "disable-sync",
        "disable-dev-shm-usage",
        "window-size=1300,1700",
        "force-prefers-reduced-motion",
    ]
    flags += ["host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]  # offline
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("no-sandbox")
    for flag in flags:
        options.add_argument(f"--{flag}")
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE", "performance": "ALL"})
    with webdriver.Chrome(options, Service(driver)) as chrome:
        chrome.downloads = downloads
        yield chrome
