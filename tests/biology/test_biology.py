import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import softmax

from tep_index import InputError, Settings, compute_biology, simulate_survey
from tep_index.assessment.inputs import load_inputs
from tep_index.biology.keys import filled_key
from tep_index.biology.pools import Pools
from tep_index.biology.robust import mm_regression
from tep_index.biology.smoother import _Likelihood, smooth
from tep_index.ogive import fit_ogives
from tep_index.shipped import shipped
from tep_index.simulate.fishery import simulate_fishery, true_maturity

QUICK = Settings().changed({"biology": {"l50_replicates": 100}})


@pytest.fixture(scope="module")
def fishery():
    return simulate_fishery(range(2019, 2027), seed=1)


@pytest.fixture(scope="module")
def biology(fishery):
    return compute_biology(
        fishery.aged_fish, lengths=fishery.lengths, landings=fishery.landings, settings=QUICK
    )


def test_the_simulator_gives_a_fishery_for_its_years():
    survey = simulate_survey(n_years=2)
    assert survey.fishery.landings.year.unique().tolist() == survey.truth.year.tolist()


def test_recovers_the_simulated_biology(biology):
    assert biology.maturity[["age1", "age2", "age3"]].mean().tolist() == pytest.approx(
        true_maturity(np.arange(1, 4)), abs=0.06
    )
    true_kg = (
        1.1e-8 * (420 * (1 - np.exp(-0.3 * 7))) ** 3 * (1 + 0.06 * np.sin(biology.stock_weight_kg.year / 3))
    )
    assert biology.stock_weight_kg.age5.tolist() == pytest.approx(true_kg.tolist(), rel=0.05)
    assert biology.fecundity.age1.tolist() == pytest.approx((biology.fecundity.age2 * 2**-0.46).tolist())
    assert (
        (biology.l50.l50_mm_lower < biology.l50.l50_mm) & (biology.l50.l50_mm < biology.l50.l50_mm_upper)
    ).all()
    assert biology.settings.simulated


def test_both_estimators_give_back_the_landings_and_the_usual_one_the_ages(biology, fishery):
    table, landed_t = biology.estimators, fishery.landings.groupby("year").landings_t.sum()
    for name in ("published", "usual"):
        tonnes = (table[f"{name}_thousands"] * table[f"{name}_kg"]).groupby(table.year).sum()
        assert tonnes.tolist() == pytest.approx(landed_t.tolist())
    both = table.merge(fishery.true_ages)
    wrong = (
        (both.usual_thousands - both.thousands).abs().groupby(both.year).sum()
        / both.groupby("year").thousands.sum()
        / 2
    )
    assert wrong.max() < 0.07
    young = both[both.age == 1]
    assert (young.usual_thousands / young.thousands).mean() == pytest.approx(1, abs=0.08)
    assert (young.published_thousands / young.thousands).mean() > 1.5


def test_a_stratum_takes_the_first_pool_that_suffices(biology):
    rows = pd.DataFrame(
        [
            (2020, 2, "A", "net"),
            (2020, 3, "A", "net"),
            (2020, 2, "B", "net"),
            (2020, 3, "B", "net"),
            (2020, 4, "B", "net"),
            (2020, 2, "A", "line"),
            (2021, 2, "A", "net"),
            (2020, 2, None, "net"),
            (2022, 2, "A", "net"),
        ],
        columns=["year", "quarter", "region", "gear_group"],
    ).assign(date=0, sample=list("abcdefghi"))
    pools = Pools(rows)
    found = [pools.names(pool).replace(" ", "") for _, pool in pools.widening(rows.iloc[0])]
    assert found[:7] + found[-1:] == ["ah", "abh", "ach", "abcdh", "abcdeh", "abcdefh", "agh", "abcdefgh"]
    own = biology.borrowing.length_level == 1
    assert 0 < own.sum() < len(own) and (biology.borrowing.n_length_samples >= 2).all()


