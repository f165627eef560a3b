"""How often the 95% interval of a total over cells holds the truth, on simulated fields. Takes about 10 minutes.

The design of the interval was chosen on other seeds.
"""

import sys
from itertools import product

import fields
import numpy as np
import pandas as pd

from tep_index import Settings, compute_index
from tep_index.parallel import spread

SURVEYS = int(sys.argv[1]) if len(sys.argv) > 1 else 400
N_TOWS = (60, 150)


def one_survey(task: tuple[str, str, int]) -> dict[str, str | float]:
    kind, design, number = task
    rng = np.random.default_rng(
        [list(fields.FIELDS).index(kind), list(fields.DESIGNS).index(design), number, 2]
    )
    field, catches = fields.FIELDS[kind](rng)
    towed, cells = fields.DESIGNS[design](N_TOWS[number % 2], rng), fields.cells()
    tows = cells.iloc[towed].drop(columns="area_m2").assign(year=2020, dep=catches[towed])
    settings = Settings().changed({"uncertainty": {"draws": 500}})
    found = compute_index(tows, cells=cells, settings=settings).daily_production.iloc[0]
    truth = field @ cells.area_m2
    return {
        "field": kind,
        "tows": design,
        "held": found.daily_production_lower <= truth <= found.daily_production_upper,
        "truth above": truth > found.daily_production_upper,
        "total / truth": found.daily_production / truth,
        "mean square of ln": np.log(found.daily_production / truth) ** 2,
        "that of the plain total": np.log(found.daily_production_plain / truth) ** 2,
        "flagged": found.status != "ok",
    }


if __name__ == "__main__":
    surveys = pd.DataFrame(spread(one_survey, product(fields.FIELDS, fields.DESIGNS, range(SURVEYS)), None))
    print(surveys.groupby(["field", "tows"], sort=False).mean().round(3).to_string())
