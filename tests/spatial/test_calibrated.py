import numpy as np
import pandas as pd
import pytest
import torch
from scipy.stats import multivariate_normal

from spatial import CalibratedGP
from spatial.calibrated.fields import minus_log_posterior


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
    fast = (
        minus_log_posterior(fields, blocks)
        + fields.prior.log_prob(fields.logs).sum()
        + len(roots) * np.log(2 * np.pi) / 2
    )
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
