"""`tep run` and `tep compare`."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import geopandas
import pandas as pd
import pyproj
import pytest
import shapely
from typer.testing import CliRunner

from tep_index import InputError, Settings, assess, compare_results, load_settings, run_year, simulate_survey
from tep_index.assessment.inputs import load_inputs
from tep_index.cli import app
from tep_index.settings.commands import settings_behind
from tep_index.year.freshness import fingerprint, is_fresh
from tep_index.year.work import Work

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("fits_made_once")]

RELEASE = Path(__file__).parents[1] / "promises" / "release-0.1.0"
STAGES = ["check", "index", "biology", "assess", "advise"]
RUN = "run --config settings.toml --out out"
SETTINGS = """
cores = 2
[inputs]
tows = "tows.csv"
fish = "fish.csv"
[assessment]
years = [2005, 2024]
search_starts = 0
[advice]
runs = 100
tacs_t = [0, 500]
operating_models = [{ name = "base" }]
"""


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder, survey = tmp_path_factory.mktemp("year"), simulate_survey(seed=3, n_years=8)
    survey.tows.to_csv(folder / "tows.csv", index=False)
    pd.concat([survey.fish.assign(age=None, gear="GNS"), survey.fishery.aged_fish]).to_csv(
        folder / "fish.csv", index=False
    )
    (folder / "settings.toml").write_text(SETTINGS, encoding="utf-8")
    run = CliRunner().invoke(
        app, ["run", "--config", f"{folder}/settings.toml", "--out", f"{folder}/out"], catch_exceptions=False
    )
    assert run.exit_code == 0, run.output
    return folder


@pytest.fixture
def project(first_run, tmp_path, tep):
    shutil.copytree(first_run, tmp_path, dirs_exist_ok=True)


def redone(run):
    return re.findall(r"^(\w+): done", run.output, re.M)


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_each_stage_feeds_the_next_and_the_front_page_links_to_them(first_run):
    out = first_run / "out"
    used = {
        Path(each["file"])
        for each in json.loads((out / "assess/run.json").read_text(encoding="utf-8"))["inputs"]
    }
    assert {out / "index/tep.csv", out / "biology/maturity.csv"} <= used
    front = (out / "report.html").read_text(encoding="utf-8")
    assert sorted(re.findall(r'href="(\w+)/report.html"', front)) == sorted(STAGES)
    assert (
        "index of 2015–2022 from your tows, and that of 2005–2014, 2023 and 2024 from the data folder"
        in front.replace("2023–2024", "2023, 2024")
    )
    assert front.index("SIMULATED") < front.index("SSB / LRP in 2024") < front.index("if each TAC is taken")


@pytest.mark.parametrize("stage", STAGES)
def test_the_workbook_holds_the_tables_and_the_report_no_folder_or_backtick(first_run, stage):
    folder = first_run / "out" / stage
    sheets = pd.read_excel(folder / "results.xlsx", sheet_name=None)
    assert set(sheets) == {path.stem for path in folder.glob("*.csv")} - {"set_aside"}
    for name, sheet in sheets.items():
        numbers = pd.read_csv(folder / f"{name}.csv").select_dtypes("number")
        pd.testing.assert_frame_equal(sheet[numbers.columns], numbers, check_dtype=False, check_exact=False)
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert "`" not in report
    assert str(first_run) not in report


def test_every_ices_folder_of_a_run_holds_the_index_that_was_assessed(first_run):
    out = first_run / "out"
    settings = load_settings(first_run / "settings.toml")
    new = pd.read_csv(out / "index/tep.csv", index_col="year").tep / 1e12
    for stage in ("biology", "assess"):
        index = load_inputs(out / stage / "ices", None, settings).tables.index
        assert index.tep_trillions[new.index].tolist() == pytest.approx(new.tolist())
    assert (out / "assess/ices/nm.dat").read_text(encoding="utf-8").splitlines()[-1].split() == ["0.28"] * 10
    again = assess(out / "assess/ices", settings=settings).summary.ssb_june_t
    assert again.tolist() == pytest.approx(
        pd.read_csv(out / "assess/summary.csv").ssb_june_t.tolist(), rel=1e-3
    )


def test_a_doubt_reaches_the_front_page(project, tep):
    tows = pd.read_csv("tows.csv", dtype={"station": str})
    tows.assign(tow_depth_m=tows.tow_depth_m.mask(tows.year == 2018, tows.tow_depth_m / 1.829)).to_csv(
        "tows.csv", index=False
    )
    assert tep(RUN).exit_code == 0
    front = Path("out/report.html").read_text(encoding="utf-8")
    assert re.search(r"in 2018, the values are .* fathoms\. That could move the result by \+8\d%", front)


def test_a_corrected_projection_is_a_change_and_daily_production_compares(tep):
    cases = Path(__file__).parents[1] / "records/cases/cells"
    geopandas.GeoSeries([shapely.box(-30, 45, -28, 47)], crs="EPSG:4326").to_file("sea.shp")
    Path("settings.toml").write_text(
        f"[inputs]\ntows = '{cases / 'tows.csv'}'\ncells = 'sea.shp'\n[survey]\ncell_km = 20",
        encoding="utf-8",
    )
    assert "index" in redone(tep(RUN))
    shutil.copytree("out", "old")
    Path("sea.prj").write_text(pyproj.CRS("EPSG:4230").to_wkt("WKT1_ESRI"), encoding="utf-8")
    assert redone(tep(RUN)) == ["check", "index"]
    assert tep("compare old out --out changes").exit_code == 0
    assert set(pd.read_csv("changes/changes.csv").quantity) == {"daily_production", "mean_dep"}


def test_the_diagnostics_can_be_a_stage_that_says_whether_each_year_matters(project, tep):
    edit("settings.toml", "[advice]", "[diagnose]\nrepeats = 1\n[advice]")
    assert redone(tep(f"{RUN} --diagnose")) == ["assess", "diagnose"]
    years = pd.read_csv("out/diagnose/years.csv", index_col="year")
    settings = load_settings("settings.toml").changed({"assessment": {"drop_index_years": [2022]}})
    without = assess("out/assess/ices", settings=settings).summary.ssb_over_lrp.iloc[-1]
    assert years.ssb_over_lrp_without[2022] == pytest.approx(without, rel=0.05)
    assert 'href="diagnose/years.html"' in Path("out/report.html").read_text(encoding="utf-8")


def test_the_year_from_python(project):
    year = run_year("settings.toml", "out")
    assert year.kept == year.stages == STAGES and year.stopped is None and year.report.exists()
    assert year.opening[0].startswith("Total egg production")


def test_only_what_changed_is_done_again(project, tep, monkeypatch):
    assert redone(tep(RUN)) == []
    edit("settings.toml", "[0, 500]", "[0, 800]")
    assert redone(tep(RUN)) == ["advise"]
    assert pd.read_csv("out/advise/decision_table.csv").tac_t.tolist() == [0, 800]
    Path("out/check/report.html").unlink()
    assert redone(tep(RUN)) == ["check"]

    edit("settings.toml", 'fish = "fish.csv"', "")
    assert redone(tep(RUN)) == []
    monkeypatch.setattr("tep_index.year.freshness.__version__", "9")
    assert redone(tep(RUN)) == ["check"]


def test_errors_in_the_newest_cruise_stop_the_run_until_they_are_decided(project, tep):
    before, tows = Path("out/index/tep.csv").read_bytes(), pd.read_csv("tows.csv", dtype={"station": str})
    tows.loc[tows.index[-1], "latitude"] += 1
    tows.to_csv("tows.csv", index=False)
    run = tep(RUN)
    assert (run.exit_code, redone(run)) == (1, ["check"])
    assert "newest cruise has errors" in Path("out/report.html").read_text(encoding="utf-8")
    assert Path("out/index/tep.csv").read_bytes() == before
    for stale in ("out", "out/index"):
        with pytest.raises(InputError, match="did not reach index"):
            compare_results(RELEASE / "index", stale)

    edit("settings.toml", 'fish = "fish.csv"', "")
    with Path("settings.toml").open("a") as file:
        file.write(
            f'[[decisions.keep_tows]]\nyear = 2022\nstation = "{tows.station.iloc[-1]}"\nreason = "A slip."'
        )
    assert tep(RUN).exit_code == 0


DIES_AT = """
import os, pathlib, sys
from tep_index.cli import main
moves, move = iter(range(int(sys.argv.pop(1)))), pathlib.Path.replace
pathlib.Path.replace = lambda *paths: os._exit(9) if next(moves, None) is None else move(*paths)
main()
"""


def files_of(stage):
    return {path: path.read_bytes() for path in Path("out", stage).rglob("*") if path.is_file()}


@pytest.mark.parametrize("moves", [0, 1, 2])
def test_a_killed_run_leaves_no_stage_in_part_and_resumes(project, tep, moves):
    """It dies before the folders are exchanged, between the two moves of the exchange, or after it."""
    Path("out/check/my notes.txt").write_text("mine", encoding="utf-8")
    before, index, settings = (
        files_of("check"),
        files_of("index"),
        Path("settings.toml").read_text(encoding="utf-8"),
    )
    Path("settings.toml").write_text(
        'cores = 1\n[inputs]\ntows = "tows.csv"\n[check]\nmax_dep = 2e6\nmin_fraction = 1e-4',
        encoding="utf-8",
    )
    assert subprocess.run([sys.executable, "-c", DIES_AT, str(moves), *RUN.split()]).returncode == 9
    if moves == 2:
        assert files_of("check").keys() == before.keys()
        assert redone(tep(RUN)) == []
    else:
        assert files_of("check") == ({} if moves else before)
        Path("settings.toml").write_text(settings, encoding="utf-8")
        assert redone(tep(RUN)) == []
        assert files_of("check") == before
    assert files_of("index") == index
    assert not list(Path("out").rglob(".*"))


def test_a_revision_is_split_into_its_causes(tep):
    shutil.copytree(RELEASE, ".", dirs_exist_ok=True)
    tows = pd.read_csv("tows.csv", dtype={"station": str})
    tows.assign(volume_m3=tows.volume_m3.mask(tows.year == 2020, tows.volume_m3 / 2)).to_csv(
        "tows.csv", index=False
    )
    edit("quick.toml", "[diagnose]", "[survey]\narea_m2 = 7.6395e10\n[diagnose]")
    assert tep("index --config quick.toml --out new").exit_code == 0
    assert tep("compare index new --out out --lang fr").exit_code == 0

    changes = pd.read_csv("out/changes.csv")
    assert changes.columns[:5].tolist() == ["year", "quantity", "old", "new", "change_pct"]
    split = pd.read_csv("out/tep_split.csv", index_col="year").loc[2020]
    assert split.by_mean_dep_pct == pytest.approx(100, abs=2)
    assert split.by_spawned_proportion_pct == pytest.approx(0, abs=1e-3)
    assert split.by_other_pct == pytest.approx(10, abs=0.01)
    assert set(pd.read_csv("out/differences.csv").name) == {
        "tep-index",
        "tows.csv",
        "quick.toml",
        "survey.area_m2",
    }


def test_assessments_compare_and_unlike_folders_do_not(first_run, tmp_path):
    same = compare_results(RELEASE / "assess", RELEASE / "assess")
    assert (set(same.changes.change_pct), len(same.differences)) == ({0}, 0)
    changes = compare_results(RELEASE / "assess", first_run / "out").changes.query("quantity == 'ssb_june_t'")
    assert changes.year[changes.change_pct.isna()].tolist() == list(range(2000, 2005))
    for other, words in ((RELEASE / "index", "index"), (tmp_path, "no result")):
        with pytest.raises(InputError, match=words):
            compare_results(RELEASE / "assess", other)


def test_a_new_option_input_or_setting_changes_the_fingerprint(tmp_path):
    settings, extra = Settings(), tmp_path / "extra.csv"
    extra.write_text("1", encoding="utf-8")
    plain, with_option, with_file = (
        Work.of("index", settings, {}, **new) for new in ({}, {"smooth": True}, {"weights": extra})
    )
    stamps = {fingerprint(work) for work in (plain, with_option, with_file)}
    extra.write_text("2", encoding="utf-8")
    assert len(stamps | {fingerprint(with_file)}) == 4
    values = settings.model_dump(mode="json", by_alias=True)
    assert settings_behind("index", values | {"new_section": 1}) != settings_behind("index", values)
    assert (
        fingerprint(Work.of("index", settings.changed({"cores": 3, "advice": {"runs": 500}}), {})) in stamps
    )


def test_a_stage_is_stale_if_any_file_that_it_read_has_changed(project):
    record = json.loads(Path("out/check/run.json").read_text(encoding="utf-8"))
    assert is_fresh(Path("out/check"), "check", record["fingerprint"])
    record["inputs"].append({"file": "settings.toml", "sha256": "of an earlier content"})
    Path("out/check/run.json").write_text(json.dumps(record), encoding="utf-8")
    assert not is_fresh(Path("out/check"), "check", record["fingerprint"])
