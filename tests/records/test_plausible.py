"""Valid numbers that are wrong are refused or flagged, with their place."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tep_index import (
    InputError,
    Settings,
    assess,
    check_cruise,
    compute_biology,
    compute_index,
    simulate_survey,
)
from tep_index.assessment.inputs import load_inputs
from tep_index.records.samples import load_samples
from tep_index.shipped import shipped

pytestmark = pytest.mark.usefixtures("fits_made_once")

CASES = Path(__file__).parent / "cases/biology"
QUICK = Settings().changed({"uncertainty": {"draws": 100}, "biology": {"l50_replicates": 20}})


def age_1(fish="fish.csv.gz", lengths="lengths.csv.gz", landings="landings.csv"):
    fish, lengths, landings = (
        CASES / each if isinstance(each, str) else each for each in (fish, lengths, landings)
    )
    result = compute_biology(fish, lengths=lengths, landings=landings, settings=QUICK)
    return result.landings_at_age_thousands.age1.iloc[-1], result


def scaled(table, rows, column, factor):
    return table.assign(**{column: table[column].mask(rows, table[column] * factor)})


def test_the_clean_biology_has_no_doubt():
    thousands, result = age_1()
    assert (round(thousands), len(result.doubts)) == (118, 0)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"lengths": "lengths_one_row_in_cm.csv.gz"}, "row 7, column length_mm.*may be cm"),
        ({"lengths": "lengths_one_sample_in_cm.csv.gz"}, "38 rows, from row 2.*sample 1000069.*may be cm"),
        ({"fish": "fish_last_year_in_kg.csv.gz"}, "column weight_g: in 2022.*may be kg"),
        ({"landings": "landings_with_total_row.csv"}, "row 8.*sum of 6 other rows"),
    ],
)
def test_the_biology_cases_are_faults_that_name_their_rows(files, words):
    with pytest.raises(InputError, match=words):
        age_1(**files)


@pytest.mark.slow
def test_subtotals_repeats_and_an_empty_table_of_landings(tmp_path):
    landings = pd.read_csv(CASES / "landings.csv")
    by_quarter = landings.groupby(["year", "quarter"], as_index=False).landings_t.sum()
    labelled_total = landings.tail(1).assign(landings_t=landings.landings_t.sum())
    for more, words in ((by_quarter, "rows 7, 8, 9|row 9"), (labelled_total, "row 7"), (landings, "repeats")):
        with pytest.raises(InputError, match=words):
            age_1(landings=pd.concat([landings, more]))
    landings[:0].to_csv(tmp_path / "empty.csv", index=False)
    with pytest.raises(InputError, match="empty.csv: it has a header and no rows"):
        age_1(landings=tmp_path / "empty.csv")
    unknown_quarter = pd.DataFrame({"year": [2022], "landings_t": 16.11})
    assert age_1(landings=pd.concat([landings, unknown_quarter]))[0] == pytest.approx(130, rel=0.03)


def test_a_row_of_units_in_landings_and_cells(tmp_path):
    def with_units(path, units):
        header, *rows = path.read_text(encoding="utf-8").splitlines()
        (tmp_path / path.name).write_text("\n".join([header, units, *rows]), encoding="utf-8")
        return tmp_path / path.name

    in_kg = with_units(CASES / "landings.csv", "yyyy,1-4,name,name,kg,yes/no")
    assert age_1(landings=in_kg)[0] == pytest.approx(0.118, rel=0.01)
    cells = with_units(CASES.parent / "cells/cells.csv", "decimal degrees,decimal degrees,m^2")
    assert compute_index(CASES.parent / "cells/tows.csv", cells=cells).cells.area_m2[0] == 2.125e9


def test_a_few_odd_fish_move_no_table():
    fish, lengths = pd.read_csv(CASES / "fish.csv.gz"), pd.read_csv(CASES / "lengths.csv.gz")
    young = fish.index.isin(
        fish.query("age == 1 and date > '2022-06' and date < '2022-07' and gear == 'GNS'").index[:3]
    )
    (clean, before), (thousands, after) = (
        age_1(),
        age_1(
            fish=scaled(fish, young, "weight_g", 10),
            lengths=scaled(lengths, lengths.index == 5, "length_mm", 0.4),
        ),
    )
    assert thousands == pytest.approx(clean, rel=0.02)
    pd.testing.assert_frame_equal(after.stock_weight_kg, before.stock_weight_kg, rtol=0.01)
    assert {"impossible", "odd_length"} <= set(after.set_aside.rule)


def test_a_year_of_fish_in_cm_has_its_true_reason(survey):
    fish = scaled(survey.fish, survey.fish.date.dt.year == 2020, "length_mm", 0.1)
    with pytest.raises(InputError, match="column length_mm: in 2020.*may be cm"):
        compute_index(survey.tows, fish)
    with pytest.raises(InputError, match="column length_mm.*may be cm"):
        compute_index(survey.tows, survey.fish.assign(length_mm=survey.fish.length_mm / 10))


@pytest.mark.parametrize("numbered", [True, False])
def test_fish_given_twice_are_a_fault(survey, numbered):
    fish = survey.fish if numbered else survey.fish.drop(columns="fish")
    with pytest.raises(InputError, match="this fish repeats fish, row 1,"):
        compute_index(survey.tows, pd.concat([fish, fish[fish["sample"] == 1]]))


def test_a_cruise_in_litres_is_refused_even_alone(survey, cruise):
    with pytest.raises(InputError, match="column volume_m3: in 2019.*may be litres"):
        compute_index(scaled(survey.tows, survey.tows.year == 2019, "volume_m3", 1000), curves=survey.truth)
    assert not check_cruise(cruise.assign(volume_m3=1000 * cruise.volume_m3)).ok


@pytest.mark.slow
def test_depths_in_fathoms_flag_their_year_until_a_decision_keeps_them(survey, cruise):
    tows = scaled(survey.tows, survey.tows.year == 2019, "tow_depth_m", 1 / 1.829)
    result = compute_index(tows, curves=survey.truth, settings=QUICK)
    assert result.tep.year[result.tep["flags"].str.contains("doubtful_tows")].tolist() == [2019]
    assert "may be fathoms" in result.notes[0]
    kept = QUICK.changed(
        {"decisions": {"keep_values": [{"table": "tows", "year": 2019, "reason": "Short cable."}]}}
    )
    result = compute_index(tows, curves=survey.truth, settings=kept)
    assert not result.tep["flags"].str.contains("doubtful").any()
    assert result.doubts.kept_because.tolist() == ["Short cable."]
    alone = compute_index(cruise.assign(tow_depth_m=cruise.tow_depth_m / 1.829), curves=survey.truth)
    assert "doubtful_tows" in alone.tep["flags"][0]


def test_counts_copied_from_another_cruise_flag_both(survey):
    counts, tows = ["eggs_stage1", "eggs_stage5"], survey.tows.set_index(["year", "station"])
    earlier = tows.loc[2019, counts].reindex(tows.loc[2020].index).fillna(0)
    tows.loc[2020, counts] = earlier.to_numpy(int)
    doubts = compute_index(tows.reset_index(), curves=survey.truth, settings=QUICK).doubts
    assert doubts.year[doubts.rule == "copied"].tolist() == [2019, 2020]


def test_a_collapse_is_no_fault(survey):
    tows = survey.tows.copy()
    counts = tows.filter(regex="^eggs_").columns
    tows.loc[tows.year == 2022, counts] //= 100
    assert compute_index(tows, curves=survey.truth, settings=QUICK).tep.tep.iloc[-1] > 0


@pytest.mark.slow
def test_the_simulated_demo_raises_no_doubt():
    survey = simulate_survey()
    fishery = survey.fishery
    assert set(check_cruise(survey.tows).findings.rule) == {"station_missing"}
    assert load_samples(survey.fish.assign(gear="GNS"), None, None, None, None, None).log.doubts == []
    assert (
        load_samples(fishery.aged_fish, None, fishery.lengths, fishery.landings, None, None).log.doubts == []
    )
    assert load_inputs(None, None, None).log.doubts == []


@pytest.mark.slow
def test_a_year_of_closure_can_be_a_catch_of_zero(tmp_path):
    data = shutil.copytree(shipped("assessment-2024"), tmp_path / "data")
    for name in ("landings", "landings_at_age_thousands"):
        table = pd.read_csv(data / f"{name}.csv", index_col="year")
        table.loc[2023] = 0
        table.to_csv(data / f"{name}.csv")
    result = assess(data, settings=Settings().changed({"assessment": {"search_starts": 0}}))
    assert result.converged
    assert result.summary.set_index("year").catch_t[2023] < 400
    assert any("The catch of 2023 is 0" in note for note in result.notes)


# The property: a slip moves the result by under 5%, or is refused, or is flagged at its place.
LENGTH, WEIGHT = [0.1, 1 / 25.4, 0.001, 10], [0.001, 1 / 453.6, 1 / 28.35, 1000, 10]
FACTORS = {
    "tows": {
        "volume_m3": [1000, 35.31, 0.001],
        "tow_depth_m": [3.281, 1 / 1.829, 100],
        "bottom_depth_m": [3.281, 1 / 1.829],
        "duration_s": [1 / 60, 60],
        "egg_fraction": [100, 0.01],
        "temperature_0_10m": [0.1, 10],
        "eggs_stage1": [1000],
        "eggs_stage5": [1000],
        "larvae": [1000],
        "latitude": [0.1],
    },
    "fish": {"length_mm": LENGTH, "weight_g": WEIGHT, "gonad_weight_g": WEIGHT, "age": [10]},
    "aged_fish": {"length_mm": LENGTH, "weight_g": WEIGHT, "gonad_weight_g": WEIGHT, "age": [10]},
    "lengths": {"length_mm": LENGTH, "count": [1000]},
    "landings": {"landings_t": [1000, 2205]},
    "curves": {"asym": [0.01], "xmid": [0.1, 10], "scal": [1 / 7, 7]},
}


def slips(name, table, seed):
    """Each column scaled in a row, a sample and a year; and each of those repeated."""
    rng = np.random.default_rng(seed)
    year = table.year if "year" in table else table.date.dt.year
    for column in [*FACTORS[name], None]:
        for level in ("row", "sample", "year") if "sample" in table else ("row", "year"):
            at = rng.choice(table.index)
            rows = {"row": table.index == at, "year": year == year[at]}.get(level)
            rows = table["sample"] == table["sample"][at] if rows is None else rows
            if column is None:
                changed = pd.concat([table, table[rows]], ignore_index=True)
                yield f"{level} repeated", changed, year[at], np.arange(len(table), len(changed)) + 1
            else:
                factor = rng.choice(FACTORS[name][column])
                yield (
                    f"{level} of {column} × {factor:g}",
                    scaled(table, rows, column, factor),
                    year[at],
                    np.flatnonzero(rows) + 1,
                )


def assert_harmless_or_named(name, tables, compute, values_of, seed):
    clean = values_of(compute(**tables))
    for slip, table, year, rows in slips(name, tables[name], seed):
        try:
            result = compute(**tables | {name: table})
        except InputError as error:
            assert {fault.row for fault in error.faults} & set(rows), slip
            continue
        doubts = result.doubts[result.doubts.year == year]
        is_named = ((doubts.first_row <= rows.max()) & (doubts.last_row >= rows.min())).any()
        assert is_named or np.abs(values_of(result) / clean - 1).max() < 0.05, slip


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tows", "fish", "curves"])
def test_no_slip_moves_the_index_in_silence(survey, name):
    def compute(tows, fish=None, curves=None):
        return compute_index(tows, fish, curves=curves, settings=QUICK)

    season = {"fish": survey.fish} if name == "fish" else {"curves": survey.truth}
    assert_harmless_or_named(
        name, {"tows": survey.tows} | season, compute, lambda result: result.tep.tep, seed=1
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["aged_fish", "lengths", "landings"])
def test_no_slip_moves_the_biology_in_silence(name):
    def compute(aged_fish, lengths, landings):
        return compute_biology(aged_fish, lengths=lengths, landings=landings, settings=QUICK)

    def values_of(result):
        tables = result.stock_weight_kg, result.fecundity, result.landings_at_age_thousands
        return np.concatenate([table.filter(like="age").to_numpy().ravel() for table in tables])

    tables = vars(simulate_survey(seed=3, n_years=4).fishery).copy()
    del tables["true_ages"]
    assert_harmless_or_named(name, tables, compute, values_of, seed=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "factors"),
    [
        ("stock_weight_kg", [1000, 2.205, 0.001]),
        ("catch_weight_kg", [1000, 2.205, 0.001]),
        ("fecundity", [1000, 0.001]),
        ("maturity", [100, 0.01]),
        ("landings_at_age_thousands", [1000]),
        ("landings", [1000, 0.001]),
        ("tep", [1000, 0.001]),
    ],
)
def test_no_slip_enters_the_assessment_in_silence(tmp_path, name, factors):
    data, rng = shutil.copytree(shipped("assessment-2024"), tmp_path / "data"), np.random.default_rng(1)
    table = pd.read_csv(data / f"{name}.csv", index_col="year").astype(float)
    for factor in factors:
        for columns in ([rng.choice(table.columns[-8:])], table.columns):
            year, changed = rng.choice(table.dropna().index[:-3]), table.copy()
            changed.loc[year, columns] *= factor
            changed.to_csv(data / f"{name}.csv")
            try:
                assert year in {doubt.year for doubt in load_inputs(data, None, None).log.doubts}, (
                    year,
                    columns,
                    factor,
                )
            except InputError as error:
                assert table.index.get_loc(year) + 2 in {fault.row for fault in error.faults}
