"""What was understood of the users' files, and which checks their records did not allow."""

import pandas as pd

from tep_index.locale import Text, years_of
from tep_index.records.columns_read import DATE_UNIT, UNIT_SOURCES
from tep_index.report.page import AS_NUMBER, Column, Page

_OPEN_UP_TO, _FILES_OPEN = 40, 3  # rows of a file, and files


def columns_read(page: Page, read: pd.DataFrame) -> None:
    """A table for each file, with the headers that were used first. A table by age shows its first and last age."""
    is_an_age = read.column.str.fullmatch(r"age\d+").astype(bool)
    is_a_middle_age = is_an_age & is_an_age.shift(1, fill_value=False) & is_an_age.shift(-1, fill_value=False)
    read = read[~is_a_middle_age].sort_values("column", key=lambda names: names == "", kind="stable")

    def shown(value: float, unit: str) -> str:
        if pd.isna(value):
            return ""
        if unit == DATE_UNIT:
            day = f"{value:08.0f}"
            return f"{day[:4]}-{day[4:6]}-{day[6:]}"
        return page.cell(value, ".4g" if abs(value) < 10_000 or abs(value) >= 1e7 else ",.0f")

    ends = {end: list(map(shown, read[end], read.unit)) for end in ("lowest", "median", "highest")}
    table = read.assign(
        column=[name or Text("not used") for name in read.column],
        unit=read.unit.replace(DATE_UNIT, ""),
        factor=[page.cell(factor, "g") if pd.notna(factor) and factor != 1 else "" for factor in read.factor],
        **ends,
    )
    columns = {
        "header": Column("Header"),
        "column": Column("Taken for"),
        "unit": Column("Unit"),
        "unit_from": Column("Unit from", UNIT_SOURCES),
        "factor": Column("Multiplied by", AS_NUMBER),
        "lowest": Column("Lowest", AS_NUMBER),
        "median": Column("Median", AS_NUMBER),
        "highest": Column("Highest", AS_NUMBER),
    }
    for file, own in table.groupby("file", sort=False):
        caption = page(
            "What each header was taken for in {file}, with its values after any conversion.", file=file
        )
        page.table(own, columns, caption, folded=len(own) > _OPEN_UP_TO or table.file.nunique() > _FILES_OPEN)


def checks_not_made(page: Page, not_made: pd.DataFrame) -> None:
    """A row for each check, with its years."""
    by_check = not_made.groupby(["what", "needs"], sort=False).year
    rows = [(what, needs, years_of(years)) for (what, needs), years in by_check]
    page.table(
        pd.DataFrame(rows, columns=["what", "needs", "years"], dtype=object),
        {"what": Column("Check"), "needs": Column("What it needs"), "years": Column("Years")},
        page("The checks that could not be made. None of them counts as passed."),
    )
