"""How often the 95% intervals hold the truth of simulated surveys. Takes about 3 minutes."""

import pandas as pd

from tep_index import Settings, compute_index, simulate_survey
from tep_index.index.season.departure import GULF_SEASON_SD

SEEDS = range(1, 11)


def held(truth: pd.DataFrame, estimate: pd.DataFrame, name: str) -> pd.Series:
    return truth[name].between(estimate[f"{name}_lower"], estimate[f"{name}_upper"])


def main() -> None:
    bootstrap, rows = (
        Settings().changed({"uncertainty": {"spawning": "residual_bootstrap", "season_sd": 0}}),
        [],
    )
    for seed in SEEDS:
        survey = simulate_survey(seed, season_sd=GULF_SEASON_SD)
        truth, usual = survey.truth, compute_index(survey.tows, survey.fish).tep
        published = compute_index(survey.tows, survey.fish, settings=bootstrap).tep
        no_fish = truth.year[seed % 4 :: 4]
        early = compute_index(survey.tows, survey.fish[~survey.fish.date.dt.year.isin(no_fish)]).tep
        table = {name: held(truth, usual, name) for name in ("tep", "mean_dep", "spawned_proportion")}
        table["spawned_proportion, published bootstrap"] = held(
            simulate_survey(seed).truth, published, "spawned_proportion"
        )
        calibrated = Settings().changed({"spatial": {"model": "calibrated"}})
        table["tep, calibrated"] = held(
            truth, compute_index(survey.tows, survey.fish, settings=calibrated).tep, "tep"
        )
        table["tep, provisional years"] = held(truth, early, "tep")[no_fish.index]
        rows.append(pd.DataFrame(table).astype(float))
    print(pd.concat(rows).agg(["mean", "count"]).T.round(3))


if __name__ == "__main__":
    main()
