from dataclasses import replace

import numpy as np
import pytest

from tep_index import InputError, evaluate_rules
from tep_index.advice.advise import missing_catch_t
from tep_index.advice.future_biology import around_last_year, from_recent_years
from tep_index.advice.harvest_rules import Known, tac_t
from tep_index.advice.operating import World
from tep_index.advice.projection import Recruitment, project, solve_f
from tep_index.assessment import dynamics
from tep_index.assessment.parameters import Values
from tep_index.settings.advice import Mse, OperatingModel

BASE = [{"name": "base"}]


@pytest.fixture(scope="module")
def world(assessment):
    return World(OperatingModel(name="base", rho=0), assessment.fit, assessment.summary, assessment.settings)


def without_noise(world, years):
    """One run from the estimates themselves, with the last year's biology."""
    fit, futures = world.fit, world.futures(1, years, 1)
    p = Values(**{name: np.asarray(value)[None] for name, value in vars(fit.values).items()})
    p, level = (
        replace(p, selectivity=p.selectivity[:, -1], state_sd=0 * p.state_sd),
        np.exp(fit.mode.states[-1:]),
    )
    start = {"n": level[:, :-1], "f": level[:, -1:] * p.selectivity}
    return replace(futures, **start, values=p, recruitment=world._recruitment(p), noise=0 * futures.noise)


@pytest.mark.slow
def test_without_noise_a_projection_follows_the_assessments_equations(world):
    model, p, states = world.fit.model, world.fit.values, world.fit.mode.states.copy()
    paths = project(without_noise(world, 5), lambda *_: 3000.0)
    for year in range(1, 6):
        states[-1] = model.expected(states, p)["next_state"][-1]
        states[-1, -1] = np.log(paths.f[year, 0])
        expected = model.expected(states, p)
        assert np.exp(expected["log_catch"][-1]) == pytest.approx(3000, rel=1e-7)
        assert paths.recruits[year, 0] == pytest.approx(np.exp(states[-1, 0]))
        assert paths.tep_trillions[year, 0] == pytest.approx(np.exp(expected["log_tep"][-1]))


@pytest.mark.slow
def test_at_f40_the_stock_settles_at_40_percent_of_unfished(world, assessment):
    points, futures = assessment.reference_points.set_index("name").value, without_noise(world, 150)
    recent, recruits = (
        world.fit.stock.biology.rows(slice(-15, None)),
        assessment.summary.recruits_thousands.mean(),
    )
    futures = replace(
        futures,
        biology=lambda _: type(recent)(
            **{name: values.mean(0, keepdims=True) for name, values in vars(recent).items()}
        ),
        recruitment=Recruitment(lambda _: np.log(recruits), 0, 0),
        options=futures.options.model_copy(update={"ssb_time": "january"}),
    )

    def settled(f):
        capped = replace(futures, max_f=f)
        return project(capped, lambda *_: 1e9).ssb_t[-1, 0]

    assert settled(points.f40) / settled(0) == pytest.approx(0.4)
    assert settled(points.f40) == pytest.approx(points.ssb_f40_t)


@pytest.mark.slow
def test_f_takes_the_catch_up_to_its_cap_and_a_tiny_stock_has_no_recruits(world):
    futures = world.futures(300, 12, 20)
    biology, selectivity = futures.last_biology, futures.values.selectivity
    f = solve_f(12_000.0, futures.n, selectivity, biology, 2.5)
    caught = (dynamics.catch_at_age(futures.n, f[:, None] * selectivity, biology.m) * biology.catch_kg).sum(1)
    assert 0 < (f == 2.5).sum() < 300
    assert caught[f < 2.5] == pytest.approx(12_000)
    paths = project(futures, lambda *_: 1e6)
    assert np.isfinite(paths.ssb_t).all()
    assert (paths.recruits[1:][paths.ssb_t[:-1] < 1000] < 1e-9).mean() == 1


