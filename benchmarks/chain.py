"""From simulated tows and fish to the SSB, under the published and the recommended methods. Takes about 8 minutes.

No method was chosen or changed with these seeds in view.
"""

import tempfile
from itertools import product
from pathlib import Path

import pandas as pd

from tep_index import Settings, compute_biology, compute_index, write_results
from tep_index.assessment.inputs import load_inputs
from tep_index.assessment.tables import summary
from tep_index.errors import FitError
from tep_index.parallel import spread
from tep_index.report.starter import write_simulated
from tep_index.result import quiet
from tep_index.simulate.stock import simulate_stock

SEEDS = range(1001, 1031)


def chain(case: tuple[str, int]) -> dict[str, object]:
    """As `tep demo` does it, with every table by age from the samples."""
    methods, seed = case
    settings = Settings(cores=1).changed({"methods": methods, "biology": {"update": "all_years"}})
    stock = simulate_stock(seed)
    records, truth = stock.records, stock.truth
    fish = [records["fish"], records["aged_fish"]]
    tep = compute_index(records["tows"], fish, settings=settings).tep
    with tempfile.TemporaryDirectory() as folder:
        write_simulated(stock.tables, Path(folder, "stock"))
        sampling = {name: records[name] for name in ("lengths", "landings")}
        biology = compute_biology(fish, **sampling, data=Path(folder, "stock"), settings=settings)
        inputs = load_inputs(write_results(biology, Path(folder, "biology"), report=False), tep, settings)
    outcome = {"methods": methods, "tep_held": truth.tep.between(tep.tep_lower, tep.tep_upper).mean()}
    try:
        fit = inputs.fit(settings.assessment, quiet)
    except FitError:
        return outcome | {"converged": False}
    if not fit.converged:
        return outcome | {"converged": False}
    found = summary(fit, settings.reference)
    is_held = truth.ssb_june_t.between(found.ssb_june_t_lower, found.ssb_june_t_upper)
    ratio = found.ssb_june_t / truth.ssb_june_t
    return outcome | {
        "converged": True,
        "ratio": ratio.median(),
        "last_ratio": ratio.iloc[-1],
        "held": is_held.mean(),
        "last_held": is_held.iloc[-1],
    }


if __name__ == "__main__":
    outcomes = pd.DataFrame(spread(chain, product(("recommended", "published"), SEEDS), cores=None))
    by_methods = outcomes.astype({"last_held": float}).groupby("methods")
    table = {
        f"converged, of {len(SEEDS)}": by_methods.converged.sum(),
        "SSB / truth, median": by_methods.ratio.median(),
        "lowest stock": by_methods.ratio.min(),
        "highest stock": by_methods.ratio.max(),
        "in the last year, median": by_methods.last_ratio.median(),
        "years inside the interval": by_methods.held.mean(),
        "last years inside it": by_methods.last_held.mean(),
        "years inside TEP's interval": by_methods.tep_held.mean(),
    }
    print(pd.DataFrame(table).T.round(3).to_string())
