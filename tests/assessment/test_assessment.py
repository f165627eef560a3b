from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from tep_index import InputError, Settings, assess, load_settings, write_results
from tep_index.assessment import dynamics
from tep_index.assessment.assess import assessment_of
from tep_index.assessment.catch_term import Bounds
from tep_index.assessment.fitting.expansion import Expansion
from tep_index.assessment.fitting.fit import _distinct, fit_stock
from tep_index.assessment.fitting.laplace import laplace
from tep_index.assessment.fitting.optimise import first_guess
from tep_index.assessment.inputs import load_inputs
from tep_index.assessment.model import Model
from tep_index.assessment.refits import Refits, last_years, mohn_rho
from tep_index.assessment.residuals import residuals
from tep_index.assessment.simulation import simulate_stock
from tep_index.assessment.stock import Stock
from tep_index.result import quiet
from tep_index.shipped import shipped


def quick(**options):
    return load_settings("gulf").changed({"assessment": {"search_starts": 0} | options})


def test_reproduces_the_published_assessment(assessment):
    published = pd.read_csv(shipped("published/assessment2024_summary.csv"))
    gap = (assessment.summary.ssb_june_t / published.ssb_june_t - 1).abs()
    points = assessment.reference_points.set_index("name").value
    assert assessment.converged
    assert assessment.summary.columns[:7].tolist() == published.columns.tolist()
    assert gap.max() < 0.15
    assert gap.median() < 0.06
    assert points.lrp_t == pytest.approx(40_921, rel=0.04)
    assert 0.57 <= points.f40 <= 0.61
    assert 0.30 <= points.ssb_over_lrp <= 0.38
    assert assessment.summary.zone.iloc[-1] == "critical"


def test_finds_both_optima_of_the_published_program(assessment):
    optima = assessment.optima.iloc[[0, 2]]
    assert optima.nll.tolist() == pytest.approx([773.01, 773.41], abs=0.03)
    assert optima.ssb_june_t.tolist() == pytest.approx([13_009, 14_318], rel=0.005)
    assert optima.rival.tolist() == [False, True]
    assert not assessment.fit_checks.set_index("check").ok["single_optimum"]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"recruitment": "ricker", "spawning_survival": "total", "selectivity_blocks": [[[2020, 2024]]]},
        {"recruitment": "mean", "ages": [2, 6], "process_sd_groups": [[2], [3, 4], [5, 6]]},
        {"ssb_time": "january", "use_index_cv": True},
    ],
)
def test_the_written_derivatives_are_those_of_the_model(options):
    index = pd.DataFrame({"year": [2018, 2019], "tep": [5e13, 9e13], "tep_cv": [0.2, 0.6]})
    inputs = load_inputs(None, index, quick(years=[2012, 2024], **options))
    model = Model(inputs.stock(inputs.settings.assessment))
    theta, start = first_guess(model)
    mode, values = laplace(model, theta, start), model.parameters.unpack(theta)
    nudges = 1e-6 * np.eye(start.size).reshape(-1, *start.shape)
    slope = (model.nll(start + nudges, values) - model.nll(start - nudges, values)) / 2e-6
    assert Expansion(model, start, theta).slope.ravel() == pytest.approx(slope, rel=1e-5, abs=1e-4)

    up, down = (
        np.array([Expansion(model, mode.states + n, theta).slope.ravel() for n in side])
        for side in (nudges, -nudges)
    )
    dense, size = (up - down) / 2e-6, start.shape[1]
    assert mode.nll == pytest.approx(
        model.nll(mode.states, values) + np.linalg.slogdet(dense / (2 * np.pi))[1] / 2
    )
    assert mode.hessian.inverse_blocks()[0][-1] == pytest.approx(
        np.linalg.inv(dense)[-size:, -size:], abs=1e-5
    )
    steps = 1e-4 * np.eye(len(theta))
    up, down = (
        np.array([laplace(model, theta + s, mode.states).nll for s in side]) for side in (steps, -steps)
    )
    assert mode.gradient == pytest.approx((up - down) / 2e-4, rel=1e-3, abs=5e-3)


def test_the_censored_likelihood():
    x, bounds = np.array([-0.02, 0.0, 0.25, 0.51, 5.0]), Bounds(0.25, 0.25, 0.01)
    assert bounds.nll(x[:4]) == pytest.approx(
        -np.log(norm.cdf((0.5 - x[:4]) / 0.01) - norm.cdf(-x[:4] / 0.01))
    )
    assert bounds.nll(x)[4] == pytest.approx(-norm.logcdf(-450))
    grid = np.linspace(-1, 2, 30_001)
    density = norm.pdf(grid, 0.6, 0.2) * np.exp(-bounds.nll(grid)) * 1e-4
    mean = np.average(grid, weights=density)
    assert bounds.updating(0.6, 0.04) == pytest.approx(
        (-np.log(density.sum()), mean, np.average((grid - mean) ** 2, weights=density))
    )


