"""Any file of tables, told by its content, as sheets of raw cells under a header."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tep_index.errors import InputError, refusal
from tep_index.records import files
from tep_index.records.formats import wording
from tep_index.records.formats.rframes import is_r_file, r_frames
from tep_index.records.log import Log
from tep_index.settings.survey import Read

Source: TypeAlias = str | Path | pd.DataFrame
IsKnown = Callable[[str], bool]
YES = ["yes", "oui", "true", "vrai", "1"]
_HEADER_WITHIN = 50  # rows


@dataclass(frozen=True)
class Sheet:
    """``columns`` holds an array of cells for each header, and ``rows`` their numbers as the user sees them."""

    name: str
    header: list[str]
    columns: list[np.ndarray]
    rows: np.ndarray
    delimiter: str | None = None


def plain(text: object) -> str:
    """Text without case, accents, spaces or punctuation.

    >>> plain("SOUS-ÉCHAN.  Œufs (m³)")
    'sousechanoeufsm3'
    """
    return re.sub(
        "[^a-z0-9]", "", unicodedata.normalize("NFKD", str(text).lower().replace("œ", "oe")).lower()
    )


def read_sheets(source: Source, label: str, is_known: IsKnown, options: Read, log: Log) -> list[Sheet]:
    """The sheets of a file or DataFrame. The header is the row with the most names that ``is_known``."""
    if isinstance(source, pd.DataFrame):
        return [_from_frame(label, source)]
    name, content = str(source), log.open(Path(source))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal(name, wording.PROTECTED_WORKBOOK)
    if content.startswith(b"PK\x03\x04"):
        return _workbook(name, content, is_known)
    if is_r_file(content):
        frames = r_frames(content, name, options.timezone)
        return [_from_frame(name if len(frames) == 1 else f"{name} [{key}]", f) for key, f in frames.items()]
    return [_delimited(name, files.decode(content, name, options.encoding), is_known, log)]


def _from_frame(name: str, frame: pd.DataFrame) -> Sheet:
    if len(frame) > files.MAX_ROWS:
        raise files.over_limit(name, files.MAX_ROWS, "rows")
    if any(level is not None and level not in frame for level in frame.index.names):
        frame = frame.reset_index()
    rows = np.flatnonzero(frame.notna().any(axis=1))
    columns = [frame.iloc[rows, i].to_numpy(object) for i in range(frame.shape[1])]
    return Sheet(name, [str(header) for header in frame.columns], columns, rows + 1)


def _find_header(rows: Iterable[Sequence[Any]], is_known: IsKnown) -> tuple[int, int]:
    """Position of the likeliest header among the first rows, and how many names it has that are known."""
    scores = [len({key for key in map(plain, row) if is_known(key)}) for row in islice(rows, _HEADER_WITHIN)]
    return (int(np.argmax(scores)), max(scores)) if scores else (0, 0)


def _sheet(
    name: str, header: Sequence[Any], rows: list[Any], numbers: list[int], delimiter: str | None
) -> Sheet:
    cells = np.empty((len(rows), len(header)), object)
    if rows:
        cells[:] = rows
    names = ["" if cell is None else str(cell).strip() for cell in header]
    return Sheet(name, names, list(cells.T), np.array(numbers, int), delimiter)


def _delimited(name: str, text: str, is_known: IsKnown, log: Log) -> Sheet:
    if max(text.count("\n"), text.count("\r")) > files.MAX_ROWS + _HEADER_WITHIN:
        raise files.over_limit(name, files.MAX_ROWS, "rows")
    opening = [line[:100_000] for line in files.split_lines(text[:1_000_000])[:_HEADER_WITHIN]]
    found = {mark: _find_header((line.split(mark) for line in opening), is_known) for mark in ",;\t|"}
    delimiter = max(found, key=lambda mark: (found[mark][1], opening[found[mark][0]].count(mark)))
    skipped = found[delimiter][0]
    stream = io.StringIO(text, newline=None)
    for _ in range(skipped):
        stream.readline()
    # Spaces between a closing quote and the separator are harmless, but the strict reader refuses them.
    lines = (re.sub(r'(?<=[^"]") +(?=[,;\t|]|$)', "", line) for line in stream) if '" ' in text else stream
    reader = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True)
    rows, numbers, last_line = [], [], skipped
    try:
        header = next(reader, [])
        full_width, last_line = len(header), skipped + reader.line_num
        while header and not header[-1].strip():
            header.pop()
        width = len(header)
        if width > files.MAX_COLUMNS:
            raise files.over_limit(name, files.MAX_COLUMNS, "columns")
        for row in reader:
            number, last_line = last_line + 1, skipped + reader.line_num
            if last_line > number and any(
                "\n" in cell and cell.count(delimiter) >= width - 1 for cell in row
            ):
                raise csv.Error("a quoted cell swallows the following rows")
            if not "".join(row).strip():
                continue
            ragged = len(row) != width and (len(row) < width or bool("".join(row[width:]).strip()))
            if ragged and row[0].startswith("#"):
                log.rows_read[name] = log.rows_read.get(name, 0) + 1
                log.set_aside.append((name, number, "comment", wording.COMMENT_LINE))
            elif ragged:
                log.fault(
                    {"file": name, "row": number},
                    "",
                    "bad_row",
                    wording.RAGGED_ROW.format(n=len(row), width=width),
                )
            else:
                rows.append(row)
                numbers.append(number)
    except csv.Error as error:
        raise refusal(name, wording.UNPAIRED_QUOTES, last_line + 1) from error
    # A row longer than its fellows has had a cell split, even if what spills over the end is empty.
    usual = max(full_width, int(np.median([len(row) for row in rows] or [0])))
    for row, number in zip(rows, numbers, strict=True):
        if len(row) > usual:
            log.fault(
                {"file": name, "row": number},
                "",
                "bad_row",
                wording.RAGGED_ROW.format(n=len(row), width=width),
            )
        del row[width:]
    return _sheet(name, header, rows, numbers, delimiter)


def _workbook(name: str, content: bytes, is_known: IsKnown) -> list[Sheet]:
    import openpyxl

    tables: dict[str, list[tuple[int, tuple]]] = {}
    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
            > files.MAX_UNPACKED_BYTES
        ):
            raise files.over_limit(name, files.MAX_UNPACKED_BYTES, "bytes once decompressed")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            for page in openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True
            ).worksheets:
                page.reset_dimensions()
                tables[page.title] = []
                for number, row in enumerate(page.iter_rows(values_only=True), 1):
                    if number > files.MAX_ROWS:
                        raise files.over_limit(name, files.MAX_ROWS, "rows")
                    if any(cell is not None and str(cell).strip() for cell in row):
                        if any(cell is not None for cell in row[files.MAX_COLUMNS :]):
                            raise files.over_limit(name, files.MAX_COLUMNS, "columns")
                        cells = (str(c) if isinstance(c, bool) else c for c in row[: files.MAX_COLUMNS])
                        tables[page.title].append((number, tuple(cells)))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of zip and XML parsing through as they come
        raise refusal(name, wording.DAMAGED_WORKBOOK) from error
    tables = {title: table for title, table in tables.items() if table}
    if not tables:
        raise refusal(name, wording.EMPTY_WORKBOOK)
    sheets = []
    for title, table in tables.items():
        start, _ = _find_header((row for _, row in table), is_known)
        header, body = table[start][1], table[start + 1 :]
        rows = [(row + (None,) * len(header))[: len(header)] for _, row in body]
        label = name if len(tables) == 1 else f"{name} [{title}]"
        sheets.append(_sheet(label, header, rows, [number for number, _ in body], None))
    return sheets
