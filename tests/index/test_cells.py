from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from sklearn.metrics import mean_tweedie_deviance

from tep_index import InputError, Settings, compute_index, write_results
from tep_index.cruise.dep import incubation_hours
from tep_index.records.coastline import on_land
from tep_index.records.layouts.cells_of_survey import read_cells
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.shipped import shipped


def true_dep(places):
    return 100 * np.exp(-((places.longitude - 150.5) ** 2 + (places.latitude + 40) ** 2) / 0.3)


@pytest.fixture(scope="module")
def cells():
    longitude, latitude = np.meshgrid(np.arange(149.55, 151.5, 0.1), np.arange(-40.95, -39, 0.1))
    return pd.DataFrame({"latitude": latitude.ravel(), "longitude": longitude.ravel(), "area_m2": 9.5e7})


@pytest.fixture(scope="module")
def hauls():
    """Simulated, off Tasmania: the second year has twice the eggs."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "year": np.repeat([2020, 2021], 250),
            "latitude": rng.uniform(-41, -39, 500),
            "longitude": rng.uniform(149.5, 151.5, 500),
        }
    )
    dep = true_dep(table) * (table.year - 2019) * rng.gamma(3, 1 / 3, 500)
    return table.assign(dep=dep.where(dep > 0.5, 0), date=table.year.astype(str) + "-06-15")


@pytest.mark.slow
@pytest.mark.draws("daily_production")
def test_daily_production_without_fish_and_tep_with_curves(hauls, cells, tep):
    hauls.to_csv("tows.csv", index=False)
    cells.to_csv("cells.csv", index=False)
    run = tep("index --tows tows.csv --cells cells.csv --out out")
    assert run.exit_code == 0 and "There is no TEP" in run.output and not Path("out/tep.csv").exists()
    daily, written = pd.read_csv("out/daily_production.csv"), pd.read_csv("out/cells.csv")
    truth = (true_dep(cells) * cells.area_m2).sum() * np.array([1, 2])
    assert daily.daily_production.tolist() == pytest.approx(truth, rel=0.12)
    assert ((daily.daily_production_lower < truth) & (truth < daily.daily_production_upper)).all()
    assert written.columns[:4].tolist() == ["year", "latitude", "longitude", "dep"]

    curves = pd.DataFrame({"year": [2020, 2021], "asym": 15, "xmid": [167, 166], "scal": -10})
    result = compute_index(hauls[::-1], cells=cells, curves=curves)
    assert result.tep.tep.tolist() == pytest.approx((daily.daily_production / 0.025).tolist(), rel=1e-3)
    assert (write_results(result, "with") / "tep.dat").exists()


def test_counts_give_the_dep_and_far_cells_are_flagged(hauls, cells):
    west = hauls.query("year == 2020 and longitude < 150.4")
    density = west.dep * incubation_hours(10, Settings().eggs) / 24
    counted = compute_index(
        west.drop(columns="dep").assign(eggs_stage1_5_per_m2=density, temperature=10), cells=cells
    )
    assert counted.tows.dep.tolist() == pytest.approx(west.dep.tolist())
    assert (
        counted.cells.far[counted.cells.longitude > 151].all()
        and not counted.cells.far[counted.cells.longitude < 150.3].any()
    )
    assert any("far from any tow" in note for note in counted.notes)


def test_a_covariate_finds_what_position_cannot(hauls, cells):
    rng = np.random.default_rng(1)
    tows, places = (
        table.assign(Reef=rng.random(len(table))) for table in (hauls.query("year == 2020"), cells)
    )
    tows["dep"] = 50 * tows.Reef**3 * rng.gamma(5, 0.2, len(tows))
    settings = Settings().changed({"spatial": {"covariates": ["Reef"]}})
    assert compute_index(tows, cells=places, settings=settings).cells.dep.corr(places.Reef**3) > 0.9
    with pytest.raises(InputError, match="column Reef"):
        compute_index(tows, cells=cells, settings=settings)


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson"])
def test_cells_from_a_polygon_leave_out_the_land(tmp_path, suffix):
    box = geopandas.GeoSeries([shapely.box(143, -44.5, 149.5, -40.5).segmentize(0.1)], crs="EPSG:4326")
    box.to_crs("EPSG:3577").to_file(tmp_path / f"survey{suffix}")
    found = read_cells(tmp_path / f"survey{suffix}", TableReader(Settings().read, Log()), Settings())
    tasmania_m2 = 6.5e10
    assert box.to_crs("EPSG:3577").area[0] - found.area_m2.sum() == pytest.approx(tasmania_m2, rel=0.03)
    assert on_land(found.longitude, found.latitude).mean() < 0.02


def test_the_coastline_crosses_the_date_line():
    assert on_land([179.0, -179.0, 181.0, 180.0], [71.1, 71.2, 71.2, 0]).tolist() == [True, True, True, False]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda tows: tows.assign(dep=tows.dep.mask(tows.index == 3)),
            "row 4, column dep: the value is missing",
        ),
        (lambda tows: tows.assign(longitude=-tows.longitude), "every cell is far"),
        (lambda tows: pd.concat([tows] * 17), "limit of 4,000 tows in one year"),
    ],
)
def test_unusable_hauls(hauls, cells, change, words):
    with pytest.raises(InputError, match=words):
        compute_index(change(hauls), cells=cells)


@pytest.mark.slow
def test_stations_of_unequal_areas(survey, index):
    grid = pd.read_csv(shipped("stations.csv"), dtype={"station": str})
    grid["area_m2"] = np.where(grid.stratum == 1, 2e9, 5e8)
    result = compute_index(survey.tows, survey.fish, stations=grid)
    eggs = (
        (index.stations.dep * index.stations.station.map(grid.set_index("station").area_m2))
        .groupby(index.stations.year)
        .sum()
    )
    assert result.tep.tep.tolist() == pytest.approx((eggs.to_numpy() / index.tep.spawned_proportion).tolist())


def test_the_atlantic_survey(reference):
    """The figures are mgcv's."""
    tows = pd.read_csv(reference / "atlantic-1992/tows.csv")
    total = compute_index(
        tows, cells=reference / "atlantic-1992/cells.csv"
    ).daily_production.daily_production[0]
    assert total == pytest.approx(2.46e13, rel=0.15)
    fold, predicted = 7 * np.arange(1, len(tows) + 1) % 5, np.zeros(len(tows))
    for held in range(5):
        places = tows[fold == held].drop(columns="dep").assign(area_m2=5e8)
        predicted[fold == held] = compute_index(tows[fold != held], cells=places).cells.dep
    assert mean_tweedie_deviance(tows.dep, predicted, power=1.5) <= 9.54
    assert predicted.sum() == pytest.approx(tows.dep.sum(), rel=0.1)


@pytest.mark.parametrize(
    "whole",
    [
        "{}",
        '{{"type": "FeatureCollection", "features": [{{"type": "Feature", "properties": null, '
        '"geometry": {}}}]}}',
    ],
)
def test_a_geojson_written_by_hand_is_read(tmp_path, whole):
    (tmp_path / "s.geojson").write_text(
        whole.format(shapely.to_geojson(shapely.box(-30, 0, -29, 1))), encoding="utf-8"
    )
    found = read_cells(tmp_path / "s.geojson", TableReader(Settings().read, Log()), Settings())
    assert found.area_m2.sum() == pytest.approx(111_320 * 110_574, rel=0.005)
