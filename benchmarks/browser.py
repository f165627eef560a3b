"""Chromium and a running `tep app`, for the scripts that look at the pages."""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.ui import WebDriverWait


def chromium(width: int = 1100, height: int = 1400) -> webdriver.Chrome:
    options = webdriver.ChromeOptions()
    for flag in ("headless", "no-sandbox", "disable-gpu", "hide-scrollbars", "disable-background-networking"):
        options.add_argument(f"--{flag}")
    options.add_argument(f"--window-size={width},{height}")
    return webdriver.Chrome(options, Service(shutil.which("chromedriver")))


def wait(browser: webdriver.Chrome, condition: Callable[[], object]) -> None:
    WebDriverWait(browser, 120, 0.02).until(lambda _: condition())


def text_of(browser: webdriver.Chrome, selector: str) -> str:
    return browser.execute_script("return document.querySelector(arguments[0])?.textContent ?? ''", selector)


def visit(browser: webdriver.Chrome, address: str) -> None:
    browser.get(address)
    wait(browser, lambda: browser.execute_script("return window.Shiny?.shinyapp?.isConnected()"))


@contextmanager
def serving() -> Iterator[str]:
    """Yields the page's address."""
    command = [sys.executable, "-m", "tep_index", "app", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout is not None
        try:
            yield re.findall(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()
