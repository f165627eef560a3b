from functools import partial

import numpy as np
import pandas as pd
import pytest

from tep_index import InputError, limit_points, write_results
from tep_index.advice import production
from tep_index.advice.production_model import ProductionModel
from tep_index.advice.sampling import run_chains
from tep_index.settings import Settings

ONLY_FOX = {"fox": production.BMSY_OVER_K["fox"]}  # for the tests that read no other form


def fished(process_sd, index_sd=0.08):
    """A simulated Schaefer stock, with r = 0.4 and K = 1000, that is fished down and let recover."""
    rng, biomass, rows = np.random.default_rng(2), 900.0, []
    for year, rate in enumerate(np.interp(range(40), [0, 18, 24, 39], [0.05, 0.42, 0.05, 0.15]), 1980):
        rows.append((year, 0.01 * biomass * rng.lognormal(0, index_sd), rate * biomass))
        biomass = max(biomass * (1 + 0.4 * (1 - biomass / 1000) - rate), 20) * rng.lognormal(0, process_sd)
    return pd.DataFrame(rows, columns=["year", "cpue", "catch_t"])


@pytest.mark.slow
def test_recovers_a_simulated_stock(tmp_path):
    table = fished(0.03)
    table.loc[[5, 6, 20], "cpue"] = np.nan
    result = limit_points(table)
    found = result.production.query("method == 'schaefer'").set_index("quantity")
    for name, truth in {"r": 0.4, "k": 1000, "msy": 100, "limit": 200}.items():
        assert found.lower[name] < truth < found.upper[name]
    assert found["median"].msy == pytest.approx(100, rel=0.1)
    assert result.limits.set_index("method").value.schaefer == pytest.approx(2, rel=0.2)
    assert all(model.posterior.autocorrelation_times >= 50 for model in result.models.values())
    assert not any(result.models["schaefer"].doubts().values())
    assert (write_results(result, tmp_path) / "figures/production_priors.png").exists()


@pytest.mark.slow
def test_says_when_the_process_error_or_the_priors_decide(monkeypatch):
    monkeypatch.setattr(production, "BMSY_OVER_K", ONLY_FOX)
    assert "Process error decides" in limit_points(fished(0.5)).limits.set_index("method").basis.fox
    flat = fished(0)[["year"]].assign(cpue=np.random.default_rng(0).lognormal(0, 0.1, 40))
    landings = flat[["year"]].assign(canada_t=100, us_t=0, canada_max_unaccounted_t=20)
    assert "priors decide" in limit_points(flat, landings=landings).limits.set_index("method").basis.fox


@pytest.mark.slow
def test_a_missing_catch_is_never_zero():
    table = fished(0.03)
    table.loc[10, "catch_t"] = np.nan
    row = limit_points(table).limits.set_index("method").loc["fox"]
    assert np.isnan(row.value) and "1990 is missing" in row.basis
    with pytest.raises(InputError, match="limits.catch_column"):
        limit_points(table.assign(total_catch=1))


def test_the_two_filters_agree_when_errors_are_small():
    table = fished(0.03)
    model = ProductionModel(
        "schaefer", table.catch_t.to_numpy(), np.log(table.cpue.to_numpy()), Settings().limits
    )
    logs = np.tile(np.log([0.4, 1000, 0.9, 0.03, 0.08, 10]), (400, 1))
    particles, _ = model.particle_filter(logs, np.random.default_rng(0))
    assert np.log(np.exp(particles - model.kalman_likelihood(logs)).mean()) == pytest.approx(0, abs=0.3)


@pytest.mark.slow
def test_chains_that_stay_too_short_give_no_limit(monkeypatch):
    monkeypatch.setattr("tep_index.advice.production_model.run_chains", partial(run_chains, most_steps=300))
    monkeypatch.setattr(production, "BMSY_OVER_K", ONLY_FOX)
    row = limit_points(fished(0.03)).limits.set_index("method").loc["fox"]
    assert np.isnan(row.value) and "autocorrelation times" in row.basis
