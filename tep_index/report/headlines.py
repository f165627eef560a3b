"""The headline figures of the index, which its report, the front page and the local page share."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tep_index.assessment.wording import ZONES
from tep_index.flags import flag_words
from tep_index.locale import ESTIMATE, Plural, Text, listed, years_of
from tep_index.report.digits import figure
from tep_index.report.labels import STATUS
from tep_index.report.page import Page


class Change(NamedTuple):
    """A share of the earlier value, with its 95% interval."""

    change: float
    lower: float
    upper: float


def change_since(tep: pd.DataFrame) -> Change | None:
    """From the last year but one to the last."""
    if len(tep) < 2 or not (tep.tep.iloc[-2:] > 0).all():
        return None
    before, last = tep.iloc[-2], tep.iloc[-1]
    reach = 1.96 * np.sqrt(np.log1p(last.tep_cv**2) + np.log1p(before.tep_cv**2))
    return Change(*(last.tep / before.tep * np.exp([0, -reach, reach]) - 1))


def doubts_about_the_change(tep: pd.DataFrame) -> dict[int, str]:
    """The flags of each of the last two years, if it is in doubt or excluded."""
    doubted = {}
    for row in tep.tail(2).itertuples():
        if row.decisive_flags or row.status == "excluded":
            doubted[row.year] = row.decisive_flags or "excluded"
    return doubted


def amount(value: float) -> Text:
    """Of a series in any unit."""
    if value >= 1e12:
        return Text("{value:~} trillion").format(value=value / 1e12)
    return figure(value, ESTIMATE)


def in_trillions(daily: pd.DataFrame) -> pd.DataFrame:
    """A table of daily production, with its totals in trillions of eggs."""
    return daily.assign(**(daily.filter(regex="^daily_production(_lower|_upper|_plain)?$") / 1e12))


def status_words(year: pd.Series) -> Text:
    """Of a row of tep.csv. The want of fish must not hide another doubt."""
    if year.status == "provisional" and year.decisive_flags:
        return Text("provisional and uncertain")
    return STATUS[year.status]


def tep_cards(page: Page, tep: pd.DataFrame) -> list[tuple[str, str, str]]:
    last = tep.iloc[-1]
    cards = [
        page.estimate_card(page("TEP in {year} (trillion eggs)", year=last.year), last, "tep", 1e12),
        (
            page("Status"),
            page.say(status_words(last)),
            last.exclusion_reason or page.say(flag_words(last["flags"])),
        ),
    ]
    if change := change_since(tep):
        before = tep.iloc[-2]
        label = page("Change from {year}", year=before.year)
        if doubts_about_the_change(tep):
            label += f" ({page('in doubt')})"
        elif before.status != "ok":
            label += f" ({page.say(STATUS[before.status])})"
        cards.append(
            (label, page.cell(change.change, "+.0%"), page.between(change.lower, change.upper, "+,.0%"))
        )
    return cards


def sources_of_index(used: pd.DataFrame, has_tows: bool) -> Text:
    new, old = (years_of(used.year[used.source == source]) for source in ("index", "data"))
    source = Text("your tows") if has_tows else Text("the survey's own results")
    if new and old:
        words = Text(
            "The assessment takes the index of {new} from {source}, and that of {old} from the data folder."
        )
    elif new:
        words = Text("The assessment takes its whole index ({new}) from {source}.")
    else:
        words = Text("The assessment takes its whole index ({old}) from the data folder.")
    return words.format(new=new, old=old, source=source)


def chance(p: float) -> Text:
    """No estimate is certain, whatever it rounds to."""
    if p < 0.01:
        return Text("under 1%")
    return Text("over 99%") if p > 0.99 else figure(p, ".0%")


def zone_card(page: Page, last: pd.Series) -> tuple[str, str, str]:
    """``last`` is the last row of an assessment's summary."""
    above = page("chance of being above the LRP: {p}", p=chance(last.p_above_lrp))
    return page("Zone in {year}", year=last.year), page.cell(last.zone, ZONES), above


def named_rules(names: pd.Series | pd.Index) -> Text:
    if not len(names):
        return Text("no rule")
    return Plural("rule {names}", "rules {names}").format(n=len(names), names=listed(names))
