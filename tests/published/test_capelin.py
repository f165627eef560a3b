"""The limits of 2J3KL capelin against those of Research Document 2025/068."""

import numpy as np
import pandas as pd
import pytest

from tep_index import Settings, limit_points
from tep_index.advice.predator import Predator, fit_predator
from tep_index.records.log import Log
from tep_index.records.predator import read_predator
from tep_index.records.series import read_series


def test_capelin(reference, comparison):
    found = limit_points(reference / "other-series/capelin_2j3kl.csv").limits.set_index("method")
    assert found.basis.b0_proxy.endswith("1985–1990.")
    assert found.value[["b0_proxy", "b_recover"]].tolist() == [pytest.approx(741, rel=0.01), 446]
    comparison(
        "(1985–1990), its B0 limit (# kt) and its B-recover (# kt)", *found.value[["b0_proxy", "b_recover"]]
    )


def test_capelin_and_cod(reference, comparison):
    """With another seed than that of the manual's figures, which it gives as rough for that reason."""
    capelin, cod = (reference / f"other-series/{name}.csv" for name in ("capelin_2j3kl", "cod_2j3k"))
    found = (
        limit_points(capelin, predator=cod, settings=Settings(seed=5))
        .limits.set_index("method")
        .loc["predator"]
    )
    assert 400 < found.value < 900
    comparison(
        "gives about # kt, with an interval of about # to # kt",
        found.value,
        found.lower,
        found.upper,
        rel=0.1,
    )
    comparison("#% of its draws have no limit", found.pct_no_limit)


def test_a_shuffled_prey_seldom_gives_a_limit(reference, comparison, monkeypatch):
    monkeypatch.setattr(
        "tep_index.advice.predator_model.PredatorModel.sample", lambda *_: None
    )  # it comes later
    prey = read_series(
        reference / "other-series/capelin_2j3kl.csv", None, Settings(), Log()
    ).table.biomass.dropna()
    cod = read_predator(reference / "other-series/cod_2j3k.csv", Settings().read, Log())
    comparison(
        "The real capelin improves the fit by # in ln L", fit_predator(prey, cod, Settings(), Log()).gain
    )
    shuffles = [pd.Series(np.random.default_rng(seed).permutation(prey), prey.index) for seed in range(20)]
    n_limits = sum(isinstance(fit_predator(each, cod, Settings(), Log()), Predator) for each in shuffles)
    assert n_limits <= 3
    comparison("Of 20 shuffles of its years, # passes", n_limits)
