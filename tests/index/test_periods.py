"""Surveys of several cruises a year."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tep_index import (
    InputError,
    Settings,
    check_cruise,
    compute_index,
    export_results,
    load_settings,
    simulate_periods,
    write_results,
)

pytestmark = pytest.mark.usefixtures("fits_made_once")

ICES = load_settings("ices").changed({"uncertainty": {"draws": 500}})
PERIODS = pd.DataFrame(
    {
        "period": [0, 1, 2],
        "start": ["2020-03-01", "2020-03-11", "2020-03-26"],
        "end": ["2020-04-09", "2020-03-20", "2020-04-04"],
    }
)


@pytest.fixture(scope="module")
def season():
    return simulate_periods()


def index_of(season, settings=ICES, **changed):
    tables = vars(season) | changed
    return compute_index(
        tables["tows"], cells=tables["rectangles"], periods=tables["periods"], settings=settings
    )


@pytest.fixture(scope="module")
def result(season):
    return index_of(season)


def test_a_season_worked_by_hand():
    """Of 3 × 3 rectangles, the middle is filled from two edges and a corner, and so is the south-western one."""
    west, south = np.tile([-30.0, -29, -28], 3), np.repeat([0.0, 1, 2], 3)
    cells = pd.DataFrame(
        {"west": west, "east": west + 1, "south": south, "north": south + 1, "area_m2": 1.2e10}
    )
    cells["sea_ratio"] = [0.5, *[1] * 8]
    one = pd.DataFrame(
        {"longitude": [-28.5, -28.4, -29.5, -27.5], "latitude": [0.5, 0.5, 1.5, 2.5], "dep": [2, 8, 10, 0]}
    )
    tows = pd.concat([one.assign(date="2020-03-15"), one.assign(date="2020-04-01", dep=2 * one.dep)])
    found = compute_index(tows, cells=cells, periods=PERIODS)
    first = found.cells.query("period == 1")
    assert first.dep.tolist() == [7.5, 5, 0, 10, 5, 0, 0, 0, 0]
    assert first.source.value_counts().to_dict() == {"empty": 4, "sampled": 3, "filled": 2}
    daily = 1.2e10 * (3.75 + 5 + 10 + 5)
    # The gaps have 10, 5 and 5 days. Their middles are a third, a half and three quarters along their lines.
    gaps = 10 * daily / 3 + 5 * 1.5 * daily + 5 * 2 * daily / 4
    tep = found.tep.iloc[0]
    assert tep.tep == pytest.approx(30 * daily + gaps)
    assert found.season.production.sum() == pytest.approx(tep.tep)
    assert (tep.share_gaps, tep.share_fills) == pytest.approx((gaps / tep.tep, 30 * 1.2e10 * 8.75 / tep.tep))
    tow_cv = np.sqrt(np.expm1(np.log(4) ** 2 / 2))
    sd = tow_cv * 1.2e10 * (1 + 1 / 4 + 1 / 3) * np.sqrt(5**2 / 2 + 10**2)
    assert tep.tep_cv_group == pytest.approx(10 * sd * np.sqrt(1 + 4) / tep.tep)
    assert {"peak_at_edge", "rich_edge"} <= set(tep["flags"].split(";"))


@pytest.mark.slow
def test_the_simulated_season_is_recovered_both_ways(season, result):
    tep = result.tep.iloc[0]
    assert tep.tep_lower < season.truth.tep[0] < tep.tep_upper
    assert (tep.status, tep.tep) == ("ok", tep.tep_rectangles)
    assert tep.tep_calibrated == pytest.approx(tep.tep, rel=0.1)
    assert tep.share_tows + tep.share_fills + tep.share_gaps == pytest.approx(1)
    assert (
        index_of(season, ICES.changed({"spatial": {"model": "calibrated"}})).tep.tep[0] == tep.tep_calibrated
    )


@pytest.mark.slow
def test_periods_from_dates_and_without_a_season(season, result):
    from_dates = index_of(
        season, tows=season.tows.drop(columns="period")[::-1], periods=season.periods.drop(columns="year")
    )
    assert from_dates.tep.tep[0] == pytest.approx(result.tep.tep[0])
    alone = index_of(season, periods=None)
    assert alone.tep is None
    assert (
        alone.daily_production.daily_production.tolist() == result.daily_production.daily_production.tolist()
    )


def test_months_of_tows_without_periods_are_flagged(season):
    pooled = index_of(season, tows=season.tows.drop(columns="period")[::5], periods=None)
    assert "long_cruise" in pooled.daily_production["flags"][0]
    assert any("span over a month" in note for note in pooled.notes)


@pytest.mark.slow
def test_strays_are_set_aside_or_found(season):
    tows = season.tows.copy()
    tows.loc[0, "latitude"], tows.loc[1, "period"] = 30, 9
    tows.loc[2, "date"] += pd.Timedelta(days=60)
    found = index_of(season, tows=tows)
    assert found.set_aside[["row", "rule"]].to_numpy().tolist() == [
        [1, "outside_rectangles"],
        [2, "outside_periods"],
    ]
    assert sum("was set aside" in note for note in found.notes) == 2
    assert "doubtful_tows" in found.tep["flags"][0]
    checked = check_cruise(tows, cells=season.rectangles, periods=season.periods, settings=ICES)
    assert set(checked.findings.rule) == {"outside_rectangles", "outside_periods", "date_outside_period"}


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        (
            "periods",
            lambda t: t.assign(end=t.end + pd.Timedelta(days=5)),
            "row 4, column start: period 3 starts before",
        ),
        ("periods", lambda t: t[1:], "no period 0"),
        ("periods", lambda t: t.assign(start=t.end, end=t.start), "ends before it starts"),
        (
            "rectangles",
            lambda t: pd.concat([t, t[:1].assign(west=-31.75)]),
            "row 449, column west: .*overlaps that of row 1",
        ),
        ("rectangles", lambda t: t.assign(sea_ratio=100), "column sea_ratio"),
        ("rectangles", lambda t: t.assign(area_m2=t.area_m2 / 1e6), "may be km²"),
        ("rectangles", lambda t: t.assign(south=t.north, north=t.south), "not in order"),
        ("tows", lambda t: t.assign(longitude=-t.longitude), "no tow is inside"),
    ],
)
def test_unusable_input(season, name, change, words):
    with pytest.raises(InputError, match=words):
        index_of(season, **{name: change(getattr(season, name))})


@pytest.mark.slow
def test_another_species_and_its_biomass(season, result):
    changes = {
        "eggs": {"incubation": "pipe_walker"},
        "spawners": {"eggs_per_g": {"2022": 1000}, "eggs_per_g_cv": 0.1},
    }
    tows = season.tows.assign(temperature_fallback_c=season.tows.temperature_c, temperature_c=None)
    found = index_of(season, ICES.changed(changes), tows=tows)
    hours = np.exp(7.713 - 1.608 * np.log(season.tows.temperature_c))
    dep = season.tows.eggs_stage1 / season.tows.volume_m3 * season.tows.tow_depth_m * 24 / hours
    assert found.tows.dep.sort_index().tolist() == pytest.approx(dep.tolist())
    tep = found.tep.iloc[0]
    assert (tep.ssb_t, tep.ssb_t_cv) == pytest.approx(
        (tep.tep / 1000 / 0.5 * 1.08 / 1e6, np.hypot(tep.tep_cv, 0.1))
    )
    with pytest.raises(InputError, match="eggs.own"):
        Settings().changed({"eggs": {"incubation": "own"}})


@pytest.mark.slow
def test_a_cast_gives_its_temperature_at_a_depth_or_at_the_fallback():
    cast = Path(__file__).parents[1] / "records/cases/more/bins_of_5_m.cnv"
    tow = pd.DataFrame(
        [
            {
                "station": "1.1",
                "date": "2022-06-15",
                "latitude": 47,
                "longitude": -62,
                "eggs_stage1_5_per_m2": 5,
            }
        ]
    )
    for depth_m, temperature_c in ((20, 5), (50, 12)):
        settings = Settings().changed({"temperature": {"depth_m": depth_m, "fallback_depth_m": 5}})
        assert check_cruise(tow, ctd=cast, settings=settings).checked_tows.temperature_c[0] == temperature_c


@pytest.mark.slow
def test_passes_over_fixed_stations_are_periods(cruise):
    counts = ["eggs_stage1", "eggs_stage5"]
    first = cruise.assign(year=2020, date="2020-03-15")
    second = first.assign(date="2020-04-01", **(2 * cruise[counts]))
    by_date = compute_index(pd.concat([first, second[3:]]).drop(columns="pass"), periods=PERIODS)
    by_pass = compute_index(pd.concat([first, second[3:].assign(**{"pass": 2})]), periods=PERIODS)
    daily = by_date.daily_production
    assert daily.daily_production[0] == pytest.approx(check_cruise(cruise).checked_tows.dep.mean() * 6.945e10)
    assert daily.n_filled_cells.tolist() == [0, 3]
    assert (
        by_pass.tep.tep[0]
        == by_date.tep.tep[0]
        == pytest.approx(daily.daily_production @ daily.days_with_gaps)
    )


def test_two_passes_over_cells_share_one_curve():
    cases = Path(__file__).parents[1] / "records/cases/cells"
    tows = pd.read_csv(cases / "tows_two_passes.csv").rename(columns={"pass": "period"})
    curves = pd.DataFrame({"year": [2020, 2021], "asym": 15, "xmid": [167, 166], "scal": -10})
    found = compute_index(
        tows.assign(date=tows.year.astype(str) + "-06-15"), cells=cases / "cells.csv", curves=curves
    )
    daily = found.daily_production.groupby("year").daily_production.mean()
    assert found.tep.tep.tolist() == pytest.approx((daily / 0.025).tolist(), rel=1e-3)


def test_the_working_groups_headers_are_not_missed_in_a_plain_table(season):
    notes = check_cruise(season.tows, cells=season.rectangles, settings=load_settings("ices")).notes
    assert not any("read.columns" in note for note in notes)


@pytest.mark.slow
def test_every_command_takes_such_a_survey(tep):
    season = simulate_periods(n_years=5)
    assert tep("init project --ices").exit_code == 0
    for name in ("rectangles", "periods"):
        getattr(season, name).to_csv(f"project/{name}.csv", index=False)
    season.tows[season.tows.period.isin([2, 4, 5])][::4].to_csv("project/tows.csv", index=False)
    run = tep("run --config project/settings.toml --out out --lang fr")
    assert run.exit_code == 0, run.output
    assert (
        Path("out/index/figures/periods_2022.png").exists()
        and Path("out/check/figures/track_2022_4.png").exists()
    )
    shutil.copytree("out", "old")
    assert tep("compare old out --out changes").exit_code == 0
    assert {"tep", "daily_production_period_4"} <= set(pd.read_csv("changes/changes.csv").quantity)
    assert tep("limits --series out/index/tep.csv --out limits").exit_code == 0
    assert pd.read_csv("limits/limits.csv").value[0] == pytest.approx(
        pd.read_csv("out/index/tep.csv").tep.min()
    )


@pytest.mark.slow
def test_the_recommended_methods_and_the_export_suit_several_cruises(tmp_path):
    season = simulate_periods()
    settings = ICES.changed({"methods": "recommended", "uncertainty": {"draws": 400}})
    found = compute_index(season.tows, cells=season.rectangles, periods=season.periods, settings=settings)
    assert found.tep.tep[0] == pytest.approx(found.tep.tep_calibrated[0])
    middle = np.average(
        found.season.start.dt.day_of_year + found.season.days / 2, weights=found.season.production
    )
    rows = export_results(write_results(found, tmp_path, report=False), "spict").rows
    assert rows.timeI[0] == pytest.approx(2022 + middle / 365, abs=0.005)


def test_filled_rectangles_are_counted_under_a_curve_too():
    survey = simulate_periods()
    tows = survey.tows[survey.tows.period == 3].sample(frac=0.7, random_state=1)
    curves = pd.DataFrame({"year": [tows.year.iloc[0]], "asym": 15, "xmid": 130, "scal": -15})
    result = compute_index(tows, cells=survey.rectangles, curves=curves, settings=ICES)
    assert result.tep.n_filled[0] == (result.cells.source == "filled").sum() > 0
