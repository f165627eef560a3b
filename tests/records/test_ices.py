import shutil
from pathlib import Path

import numpy as np
import pytest

from tep_index import InputError, Settings
from tep_index.records.formats import ices
from tep_index.records.log import Log
from tep_index.records.stock import read_stock

CASES = Path(__file__).parent / "cases" / "ices"
AGES = ["age1", "age2", "age3"]


@pytest.mark.parametrize(("name", "n_notes"), [("commas", 0), ("extra_column", 1), ("trailing_note", 1)])
def test_what_is_left_out_gets_a_note(name, n_notes):
    log = Log()
    assert ices.read_by_age(CASES / f"{name}.dat", log)[AGES].to_numpy().ravel() == pytest.approx(
        np.arange(1, 10) / 10
    )
    assert len(log.notes) == n_notes


def test_a_negative_value_is_a_gap():
    assert ices.read_by_age(CASES / "negative_gap.dat", Log())[AGES].isna().sum(axis=1).tolist() == [0, 3, 0]
    assert ices.read_survey(CASES / "gap_minus999.dat", Log()).tep_trillions.fillna(0).tolist() == [
        100,
        0,
        300,
    ]


def test_of_several_fleets_the_egg_index_is_taken(tmp_path):
    log, path = Log(), tmp_path / "tep.dat"
    assert ices.read_survey(CASES / "two_fleets.dat", log).tep_trillions.fillna(0).tolist() == [100, 0, 300]
    assert "Trawl is set aside" in log.notes[0]
    path.write_text(
        (CASES / "two_fleets.dat")
        .read_text(encoding="utf-8")
        .replace("Eggs", "North")
        .replace(" 5 6", " 5")
        .replace(" 7 8", " 7"),
        encoding="utf-8",
    )
    with pytest.raises(InputError, match="North, Trawl.*read.fleet"):
        ices.read_survey(path, Log())
    assert ices.read_survey(path, Log(), fleet="trawl").tep_trillions.tolist() == [5, 7]


@pytest.mark.parametrize("name", ["unaccounted_na", "unaccounted_one_column"])
def test_unaccounted_catch_is_read_and_never_taken_as_zero(name, tmp_path):
    folder, log = shutil.copytree(CASES / name, tmp_path / name), Log()
    (folder / "ctForeign.dat").write_text("other", encoding="utf-8")
    landings = read_stock(folder, Settings(), log).landings
    assert (
        landings[["canada_t", "us_t", "canada_max_unaccounted_t"]].to_numpy().tolist()
        == [[1000, 200, 500]] * 3
    )
    assert "not used: ctForeign.dat." in log.notes[-1]
    (folder / "ctUnaccounted.dat").unlink()
    with pytest.raises(InputError, match="never taken as zero"):
        read_stock(folder, Settings(), Log())
