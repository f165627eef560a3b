"""Every table of a simulated survey of each kind, against the pinned one: numbers, intervals, flags and status."""

import io
import runpy
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from tep_index import compute_index
from tep_index.index import columns

pytestmark = pytest.mark.slow

PINNED = Path(__file__).with_name("pinned")
PINS = runpy.run_path(str(PINNED / "surveys.py"))
TOOL = runpy.run_path(str(Path(__file__).parents[2] / ".ci/columns.py"))


@cache
def result_of(name):
    return compute_index(**PINS["SURVEYS"][name]())


def read(content):
    table = pd.read_csv(io.BytesIO(content), dtype={"station": str}, encoding="utf-8-sig")
    if {"check", "model"} <= set(table):  # how near to zero the last gradient came differs between processors
        table.loc[(table.check == "converged") & (table.model == "spatial"), "value"] = 0
    return table


@pytest.mark.parametrize("name", PINS["SURVEYS"])
def test_no_number_moves(name):
    """The tolerance allows for where another processor's fits stop."""
    files = PINS["files_of"](result_of(name))
    assert set(files) == {path.name for path in (PINNED / name).iterdir()}
    for file, content in files.items():
        pinned = read((PINNED / name / file).read_bytes())
        pd.testing.assert_frame_equal(read(content), pinned, rtol=1e-4, atol=1e-6, obj=file)


def test_the_pins_hold_every_status():
    tables = [pd.read_csv(path) for path in PINNED.glob("*/tep.csv")]
    assert set(pd.concat(tables).status) == {"ok", "uncertain", "provisional", "excluded"}


def test_the_declared_columns_are_those_that_the_surveys_write():
    written = {}
    for name in PINS["SURVEYS"]:
        for table, rows in result_of(name).tables.items():
            written.setdefault(table, set()).update(rows.columns)
    del written["doubts"]  # which every command writes
    assert written == {table: set(columns.names(table)) for table in columns.TABLES}


def test_the_manual_has_the_declared_columns():
    assert TOOL["PAGE"].read_text(encoding="utf-8").endswith(TOOL["as_markdown"]()), "run `make columns`"
