import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from gsi_model import FishRules, GsiModel, LateGsi, daily_proportion, gsi_curve, season_limits, select_fish

MEAN, SD = np.array([15, 172, -10]), np.array([2, 6, 2])
CORRELATION = np.array([[1, -0.5, 0], [-0.5, 1, 0.4], [0, 0.4, 1]])


@pytest.fixture(scope="module")
def simulated():
    rng, n_years, n = np.random.default_rng(0), 120, 300
    curves = rng.multivariate_normal(MEAN, CORRELATION * np.outer(SD, SD), n_years)
    year, day = np.repeat(np.arange(n_years), n), np.sort(rng.integers(130, 240, (n_years, n))).ravel()
    noise = lfilter([1.5 * np.sqrt(1 - 0.4**2)], [1, -0.4], rng.normal(size=len(day)))
    gsi = gsi_curve(day, *curves[year].T) + noise
    return pd.DataFrame({"year": year, "day": day, "gsi": gsi, "length_mm": np.arange(len(day))}), curves


def test_recovers_its_parameters(simulated):
    fish, curves = simulated
    fit = GsiModel().fit(fish)
    assert fit.converged
    assert fit.population.to_numpy() == pytest.approx(curves.mean(0), abs=0.2)
    assert np.abs((fit.covariance.to_numpy() - np.cov(curves.T)) / np.outer(SD, SD)).max() < 0.15
    assert (fit.rho, fit.residual_sd) == pytest.approx((0.4, 1.5), rel=0.04)
    assert np.abs(fit.curves.xmid - curves[:, 1]).mean() < 1
    assert fit.predict(9999, np.array([fit.population.xmid])) == pytest.approx(fit.population.asym / 2)


def test_row_order_changes_nothing(simulated):
    fish = simulated[0].query("year < 10").assign(length_mm=300)
    shuffled = fish.sample(frac=1, random_state=1)
    pd.testing.assert_frame_equal(
        GsiModel().fit(fish).curves, GsiModel().fit(shuffled).curves, check_exact=True
    )


def test_a_year_of_few_fish_leans_on_the_population(simulated):
    fish = simulated[0].query("year < 30")
    fit = GsiModel().fit(fish[(fish.year > 0) | (fish.day > 230)])
    assert fit.curves.xmid[0] == pytest.approx(fit.population.xmid, abs=2.5)
    assert fit.error_covariance(0)[1, 1] > 10 * fit.error_covariance(1)[1, 1]


def test_season_follows_the_logistic():
    assert daily_proportion(np.arange(1, 366), 170, -12).sum() == pytest.approx(1)
    limits = season_limits(pd.DataFrame({"xmid": [170], "scal": [-10]})).iloc[0]
    # 170 + 10 logit(p) is 133.4, 152.7, 187.3 and 206.6
    assert limits.tolist() == [133, 153, 187, 207, 74]


def test_each_removed_fish_is_counted_under_one_rule():
    good = {"date": "2019-06-15", "nafo": "4T", "maturity_stage": 7, "sex": "F"}
    good |= {"length_mm": 300, "weight_g": 300, "gonad_weight_g": 36}
    faults = {
        "first_year": {"date": "1975-06-15"},
        "division": {"nafo": "3K"},
        "maturity_stage": {"nafo": "4W"},
        "sex": {"sex": "M"},
        "not_measured": {"gonad_weight_g": None},
        "length": {"length_mm": 200},
        "weight": {"weight_g": 30},
        "gsi": {"gonad_weight_g": 120},
        "late_gsi": {"date": "2019-07-25"},
    }
    fish = pd.DataFrame([good, good | {"date": "2017-07-25"}, *(good | fault for fault in faults.values())])
    selection = select_fish(fish, FishRules(1979, sexes=["F"], late_gsi=[LateGsi(10, 200, [2019])]))
    assert selection.fish.gsi.tolist() == [12, 12]
    assert selection.removed.tolist() == list(faults)