def test_recovers_simulated_parameters(assessment):
    """The recruitment curve bends within the range of SSB; on its plateau, α and β cannot be told apart."""
    rng, real, n_years = np.random.default_rng(1), assessment.fit.stock, 120
    truth = np.array([0.5, -2.3, -0.7, -1.8, -0.5, -1.0, -1.4, -1.2, 0.6, -12.3, -2.0, -0.7, 0.4, 1.2])
    biology = real.biology.rows(np.full(n_years, 30))
    selectivity = np.append(1 / (1 + np.exp(-truth[10:])), np.ones(6))
    f = np.exp(np.log(0.4) + np.cumsum(rng.normal(0, np.exp(truth[1]), n_years)))[:, None] * selectivity
    n = np.empty((n_years, 10))
    n[0] = 2e5 * np.exp(-0.5 * np.arange(10))
    for t in range(1, n_years):
        ssb = (n[t - 1] * np.exp(-0.47 * 0.28) * biology.spawner_kg[0]).sum()
        alive = n[t - 1] * np.exp(-f[t - 1] - 0.28)
        expected = [np.exp(truth[8]) * ssb / (1 + np.exp(truth[9]) * ssb), *alive[:8], alive[8:].sum()]
        n[t] = expected * rng.lognormal(0, np.exp([truth[2], *[truth[3]] * 9]))
    catch = dynamics.catch_at_age(n, f, 0.28)
    logits = np.log(catch[:, :9] / catch[:, :0:-1].cumsum(1)[:, ::-1]) + rng.normal(
        0, np.exp(truth[[4, 5, 6, 6, 6, 6, 5, 5, 5]]), (n_years, 9)
    )
    left = np.cumprod(np.column_stack([np.ones(n_years), 1 / (1 + np.exp(logits))]), 1)
    lower = (catch * biology.catch_kg).sum(1) * np.exp(-rng.uniform(0, 0.02, n_years))
    tep = (
        (n * np.exp(-0.47 * 0.28) * biology.eggs).sum(1)
        / 1e9
        * rng.lognormal(truth[0], np.exp(truth[7]), n_years)
    )
    shares, zero = -np.diff(left, append=0), np.zeros(n_years)
    stock = Stock(
        quick().assessment,
        np.arange(n_years),
        real.ages,
        biology,
        shares,
        lower,
        lower * np.exp(0.02),
        zero,
        tep,
        zero,
    )
    fit = fit_stock(stock, seed=0)
    sd = np.sqrt(fit.covariance.diagonal())
    assert fit.converged
    assert np.abs((fit.mode.theta - truth) / sd).max() < 3
    assert np.median(sd) < 0.15
    log_f, se = fit.estimate(lambda states, _: states[..., -1])
    assert np.mean(np.abs(log_f - np.log(f[:, -1])) < 1.96 * se) > 0.85


def test_draws_agree_with_the_standard_errors(assessment):
    fit = assessment.fit
    _, se = fit.estimate(lambda states, _: states[:, -2:].reshape(len(states), -1))
    assert fit.draw(20_000, np.random.default_rng(0))[1].std(0).ravel() == pytest.approx(se, rel=0.03)


def test_a_year_without_ages_and_a_year_of_exact_catch(assessment):
    stock = assessment.fit.stock
    ages, upper = stock.catch_at_age.copy(), stock.upper_t.copy()
    ages[20], upper[30] = np.nan, stock.lower_t[30]
    fit = fit_stock(replace(stock, options=quick().assessment, catch_at_age=ages, upper_t=upper), seed=0)
    assert fit.converged
    catch = np.exp(fit.model.expected(fit.mode.states, fit.values)["log_catch"])
    assert catch[30] == pytest.approx(stock.lower_t[30], rel=0.01)


def jittered(inputs, fit):
    refits = Refits(inputs, fit, quiet)
    return last_years(refits.table(refits.jittered(), "start"))


@pytest.mark.slow
def test_diagnostics_and_their_report(tmp_path):
    options = {
        "years": [1995, 2024],
        "search_starts": 0,
        "peels": 1,
        "jitters": 2,
        "profile_m": [0.25],
        "flagged_index_years": [2006],
    }
    result = assess(
        settings=Settings(language="fr").changed({"assessment": options, "sensitivity": {"published": {}}}),
        diagnostics=True,
        sensitivity=True,
    )
    assert set(result.without_flagged.left_out) == {"2006"}
    assert result.profile_m.nll[0] != result.optima.nll[0]
    write_results(result, tmp_path)
    assert "Mohn" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_mohns_rho_worked_by_hand():
    columns = ["ssb_january_t", "ssb_june_t", "recruits_thousands", "f"]
    full = pd.DataFrame({"year": [1, 2, 3]} | dict.fromkeys(columns, 100))
    peels = pd.DataFrame(
        {"peel": [1, 1, 2], "year": [1, 2, 1], "converged": True} | dict.fromkeys(columns, (0, 130, 90))
    )
    assert mohn_rho(peels, full).rho.tolist() == pytest.approx([0.1] * 4)


@pytest.fixture(scope="module")
def by_ep():
    return assess(settings=quick(method="ep"))


