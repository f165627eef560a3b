"""The Gulf's real records against DFO's published results."""

import numpy as np
import pandas as pd
import pytest

from gsi_model import select_fish
from tep_index import assess, check_cruise, compute_index, diagnose, load_settings, write_results
from tep_index.index.season.departure import GULF_SEASON_SD
from tep_index.index.season.second_pass import departures_of, other_pass_index
from tep_index.records.survey import load_records
from tep_index.shipped import shipped


def gap(ours, theirs):
    return (ours / theirs - 1).abs().dropna()


@pytest.fixture(scope="module")
def real_diagnosis(reference):
    return diagnose(reference / "gulf/tows.csv", reference / "gulf/fish.csv.gz")


@pytest.fixture(scope="module")
def real_index(real_diagnosis):
    return real_diagnosis.index


def test_reproduces_the_published_index(real_index, readme, comparison):
    ours = real_index.tep.set_index("year")
    theirs = pd.read_csv(shipped("published/tep_index.csv"), index_col="year").loc[ours.index]
    theirs["mean_dep"] = theirs.tep * theirs.spawned_proportion / 6.945e10
    names = ["tep", "mean_dep", "spawned_proportion"]
    gaps_pct = 100 * (ours[names] / theirs[names] - 1)
    n_within, median = (gaps_pct.abs() < 5).sum(), gaps_pct.abs().median()
    assert real_index.converged
    assert ours.index[ours.status == "excluded"].tolist() == [1991, 1999]
    assert len(ours) == 37 and n_within.tep >= 36
    readme("TEP is within 5% of the published value in # of # years", n_within.tep, len(ours))
    comparison("| Mean DEP | # of # years | #% |", n_within.mean_dep, len(ours), median.mean_dep)
    comparison("| S | # | #% |", n_within.spawned_proportion, median.spawned_proportion)
    comparison("| TEP | # | #% |", n_within.tep, median.tep)
    for year, gaps in gaps_pct.iterrows():
        trillions = ours.tep[year] / 1e12, theirs.tep[year] / 1e12
        comparison(f"| {year} | # | # | # | # | # | # |", ours.n_filled[year], *trillions, *gaps)


def test_hidden_stations(real_diagnosis, comparison):
    scores = real_diagnosis.validation.set_index("method")
    assert scores.r2_log["model"] >= 0.66
    comparison("DEP) | #; the best baseline # |", scores.r2_log["model"], scores.r2_log.drop("model").max())
    assert scores.skill_log.idxmax() == "model"
    assert 90 < scores.coverage_pct["model"] < 98


@pytest.mark.parametrize("gap", ["scattered", "block"])
def test_the_calibrated_model_fills_without_bias(real_diagnosis, gap):
    scores = real_diagnosis.gap_scores.query("gap == @gap").set_index("method")
    assert abs(scores.bias_pct.calibrated) < 2 < scores.bias_pct.hurdle_gamma
    assert scores.rmse_pct.idxmin() == "calibrated"
    assert 90 <= scores.sum_coverage_pct.calibrated <= 98


def test_two_passes(real_diagnosis, comparison):
    passes = real_diagnosis.two_passes
    assert passes.year.tolist() == [1988, 1989, 1990, 1992, 1994, 1996, 1998]
    assert passes.change_pct.tolist() == pytest.approx([-55, -45, 3, -52, -5, -4, 65], abs=8)
    comparison("in seven years | #, #, #, #, #, #, #% |", *passes.change_pct)
    comparison("agree in all # years", (passes.agree & passes.strict_agree).sum())
    assert real_diagnosis.index.departure.sd() == pytest.approx(GULF_SEASON_SD, abs=0.02)
    comparison("The median CV of TEP is #.", real_diagnosis.index.tep.tep_cv.median())


