"""Bias and coverage of both methods on stocks simulated from the model. Takes about 7 minutes."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from tep_index import assess
from tep_index.assessment import tables
from tep_index.assessment.fitting.fit import Fit, fit_stock
from tep_index.assessment.simulation import simulate_stock
from tep_index.parallel import spread
from tep_index.settings import Settings

N_STOCKS = 150


def errors_of(truth: Fit, seed: int) -> list[dict]:
    """For each method and quantity: ln(estimate / truth), and its standard error."""
    reference, theta = Settings().reference, truth.mode.theta
    stock, states = simulate_stock(truth.model, theta, truth.mode.states[0], np.random.default_rng(seed))
    true = tables.point_series(truth.model, replace(truth.mode, states=states), reference).iloc[-1]
    rows = []
    for method in ("laplace", "ep"):
        fit = fit_stock(replace(stock, options=stock.options.model_copy(update={"method": method})), seed)
        last, at = tables.summary(fit, reference).iloc[-1], fit.model.parameters.names.index("log_sd_f")
        found = {
            name: (np.log(last[name] / true[name]), last[f"{name}_log_se"])
            for name in ("ssb_june_t", "ssb_over_lrp")
        }
        found["sd_f"] = fit.mode.theta[at] - theta[at], np.sqrt(fit.covariance[at, at])
        for name, (error, se) in found.items():
            rows.append(
                {"method": method, "quantity": name, "error": error, "se": se, "converged": fit.converged}
            )
    return rows


def main() -> None:
    truth = assess(settings=Settings().changed({"assessment": {"method": "ep", "search_starts": 0}})).fit
    runs = pd.DataFrame(
        [row for rows in spread(partial(errors_of, truth), range(N_STOCKS), None) for row in rows]
    )
    runs = runs[runs.converged]
    table = runs.assign(held=runs.error.abs() < tables.Z95 * runs.se).groupby(["method", "quantity"])
    print(
        table.agg(
            converged=("error", "size"),
            median_bias_pct=("error", lambda error: 100 * np.expm1(error.median())),
            coverage_pct=("held", lambda held: 100 * held.mean()),
        ).round(1)
    )


if __name__ == "__main__":
    main()
