"""How soon the page of years and `tep app` answer, on the real records. Needs Chromium; takes about a minute."""

import tempfile
import time
from pathlib import Path
from statistics import median

from browser import chromium, serving, text_of, visit, wait
from common import FISH, TOWS

from tep_index import diagnose, write_results

# From the choice to the next frame, in ms.
CHOOSE = """
const [year, done] = arguments, list = document.getElementById("year"), start = performance.now();
list.value = year;
list.dispatchEvent(new Event("change"));
requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
"""


def page_of_years(folder: Path) -> None:
    result = diagnose(TOWS, FISH)
    page = write_results(result, folder) / "years.html"
    with chromium() as browser:
        browser.get(page.as_uri())
        first, *later = [browser.execute_async_script(CHOOSE, str(year)) for year in result.years.year]
    print(f"years.html: {page.stat().st_size / 1e6:.1f} MB; the first year in {first:.0f} ms")
    print(f"  the next in {median(later):.0f} ms, and {max(later):.0f} ms at most")


def second_tab() -> None:
    with serving() as address, chromium() as busy, chromium() as other:
        visit(other, address)
        visit(busy, address)
        for box, path in (("tows", TOWS), ("fish", FISH)):
            busy.find_element("id", box).send_keys(str(path.resolve()))
            time.sleep(3)
            wait(busy, lambda: text_of(busy, "#findings") and not text_of(busy, "#problem"))
        busy.execute_script("document.getElementById('make_years').click()")
        wait(busy, lambda: text_of(busy, "#years .steps"))
        seconds = []
        while text_of(busy, "#years .steps"):
            start = time.perf_counter()
            visit(other, address)
            seconds.append(time.perf_counter() - start)
            time.sleep(1)
    print(f"A second tab, {len(seconds)} times during a computation: loaded and connected in")
    print(f"  {median(seconds):.2f} s, and {max(seconds):.2f} s at most")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        page_of_years(Path(scratch))
    second_tab()
