import gpytorch
import numpy as np
import pandas as pd
import pytest
import torch
from scipy.stats import multivariate_normal

from spatial import CalibratedGP, HurdleGP
from spatial.calibrated.estimation import minus_log_posterior


@pytest.fixture(scope="module")
def patchy():
    """Simulated: twelve years at 40 stations, with a lasting pattern and a yearly one."""
    rng = np.random.default_rng(0)
    xy = rng.uniform(0, 300, (40, 2))
    covariance = np.exp(-np.linalg.norm(xy[:, None] - xy, axis=-1) / 80)
    roots = 1 + np.sin(xy[:, 0] / 60) + 0.6 * rng.multivariate_normal(np.zeros(40), covariance, 12)
    dep = np.maximum(roots, 0) ** 2 * rng.gamma(3, 1 / 3, (12, 40)) * rng.lognormal(3, 1, (12, 1))
    return xy, pd.DataFrame(dep, range(2001, 2013))


def test_the_fast_algebra_is_that_of_the_whole_covariance(patchy):
    xy, dep = patchy
    dep = dep.mask(np.random.default_rng(1).random(dep.shape) < 0.2)
    surface = CalibratedGP().fit(xy, dep).surface
    fields, (row, column) = surface.fields, np.nonzero(dep.notna().to_numpy())
    basis, in_time = (
        fields.basis(fields.knots)[column],
        fields.in_time(torch.tensor(dep.index.to_numpy()))[row],
    )
    within = fields.of_tows(fields.knots)[column][:, column].numpy() * (row[:, None] == row)
    covariance, roots = (
        (basis @ basis.T * (in_time @ in_time.T)).numpy() + within,
        surface.relative ** (2 / 3),
    )

    blocks = surface._station_blocks(fields.knots.numpy(), column, roots)
    fields.logs.requires_grad_(True)
    value, gradient = minus_log_posterior(fields, blocks)
    fast = value + fields.prior.log_prob(fields.logs).sum() + len(roots) * np.log(2 * np.pi) / 2

    def at(logs):
        fields.logs.data = logs
        return minus_log_posterior(fields, blocks)[0]

    # Wide steps, because gpytorch's distance from a place to itself is rounding noise of about 1e-8.
    mode, steps = fields.logs.data, 3e-3 * torch.eye(len(gradient), dtype=torch.float64)
    slopes = [(at(mode + step) - at(mode - step)) / 6e-3 for step in steps]
    assert gradient == pytest.approx(slopes, abs=2e-3)
    assert fast.item() == pytest.approx(-multivariate_normal.logpdf(roots - 1, cov=covariance))
    precision = np.linalg.inv(covariance)
    assert surface.left_out.mean == pytest.approx(
        roots - precision @ (roots - 1) / precision.diagonal(), abs=1e-6
    )


def test_fills_add_up_and_draws_average_to_them(patchy):
    xy, dep = patchy
    fold, filled = np.random.default_rng(2).integers(4, size=dep.shape), dep.copy()
    for held in range(4):
        fit = CalibratedGP().fit(xy, dep.mask(fold == held))
        filled = filled.mask(fold == held, fit.predict())
        assert fit.converged
    assert (filled.mean(axis=1) / dep.mean(axis=1)).mean() == pytest.approx(1, abs=0.05)
    draws = fit.draw(2005, 20_000)
    for drawn in (draws.expected, draws.tow):
        assert drawn.sum(1).mean() == pytest.approx(fit.predict().loc[2005].sum(), rel=0.02)


def test_a_year_without_eggs_and_one_without_tows(patchy):
    xy, dep = patchy
    dep = dep.copy()
    dep.loc[2003], dep.loc[2004] = 0.0, np.nan
    means = CalibratedGP().fit(xy, dep).predict().mean(axis=1)
    assert 0 < means[2003] < 0.01 * means.median() < means[2004]


