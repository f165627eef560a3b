"""The real records against DFO's published results."""

import pandas as pd
import pytest

from gsi_model import select_fish
from tep_index import check_cruise, compute_index, write_results
from tep_index.index.departure import GULF_SEASON_SD
from tep_index.records.survey import load_records
from tep_index.shipped import shipped


def gap(ours, theirs):
    return (ours / theirs - 1).abs().dropna()


def test_reproduces_the_published_index(real_index):
    ours = real_index.tep.set_index("year")
    published = pd.read_csv(shipped("published/tep_index.csv"), index_col="year")
    assert real_index.converged
    assert len(ours) == 37
    assert (gap(ours.mean_dep, published.tep * published.spawned_proportion / 6.945e10) < 0.05).sum() >= 35
    assert (gap(ours.spawned_proportion, published.spawned_proportion) < 0.05).sum() >= 34
    assert (gap(ours.tep, published.tep) < 0.08).sum() >= 34
    assert gap(ours.tep, published.tep).median() < 0.02
    assert ours.index[ours.status == "excluded"].tolist() == [1991, 1999]


def test_hidden_stations(real_diagnosis):
    scores = real_diagnosis.validation.set_index("method")
    assert scores.r2_log["model"] >= 0.66
    assert scores.skill_log.idxmax() == "model"
    assert 90 < scores.coverage_pct["model"] < 98


@pytest.mark.parametrize("gap", ["scattered", "block"])
def test_the_calibrated_model_fills_without_bias(real_diagnosis, gap):
    scores = real_diagnosis.gap_scores.query("gap == @gap").set_index("method")
    assert abs(scores.bias_pct.calibrated) < 2 < scores.bias_pct.hurdle_gamma
    assert scores.rmse_pct.idxmin() == "calibrated"
    assert 90 <= scores.sum_coverage_pct.calibrated <= 98


def test_two_passes(real_diagnosis):
    passes = real_diagnosis.two_passes
    assert passes.year.tolist() == [1988, 1989, 1990, 1992, 1994, 1996, 1998]
    assert passes.change_pct.tolist() == pytest.approx([-55, -45, 3, -52, -5, -4, 65], abs=8)
    assert passes.agree.sum() >= 6
    assert passes.strict_agree.sum() >= 6
    assert real_diagnosis.index.departure.sd() == pytest.approx(GULF_SEASON_SD, abs=0.02)
    assert real_diagnosis.index.tep.tep_cv.median() < 0.5


def test_flags(real_index):
    flags = real_index.tep.set_index("year")["flags"]
    assert "timing_late" in flags[2006]
    assert "timing_early" in flags[2017]
    assert "timing_early" in flags[2019]
    assert "stage6" in flags[1999]
    assert flags.drop([1991, 1999]).str.contains("stage6|larvae").sum() <= 4


def test_sensitivities_and_their_report(real_diagnosis, tmp_path):
    change = real_diagnosis.sensitivity.set_index(["scenario", "year"]).change_pct
    assert real_diagnosis.converged
    assert change.index.levshape[0] == 8
    assert 12 < change["incubation"].mean() < 16
    assert 28 < change["station_dates", 2017] < 40
    length = real_diagnosis.season_trend.iloc[0]
    assert length.lower < -0.94 < length.upper < 0
    assert len(real_diagnosis.truncation) == 37
    write_results(real_diagnosis, tmp_path)
    assert "Hidden stations" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_biochem_gives_the_tidy_tows_and_index(reference, real_index):
    gulf = reference / "gulf"
    result = compute_index(gulf / "biochem_extract.csv.gz", gulf / "fish.csv.gz", ctd=gulf / "ctd_casts.csv")
    gaps = gap(result.tep.set_index("year").tep, real_index.tep.set_index("year").tep)
    assert len(gaps) == 35
    assert gaps.max() < 0.02

    def tows(name):
        table = load_records(gulf / name).tows.query("1983 <= year <= 2019")
        columns = ["eggs_stage1", "eggs_stage5", "egg_fraction", "volume_m3", "tow_depth_m"]
        return table.set_index(["year", "pass", "station"]).sort_index()[columns]

    pd.testing.assert_frame_equal(
        tows("biochem_extract.csv.gz"), tows("tows.csv"), rtol=1e-3, check_index_type=False
    )
    account = result.log.account()
    assert account.read[0] == len(pd.read_csv(gulf / "biochem_extract.csv.gz"))
    assert not result.set_aside.duplicated(["file", "row"]).any()


def test_the_workbook_gives_the_tidy_dep(reference, real_index):
    gulf, workbook = reference / "gulf", reference / "as-saved/cruise_2019.xlsx"
    archive = pd.read_csv(gulf / "tows.csv", dtype={"station": str}).query("year != 2019")
    curves, wanted = real_index.spawning, real_index.tep.set_index("year").mean_dep[2019]
    for tows in ([archive, workbook], workbook):
        result = compute_index(tows, curves=curves, ctd=gulf / "ctd_casts.csv")
        assert result.tep.set_index("year").mean_dep[2019] == pytest.approx(wanted, rel=0.01)
    assert check_cruise(workbook, ctd=gulf / "ctd_casts.csv").ok


def test_rdata_gives_the_same_fish(reference, survey):
    def selected(name):
        fish = load_records(survey.tows, reference / name).fish
        kept = select_fish(fish[fish.date.dt.year.isin([2018, 2019])]).fish
        return (
            kept[["year", "day", "length_mm", "weight_g", "gonad_weight_g"]]
            .round(6)
            .value_counts()
            .sort_index()
        )

    assert selected("as-saved/fish_2018_2019.RData").sum() > 1000
    pd.testing.assert_series_equal(selected("as-saved/fish_2018_2019.RData"), selected("gulf/fish.csv.gz"))


def test_check_finds_the_known_bad_tows(reference):
    findings = check_cruise(reference / "gulf/tows.csv").findings
    found = set(zip(findings.year, findings.station, findings.rule, strict=True))
    assert {(1987, "8.4", "density_implausible"), (1988, "3.3", "volume_duration")} <= found
    assert ((findings.rule == "volume_low") & (findings["pass"] == 1)).sum() == 40
    assert check_cruise(reference / "gulf/tows.csv", year=2019).ok
