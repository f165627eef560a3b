"""How often the intervals of a survey of several cruises hold the truth of simulated seasons. Takes about 3 minutes."""

import sys

import numpy as np
import pandas as pd

from tep_index import load_settings, simulate_periods
from tep_index.index.production.cruises import MappedCruise, cruises_of
from tep_index.index.production.over_rectangles import Rectangles
from tep_index.index.production.rectangles import by_all_rectangles, tally_of
from tep_index.index.season.several_cruises import SeveralCruises
from tep_index.index.tows import prepare_survey
from tep_index.parallel import spread
from tep_index.records.survey import load_records
from tep_index.result import quiet

SEASONS = int(sys.argv[1]) if len(sys.argv) > 1 else 400


class RectanglesAlone(Rectangles):
    """Without the surface that `tep index` fits beside them."""

    def estimate(self) -> list[MappedCruise]:
        cruises = cruises_of(self.survey.tows, self.survey.records.grid, self.settings)
        return by_all_rectangles([tally_of(cruise) for cruise in cruises], self.settings)


def one_season(seed: int) -> dict[str, float]:
    season, settings = simulate_periods(seed), load_settings("ices")
    records = load_records(season.tows, cells=season.rectangles, periods=season.periods, settings=settings)
    survey = prepare_survey(records, RectanglesAlone, needs_days=False)
    (total,) = SeveralCruises(survey, RectanglesAlone(survey, quiet), quiet).totals().values()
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
