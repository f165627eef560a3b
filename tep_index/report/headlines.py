"""The headline figures of the index, which its report, the front page and the local page share."""

import numpy as np
import pandas as pd

from tep_index.report.labels import STATUS, flag_words
from tep_index.report.page import Page


def digits(tep: pd.DataFrame) -> str:
    """A format for trillions that suits small stocks too."""
    return ",.1f" if tep.tep.min() >= 1e12 else ".3g"


def tep_cards(page: Page, tep: pd.DataFrame) -> list[tuple[str, str, str]]:
    last, form = tep.iloc[-1], digits(tep)
    cards = [
        (
            page("TEP in {year} (trillion eggs)", year=last.year),
            page.cell(last.tep / 1e12, form),
            page.between(last.tep_lower / 1e12, last.tep_upper / 1e12, form),
        ),
        (
            page("Status"),
            page.say(STATUS[last.status]),
            last.exclusion_reason or page.say(flag_words(last["flags"])),
        ),
    ]
    if len(tep) > 1 and (before := tep.iloc[-2]).tep > 0 and last.tep > 0:
        reach = 1.96 * np.sqrt(np.log1p(last.tep_cv**2) + np.log1p(before.tep_cv**2))
        change, lower, upper = last.tep / before.tep * np.exp([0, -reach, reach]) - 1
        label = page("Change from {year}", year=before.year)
        label += "" if before.status == "ok" else f" ({page.say(STATUS[before.status])})"
        cards.append((label, page.cell(change, "+.0%"), page.between(lower, upper, "+,.0%")))
    return cards
