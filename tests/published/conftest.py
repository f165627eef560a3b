"""What the README and the manual claim of the real records is read from their own pages, and held to its last digit."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
NUMBER = r"([-+−]?\d[\d,]*(?:\.\d+)?)"


def stated_in(page, words):
    """The numbers that the page has in the place of each # of the words, with the unit of their last digits."""
    text = " ".join((ROOT / page).read_text(encoding="utf-8").split())
    found = list(re.finditer(NUMBER.join(map(re.escape, words.split("#"))), text))
    assert len(found) == 1, f"{page} says “{words}” {len(found)} times"
    numbers = [number.replace(",", "").replace("−", "-") for number in found[0].groups()]
    return [(float(number), 10.0 ** -len(number.partition(".")[2])) for number in numbers]


def claims_of(page):
    def hold(words, *values, rel=0, within=0):
        """``rel`` and ``within`` are for the figures to which the page allows more than their last digit."""
        stated = [
            pytest.approx(number, abs=max(0.55 * digit, within), rel=rel)
            for number, digit in stated_in(page, words)
        ]
        assert list(map(float, values)) == stated, words

    return hold


@pytest.fixture(scope="session")
def readme():
    return claims_of("README.md")


@pytest.fixture(scope="session")
def comparison():
    return claims_of("docs/comparison.md")


@pytest.fixture(scope="session")
def public_records():
    return claims_of("docs/walkthroughs/public-records.md")
