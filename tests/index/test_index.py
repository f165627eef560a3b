import numpy as np
import pandas as pd
import pytest

from tep_index import InputError, Settings, check_cruise, compute_index, load_settings, simulate_survey
from tep_index.index.season.departure import GULF_SEASON_SD
from tep_index.records.survey import load_records
from tep_index.shipped import shipped


def curves_of(survey):
    return survey.truth[["year", "asym", "xmid", "scal"]]


def test_dep_of_a_tow_worked_by_hand():
    tow = {"year": 2020, "station": "1.1", "eggs_stage1": 40, "eggs_stage5": 10, "egg_fraction": 0.25}
    tows = pd.DataFrame([tow | {"volume_m3": 250, "tow_depth_m": 50, "temperature_0_10m": 10}])

    def dep(**eggs):
        return check_cruise(tows, settings=Settings().changed({"eggs": eggs})).checked_tows.dep[0]

    # 40 eggs/m²; 56.97 h (Lockwood) or 48.36 h (Mendiola) in stage 1
    assert dep() == pytest.approx(40 / 56.97 * 24, rel=1e-3)
    assert dep(incubation="mendiola") == pytest.approx(40 / 48.36 * 24, rel=1e-3)
    lost = 0.5 * 56.97 / 24
    assert dep(mortality_per_day=0.5) == pytest.approx(dep() * lost / (1 - np.exp(-lost)), rel=1e-3)


def test_temperature_is_the_tows_then_the_nearest_casts_then_the_stratums(cruise):
    tows = cruise.assign(
        temperature_0_10m=cruise.temperature_0_10m.mask(cruise.station.isin(["4.1", "12.1"]))
    )
    near, far = (cruise[cruise.station == name] for name in ("4.1", "12.1"))
    casts = pd.concat(
        [
            near.assign(temperature_0_10m=7.0, latitude=near.latitude + 0.05),
            near.assign(temperature_0_10m=8.0, latitude=near.latitude + 0.2),
            far.assign(temperature_0_10m=9.0, date=far.date + pd.Timedelta(days=2)),
        ]
    )
    found = check_cruise(tows, ctd=casts).checked_tows.set_index("station")
    assert found.temperature_source[["1.1", "4.1", "12.1"]].tolist() == ["tow", "cast", "stratum"]
    assert found.temperature_c["4.1"] == 7
    stratum = pd.read_csv(shipped("stations.csv"), dtype={"station": str}).set_index("station").stratum
    fellows = stratum.index[stratum == stratum["12.1"]].drop("12.1")
    assert found.temperature_c["12.1"] == pytest.approx(found.temperature_c[fellows].mean())


def test_tep_is_mean_dep_times_area_over_the_proportion(index, survey):
    tep = index.tep.set_index("year")
    assert tep.mean_dep.tolist() == pytest.approx(index.stations.groupby("year").dep.mean().tolist())
    assert tep.tep.tolist() == pytest.approx((tep.mean_dep * 6.945e10 / tep.spawned_proportion).tolist())
    assert (index.stations.source == "observed").sum() == len(survey.tows) == tep.n_observed.sum()
    assert tep.filter(like="variance_share").sum(axis=1).tolist() == pytest.approx([1] * 6)
    assert index.converged
    assert index.settings.simulated


def test_row_order_and_splitting_files_change_nothing(index, survey):
    tows, fish = (table.sample(frac=1, random_state=0) for table in (survey.tows, survey.fish))
    again = compute_index([tows[:100], tows[100:]], [fish[:999], fish[999:]])
    for name in ("tep", "stations", "spawning", "indicators"):
        pd.testing.assert_frame_equal(getattr(again, name), getattr(index, name), check_exact=True)


def test_a_year_without_fish_is_provisional_and_wide(index, survey):
    last = compute_index(survey.tows, survey.fish[survey.fish.date.dt.year < 2022]).tep.iloc[-1]
    assert (last.status, last.curve_source) == ("provisional", "population")
    assert last.spawned_proportion_cv > 1.3 * index.tep.spawned_proportion_cv.iloc[-1]


def test_supplied_curves_and_decisions(survey):
    decisions = {
        "exclude_years": [{"year": 2019, "reason": "A storm."}],
        "drop_years": [{"year": 2017, "reason": "Another gear."}],
        "drop_tows": [{"year": 2022, "station": survey.tows.station.iloc[-1], "reason": "Torn net."}],
    }
    result = compute_index(
        survey.tows, curves=curves_of(survey), settings=Settings().changed({"decisions": decisions})
    )
    tep = result.tep.set_index("year")
    assert tep.spawned_proportion.tolist() == pytest.approx(survey.truth.spawned_proportion[1:].tolist())
    assert (tep.status[2019], tep.exclusion_reason[2019]) == ("excluded", "A storm.")
    assert result.set_aside.rule.value_counts().to_dict() == {
        "dropped_year": (survey.tows.year == 2017).sum(),
        "dropped_tow": 1,
    }


