"""A newcomer's files, with no archive to be held against."""

from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from tep_index import InputError, Settings, check_cruise, compute_index, load_settings
from tep_index.report.openings import opening

CASES = Path(__file__).parents[1] / "records/cases/first-survey"
CELLS, PLAIN = CASES.parent / "units/cells.csv", pd.read_csv(CASES.parent / "units/plain.csv")


@cache
def index_of(name):
    own = (CASES / name).with_suffix(".toml")
    return compute_index(CASES / name, cells=CELLS, settings=load_settings(own) if own.exists() else None)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "trillions"),
    [
        *(
            (name, 1.09)
            for name in ("unit_in_header.csv", "unit_in_name.csv", "own_names_with_units.csv", "spaces.txt")
        ),
        *((name, 0.755) for name in ("long_without_zeros.csv", "wide_with_zeros.csv")),
    ],
)
def test_each_case_gives_its_right_result(name, trillions):
    result = index_of(name)
    assert result.daily_production.daily_production[0] / 1e12 == pytest.approx(trillions, rel=0.005)
    assert result.daily_production.status[0] == "ok"
    assert any("were multiplied by" in note for note in result.notes) == name.startswith("unit_in")


def test_a_spelling_that_is_used_both_ways_is_refused():
    with pytest.raises(InputError, match="written both for values"):
        index_of("times_1000.csv")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "words"),
    [("densities_as_counts.csv", "not whole numbers"), ("warm_water.csv", "Lockwood.*mackerel.*7 to 18 °C")],
)
def test_a_doubt_that_needs_no_archive_is_decisive(name, words):
    result = index_of(name)
    assert result.daily_production.status[0] == "uncertain"
    assert result.concerns.query("decisive").message.str.contains(words).any()


def rules_broken(tows, **changes):
    return set(check_cruise(tows, cells=CELLS, settings=Settings().changed(changes)).findings.rule)


def test_raised_counts_and_another_species_are_not_doubted():
    raised = PLAIN.assign(eggs_stage1_5=PLAIN.eggs_stage1_5 / 0.7, egg_fraction=1)
    assert "not_whole" in rules_broken(raised)
    assert "not_whole" not in rules_broken(raised, read={"counts_are_raised": True})
    own = {"incubation": "own", "own": [7, -1.5]}
    for temperature_c, eggs, is_doubted in [
        (20, {}, False),
        (3, {}, True),
        (27, own | {"reared_c": [20, 30]}, False),
        (15, own | {"reared_c": [20, 30]}, True),
    ]:
        found = rules_broken(PLAIN.assign(temperature_0_10m=temperature_c), eggs=eggs)
        assert ("outside_equation" in found) == is_doubted


@pytest.mark.slow
def test_a_first_survey_says_what_it_saw_and_what_could_not_be_checked(index):
    first = index_of("spaces.txt")
    not_made = first.tables["checks_not_made"]
    assert {"volume_by_cruise", "level_by_year", "volume_for_duration"} <= set(not_made.check)
    assert f"No check casts doubt on it, but {len(not_made)} checks could not be made" in " ".join(
        opening(first)
    )
    density = PLAIN.eggs_stage1_5 / PLAIN.egg_fraction / PLAIN.volume_m3 * PLAIN.tow_depth_m
    notes = " ".join(first.notes)
    assert (
        f"typically {density.median():.0f} eggs/m² (the median), and {density.max():.0f} in the richest"
        in notes
    )
    assert (
        "Atlantic mackerel eggs reared at about 7 to 18 °C" in notes
        and "want of records of earlier years" in notes
    )
    # Six years allow all but the two checks that need eight.
    assert set(index.tables["checks_not_made"].check) == {"stage6", "larvae"}


def test_a_check_is_listed_as_not_made_exactly_where_it_cannot_see():
    slipped = PLAIN.assign(volume_m3=PLAIN.volume_m3 / 5)
    earlier = PLAIN.assign(date="2019-03-10", eggs_stage1_5=PLAIN.eggs_stage1_5 + 1)
    for tows, is_seen in ((slipped, False), ([earlier, slipped], True)):
        check = check_cruise(tows, cells=CELLS)
        assert ("unlike_the_rest" in set(check.findings.rule)) == is_seen
        assert ("volume_by_cruise" in set(check.tables["checks_not_made"].check)) != is_seen
