"""What could change the state of the stock: each concern's size, and what is said of them first."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tep_index import Settings, advise, assess, compute_biology, export_results, load_settings, write_results
from tep_index.assessment import tables
from tep_index.assessment.concerns import Alternative, Sized
from tep_index.assessment.inputs import load_inputs
from tep_index.assessment.refits import Refits
from tep_index.assessment.standing import standing_of
from tep_index.judge import Effect, Room, judged, room_of
from tep_index.report.openings import opening
from tep_index.report.settings_template import settings_file
from tep_index.report.starter import write_simulated
from tep_index.result import quiet
from tep_index.shipped import shipped
from tep_index.simulate.stock import simulate_stock

write_ices_stock = runpy.run_path(str(Path(__file__).with_name("ices_stock.py")))["write_ices_stock"]
RECOMMENDED = load_settings("gulf").changed({"methods": "recommended"})
SHORT = RECOMMENDED.changed(
    {"assessment": {"years": [2000, 2024], "peels": 1}, "sensitivity": {"published": {}}}
)


def state_by_ep(data=None, index=None, settings=RECOMMENDED, **options):
    """The last SSB / LRP of a full fit from scratch."""
    inputs = load_inputs(data, index, settings.changed({"assessment": options}))
    fit = inputs.fit(inputs.settings.assessment, quiet)
    return tables.optima(fit, settings.reference).ssb_over_lrp[0]


def by_kind(result):
    return result.stock_concerns.set_index("concern")


@pytest.mark.parametrize(
    ("effects", "decisive"),
    [
        ([("tows", 6), ("curve", 6)], [True, True]),
        ([("tows", 6), ("curve", -6)], [False, False]),
        ([("larvae", 6), ("broken", 6)], [False, False]),  # one gap
        ([("larvae", 6), ("broken", 6), ("tows", 6)], [True, True, True]),
        ([("tows", 30), ("curve", 1)], [True, False]),  # a large one lends a small one nothing
        ([("tows", 30), ("tows", 1), ("tows", -1)], [True, True, False]),
        ([("tows", np.nan), ("curve", 1)], [True, False]),
    ],
)
def test_concerns_add_up_unless_they_measure_one_gap(effects, decisive):
    found = judged([Effect(*each) for each in effects], room_of(cv=0.2), [{"larvae", "broken"}])
    assert [each.is_decisive for each in found] == decisive


def test_a_near_zone_makes_a_small_effect_decisive():
    room = room_of(0.2, to_other_zones=Room(-3, 50))
    assert [room.holds(pct) for pct in (-4, -2, 9, 11)] == [False, True, True, False]


@pytest.mark.slow
def test_each_size_is_that_of_a_full_refit(assessment):
    found, base = by_kind(assessment), state_by_ep()
    assert list(assessment.tables["stock_concerns"]) == [
        "concern",
        "effect_pct",
        "zone",
        "decisive",
        "message",
    ]
    assert found.effect_pct.abs().is_monotonic_decreasing and set(found.zone) == {"critical"}
    times = 1 + found.effect_pct / 100
    without_doubted = state_by_ep(drop_index_years=[2006, 2017, 2019, 2024])
    assert times.doubted_index_years == pytest.approx(without_doubted / base, rel=0.02)
    assert times.last_index_years == pytest.approx(state_by_ep(drop_index_years=[2023]) / base, rel=0.02)
    assert times.other_method == pytest.approx(base / assessment.summary.ssb_over_lrp.iloc[-1], rel=0.01)
    assert found.effect_pct.retrospective == pytest.approx(-32, abs=3)
    assert set(found.index[~found.decisive]) == {"other_optima", "doubted_index_years"}

    verdict, *largest = assessment.cautions
    assert "stays in the critical zone under every concern" in verdict and verdict in opening(assessment)
    assert largest == found.message[:3].tolist()  # and no word of the other optima, which are small


@pytest.mark.parametrize(
    ("times", "not_made", "words"),
    [
        ({"retrospective": 1.01}, {}, "stays in the critical zone under every concern that was tried."),
        (
            {"retrospective": 1.2},
            {},
            "does not hold under every concern. It changes with the retrospective pattern",
        ),
        ({"doubtful_values": np.nan}, {}, "is not known, because nothing bounds"),
        ({"retrospective": 1.07, "sensitivity_runs": 1.07}, {}, "but not under these together"),
        ({"other_method": 1.07, "other_optima": 1.07}, {}, "under every concern that was tried."),
        (
            {"other_method": 1.01},
            {"retrospective": "More years."},
            "not fully checked: the retrospective pattern",
        ),
    ],
)
def test_whether_the_zone_holds(times, not_made, words, monkeypatch):
    class Converged:
        converged = True

    alternatives = [Alternative(kind, "If so", own) for kind, own in times.items()]
    sized = Sized(alternatives, not_made, without={2023: 1.0})
    monkeypatch.setattr("tep_index.assessment.standing.sized_concerns", lambda _: sized)
    main = Refits(load_inputs(None, None, SHORT), Converged, quiet)
    standing = standing_of(main, pd.Series({"ssb_over_lrp": 0.9, "ssb_over_lrp_log_se": 0.5}))
    assert words in standing.verdict
    assert standing.table("en").decisive.any() == ("was tried" not in words and not not_made)


@pytest.mark.slow
def test_a_doubtful_value_has_the_size_of_putting_it_right(tmp_path):
    data = shutil.copytree(shipped("assessment-2024"), tmp_path / "data")
    weights = pd.read_csv(data / "stock_weight_kg.csv", index_col="year")
    weights.loc[2024] *= 2.205
    weights.to_csv(data / "stock_weight_kg.csv")
    wrong = assess(data, settings=SHORT)
    found = by_kind(wrong).loc["doubtful_values"]
    real_pct = 100 * (state_by_ep(settings=SHORT) / wrong.summary.ssb_over_lrp.iloc[-1] - 1)
    assert found.effect_pct == pytest.approx(real_pct, abs=10) and found.decisive and "2024" in found.message
    kept = SHORT.changed(
        {"decisions": {"keep_values": [{"table": "stock", "year": 2024, "reason": "Weighed twice."}]}}
    )
    assert "doubtful_values" not in by_kind(assess(data, settings=kept)).index


@pytest.mark.slow
def test_the_better_estimators_that_the_inputs_hold(tmp_path):
    stock = simulate_stock(4)
    write_simulated(stock.tables, tmp_path / "stock")
    tep = stock.tables["tep"]
    tep = tep.assign(tep_all_stages=tep.tep * np.where(tep.year > 2019, 2, 1), tep_calibrated=tep.tep)
    published = Settings().changed(
        {"biology": {"update": "all_years"}, "assessment": {"method": "ep", "peels": 1}}
    )
    published = published.changed({"sensitivity": {"published": {}}, "assessment": {"search_starts": 0}})
    folders = {}
    for estimator in ("published", "usual"):
        settings = published.changed({"biology": {"estimator": estimator}})
        sampling = {name: stock.records[name] for name in ("lengths", "landings")}
        biology = compute_biology(
            stock.records["aged_fish"], **sampling, data=tmp_path / "stock", settings=settings
        )
        assert any("fitted to the Gulf's mackerel" in note for note in biology.notes)
        folders[estimator] = write_results(biology, tmp_path / estimator, report=False)

    result = assess(folders["published"], index=tep, settings=published)
    times, base = 1 + by_kind(result).effect_pct / 100, result.summary.ssb_over_lrp.iloc[-1]
    assert times.usual_landings == pytest.approx(
        state_by_ep(folders["usual"], tep, published) / base, rel=0.03
    )
    of_all = published.changed({"index": {"stages": "all"}})
    assert times.all_egg_stages == pytest.approx(
        state_by_ep(folders["published"], tep, of_all) / base, rel=0.03
    )
    assert "calibrated_index" not in times  # it is the same index
    assert {"usual_landings", "all_egg_stages"}.isdisjoint(
        by_kind(assess(folders["usual"], index=tep, settings=of_all)).index
    )


@pytest.mark.slow
def test_a_check_that_could_not_be_made_never_passes():
    slip = {"scenarios": {"mine": {"recruitment": "rickker"}}}
    result = assess(settings=SHORT.changed({"assessment": {"years": [2015, 2024]}, "sensitivity": slip}))
    assert "were not made" in by_kind(result).message.sensitivity_runs
    row = by_kind(result).loc["retrospective"]
    assert np.isnan(row.effect_pct) and "was not checked" in row.message
    assert "under every concern that was tried." not in result.cautions[0]


@pytest.mark.slow
def test_the_sensitivity_runs_are_by_both_methods():
    published = Settings().sensitivity.published
    runs = {name: published[name] for name in ("without_uncertain_years", "m_0.3")}
    changes = {"sensitivity": {"published": runs}, "assessment": {"search_starts": 4, "peels": 1}}
    result = assess(settings=load_settings("gulf").changed(changes), sensitivity=True)
    table = result.scenarios.set_index("scenario")
    assert table.ssb_over_lrp_laplace.tolist() == pytest.approx(table.ssb_over_lrp.tolist())
    without = table.loc["without_uncertain_years"]
    assert without.change_pct_laplace > 50 and without.change_pct_ep == pytest.approx(-8, abs=2)
    assert without.n_rivals > 1 and without.ssb_over_lrp_lowest < 0.9 * without.ssb_over_lrp_highest
    assert table.methods_disagree.tolist() == [False, True, False]
    assert any("disagree" in note and "without the index of 2006" in note for note in result.notes)


def test_one_setting_chooses_the_better_methods_and_a_methods_own_wins(tmp_path):
    def chosen(settings):
        return (
            settings.spatial.model,
            settings.index.stages,
            settings.biology.estimator,
            settings.assessment.method,
        )

    better, usual = ("calibrated", "all", "usual", "ep"), ("hurdle_gamma", "young", "published", "laplace")
    assert chosen(Settings()) == chosen(RECOMMENDED.changed({"methods": "published"})) == usual
    assert chosen(Settings(methods="recommended")) == chosen(RECOMMENDED.changed({"seed": 2})) == better
    own = {"assessment": {"method": "laplace"}}
    for mixed in (RECOMMENDED.changed(own), Settings().changed(own).changed({"methods": "recommended"})):
        assert chosen(mixed) == (*better[:3], "laplace")
        (tmp_path / "s.toml").write_text(settings_file(mixed, every=False), encoding="utf-8")
        assert chosen(load_settings(tmp_path / "s.toml")) == chosen(mixed)
        assert Settings.model_validate(mixed.model_dump(by_alias=True)) == mixed


@pytest.mark.slow
def test_a_small_stock_is_told_what_it_inherits_and_keeps_its_recruits(tmp_path):
    write_ices_stock(tmp_path, seed=1)
    (tmp_path / "nm.dat").unlink()
    lines = (tmp_path / "cn.dat").read_text(encoding="utf-8").splitlines()
    np.savetxt(tmp_path / "cn.dat", np.loadtxt(lines[5:]) / 5000, header="\n".join(lines[:5]), comments="")
    changes = {"assessment": {"peels": 1}, "advice": {"runs": 200, "operating_models": [{"name": "base"}]}}
    result = assess(tmp_path, settings=Settings(methods="recommended").changed(changes))
    assert result.summary.ssb_june_t.max() < 1000
    assert any("Gulf's mackerel is used (0.28" in caution for caution in result.cautions)
    assert any("`assessment.flat_from_age = 5`" in note and "us_share" not in note for note in result.notes)
    assert "0.15" not in by_kind(result).message.sensitivity_runs

    def unfished(advice):
        return advice.rebuilding_paths.query("scenario == 'F=0'").ssb_over_lrp.iloc[-1]

    advice = advise(result)
    assert unfished(advice) > 1 and any("projection.recent_since = 2011" in note for note in advice.notes)
    starved = advise(result, settings=result.settings.changed({"projection": {"min_ssb_t": 1000}}))
    assert unfished(starved) < 0.1 and any("gets no recruits" in caution for caution in starved.cautions)


@pytest.mark.slow
@pytest.mark.parametrize("files", [["pm.dat", "pf.dat"], ["pf.dat"]])
def test_a_spawning_time_in_pf_dat_is_no_fishing_and_is_exported(files, tmp_path):
    folder = write_results(assess(settings=SHORT), tmp_path / "first", report=False) / "ices"
    text = (folder / "pm.dat").read_text(encoding="utf-8").replace("0.47", "0.3")
    (folder / "pm.dat").unlink()
    for name in files:
        (folder / name).write_text(text, encoding="utf-8")
    result = assess(folder, settings=SHORT)
    biology = result.fit.stock.biology
    assert np.allclose(biology.m_before_spawning, 0.3) and not biology.f_before_spawning.any()
    out = write_results(result, tmp_path / "second", report=False)
    assert "1\t1\t0.3\t0.3" in (out / "ices/tep.dat").read_text(encoding="utf-8")
    assert export_results(out, "ss3").rows.month.tolist() == pytest.approx(
        [1 + 12 * 0.3] * len(result.index_used)
    )


@pytest.mark.slow
def test_a_fit_converges_where_an_error_goes_to_nothing(tmp_path):
    """The share of age 1 then fixes the recruits exactly, and rounding swamps the usual differences."""
    converged, log_sds = [], []
    for seed in (2, 8):
        stock = simulate_stock(seed)
        write_simulated(stock.tables, tmp_path / str(seed))
        inputs = load_inputs(tmp_path / str(seed), None, Settings(methods="recommended"))
        fit = inputs.fit(inputs.settings.assessment, quiet)
        converged.append(fit.converged)
        log_sds.append(fit.mode.theta[fit.model.parameters.is_sd].min())
    assert all(converged) and max(log_sds) < -5
