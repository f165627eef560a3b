import pandas as pd
import pytest
from scipy.stats import linregress, t

from tep_index import InputError, Settings, diagnose, write_results
from tep_index.index.diagnostics.influence import heaviest_stations
from tep_index.index.diagnostics.season import season_trend


def with_scenarios(language="en", **scenarios):
    return Settings().changed({"language": language, "diagnose": {"repeats": 1, "scenarios": scenarios}})


@pytest.mark.slow
def test_users_scenario_and_runs_that_the_records_do_not_allow(survey, tmp_path):
    settings = with_scenarios("fr", **{"=twice $\\x$": {"survey": {"area_m2": 2 * 6.945e10}}})
    result = diagnose(survey.tows, curves=survey.truth, settings=settings)
    change = result.sensitivity.set_index("scenario").change_pct
    assert change["=twice $\\x$"].tolist() == pytest.approx([100] * 6)
    assert (change["egg_mortality"] > 10).all()
    assert not {"second_pass", "females"} & set(change.index)
    assert sum("n'a pas été fait" in note for note in result.notes) == 2
    write_results(result, tmp_path)
    assert "'=twice" in (tmp_path / "sensitivity.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"eggs": {"incubaton": "x"}}, "Did you mean eggs.incubation"),
        ({"read": {"decimal": ","}}, "cannot change"),
    ],
)
def test_a_scenario_that_would_do_nothing_is_refused(survey, changes, words):
    with pytest.raises(InputError, match=words):
        diagnose(survey.tows, survey.fish, settings=with_scenarios(mine=changes))


def test_influence_worked_by_hand():
    stations = pd.DataFrame({"year": 2020, "station": list("abc"), "source": "observed", "dep": [1.0, 8, 1]})
    top = heaviest_stations(stations.assign(area_share=1 / 3)).iloc[0]
    assert (top.station, top.share_pct, top.change_without_pct) == ("b", 80, pytest.approx(-70))


def test_the_trend_of_the_season_is_the_least_squares_line(index):
    curves = index.spawning
    line = linregress(curves.year, curves.xmid)
    margin = line.stderr * t.ppf(0.975, len(curves) - 2)
    found = season_trend(index.estimate).set_index("measure").loc["xmid"]
    expected = [
        len(curves),
        line.intercept,
        line.slope,
        line.slope - margin,
        line.slope + margin,
        line.pvalue,
    ]
    assert found.tolist() == pytest.approx(expected)
