"""The concerns about the stock, in the reports of the assessment and of the advice."""

from tep_index.assessment.concern_wording import NAMES
from tep_index.assessment.standing import Standing
from tep_index.assessment.wording import ZONES
from tep_index.report.page import YES_NO, Column, Page


def largest(page: Page, standing: Standing) -> None:
    """They follow the opening, which says whether the zone holds. Only a decisive one is shown as a warning."""
    page.points(
        [(each.message, False if each.decisive else None) for each in standing.largest], name="concerns"
    )


def every_concern(page: Page, standing: Standing) -> None:
    if not standing.concerns:
        return
    page.heading("What could change the state of the stock")
    columns = {
        "concern": Column("Concern", NAMES),
        "effect_pct": Column("Change (%)", "+.0f"),
        "zone": Column("Zone", ZONES | {"": "–"}),
        "decisive": Column("Decisive", YES_NO),
        "message": Column("What was found"),
    }
    caption = page(
        "How far each kind of concern could move the last SSB / LRP. It is decisive if that is over half of the "
        "standard error, changes the zone or cannot be bounded."
    )
    page.table(standing.table(page.language), columns, caption, name="stock_concerns")
