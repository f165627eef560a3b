"""The report of `tep index --cells`."""

from tep_index.index.cells import CellIndex
from tep_index.report import maps
from tep_index.report.drawing import BLUE, by_year
from tep_index.report.labels import STATUS
from tep_index.report.page import YEAR, Column, Page
from tep_index.report.pages import index

_MAPS = 6  # the latest years


def build(page: Page, result: CellIndex) -> None:
    daily = result.daily_production.assign(
        **(result.daily_production.filter(regex="^daily_production(_lower|_upper|_plain)?$") / 1e12)
    )
    last = daily.iloc[-1]
    page.title = page("Daily egg production") if result.tep is None else page("Total egg production")
    cards = [] if result.tep is None else index.headline_cards(page, result.tep)
    label = page("Daily production in {year:.0f} (trillion eggs)", year=last.year)
    cards.append(
        (
            label,
            page.cell(last.daily_production, ".3g"),
            page.between(last.daily_production_lower, last.daily_production_upper, ".3g"),
        )
    )
    cards.append(
        (
            page("Tows"),
            page.cell(last.n_tows, ",.0f"),
            page("{share:.0%} of the production is far from any", share=last.far_share),
        )
    )
    page.cards(*cards)
    page.points((message, False) for message in result.sanity.message[~result.sanity.ok])
    page.notes(result)

    page.heading("The series")
    if result.tep is not None:
        index.series(page, result.tep)
    if len(daily) > 1:
        with page.figure("daily_production", 2.6, page("Daily production, with 95% intervals.")) as axes:
            axes.vlines(daily.year, daily.daily_production_lower, daily.daily_production_upper, BLUE, lw=1)
            axes.plot(daily.year, daily.daily_production, "o", color=BLUE)
            axes.set_ylim(0)
            by_year(axes, page("Trillion eggs"))
    columns = {
        "year": YEAR,
        "n_tows": Column("Tows", ",d"),
        "mean_dep": Column("Mean DEP (eggs/m²/day)", ".3g"),
        "daily_production": Column("Trillion eggs a day", ".3g"),
        "daily_production_lower": Column("Lower", ".3g"),
        "daily_production_upper": Column("Upper", ".3g"),
        "daily_production_plain": Column("Plain total", ".3g"),
        "richest_share": Column("In the five richest tows", ".0%"),
        "far_share": Column("Far from any tow", ".0%"),
        "status": Column("Status", STATUS),
    }
    page.table(daily, columns, page("Daily production, with 95% intervals."))

    page.heading("Maps")
    for year in daily.year[::-1][:_MAPS]:
        maps.field_maps(
            page,
            result.cells[result.cells.year == year],
            result.tows[result.tows.year == year],
            year,
            f"field_{year}",
        )
    page.heading("Model checks")
    page.points(zip(result.sanity.message, result.sanity.ok, strict=True))