def test_a_start_from_other_data_leaves_no_trace_in_the_hurdle(patchy):
    xy, dep = patchy
    shown = dep.mask(np.random.default_rng(2).random(dep.shape) < 0.2)
    cold = HurdleGP().fit(xy, shown).predict().to_numpy()
    for other in (dep, dep**2):
        warm = HurdleGP().fit(xy, shown, HurdleGP().fit(xy, other).start)
        assert warm.converged
        assert warm.predict().to_numpy() == pytest.approx(cold, rel=2e-3)


@pytest.mark.slow
def test_a_start_from_other_data_leaves_no_trace_in_the_calibrated_model(patchy):
    xy, dep = patchy
    shown = dep.mask(np.random.default_rng(2).random(dep.shape) < 0.2)
    cold = CalibratedGP().fit(xy, shown)
    for other in (dep, dep**2, dep[:1]):
        warm = CalibratedGP().fit(xy, shown, CalibratedGP().fit(xy, other).start)
        assert warm.converged
        assert warm.parameters.tolist() == pytest.approx(cold.parameters.tolist(), rel=0.02)
        filled = [fit.predict()[shown.isna()].sum().sum() for fit in (warm, cold)]
        assert filled[0] == pytest.approx(filled[1], rel=1e-3)


@pytest.mark.parametrize("model", [HurdleGP(), CalibratedGP()])
def test_draws_at_some_stations_are_like_those_among_all(patchy, model):
    xy, dep = patchy
    fit, columns = model.fit(xy, dep), np.array([17, 3, 30])
    some, among_all = fit.draw(2005, 20_000, columns=columns), fit.draw(2005, 20_000)
    assert some.expected.mean(0) == pytest.approx(among_all.expected[:, columns].mean(0), rel=0.05)
    assert some.tow.sum(1).std() == pytest.approx(among_all.tow[:, columns].sum(1).std(), rel=0.1)


def test_the_posterior_is_gpytorchs_exact_one(patchy):
    xy, dep = patchy
    dep = dep.mask(np.random.default_rng(1).random(dep.shape) < 0.2)
    surface = CalibratedGP().fit(xy, dep).surface
    fields, (row, column) = surface.fields, np.nonzero(dep.notna().to_numpy())

    class WholeKernel(gpytorch.kernels.Kernel):
        """Of rows of east, north and year."""

        def forward(self, a, b, diag=False, **_):
            in_space = fields.basis(a[:, :2]) @ fields.basis(b[:, :2]).T
            in_time = fields.in_time(a[:, 2].long()) @ fields.in_time(b[:, 2].long()).T
            whole = in_space * in_time + fields.yearly(a[:, :2], b[:, :2]) * (a[:, 2:] == b[:, 2])
            return whole.diagonal() if diag else whole

    class Exact(gpytorch.models.ExactGP):
        def forward(self, x):
            return gpytorch.distributions.MultivariateNormal(torch.ones(len(x)).double(), WholeKernel()(x))

    noise = gpytorch.likelihoods.GaussianLikelihood().double()
    noise.noise = fields.value("noise_sd") ** 2
    tows = np.column_stack([fields.knots.numpy()[column], dep.index[row]])
    exact = Exact(torch.tensor(tows), torch.tensor(surface.relative ** (2 / 3)), noise).eval()
    places = np.random.default_rng(2).uniform(-1, 1, (15, 2))
    with torch.no_grad():
        theirs = exact(torch.tensor(np.column_stack([places, np.full(15, 2007)])))
        mean, covariance = theirs.mean.numpy(), theirs.covariance_matrix.numpy()
    ours = surface.posterior.at(2007, places, joint=True)
    assert ours.mean == pytest.approx(mean, abs=1e-5)
    assert ours.variance == pytest.approx(covariance, abs=1e-5)
    assert surface.posterior.at(2007, places).variance == pytest.approx(covariance.diagonal(), abs=1e-5)
