"""A unit in a header is converted rightly or refused, and what was understood is shown."""

import re
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tep_index import InputError, Settings, check_cruise
from tep_index.records.formats.units import factor_for
from tep_index.records.layouts.columns import FISH, STRATA, TOWS, Layout
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log

MANUAL = (Path(__file__).parents[2] / "docs/own-files.md").read_text(encoding="utf-8")
CASES = Path(__file__).parent / "cases"


def factor_of(header, column, named=True, value=50.0, **read):
    layout = next(each for each in (TOWS, FISH, STRATA) if column in [own.name for own in each.columns])
    options = Settings().changed(
        {"read": {"columns": {layout.table: {column: header} if named else {}}} | read}
    )
    reader, bare = TableReader(options.read, Log()), Layout(layout.table, layout.columns, ((column,),))
    return (
        reader.columns_found(reader.sheets(pd.DataFrame({header: [value]}), bare)[0], bare)[column][0] / value
    )


def examples(heading):
    rows = MANUAL.partition(heading)[2].partition("\n\n")[0]
    return re.findall(r"^\| `(.+?)` \| `(\w+)` \| (.+?) \|$", rows, re.M)


OWN, NAMED = examples("| Header | Column |"), examples("| Header | Named as |")


@pytest.mark.parametrize(("header", "column", "result"), OWN + NAMED)
def test_each_example_of_the_manual(header, column, result):
    named = (header, column, result) in NAMED
    if result.startswith("Refused"):
        with pytest.raises(InputError, match=f"read.units.\\w+.{column}"):
            factor_of(header, column, named)
    else:
        assert factor_of(header, column, named) == pytest.approx(float(result))


def test_no_example_of_the_manual_is_left_out():
    assert len(OWN + NAMED) == len(re.findall(r"^\| `.+` \| `\w+` \|", MANUAL, re.M)) > 20


# What each spelling means; None where it is another quantity, unknown, or used both ways.
UNITS = {
    "tow_depth_m": {
        "m": 1,
        "metres": 1,
        "ft": 0.3048,
        "feet": 0.3048,
        "fathoms": 1.8288,
        "cm": 0.01,
        "yards": None,
    },
    "volume_m3": {
        "m3": 1,
        "m^3": 1,
        "meters^3": 1,
        "litres": 1e-3,
        "L": 1e-3,
        "100 m3": 100,
        "gal": None,
        "ft3": None,
    },
    "duration_s": {"s": 1, "sec": 1, "min": 60, "minutes": 60, "h": 3600, "days": None},
    "egg_fraction": {"%": 0.01, "percent": 0.01, "pct": 0.01, "permille": None},
    "temperature_0_10m": {"degC": 1, "°C": 1, "celsius": 1, "degF": None, "°F": None, "K": None},
    "weight_g": {"g": 1, "kg": 1e3, "lbs": 453.59237, "mg": 1e-3, "oz": None},
    "landings_t": {
        "t": 1,
        "kg": 1e-3,
        "kt": 1e3,
        "1000 t": 1e3,
        "thousand tonnes": 1e3,
        "x1000 t": None,
        "tons": None,
    },
    "eggs_stage1": {"thousands": 1e3, "per m2": None, "m3": None, "x1000": None},
    "eggs_stage1_5_per_m2": {
        **{
            "m2": 1,
            "per m2": 1,
            "m-2": 1,
            "10m2": 0.1,
            "per 10 m²": 0.1,
            "n/100 m2": 0.01,
            "per 1000 m2": 1e-3,
        },
        **dict.fromkeys(["m3", "100m3", "per haul", "1000m2", "0.1m2", "x 1000 m-2", "25 m2", "per 50 m2"]),
    },
}
DRESSES = [
    "{} ({})",
    "{}[{}]",
    "{}_{}",
    "{} {}",
    "{}, {}",
    "{} in {}",
    "{} (stage 1) ({})",
    "{}_{}_corrected",
]


@pytest.mark.slow
@settings(max_examples=400)
@given(
    st.sampled_from([(column, unit) for column in UNITS for unit in UNITS[column]]),
    st.sampled_from(["Value", "scosco", "Mesure brute", "own name"]),
    st.sampled_from(DRESSES),
    st.booleans(),
)
def test_a_header_is_converted_rightly_or_refused(chosen, stem, dress, with_underscores):
    (column, unit), is_own = chosen, stem == "own name"
    header = dress.format(column if is_own else stem, unit.replace(" ", "_") if with_underscores else unit)
    try:
        assert factor_of(header, column) == pytest.approx(UNITS[column][unit]), header
    except InputError:
        assert UNITS[column][unit] is None or "(" not in dress, header
        if "(" in dress and is_own:  # and then its own name alone must not let it in
            with pytest.raises((InputError, KeyError)):
                factor_of(header, column, named=False)


@pytest.mark.parametrize(
    ("column", "unit", "factor"),
    [
        ("latitude", "degreesN", 1), ("longitude", "degree_E", 1), ("latitude", "degrees_E", None),
        ("temperature_0_10m", "degrees_Celsius", 1), ("us_t", "thousands of tonnes", 1e3),
        ("us_t", "milliers de tonnes", 1e3), ("count", "milliers d'œufs", 1e3), ("us_t", "× 1000 t", None),
        ("larvae_per_m2", "number per 10 meters^2", 0.1), ("count", "billions", None),
    ],
)  # fmt: skip
def test_the_spellings_of_data_servers(column, unit, factor):
    assert factor_for(column, unit) == factor


def test_the_settings_settle_a_refused_unit():
    units = {"tows": {"volume_m3": "litres"}}
    assert factor_of("volume_m3 (gallons)", "volume_m3", named=False, units=units) == pytest.approx(1e-3)


def test_a_percentage_that_holds_shares_is_refused():
    with pytest.raises(InputError, match="no value is over 1"):
        factor_of("percent_sorted", "egg_fraction", value=0.5)
    assert factor_of("percent_sorted (%/100)", "egg_fraction", value=0.5) == 1


@pytest.mark.parametrize(
    "headers", [["LatDeg", "LatMins"], ["Lat (deg)", "Lat (min)"], ["Temp (surface)"], ["weight"]]
)
def test_a_likeness_is_not_taken(headers):
    reader, table = TableReader(Settings().read, Log()), pd.DataFrame([[1] * len(headers)], columns=headers)
    assert [reader.match(reader.sheets(table, layout)[0], layout) for layout in (TOWS, FISH)] == [{}, {}]


def test_each_header_is_listed_with_its_unit_and_range():
    tows = pd.read_csv(CASES / "units/plain.csv").assign(ship="A", depth=656.168).drop(columns="tow_depth_m")
    tows = tows.rename(columns={"volume_m3": "Vol", "depth": "tow_depth (ft)"})
    options = Settings().changed({"read": {"columns": {"tows": {"volume_m3": "Vol"}}}})
    read = check_cruise(tows, cells=CASES / "units/cells.csv", settings=options).columns_read
    assert list(read) == [
        "file",
        "header",
        "column",
        "unit",
        "unit_from",
        "factor",
        "lowest",
        "median",
        "highest",
    ]
    read = read[read.file == "tows"].set_index("header")
    assert read.index.tolist() == tows.columns.tolist()
    assert read.loc["tow_depth (ft)"].tolist()[1:] == [
        "tow_depth_m",
        "ft",
        "header",
        0.3048,
        *[pytest.approx(200)] * 3,
    ]
    assert read.unit_from[["Vol", "egg_fraction"]].tolist() == ["assumed", "name"]
    assert (read.column["ship"], read.highest["date"]) == ("", 20200310)
