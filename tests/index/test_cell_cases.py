"""Totals over cells agree with their tows, and the small files of records/cases/cells give their right results."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from tep_index import InputError, Settings, compute_index, load_settings
from tep_index.index.season.departure import GULF_SEASON_SD, posterior_sd
from tep_index.records.layouts.cells_of_survey import read_cells
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log

CASES = Path(__file__).parents[1] / "records/cases/cells"


def daily(tows="tows.csv", cells="cells.csv", settings=None):
    tows, cells = (CASES / each if isinstance(each, str) else each for each in (tows, cells))
    return compute_index(tows, cells=cells, settings=settings).daily_production.set_index("year")


def area_km2(path):
    settings = Settings().changed({"survey": {"remove_land": False}})
    return read_cells(path, TableReader(settings.read, Log()), settings).area_m2.sum() / 1e6


@pytest.fixture(scope="module")
def clean():
    return daily().loc[2021]


def test_the_clean_case_holds_its_truth_and_is_near_the_plain_total(clean):
    assert clean.daily_production_lower < 1.19e12 < clean.daily_production_upper
    assert clean.daily_production == pytest.approx(clean.daily_production_plain, rel=0.1)
    assert (clean.fitted_over_observed, clean.status) == (pytest.approx(1), "ok")


def test_each_year_takes_its_own_cells(clean):
    assert daily(cells="cells_repeated_by_year.csv").daily_production[2021] == pytest.approx(
        clean.daily_production
    )
    by_year = pd.read_csv(CASES / "cells_repeated_by_year.csv")
    with pytest.raises(InputError, match="16 rows, from row 17, column latitude: this cell is also in"):
        daily(cells=by_year.drop(columns="year"))
    with pytest.raises(InputError, match="tows of 2020, but no cells"):
        daily(cells=by_year.query("year == 2021"))


def test_a_stray_repeat_among_many_cells_counts_once():
    cells = pd.read_csv(CASES / "depth_cells.csv")
    result = compute_index(CASES / "depth_tows.csv", cells=pd.concat([cells, cells[:1]]))
    assert result.cells.groupby("year").area_m2.sum().iloc[0] == pytest.approx(cells.area_m2.sum())
    assert any("counts once" in note for note in result.notes)


def test_tows_given_twice_are_named():
    with pytest.raises(InputError, match=r"tows_each_twice.csv, \d+ rows.*would count twice"):
        daily("tows_each_twice.csv")


def test_both_nets_of_a_tow_do_not_narrow_the_interval(clean):
    tows = pd.read_csv(CASES / "tows.csv")
    both = daily(pd.concat([tows, tows.assign(dep=1.01 * tows.dep)])).loc[2021]
    assert both.daily_production_cv == pytest.approx(clean.daily_production_cv, rel=0.25)


@pytest.mark.parametrize("eggs", [1, 0])
def test_a_nearly_empty_year_moves_no_other(clean, eggs):
    tows = pd.read_csv(CASES / "tows_with_a_nearly_empty_year.csv")
    tows.loc[tows.year == 2022, "dep"] *= eggs
    found = daily(tows)
    assert found.daily_production[2021] == pytest.approx(clean.daily_production, rel=1e-3)
    assert found.daily_production[2022] < found.daily_production_upper[2022] < clean.daily_production_lower
    assert ("no_eggs" in found["flags"][2022]) == (eggs == 0)


def test_a_second_pass_is_set_aside_with_a_note():
    notes = compute_index(CASES / "tows_two_passes.csv", cells=CASES / "cells.csv").notes
    assert any("later pass" in note and "period" in note for note in notes)


@pytest.mark.parametrize("factor", [-1, 3.281, 1 / 1.829, 0.001])
def test_a_covariate_in_another_sign_or_unit_is_a_fault(factor):
    cells = pd.read_csv(CASES / "depth_cells.csv")
    with pytest.raises(InputError, match="column bottom_depth_m: it is about"):
        daily(
            "depth_tows.csv",
            cells.assign(bottom_depth_m=factor * cells.bottom_depth_m),
            load_settings(CASES / "depth.toml"),
        )


def test_the_same_covariate_gives_the_truth():
    found = daily("depth_tows.csv", "depth_cells.csv", load_settings(CASES / "depth.toml")).iloc[-1]
    assert found.daily_production_lower < 8.8e11 < found.daily_production_upper


@pytest.mark.parametrize(("name", "km2"), [("across_180.gpkg", 37_572), ("long_edges.gpkg", 100_000)])
def test_outlines_keep_their_area(name, km2):
    assert area_km2(CASES / name) == pytest.approx(km2, rel=1e-3)


def test_an_outline_in_degrees_may_cross_or_be_cut_at_180(tmp_path):
    shapes = {
        "whole": shapely.box(179, 0, 181, 1),
        "jumping": shapely.Polygon([(179, 0), (-179, 0), (-179, 1), (179, 1)]),
        "cut": shapely.MultiPolygon([shapely.box(179, 0, 180, 1), shapely.box(-180, 0, -179, 1)]),
    }
    for name, shape in shapes.items():
        (tmp_path / f"{name}.geojson").write_text(shapely.to_geojson(shape), encoding="utf-8")
        assert area_km2(tmp_path / f"{name}.geojson") == pytest.approx(2 * 111.32 * 110.574, rel=0.005)


def test_edits_that_wait_beside_a_geopackage_are_read(tmp_path):
    boxes = geopandas.GeoSeries([shapely.box(-30, 0, -29, 1), shapely.box(-28, 0, -27, 1)], crs="EPSG:4326")
    boxes.to_file(tmp_path / "open.gpkg", layer="survey", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(tmp_path / "open.gpkg")) as database:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("DELETE FROM survey WHERE fid = 2")
        database.commit()
        for ending in ("", "-wal"):
            shutil.copy(tmp_path / f"open.gpkg{ending}", tmp_path / f"edited.gpkg{ending}")
    before = (tmp_path / "edited.gpkg").read_bytes()
    assert area_km2(tmp_path / "edited.gpkg") == pytest.approx(111.32 * 110.574, rel=0.005)
    assert (tmp_path / "edited.gpkg").read_bytes() == before


def test_a_total_that_rests_on_the_model_is_flagged():
    """The one rich tow is the nearest to the half of the sea that was not towed."""
    rng = np.random.default_rng(0)
    tows = pd.DataFrame(
        {"year": 2020, "latitude": rng.uniform(45, 47, 60), "longitude": rng.uniform(-30, -29.3, 60)}
    )
    tows = tows.assign(dep=rng.gamma(2, 5, 60))
    tows.loc[0, ["latitude", "longitude", "dep"]] = 46, -29.1, 200
    result = compute_index(tows, cells=CASES / "depth_cells.csv")
    assert "unlike_tows" in result.daily_production["flags"][0]
    assert "rests more on the model" in " ".join(result.sanity.message[~result.sanity.ok])


def test_the_departure_never_vanishes_with_three_pairs():
    rng = np.random.default_rng(0)
    gaps = rng.normal(0, np.sqrt(0.1 + 2 * GULF_SEASON_SD**2), (300, 3))
    sds = np.array([posterior_sd(three, np.full(3, 0.1)) for three in gaps])
    assert sds.min() > 0.15
    assert np.sqrt(np.mean(sds**2)) == pytest.approx(GULF_SEASON_SD, rel=0.1)


@pytest.mark.parametrize("model", ["hurdle_gamma", "calibrated"])
def test_the_predicted_grid_adds_up_to_the_tows(survey, model):
    settings = Settings().changed({"spatial": {"model": model}})
    stations = compute_index(survey.tows, curves=survey.truth, settings=settings).stations
    sums = stations.query("source == 'observed'").groupby("year")[["dep", "model_dep"]].sum()
    assert (sums.model_dep / sums.dep).mean() == pytest.approx(1)
