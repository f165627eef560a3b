"""The advice in a later year or for another stock, the years between assessments, and the scores over all models."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tep_index import InputError, advise, assess, evaluate_rules, load_settings, update_advice, write_results
from tep_index.advice.advise import missing_catch_t
from tep_index.advice.assumptions import borrowed_catches, tacs_to_suit
from tep_index.advice.deadlines import generation_times
from tep_index.advice.mse import trial_of
from tep_index.advice.operating import World
from tep_index.assessment.inputs import load_inputs
from tep_index.assessment.scenarios import scenario_stocks
from tep_index.report.openings import opening
from tep_index.settings import Settings
from tep_index.settings.advice import OperatingModel
from tep_index.shipped import shipped

pytestmark = pytest.mark.slow

BASE = [{"name": "base"}]
QUICK = {
    "assessment": {"method": "ep", "search_starts": 0},
    "advice": {"runs": 200, "operating_models": BASE},
}
RULES = [
    {"name": "none", "kind": "no_fishing"},
    {"name": "steady", "kind": "constant", "tac_t": 2000},
    {"name": "ratio", "kind": "index_ratio"},
    {"name": "seldom", "kind": "index_ratio", "every_years": 2},
    {"name": "target", "kind": "index_target", "floor_t": 500, "low_t": 500},
]
MODELS = [
    *BASE,
    {"name": "hard", "future_m_factor": 1.3, "weight": 3},
    {"name": "awful", "future_m_factor": 2, "class": "stress"},
]


def world_under(assessment, changes):
    return World(
        OperatingModel(name="base"), assessment.fit, assessment.summary, assessment.settings.changed(changes)
    )


def test_the_projected_catches_follow_a_list_by_year(assessment):
    by_year = {
        "us_catch_t": [[2255, 6444, 14634], [2255, 13797, 16607]],
        "canada_missing_t": [[100, 0], [300, 0]],
    }
    canada, us = missing_catch_t(world_under(assessment, {"advice": by_year}), 3)
    assert canada.mean(1).tolist() == [100, 300, 300]
    assert us.mean(1) == pytest.approx(np.array([42665, 74050, 74050]) / 12, rel=0.02)
    one, listed = ({"advice": {"us_catch_t": given}} for given in ([257, 1240, 3200], [[257, 1240, 3200]]))
    assert np.array_equal(*(missing_catch_t(world_under(assessment, each), 3)[1] for each in (one, listed)))
    with pytest.raises(InputError, match="advice.us_catch_t: the values must"):
        Settings().changed({"advice": {"us_catch_t": [[1, 2, 3], [3, 2, 1]]}})


def test_old_catches_are_marked_until_the_pasted_lines_replace_them(tmp_path):
    earlier = Settings().changed(QUICK).changed({"assessment": {"years": [2000, 2023]}})
    result = assess(settings=earlier)
    advice = advise(result)
    assert set(advice.decision_table["flags"]) == {"catches_of_another_year"}
    assert "data that end in 2024, and these data end in 2023" in opening(advice)[0]
    (tmp_path / "next.toml").write_text("\n".join(opening(advice)[0].split("`")[1::2]), encoding="utf-8")
    pasted = result.inputs.under(load_settings(tmp_path / "next.toml"))
    assert borrowed_catches(pasted, "advice", 2023) is None
    assert borrowed_catches(pasted, "advice", 2024).flag == "catches_of_another_year"
    assert borrowed_catches(result.inputs, "advice", 2024) is None


def test_a_large_stock_gets_large_tacs_and_a_warning(tmp_path):
    folder = shutil.copytree(shipped("assessment-2024"), tmp_path / "large")
    for name in ("landings", "landings_at_age_thousands"):
        (300 * pd.read_csv(folder / f"{name}.csv", index_col="year")).to_csv(folder / f"{name}.csv")
    result = assess(
        folder, settings=Settings().changed(QUICK).changed({"assessment": {"years": [2000, 2024]}})
    )
    advice = advise(result)
    assert 0.2 < advice.decision_table.tac_t.max() / result.summary.ssb_january_t.iloc[-1] < 1
    assert set(advice.decision_table["flags"]) == {"catches_of_another_stock"}
    assert tacs_to_suit([0, 5], 1e6) == [0, 5]


def test_a_scenario_swaps_a_table(tmp_path):
    pd.read_csv(shipped("assessment-2024/maturity.csv")).assign(age1=0.5).to_csv(
        tmp_path / "m.csv", index=False
    )
    (tmp_path / "s.toml").write_text(
        '[sensitivity.scenarios]\nmine = { tables = { maturity = "m.csv" } }', encoding="utf-8"
    )
    stocks = scenario_stocks(load_inputs(None, None, load_settings(tmp_path / "s.toml")))
    assert (stocks["mine"].tables["maturity"][:, 0] == 0.5).all() and len(stocks) == 20
    assert (
        stocks["all_us_recreational"].us_t[-1]
        > stocks["mine"].us_t[-1]
        > stocks["no_us_recreational"].us_t[-1]
    )

    folder = shutil.copytree(shipped("assessment-2024"), tmp_path / "revised")
    (1.01 * pd.read_csv(folder / "landings.csv", index_col="year")).to_csv(folder / "landings.csv")
    revised = load_inputs(folder, None, None)
    assert "all_us_recreational" not in scenario_stocks(revised)
    assert any("all US recreational catches" in note for note in revised.log.notes)


def test_generation_times_worked_by_hand(assessment):
    fit = assessment.fit
    maturity = np.tile([0, 0.25, 0.75, 1, 0, 0, 0, 0, 0, 0], (len(fit.stock.years), 1))
    stock = replace(fit.stock, tables=fit.stock.tables | {"maturity": maturity})
    last = generation_times(replace(fit, model=type(fit.model)(stock))).iloc[-1]
    spawners = np.array([0.25, 0.75, 1]) * np.exp(-0.28 * np.arange(3))
    assert last.unfished == pytest.approx(spawners @ [2, 3, 4] / spawners.sum())
    assert last.maturity_and_m == pytest.approx(2.5 + 1 / 0.28)


def test_a_generation_does_not_stop_at_the_plus_group(assessment):
    fit = assessment.fit
    last, maturity = generation_times(fit).iloc[-1], fit.stock.tables["maturity"][-1]
    ages = np.arange(1, 300)
    spawners = np.append(maturity, np.ones(len(ages) - 10)) * np.exp(-0.28 * ages)
    assert last.unfished == pytest.approx(np.average(ages, weights=spawners))
    assert last.unfished_to_plus_age == pytest.approx(np.average(ages[:10], weights=spawners[:10]))
    assert last.fished_to_plus_age <= last.fished < last.unfished


@pytest.fixture(scope="module")
def tested(assessment, tmp_path_factory):
    changes = {
        "runs": 1000,
        "years": 10,
        "rules": RULES,
        "operating_models": MODELS,
        "last_tac_t": 1000,
        "data_year": 2024,
    }
    result = evaluate_rules(assessment, settings=assessment.settings.changed({"mse": changes}))
    return result, write_results(result, tmp_path_factory.mktemp("mse"))


def test_scores_over_the_base_and_core_models(tested):
    result = tested[0]
    assert result.operating_models[["class", "weight"]].to_numpy().tolist() == [
        ["base", 0.25],
        ["core", 0.75],
        ["stress", 0],
    ]
    each = (
        result.performance.query("rule == 'steady' and years == 10")
        .set_index("operating_model")
        .pct_above_lrp
    )
    scores = result.rule_scores.query("years == 10").set_index("rule")
    assert each.awful < scores.worst_pct_above_lrp.steady == each.hard
    assert scores.mean_pct_above_lrp.steady == pytest.approx(0.25 * each.base + 0.75 * each.hard)
    assert pd.isna(scores.rank_catch_kt.none) and scores.rank_catch_kt[scores.base_catch_kt.idxmax()] == 1
    stable = result.long_term.query("operating_model == 'base'").set_index("rule").pct_stable_tac
    assert stable.steady == 100 and stable.ratio < 50 < stable.seldom
    assert result.deadlines.years[1] == pytest.approx(2 * result.generation_time.unfished.iloc[-1])


def test_an_update_worked_by_hand(tested, assessment, tmp_path):
    index = pd.DataFrame({"year": [2025, 2026, 2028], "tep": [40e12, 2e17, 20e12]})
    update = update_advice(index, tested[1])
    tacs = update.tac.pivot(index="year", columns="rule", values="tac_t")
    second = 500 * 40 / (37.17 * 75.87 * 15.11) ** (1 / 3)
    assert tacs.ratio.tolist()[:4] == pytest.approx([500, second, 2 * second, 2 * second])
    assert tacs.seldom.tolist()[:4] == [500, 500, 1000, 1000] and tacs.target[2027] == 25_000
    assert update.index_check.inside.tolist() == [True, False, True]
    assert "exceptional" in opening(update)[0] and "2026" in opening(update)[0]
    assert list(pd.read_csv(write_results(update, tmp_path) / "index_check.csv")) == [
        "year",
        "tep",
        "lower",
        "upper",
        "inside",
    ]

    past = assessment.index_used.assign(tep=lambda table: 1e12 * table.tep_trillions)[["year", "tep"]]
    doubled = update_advice(pd.concat([past, index]).assign(tep=lambda table: 2 * table.tep), tested[1])
    assert doubled.tac.tac_t.tolist() == pytest.approx(update.tac.tac_t.tolist())
    assert doubled.index_check.upper.tolist() == pytest.approx((2 * update.index_check.upper).tolist())
    with pytest.raises(InputError, match="no rule named"):
        update_advice(index, tested[1], settings=Settings().changed({"update": {"rule": "other"}}))
    with pytest.raises(InputError, match="no results of `tep mse`"):
        update_advice(index, tmp_path)


def test_about_a_tenth_of_simulated_years_are_exceptional(tested, assessment):
    result, folder = tested
    settings = result.settings.changed({"seed": 99, "update": {"rule": "steady"}})
    world = World(OperatingModel(name="base"), assessment.fit, assessment.summary, settings)
    surveys = 1e12 * trial_of({"steady": lambda _: 2000}, result.levels, world).index["steady"].astype(float)
    one = pd.DataFrame({"year": 2025 + np.arange(len(surveys)), "tep": surveys[:, 0]})
    for chosen in (settings, Settings()):
        check = update_advice(one, folder, settings=chosen).index_check
        is_inside = (check.lower.to_numpy() <= surveys.T) & (check.upper.to_numpy() >= surveys.T)
        assert check.inside.tolist() == is_inside[0].tolist() and 0.05 < 1 - is_inside.mean() < 0.15
