"""The report of `tep index` over cells, or of several cruises a year."""

import pandas as pd

from tep_index.flags import flag_words
from tep_index.index.results import CellIndex
from tep_index.index.wording import cruise_name
from tep_index.locale import ESTIMATE
from tep_index.report import maps
from tep_index.report.drawing import BLUE, by_year
from tep_index.report.headlines import in_trillions, tep_cards
from tep_index.report.page import YEAR, Column, Page
from tep_index.report.pages import index, periods

_MAPS, _SEASONS = 8, 3  # the latest cruises, and the latest years


def build(page: Page, result: CellIndex) -> None:
    daily = in_trillions(result.daily_production)
    years = daily.year.unique()[::-1]
    page.title = page("Daily egg production") if result.tep is None else page("Total egg production")
    page.cards(*_cards(page, result, daily[daily.year == years[0]]))
    page.points((message, False) for message in result.failed_checks)
    page.notes(result)

    if result.season is not None and result.tep is not None:
        page.heading("The season")
        for year in years[:_SEASONS]:
            periods.season_curve(page, result, year)
        periods.parts(page, result.tep)
    page.heading("Daily production")
    _daily(page, daily)
    if result.tep is not None and (len(years) > 1 or result.season is None):
        page.heading("The series")
        index.series(page, result)

    index.concerns(page, result)
    page.heading("Maps")
    if "source" in result.cells:
        for year in years[:_SEASONS]:
            periods.period_maps(page, result, year)
    else:
        _surfaces(page, result)
    page.heading("Model checks")
    page.points(zip(result.sanity.message, map(bool, result.sanity.ok), strict=True))


def _cards(page: Page, result: CellIndex, latest: pd.DataFrame) -> list[tuple[str, str, str]]:
    cards = [] if result.tep is None else tep_cards(page, result.tep)
    last = latest.iloc[-1]
    if result.tep is not None and (total := result.tep.iloc[-1]).get("ssb_t", 0) > 0:
        cards.append(page.estimate_card(page("Spawning biomass (t)"), total, "ssb_t"))
    if len(latest) == 1:
        label = page("Daily production in {year:.0f} (trillion eggs)", year=last.year)
        cards.append(page.estimate_card(label, last, "daily_production"))
    detail = (
        page.say(flag_words(last["flags"])) if len(latest) == 1 else page("in {n} periods", n=len(latest))
    )
    return [*cards, (page("Tows"), page.cell(latest.n_tows.sum(), ",.0f"), detail)]


def _daily(page: Page, daily: pd.DataFrame) -> None:
    if len(daily) > 1 and "period" not in daily:
        with page.figure("daily_production", 2.6, page("Daily production, with 95% intervals.")) as axes:
            axes.vlines(daily.year, daily.daily_production_lower, daily.daily_production_upper, BLUE, lw=1)
            axes.plot(daily.year, daily.daily_production, "o", color=BLUE)
            axes.set_ylim(0)
            by_year(axes, page("Trillion eggs"))
    columns = {
        "year": YEAR,
        "period": Column("Period", "d"),
        "n_tows": Column("Tows", ",d"),
        "daily_production": Column("Trillion eggs a day", ESTIMATE),
        "daily_production_lower": Column("Lower", ESTIMATE),
        "daily_production_upper": Column("Upper", ESTIMATE),
        "daily_production_plain": Column("Plain total", ESTIMATE, like="daily_production"),
        "richest_share": Column("In the five richest tows", ".0%"),
        "filled_share": Column("From filled cells", ".0%"),
        "far_share": Column("Far from any tow", ".0%"),
        "words": Column("Flags"),
    }
    daily = daily.assign(words=[page.say(flag_words(flags)) for flags in daily["flags"]])
    caption = page(
        "Daily production, with 95% intervals. In the plain total, each tow stands for the area nearest to it."
    )
    page.table(
        daily,
        {name: column for name, column in columns.items() if name in daily},
        caption,
        name="daily_production",
    )


def _surfaces(page: Page, result: CellIndex) -> None:
    key = [name for name in ("year", "period") if name in result.cells]
    scale, tows = maps.dep_scale(result.cells.dep), result.tows.groupby(key)
    for cruise, cells in list(result.cells.groupby(key))[::-1][:_MAPS]:
        name, file = cruise_name(dict(zip(key, cruise, strict=True))), "_".join(map(str, cruise))
        maps.field_maps(page, cells, tows.get_group(cruise), name, f"field_{file}", scale)