@pytest.mark.slow
def test_ep_has_one_optimum_and_agrees_with_mcmc(by_ep):
    """The figures are those of NUTS on the exact density."""
    ssb = by_ep.summary.ssb_june_t.iloc[-1]
    assert ssb == pytest.approx(8030, rel=0.1)
    found = by_ep.parameters.set_index("parameter")
    for name, (median, sd) in {
        "log_sd_f": (-1.28, 0.16),
        "log_q": (0.82, 0.15),
        "log_sd_index": (-0.24, 0.14),
    }.items():
        assert found.estimate[name] == pytest.approx(median, abs=sd / 3)
        assert found.sd[name] == pytest.approx(sd, rel=0.25)
    assert jittered(by_ep.inputs, by_ep.fit).ssb_june_t.tolist() == pytest.approx([ssb] * 10, rel=5e-4)


@pytest.mark.slow
def test_both_methods_are_compared_in_plain_words(assessment, by_ep):
    for result in (assessment, by_ep):
        check = result.fit_checks.set_index("check").loc["methods_agree"]
        assert not check.ok
        assert "13,000 t" in check.message and "-42%" in check.message


@pytest.mark.slow
def test_the_methods_agree_when_the_catch_is_known(by_ep):
    stock = replace(by_ep.fit.stock, upper_t=by_ep.fit.stock.lower_t * 1.001)
    ep, usual = (
        fit_stock(replace(stock, options=quick(method=method).assessment), 0) for method in ("ep", "laplace")
    )
    assert ep.mode.nll == pytest.approx(usual.mode.nll, abs=0.01)
    assert ep.mode.theta == pytest.approx(usual.mode.theta, abs=0.01)


def test_results_can_come_from_another_optimum(assessment):
    def at(number):
        return assessment_of(
            assessment.inputs.under(assessment.settings.changed({"assessment": {"optimum": number}})),
            False,
            quiet,
        )

    assert at(2).summary.ssb_june_t.iloc[-1] == pytest.approx(14_365, rel=0.01)
    assert at(2).optima.rival[:3].tolist() == [True, True, False]
    with pytest.raises(InputError, match="assessment.optimum is 99"):
        at(99)


def test_optima_with_the_same_results_are_one(assessment):
    best, rival = assessment.fit.optima[:2]
    twin = replace(best, states=best.states + 0.002, nll=best.nll + 0.1)
    assert [mode.nll for mode in _distinct(assessment.fit.model, [best, twin, rival])] == [
        best.nll,
        rival.nll,
    ]


@pytest.mark.slow
def test_one_step_residuals_of_simulated_stocks_are_independent_and_standard(by_ep):
    truth, rng, tables = by_ep.fit, np.random.default_rng(0), []
    for seed in range(3):
        stock, _ = simulate_stock(truth.model, truth.mode.theta, truth.mode.states[0], rng)
        tables.append(residuals(fit_stock(stock, seed), seed))
    table = pd.concat(tables)
    for series in ("catch_at_age", "numbers"):
        part = table[table.series == series]
        assert part.one_step.std() == pytest.approx(1, abs=0.07)
        assert abs(part.one_step.mean()) < 0.15  # linearising the model shifts the mean by up to a tenth
        assert part.residual.std() < 0.85
        assert abs(part.one_step.corr(part.one_step.shift(part.age.nunique() + 1))) < 0.07  # along cohorts


@pytest.mark.slow
@pytest.mark.draws("scenarios", "scenario_series", "missed_eggs")
def test_sensitivity_runs_and_missed_eggs(by_ep, tmp_path):
    own = {"ricker": {"recruitment": "ricker"}}
    settings = quick(method="ep", years=[1990, 2021]).changed(
        {"sensitivity": {"scenarios": own, "missed_runs": 4}}
    )
    result = assess(settings=settings, sensitivity=True, missed_eggs=True)
    table = result.scenarios.set_index("scenario")
    assert table.aic[["base", "ricker", "m_0.3"]].tolist() == pytest.approx(
        (2 * table.nll + 28)[["base", "ricker", "m_0.3"]].tolist()
    )
    assert table.aic[["us_25_50", "without_uncertain_years"]].isna().all()
    assert any("were left out" in note and "own selectivity in 2022–2023" in note for note in result.notes)
    assert result.missed_eggs.last_missed_share.between(0, 0.5).all()
    assert result.missed_eggs.ssb_over_lrp.median() > table.ssb_over_lrp["base"]
    assert (write_results(result, tmp_path) / "figures/missed_eggs.png").exists()
    with pytest.raises(InputError, match="sensitivity.scenarios.slip"):
        assess(
            settings=settings.changed({"sensitivity": {"scenarios": {"slip": {"recruitmnt": "mean"}}}}),
            sensitivity=True,
        )


def test_an_optimum_that_was_left_a_little_early_is_finished(assessment):
    fit = assessment.fit
    early = laplace(
        fit.model, fit.mode.theta + 0.1 * np.linalg.cholesky(fit.covariance)[:, 0], fit.mode.states
    )
    finished = replace(fit, optima=[fit.mode, early]).at_optimum(1)
    assert early.nll > fit.mode.nll + 0.003
    assert finished.converged and finished.mode.nll == pytest.approx(fit.mode.nll, abs=1e-3)