@pytest.mark.slow
def test_recruits_have_the_stated_mean_spread_and_autocorrelation(world):
    futures = replace(world.futures(4000, 30, 20), recruitment=Recruitment(lambda _: np.log(1e5), 0.5, 0.7))
    recruits = project(futures, lambda *_: 0.0).recruits[-2:]
    assert recruits.mean() == pytest.approx(1e5, rel=0.03)
    assert np.log(recruits).std() == pytest.approx(0.5, rel=0.04)
    assert np.corrcoef(np.log(recruits))[0, 1] == pytest.approx(0.7, abs=0.03)


@pytest.mark.slow
def test_missing_catches_follow_their_distributions(world):
    canada, us = missing_catch_t(world, 10)
    assert np.quantile(canada, [0.025, 0.975]) == pytest.approx([192, 675], rel=0.03)
    assert us.mean() == pytest.approx((257 + 4 * 1240 + 3200) / 6 * 0.5, rel=0.01)
    assert 257 * 0.2 < us.min() < us.max() < 3200 * 0.8


@pytest.mark.slow
def test_future_biology_stays_around_the_last_years(world):
    stock = world.fit.stock
    future = around_last_year(stock, 20, 4000, 2, [1])
    weights, past = future(1).catch_kg, stock.biology.catch_kg
    assert np.median(weights, 0) == pytest.approx(past[-1], rel=0.01)
    assert ((past.min(0) <= weights) & (weights <= past.max(0) + 1e-12)).all()
    # Clipping to the range weakens the correlation between ages a little.
    assert 0.85 < np.corrcoef(weights[:, 4:6].T)[0, 1] / np.corrcoef(past[-20:, 4:6].T)[0, 1] <= 1
    assert abs(np.corrcoef(weights[:, 4], future(1).spawner_kg[:, 4])[0, 1]) < 0.05
    assert abs(np.corrcoef(weights[:, 4], future(2).catch_kg[:, 4])[0, 1]) < 0.05
    assert around_last_year(stock, 1, 10, 1, [1])(1).catch_kg == pytest.approx(past[-1])
    assert set(from_recent_years(stock, 3, 200, 1, [1])(1).catch_kg[:, 4]) == set(past[-3:, 4])


@pytest.mark.parametrize(
    ("name", "index", "expected"),
    [
        ("2", [500] * 4, 0),
        ("3", [10, 20, 40, 30], 1500),
        ("3", [10, 10, 10, 90], 2000),
        ("3", [10, 10, 10, 1], 500),
        ("4", [1, 200, 200, 200], 12_500),
        ("5", [99] * 4, 0),
        ("5", [200] * 4, 16_500),
        ("6", [50] * 4, 1000),
        ("7", [50] * 4, 2000),
        ("11", [900] * 4, 25_000),
    ],
)
def test_rules_worked_by_hand(name, index, expected):
    rule = next(rule for rule in Mse().rules if rule.name == name)
    assert tac_t(rule, Known(2020, np.array([index], float), np.array([1000.0]), 100, 300)) == pytest.approx(
        expected
    )


@pytest.mark.slow
def test_a_python_rule_sees_only_the_past_and_meets_the_same_futures(assessment):
    rules, seen = [{"name": "declared", "kind": "constant", "tac_t": 500}], {}
    settings = assessment.settings.changed({"mse": {"runs": 200, "operating_models": BASE, "rules": rules}})

    def mine(known):
        seen[known.year] = known.index.shape
        return 500

    scores = evaluate_rules(assessment, {"mine": mine}, settings=settings).performance.set_index("rule")
    assert scores.loc["mine"].to_numpy().tolist() == scores.loc["declared"].to_numpy().tolist()
    n_surveys = np.isfinite(assessment.fit.stock.tep_trillions).sum()
    assert (seen[2025], seen[2027]) == ((200, n_surveys), (200, n_surveys + 2))
    for answer in (-1, np.nan, [1, 2], "much", None):
        with pytest.raises(InputError, match="rule bad"):
            evaluate_rules(assessment, {"bad": lambda _, answer=answer: answer}, settings=settings)