def test_the_passes_agree_better_with_all_egg_stages(reference, real_index, readme):
    def gain_pct(index):
        departures = departures_of(index.estimate, other_pass_index(index.estimate))
        young, every = (
            np.mean([pair.gap**2 for pair in departures[name].pairs]) for name in ("young", "all")
        )
        return 100 * (1 - np.sqrt(every / young)), len(departures["all"].pairs)

    gulf = load_settings("gulf").changed({"index": {"second_pass_coverage": 50 / 66}})
    every_pass = gulf.model_copy(
        update={"decisions": gulf.decisions.model_copy(update={"drop_second_passes": []})}
    )
    wider = compute_index(reference / "gulf/tows.csv", reference / "gulf/fish.csv.gz", settings=every_pass)
    (in_ten, ten), (in_seven, seven) = gain_pct(wider), gain_pct(real_index)
    readme("by #% over ten years, and by #% over the seven", in_ten, in_seven)
    assert (ten, seven) == (10, 7)
    assert real_index.tep.tep_all_stages.sum() == pytest.approx(real_index.tep.tep.sum(), rel=0.1)


def test_flags(real_index, comparison):
    years = real_index.concerns.groupby("flag").year.agg(lambda years: sorted(set(years)))
    comparison("| # and # late; # and # early | 2006", *years.timing_late, *years.timing_early)
    assert (years.stage6, years.larvae) == ([1985, 1999], [1999])
    comparison("| 1999 (both), 1985 (stage 6) |")
    assert years.broken_eggs == [1983, 1984, 1985, 1986] and years.unlike_tows == [1999]
    comparison("flag more years: 1983–1986 for broken eggs, 1999 for a total")
    assert len({*years.doubtful_tows, *years.doubtful_fish}) == 9
    comparison("and nine years for [a doubtful value]")


def test_few_of_the_gulfs_years_are_uncertain(real_index, comparison):
    first, second, third, *timed = real_index.tep.year[real_index.tep.status == "uncertain"]
    comparison("Six years are `uncertain`: #, # and # for their timing; # and # for", *timed, first, second)
    comparison("broken eggs; and # for two smaller doubts that add up", third)
    assert real_index.doubts.effect_pct.abs().max() < 15
    assert not any("Doubtful" in note for note in real_index.notes)
    limits = real_index.indicators.query("indicator == 'stage6'")
    assert (limits.lower == -limits.upper).all()


def test_1991_is_not_flagged(real_index, comparison):
    own = real_index.indicators.query("year == 1991").set_index("indicator")
    assert (own.flag == "").all()
    comparison("gap is # days against a limit of #,", own.value.stage6, own.upper.stage6)
    comparison("its larval share # against a lower limit of #.", own.value.larvae, own.lower.larvae)


def test_the_real_index_leaves_the_stock_critical(real_index, comparison):
    gulf = load_settings("gulf").changed({"assessment": {"search_starts": 0}})
    result = assess(index=real_index.tep, settings=gulf.changed({"assessment": {"use_index_cv": True}}))
    assert result.converged
    assert result.summary.zone.iloc[-1] == "critical"
    sd = result.fit.model.index_sd(result.fit.values)
    assert sd[result.fit.stock.years == 2017] > sd[result.fit.stock.years == 2006]
    usual = assess(index=real_index.tep, settings=gulf.changed({"assessment": {"search_starts": 1}})).summary
    comparison("| 2024 SSB / LRP | #; the same with the index computed here", usual.ssb_over_lrp.iloc[-1])


@pytest.mark.draws("egg_mortality")
def test_sensitivities_and_their_report(real_diagnosis, comparison, tmp_path):
    change = real_diagnosis.sensitivity.set_index(["scenario", "year"]).change_pct
    assert real_diagnosis.converged
    assert change.index.levshape[0] == 8
    dates, grid = change["station_dates"], change["predicted_grid"].abs()
    comparison("| Mendiola incubation | #% on average |", change["incubation"].mean())
    comparison("| Station dates | #% in size on average; #% in 2017 |", dates.abs().mean(), dates[2017])
    comparison("| Predicted grid | #% in size on average, up to #% |", grid.mean(), grid.max())
    length = real_diagnosis.season_trend.iloc[0]
    assert length.lower < -0.94 < length.upper < 0
    comparison("days a year | # (# to #) |", length.days_per_year, length.lower, length.upper)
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
