"""Both methods against NUTS on the exact density, which is written again here. Needs `pip install ".[benchmarks]"`."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
from jax.scipy.stats import norm
from numpyro.diagnostics import effective_sample_size
from numpyro.infer import MCMC, NUTS

from tep_index import assess
from tep_index.assessment.fitting.fit import Fit
from tep_index.assessment.fitting.laplace import state_slopes
from tep_index.settings import Settings

DRAWS, PRIOR_SD = 3000, 3.0


def log_density(fit: Fit, theta: jax.Array, states: jax.Array) -> jax.Array:
    """Of the default model, with normal priors around the estimates of ``fit``."""
    stock, biology, p = (
        fit.stock,
        fit.stock.biology,
        dict(zip(fit.model.parameters.names, theta, strict=True)),
    )
    selectivity = jnp.array([*(jax.nn.sigmoid(p[f"logit_sel{age}"]) for age in range(1, 5)), *[1.0] * 6])
    n, f = jnp.exp(states[:, :-1]), jnp.exp(states[:, -1:]) * selectivity
    alive, spawning = n * jnp.exp(-f - biology.m), n * jnp.exp(-0.47 * biology.m)
    ssb, catch = (spawning * biology.spawner_kg).sum(1), f / (f + biology.m) * (n - alive)
    recruits = jnp.exp(p["log_alpha"]) * ssb / (1 + jnp.exp(p["log_beta"]) * ssb)
    following = jnp.log(jnp.column_stack([recruits, alive[:, :8], alive[:, 8:].sum(1), f[:, -1]]))
    state_sd = jnp.exp(jnp.array([p["log_sd_recruits"], *[p["log_sd_survival"]] * 9, p["log_sd_f"]]))
    total = norm.logpdf(states[1:], following[:-1], state_sd).sum()

    def logits(numbers: Any) -> jax.Array:
        return jnp.log(numbers[:, :-1] / jnp.cumsum(numbers[:, :0:-1], 1)[:, ::-1])

    rare, common = p["log_sd_catch_age2_7_8_9"], p["log_sd_catch_age3_4_5_6"]
    catch_sd = jnp.exp(jnp.array([p["log_sd_catch_age1"], rare, *[common] * 4, *[rare] * 3]))
    total += norm.logpdf(logits(stock.catch_at_age), logits(catch), catch_sd).sum()
    surveyed = np.isfinite(stock.tep_trillions)
    eggs = p["log_q"] + jnp.log((spawning * biology.eggs).sum(1) / 1e9)
    total += norm.logpdf(
        np.log(stock.tep_trillions[surveyed]), eggs[surveyed], jnp.exp(p["log_sd_index"])
    ).sum()
    from_middle = jnp.abs(jnp.log((catch * biology.catch_kg).sum(1) / np.sqrt(stock.lower_t * stock.upper_t)))
    half = np.log(stock.upper_t / stock.lower_t) / 2
    near, far = norm.logcdf((half - from_middle) / 0.01), norm.logcdf((-half - from_middle) / 0.01)
    return (
        total
        + (near + jnp.log1p(-jnp.exp(far - near))).sum()
        + norm.logpdf(theta, fit.mode.theta, PRIOR_SD).sum()
    )


def main() -> None:
    jax.config.update("jax_enable_x64", True)
    results = {
        m: assess(settings=Settings().changed({"assessment": {"method": m}})) for m in ("laplace", "ep")
    }
    fit = results["ep"].fit
    shape, n_theta = fit.mode.states.shape, len(fit.mode.theta)
    # The sampler moves in coordinates that the EP fit makes round. A linear change leaves the posterior as it is.
    theta_root, slopes = np.linalg.cholesky(fit.covariance), state_slopes(fit.model, fit.mode)
    states_root = np.linalg.cholesky(fit.mode.hessian.solve(np.eye(fit.mode.states.size)))

    def point(z: jax.Array) -> tuple[jax.Array, jax.Array]:
        shift = theta_root @ z[:n_theta]
        return fit.mode.theta + shift, fit.mode.states + slopes @ shift + (states_root @ z[n_theta:]).reshape(
            shape
        )

    kernel = NUTS(
        potential_fn=lambda z: -log_density(fit, *point(z)), target_accept_prob=0.85, max_tree_depth=9
    )
    sampler = MCMC(kernel, num_warmup=500, num_samples=DRAWS, progress_bar=False)
    start = np.random.default_rng(1).normal(0, 0.1, n_theta + fit.mode.states.size)
    sampler.run(jax.random.PRNGKey(1), init_params=jnp.asarray(start))
    theta, states = map(np.asarray, jax.vmap(point)(sampler.get_samples()))
    ssb = np.exp(states[:, -1, :-1] - 0.47 * fit.stock.biology.m[-1]) @ fit.stock.biology.spawner_kg[-1]
    print(
        "NUTS: last SSB",
        np.quantile(ssb, [0.5, 0.025, 0.975]).round(),
        "effective draws",
        round(effective_sample_size(np.log(ssb)[None])),
        "divergent",
        int(sampler.get_extra_fields()["diverging"].sum()),
    )
    table = {
        "NUTS": pd.DataFrame(
            {"estimate": np.median(theta, 0), "sd": theta.std(0)}, fit.model.parameters.names
        )
    }
    for method, result in results.items():
        print(
            f"{method}: last SSB",
            result.summary.filter(regex="^ssb_june_t(_lower|_upper)?$").iloc[-1].round().tolist(),
        )
        table[method] = result.parameters.set_index("parameter")
    print(pd.concat(table, axis=1).round(2).to_string())


if __name__ == "__main__":
    main()
