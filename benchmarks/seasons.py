"""How often the intervals of a survey of several cruises hold the truth of simulated seasons. Takes about 3 minutes."""

import sys

import numpy as np
import pandas as pd

from tep_index import load_settings, simulate_periods
from tep_index.index.production.cruises import cruises_of
from tep_index.index.production.rectangles import tally_of
from tep_index.index.production.ways import by_all_rectangles
from tep_index.index.season.periods import by_periods, calendar_of
from tep_index.index.tows import prepare_survey
from tep_index.parallel import spread
from tep_index.records.hauls import load_survey

SEASONS = int(sys.argv[1]) if len(sys.argv) > 1 else 400


def one_season(seed: int) -> dict[str, float]:
    """The steps of `tep index`, without the surface that it fits beside the rectangles."""
    season, settings = simulate_periods(seed), load_settings("ices")
    records = load_survey(season.tows, cells=season.rectangles, periods=season.periods, settings=settings)
    cruises = cruises_of(prepare_survey(records, settings, records.log).tows, records.grid, settings)
    mapped = by_all_rectangles([tally_of(cruise) for cruise in cruises], settings)
    total = by_periods(mapped, calendar_of(records.periods, [cruise.period for cruise in cruises]), settings)
    tep, truth, group_cv = total.tep.columns("tep"), season.truth.tep[0], float(total.details["tep_cv_group"])
    return {
        "held": tep["tep_lower"] <= truth <= tep["tep_upper"],
        "held by the group's CV": abs(tep["tep"] - truth) <= 1.96 * group_cv * tep["tep"],
        "total / truth": tep["tep"] / truth,
        "CV": tep["tep_cv"],
        "the group's CV": group_cv,
        "mean square of ln": np.log(tep["tep"] / truth) ** 2,
    }


if __name__ == "__main__":
    print(pd.DataFrame(spread(one_season, range(1001, 1001 + SEASONS), None)).mean().round(4).to_string())
