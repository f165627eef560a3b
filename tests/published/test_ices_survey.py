"""The ICES survey of 2019 against the working group's results."""

import numpy as np
import pandas as pd
import pytest

from tep_index import compute_index, load_settings

ANNUAL_PRODUCTION, GROUP_CV = 1.21647e15, 0.203


def test_the_files_of_2019_as_saved_give_the_groups_answers(reference, readme, comparison):
    folder = reference / "atlantic-2019"
    tows, cells, periods = (folder / f"{name}_as_saved.csv" for name in ("tows", "rectangles", "periods"))
    found = compute_index(tows, cells=cells, periods=periods, settings=load_settings("ices"))
    daily, year, answers = found.daily_production, found.tep.iloc[0], pd.read_csv(folder / "answers.csv")
    assert daily.days_with_gaps.tolist() == pytest.approx(answers.days_with_gaps.tolist(), rel=0.005)

    readme("On the ICES survey of 2019, it is within 0.1%")
    assert year.tep == pytest.approx(ANNUAL_PRODUCTION, rel=0.001)
    comparison("| Each period | Within 0.15% |")
    assert daily.daily_production.tolist() == pytest.approx(answers.daily_production.tolist(), rel=0.0015)
    comparison("survey: # tows in six periods", daily.n_tows.sum())
    comparison("by rectangles | # × 10¹⁵ | # × 10¹⁵ |", year.tep / 1e15, ANNUAL_PRODUCTION / 1e15)
    comparison("| The group's CV | # | # |", year.tep_cv_group, GROUP_CV)
    comparison("| The default CV | # |", year.tep_cv)
    comparison("by the surface | # × 10¹⁵ |", year.tep_calibrated / 1e15)
    comparison(
        "Tows give #% of the total, filled rectangles #%, and the gaps between periods #%",
        *100 * year[["share_tows", "share_fills", "share_gaps"]],
    )
    assert year.status == "uncertain" and set(found.concerns.query("decisive").flag) == {"rich_edge"}


def test_the_cruises_of_2019_agree_with_their_tows_and_with_the_rectangles(reference, comparison):
    folder = reference / "atlantic-2019"
    found = compute_index(folder / "tows.csv", cells=folder / "cells_by_period.csv").daily_production
    answers = pd.read_csv(folder / "answers.csv").daily_production
    assert found.fitted_over_observed.between(0.9, 1.1, "neither").all()
    assert answers.between(found.daily_production_lower, found.daily_production_upper, "neither").all()
    ratios = found.daily_production / answers
    assert 0.9 < np.exp(np.log(ratios).mean()) < 1.1
    comparison("by period | #, #, #, #, #, #; each interval holds it", *ratios)
