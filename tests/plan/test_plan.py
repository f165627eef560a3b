"""`tep plan`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tep_index import InputError, Settings, plan_cruise, simulate_survey, write_results
from tep_index.plan.stations import importance, shares_of

ONE_REPLAY = Settings().changed({"plan": {"dropped": [10]}})


@pytest.fixture(scope="module")
def archive():
    return simulate_survey(seed=5, n_years=10)


@pytest.fixture(scope="module")
def plan(archive):
    return plan_cruise(archive.tows, archive.fish)


def test_the_order_worked_by_hand():
    observed = pd.DataFrame({"a": [6.0, 6], "b": [3, np.nan], "c": [1, 1]})
    shares = shares_of(observed, np.full(3, 1 / 3))
    assert shares.a.tolist() == pytest.approx([0.6, 0.63], abs=0.03)
    assert importance(shares, 10).sort_values().index.tolist() == ["c", "b", "a"]


@pytest.mark.slow
@pytest.mark.draws("survey_days")
def test_the_plan_has_its_order_errors_dates_and_gains(plan, tmp_path):
    assert plan.station_priority["rank"].tolist() == list(range(1, 67))
    assert plan.dropped_stations.n_dropped.tolist() == [5, 10, 20]
    assert plan.dropped_stations.rmse_pct.is_monotonic_increasing
    chance = plan.survey_days.chance_of_timing_flag
    assert chance.iloc[0] > chance.iloc[20] < chance.iloc[-1]
    change = plan.gains.set_index("option").change_pct
    assert change.second_pass < change.all_stations_twice < change.first_stations_twice < change.as_now == 0
    assert change.filter(like="fish_").max() < 0
    listed = (write_results(plan, tmp_path) / "station_list.html").read_text(encoding="utf-8")
    assert listed.count("☐") == 66


@pytest.mark.slow
def test_a_plan_for_a_past_year_knows_only_what_came_before(archive):
    tows = archive.tows
    earlier = plan_cruise(tows[tows.year < 2020], settings=ONE_REPLAY).station_priority
    without_2020 = plan_cruise(tows[tows.year != 2020], year=2020, settings=ONE_REPLAY).station_priority
    pd.testing.assert_frame_equal(without_2020, earlier)


@pytest.mark.slow
def test_the_stations_that_are_left_follow_the_tows_made(archive, plan):
    order = plan.station_priority.station
    left = plan_cruise(archive.tows, made=order[:30].to_frame(), settings=ONE_REPLAY).station_priority
    assert left.station.tolist() == order[30:].tolist()
    poor, neighbour = "3.6", "3.7"
    made = pd.DataFrame({"station": [poor, *order[:5]], "eggs_stage1_5_per_m2": [500, 1, 1, 1, 1, 1]})
    ranks = [
        plan_cruise(archive.tows, made=each, settings=ONE_REPLAY).station_priority.set_index("station")[
            "rank"
        ][neighbour]
        for each in (made, made[["station"]])
    ]
    assert ranks[0] < ranks[1]
    with pytest.raises(InputError, match="row 1, column station: station 99 is not on the grid"):
        plan_cruise(archive.tows, made=pd.DataFrame({"station": ["99"]}))


def test_with_too_few_years_it_says_so(tep):
    survey = simulate_survey(n_years=3)
    survey.tows.to_csv("tows.csv", index=False)
    survey.truth.to_csv("curves.csv", index=False)
    run = tep("plan --tows tows.csv --curves curves.csv --out out")
    assert run.exit_code == 0
    assert all(words in run.output for words in ("only 3 surveys", "too few years", "too few seasons"))
    assert pd.read_csv("out/dropped_stations.csv").empty and not Path("out/gains.csv").exists()
    assert pd.read_csv("out/station_priority.csv").columns[:2].tolist() == ["station", "rank"]


def test_the_real_gulf_loses_little_without_its_last_ten(reference):
    errors = plan_cruise(reference / "gulf/tows.csv").dropped_stations.set_index("n_dropped").loc[10]
    assert errors.n_years == 20 and errors.rmse_pct < 2