def test_a_key_fills_the_lengths_that_were_not_aged():
    counts = np.array([[9.0, 1, 0], [0, 0, 0], [1, 9, 0], [0, 0, 0]])
    key = filled_key(counts, np.array([250.0, 275, 300, 350]))
    assert key[:3] == pytest.approx(np.array([[0.9, 0.1, 0], [0.5, 0.5, 0], [0.1, 0.9, 0]]), abs=1e-3)
    assert key[3, 1] > 0.99


def test_ogives_agree_with_statsmodels():
    age, mature, total = np.arange(1.0, 6), np.array([2, 30, 55, 40, 20]), np.array([40, 60, 62, 41, 20])
    theirs = sm.GLM(
        np.column_stack([mature, total - mature]), sm.add_constant(age), sm.families.Binomial()
    ).fit()
    assert fit_ogives(age, mature[None], total[None])[0] == pytest.approx(theirs.params, rel=1e-5)


def test_the_robust_regression_ignores_outliers():
    rng = np.random.default_rng(0)
    x = rng.normal(size=200)
    y = 1 + 2 * x + rng.normal(0, 0.1, 200) + 5 * (x > 0.8)
    assert mm_regression(sm.add_constant(x), y, rng)[0] == pytest.approx([1, 2], abs=0.04)


def test_the_smoother_has_its_gradient_and_says_when_it_collapses():
    cells = pd.MultiIndex.from_product([range(2001, 2013), range(1, 5)], names=["year", "age"]).to_frame(
        index=False
    )
    likelihood = _Likelihood(
        cells.assign(value=np.random.default_rng(0).lognormal(0, 0.2, 48)), np.full(48, 0.1)
    )
    point = np.array([-2, -2.5, -3, 0.5, 1, -1, 0])
    numeric = [
        (likelihood(point + step)[0] - likelihood(point - step)[0]) / 2e-5 for step in 1e-5 * np.eye(7)
    ]
    assert likelihood(point)[1] == pytest.approx(numeric, abs=1e-5)
    flat = smooth(cells.assign(value=cells.age, cv=0.1), 0, pd.RangeIndex(2001, 2015))
    assert flat.collapsed and flat.values.loc[2014].tolist() == pytest.approx([1, 2, 3, 4])


def test_a_year_without_aged_fish_is_extrapolated_and_every_row_is_explained(fishery, tmp_path):
    fish = fishery.aged_fish.assign(age=fishery.aged_fish.age.mask(fishery.aged_fish.date.dt.year == 2026))
    result = compute_biology(fish, settings=QUICK.changed({"language": "fr"}))
    assert result.age_cells.query("basis == 'extrapolated'").year.unique().tolist() == [2026]
    assert any("2026" in note and "extrapolées" in note for note in result.notes)
    assert (result.fish_use.groupby("table").n_fish.sum() == len(fish)).all()
    assert (result.set_aside.rule == "not_aged").sum() == fish.age.isna().sum()
    assert not result.set_aside.duplicated(["file", "row"]).any()
    pd.testing.assert_frame_equal(compute_biology(fish[::-1], settings=QUICK).l50, result.l50)


