"""The index of all stages beside the published one: on the real records, then its coverage. Takes about 3 minutes.

What a year's index learns from the archive comes from the other years.
"""

import numpy as np
import pandas as pd
from common import FISH, TOWS

from tep_index import assess, compute_index, load_settings, simulate_survey
from tep_index.index.season.departure import GULF_SEASON_SD
from tep_index.index.season.second_pass import departures_of, other_pass_index

SEEDS = range(101, 111)


def on_the_records() -> pd.DataFrame:
    gulf = load_settings("gulf")
    fifty_stations = gulf.changed({"index": {"second_pass_coverage": 50 / 66}})
    every_pass = fifty_stations.decisions.model_copy(update={"drop_second_passes": []})
    index = compute_index(TOWS, FISH, settings=gulf)
    base = compute_index(
        TOWS, FISH, settings=fifty_stations.model_copy(update={"decisions": every_pass})
    ).estimate
    ten, seven = (departures_of(each, other_pass_index(each)) for each in (base, index.estimate))
    table = {}
    for stages, column in (("young", "tep_young"), ("all", "tep_all_stages")):
        logs = np.log(index.tep.query("status != 'excluded'")[column])
        fit = assess(
            index=index.tep,
            settings=gulf.changed({"index": {"stages": stages}, "assessment": {"method": "ep"}}),
        )
        table[stages] = {
            f"RMS of ln(pass 2 / pass 1), {len(pairs)} years": np.sqrt(
                np.mean([pair.gap**2 for pair in pairs])
            )
            for pairs in (ten[stages].pairs, seven[stages].pairs)
        } | {
            "sd around the neighbours' mean / √1.5": (logs - (logs.shift() + logs.shift(-1)) / 2).std()
            / np.sqrt(1.5),
            "sd of the index in the stock model": np.exp(
                fit.parameters.set_index("parameter").estimate.log_sd_index
            ),
            "its −ln L": fit.fit.mode.nll,
            "median CV": index.tep[f"{column}_cv"].median(),
            "sd of the departure": seven[stages].sd(),
        }
    print(index.egg_mortality.tail(1).round(3).to_string())
    return pd.DataFrame(table)


def coverage(mortality_sd: float) -> pd.Series:
    rows = []
    for seed in SEEDS:
        survey = simulate_survey(seed, season_sd=GULF_SEASON_SD, mortality_sd=mortality_sd)
        result, truth = compute_index(survey.tows, survey.fish), survey.truth
        tep, rates = result.tep, truth[["year"]].merge(result.egg_mortality, how="left")
        held = {
            name: truth.tep.between(tep[f"{name}_lower"], tep[f"{name}_upper"])
            for name in ("tep_young", "tep_all_stages")
        }
        squares = {f"mean size of ln(error), {name}": np.log(tep[name] / truth.tep).abs() for name in held}
        rows.append(
            pd.DataFrame(
                held | squares | {"mortality": truth.mortality_per_day.between(rates.lower, rates.upper)}
            )
        )
    return pd.concat(rows).astype(float).mean()


if __name__ == "__main__":
    print(on_the_records().round(3).to_string())
    print(pd.DataFrame({f"log sd of mortality {sd}": coverage(sd) for sd in (0.2, 0.4)}).round(3).to_string())
