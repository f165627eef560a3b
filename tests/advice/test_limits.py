import numpy as np
import pandas as pd
import pytest

from tep_index import InputError, Settings, limit_points, write_results

BIOMASS = [50, 30, 80, 200, 400, 300, 260, 100, 40, 20, 25, 22]


def series(biomass=BIOMASS, recruits=None):
    table = pd.DataFrame({"year": 2000 + np.arange(len(biomass)), "ssb": biomass})
    return table if recruits is None else table.assign(recruits=[np.nan, *recruits[:-1]])


def limits(table, **options):
    return limit_points(table, settings=Settings().changed({"limits": options})).limits.set_index("method")


def test_historical_limits_worked_by_hand():
    value = limits(series(), productive_length=3).value
    assert value.b_loss == 20
    assert value.b_recover == 30  # the productive level is 300, and the stock never rose from 20
    assert value.b_min == 30  # the mean is 127
    assert (value.b0_proxy, value.bmsy_proxy) == (0.2 * 300, 0.4 * 300)
    assert limits(series(), recovery_years=2).value.b_recover == 80
    assert limits(series(), recovery_years=2, recovery_quantile=0.6).value.b_recover == 30
    assert limits(
        series(), productive_years=[2000, 2002], productive_statistic="mean"
    ).value.b0_proxy == pytest.approx(32 / 3)
    assert value[["beverton_holt", "ricker"]].isna().all()


def test_b_min_pairs_recruits_with_their_parents():
    assert limits(series(recruits=[1, 2, 90, 80, 70, 3, 4, 5, 6, 7, 8, 9])).value.b_min == 80


def test_half_of_maximum_recruitment():
    b = np.array(BIOMASS, float)
    assert limits(series(recruits=7 * b / (1 + b / 60))).value.beverton_holt == pytest.approx(60)
    assert limits(
        series(recruits=7 * b / (1 + b / 60)), rmax_fraction=0.75
    ).value.beverton_holt == pytest.approx(180)
    half = limits(series(recruits=7 * b * np.exp(-b / 150))).value.ricker
    assert half < 150
    assert half * np.exp(-half / 150) == pytest.approx(0.5 * 150 / np.e)


def test_a_curve_without_a_maximum_or_a_rise_gives_no_limit_and_says_why():
    proportional = limits(series(recruits=3 * np.array(BIOMASS)))
    assert proportional.value[["beverton_holt", "ricker"]].isna().all()
    assert "level off" in proportional.basis.ricker
    assert "do not fall" in limits(series(recruits=[5] * 12)).basis.beverton_holt


def test_sensitivity_and_excluded_years():
    row = limits(series()).loc["b_loss"]
    assert (row.years_min, row.years_max) == (20, 30)
    assert limits(series()).threshold_max.b0_proxy == pytest.approx(0.3 * 230)
    result = limit_points(series().assign(status=np.where(np.array(BIOMASS) == 20, "excluded", "ok")))
    assert result.limits.value[0] == 22
    assert result.set_aside.rule.tolist() == ["excluded"]


def test_any_single_column_with_gaps_and_a_zero(tmp_path):
    table = series([0, *BIOMASS]).rename(columns={"ssb": "Capelan (kt)"}).drop([3, 4])
    write_results(
        limit_points(table, settings=Settings().changed({"limits": {"zeros_are_real": True}})), tmp_path
    )
    assert pd.read_csv(tmp_path / "limits.csv").value[0] == 0


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (series([-1, *BIOMASS]), {}, "row 1, column ssb"),
        (series(BIOMASS[:3]), {}, "under 5"),
        (series(), {"column": "tep"}, "limits.column"),
        (series(), {"productive_years": [1950, 1960]}, "productive_years"),
    ],
)
def test_unusable_series(table, options, words):
    with pytest.raises(InputError, match=words):
        limits(table, **options)


COLLAPSED = [300, 3000, 3100, 2500, 3600, 3200, 5000, 130, 140, 50, 190, 90, 20, 200, 650, 780, 360]


@pytest.mark.slow
@pytest.mark.parametrize("missing", [[], [3], [9, 10, 11], [2, 13, 15]])
def test_a_collapse_is_neither_productive_nor_a_recovery(missing):
    found = limits(series(COLLAPSED).drop(missing))
    assert found.basis.b0_proxy.endswith("2001–2006.")
    assert found.value.b_recover == 300


def test_a_stock_that_never_recovered_has_no_b_recover():
    found = limits(series(COLLAPSED[1:])).loc["b_recover"]
    assert np.isnan(found.value)
    assert "never risen" in found.basis


@pytest.mark.slow
def test_short_good_times_and_surveys_every_third_year():
    assert limits(series(COLLAPSED[3:])).basis.b0_proxy.endswith("2000–2003.")
    triennial = series(COLLAPSED).assign(year=2000 + 3 * np.arange(len(COLLAPSED)))
    assert limits(triennial).value[["b0_proxy", "b_recover"]].tolist() == [0.2 * 4100, 300]
