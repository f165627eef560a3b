"""The shared kinds of sentence, and the digits of an estimate."""

import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tep_index.assessment.wording import ZONES
from tep_index.locale import Text, say
from tep_index.report.digits import estimates_in, interval
from tep_index.report.sentences import SSB, Values, a_range, comparison, extremes, latest, time_in_zone, trend
from tests.report.word_files import is_rounded_from, written_numbers

TABLE = pd.DataFrame(
    {"year": [2020, 2021, 2022, 2023, 2024], "ssb": [30_040, math.nan, 9_912, 20_408, 13_120.0]}
)
TABLE = TABLE.assign(ssb_lower=TABLE.ssb / 2.7, ssb_upper=TABLE.ssb * 2.7)


def test_each_kind_of_sentence():
    ssb = Values(TABLE, "ssb")
    assert [
        str(kind(SSB, ssb)).replace("\u00a0", " ") for kind in (a_range, extremes, latest, comparison)
    ] == [
        "The SSB ranged from 9,910 to 30,000 t, with a mean of 18,400 t.",
        "The SSB was highest in 2020, at 30,000 t, and lowest in 2022, at 9,900 t.",
        "The SSB was 13,100 t in 2024 (95% interval 4,900 to 35,400).",
        "The value of 2024 is 65% of the mean of 2020, 2022 and 2023, which was 20,100 t.",
    ]


def test_a_single_year_has_no_range_extremes_or_comparison():
    ssb = Values(TABLE[["year", "ssb"]], "ssb", rows="year == 2024")
    assert extremes(SSB, ssb) is None and comparison(SSB, ssb) is None
    assert (
        str(a_range(SSB, ssb)) == "The SSB was 13,100 t."
        and str(latest(SSB, ssb)) == "The SSB was 13,100 t in 2024."
    )


def test_a_comparison_says_when_it_rests_on_an_uncertain_year():
    ssb = Values(TABLE.assign(decisive_flags=["", "", "timing_early", "", ""]), "ssb")
    assert str(comparison(SSB, ssb)).endswith("That rests on the uncertain index of 2022.")


@pytest.mark.parametrize(
    "lower, words", [(-0.1, "showed no clear trend"), (0.1, "changed by +0.50 days a year")]
)
def test_a_trend_is_claimed_only_if_its_interval_leaves_out_zero(lower, words):
    slope = Values(pd.DataFrame({"slope": [0.5], "lower": [lower], "upper": [1.0]}), "slope")
    assert words in str(trend(Text("The peak"), slope))


@pytest.mark.parametrize(
    "zones, words",
    [
        ("critical healthy critical critical", "has been in the critical zone since 2003."),
        ("healthy healthy healthy cautious", "entered the cautious zone in 2004."),
        ("healthy healthy healthy healthy", "since the series began, in 2001."),
    ],
)
def test_the_time_in_a_zone(zones, words):
    table = pd.DataFrame({"year": range(2001, 2005), "zone": zones.split()})
    assert str(time_in_zone(Values(table, "zone"), ZONES)).endswith(words)


@given(st.floats(-3, 7), st.floats(0.001, 1.5))
def test_an_estimate_keeps_two_or_three_digits_and_moves_little_beside_its_error(power, log_se):
    value = 10**power
    exact = value, value * math.exp(-1.96 * log_se), value * math.exp(1.96 * log_se)
    shown = [written_numbers(say(each, "en"), "en")[0] for each in interval(*exact)]
    assert shown == [written_numbers(say(each, "fr"), "fr")[0] for each in interval(*exact)]
    assert is_rounded_from(shown[0], value) and abs(float(shown[0]) / value - 1) < max(0.0051, 0.06 * log_se)
    assert all(len(each.replace(".", "").strip("0")) <= 3 for each in shown)
    assert 0 < float(shown[1]) <= float(shown[0]) <= float(shown[2])


def test_a_column_is_rounded_by_the_interval_of_each_row():
    table = pd.DataFrame({"f": [0.3575, 0.3575], "f_lower": [0.35, 0.12], "f_upper": [0.36, 1.08]})
    assert list(map(str, estimates_in(table, "f"))) == ["0.357", "0.36"]
