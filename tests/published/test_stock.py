"""The assessment and the advice of 2025 against DFO's published results."""

import pandas as pd
import pytest

from tep_index import advise
from tep_index.advice.advise import missing_catch_t
from tep_index.advice.operating import World
from tep_index.assessment.refits import Refit, Refits, last_years, mohn_rho
from tep_index.assessment.scenarios import scenario_stocks
from tep_index.result import quiet
from tep_index.settings.advice import OperatingModel
from tep_index.shipped import shipped

pytestmark = pytest.mark.slow

PUBLISHED_LRP_T = 40_921


def published(name):
    return pd.read_csv(shipped(f"published/assessment2024_{name}.csv"))


def test_the_state_of_the_stock(assessment, readme, comparison):
    points = assessment.reference_points.set_index("name").value
    readme("its limit reference point is within 1% of the published one")
    assert points.lrp_t == pytest.approx(PUBLISHED_LRP_T, rel=0.01)
    gap_pct = 100 * (assessment.summary.ssb_june_t / published("summary").ssb_june_t - 1)
    comparison(
        "1969–2024 | # to #%; #% in the median year", gap_pct.min(), gap_pct.max(), gap_pct.abs().median()
    )
    comparison("| LRP | # t | # t |", points.lrp_t, PUBLISHED_LRP_T, rel=1e-3)
    comparison("| 2024 SSB / LRP | #;", points.ssb_over_lrp)
    comparison("| F40% | # |", points.f40)
    for number, name in enumerate(["Optimum 0, the default", "Optimum 1", "Optimum 2"]):
        comparison(
            f"| {name} | # | # t |",
            assessment.optima.nll[number],
            assessment.optima.ssb_june_t[number],
            rel=1e-3,
        )
        comparison(f"| {name} | # |", assessment.optima.nll[number])
    comparison("| `ep` | | # t |", assessment.methods.query("method == 'ep'").ssb_june_t.iloc[-1], rel=1e-3)


def refits_of(assessment, **options):
    """A search takes most of a refit's time, so it is cut short where it finds nothing more."""
    return Refits(
        assessment.inputs.under(assessment.settings.changed({"assessment": options})), assessment.fit, quiet
    )


def test_seven_peels_converge(assessment, comparison):
    refits = refits_of(assessment)
    peels = refits.table(refits.peels(), "peel")
    assert peels.groupby("peel").year.max().tolist() == list(range(2023, 2016, -1))
    assert peels.converged.all()
    rho = mohn_rho(peels, assessment.summary).set_index("quantity").rho
    comparison("Mohn's rho for SSB is #.", rho.ssb_june_t)


def test_jittered_starts_agree(assessment, comparison):
    refits = refits_of(assessment, search_starts=1)
    comparison("Ten jittered starts agree on the last SSB within 0.05%")
    ssb_t = last_years(refits.table(refits.jittered(), "start")).ssb_june_t
    assert len(ssb_t) == 10 and ssb_t.max() / ssb_t.min() < 1.0005
    assert ssb_t.tolist() == pytest.approx([assessment.summary.ssb_june_t.iloc[-1]] * 10, rel=0.01)


def test_the_flagged_years_and_natural_mortality(assessment, comparison):
    refits = refits_of(assessment, search_starts=1)
    without = {"all": refits.without_flagged()["2006 2017 2019 2024"]}
    last = refits.table(without, "left_out").iloc[-1]
    comparison("Without the four flagged index years, SSB / LRP in 2024 is #.", last.ssb_over_lrp)
    refits = refits_of(assessment, search_starts=0)
    profile = last_years(refits.table(refits.other_m(), "m"))
    assert profile.nll.is_monotonic_decreasing
    comparison("keeps improving with M up to #, the highest value profiled", profile.m.max())


@pytest.fixture(scope="module")
def advice(assessment):
    """From the optimum that was published."""
    return advise(assessment, settings=assessment.settings.changed({"assessment": {"optimum": 2}}))


def test_advice_against_the_published(advice):
    theirs = published("decision_table")
    assert advice.decision_table.columns[:6].tolist() == theirs.columns.tolist()
    assert (advice.decision_table[theirs.columns] - theirs).filter(like="pct").abs().max().max() <= 3
    assert advice.decision_table.pct_above_lrp_2027.is_monotonic_decreasing
    assert advice.rebuilding.years[:2].tolist() == pytest.approx([9, 11], abs=1)
    assert advice.safe_ssb.value[1] == pytest.approx(1.19, abs=0.03)

    chance = advice.decision_by_fit.query("tac_t == 0").set_index("fit").pct_above_lrp_2027
    assert chance.index.tolist() == ["laplace_2", "laplace_0", "laplace_1", "ep"]
    assert chance.ep < chance.laplace_0 < chance.laplace_2
    assert any("The other fits of the model move the chances" in note for note in advice.notes)


def test_the_advice_of_each_fit(advice, assessment, comparison):
    theirs = published("decision_table")

    def points(fit):
        ours = advice.decision_by_fit.query("fit == @fit").reset_index(drop=True)
        gaps = (ours[theirs.columns] - theirs).filter(like="pct").stack()
        return gaps.min(), gaps.max()

    years = advice.rebuilding.groupby("operating_model").years.agg(list)
    comparison("13,011 t | # to # | # | # |", *points("laplace_0"), *years.base_rival1, within=0.3)
    comparison("13,771 t | | # | # |", *years.base_rival2)
    comparison("14,311 t | # to # | # | # |", *points("laplace_2"), *years.base, within=0.3)
    changes = {
        "assessment": {"method": "ep"},
        "advice": {"operating_models": [{"name": "base"}], "tacs_t": [0]},
    }
    by_ep = advise(assessment, settings=assessment.settings.changed(changes))
    comparison("7,573 t | # to # | # | # |", *points("ep"), *by_ep.rebuilding.years, within=0.3)
    comparison("The SSB for a 75% chance is # times the LRP", advice.safe_ssb.value[1])


def test_every_default_operating_model_can_be_projected(advice, comparison):
    names = {model.name for model in advice.settings.advice.operating_models}
    assert names <= set(advice.rebuilding.operating_model)
    years = advice.rebuilding.query("scenario == 'F=0'").set_index("operating_model").years
    others = years[sorted(names - {"recent_mean"})]
    comparison("From optimum 2 they take # to # here", others.min(), others.max())
    comparison("(`recent_mean_fitted_rho`) it takes # years", years.recent_mean_fitted_rho)
    comparison("whose chance levels off under 70%")
    assert advice.rebuilding_paths.query("operating_model == 'recent_mean'").pct_above_lrp.max() < 70


def test_the_us_catch(assessment, comparison):
    world = World(OperatingModel(name="base"), assessment.fit, assessment.summary, assessment.settings)
    us_t = pd.Series(missing_catch_t(world, 3)[1].ravel())
    comparison("The simulated US catch spans # to # t (95%)", *us_t.quantile([0.025, 0.975]))


def test_all_us_recreational_catches_give_the_highest_f(assessment):
    refits = refits_of(assessment, search_starts=1)
    stocks = scenario_stocks(refits.inputs)
    runs = {name: Refit(name, stocks[name]) for name in ("all_us_recreational", "no_us_recreational")}
    most, least = last_years(refits.table(runs, "scenario")).f
    assert most > max(least, assessment.summary.f.iloc[-1])
