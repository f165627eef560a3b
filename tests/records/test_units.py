"""A unit is understood whole or refused, and no reader takes a near match."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tep_index import InputError, Settings, check_cruise, compute_index, limit_points
from tep_index.records.formats import ices
from tep_index.records.formats.ctd.scans import degrees_of, metres_per, unit_in
from tep_index.records.formats.units import factor_for
from tep_index.records.layouts.columns import PERIODS, TOWS
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.stock import read_by_age

CASES = Path(__file__).parent / "cases/units"


def checked(tows, **units):
    settings = Settings().changed({"read": {"units": {"tows": units}}})
    return check_cruise(tows, cells=CASES / "cells.csv", settings=settings)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "n_notes"), [("fraction_as_percent_over_100", 0), ("eggs_per_100_m2", 1)])
def test_the_cases_give_the_plain_result(name, n_notes):
    plain, found = (
        compute_index(CASES / f"{each}.csv", cells=CASES / "cells.csv") for each in ("plain", name)
    )
    assert plain.daily_production.daily_production[0] == pytest.approx(1.09e12, rel=0.01)
    assert found.daily_production.daily_production[0] == pytest.approx(
        plain.daily_production.daily_production[0], rel=1e-3
    )
    assert sum("multiplied by 0.01" in note for note in found.notes) == n_notes


def test_the_users_unit_wins_and_an_unknown_one_is_refused(tmp_path):
    text = (CASES / "eggs_per_100_m2.csv").read_text(encoding="utf-8")
    overruled = checked(CASES / "eggs_per_100_m2.csv", eggs_stage1_5_per_m2="per_10m2")
    assert overruled.checked_tows.density_per_m2.max() == pytest.approx(
        10 * checked(CASES / "plain.csv").checked_tows.density_per_m2.max(), rel=1e-4
    )
    assert any("but the settings say “per_10m2”" in note for note in overruled.notes)
    (tmp_path / "odd.csv").write_text(text.replace("eggs 100 m-2", "eggs per haul"), encoding="utf-8")
    with pytest.raises(InputError, match="“eggs per haul” cannot be used here. The known ones are: per m2"):
        checked(tmp_path / "odd.csv")
    assert checked(tmp_path / "odd.csv", eggs_stage1_5_per_m2="eggs/100 m²").ok


COUNTED = ["", "eggs", "n", "No.", "œufs", "ind", "larvae", "count"]
AREAS = [
    "/{}m2",
    " per {}m²",
    " / {}m^2",
    " ({}m2)-1",
    " {}m-2",
    " {}m⁻²",
    " {}m**-2",
    " par {}m²",
    "/({}m2)",
]
NAMES = {
    "landings_t": {"t": 1, "tonnes": 1, "kg": 1e-3, "kt": 1e3, "lbs": 0.00045359237, "MT": 1},
    "volume_m3": {"m3": 1, "m³": 1, "m^3": 1, "L": 1e-3, "cubic meters": 1},
    "area_m2": {"m2": 1, "km²": 1e6, "ha": 1e4, "sq km": 1e6},
    "tow_depth_m": {"m": 1, "Metres": 1, "ft": 0.3048, "fathoms": 1.8288, "cm": 0.01},
}
TIMES = {
    "": 1,
    "10 ": 10,
    "100 ": 100,
    "1000 ": 1e3,
    "1,000 ": 1e3,
    "10^3 ": 1e3,
    "10³ ": 1e3,
    "1e6 ": 1e6,
    "thousand ": 1e3,
    "'000 ": 1e3,
}
ENDINGS = ["/day", " dry", "/m3", "/100", " s-1", "%", " 2", "/haul"]
DRESS = st.sampled_from(["{}", "({})", "[{}]", " {} "])


@given(
    st.sampled_from(COUNTED),
    st.sampled_from(AREAS),
    st.sampled_from([1, 10, 100, 1000]),
    st.sampled_from(["", " "]),
    DRESS,
)
def test_a_density_is_converted_rightly_or_refused(counted, area, m2, space, dress):
    unit = counted + area.format("" if m2 == 1 else f"{m2}{space}")
    factor = factor_for("larvae_per_m2", dress.format(unit))
    assert factor in (None, pytest.approx(1 / m2))
    assert factor is not None or not counted or dress == "({})", unit
    assert [ending for ending in ENDINGS if factor_for("larvae_per_m2", unit + ending)] == []


@given(
    st.sampled_from([(column, name) for column in NAMES for name in NAMES[column]]),
    st.sampled_from(list(TIMES)),
    DRESS,
)
def test_a_multiplier_is_never_lost(named, times, dress):
    column, name = named
    assert factor_for(column, dress.format(times + name)) == pytest.approx(TIMES[times] * NAMES[column][name])
    assert [ending for ending in ENDINGS if factor_for(column, times + name + ending)] == []


@given(
    st.text("0123456789 /%^-.,megkt()²", max_size=12),
    st.sampled_from([*NAMES, "dep", "larvae_per_m2", "count"]),
)
def test_any_text_gives_a_factor_or_none(text, column):
    assert (factor_for(column, text) or 1) > 0


@pytest.mark.parametrize(
    ("column", "unit"),
    [
        ("egg_fraction", "% of 10"), ("egg_fraction", "‰"), ("larvae_per_m2", "m2"), ("larvae_per_m2", "10^3 m-2"),
        ("larvae_per_m2", "1000 m-2"), ("weight_g", "Mg"), ("landings_t", "Mt"), ("landings_t", "tons"),
        ("longitude", "degrees_west"), ("eggs_stage1", "eggs per 10 m2"), ("dep", "eggs/m2"), ("age", "days"),
    ],
)  # fmt: skip
def test_what_could_be_two_things_is_refused(column, unit):
    assert factor_for(column, unit) is None


def test_columns_without_a_unit_in_their_name_have_one_too(tmp_path):
    assert (factor_for("dep", "eggs 10 m-2 day-1"), factor_for("sea_ratio", "%")) == (0.1, 0.01)
    (tmp_path / "weights.csv").write_text("year,1.0,2.0\nyyyy,g,g\n2020,150,240\n", encoding="utf-8")
    table = read_by_age(
        tmp_path / "weights.csv", "stock_weight_kg", Settings().read, Log(), Settings().assessment
    )
    assert table.filter(like="age").to_dict("records") == [{"age1": 0.15, "age2": 0.24}]


def test_no_reader_takes_a_near_match(tmp_path):
    with pytest.raises(InputError, match="this column is missing"):
        TableReader(Settings().read, Log()).read(
            pd.DataFrame({"station": ["1.1"], "eggs stage 1-5 per m2": [3]}), TOWS
        )
    assert [
        metres_per(unit_in(each)) for each in ("Depth [salt water, m]", "Depth [10 m]", "Depth rate [m/s]")
    ] == [1, None, None]
    assert [degrees_of(each) for each in ("ITS-90, deg C", "deg F", "degrés Celsius", "counts")] == [
        "c",
        "f",
        "c",
        None,
    ]
    series = pd.DataFrame({"year": range(2001, 2013), "biomass": np.arange(12, 0, -1), "catchability": 0.1})
    limits = limit_points(series)
    assert limits.production is None and any("catchability" in note for note in limits.notes)
    two = (CASES.parent / "ices/two_fleets.dat").read_text(encoding="utf-8")
    (tmp_path / "tep.dat").write_text(
        two.replace("Eggs", "Leggett").replace(" 5 6", " 5").replace(" 7 8", " 7"), encoding="utf-8"
    )
    for path, fleet in ((tmp_path / "tep.dat", None), (CASES.parent / "ices/gap_minus999.dat", "acoustic")):
        with pytest.raises(InputError, match="read.fleet"):
            ices.read_survey(path, Log(), fleet=fleet)


def test_a_small_table_is_refused_before_its_cells_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr(TableReader, "typed", None)
    rows = "1,2020-03-01,2020-03-02\n"
    (tmp_path / "periods.csv").write_text("period,start,end\n" + 6000 * rows, encoding="utf-8")
    pd.read_csv(tmp_path / "periods.csv").to_excel(tmp_path / "periods.xlsx", index=False)
    for name in ("periods.csv", "periods.xlsx"):
        with pytest.raises(InputError, match="over the limit of 5,000 rows"):
            TableReader(Settings().read, Log()).read(tmp_path / name, PERIODS)
