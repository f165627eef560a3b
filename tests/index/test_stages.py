"""The index from all egg stages and the larvae, and egg mortality."""

import numpy as np
import pandas as pd
import pytest

from tep_index import Settings, check_cruise, compute_index, diagnose, simulate_survey
from tep_index.assessment.inputs import load_inputs
from tep_index.index.egg_stages.classes import Classes
from tep_index.index.egg_stages.mortality import rate_of

pytestmark = pytest.mark.usefixtures("fits_made_once")

ALL = Settings().changed({"index": {"stages": "all"}})
OLDER = ["eggs_stage2", "eggs_stage3", "eggs_stage4"]


def test_either_index_is_one_setting_away_and_both_are_written(survey, index):
    every = compute_index(survey.tows, survey.fish, settings=ALL).tep
    assert index.tep.tep.tolist() == every.tep_young.tolist() != every.tep.tolist()
    assert every.tep.tolist() == index.tep.tep_all_stages.tolist() == every.tep_hurdle_gamma.tolist()
    assert every.tep_upper.tolist() == index.tep.tep_all_stages_upper.tolist()
    assert every.filter(like="variance_share").sum(axis=1).tolist() == pytest.approx([1] * 6)
    assessed = load_inputs(None, index.tep, ALL).tables.index.tep_trillions[every.year]
    assert assessed.tolist() == pytest.approx((every.tep / 1e12).tolist())


@pytest.mark.slow
def test_a_year_that_lacks_a_class_uses_what_it_has_and_says_so(survey):
    tows = survey.tows.astype(dict.fromkeys([*OLDER, "larvae"], float))
    tows.loc[tows.year == 2019, [*OLDER, "larvae"]] = np.nan
    tows.loc[tows.year == 2020, "larvae"] = np.nan
    result = compute_index(tows, curves=survey.truth, settings=ALL)
    tep = result.tep.set_index("year")
    assert tep.stages_counted[[2018, 2019, 2020]].tolist() == ["young;older;larvae", "young", "young;older"]
    assert tep.tep[2019] == tep.tep_young[2019]
    assert any("older eggs were not counted in 2019" in note for note in result.notes)


@pytest.mark.slow
def test_older_eggs_can_come_as_densities(survey):
    tows = survey.tows
    per_m2 = tows.tow_depth_m / tows.volume_m3 / tows.egg_fraction
    densities = tows.filter(regex="^eggs_stage.$").mul(per_m2, axis=0).add_suffix("_per_m2")
    densities["larvae_per_m2"] = tows.larvae * per_m2 * tows.egg_fraction / tows.larvae_fraction
    given = tows[["year", "station", "date", "temperature_0_10m", "simulated"]].join(densities)
    found = [
        compute_index(each, curves=survey.truth).tep.eval("tep_all_stages / tep").tolist()
        for each in (given, tows)
    ]
    assert found[0] == pytest.approx(found[1])
    assert not check_cruise(given.assign(eggs_stage3_per_m2=-1)).ok


@pytest.mark.slow
def test_a_year_does_not_teach_its_own_survival(survey):
    stages = compute_index(survey.tows, curves=survey.truth).estimate.egg_stages
    doubled = survey.tows.assign(**survey.tows[OLDER].mul(1 + (survey.tows.year == 2020), axis=0))
    again = compute_index(doubled, curves=survey.truth).estimate.egg_stages
    assert again.survival(2020).tolist() == pytest.approx(stages.survival(2020).tolist())
    assert again.survival(2021)[1] > stages.survival(2021)[1]


def test_mortality_worked_by_hand():
    cruise = Classes(pd.DataFrame(), incubation_days=2, day=170, eggs=Settings().eggs)
    older = (np.exp(-0.3 * 2) - np.exp(-0.3 * 7)) / (1 - np.exp(-0.3 * 2))
    assert rate_of(cruise, np.array([1, 2 * older]), np.array([0.01, 0.02])) == pytest.approx(0.3, abs=1e-3)


@pytest.mark.slow
def test_the_intervals_hold_the_truth_where_mortality_varies():
    held, rates = [], []
    for seed in range(4):
        survey = simulate_survey(200 + seed, season_sd=0.25, mortality_sd=0.4)
        result = compute_index(survey.tows, survey.fish)
        held += survey.truth.tep.between(
            result.tep.tep_all_stages_lower, result.tep.tep_all_stages_upper
        ).tolist()
        rates.append(result.egg_mortality.mortality_per_day.iloc[-1] - survey.truth.mortality_per_day.mean())
    assert 0.9 <= np.mean(held) <= 0.98
    assert abs(np.mean(rates)) < 0.05


@pytest.mark.slow
def test_the_mortality_run_can_take_the_estimate(survey, index):
    settings = Settings().changed({"diagnose": {"repeats": 1, "egg_mortality_per_day": "estimated"}})
    result = diagnose(survey.tows, curves=survey.truth, settings=settings)
    rate = result.index.egg_mortality.mortality_per_day.iloc[-1]
    died = Settings().changed({"eggs": {"mortality_per_day": round(rate, 2)}})
    expected = compute_index(survey.tows, curves=survey.truth, settings=died).tep.tep
    assert result.sensitivity.query("scenario == 'egg_mortality'").tep.tolist() == pytest.approx(
        expected.tolist(), rel=1e-3
    )


def test_the_two_new_indicators_flag_planted_years(survey):
    tows = survey.tows.copy()
    tows.loc[tows.year == 2019, ["eggs_stage1", "eggs_stage5"]] = tows[
        ["eggs_stage5", "eggs_stage1"]
    ].to_numpy()[tows.year == 2019]
    tows.loc[tows.year == 2021, "larvae"] *= 1000
    flags = compute_index(tows, curves=survey.truth).tep.set_index("year")["flags"]
    assert "broken_eggs" in flags[2019] and "stages_differ" in flags[2021]
