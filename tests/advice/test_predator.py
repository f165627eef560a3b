import runpy
from pathlib import Path

import numpy as np
import pytest

from tep_index import InputError, Settings, limit_points, write_results
from tep_index.advice.predator_model import PredatorModel
from tep_index.records.log import Log
from tep_index.records.predator import read_predator

simulated_pair = runpy.run_path(str(Path(__file__).with_name("predator_pairs.py")))["simulated_pair"]


def test_at_the_limit_the_predator_holds_steady():
    ones = np.ones(6)
    model = PredatorModel(500 * ones, 0 * ones.astype(int), 0 * ones, 200 * ones, ones > 0)
    steady, starving, fed = ([unfed, *np.log([1, 1, 0.2, 0.1, 0.1])] for unfed in (-0.3, -0.9, 0.9))
    assert model.limits(np.array([steady, starving, fed])) == pytest.approx([200, np.inf, 0])
    assert np.exp(model.filtered(np.array([steady])).log_foreseen[1:]) == pytest.approx(500)


@pytest.mark.slow
@pytest.mark.draws("predator")
def test_a_simulated_limit_is_found(tmp_path):
    prey, predator, truth = simulated_pair(1)
    result = limit_points(prey, predator=predator.assign(catch_t=1000 * predator.pop("catch_kt")))
    found = result.limits.set_index("method").loc["predator"]
    assert found.lower < truth < found.upper and found.upper < 5 * found.lower
    assert "reconstruction" in found.basis and found.pct_no_limit < 20
    assert found[["years_min", "years_max"]].isna().all()  # no year was left out
    assert (write_results(result, tmp_path) / "figures/predator.png").exists()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda table: table.assign(catch_kt=1000 * table.catch_kt), "same unit"),
        (
            lambda table: table.assign(catch_kt=table.catch_kt.mask(table.year == 2000)),
            "catch of 2000 is missing",
        ),
        (lambda table: table.assign(gear=table.gear.mask(table.year == 2000)), "no gear"),
        (lambda table: table[table.year > 1990], "limits.predator_years"),
        (lambda table: table.head(8), "12 surveys"),
    ],
)
def test_a_faulty_predator_is_refused(change, words):
    prey, predator, _ = simulated_pair(1)
    with pytest.raises(InputError, match=words):
        limit_points(prey, predator=change(predator))


def test_a_stray_mark_makes_no_new_gear():
    _, predator, _ = simulated_pair(1)
    slipped = predator.assign(gear=predator.gear.mask(predator.year == 2000, predator.gear + "."))
    plainly, with_the_slip = (read_predator(table, Settings().read, Log()) for table in (predator, slipped))
    assert with_the_slip.gear.tolist() == plainly.gear.tolist()


@pytest.mark.slow
def test_a_prey_that_explains_nothing_gives_no_limit(tmp_path):
    prey, predator, _ = simulated_pair(1)
    result = limit_points(
        prey.assign(biomass=np.random.default_rng(0).permutation(prey.biomass)), predator=predator
    )
    found = result.limits.set_index("method").loc["predator"]
    assert found[["value", "lower", "upper"]].isna().all() and "as well without this prey" in found.basis
    assert "as well without this prey" in (write_results(result, tmp_path) / "report.html").read_text(
        encoding="utf-8"
    )
