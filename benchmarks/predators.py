"""How often the interval of the predator's limit holds the truth, over simulated pairs of series."""

import runpy
import sys
from pathlib import Path

import pandas as pd

from tep_index import limit_points
from tep_index.parallel import spread

PAIRS = int(sys.argv[1]) if len(sys.argv) > 1 else 50


def one_pair(seed: int) -> dict[str, float]:
    pairs = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "advice" / "predator_pairs.py"))
    prey, predator, truth = pairs["simulated_pair"](seed)
    found = limit_points(prey, predator=predator).limits.set_index("method").loc["predator"]
    return {
        "has a limit": pd.notna(found.value),
        "held": found.lower <= truth <= found.upper,
        "limit / truth": found.value / truth,
        "draws with no limit (%)": found.pct_no_limit,
    }


if __name__ == "__main__":
    print(pd.DataFrame(spread(one_pair, range(101, 101 + PAIRS), None)).mean().round(2).to_string())