@pytest.mark.slow
def test_another_survey_gets_no_gulf_decision(cruise, survey):
    tows = cruise.drop(columns=["simulated", "year"]).assign(
        date="1991-06-15", longitude=cruise.longitude + 100
    )
    curves = curves_of(survey).head(1).assign(year=1991)
    result = compute_index(tows[5:], curves=curves, stations=tows[["station", "latitude", "longitude"]])
    row = result.tep.iloc[0]
    assert (row.n_filled, row.status) == (5, "uncertain")
    assert "area_assumed" in row["flags"]
    assert result.settings.decisions != load_settings("gulf").decisions


def test_simulated_fish_alone_label_the_result(survey):
    assert load_records(survey.tows.drop(columns="simulated"), survey.fish).settings.simulated


@pytest.mark.slow
def test_flags_follow_planted_biases():
    survey = simulate_survey(seed=2, n_years=16)
    tows, fish = survey.tows.copy(), survey.fish.copy()
    tows.loc[tows.year == 2010, "date"] += pd.Timedelta(days=45)
    tows.loc[tows.year == 2011, "date"] -= pd.Timedelta(days=45)
    tows.loc[tows.year == 2012, "larvae"] *= 2000
    in_2013 = fish.date.dt.year == 2013
    fish.loc[in_2013, "maturity_stage"] = np.where(fish.date.dt.day_of_year[in_2013] > 240, 6, 7)
    fish = fish[(fish.date.dt.year != 2014) | (fish.date.dt.day_of_year > 250)]
    tows = tows.drop(tows.index[tows.year == 2015][20:])
    flags = compute_index(tows, fish).tep.set_index("year")["flags"]
    planted = [
        "timing_late",
        "timing_early",
        "larvae",
        "stage6",
        "coverage_no_early_fish",
        "coverage_few_stations",
    ]
    for year, flag in enumerate(planted, 2010):
        assert flag in flags[year].split(";")


def test_every_fault_comes_at_once_with_its_place(cruise, survey, tmp_path):
    tows = cruise.astype({"eggs_stage1": object, "eggs_stage5": object})
    faults = [
        ("eggs_stage1", "many"),
        ("eggs_stage5", None),
        ("volume_m3", 0),
        ("egg_fraction", 1.5),
        ("temperature_0_10m", -1),
        ("station", "99.9"),
        ("station", cruise.station[0]),
    ]
    for row, (column, value) in enumerate(faults, 1):
        tows.loc[row, column] = value
    tows.to_csv(tmp_path / "tows.csv", index=False)
    with pytest.raises(InputError) as caught:
        compute_index(tmp_path / "tows.csv", survey.fish.drop(columns="weight_g"))
    places = [(fault.row, fault.column) for fault in caught.value.faults]
    assert places == [*((row, column) for row, (column, _) in enumerate(faults, 3)), (None, "weight_g")]
    assert "tows.csv, row 3, column eggs_stage1" in str(caught.value)


@pytest.mark.slow
def test_the_published_bootstrap_is_narrower(index, survey):
    settings = Settings().changed({"uncertainty": {"spawning": "residual_bootstrap", "replicates": 30}})
    narrow = compute_index(survey.tows, survey.fish, settings=settings).tep
    assert narrow.tep.tolist() == index.tep.tep.tolist()
    assert (narrow.spawned_proportion_cv < index.tep.spawned_proportion_cv).all()


@pytest.mark.slow
def test_intervals_hold_the_truth():
    held = []
    for seed in range(6):
        survey = simulate_survey(seed=100 + seed)
        result = compute_index(survey.tows, survey.fish)
        assert result.converged
        held += survey.truth.tep.between(result.tep.tep_lower, result.tep.tep_upper).tolist()
    assert len(held) >= 200
    assert 0.90 <= np.mean(held) <= 0.98


def test_both_spatial_models_give_their_tep(survey, index):
    calibrated = compute_index(
        survey.tows, survey.fish, settings=Settings().changed({"spatial": {"model": "calibrated"}})
    )
    assert calibrated.tep.tep.tolist() == index.tep.tep_calibrated.tolist()
    assert calibrated.tep.tep_hurdle_gamma.tolist() == index.tep.tep.tolist()
    assert (
        (calibrated.tep.tep_lower < calibrated.tep.tep) & (calibrated.tep.tep < calibrated.tep.tep_upper)
    ).all()


def test_the_departure_of_a_season_adds_its_variance(survey, index):
    without = compute_index(
        survey.tows, survey.fish, settings=Settings().changed({"uncertainty": {"season_sd": 0}})
    ).tep
    assert (np.log1p(index.tep.tep_cv**2) - np.log1p(without.tep_cv**2)).tolist() == pytest.approx(
        [GULF_SEASON_SD**2] * 6, abs=0.015
    )
    assert (without.variance_share_season == 0).all()