@pytest.mark.slow
def test_an_existing_folder_gains_only_new_years(fishery, tep):
    data = shutil.copytree(shipped("assessment-2024"), "data")
    before = {path: path.read_bytes() for path in Path(data).iterdir()}
    for name in ("aged_fish", "lengths", "landings"):
        getattr(fishery, name).to_csv(f"{name}.csv", index=False)
    line = "biology --fish aged_fish.csv --lengths lengths.csv --landings landings.csv --data data --out"
    run = tep(f"{line} out")
    assert run.exit_code == 0 and re.search("must still be added.*landings.*the egg index", run.output)
    missing = pd.read_csv("out/missing.csv", index_col="table").iloc[:, :2]
    assert missing.T.to_dict("list") == {"landings": [2025, 2026], "tep": [2025, 2026]}
    old, new = (pd.read_csv(f"{folder}/maturity.csv", index_col="year") for folder in ("data", "out"))
    assert new.index[-1] == 2026 and new.loc[:2024, old.columns].equals(old.astype(new.dtypes[old.columns]))
    assert tep(f"{line} data").exit_code == 2
    assert before == {path: path.read_bytes() for path in Path(data).iterdir()}

    settings = Settings().changed({"assessment": {"years": [1969, 2024]}})
    published = load_inputs(None, None, settings).stock(settings.assessment)
    for folder in ("out", "out/ices"):
        inputs = load_inputs(folder, None, settings)
        assert inputs.settings.simulated and not any(
            "not used:" in note and "l50" in note for note in inputs.log.notes
        )
        stock = inputs.stock(settings.assessment)
        for name in ("catch_at_age", "upper_t", "tep_trillions"):
            np.testing.assert_allclose(getattr(stock, name), getattr(published, name))
        np.testing.assert_allclose(stock.biology.eggs, published.biology.eggs)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("aged_fish", lambda table: table.drop(columns="age"), "column age: this column is missing"),
        ("lengths", lambda table: table.assign(length_mm=table.length_mm / 10), "Check their unit"),
        ("lengths", lambda table: table.assign(count=-1), "column count: -1 is negative"),
        ("landings", lambda table: table.assign(region="Scotia"), "“Scotia” is not one of"),
        ("landings", lambda table: table.assign(quarter=5), "column quarter"),
        ("landings", lambda table: None, "both --lengths and --landings"),
    ],
)
def test_bad_input(fishery, name, change, words):
    tables = vars(fishery) | {name: change(getattr(fishery, name))}
    with pytest.raises(InputError, match=words):
        compute_biology(
            tables["aged_fish"], lengths=tables["lengths"], landings=tables["landings"], settings=QUICK
        )


def test_ages_that_were_never_sampled_stop_only_the_tables_that_need_them(fishery):
    result = compute_biology(fishery.aged_fish.query("age < 9"), settings=QUICK)
    assert result.stock_weight_kg is None and result.maturity is not None
    assert any("stock_weight_kg.csv" in note and "enough fish of ages 9, 10" in note for note in result.notes)


def test_fish_that_add_no_year_to_a_folder_raise_no_alarm(fishery):
    old_and_young = fishery.aged_fish[(fishery.aged_fish.age < 9) & (fishery.aged_fish.date < "2024")]
    result = compute_biology(old_and_young, data=shipped("assessment-2024"), settings=QUICK)
    assert any("stock_weight_kg.csv was not made" in note for note in result.notes)
    assert result.cautions == []


def test_the_multinomial_fit_agrees_with_scikit_learn():
    from sklearn.linear_model import LogisticRegression

    from tep_index.biology import keys

    rng, design = np.random.default_rng(0), sm.add_constant(np.linspace(-2, 2, 15))
    counts = rng.multinomial(30, softmax(design @ [[0, 1, 0.5, -1], [-2, 0, 1, 2]], 1)).astype(float)
    length, age = np.nonzero(counts)
    theirs = LogisticRegression(C=1 / keys._RIDGE, fit_intercept=False, tol=1e-10, max_iter=5000)
    theirs.fit(design[length], age, counts[length, age])
    ours = softmax(design @ keys._multinomial(design, counts), 1)
    assert ours == pytest.approx(theirs.predict_proba(design), abs=2e-3)  # it stops within 0.001 in ln L


def test_the_robust_regression_agrees_with_statsmodels_under_like_weights():
    rng = np.random.default_rng(1)
    x = sm.add_constant(rng.normal(size=400))
    y = x @ [1, 2] + rng.normal(0, 0.1, 400) + 3 * (rng.random(400) < 0.1)
    theirs = sm.RLM(y, x, sm.robust.norms.TukeyBiweight()).fit()
    assert (np.abs(mm_regression(x, y, rng)[0] - theirs.params) < theirs.bse).all()
