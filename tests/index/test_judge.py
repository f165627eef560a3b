"""A year's status follows from the size of what the checks saw, and from what was not observed."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tep_index import InputError, Settings, compute_index, load_settings, plan_cruise, simulate_periods
from tep_index.index.estimated import Estimated
from tep_index.index.judge import Concern, said_first, verdict_on
from tep_index.index.season.calendar import calendar_of, gap_errors
from tep_index.locale import Text

pytestmark = pytest.mark.usefixtures("fits_made_once")

THINNING = runpy.run_path(str(Path(__file__).with_name("thinning.py")))
ICES = load_settings("ices").changed({"uncertainty": {"draws": 400}})
QUICK = Settings().changed({"uncertainty": {"draws": 400}})


@pytest.fixture(scope="module")
def season():
    return simulate_periods()


def index_of(season, **changed):
    tables = vars(season) | changed
    return compute_index(tables["tows"], cells=tables["rectangles"], periods=tables["periods"], settings=ICES)


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ([], "ok"),
        ([9], "ok"),
        ([-11], "uncertain"),
        ([np.nan], "uncertain"),
        ([6, 6], "uncertain"),
        ([6, -6], "ok"),
    ],
)
def test_half_a_standard_error_decides(changes, status):
    result = Estimated(100.0, {"tow": np.sqrt(np.log1p(0.2**2)) * np.array([-1, 1])})
    concerns = [Concern("rich_edge", Text("ok"), change) for change in changes]
    verdict = verdict_on(2020, result, concerns, Settings())
    assert (verdict.status, verdict.flags) == (status, "rich_edge" if changes else "")
    assert bool(said_first([verdict], 2020)) == bool(changes)
    assert bool(said_first([verdict], 2021)) == (status == "uncertain")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("column", "factor"), [("volume_m3", 0.2), ("tow_depth_m", 3.281), ("temperature_0_10m", 0.45)]
)
def test_the_size_of_a_doubt_is_what_putting_it_right_does(survey, index, column, factor):
    richest = index.stations.query("year == 2020 and source == 'observed'").nlargest(2, "dep").station.iloc[1]
    tows = survey.tows.astype({column: float})
    tows.loc[(tows.year == 2020) & (tows.station == richest), column] *= factor
    wrong = compute_index(tows, survey.fish)
    (doubt,) = wrong.doubts.itertuples()
    real_pct = 100 * (index.tep.tep[3] / wrong.tep.tep[3] - 1)
    assert doubt.effect_pct == pytest.approx(real_pct, rel=0.3)
    assert "doubtful_tows" in wrong.tep["flags"][3] and "unit may be" not in doubt.message


def test_a_doubt_about_fish_or_a_curve_has_its_size(survey, index):
    fish = survey.fish.copy()
    in_season = fish[(fish.date.dt.year == 2020) & (fish.maturity_stage == 6)]
    fish.loc[fish["sample"] == in_season["sample"].mode()[0], "gonad_weight_g"] *= 0.1
    wrong = compute_index(survey.tows, fish)
    assert wrong.doubts.effect_pct[0] == pytest.approx(100 * (index.tep.tep[3] / wrong.tep.tep[3] - 1), abs=5)

    curves = survey.truth.assign(xmid=survey.truth.xmid - 60 * (survey.truth.year == 2020))
    (doubt,) = compute_index(survey.tows, curves=curves, settings=QUICK).doubts.itertuples()
    assert (doubt.year, doubt.column) == (2020, "xmid") and doubt.effect_pct < -50


@pytest.mark.slow
def test_a_february_season_is_no_doubt(survey):
    curves = survey.truth.assign(xmid=[30, 45, 38, 55, 28, 50])
    tows = survey.tows.assign(date=survey.tows.date - pd.Timedelta(days=125))
    assert compute_index(tows, curves=curves, settings=QUICK).doubts.empty


@pytest.mark.slow
def test_a_smaller_net_is_held_against_its_own_kind(season):
    tows, small = season.tows.assign(gear="bongo"), (season.tows.period == 2) | (season.tows.index % 9 == 0)
    tows.loc[small, ["gear", "volume_m3", "eggs_stage1"]] = tows[small].assign(
        gear="CalVET", volume_m3=tows.volume_m3 / 15, eggs_stage1=tows.eggs_stage1 // 15
    )
    assert index_of(season, tows=tows).doubts.empty
    assert "volume_m3" in set(index_of(season, tows=tows.drop(columns="gear")).doubts.column)


@pytest.mark.slow
def test_larvae_of_0_throughout_were_not_counted(survey):
    def with_larvae(value):
        tows = survey.tows.assign(larvae=survey.tows.larvae.mask(survey.tows.year == 2020, value))
        return compute_index(tows, curves=survey.truth, settings=QUICK)

    zeros, empty = with_larvae(0), with_larvae(np.nan)
    pd.testing.assert_frame_equal(zeros.tep, empty.tep)
    assert any("2020 has 0 larvae" in note for note in zeros.notes)


@pytest.mark.parametrize(("end", "years"), [("end", 1), ("start", -1), (["start", "end"], -1)])
def test_a_season_in_the_wrong_year_is_refused(season, end, years):
    periods = season.periods.drop(columns="year")
    for column in np.atleast_1d(end):
        periods.loc[0, column] += pd.DateOffset(years=years)
    with pytest.raises(InputError, match="Check the year"):
        index_of(season, periods=periods)


def test_last_years_sheet_is_not_this_years(survey):
    last = survey.tows[survey.tows.year == 2022].head(20)
    with pytest.raises(InputError, match="this tow is of 2022, but the cruise being planned is that of 2023"):
        plan_cruise(survey.tows, made=last.drop(columns="year"))
    with pytest.raises(InputError, match="the cruise of 2022"):
        plan_cruise(survey.tows, made=last.drop(columns=["year", "date"]))


def test_the_error_of_a_gap_grows_with_its_length_and_height(season):
    def sd(towed, daily):
        calendar, daily = calendar_of(season.periods, towed), np.array(daily, float)
        return gap_errors(daily, calendar, 2022, ICES).std() * (daily @ calendar.days_with_gaps)

    short, long = sd([1, 2, 3, 4, 5, 6], [0, 5, 5, 5, 5, 0]), sd([1, 2, 5, 6], [0, 5, 5, 0])
    assert 0 < 5 * short < long
    assert sd([1, 2, 5, 6], [0, 10, 10, 0]) == pytest.approx(2 * long)


@pytest.mark.slow
def test_a_season_without_its_peak_cruises_is_uncertain_and_held(season):
    tep = index_of(season, tows=season.tows[~season.tows.period.isin([3, 4])]).tep.iloc[0]
    assert tep.status == "uncertain" and "lost_period" in tep["flags"]
    assert tep.tep_lower < season.truth.tep[0] < tep.tep_upper


def assert_thinning_is_safe(surveys, fifths):
    cases = []
    for seed, survey in enumerate(surveys):
        ways = THINNING["ways_of_losing"](survey) + [THINNING["random_fifth"]] * fifths
        cases += THINNING["thinned_cases"](survey, ways, seed)
    cases = pd.DataFrame(cases)
    in_blocks, fifth = cases[cases.way != "random_fifth"], cases[(cases.way == "random_fifth") & cases.was_ok]
    assert (in_blocks.held | in_blocks.noticed).mean() >= 0.95
    assert len(fifth) >= 8 and fifth.noticed.mean() <= 0.1


@pytest.mark.slow
def test_what_simulated_surveys_lose_is_noticed_or_within_the_interval():
    kinds = ("at_stations", "in_periods", "in_passes", "over_cells")
    assert_thinning_is_safe([THINNING[kind](1) for kind in kinds], fifths=2)


def test_so_is_what_real_surveys_lose(reference):
    kinds = ("real_gulf", "real_periods", "real_cells")
    assert_thinning_is_safe([THINNING[kind](reference) for kind in kinds], fifths=1)


def test_the_survey_of_2019_cut_short_says_so_first(reference):
    folder = reference / "atlantic-2019"
    tows = pd.read_csv(folder / "tows_as_saved.csv")
    date = pd.to_datetime(tows[["Year", "Month", "Day"]])
    late = tows.Period.isin([4, 5]) & (
        date > date.groupby(tows.Period).transform("min") + pd.Timedelta(days=1)
    )
    for lost, flag in ((late, "rich_ground_missed"), (tows.Period.isin([3, 4, 5]), "lost_period")):
        found = compute_index(
            tows[~lost],
            cells=folder / "rectangles.csv",
            periods=folder / "periods.csv",
            settings=ICES.changed({"read": {"date_order": None}}),
        )
        largest = found.concerns.iloc[0]
        assert found.tep.status[0] == "uncertain" and flag in set(found.concerns.query("decisive").flag)
        assert largest.effect_pct > 25 and largest.message in found.notes[0]


def test_the_surface_agrees_with_the_rectangles_where_tows_crowd(reference):
    ratios = []
    for name in ("atlantic-2019-south", "atlantic-2019-horse"):
        tows, cells = (reference / name / f"{table}.csv" for table in ("tows", "rectangles"))
        daily = compute_index(tows, cells=cells, settings=QUICK).daily_production
        ratios += list(daily.daily_production_calibrated / daily.daily_production_rectangles)
    assert 0.9 < np.exp(np.log(ratios).mean()) < 1.1 and 0.9 < np.median(ratios) < 1.1
