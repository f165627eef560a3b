"""Long tables, text as R writes it, codes, dates in parts, and what is missed or given twice."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tep_index import InputError, Settings, check_cruise
from tep_index.cruise.dep import with_dep
from tep_index.records.survey import load_records

CASES = Path(__file__).parent / "cases"
CELLS, PLAIN = CASES / "units/cells.csv", pd.read_csv(CASES / "units/plain.csv")
LONG = {"names_from": ["taxon", "stage"], "values_from": "n", "values_fill": 0}
NAMES = {"eggs_stage1": "mackerel_1", "eggs_stage5": "mackerel_5", "larvae": "mackerel_L"}


def loaded(tows, cells=None, **read):
    records = load_records(tows, cells=cells, settings=Settings().changed({"read": read}))
    account = records.log.account()
    assert (account.used >= 0).all() and not records.log.set_aside_table("en").duplicated(
        ["file", "row"]
    ).any()
    return with_dep(records.tows.assign(temperature_c=10.0), records.settings.eggs), records.log


def long_table(*rows, **more):
    table = pd.DataFrame(rows, columns=["station", "taxon", "stage", "n", "egg_fraction"])
    return table.assign(**{"year": 2020, "tow_depth_m": 50, "volume_m3": 100} | more)


ROWS = [
    ("1.1", "mackerel", "1", 10, 0.5),
    ("1.1", "Mackerel ", "5", 3, 0.2),
    ("1.1", "mackerel", "L", 4, 1),
    ("1.1", "cod", "1", "some", 0.1),
    ("1.2", "cod", "1", 7, 0.25),
    ("1.3", "mackerel", "5", 2, 0.25),
    ("1.3", "cod", "1", 2, 1),
    ("1.4", None, None, None, None),
]


def widened(table, names=NAMES, **long):
    return loaded(table, long={"tows": LONG | long}, columns={"tows": names})


def test_each_row_has_its_own_fraction_and_no_tow_vanishes():
    missed = long_table(("1.5", None, None, None, None), tow_depth_m=np.nan, volume_m3=np.nan)
    table = pd.concat([long_table(*ROWS).assign(per_m3=range(8)), missed], ignore_index=True)
    for rows in (table, table.sample(frac=1, random_state=1)):
        tows, log = widened(rows)
        tows = tows.set_index("station").sort_index()
        assert tows.density_per_m2.to_dict() == {"1.1": 17.5, "1.2": 0, "1.3": 4, "1.4": 0}
        assert tows.larvae_per_m2.tolist() == [2, 0, 0, 0] and not tows.has_part_of_an_egg.any()
        assert sorted(rule for _, _, rule, _ in log.set_aside) == ["no_tow", "other_taxon", "other_taxon"]


def test_zeros_are_filled_only_if_the_user_says_so():
    with pytest.raises(InputError, match="rows 5, 8, column mackerel_1: this tow has no row of.*values_fill"):
        widened(long_table(*ROWS), values_fill=None)


@pytest.mark.parametrize(
    ("row", "more", "message"),
    [
        (
            ("1.1", "mackerel", "1", 10, 0.5),
            {},
            "row 9, column taxon: this tow already has “mackerel_1” in row 1",
        ),
        (
            ("1.2", "mackerel", "1", 10, 0.5),
            {"volume_m3": 110},
            "row 9, column volume_m3: this differs from row 5",
        ),
        (("1.2", "mackerel", "1", None, 0.5), {}, "row 9, column mackerel_1: the value is missing"),
        (("1.2", "mackerel", "1", "x", 0.5), {}, "row 9, column mackerel_1: “x” is not a number"),
        (("1.2", None, None, 5, 0.5), {}, "row 9, column taxon: this row has a value"),
        (("1.3", "mackerel", "1", 5, None), {}, "the value is missing"),
    ],
)
def test_a_fault_of_a_long_table_names_its_row(row, more, message):
    with pytest.raises(InputError, match=message):
        widened(pd.concat([long_table(*ROWS), long_table(row, **more)], ignore_index=True))


def test_a_name_that_no_row_has_is_not_a_column_of_zeros():
    with pytest.raises(InputError, match="column eggs_stage1: this column is missing"):
        widened(long_table(*ROWS), NAMES | {"eggs_stage1": "makerel_1"})
    with pytest.raises(InputError, match="The commonest names are: cod_1"):
        widened(long_table(*ROWS), {})
    with pytest.raises(InputError, match="there is no tow"):
        widened(long_table(*ROWS)[:0], NAMES)


def test_the_unit_of_the_values_holds_and_a_number_of_the_haul_keeps_like_tows_apart():
    tows = PLAIN[["latitude", "longitude", "date"]].iloc[[0, 0, 1, 2]].assign(haul=[1, 2, 3, 4])
    rows = pd.concat(
        [tows.iloc[[0, 2, 3]].assign(taxon="mackerel"), tows[1:].assign(taxon="cod")], ignore_index=True
    )
    long = {"names_from": "taxon", "values_from": "n/10 m2", "values_fill": 0}
    names = {"eggs_stage1_5_per_m2": "mackerel"}
    found, _ = loaded(rows.assign(**{"n/10 m2": 30}), CELLS, long={"tows": long}, columns={"tows": names})
    assert sorted(found.density_per_m2) == [0, 3, 3, 3]


@pytest.mark.slow
def test_text_is_read_as_r_writes_it(tmp_path):
    script = f"""tows <- read.csv("{(CASES / "units/plain.csv").as_posix()}"); tows$note <- 'a "torn" net'
    timed <- transform(tows, date = as.POSIXct("2020-03-10 14:30:00", tz = "UTC"))
    write.table(tows, "names.txt"); write.table(tows, "none.txt", row.names = FALSE)
    write.table(timed, "timed.txt"); write.table(timed, "timed_none.txt", row.names = FALSE)
    write.table(tows[-9], "bare.txt", quote = FALSE); write.table(tows[-9], "tabs.txt", sep = "\\t")
    write.table(tows[-9], "french.txt", dec = ",")"""
    subprocess.run(["Rscript", "-"], input=script, text=True, cwd=tmp_path, check=True)
    expected = loaded(PLAIN, CELLS)[0][["latitude", "density_per_m2"]]
    assert len(paths := list(tmp_path.glob("*.txt"))) == 7
    for path in paths:
        pd.testing.assert_frame_equal(loaded(path, CELLS)[0][list(expected)], expected, obj=path.name)


def test_passes_as_codes_and_dates_in_parts(cruise, survey):
    def in_parts(table):
        day = table.date.dt
        return table.assign(year=day.year, month=day.month, day=day.day).drop(columns="date")

    tows = in_parts(cruise).assign(**{"pass": ["t1", "T2", "aller"] * 22})
    with pytest.raises(InputError, match="“aller” is not the number of a pass.*read.passes"):
        loaded(tows)
    found, _ = loaded(tows, passes={"T1": 1, "T2": 2, "aller": 3})
    assert found["pass"].tolist() == [1, 2, 3] * 22 and (found.date == cruise.date).all()

    casts = cruise[["date", "latitude", "longitude", "temperature_0_10m"]]
    with_gaps = in_parts(cruise).assign(date=cruise.date.mask(cruise.index < 5))
    records = load_records(with_gaps, in_parts(survey.fish), in_parts(casts))
    for read, given in ((records.tows, cruise), (records.fish, survey.fish), (records.casts, casts)):
        assert read.date.tolist() == given.date.tolist()
    with pytest.raises(InputError, match="column day: month 6 of .* has no day 131"):
        loaded(in_parts(cruise).assign(month=6, day=131))


def test_a_row_without_a_tow_is_a_missed_station_but_an_empty_count_is_not(cruise):
    catch = [name for name in cruise if name.startswith(("eggs", "larvae"))]
    emptied = cruise.astype(dict.fromkeys(catch, float))
    emptied.loc[3, catch] = np.nan
    with pytest.raises(InputError, match="never taken as zero"):
        loaded(emptied)
    emptied.loc[3, ["volume_m3", "tow_depth_m", "duration_s"]] = np.nan
    tows, log = loaded(emptied)
    assert len(tows) == 65 and any("taken as a station that was missed" in note for note in log.notes)
    with pytest.raises(InputError, match="never taken as zero"):
        loaded(pd.DataFrame({"year": 2020, "station": ["1.1", "1.2"], "eggs_stage1_5_per_m2": [3, None]}))


def test_a_station_towed_twice(cruise):
    rich = cruise.loc[[cruise.eggs_stage1.idxmax()]]
    earlier = rich.assign(date=rich.date - pd.Timedelta(days=1), volume_m3=rich.volume_m3 / 3)
    tows, station = pd.concat([cruise, earlier], ignore_index=True), rich.station.item()
    once = loaded(cruise)[0].set_index("station").density_per_m2
    with pytest.raises(InputError, match="read.repeats"):
        loaded(tows)
    for choice, times in (("first", 3), ("mean", 2)):
        found = loaded(tows, repeats=choice)[0].set_index("station").density_per_m2
        assert found.to_dict() == pytest.approx(once.to_dict() | {station: times * once[station]})
    with pytest.raises(InputError, match="row 67, column volume_m3"):
        loaded(pd.concat([cruise, earlier.assign(volume_m3=-1)], ignore_index=True), repeats="mean")


def test_a_cruise_given_twice_is_one_fault_until_the_newer_file_is_named(cruise, tmp_path):
    archive, corrected = tmp_path / "archive.csv", tmp_path / "corrected.csv"
    cruise.assign(volume_m3=cruise.volume_m3.mask(cruise.index == 9, -1)).to_csv(archive, index=False)
    cruise[1:].assign(eggs_stage5=1).to_csv(corrected, index=False)
    for repeats in ("refuse", "mean"):
        with pytest.raises(
            InputError, match='given twice: 65 tows.*newer_files = ."corrected.csv"'
        ) as caught:
            loaded([archive, corrected], repeats=repeats)
        assert len(caught.value.faults) == 1
    assert check_cruise([archive, corrected]).findings.query("severity == 'error'").rule.tolist() == [
        "cruise_repeated"
    ]
    for files in ([archive, corrected], [corrected, archive]):
        tows, log = loaded(files, newer_files="corrected.csv")
        assert tows.eggs_stage5.tolist() == [1] * 65
        assert any("1 of them is at a station that the newer file lacks" in note for note in log.notes)
    cruise[8:10].to_csv(corrected, index=False)
    assert len(loaded([archive, corrected], newer_files="corrected.csv")[0]) == 66
    assert any("newer_files is not used" in note for note in loaded(cruise, newer_files="x.csv")[1].notes)
    with pytest.raises(InputError, match="row 67: from here on, 66 stations") as caught:
        loaded(pd.concat([cruise, cruise], ignore_index=True))
    assert len(caught.value.faults) == 1


def test_corrected_hauls_never_count_twice():
    corrected = PLAIN[:10].assign(eggs_stage1_5=PLAIN.eggs_stage1_5[:10] + 1)
    with pytest.raises(InputError, match="given twice"):
        loaded([PLAIN, corrected], CELLS)
    assert (
        loaded([PLAIN, corrected], CELLS, newer_files="tows 2")[0].eggs_stage1_5.sum()
        == PLAIN.eggs_stage1_5.sum() + 10
    )
