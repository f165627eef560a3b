"""Text with separators: CSV and its kin."""

import csv
import io
import re
import sys
from collections.abc import Iterator
from itertools import islice

import numpy as np

from tep_index.errors import refusal
from tep_index.records import files
from tep_index.records.formats import wording
from tep_index.records.formats.names import plain
from tep_index.records.formats.sheet import HEADER_WITHIN, IsKnown, Sheet, find_header, sheet_of_rows
from tep_index.records.log import Log

_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_QUOTED_NAMES = re.compile(r'"[^"]+"([ ,;\t|]"[^"]*")+\s*$')
_DAY, _CLOCK = re.compile(r"\d{4}-\d\d-\d\d"), re.compile(r"\d\d:\d\d(:[\d.]+)?")
Records = Iterator[tuple[int, list[str]]]  # each row, with the number of its first line


def _refuse_too_many_rows(name: str, text: str, most_rows: int) -> None:
    if max(text.count("\n"), text.count("\r")) > files.MAX_ROWS + HEADER_WITHIN:
        raise files.over_limit(name, files.MAX_ROWS, "rows")
    # Excel can save a small table with thousands of empty rows under it, which do not count.
    if most_rows < files.MAX_ROWS and next(
        islice(_FILLED_LINE.finditer(text), most_rows + HEADER_WITHIN, None), None
    ):
        raise files.over_limit(name, most_rows, "rows")


def delimited_sheet(name: str, text: str, is_known: IsKnown, log: Log, most_rows: int) -> Sheet:
    _refuse_too_many_rows(name, text, most_rows)
    opening = [line[:100_000] for line in files.split_lines(text[:1_000_000])[:HEADER_WITHIN]]
    delimiter, skipped = _delimiter_and_start(opening, is_known)
    records = _records(name, text, delimiter, skipped)
    _, header = next(records, (0, []))
    if delimiter == " " or _QUOTED_NAMES.match(opening[skipped]):
        header, records = _as_r_writes(header, list(records), delimiter)
    full_width = len(header)
    while header and not header[-1].strip():
        header.pop()
    width = len(header)
    if width > files.MAX_COLUMNS:
        raise files.over_limit(name, files.MAX_COLUMNS, "columns")

    def refuse_row(number: int, row: list[str]) -> None:
        log.fault(
            {"file": name, "row": number}, "", "bad_row", wording.RAGGED_ROW.format(n=len(row), width=width)
        )

    rows, numbers = [], []
    for number, row in records:
        if not (row and row[0].strip()) and not "".join(row).strip():
            continue
        ragged = len(row) != width and (len(row) < width or bool("".join(row[width:]).strip()))
        if ragged and row[0].startswith("#"):
            log.skip_row(name, number, "comment", wording.COMMENT_LINE)
        elif ragged:
            refuse_row(number, row)
        else:
            rows.append(row)
            numbers.append(number)

    # A row longer than its fellows has had a cell split, even if what spills over the end is empty.
    lengths = np.fromiter(map(len, rows), int)
    usual = max(full_width, int(np.median(lengths)) if rows else 0)
    for position in np.flatnonzero(lengths > width):
        if lengths[position] > usual:
            refuse_row(numbers[position], rows[position])
        del rows[position][width:]
    return sheet_of_rows(name, header, rows, numbers, log, delimiter=delimiter)


def _delimiter_and_start(opening: list[str], is_known: IsKnown) -> tuple[str, int]:
    """The separator that shows the most known names, and the number of lines above them."""
    found = {mark: find_header((line.split(mark) for line in opening), is_known) for mark in ",;\t|"}
    delimiter = max(found, key=lambda mark: (found[mark][1], opening[found[mark][0]].count(mark)))
    # Names hold spaces too, so a space separates only where nothing else does, and shows that it does.
    at, n_known = find_header((line.split() for line in opening), is_known)
    is_spaced = n_known > max(found[delimiter][1], 1) or _QUOTED_NAMES.match(opening[at])
    if is_spaced and delimiter not in re.sub('"[^"]*"', "", opening[at]) and n_known >= found[delimiter][1]:
        return " ", at
    return delimiter, found[delimiter][0]


def _as_r_writes(
    header: list[str], records: list[tuple[int, list[str]]], delimiter: str
) -> tuple[list[str], Records]:
    """R's write.table gives its row names no header, and puts no quotes around a date with a time."""
    rows = [row for _, row in records if row]
    if delimiter == " " and not {"time", "heure"} & set(map(plain, header)):
        for row in rows:
            for at in range(len(row) - 1, 0, -1) if len(row) > len(header) else ():
                if _CLOCK.fullmatch(row[at]) and _DAY.fullmatch(row[at - 1]):
                    row[at - 1 : at + 1] = [f"{row[at - 1]} {row[at]}"]
    first_cells = [row[0] for row in rows]
    has_one_more = all(len(row) == len(header) + 1 and row[-1] for row in rows)
    are_row_names = len(set(first_cells)) == len(rows) and (
        delimiter != "," or "".join(first_cells).isdigit()
    )
    return ["", *header] if rows and has_one_more and are_row_names else header, iter(records)


def _records(name: str, text: str, delimiter: str, skipped: int) -> Records:
    stream = io.StringIO(text, newline=None)
    for _ in range(skipped):
        stream.readline()
    # Spaces between a closing quote and the separator are harmless, but the strict reader refuses them.
    lines = (re.sub(r'(?<=[^"]") +(?=[,;\t|]|$)', "", line) for line in stream) if '" ' in text else stream
    if delimiter == " ":  # R escapes a quote with a backslash
        lines = (line.strip().replace('\\"', '""') + "\n" for line in stream)
    reader = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True)
    first_line, width = skipped + 1, 0
    try:
        for row in reader:
            last_line = skipped + reader.line_num
            if (
                width
                and last_line > first_line
                and any("\n" in cell and cell.count(delimiter) >= width - 1 for cell in row)
            ):
                raise refusal(name, wording.UNPAIRED_QUOTES, first_line)  # a quoted cell swallows whole rows
            yield first_line, list(map(sys.intern, row))  # most cells of a large table repeat
            first_line, width = last_line + 1, width or len(row)
    except csv.Error as error:
        raise refusal(name, wording.UNPAIRED_QUOTES, first_line) from error
