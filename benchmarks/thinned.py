"""Surveys that lose a part of their tows or fish: is the loss noticed, or within the interval? Takes about 10 minutes.

The surveys and the losses are those of tests/index/thinning.py, with other seeds and more of them.
"""

import runpy
import sys
from itertools import product
from pathlib import Path

import pandas as pd
from common import REFERENCE

from tep_index.parallel import spread

FIRST_SEED = int(sys.argv[2]) if len(sys.argv) > 2 else 1000
SEEDS = range(FIRST_SEED, FIRST_SEED + (int(sys.argv[1]) if len(sys.argv) > 1 else 10))
KINDS = ["at_stations", "in_periods", "in_passes", "over_cells", "real_gulf", "real_periods", "real_cells"]


def cases_of(task: tuple[str, int]) -> list[dict]:
    kind, seed = task
    thinning = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "index" / "thinning.py"))
    survey = thinning[kind](REFERENCE if kind.startswith("real") else seed)
    others = [thinning[name] for name in ("every_second_row", "random_half", "random_fifth")]
    ways = thinning["ways_of_losing"](survey) + others
    return [case | {"survey": kind} for case in thinning["thinned_cases"](survey, ways, seed)]


if __name__ == "__main__":
    cases = pd.DataFrame([case for found in spread(cases_of, product(KINDS, SEEDS), None) for case in found])
    cases["safe"] = cases.held | cases.noticed
    fifth = cases[(cases.way == "random_fifth") & cases.was_ok]
    print(cases[~cases.safe].round(2).to_string())
    print(cases.pivot_table("safe", "survey", "way", margins=True).round(3).to_string())
    print(
        f"{len(cases)} cases. Of {len(fifth)} years that were ok, {1 - fifth.noticed.mean():.1%} stay so "
        f"without a fifth."
    )
    print(fifth[fifth.noticed].round(2).to_string())
