"""The simulated files of the manual's walk-throughs: an archive, a new cruise, and that cruise with slips."""

import pandas as pd

from tep_index.simulate.survey import simulate_survey

_FIRST_YEAR = 2012  # few years, so that each command is quick


def practice_tables(seed: int = 1) -> dict[str, pd.DataFrame]:
    survey = simulate_survey(seed)
    tows = survey.tows[survey.tows.year >= _FIRST_YEAR]
    fish = survey.fish[survey.fish.date.dt.year >= _FIRST_YEAR]
    is_new = tows.year == tows.year.max()
    cruise = tows[is_new].reset_index(drop=True)

    typed = cruise.copy()
    typed.loc[3, "longitude"] *= -1
    typed.loc[10, "egg_fraction"] = 25
    typed.loc[20, "volume_m3"] /= 10
    return {
        "archive": tows[~is_new],
        "cruise": cruise,
        "cruise_as_typed": typed,
        "archive_fish": fish[fish.date.dt.year < tows.year.max()],
        "all_fish": fish,
    }
