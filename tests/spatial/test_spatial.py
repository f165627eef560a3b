from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime
from scipy.spatial.distance import cdist
from scipy.special import expit, k1

from spatial import HurdleGP, likelihoods, project_km
from spatial.covariance import Covariance
from spatial.estimation import Objective
from spatial.laplace import Curvature, find_mode
from spatial.restart import Minimum, step_from


def simulate(n_years, n_stations=50, seed=0):
    rng = np.random.default_rng(seed)
    xy = rng.uniform(0, 400, (n_stations, 2))

    def latent(range_km, field_sd, station_sd):
        x = np.maximum(np.sqrt(8) * cdist(xy, xy) / range_km, 1e-9)
        fields = rng.multivariate_normal(np.zeros(n_stations), field_sd**2 * x * k1(x), n_years)
        return fields + rng.normal(0, station_sd, n_stations)

    chance, mean = expit(1 + latent(250, 1.5, 1.0)), np.exp(2 + latent(180, 1.2, 0.8))
    values = (rng.random(mean.shape) < chance) * rng.gamma(2, mean / 2)
    return xy, pd.DataFrame(values), chance * mean


@pytest.fixture(scope="module")
def fitted():
    xy, values, expected = simulate(80)
    return HurdleGP().fit(xy, values.mask(np.random.default_rng(1).random(values.shape) < 0.1)), expected


def test_recovers_its_parameters(fitted):
    fit, _ = fitted
    assert fit.sanity().ok.all()
    assert fit.parameters.loc["positive"].tolist() == pytest.approx([180, 1.2, 0.8, 2], rel=0.2)
    # On presence and absence, Laplace's method is known to make a field somewhat smoother and weaker.
    assert fit.parameters.loc["presence"].tolist()[:3] == pytest.approx([250, 1.5, 1.0], rel=0.5)


def test_predicts_the_posterior_mean(fitted):
    fit, expected = fitted
    assert fit.draw(3, 40_000, seed=1).expected.mean(0) == pytest.approx(fit.predict().loc[3], rel=0.03)
    assert (expected / fit.predict().to_numpy()).mean() == pytest.approx(1, abs=0.1)


def test_the_latent_mean_allows_for_skewness():
    # One gamma tow under a normal prior, against the integral.
    tow, prior_variance, f = np.array([[1.0]]), 0.7, np.linspace(-8, 8, 4001)
    weight = np.exp(-f - np.exp(-f) - f**2 / (2 * prior_variance))
    mode = find_mode(
        lambda x: likelihoods.positive(tow, x, 1.0), np.array([[0.5]]), np.array([[0.2]]), 0 * tow
    )
    assert mode.f[0, 0] == pytest.approx(0)
    assert mode.mean()[0, 0] == pytest.approx(np.average(f, weights=weight), abs=0.005)


@pytest.mark.parametrize("gamma", [False, True])
@pytest.mark.parametrize("smoothness", [1, 1.5])
def test_gradient_agrees_with_finite_differences(gamma, smoothness):
    xy, values, _ = simulate(4, 12)
    values.iloc[0, :3] = np.nan
    model = Covariance(smoothness, 150, 1, 3, 0.05, gamma)
    likelihood = likelihoods.positive if gamma else likelihoods.presence
    objective = Objective(model, likelihood, xy, values.to_numpy(), np.zeros(values.shape))
    at = np.array([0.1, 0.2, 0.3, 4.5] if gamma else [0.1, 0.3, 4.5])
    slopes = [approx_fprime(at, lambda x: objective(x)[0], step) for step in (1e-3, -1e-3)]
    assert objective(at)[1] == pytest.approx(np.mean(slopes, 0), abs=2e-3)


def test_blocks_agree_with_dense_algebra():
    rng = np.random.default_rng(0)
    field, shared = (np.cov(rng.normal(size=(4, 9))) for _ in range(2))
    weight = rng.random((3, 4)) * (rng.random((3, 4)) > 0.2)
    prior = np.kron(np.eye(3), field) + np.kron(np.ones((3, 3)), shared)
    posterior = np.linalg.inv(np.linalg.inv(prior) + np.diag(weight.ravel()))
    curvature = Curvature(field, shared, weight)
    assert curvature.covariance()[1] == pytest.approx(posterior[4:8, 4:8])
    assert curvature.variance().ravel() == pytest.approx(posterior.diagonal())
    assert curvature.log_determinant == pytest.approx(np.log(np.linalg.det(prior) / np.linalg.det(posterior)))


@pytest.mark.parametrize("likelihood", [likelihoods.presence, likelihoods.positive])
def test_the_mode_is_where_the_prior_balances_the_data(likelihood):
    xy, values, _ = simulate(4, 12)
    field, shared = np.exp(-cdist(xy, xy) / 100), np.eye(12) + 100
    terms = partial(likelihood, values.to_numpy(), shape=2.0)
    prior = np.kron(np.eye(4), field) + np.kron(np.ones((4, 4)), shared)
    for start in (-5.0, 0.0, 4.0):
        mode = find_mode(terms, field, shared, np.full(values.shape, start))
        assert mode.converged
        assert np.linalg.solve(prior, mode.f.ravel()) == pytest.approx(terms(mode.f).score.ravel(), abs=1e-6)


def test_steps_from_an_earlier_minimum_reach_the_new_one_or_give_up():
    def bowl(centre, depth=1):
        return lambda x: (depth * np.cosh(x - centre).sum(), depth * np.sinh(x - centre))

    usual = np.zeros(2)
    earlier = Minimum(usual, np.zeros(2), np.eye(2) / 2)
    assert step_from(earlier, bowl([0.3, -0.6]), usual, 2, 1e-8).point == pytest.approx([0.3, -0.6])
    assert step_from(earlier, bowl([0.3, -0.6]), usual, 0.5, 1e-8) is None  # out of reach
    assert step_from(earlier, bowl([0.3, -0.6], depth=-1), usual, 2, 1e-8) is None  # a hilltop
    assert step_from(earlier, bowl([1.2, 0]), usual, 2, 1e-8) is None  # too far to be of like data


def test_those_steps_end_where_scipy_does():
    from scipy.optimize import minimize

    bend = np.array([[3.0, 1, 0], [1, 2, 0.5], [0, 0.5, 1]])

    def objective(x):
        return x @ bend @ x / 2 + np.exp(x).sum() - 1.6 * x[0], bend @ x + np.exp(x) - [1.6, 0, 0]

    usual = np.zeros(3)
    ours = step_from(Minimum(usual, usual, np.eye(3) / 4), objective, usual, 2, 1e-7)
    assert ours.point == pytest.approx(minimize(objective, usual, jac=True, tol=1e-9).x, abs=1e-6)


def test_fits_a_single_year_and_says_when_data_are_thin():
    xy, values, _ = simulate(1, 12)
    fit = HurdleGP().fit(xy, values)
    assert fit.converged
    assert not fit.sanity().set_index("check").ok["positive_tows"]


def test_refuses_what_it_cannot_fit():
    xy, values, _ = simulate(2, 5)
    with pytest.raises(ValueError, match="above zero"):
        HurdleGP().fit(xy, values * 0)
    with pytest.raises(ValueError, match="not negative"):
        HurdleGP().fit(xy, values - 1e6)
    with pytest.raises(ValueError, match="degrees"):
        project_km([0], [0], "EPSG:4326")


def test_distances_hold_across_the_date_line():
    xy = project_km([179.5, -179.5], [0, 0])
    assert np.hypot(*(xy[0] - xy[1])) == pytest.approx(111.3, abs=0.1)
