"""The manual's pictures, from its own walk-throughs: `make pictures`. Needs Chromium, and `tep` on the path."""

import io
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

from browser import chromium, serving, text_of, visit, wait
from PIL import Image
from selenium import webdriver

ROOT = Path(__file__).parents[1]
WIDTH, COLOURS = 960, 128
# For each picture: its file among the results, and its height if that is a page.
PICTURES = {
    "station_list": ("technician/plan/station_list.html", 520),
    "check": ("technician/check/report.html", 800),
    "check_fr": ("technician.fr/verification/report.html", 860),
    "provisional": ("technician/results/report.html", 1500),
    "years": ("biologist/diagnosis/years.html", 900),
    "one_year": ("biologist/diagnosis/years.html#2019", 900),
    "stages": ("biologist/decided/figures/stages.png", 0),
    "front": ("assessor/results/report.html", 1300),
    "demo": ("tep-demo/report.html", 1080),
    "compare": ("assessor/changes/figures/changes.png", 0),
    "periods": ("several-cruises/results/report.html", 1280),
    "period_maps": ("several-cruises/results/figures/periods_2022.png", 0),
}


def save(picture: Image.Image, name: str) -> None:
    small = picture.convert("RGB").resize(
        (WIDTH, picture.height * WIDTH // picture.width), Image.Resampling.LANCZOS
    )
    small.quantize(COLOURS, Image.Quantize.FASTOCTREE).save(
        ROOT / "docs" / "pictures" / f"{name}.png", optimize=True
    )


def top_of(browser: webdriver.Chrome, height: int) -> Image.Image:
    whole = Image.open(io.BytesIO(browser.get_screenshot_as_png()))
    return whole.crop((0, 0, whole.width, height))


def draw(results: Path) -> None:
    with chromium(1100, 1700) as browser:
        for name, (file, height) in PICTURES.items():
            if not height:
                save(Image.open(results / file), name)
                continue
            browser.get("about:blank")
            browser.get(f"{results.as_uri()}/{file}")
            save(top_of(browser, height), name)
    with serving() as address, chromium(1200) as browser:
        visit(browser, address)
        browser.find_element("id", "tows").send_keys(str(results / "technician/practice/cruise_as_typed.csv"))
        wait(browser, lambda: text_of(browser, "#map") and text_of(browser, "#tow"))
        save(top_of(browser, 800), "app")


if __name__ == "__main__":
    if len(sys.argv) > 1:  # a folder in which they were already followed, and the demo was run
        draw(Path(sys.argv[1]).resolve())
    else:
        walkthroughs = runpy.run_path(str(ROOT / ".ci" / "walkthroughs.py"))
        with tempfile.TemporaryDirectory() as folder:
            for page in walkthroughs["PAGES"]:
                if "../pictures/" in page.read_text(encoding="utf-8"):
                    walkthroughs["follow"](page, Path(folder, page.stem))
            subprocess.run(["tep", "demo"], cwd=folder, check=True)
            draw(Path(folder))
