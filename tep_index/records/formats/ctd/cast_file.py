"""One profile file: what its header says, and its scans or what is wrong with them."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from tep_index.errors import Fault, InputError, refusal
from tep_index.records.files import MAX_ROWS, over_limit, split_lines
from tep_index.records.formats import wording
from tep_index.records.formats.ctd.facts import Facts
from tep_index.records.formats.ctd.odf import add_odf_facts, odf_scans
from tep_index.records.formats.ctd.profile import Profile, profile_of
from tep_index.records.formats.ctd.seabird import seabird_scans
from tep_index.records.formats.ctd.seabird_header import add_seabird_facts


@dataclass(frozen=True)
class CastFile:
    """Exactly one of ``profile`` and ``fault`` is given. A damaged file may still say when and where it was made."""

    facts: Facts
    profile: Profile | None
    fault: Fault | None


def profile_format(text: str) -> str | None:
    if re.match(r"\s*ODF_HEADER", text):
        return "odf"
    return "cnv" if re.match(r"\s*[*#]", text) and re.search(r"#\s*name \d+ *=", text) else None


def read_cast_file(text: str, file: str, date_order: str | None = None) -> CastFile:
    text = text.replace("\u00a0", " ")
    lines, facts = split_lines(text), Facts()
    is_odf = profile_format(text) == "odf"
    marker = "-- DATA --" if is_odf else "*END*"
    end = next((at for at, line in enumerate(lines) if line.strip().upper() == marker), len(lines))
    header = "\n".join(line[:500] for line in lines[:end])
    (add_odf_facts if is_odf else add_seabird_facts)(facts, header, date_order)
    scan_lines = {number: line for number, line in enumerate(lines[end + 1 :], end + 2) if line.strip()}
    try:
        if len(lines) > MAX_ROWS:
            raise over_limit(file, MAX_ROWS, "rows")
        if end == len(lines):
            raise refusal(file, wording.HEADER_UNENDED.format(marker=marker))
        scans = (odf_scans if is_odf else seabird_scans)(header, scan_lines, file, facts)
        if len(scan_lines) > 2 and _is_cut_short(lines[-3:]):
            raise refusal(file, wording.LAST_LINE_CUT, len(lines))
    except InputError as error:
        return CastFile(facts, None, error.faults[0])
    named_upcast = re.search(r"[_-]up(cast)?$", Path(file).stem, re.I)
    return CastFile(
        facts, profile_of(replace(scans, said_upcast=scans.said_upcast or bool(named_upcast))), None
    )


def _is_cut_short(last_lines: list[str]) -> bool:
    """The file does not end its last line, which is shorter than the aligned ones above."""
    first, second, last = (len(line.rstrip()) for line in last_lines)
    return first == second > last > 0 and last_lines[0].startswith(" ")
