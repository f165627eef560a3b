"""How often `ep` holds the true SSB of simulated ICES folders, assessed as they are. Takes about a minute."""

import runpy
import sys
import tempfile
from pathlib import Path

import pandas as pd

from tep_index import Settings, assess
from tep_index.parallel import spread

STOCKS = int(sys.argv[1]) if len(sys.argv) > 1 else 50


def one_stock(seed: int) -> dict[str, float]:
    write = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "assessment" / "ices_stock.py"))[
        "write_ices_stock"
    ]
    with tempfile.TemporaryDirectory() as folder:
        truth_t = write(Path(folder), seed)
        result = assess(
            folder, settings=Settings().changed({"assessment": {"method": "ep", "search_starts": 0}})
        )
    summary = result.summary
    held = (summary.ssb_june_t_lower <= truth_t) & (truth_t <= summary.ssb_june_t_upper)
    return {
        "converged": result.converged,
        "last year held": held.iloc[-1],
        "all years held": held.mean(),
        "last SSB / truth": summary.ssb_june_t.iloc[-1] / truth_t[-1],
    }


if __name__ == "__main__":
    print(pd.DataFrame(spread(one_stock, range(1001, 1001 + STOCKS), None)).mean().round(3).to_string())
