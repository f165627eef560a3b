"""Excel workbooks, .xlsx and the older .xls."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import iterparse

from tep_index.errors import InputError, refusal
from tep_index.records import files
from tep_index.records.formats import wording
from tep_index.records.formats.sheet import (
    HEADER_WITHIN,
    IsKnown,
    Sheet,
    UnsavedFormula,
    find_header,
    sheet_of_rows,
)
from tep_index.records.log import Log

XLSX_START, XLS_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass
class _Tab:
    """``rows`` holds the cells by row number, from 1. A merged range is (top row, bottom row, column from 0)."""

    title: str
    hidden: bool
    rows: dict[int, list[object]]
    merged: list[tuple[int, int, int]] = field(default_factory=list)

    def put(self, row: int, column: int, cell: object) -> None:
        if column < files.MAX_COLUMNS:
            cells = self.rows.setdefault(row, [])
            cells += [None] * (column + 1 - len(cells))
            cells[column] = cell

    def unmerge(self) -> None:
        """A cell merged over rows belongs to each. One merged over columns stays in the first, never to count twice."""
        for top, bottom, column in self.merged:
            if column < len(self.rows.get(top, ())):
                for row in range(top + 1, min(bottom, files.MAX_ROWS) + 1):
                    if row in self.rows:
                        self.put(row, column, self.rows[top][column])


def workbook_sheets(
    name: str, content: bytes, is_known: IsKnown, chosen: Sequence[str], log: Log, most_rows: int
) -> list[Sheet]:
    """The sheets that hold anything. A hidden one is set aside, unless it is among those ``chosen`` by name."""
    is_xlsx = content.startswith(XLSX_START)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            tabs, from_1904 = _xlsx_tabs(name, content, most_rows) if is_xlsx else _xls_tabs(content)
    except InputError:
        raise
    except Exception as error:  # both libraries let the errors of their parsing through as they come
        locked = wording.PROTECTED_WORKBOOK
        raise refusal(name, wording.DAMAGED_WORKBOOK if is_xlsx else locked) from error

    tabs, sheets = [tab for tab in tabs if tab.rows], []
    for tab in tabs:
        label = name if len(tabs) == 1 else f"{name} [{tab.title}]"
        tab.unmerge()
        numbers = sorted(tab.rows)
        start, _ = find_header((tab.rows[number] for number in numbers), is_known)
        header, body = tab.rows[numbers[start]], numbers[start + 1 :]
        if tab.hidden and tab.title not in chosen:
            log.notes.append(wording.HIDDEN_SHEET.format(file=label))
            for number in body:
                log.skip_row(label, number, "hidden_sheet", wording.IN_HIDDEN_SHEET)
            continue
        rows = [(tab.rows[number] + [None] * len(header))[: len(header)] for number in body]
        sheets.append(
            sheet_of_rows(label, header, rows, body, log, title=tab.title, counts_days_from_1904=from_1904)
        )
    if not sheets:
        raise refusal(name, wording.EMPTY_WORKBOOK)
    return sheets


def _filled_rows(
    name: str, rows: Iterable[Sequence[object]], most_rows: int = files.MAX_ROWS
) -> dict[int, list[object]]:
    filled: dict[int, list[object]] = {}
    for number, row in enumerate(rows, 1):
        if number > files.MAX_ROWS:
            raise files.over_limit(name, files.MAX_ROWS, "rows")
        if len(filled) > most_rows + HEADER_WITHIN:
            raise files.over_limit(name, most_rows, "rows")
        if any(cell is not None and str(cell).strip() for cell in row):
            if any(cell is not None for cell in row[files.MAX_COLUMNS :]):
                raise files.over_limit(name, files.MAX_COLUMNS, "columns")
            filled[number] = [
                str(cell) if isinstance(cell, bool) else cell for cell in row[: files.MAX_COLUMNS]
            ]
    return filled


def _xlsx_tabs(name: str, content: bytes, most_rows: int) -> tuple[list[_Tab], bool]:
    from openpyxl.reader.excel import ExcelReader

    if (
        sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        > files.MAX_UNPACKED_BYTES
    ):
        raise files.over_limit(name, files.MAX_UNPACKED_BYTES, "bytes once decompressed")
    reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=True)
    reader.read()
    parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    # A program that cannot calculate stores 0 for each formula, and asks Excel to do it on opening.
    workbook = reader.archive.read(reader.parser.workbook_part_name)
    never_calculated = bool(re.search(rb"fullCalcOnLoad=.(1|true)", workbook))
    if len(reader.wb.worksheets) > 1:  # another sheet may rightly hold a larger table
        most_rows = files.MAX_ROWS
    tabs = []
    for page in reader.wb.worksheets:
        page.reset_dimensions()
        tab = _Tab(
            page.title,
            page.sheet_state != "visible",
            _filled_rows(name, page.iter_rows(values_only=True), most_rows),
        )
        _add_merges_and_formulas(tab, reader.archive.read(parts[page.title]), never_calculated)
        tabs.append(tab)
    return tabs, reader.wb.epoch.year == 1904


def _add_merges_and_formulas(tab: _Tab, xml: bytes, never_calculated: bool) -> None:
    """In its fast mode openpyxl shows neither, and a formula with no value would pass for an empty cell."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    if not re.search(rb"[<:](mergeCell|f)[ >/]", xml):
        return
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            left, top, _, bottom = range_boundaries(element.attrib["ref"])
            tab.merged.append((top, bottom, left - 1))
        elif tag == "c" and element.find("{*}f") is not None:
            value = element.findtext("{*}v")
            if (never_calculated and value == "0") or not (value or element.get("t") in ("str", "inlineStr")):
                row, column = coordinate_to_tuple(element.attrib["r"])
                tab.put(row, column - 1, UnsavedFormula())
        elif tag == "row":
            element.clear()


def _xls_tabs(content: bytes) -> tuple[list[_Tab], bool]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value_of(cell: "xlrd.sheet.Cell") -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return None if cell.value == "" else cell.value

    tabs = []
    for page in book.sheets():
        rows = _filled_rows(page.name, ([value_of(cell) for cell in row] for row in page.get_rows()))
        merged = [(top + 1, bottom, left) for top, bottom, left, _ in page.merged_cells]
        tabs.append(_Tab(page.name, page.visibility != 0, rows, merged))
    return tabs, book.datemode == 1
