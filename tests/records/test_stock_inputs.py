import re
import shutil

import numpy as np
import pandas as pd
import pytest

from tep_index import InputError, Settings
from tep_index.assessment.inputs import load_inputs
from tep_index.assessment.parameters import Parameters
from tep_index.shipped import shipped

ICES_NAMES = {
    "landings_at_age_thousands": "cn",
    "catch_weight_kg": "cw",
    "stock_weight_kg": "sw",
    "maturity": "mo",
    "fecundity": "fec",
}


def stock(data=None, index=None, **options):
    inputs = load_inputs(data, index, Settings().changed({"assessment": options}))
    return inputs.stock(inputs.settings.assessment)


@pytest.fixture
def data(tmp_path):
    return shutil.copytree(shipped("assessment-2024"), tmp_path / "data")


@pytest.fixture
def ices(tmp_path):
    """The shipped tables, saved as ICES files with Windows line ends and trailing tabs."""

    def save(name, header, rows):
        body = rows.to_csv(sep="\t", header=False, index=False, na_rep="NA", lineterminator="\t\r\n")
        (tmp_path / f"{name}.dat").write_bytes(("Title\t\t\r\n" + header + body + "\r\n").encode())

    def table(name):
        return pd.read_csv(shipped(f"assessment-2024/{name}.csv"), index_col="year")

    header, landings = "1 2\r\n1969\t2024\t\r\n1 10\r\n1\r\n", table("landings")
    for name, short in ICES_NAMES.items():
        save(short, header, table(name))
    save(
        "ct",
        header,
        landings[["canada_t"]].assign(upper=landings.canada_t + landings.canada_max_unaccounted_t),
    )
    save("ctUSA", header, landings[["us_t"]].assign(upper=None))
    save("tep", "101\nTEP\n1979 2024\n1 1 0.47 0.47\n-1 -1\n", table("tep").assign(effort=1).iloc[:, ::-1])
    save("nm", "1 5\n1969 2024\n1 10\n3\n", pd.DataFrame([0.28]))
    return tmp_path


def test_ices_files_give_the_same_stock_as_tables(ices):
    ours, theirs = stock(), stock(ices)
    for name in ("catch_at_age", "lower_t", "upper_t", "tep_trillions"):
        np.testing.assert_allclose(getattr(theirs, name), getattr(ours, name))
    np.testing.assert_equal(vars(theirs.biology), vars(ours.biology))
    assert (ours.lower_t[-1], ours.upper_t[-1]) == pytest.approx(
        (1.1 * 391 + 0.2 * 1233, 391 + 680 + 0.8 * 1233)
    )
    assert ours.catch_at_age[-1, -1] == 0.5


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("cn", "1969\t2024", "1969\t2025", "56 rows follow"),
        ("cn", "5692\t", "", "row 6: 10 values are needed"),
        ("cn", "5692", "5,692", "row 6.*decimal or a thousands"),
        ("ct", "18636\t29881", "18636\t100", "row 6.*upper bound is under"),
    ],
)
def test_faults_in_ices_files(ices, name, old, new, words):
    path = ices / f"{name}.dat"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        stock(ices)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("maturity", lambda t: t.drop(5), "maturity.csv: this table has no row for 1974"),
        ("fecundity", lambda t: t.drop(columns="age10"), "fecundity.csv: this table has the ages"),
        ("landings_at_age_thousands", lambda t: t[:-1], "this table goes to 2024"),
        ("landings_at_age_thousands", lambda t: t.replace(5692, -3), "row 2, column age1: -3 is negative"),
        (
            "landings_at_age_thousands",
            lambda t: t.replace(5692, None),
            "row 2, column age1: the value is missing",
        ),
        ("stock_weight_kg", lambda t: t.assign(age3=t.age3 * 1000), "column age3.*outside"),
        ("landings", lambda t: t.assign(us_t=0, canada_max_unaccounted_t=0), "row 2.*crossed"),
        ("tep", lambda t: t.assign(tep_trillions=t.tep_trillions * 1e12), "another unit"),
        ("tep", lambda t: pd.concat([t, t.tail(1)]), "2024 is also in"),
    ],
)
def test_faults_in_tables(data, name, change, words):
    change(pd.read_csv(data / f"{name}.csv")).to_csv(data / f"{name}.csv", index=False)
    with pytest.raises(InputError, match=words):
        stock(data)


@pytest.mark.slow
def test_a_new_index_replaces_its_years_and_honours_excluded():
    new = pd.DataFrame({"year": [2018, 2019, 2020, 2025], "tep": [5e13, 6e13, 7e13, 8e13], "tep_cv": 0.3})
    new["status"] = ["ok", "excluded", "provisional", "ok"]
    before, after = stock(), stock(index=new, use_index_cv=True, drop_index_years=[2021])
    np.testing.assert_equal(after.tep_trillions[-7:], [50, np.nan, 70, np.nan, *before.tep_trillions[-3:]])
    np.testing.assert_equal(after.tep_trillions[:-7], before.tep_trillions[:-7])
    notes = " ".join(map(str, load_inputs(None, new, None).log.notes))
    assert re.search("2019[^.]* left out", notes)
    assert "2025 is outside" in notes
    aside = load_inputs(None, new, None).log.set_aside_table("en").query("file == 'index'")
    assert aside[["row", "rule"]].to_numpy().tolist() == [[2, "excluded"], [4, "outside_years"]]
    for wrong in (new.assign(tep=new.tep / 1e12), new.assign(tep=new.tep / 1e3), new.assign(status="exclu")):
        with pytest.raises(InputError, match="unit|exclu"):
            stock(index=wrong)


def test_m_as_a_table_and_a_younger_plus_group(data):
    table = pd.read_csv(data / "maturity.csv").astype(float)
    table.iloc[:, 1:] = np.linspace(0.5, 0.2, 10)
    table.to_csv(data / "m.csv", index=False)
    full, grouped = stock(natural_mortality=data / "m.csv"), stock(ages=[1, 7], years=[1980, 2020])
    assert full.biology.m[3] == pytest.approx(np.linspace(0.5, 0.2, 10))
    assert grouped.catch_at_age[0, -1] == full.catch_at_age[11, 6:].sum()
    assert full.biology.catch_kg[11, 6] < grouped.biology.catch_kg[0, -1] < full.biology.catch_kg[11, -1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"catch_sd_groups": [[1], [2, 3]]},
        {"selectivity_blocks": [[[2000, 2010]], [[2010, 2020]]]},
        {"flat_from_age": 12},
        {"ages": [1, 12]},
        {"drop_index_years": [1900]},
    ],
)
def test_settings_that_do_not_suit_the_data(options):
    with pytest.raises(InputError, match=f"assessment.{next(iter(options))}"):
        Parameters(stock(**options))


def test_the_timing_of_the_survey_is_checked(ices):
    def warned():
        return any("timing of the survey" in note for note in load_inputs(ices, None, None).log.notes)

    assert not warned()
    (ices / "tep.dat").write_text(
        (ices / "tep.dat").read_text(encoding="utf-8").replace("0.47 0.47", "0.1 0.2"), encoding="utf-8"
    )
    assert warned()
