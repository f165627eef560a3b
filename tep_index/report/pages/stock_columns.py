"""The columns that the tables of the assessment's report share."""

from tep_index.assessment.assess import StockAssessment
from tep_index.locale import ESTIMATE, Text, join
from tep_index.report.page import Column, Columns


def ssb_column(result: StockAssessment) -> tuple[str, Text]:
    if result.settings.assessment.ssb_time == "june":
        return "ssb_june_t", Text("June SSB")
    return "ssb_january_t", Text("January SSB")


def last_year_columns(result: StockAssessment) -> Columns:
    column, name = ssb_column(result)
    return {
        "nll": Column("−ln L", ".2f"),
        column: Column(join([name, "(t)"], " "), ESTIMATE),
        "lrp_t": Column("LRP (t)", ESTIMATE),
        "ssb_over_lrp": Column("SSB / LRP", ".2f"),
        "f": Column("F", ".2f"),
    }
