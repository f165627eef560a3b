"""A proposal for each file: which table it is, which header is which column, and the questions that remain."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from tep_index.errors import refusal, summarised
from tep_index.locale import Text, join
from tep_index.records.formats.headers import units_in_header
from tep_index.records.formats.sheet import Sheet
from tep_index.records.formats.sheets import read_sheets
from tep_index.records.formats.units import own_unit
from tep_index.records.layouts import columns
from tep_index.records.layouts.biochem import is_biochem
from tep_index.records.layouts.catches import has_no_tow
from tep_index.records.layouts.columns import CATCHES, DATE_PARTS, Layout
from tep_index.records.layouts.fish import layout_of_fish
from tep_index.records.layouts.laboratory import find_pair
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.proposal import questions, wording
from tep_index.records.proposal.names import like_catches, like_names, proposed_columns
from tep_index.records.proposal.questions import Question
from tep_index.records.stations import read_grid
from tep_index.settings import Settings
from tep_index.settings.reading import Long

_INPUT_OF = {"casts": "ctd"}  # where it has not the name of its table
_MOST_FAULTS = 5


@dataclass
class Proposal:
    """``columns`` has the header proposed for each column, and ``remarks`` what to check of each."""

    path: Path
    table: str
    columns: dict[str, str] = field(default_factory=dict)
    remarks: dict[str, Text] = field(default_factory=dict)
    long: Long | None = None
    questions: list[Question] = field(default_factory=list)


@dataclass(frozen=True)
class _Reading:
    """A sheet as one kind of table."""

    sheet: Sheet
    layout: Layout
    found: dict[str, int]
    proposed: dict[str, int]

    @property
    def positions(self) -> dict[str, int]:
        return self.found | self.proposed


def propose(paths: list[Path], settings: Settings) -> tuple[Settings, list[Proposal]]:
    """The settings with these files as inputs, and a proposal for each."""
    reader = TableReader(settings.read, Log(), read_grid(None, settings.read, Log())[0].index)
    readings = {path: _likeliest_reading(path, reader, settings) for path in paths}
    for path, reading in readings.items():
        table = reading.layout.table if reading else "tows"
        name = _INPUT_OF.get(table, table)
        given = getattr(settings.inputs, name)
        if given and not isinstance(given, list):
            raise refusal(path, wording.SECOND_FILE.format(other=given))
        settings = settings.changed({"inputs": {name: [*given, path] if isinstance(given, list) else path}})
    proposals = [
        _proposal(path, reading, reader, settings) if reading else Proposal(path, "tows")
        for path, reading in readings.items()
    ]
    return settings, proposals


def _likeliest_reading(path: Path, reader: TableReader, settings: Settings) -> _Reading | None:
    """``None`` for a BioChem export or a laboratory workbook, which are read as they are."""
    tows = columns.TOWS
    tows = replace(tows, columns=(*tows.columns, columns.DEP))  # with stations or without
    others = [columns.CASTS, columns.STATIONS, columns.cells([]), columns.PERIODS]
    known = set().union(*map(reader.known_names, [tows, columns.FISH, *others]))
    sheets = read_sheets(path, "", known.__contains__, settings.read, reader.log)
    if is_biochem(sheets) or find_pair(sheets, reader):
        return None
    readings = []
    for sheet in sheets:
        for layout in [tows, layout_of_fish(sheets), *others]:
            found = reader.match(sheet, layout)
            readings.append(_Reading(sheet, layout, found, proposed_columns(sheet, layout, found)))
    return max(readings, key=_likelihood)


def _likelihood(reading: _Reading) -> tuple[bool, int]:
    """First, whether it has what tells its kind of table from the others; then, how many columns it explains."""
    names, table = reading.positions.keys(), reading.layout.table
    may_have_eggs = table in ("tows", "casts") and like_catches(
        reading.sheet, set(reading.positions.values())
    )
    is_told = {
        "tows": names & {"volume_m3", *CATCHES} or (may_have_eggs and names & {"date", "year"}),
        "fish": names & {"weight_g", "gonad_weight_g"},
        "casts": "temperature_0_10m" in names,
        "stations": {"station", "latitude"} <= names,
        "cells": "west" in names or {"area_m2", "latitude"} <= names,
        "periods": {"period", "start", "end"} <= names,
    }[table]
    return bool(is_told), len(names)


def _proposal(path: Path, reading: _Reading, reader: TableReader, settings: Settings) -> Proposal:
    sheet, table = reading.sheet, reading.layout.table
    proposal = Proposal(path, table, {name: sheet.header[at] for name, at in reading.proposed.items()})
    if sheet.is_r_frame and sheet.name != str(path):
        words = wording.WHICH_OBJECT.format(title=sheet.title)
        proposal.questions.append(Question("read", words, (("objects", {table: [sheet.title]}),)))
    rows = _tried(proposal, reading, reader)
    proposal.remarks = {name: _remark(sheet, reading.proposed[name], name) for name in proposal.columns}

    given = {*rows, "date"} if set(DATE_PARTS) <= set(rows) else set(rows)
    if table == "tows":
        _ask_about_tows(proposal, reading, rows, reader, settings)
        lacking = (
            [] if "station" in given else [name for name in ("latitude", "longitude") if name not in given]
        )
        lacking += [] if given & {"date", "year"} else ["date"]
        lacking += ["tow_depth_m"] if "volume_m3" in given and "tow_depth_m" not in given else []
    else:
        needs = [[name for name in need if name not in given] for need in reading.layout.required]
        lacking = min(needs, key=len)
    if lacking:
        words = wording.WHICH_COLUMNS.format(header=join(filter(None, sheet.header)))
        proposal.questions.append(
            Question(f"read.columns.{table}", words, tuple((name, "") for name in lacking))
        )
    return proposal


def _remark(sheet: Sheet, position: int, name: str) -> Text:
    values = questions.with_its_range(sheet, position)
    stated = units_in_header(sheet.header[position], name) if own_unit(name) else []
    if position in sheet.units or stated:
        return wording.IN_UNIT.format(values=values, unit=sheet.units.get(position) or stated[0].unit)
    return wording.UNIT_ASSUMED.format(values=values, unit=own_unit(name)) if own_unit(name) else values


def _tried(proposal: Proposal, reading: _Reading, reader: TableReader) -> pd.DataFrame:
    """The rows as the proposal would have them read. What would be refused becomes a question."""
    layout, log = reading.layout, Log()
    named = reader.options.columns | {layout.table: reader.users_names(layout) | proposal.columns}
    trial = TableReader(reader.options.model_copy(update={"columns": named}), log, reader.stations)
    rows = pd.DataFrame(columns=list(reading.positions), dtype=float)
    with log.collecting():
        rows = trial.columns_found(reading.sheet, layout)
    for line in summarised(replace(fault, file=proposal.path.name) for fault in log.faults)[:_MOST_FAULTS]:
        proposal.questions.append(Question("read", line))
    if "duration_s" in proposal.columns and (rows.duration_s < 0).any():  # which only the checks would use
        header = proposal.columns.pop("duration_s")
        words = wording.NEGATIVE_DURATIONS.format(header=header)
        proposal.questions.append(Question("read.columns.tows", words, (("duration_s", header),)))
    return rows


def _ask_about_tows(
    proposal: Proposal, reading: _Reading, rows: pd.DataFrame, reader: TableReader, settings: Settings
) -> None:
    sheet, found = reading.sheet, reading.positions
    names_at = [] if found.keys() & CATCHES else like_names(sheet, set(found.values()))
    values_at = like_catches(sheet, {*found.values(), *names_at})
    if names_at and values_at:
        names_from = [sheet.header[at] for at in names_at]
        proposal.long = Long(names_from=names_from, values_from=sheet.header[values_at[0]])
        proposal.questions.append(Question("read.long.tows", wording.ARE_ZEROS_LISTED, (("values_fill", 0),)))
        rows = rows.drop(columns=["row", "egg_fraction"], errors="ignore").drop_duplicates()
    if "volume_m3" in rows:
        rows = rows[~has_no_tow(rows, found)]
    proposal.questions += [
        *questions.about_the_eggs(sheet, found, names_at if proposal.long else []),
        *questions.about_the_counts(found, sheet, settings),
        *questions.about_the_places(rows, sheet.header, pd.Index(reader.stations), settings),
        *questions.about_other_inputs(rows, settings),
    ]
