import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tep_index import InputError, Settings, compute_index
from tep_index.records.layouts.columns import FISH, TOWS
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.survey import load_records

CASES = Path(__file__).parent / "cases"
VALUES = ["station", "date", "tow_depth_m", "volume_m3", "egg_fraction", "eggs_stage1", "eggs_stage5"]


def read(source, layout=TOWS, **options):
    log = Log()
    reader = TableReader(Settings().changed({"read": options}).read, log, ["8.7", "4.1"])
    table = reader.read(CASES / source if isinstance(source, str) else source, layout)
    log.raise_faults()
    return table


@pytest.mark.parametrize(
    "name",
    [
        "integer64_counts.rds",
        "unused_scaled.rds",
        "unused_timestamp.rds",
        "factor_na_level.rds",
        "bad_bytes.rds",
        "workspace_function.RData",
        "workspace_list.RData",
        "workspace_model.RData",
        "units.rds",
        "ascii.rds",
    ],
)
def test_r_files_that_hold_the_plain_tows(name):
    pd.testing.assert_frame_equal(read(f"r/{name}")[VALUES], read("r/plain.rds")[VALUES])


def test_r_classes_are_read_by_their_meaning():
    assert read("r/integer64_counts.rds").eggs_stage1.tolist() == [10, 20, 30]
    assert read("r/difftime_minutes.rds").duration_s.tolist() == [600, 660, 720]
    assert (
        read("r/posixlt_with_year.rds").date.tolist() == pd.date_range("2019-06-15 14:30", periods=3).tolist()
    )
    assert read("r/itime.rds").time.tolist() == pytest.approx([1, 14.5, 22 + 800 / 3600])
    assert read("r/hms.rds").time.tolist() == pytest.approx([1, 14.5, np.nan], nan_ok=True)
    with pytest.raises(InputError, match="column volume_m3: its R class, mystery"):
        read("r/unknown_class.rds")


def test_two_frames_are_never_stacked_in_silence():
    with pytest.raises(InputError, match="read.objects.tows") as caught:
        read("r/workspace_two.RData")
    name = re.search(r'\["(.*)"\]', str(caught.value))[1]
    assert read("r/workspace_two.RData", objects={"tows": name}).file.unique().tolist() == [
        f"{CASES / 'r/workspace_two.RData'} [{name}]"
    ]


def test_the_exact_name_wins_and_so_does_the_setting():
    assert read("r/fish_age_and_age_f.rds", FISH).age.tolist() == [3, 4, 5]
    fish = pd.DataFrame(
        {
            "date": ["2019-06-15"],
            "length_mm": 300,
            "weight_g": 300,
            "gonad_weight_g": 9,
            "Age": 2,
            "age": 3,
            "otolith": 4,
        }
    )
    assert read(fish, FISH).age[0] == 3
    assert read(fish, FISH, columns={"fish": {"age": "otolith"}}).age[0] == 4


def test_workbooks():
    records = load_records(
        CASES / "ctd/tow.csv",
        CASES / "xlsx/hidden_sheet.xlsx",
        settings=Settings().changed({"fish": {"stages": {}}}),
    )
    assert len(records.fish) == 1
    assert any("hidden sheet" in note for note in records.log.notes)
    assert read("xlsx/merged_pass.xlsx")["pass"].tolist() == [2, 2, 2]
    assert read("xlsx/d1904_general.xlsx").date[0] == pd.Timestamp("2019-06-15")
    with pytest.raises(InputError, match="temperature_0_10m: the formula has no saved value"):
        read("xlsx/formula_temp.xlsx")
    old = read("xlsx/old_format.xls")
    assert old[["station", "pass", "time"]].to_numpy().tolist() == [["8.7", 2, 14.5], ["4.1", 2, 14.5]]
    assert old.date.dt.day.tolist() == [15, 16]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_a_row_of_units_is_applied(tmp_path, suffix):
    def saved(temperature_unit):
        table = pd.DataFrame(
            [
                [None, "yyyy-mm-dd", "ft", "(L)", "%", "n", "n", temperature_unit],
                [8.699999999999999, "2019-06-15", 100, 2e5, 25, 7, 1, 10],
            ],
            columns=[*VALUES, "temperature"],
        )
        path = tmp_path / f"tows{suffix}"
        (table.to_excel if suffix == ".xlsx" else table.to_csv)(path, index=False)
        return path

    tow = read(saved("°C")).iloc[0]
    assert (tow.row, tow.station, tow.tow_depth_m, tow.volume_m3, tow.egg_fraction) == (
        3,
        "8.7",
        30.48,
        200,
        0.25,
    )
    with pytest.raises(InputError, match="the unit “°F” cannot be used"):
        read(saved("°F"))


def test_a_count_merged_across_two_columns_is_not_doubled(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(VALUES)
    book.active.append(["4.1", "2019-06-15", 50, 200, 1, 10])
    book.active.merge_cells("F2:G2")
    book.save(tmp_path / "tows.xlsx")
    assert read(tmp_path / "tows.xlsx").eggs_stage5.isna().all()


@pytest.mark.slow
@given(
    header=st.text("xyzé _", min_size=1, max_size=5),
    cell=st.one_of(st.text(), st.floats(), st.dates(), st.lists(st.integers())),
)
def test_an_unused_column_changes_nothing(header, cell):
    tow = pd.read_csv(CASES / "ctd/tow.csv")
    pd.testing.assert_frame_equal(read(tow.assign(**{header: [cell]})), read(tow))


@pytest.mark.slow
def test_a_year_that_loses_all_its_fish_or_tows_gets_a_note(survey):
    fish, tows = survey.fish.copy(), survey.tows.copy()
    fish.loc[fish.date.dt.year == 2019, "nafo"] = "3K"
    tows.loc[tows.year == 2020, "station"] = "off"
    notes = compute_index(tows, fish, settings=Settings().changed({"read": {"off_grid": "set_aside"}})).notes
    assert any("All the fish of 2019 are left out" in note and "division" in note for note in notes)
    assert any("All the tows of 2020 are left out" in note and "not on the grid" in note for note in notes)


def test_dfos_own_frames_give_the_index_of_their_extracts(reference):
    casts = reference / "gulf/ctd_casts.csv"
    frames = compute_index(
        reference / "as-saved/biochem_frame.RData", reference / "as-saved/fish_frame.RData", ctd=casts
    )
    extracts = compute_index(
        reference / "gulf/biochem_extract.csv.gz", reference / "gulf/fish.csv.gz", ctd=casts
    )
    assert frames.tep.tep.tolist() == pytest.approx(extracts.tep.tep.tolist(), rel=1e-3)
