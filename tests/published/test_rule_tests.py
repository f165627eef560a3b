"""The rebuilding analysis of 2019 against its published scores."""

from functools import partial

import pandas as pd
import pytest

from tep_index import assess, evaluate_rules, load_settings, write_results

KEY = ["operating_model", "rule", "years"]


@pytest.fixture(scope="module")
def stock(reference):
    return assess(reference / "ices-2018", settings=load_settings("rebuilding-2018"))


@pytest.fixture(scope="module")
def tested(stock):
    return evaluate_rules(stock)


def test_the_stock_of_2018(stock, comparison):
    last = stock.summary.iloc[-1]
    assert last.lrp_t == pytest.approx(43_400, rel=0.1) and last.ssb_over_lrp < 1
    comparison("SSB / LRP | # kt; # |", last.lrp_t / 1000, last.ssb_over_lrp)


@pytest.mark.draws("rule_shapes")
def test_the_base_model(reference, stock, tested, tmp_path):
    base = tested.performance.query("operating_model == 'base'")
    both = base.merge(pd.read_csv(reference / "published/mse2018_performance.csv", dtype={"rule": str}))
    gaps = (both.pct_above_lrp - both.base_pct_above_lrp).abs()
    assert len(gaps) == 33 and gaps.max() <= 12 and gaps.median() < 5
    every = pd.read_csv(reference / "published/mse2018_all_models.csv", dtype={"rule": str})
    both = base.merge(every, on=KEY, suffixes=("", "_published"))
    assert (
        -8 < (both.pct_decline - both.pct_decline_published).median() < 0
    )  # too hopeful, as the manual says
    assert (both.catch_kt - both.catch_kt_published).abs().median() < 0.5
    unfished = tested.generation_time.unfished_to_plus_age
    assert unfished.between(3.9, 5.5).all() and unfished.iloc[-1] > 4
    assert any("stay around those of 2018" in note for note in tested.notes)
    assert (write_results(tested, tmp_path) / "figures/scorecard.png").exists()
    # The fish of 2018 were light and late to mature, so a return to usual years is more hopeful.
    changes = {"projection": {"biology": "recent_years"}, "mse": {"operating_models": [{"name": "base"}]}}
    returning = evaluate_rules(stock, settings=stock.settings.changed(changes))
    assert (returning.performance.pct_above_lrp > base.pct_above_lrp).all()


def test_all_the_published_scores(reference, tested, comparison):
    scores = partial(comparison, within=0.3)
    theirs = pd.read_csv(reference / "published/mse2018_all_models.csv", dtype={"rule": str}).set_index(KEY)
    gaps = (tested.performance.set_index(KEY)[theirs.columns] - theirs)[
        ["pct_above_lrp", "pct_decline", "catch_kt"]
    ]
    comparison("All # published scores", len(gaps.dropna()))
    for model, medians in gaps.groupby("operating_model").median().iterrows():
        scores(f"| `{model}` | # | # | # |", *medians)
    scores("mean size | #; # | #; # | #; # |", *gaps.agg(["median", lambda gap: gap.abs().mean()]).T.stack())
    scores("with the horizon (#, # and # points)", *gaps.pct_decline.groupby("years").median())
    scores("With no catch the median gap is #.", gaps.pct_above_lrp.xs("1", level="rule").median())
    core2 = tested.operating_models.set_index("operating_model").loc["core2"]
    comparison(
        "against our #), which starts from 0.56 of the LRP instead of #.", core2.aic, core2.ssb_over_lrp
    )

    yearly = tested.trajectories.groupby(KEY[:2]).pct_decline
    from_2018 = [
        yearly.get_group((model, rule)).head(years + 1).mean() for model, rule, years in theirs.index
    ]
    other_gaps = from_2018 - theirs.pct_decline
    scores("the median gap to # and its mean size to #.", other_gaps.median(), other_gaps.abs().mean())
    scores("is then # points too gloomy", other_gaps.xs("1", level="rule").median())


def test_the_generation_time(tested, comparison):
    last = tested.generation_time.iloc[-1]
    comparison("generation time of 2018 is # years", last.unfished)
    comparison("the document does, it is # years", last.unfished_to_plus_age)
    comparison("It is # among the estimated fish, and # by the age", last.fished, last.maturity_and_m)
