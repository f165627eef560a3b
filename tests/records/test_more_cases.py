"""The small files of records/cases/more."""

from pathlib import Path

import pandas as pd
import pytest

from tep_index import InputError, Settings, check_cruise, limit_points, load_settings
from tep_index.records.formats.sheets import read_sheets
from tep_index.records.log import Log
from tep_index.records.stock import read_index

CASES = Path(__file__).parent / "cases/more"
TOW = {"station": "1.1", "date": "2022-06-15", "time": "12:00", "latitude": 47, "longitude": -62}


def with_cast(name):
    result = check_cruise(pd.DataFrame([TOW | {"eggs_stage1_5_per_m2": 5}]), ctd=CASES / name)
    warnings = result.findings.query("severity == 'warning' and rule.str.startswith('cast')")
    return result.checked_tows.temperature_c[0], " ".join(
        each for each in warnings.message if "named after" not in each
    )


def test_a_formula_that_was_never_calculated_is_a_fault():
    errors = check_cruise(CASES / "formula_never_calculated.xlsx").findings.query("rule == 'unreadable'")
    assert errors.row.tolist() == [3]
    assert "formula" in errors.message.iloc[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "temperature_c", "words"),
    [
        ("wobbles_at_depth.cnv", 12, None),
        ("compressed.cnv.bz2", 12, None),
        ("bins_of_5_m.cnv", 11.5, "2 bins"),
        ("clock_1903.cnv", 12, "1903-06-15"),
    ],
)
def test_casts(name, temperature_c, words):
    found_c, warnings = with_cast(name)
    assert found_c == pytest.approx(temperature_c)
    assert words in warnings if words else warnings == ""


def test_a_trawl_index_is_not_taken_for_eggs():
    with pytest.raises(InputError, match="read.fleet"):
        read_index(CASES / "no_egg_fleet.dat", Settings(), Log())
    named = Settings().changed({"read": {"fleet": "Age-0 trawl"}})
    assert read_index(CASES / "no_egg_fleet.dat", named, Log()).tep_trillions[2000] == 100


def test_a_zero_in_a_series_must_be_explained():
    with pytest.raises(InputError, match="row 5, column index: is this 0 a year without a survey"):
        limit_points(CASES / "series_with_a_zero.csv")
    real = Settings().changed({"limits": {"zeros_are_real": True}})
    assert limit_points(CASES / "series_with_a_zero.csv", settings=real).limits.value[0] == 0


def test_a_column_of_the_package_arrow():
    (sheet,) = read_sheets(CASES / "arrow_column.rds", "", lambda name: True, Settings().read, Log())
    assert sheet.column(1).tolist() == [1.5, 2.5, 3.5]


def test_a_nested_scenario_finds_its_table_beside_the_settings():
    scenarios = load_settings(CASES / "nested_scenario.toml").sensitivity.scenarios
    assert (
        scenarios["nested"]["assessment"] == scenarios["flat"] == {"natural_mortality": str(CASES / "m.csv")}
    )
